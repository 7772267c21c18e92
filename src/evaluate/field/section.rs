//! Lines cut from a field.

use rayon::prelude::*;

use super::family::Family;
use super::{Blend, Field};
use crate::shape::{Placement, Point, Uv};

/// A field of up to this many points is cut through every one.
const EVERY_POINT: usize = 200;

/// A family of sections. Each has one level, and a parameter runs along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// Circles about the axis of a surface of revolution. The level is `v`; the parameter an angle.
    Rings,
    /// Lines along this unit direction of the chart. The level is the distance to their left.
    Straight(Uv),
    /// Circles about this place of a plane. The level is the radius; the parameter an angle.
    Around(Uv),
    /// Rays from this place of a plane. The level is their angle.
    Radial(Uv),
    /// The one great circle of a sphere that lies in the `xy` plane of this placement.
    Great(Placement),
}

impl Cut {
    /// The lines of a surface of revolution in planes through its axis.
    pub const MERIDIANS: Self = Self::Straight([0.0, 1.0]);

    /// Whether its sections are circles.
    pub fn is_closed(&self) -> bool {
        matches!(self, Self::Rings | Self::Around(_) | Self::Great(_))
    }
}

/// How finely, and from what, a section is sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampling {
    /// The longest step between samples, in millimetres or, round a circle, in radians.
    pub step: f64,
    /// How the field is interpolated.
    pub blend: Blend,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            step: f64::INFINITY,
            blend: Blend::Linear,
        }
    }
}

/// The deviations along one line of a surface, at even steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    /// Its family.
    pub cut: Cut,
    /// Its level in the family.
    pub level: f64,
    /// The parameter of the first sample.
    pub start: f64,
    /// The parameter from one sample to the next.
    pub step: f64,
    /// The length of one unit of the parameter: a circle's radius, and 1 on an open line.
    pub scale: f64,
    /// The usual distance between the scan's points along it, in millimetres.
    pub spacing: f64,
    /// The deviations, positive outside the material; NaN where nothing was measured.
    pub deviations: Vec<f64>,
}

impl Section {
    /// The parameter and the deviation of each measured sample.
    pub fn samples(&self) -> impl Iterator<Item = [f64; 2]> + Clone {
        let measured = self.deviations.iter().enumerate();
        measured
            .filter(|(_, deviation)| !deviation.is_nan())
            .map(|(index, deviation)| [self.start + index as f64 * self.step, *deviation])
    }

    /// The parameter's longest stretch with no measured sample. On a circle it may pass the start.
    pub fn widest_gap(&self) -> f64 {
        let laps = if self.cut.is_closed() { 2 } else { 1 };
        let all = self.deviations.iter().cycle();
        let runs = all
            .take(laps * self.deviations.len())
            .scan(0, |run, value| {
                *run = if value.is_nan() { *run + 1 } else { 0 };
                Some(*run)
            });
        runs.max().unwrap_or(0).min(self.deviations.len()) as f64 * self.step
    }
}

impl Field {
    /// The parameter and the level of a place.
    #[inline]
    pub fn place_in(&self, cut: &Cut, [u, v]: Uv) -> Uv {
        let polar = |centre: &Uv| {
            let (x, y) = (u - centre[0], v - centre[1]);
            (x.hypot(y), y.atan2(x))
        };
        match cut {
            Cut::Rings => [u / self.chart.girth().unwrap_or(1.0), v],
            Cut::Straight([x, y]) => [u * x + v * y, v * x - u * y],
            Cut::Around(centre) => [polar(centre).1, polar(centre).0],
            Cut::Radial(centre) => polar(centre).into(),
            Cut::Great(placement) => {
                let local = placement.local(&self.chart.point([u, v], 0.0));
                [local.y.atan2(local.x), 0.0]
            }
        }
    }

    /// The parameter and the level of each point.
    pub fn places_in(&self, cut: &Cut) -> Vec<Uv> {
        (self.sites.iter().map(|uv| self.place_in(cut, *uv))).collect()
    }

    /// The place with this parameter and level.
    #[inline]
    pub fn place_of(&self, cut: &Cut, [along, level]: Uv) -> Uv {
        let polar = |centre: &Uv, radius: f64, angle: f64| {
            let (sin, cos) = angle.sin_cos();
            [centre[0] + radius * cos, centre[1] + radius * sin]
        };
        match cut {
            Cut::Rings => [along * self.chart.girth().unwrap_or(1.0), level],
            Cut::Straight([x, y]) => [along * x - level * y, along * y + level * x],
            Cut::Around(centre) => polar(centre, level, along),
            Cut::Radial(centre) => polar(centre, along, level),
            Cut::Great(placement) => {
                let radius = self.chart.meridian_radius().unwrap_or(1.0);
                let point = self.chart.placement().origin + placement.radial(along) * radius;
                self.chart.locate(&point).0
            }
        }
    }

    /// The real surface at one sample of a section. A cone's rings are plane.
    pub fn point_of(&self, section: &Section, [along, deviation]: [f64; 2]) -> Point {
        let uv = self.place_of(&section.cut, [along, section.level]);
        match section.cut {
            Cut::Rings if !self.chart.is_sphere() => self.chart.level_point(uv, deviation),
            _ => self.chart.point(uv, deviation),
        }
    }

    /// The real surface at each measured sample of a section.
    pub fn points_of(&self, section: &Section) -> Vec<Point> {
        let samples = section.samples();
        samples.map(|at| self.point_of(section, at)).collect()
    }

    /// Sections at even levels from the first point to the last: one for each point spacing, but two
    /// at least and `most` at most.
    pub fn sections(&self, cut: Cut, most: usize, sampling: Sampling) -> Vec<Section> {
        let family = Family::new(self, cut);
        let count = family.strips(most.max(2) - 1) + 1;
        let level = |index: usize| family.level(index as f64 / (count - 1) as f64);
        (0..count)
            .into_par_iter()
            .map(|index| family.section([family.low[0], level(index)], sampling))
            .collect()
    }

    /// The section through a place, with one sample exactly there.
    pub fn section_through(&self, cut: Cut, uv: Uv, sampling: Sampling) -> Section {
        Family::new(self, cut).section(self.place_in(&cut, uv), sampling)
    }

    /// The section through each of some places.
    pub fn sections_through(&self, cut: Cut, places: &[Uv], sampling: Sampling) -> Vec<Section> {
        let family = Family::new(self, cut);
        let through = |uv: &Uv| family.section(self.place_in(&cut, *uv), sampling);
        places.par_iter().map(through).collect()
    }

    /// The sections among which the worst of a family is to be found.
    ///
    /// Between the levels of two points a section's range is convex, so it is greatest in a section
    /// through a point. A large field is cut through the highest, the lowest and the most prominent
    /// point of each strip, and at the first and the last level.
    pub fn critical_sections(&self, cut: Cut, sampling: Sampling) -> Vec<Section> {
        let family = Family::new(self, cut);
        let places = self.places_in(&cut);
        let mut chosen: Vec<usize> = if places.len() <= EVERY_POINT {
            (0..places.len()).collect()
        } else {
            family.outstanding(&places)
        };
        chosen.sort_by(|&a, &b| places[a][1].total_cmp(&places[b][1]).then(a.cmp(&b)));
        chosen.dedup();
        let sections = chosen.into_par_iter();
        sections
            .map(|index| family.section(places[index], sampling))
            .collect()
    }
}
