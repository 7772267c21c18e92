//! The sites of a triangulation: how they are prepared for it, and found in it.

use std::borrow::Borrow;

use super::mesh::{Mesh, RESOLUTION, Spot};
use crate::shape::Uv;

/// Up to this many sites are all repeated beyond the seam; of more, those within a few spacings.
const FEW: usize = 500;
/// That margin, in spacings and at least as a share of the turn. It holds any triangle that spans no gap.
const SEAM_SPACINGS: f64 = 8.0;
const SEAM_SHARE: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub at: Uv,
    /// The true length of one unit of `u` here.
    pub stretch: f64,
    /// Its place among the values. Copies beyond the seam share it.
    pub index: usize,
}

/// The integer coordinates of a mesh, which are a billionth of the sites' extent apart.
#[derive(Clone, Copy)]
pub(super) struct Lattice {
    /// The least and the greatest coordinates of the sites.
    reach: [Uv; 2],
    /// The steps in one millimetre.
    pub scale: f64,
}

impl Lattice {
    pub fn over(sites: &[Site]) -> Self {
        let [low, high] = bounds(sites.iter().map(|site| &site.at));
        Self {
            reach: [low, high],
            scale: f64::from(RESOLUTION) / (high[0] - low[0]).max(high[1] - low[1]),
        }
    }

    /// The nearest point of the lattice; `None` beyond the reach of the sites.
    #[inline]
    pub fn spot(&self, [u, v]: Uv) -> Option<Spot> {
        let [low, high] = self.reach;
        let step = |offset: f64| (offset * self.scale + 0.5) as i32;
        (low[0] <= u && u <= high[0] && low[1] <= v && v <= high[1])
            .then(|| [step(u - low[0]), step(v - low[1])])
    }
}

/// A triangle in each cell of a grid, from which the search for a place starts.
pub(super) struct Starts {
    /// A cell's side is two to this power.
    shift: u32,
    columns: usize,
    triangles: Vec<u32>,
}

impl Starts {
    pub fn new(mesh: &Mesh) -> Self {
        let size = (mesh.spots().iter()).fold([0, 0], |[x, y], at| [at[0].max(x), at[1].max(y)]);
        let counts = |shift: u32| size.map(|size| (size >> shift) as usize + 1);
        let few = |&shift: &u32| counts(shift)[0].saturating_mul(counts(shift)[1]) <= mesh.len();
        let shift = (0..30).find(few).unwrap_or(30);
        let [columns, rows] = counts(shift);
        let mut starts = Self {
            shift,
            columns,
            triangles: vec![u32::MAX; columns * rows],
        };
        for triangle in 0..mesh.len() {
            if let Some([corner, ..]) = mesh.corners(triangle) {
                let cell = starts.cell(mesh.spots()[corner]);
                starts.triangles[cell] = triangle as u32;
            }
        }
        // An empty cell takes the nearest triangle before it in its row, or else the first of the row.
        let mut last = 0;
        for row in starts.triangles.chunks_mut(columns) {
            last = (row.iter().copied().find(|&own| own != u32::MAX)).unwrap_or(last);
            for own in row {
                last = if *own == u32::MAX { last } else { *own };
                *own = last;
            }
        }
        starts
    }

    #[inline]
    fn cell(&self, [x, y]: Spot) -> usize {
        (y >> self.shift) as usize * self.columns + (x >> self.shift) as usize
    }

    /// A triangle near a place within the reach of the sites.
    #[inline]
    pub fn near(&self, place: Spot) -> usize {
        self.triangles[self.cell(place)] as usize
    }

    /// Whether two places are so close that a walk from one to the other is short.
    #[inline]
    pub fn are_close(&self, a: Spot, b: Spot) -> bool {
        (a[0].abs_diff(b[0]) | a[1].abs_diff(b[1])) >> self.shift < 4
    }
}

/// The least and the greatest of each coordinate.
pub fn bounds(sites: impl IntoIterator<Item = impl Borrow<Uv>>) -> [Uv; 2] {
    let none = [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]];
    sites.into_iter().fold(none, |[low, high], uv| {
        let uv = uv.borrow();
        // Comparisons are faster than `min` and `max`, and skip NaN as they do.
        let lower = |k: usize| if uv[k] < low[k] { uv[k] } else { low[k] };
        let higher = |k: usize| if uv[k] > high[k] { uv[k] } else { high[k] };
        [[lower(0), lower(1)], [higher(0), higher(1)]]
    })
}

/// The same place, within half a period of zero.
#[inline]
pub(super) fn wrapped([u, v]: Uv, period: Option<f64>) -> Uv {
    match period {
        Some(period) if u.abs() > period / 2.0 && u.abs() < 1.5 * period => {
            [u - period.copysign(u), v]
        }
        Some(period) if u.abs() > period / 2.0 => [u - period * (u / period).round(), v],
        _ => [u, v],
    }
}

#[inline]
pub(super) fn squared_length(a: &Site, b: &Site) -> f64 {
    let (across, along) = (
        (a.at[0] - b.at[0]) * (a.stretch + b.stretch) / 2.0,
        a.at[1] - b.at[1],
    );
    across * across + along * along
}

#[inline]
pub(super) fn squared_sides([a, b, c]: [&Site; 3]) -> [f64; 3] {
    [
        squared_length(a, b),
        squared_length(b, c),
        squared_length(c, a),
    ]
}

/// The true area of a triangle.
#[inline]
pub(super) fn area([a, b, c]: [&Site; 3], stretch: f64) -> f64 {
    let (ab, ac) = (
        [b.at[0] - a.at[0], b.at[1] - a.at[1]],
        [c.at[0] - a.at[0], c.at[1] - a.at[1]],
    );
    (ab[0] * ac[1] - ab[1] * ac[0]).abs() * stretch / 2.0
}

/// Gives a single row of sites, such as one probed ring, a width to be triangulated in.
pub(super) fn widened(sites: Vec<Site>) -> Vec<Site> {
    let count = sites.len() as f64;
    let add = |[u, v]: Uv, site: &Site| [u + site.at[0], v + site.at[1]];
    let mean = sites.iter().fold([0.0; 2], add).map(|sum| sum / count);
    let [uu, uv, vv] = sites.iter().fold([0.0; 3], |[uu, uv, vv], site| {
        let [u, v] = [0, 1].map(|k| site.at[k] - mean[k]);
        [uu + u * u, uv + u * v, vv + v * v]
    });
    let angle = (2.0 * uv).atan2(uu - vv) / 2.0;
    let (sin, cos) = angle.sin_cos();
    let turned = |site: &Site| {
        let [u, v] = [0, 1].map(|k| site.at[k] - mean[k]);
        [u * cos + v * sin, v * cos - u * sin]
    };
    let [low, high] = bounds(sites.iter().map(turned));
    let step = (high[0] - low[0]) / count;
    if high[1] - low[1] > step / 2.0 {
        return sites;
    }
    let pair = |site: &Site| {
        let along = turned(site)[0];
        [-step, step].map(|across| Site {
            at: [
                mean[0] + along * cos - across * sin,
                mean[1] + along * sin + across * cos,
            ],
            ..*site
        })
    };
    sites.iter().flat_map(pair).collect()
}

pub(super) fn repeat_beyond_seam(sites: &mut Vec<Site>, period: f64, height: f64) {
    let count = sites.len();
    let step = (period * height / count as f64).sqrt();
    for index in 0..count {
        let site = sites[index];
        let margin = (SEAM_SPACINGS * step / site.stretch).max(SEAM_SHARE * period);
        if count <= FEW || site.at[0].abs() > period / 2.0 - margin {
            let at = [site.at[0] - period.copysign(site.at[0]), site.at[1]];
            sites.push(Site { at, ..site });
        }
    }
}
