//! One family of sections: how each is sampled, and which points stand out in it.

use std::f64::consts::TAU;

use nalgebra::{Matrix4, Vector4};

use super::{Blend, Cut, Field, Sampling, Section, bounds};
use crate::shape::Uv;

/// The fewest and the most samples of one section. Within these there are two for each point spacing.
const SAMPLES: [usize; 2] = [96, 1 << 16];
/// The most strips into which a larger field is divided, each cut at its outstanding points.
const STRIPS: usize = 48;

/// The points of a field, by their parameter and level in one family of sections.
pub(super) struct Family<'a> {
    field: &'a Field,
    cut: Cut,
    pub low: Uv,
    high: Uv,
    /// The usual distance between points along a section and across it, in units of the chart.
    spacing: [f64; 2],
}

impl<'a> Family<'a> {
    pub fn new(field: &'a Field, cut: Cut) -> Self {
        let [low, high] = match cut {
            Cut::Rings => field.reach.map(|corner| field.place_in(&cut, corner)),
            _ => bounds(field.sites.iter().map(|uv| field.place_in(&cut, *uv))),
        };
        let [u, v] = field.spacing();
        let spacing = match cut {
            Cut::Rings => [u, v],
            Cut::Straight([x, y]) => [(u * x).hypot(v * y), (u * y).hypot(v * x)],
            _ => [u.max(v); 2],
        };
        Self {
            field,
            cut,
            low,
            high,
            spacing,
        }
    }

    /// The usual step between the levels of neighbouring points.
    fn level_step(&self) -> f64 {
        match self.cut {
            Cut::Radial(_) => self.spacing[1] / self.high[0],
            _ => self.spacing[1],
        }
    }

    pub fn strips(&self, most: usize) -> usize {
        let count = (self.high[1] - self.low[1]) / self.level_step();
        (count.round() as usize).clamp(1, most)
    }

    pub fn level(&self, share: f64) -> f64 {
        self.low[1] + share * (self.high[1] - self.low[1])
    }

    pub fn section(&self, [through, level]: Uv, sampling: Sampling) -> Section {
        let (field, cut) = (self.field, self.cut);
        let chart = field.chart();
        let (scale, stretch) = match cut {
            Cut::Rings => (chart.meridian_at(level).0[0].abs(), chart.stretch(level)),
            Cut::Around(_) => (level, 1.0),
            Cut::Great(_) => (chart.meridian_radius().unwrap_or(1.0), 1.0),
            Cut::Straight(_) | Cut::Radial(_) => (1.0, 1.0),
        };
        let spacing = self.spacing[0] * stretch;
        let range = if cut.is_closed() {
            TAU
        } else {
            self.high[0] - self.low[0]
        };
        let wanted = range / sampling.step.min(spacing / scale / 2.0);
        // An even count puts a sample opposite each one.
        let count = (wanted.ceil() as usize).clamp(SAMPLES[0], SAMPLES[1]);
        let (start, count) = if cut.is_closed() {
            (through, count.next_multiple_of(2))
        } else {
            (
                self.low[0],
                steps_through(count, (through - self.low[0]) / range),
            )
        };
        let step = range / count as f64;
        let deviations = match (cut, sampling.blend, chart.girth()) {
            (Cut::Rings, Blend::Linear, Some(girth)) => {
                self.ring(girth, [start, level], step, count)
            }
            (_, blend, _) => self.line([through, level], start, step, count, blend),
        };
        Section {
            cut,
            level,
            start,
            step,
            scale,
            spacing,
            deviations,
        }
    }

    /// [`Family::line`] for a ring with a linear blend, which every size asks for by the hundred.
    fn ring(&self, girth: f64, [start, level]: Uv, step: f64, count: usize) -> Vec<f64> {
        let (rest, trend) = (&self.field.rest, self.field.trend.round(level));
        // Each sample's turn follows from the last by a rotation.
        let ((mut sin, mut cos), by) = (start.sin_cos(), step.sin_cos());
        let mut deviations = rest.level([start * girth, level], step * girth, count);
        for (index, deviation) in deviations.iter_mut().enumerate() {
            if deviation.is_nan() {
                let uv = [(start + index as f64 * step) * girth, level];
                let beside = rest.beside(uv, [0.0, self.level_step()], Blend::Linear);
                *deviation = beside.unwrap_or(f64::NAN);
            }
            *deviation += trend([cos, sin]);
            (cos, sin) = (cos * by.1 - sin * by.0, sin * by.1 + cos * by.0);
        }
        deviations
    }

    /// The deviations at `count` steps along any section; NaN where nothing was measured.
    fn line(
        &self,
        [through, level]: Uv,
        start: f64,
        step: f64,
        count: usize,
        blend: Blend,
    ) -> Vec<f64> {
        let (field, cut) = (self.field, self.cut);
        // A section at the rim of the points borrows from its neighbours. An open one elsewhere does
        // not, as that would carry it past a slanting edge.
        let at_rim = (level - self.low[1]).min(self.high[1] - level) < self.level_step();
        let mut walker = field.rest.walker(match cut {
            Cut::Great(_) => Blend::Linear,
            _ => blend,
        });
        let mut value = |along: f64| {
            let uv = field.place_of(&cut, [along, level]);
            if let Some(value) = walker(uv) {
                return Some(value);
            }
            let next = field.place_of(&cut, [along, level + self.level_step()]);
            match cut {
                Cut::Great(_) => field.rest.near(uv),
                _ if cut.is_closed() || at_rim => {
                    field
                        .rest
                        .beside(uv, [next[0] - uv[0], next[1] - uv[1]], blend)
                }
                _ if blend == Blend::Curved => field.rest.curved_at(uv),
                _ => field.rest.at(uv),
            }
        };
        let along = |index: usize| start + index as f64 * step;
        let mut rests: Vec<Option<f64>> = (0..count + usize::from(!cut.is_closed()))
            .map(|index| value(along(index)))
            .collect();
        if !cut.is_closed() {
            let nearest = ((through - start) / step).round() as usize;
            if let Some(rest) = rests.get_mut(nearest) {
                *rest = value(through).or(*rest);
            }
            // The ends are level with the outermost points, and so may lie a hair beyond the others.
            for (end, inwards) in [(0, step / 8.0), (count, -step / 8.0)] {
                rests[end] = rests[end].or_else(|| value(along(end) + inwards));
            }
        }
        let deviation = |(index, rest): (usize, Option<f64>)| {
            rest.map_or(f64::NAN, |rest| {
                rest + field.trend.at(field.place_of(&cut, [along(index), level]))
            })
        };
        rests.into_iter().enumerate().map(deviation).collect()
    }

    /// The points that stand out most in each strip, given the parameter and the level of each.
    pub fn outstanding(&self, places: &[Uv]) -> Vec<usize> {
        let count = self.strips(STRIPS);
        let width = ((self.high[1] - self.low[1]) / count as f64).max(f64::MIN_POSITIVE);
        let mut strips = vec![Vec::new(); count];
        for (index, place) in places.iter().enumerate() {
            strips[(((place[1] - self.low[1]) / width) as usize).min(count - 1)].push(index);
        }
        let prominence = (self.field.prominence).get_or_init(|| self.field.rest.prominence());
        let mut chosen = Vec::new();
        let mut take = |among: &[usize], score: &dyn Fn(usize) -> f64| {
            let scored = among.iter().map(|&index| (score(index), index));
            let (mut least, mut most) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
            for own in scored {
                least = if own.0 < least.0 { own } else { least };
                most = if own.0 > most.0 { own } else { most };
            }
            chosen.extend([least.1, most.1]);
        };
        for (number, strip) in strips.iter().enumerate().filter(|(_, s)| !s.is_empty()) {
            let middle = self.low[1] + (number as f64 + 0.5) * width;
            let terms = |index: usize| {
                let [along, level] = places[index];
                let across = (level - middle) / width;
                if self.cut == Cut::Rings {
                    let [cos, sin] = self.field.turns[index];
                    Vector4::new(1.0, across, cos, sin)
                } else if self.cut.is_closed() {
                    Vector4::new(1.0, across, along.cos(), along.sin())
                } else {
                    Vector4::new(1.0, across, along / (self.high[0] - self.low[0]), 0.0)
                }
            };
            let (mut matrix, mut right) = (Matrix4::identity() * 1e-6, Vector4::zeros());
            for &index in strip {
                let terms = terms(index);
                matrix += terms * terms.transpose();
                right += terms * self.field.deviations[index];
            }
            let fit = matrix.try_inverse().unwrap_or_default() * right;
            take(strip, &|at| self.field.deviations[at] - fit.dot(&terms(at)));
            take(strip, &|at| prominence[at]);
            if number == 0 || number == count - 1 {
                take(strip, &|at| places[at][1]);
            }
        }
        let all: Vec<usize> = (0..places.len()).collect();
        take(&all, &|at| self.field.deviations[at]);
        chosen
    }
}

/// A number of even steps, a little above `least`, of which one ends closest to `share` of the way.
fn steps_through(least: usize, share: f64) -> usize {
    const CHOICES: usize = 48;
    let miss = |count: &usize| (share * *count as f64 - (share * *count as f64).round()).abs();
    let counts = least..least + CHOICES;
    counts
        .min_by(|a, b| miss(a).total_cmp(&miss(b)))
        .unwrap_or(least)
}
