//! The deviations of a scan, interpolated over an ideal surface.
//!
//! Roundness, run-out, straightness, median lines and local sizes are defined on sections, and a scan
//! has none. A thin slab of points would mistake taper for form. So a [`Field`] gives the real
//! surface anywhere between the points: a smooth trend, plus the rest interpolated linearly on the
//! points' Delaunay triangles. It passes through every point, so it keeps every measured peak.

mod chart;
mod family;
mod median;
mod mesh;
mod scatter;
mod section;
mod site;
#[cfg(test)]
mod tests;
mod trend;

pub use chart::{Chart, target};
pub use median::Centre;
pub use scatter::{Blend, Scatter};
pub use section::{Cut, Sampling, Section};
pub use site::bounds;

use std::sync::OnceLock;

use rayon::prelude::*;

use crate::fit::{Association, Constraint, Error, Size, Target, associate};
use crate::shape::twist::Twists;
use crate::shape::{Point, Uv};
use trend::{Trend, Turn, turn_of};

/// A real surface, as its deviations from a plane, a cylinder, a cone, a sphere or a torus.
pub struct Field {
    chart: Chart,
    sites: Vec<Uv>,
    /// The least and the greatest coordinates of the sites.
    reach: [Uv; 2],
    turns: Vec<Turn>,
    deviations: Vec<f64>,
    trend: Trend,
    /// The deviations less the trend.
    rest: Scatter,
    /// [`Scatter::prominence`] of the rest, which every family of sections asks for.
    prominence: OnceLock<Vec<f64>>,
}

impl Field {
    /// The deviations of points from a closed-form surface, where it stands.
    pub fn new(target: &Target, points: &[Point]) -> Result<Self, Error> {
        let chart = Chart::new(target, points)?;
        let located = |point: &Point| {
            let local = chart.placement().local(point);
            let turn = local.xy().try_normalize(0.0).map_or([1.0, 0.0], Into::into);
            (chart.locate_local(&local), turn)
        };
        let ((sites, deviations), turns) = points.iter().map(located).unzip();
        Self::with_turns(chart, sites, turns, deviations)
    }

    /// The deviations of points from their least-squares surface, which starts at `target`.
    pub fn fitted(target: &Target, points: &[Point]) -> Result<Self, Error> {
        Self::new(&least_squares(target, points)?, points)
    }

    /// Deviations that were measured in another way, at these places of a chart.
    pub fn on(chart: Chart, sites: Vec<Uv>, deviations: Vec<f64>) -> Result<Self, Error> {
        let turns = sites.iter().map(|uv| turn_of(*uv, chart.girth())).collect();
        Self::with_turns(chart, sites, turns, deviations)
    }

    fn with_turns(
        chart: Chart,
        sites: Vec<Uv>,
        turns: Vec<Turn>,
        deviations: Vec<f64>,
    ) -> Result<Self, Error> {
        let reach = bounds(&sites);
        let trend = Trend::fit(&sites, reach, &turns, &deviations, chart.girth());
        let rest = sites.iter().zip(&turns).zip(&deviations);
        let rest = rest.map(|((uv, turn), value)| value - trend.at_turn(*uv, *turn));
        let rest = Scatter::stretched(&sites, rest.collect(), chart.period(), &|v| {
            chart.stretch(v)
        })?;
        Ok(Self {
            chart,
            reach,
            turns,
            sites,
            deviations,
            trend,
            rest,
            prominence: OnceLock::new(),
        })
    }

    /// The ideal surface and its coordinates.
    pub fn chart(&self) -> &Chart {
        &self.chart
    }

    /// Where each point lies on the chart, in the order given.
    pub fn sites(&self) -> &[Uv] {
        &self.sites
    }

    /// Each point's deviation, positive outside the material.
    pub fn deviations(&self) -> &[f64] {
        &self.deviations
    }

    /// The usual distance between neighbouring points, along each coordinate.
    pub fn spacing(&self) -> [f64; 2] {
        self.rest.spacing()
    }

    /// The area that each point stands for, for an integral over the surface.
    pub fn areas(&self) -> Vec<f64> {
        self.rest.areas()
    }

    /// The deviation at a place; `None` in a gap and beyond the points.
    pub fn at(&self, uv: Uv) -> Option<f64> {
        Some(self.rest.at(uv)? + self.trend.at(uv))
    }

    /// As [`Field::at`], but bent to follow the slopes at the points. It damps waves less, as a filter
    /// needs, and may overshoot noise.
    pub fn curved_at(&self, uv: Uv) -> Option<f64> {
        Some(self.rest.curved_at(uv)? + self.trend.at(uv))
    }

    /// As [`Field::at`], but it also reaches about two spacings beyond the outermost points.
    pub fn near(&self, uv: Uv) -> Option<f64> {
        Some(self.rest.near(uv)? + self.trend.at(uv))
    }

    /// The real surface, on the ideal surface's normal through `point`.
    pub fn surface_point(&self, point: &Point) -> Option<Point> {
        let uv = self.chart.locate(point).0;
        Some(self.chart.point(uv, self.near(uv)?))
    }

    /// The deviation across the axis from one of the points, or across a sphere's centre.
    pub fn across(&self, index: usize) -> Option<f64> {
        let (uv, smooth) = self.opposite(index)?;
        Some(smooth + self.rest_beside(uv)?)
    }

    /// The rest at a place, or just above or below it.
    fn rest_beside(&self, uv: Uv) -> Option<f64> {
        (self.rest).beside(uv, [0.0, self.spacing()[1]], Blend::Linear)
    }

    /// The place opposite a point, and the trend there.
    #[inline(always)]
    fn opposite(&self, index: usize) -> Option<(Uv, f64)> {
        let (uv, [cos, sin]) = (self.chart.opposite(self.sites[index])?, self.turns[index]);
        Some((uv, self.trend.at_turn(uv, [-cos, -sin])))
    }

    /// The least and the greatest sum of a point's deviation and [`Field::across`], each after the
    /// point's index.
    pub fn opposed_extremes(&self) -> Option<[(usize, f64); 2]> {
        let (mut least, mut most) = ((0, f64::INFINITY), (0, f64::NEG_INFINITY));
        // What is interpolated lies within the range of the rest, so most points cannot matter.
        let [low, high] = self.rest.range();
        for (index, deviation) in self.deviations.iter().enumerate() {
            let (uv, trend) = self.opposite(index)?;
            let smooth = deviation + trend;
            if (smooth + low < least.1 || smooth + high > most.1)
                && let Some(sum) = self.rest_beside(uv).map(|rest| deviation + (trend + rest))
            {
                least = if sum < least.1 { (index, sum) } else { least };
                most = if sum > most.1 { (index, sum) } else { most };
            }
        }
        least.1.is_finite().then_some([least, most])
    }

    /// Each point that has one, with the real surface across the axis from it, or across a sphere's
    /// centre. A plane has none.
    pub fn opposed(&self) -> Vec<[Point; 2]> {
        let pair = |(index, &uv): (usize, &Uv)| {
            Some([
                self.chart.level_point(uv, self.deviations[index]),
                (self.chart).level_point(self.chart.opposite(uv)?, self.across(index)?),
            ])
        };
        self.sites.par_iter().enumerate().filter_map(pair).collect()
    }
}

/// The least-squares surface of points, with its size and a cone's angle free.
pub fn least_squares<'a>(target: &Target<'a>, points: &'a [Point]) -> Result<Target<'a>, Error> {
    let gauss = Association::LeastSquares(Constraint::None);
    let fitted = associate(&[(*target, points)], &Twists::all(), gauss, Size::FreeShape)?;
    Ok(fitted.targets[0])
}
