//! Values at even steps along one level, found by going from edge to edge of the triangles.

use super::{Grade, Scatter};
use crate::evaluate::field::mesh::Crossing;
use crate::evaluate::field::site::wrapped;
use crate::shape::Uv;

/// This many samples are written for each triangle, and those beyond it are overwritten. Most
/// triangles hold fewer, so no branch depends on their number.
const AHEAD: usize = 4;

impl Scatter {
    /// What [`Scatter::walker`] gives with a linear blend, at `count` steps of `u` from a place.
    /// It is NaN where that gives `None`, and may be so elsewhere.
    pub fn level(&self, [start, v]: Uv, step: f64, count: usize) -> Vec<f64> {
        let (mut values, mut done) = (vec![f64::NAN; count + AHEAD], 0);
        while done < count {
            let from = wrapped([start + done as f64 * step, v], self.period);
            let to_seam =
                (self.period).map_or(f64::INFINITY, |period| (period / 2.0 - from[0]) / step);
            let run = (count - done - 1).min(to_seam as usize) + 1;
            let given = self.run(from, step, &mut values[done..done + run + AHEAD]);
            values[done + given.unwrap_or(0)..][..AHEAD].fill(f64::NAN);
            done += given.unwrap_or(0).max(1);
        }
        values.truncate(count);
        values
    }

    /// Fills all but the last [`AHEAD`] values, or those within the hull, and says how many.
    fn run(&self, from: Uv, step: f64, values: &mut [f64]) -> Option<usize> {
        let value = |at: &Crossing| {
            let (below, above) = (self.values[at.below], self.values[at.above]);
            below + at.share * (above - below)
        };
        let place = self.lattice.spot(from)?;
        let found = self.find(place, &mut None);
        let [mut left, mut right] = self.mesh.crossings(found.triangle, place[1])?;
        let (x, stride) = (f64::from(place[0]), step * self.lattice.scale);
        (left.x..=right.x).contains(&x).then_some(())?;
        let (mut first, mut done, density) = (value(&left), 0, stride.recip());
        let count = values.len() - AHEAD;
        loop {
            let (last, is_sound) = (value(&right), self.grades[right.triangle] == Grade::Sound);
            let slope = if is_sound {
                (last - first) / (right.x - left.x)
            } else {
                f64::NAN
            };
            let end = (((right.x - x) * density) as u32 as usize + 1).clamp(done, count);
            let mut at = done;
            loop {
                let offset = x + f64::from(at as u32) * stride - left.x;
                for (ahead, value) in (0_u8..).zip(&mut values[at..at + AHEAD]) {
                    *value = first + slope * (offset + f64::from(ahead) * stride);
                }
                at += AHEAD;
                if at >= end {
                    break;
                }
            }
            match self.mesh.next_crossing(&right, place[1]) {
                Some(next) if end < count => (left, right, first, done) = (right, next, last, end),
                _ => return Some(end),
            }
        }
    }
}
