//! Values at unordered places of a plane or a cylinder, interpolated on their Delaunay triangles.

mod grade;
mod level;

use std::sync::OnceLock;

use self::grade::{Grade, Survey};
use super::mesh::{Found, MOST_POINTS, Mesh, Spot};
use super::site::{
    Lattice, Site, Starts, area, bounds, repeat_beyond_seam, squared_length, widened, wrapped,
};
use crate::fit::Error;
use crate::shape::{Uv, extremes};

/// Where a value beyond the outermost sites is looked for, in spacings.
const PROBES: [f64; 6] = [0.02, 0.125, 0.5, 1.0, 1.5, 2.0];
/// This many of them are tried before a sliver is trusted.
const CLOSE_PROBES: usize = 3;

/// How values are blended within a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blend {
    /// Linearly, so that no value lies beyond those of the corners.
    Linear,
    /// With the corners' slopes. It damps waves less, as a filter needs, and may overshoot noise.
    Curved,
}

/// A function of two lengths that is known at scattered sites.
pub struct Scatter {
    /// The vertices of the mesh.
    sites: Vec<Site>,
    lattice: Lattice,
    mesh: Mesh,
    grades: Vec<Grade>,
    starts: Starts,
    /// The value at each vertex.
    values: Vec<f64>,
    /// How many sites were given.
    given: usize,
    period: Option<f64>,
    spacing: [f64; 2],
    /// The longest side of a triangle that spans no gap.
    bridge: f64,
    /// The slope at each vertex of the mesh.
    slopes: OnceLock<Vec<Uv>>,
}

impl Scatter {
    /// One value for each site. With a period, the first coordinate closes on itself.
    pub fn new(sites: &[Uv], values: Vec<f64>, period: Option<f64>) -> Result<Self, Error> {
        Self::stretched(sites, values, period, &|_| 1.0)
    }

    /// As [`Scatter::new`], where one unit of `u` is `stretch(v)` long.
    pub(super) fn stretched(
        sites: &[Uv],
        values: Vec<f64>,
        period: Option<f64>,
        stretch: &dyn Fn(f64) -> f64,
    ) -> Result<Self, Error> {
        if !sites.iter().flatten().chain(&values).all(|x| x.is_finite()) {
            return Err(Error::NotFinite);
        }
        let sites = sites.iter().take(values.len()).enumerate();
        let sites = sites.map(|(index, &uv)| Site {
            at: wrapped(uv, period),
            stretch: stretch(uv[1]),
            index,
        });
        let mut sites = widened(sites.collect());
        let [low, high] = bounds(sites.iter().map(|site| &site.at));
        if let Some(period) = period {
            repeat_beyond_seam(&mut sites, period, high[1] - low[1]);
        }
        if sites.len() > MOST_POINTS {
            return Err(Error::Invalid("one feature has over 268 million points"));
        }
        let lattice = Lattice::over(&sites);
        let spots = sites.iter().map(|site| lattice.spot(site.at));
        let spots = spots.collect::<Option<_>>().ok_or(Error::NotFinite)?;
        let mesh = Mesh::new(spots).ok_or(Error::Degenerate)?;
        let narrowest = (high[0] - low[0]).min(high[1] - low[1]);
        let Survey {
            grades,
            spacing,
            bridge,
        } = Survey::of(&mesh, &sites, &lattice, narrowest, period);
        Ok(Self {
            grades,
            starts: Starts::new(&mesh),
            values: sites.iter().map(|site| values[site.index]).collect(),
            given: values.len(),
            sites,
            lattice,
            mesh,
            period,
            spacing,
            bridge,
            slopes: OnceLock::new(),
        })
    }

    /// The least and the greatest value.
    pub(super) fn range(&self) -> [f64; 2] {
        extremes(self.values.iter().copied())
    }

    /// The usual distance between neighbouring sites, along each coordinate.
    pub fn spacing(&self) -> [f64; 2] {
        self.spacing
    }

    /// The value at a place; `None` in a gap and beyond the sites.
    pub fn at(&self, uv: Uv) -> Option<f64> {
        self.value(uv, Blend::Linear, Grade::Sliver, &mut None)
    }

    /// As [`Scatter::at`], with half of each corner's slope, which makes it exact on a parabola. It is
    /// `None` in the slivers along the rim too.
    pub fn curved_at(&self, uv: Uv) -> Option<f64> {
        self.value(uv, Blend::Curved, Grade::Sound, &mut None)
    }

    /// The value at a place, or else the nearest within two `step`s of it, either way.
    pub fn beside(&self, uv: Uv, step: Uv, blend: Blend) -> Option<f64> {
        let mut last = None;
        let mut search = |probes: &[f64], least: Grade| {
            let mut at = |share: f64| {
                self.value(
                    [uv[0] + share * step[0], uv[1] + share * step[1]],
                    blend,
                    least,
                    &mut last,
                )
            };
            at(0.0).or_else(|| {
                probes
                    .iter()
                    .find_map(|&share| at(share).or_else(|| at(-share)))
            })
        };
        search(&PROBES[..CLOSE_PROBES], Grade::Sound).or_else(|| search(&PROBES, Grade::Sliver))
    }

    /// Finds a place, from where the last search ended if that is close.
    #[inline]
    fn find(&self, place: Spot, last: &mut Option<(Spot, usize)>) -> Found {
        let start = match *last {
            Some((from, triangle)) if self.starts.are_close(from, place) => triangle,
            _ => self.starts.near(place),
        };
        let found = self.mesh.find(place, start);
        *last = Some((place, found.triangle));
        found
    }

    /// The value at a place in a triangle of at least this grade.
    fn value(
        &self,
        uv: Uv,
        blend: Blend,
        least: Grade,
        last: &mut Option<(Spot, usize)>,
    ) -> Option<f64> {
        let uv = wrapped(uv, self.period);
        let place = self.lattice.spot(uv)?;
        let mut found = self.find(place, last);
        if self.grades[found.triangle] < least {
            match found.weights? {
                // A site has its own value, whatever lies round it.
                [0, 0, _] | [0, _, 0] | [_, 0, 0] => {}
                weights => {
                    let facing = weights.iter().position(|&weight| weight == 0)?;
                    let other = self.mesh.across(found.triangle, facing);
                    (self.grades[other] >= least).then_some(())?;
                    found = self.mesh.find(place, other);
                }
            }
        }
        self.blend(uv, found, blend)
    }

    #[inline]
    fn blend(&self, uv: Uv, found: Found, blend: Blend) -> Option<f64> {
        let (corners, weights) = (self.mesh.corners(found.triangle)?, found.weights?);
        let mut sum = 0.0;
        for k in 0..3 {
            let mut value = self.values[corners[k]];
            if blend == Blend::Curved {
                let (site, slope) = (&self.sites[corners[k]], self.slopes()[corners[k]]);
                value += (slope[0] * (uv[0] - site.at[0]) + slope[1] * (uv[1] - site.at[1])) / 2.0;
            }
            sum += weights[k] as f64 * value;
        }
        Some(sum / (weights[0] + weights[1] + weights[2]) as f64)
    }

    /// Gives the values along a line, each search starting where the last ended. It gives `None`
    /// wherever the other methods might differ from each other: in a sliver, a gap or beyond the rim.
    pub(super) fn walker(&self, blend: Blend) -> impl FnMut(Uv) -> Option<f64> {
        let mut last = None;
        move |uv| {
            let uv = wrapped(uv, self.period);
            let found = self.find(self.lattice.spot(uv)?, &mut last);
            (self.grades[found.triangle] == Grade::Sound).then(|| self.blend(uv, found, blend))?
        }
    }

    /// The value at a place, or else one within about two spacings of it.
    pub fn near(&self, uv: Uv) -> Option<f64> {
        let [u, v] = self.spacing;
        let steps = [[0.0, v], [u, 0.0], [u, v], [u, -v]];
        let beside = |step| self.beside(uv, step, Blend::Linear);
        steps.into_iter().find_map(beside)
    }

    /// How far each site's value stands out from the mean of its neighbours'.
    pub fn prominence(&self) -> Vec<f64> {
        let mut around = vec![[0.0; 2]; self.sites.len()];
        self.mesh.each_edge(|from, to| {
            around[from][0] += self.values[to];
            around[from][1] += 1.0;
        });
        let mut prominence = vec![0.0; self.given];
        for ((site, value), [sum, count]) in self.sites.iter().zip(&self.values).zip(around) {
            if count > 0.0 && self.is_own(site) {
                prominence[site.index] = value - sum / count;
            }
        }
        prominence
    }

    /// The area that each site stands for: a third of each triangle that it is a corner of.
    pub fn areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.given];
        let used = (0..self.mesh.len()).filter(|&triangle| self.grades[triangle] != Grade::Gap);
        for corners in used.filter_map(|triangle| self.mesh.corners(triangle)) {
            let corners = corners.map(|vertex| &self.sites[vertex]);
            for site in corners.into_iter().filter(|site| self.is_own(site)) {
                areas[site.index] += area(corners, site.stretch) / 3.0;
            }
        }
        areas
    }

    /// Whether a site is no copy beyond the seam.
    fn is_own(&self, site: &Site) -> bool {
        wrapped(site.at, self.period) == site.at
    }

    /// The least-squares slope from each vertex to its neighbours.
    fn slopes(&self) -> &[Uv] {
        /// Keeps the slope across neighbours that lie in one row near zero.
        const DAMPING: f64 = 1e-3;
        self.slopes.get_or_init(|| {
            let [uu, vv] = self.spacing.map(|spacing| DAMPING * spacing * spacing);
            let mut sums = vec![[uu, vv, 0.0, 0.0, 0.0]; self.sites.len()];
            self.mesh.each_edge(|from, to| {
                let (own, other) = (&self.sites[from], &self.sites[to]);
                if squared_length(own, other) <= self.bridge * self.bridge {
                    let (u, v) = (other.at[0] - own.at[0], other.at[1] - own.at[1]);
                    let z = self.values[to] - self.values[from];
                    let terms = [u * u, v * v, u * v, u * z, v * z];
                    (sums[from].iter_mut().zip(terms)).for_each(|(sum, term)| *sum += term);
                }
            });
            let slope = |[uu, vv, uv, uz, vz]: [f64; 5]| {
                let determinant = uu * vv - uv * uv;
                [vv * uz - uv * vz, uu * vz - uv * uz].map(|slope| slope / determinant)
            };
            sums.into_iter().map(slope).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn walks_along_a_line_agree_with_a_search_for_each_place() {
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let scattered: Vec<Uv> = (0..900)
            .map(|_| [0; 2].map(|_| random.random_range(-15.0..15.0)))
            .collect();
        let rows: Vec<Uv> = (0..900)
            .map(|k| [k % 30 - 15, k / 30 - 15].map(f64::from))
            .collect();
        for sites in [scattered, rows] {
            let values = sites.iter().map(|_| random.random()).collect();
            let scatter = Scatter::new(&sites, values, Some(30.0)).unwrap();
            let mut given = 0;
            for [start, v] in sites.iter().step_by(17).copied() {
                let (level, mut any) = (
                    scatter.level([start, v], 0.25, 120),
                    scatter.walker(Blend::Linear),
                );
                for (step, level) in (0..120).zip(level) {
                    let u = start + 0.25 * f64::from(step);
                    for found in [(!level.is_nan()).then_some(level), any([u, v])]
                        .into_iter()
                        .flatten()
                    {
                        // A search rounds its place to the lattice, by up to 2e-8, and slopes reach 100.
                        assert!((found - scatter.at([u, v]).unwrap()).abs() < 1e-5);
                        given += 1;
                    }
                }
            }
            assert!(given > 2 * 120 * 45, "{given}");
        }
    }
}
