//! The smooth part of a field.
//!
//! Straight triangles cut the corners of whatever curves: an eccentric or barrelled shaft would look
//! out of round between its points. So the low orders are fitted and only the rest is interpolated.
//! The fit need not be good, because the rest makes up the difference at every point.

use pulp::{Arch, Simd, WithSimd};

use crate::fit::{LANES, add_products};
use crate::shape::Uv;

/// The most terms of a trend.
const TERMS: usize = 14;
/// The places whose terms are multiplied together at one time.
const BATCH: usize = 64;
/// A term beyond the rigid motions and the size needs this many points.
const POINTS_PER_TERM: usize = 6;
/// Terms that the points hardly fix are held near zero by these weights, for each point: a light one
/// on the rigid motions and the size, and a heavier one on the rest.
const DAMPING: [f64; 2] = [1e-7, 1e-3];

/// The cosine and the sine of a place's angle about the axis. A plane has no use for them.
pub(super) type Turn = [f64; 2];

/// The turn of a place on a surface of revolution of this girth.
#[inline]
pub(super) fn turn_of(uv: Uv, girth: Option<f64>) -> Turn {
    let (sin, cos) = girth.map_or((0.0, 1.0), |girth| (uv[0] / girth).sin_cos());
    [cos, sin]
}

/// A few low-order terms, fitted by least squares.
pub(super) struct Trend {
    centre: Uv,
    half: Uv,
    girth: Option<f64>,
    factors: [f64; TERMS],
}

impl Trend {
    /// The sites lie from `low` to `high`. `girth` is the radius of a surface of revolution, and
    /// `None` on a plane.
    pub fn fit(
        sites: &[Uv],
        [low, high]: [Uv; 2],
        turns: &[Turn],
        values: &[f64],
        girth: Option<f64>,
    ) -> Self {
        let mut trend = Self {
            centre: [0, 1].map(|k| (low[k] + high[k]) / 2.0),
            half: [0, 1].map(|k| (high[k] - low[k]) / 2.0),
            girth,
            factors: [0.0; TERMS],
        };
        // Points in one row say nothing of the slope across it.
        let least = trend.half[0].max(trend.half[1]) / (sites.len() as f64).sqrt();
        trend.half = trend.half.map(|half| half.max(least).max(f64::EPSILON));
        let (rigid, all) = if girth.is_some() { (6, TERMS) } else { (3, 6) };
        let count = if sites.len() >= POINTS_PER_TERM * all {
            all
        } else {
            rigid
        };
        let mut rows = [[0.0; TERMS + 1]; TERMS];
        // Each row of a batch is one term at many places, so that the sums run on vector instructions.
        let mut batch = [[0.0; BATCH]; TERMS + 1];
        for first in (0..sites.len().min(values.len())).step_by(BATCH) {
            for place in 0..BATCH {
                let (terms, value) = match (sites.get(first + place), values.get(first + place)) {
                    (Some(uv), Some(value)) => (trend.terms(*uv, turns[first + place]), *value),
                    _ => ([0.0; TERMS], 0.0),
                };
                (0..count).for_each(|k| batch[k][place] = terms[k]);
                batch[TERMS][place] = value;
            }
            Arch::new().dispatch(Products {
                batch: &batch,
                count,
                rows: &mut rows,
            });
        }
        let mut rows: [[f64; TERMS + 1]; TERMS] =
            std::array::from_fn(|i| std::array::from_fn(|j| rows[i.min(j)][i.max(j)]));
        for (k, row) in rows.iter_mut().enumerate() {
            row[k] += DAMPING[usize::from(k >= rigid)] * sites.len() as f64;
        }
        // The damped matrix is positive definite, so elimination needs no pivots.
        for k in 0..count {
            let pivot = rows[k];
            for row in &mut rows[k + 1..count] {
                let factor = row[k] / pivot[k];
                (row.iter_mut().zip(pivot)).for_each(|(cell, above)| *cell -= factor * above);
            }
        }
        for k in (0..count).rev() {
            let known: f64 = (k + 1..count).map(|j| rows[k][j] * trend.factors[j]).sum();
            trend.factors[k] = (rows[k][TERMS] - known) / rows[k][k];
        }
        trend
    }

    pub fn at(&self, uv: Uv) -> f64 {
        self.at_turn(uv, turn_of(uv, self.girth))
    }

    /// As [`Trend::at`], for a caller that has the place's turn.
    #[inline]
    pub fn at_turn(&self, uv: Uv, turn: Turn) -> f64 {
        let (terms, mut sums) = (self.terms(uv, turn), [0.0; 2]);
        (0..TERMS).for_each(|k| sums[k % 2] += terms[k] * self.factors[k]);
        sums[0] + sums[1]
    }

    /// [`Trend::at_turn`] round one ring of a surface of revolution, where it has three harmonics.
    #[inline]
    pub fn round(&self, v: f64) -> impl Fn(Turn) -> f64 {
        let (terms, factors) = (self.terms([0.0, v], [1.0, 1.0]), self.factors);
        let sum = |own: &[usize]| own.iter().map(|&k| terms[k] * factors[k]).sum::<f64>();
        let (mean, along_x, along_y) = (sum(&[0, 1, 6, 7]), sum(&[2, 4, 8]), sum(&[3, 5, 9]));
        move |turn| {
            let lobes = lobes(turn);
            let rise = |k: usize| factors[10 + k] * lobes[k];
            mean + along_x * turn[0] + along_y * turn[1] + (rise(0) + rise(1)) + (rise(2) + rise(3))
        }
    }

    #[inline]
    fn terms(&self, uv: Uv, [cos, sin]: Turn) -> [f64; TERMS] {
        let scaled = |k: usize| (uv[k] - self.centre[k]) / self.half[k];
        let y = scaled(1);
        if self.girth.is_none() {
            let (x, mut terms) = (scaled(0), [0.0; TERMS]);
            terms[..6].copy_from_slice(&[1.0, x, y, x * x, x * y, y * y]);
            return terms;
        }
        let [cos2, sin2, cos3, sin3] = lobes([cos, sin]);
        let bow = y * y - 1.0 / 3.0;
        let bend = y * (y * y - 0.6);
        [
            1.0,
            y,
            cos,
            sin,
            y * cos,
            y * sin,
            bow,
            bend,
            bow * cos,
            bow * sin,
            cos2,
            sin2,
            cos3,
            sin3,
        ]
    }
}

/// The cosines and sines of twice and of three times an angle.
#[inline]
fn lobes([cos, sin]: Turn) -> [f64; 4] {
    let (cos2, sin2) = (cos * cos - sin * sin, 2.0 * sin * cos);
    [cos2, sin2, cos2 * cos - sin2 * sin, sin2 * cos + cos2 * sin]
}

/// Adds the products of the first `count` terms of a batch, with each other and with the values.
struct Products<'a> {
    batch: &'a [[f64; BATCH]; TERMS + 1],
    count: usize,
    rows: &'a mut [[f64; TERMS + 1]; TERMS],
}

impl WithSimd for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for i in 0..self.count {
            for j in i..=TERMS {
                if j < self.count || j == TERMS {
                    let mut sums = [0.0; LANES];
                    add_products(simd, &mut sums, &self.batch[i], &self.batch[j]);
                    self.rows[i][j] += sums.iter().sum::<f64>();
                }
            }
        }
    }
}
