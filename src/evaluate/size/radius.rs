//! Radii, and the diameters of features that have no opposed points.
//!
//! None of the standards gives an arc an actual value. It is the radius of the least-squares circle
//! in each portion along the feature.

use std::f64::consts::{PI, TAU};

use super::{GAUSS, Row, associate, characteristic, miss, spanning, worst_of};
use crate::evaluate::{Context, Member, Result, Unjudged, field};
use crate::fit::{self, Side, Size, Target};
use crate::results::Status;
use crate::shape::feature::Geometry;
use crate::shape::twist::Twists;
use crate::shape::{Placement, Point, Vector, extremes};
use crate::spec::{Dimension, DimensionModifier as M};

/// The most portions that a feature is cut into.
const PORTIONS: usize = 12;
/// The fewest points of a portion. On a quarter circle they find its radius to about the scan's noise.
const PORTION_POINTS: usize = 150;
/// The fewest points of a third of a portion, in which a controlled radius is checked.
const WINDOW_POINTS: usize = 10;
/// Noise spans about this many standard deviations, which are not taken for form.
const NOISE_SPAN: f64 = 8.0;

/// A radius within this many of its standard deviations of a limit is not judged.
const DOUBT_SPAN: f64 = 3.0;

/// A circle of a torus.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Circle {
    Tube,
    /// The circle of the tube's centres, moved outwards by this many radii of the tube.
    Ring(f64),
}

impl Circle {
    /// The circles that a dimension may mean, by AP242's name for it.
    pub fn of(dimension: &Dimension) -> impl Iterator<Item = Self> {
        let name = dimension.kind.name();
        let all = [
            ("minor", Self::Tube),
            ("high major", Self::Ring(1.0)),
            ("low major", Self::Ring(-1.0)),
            ("major", Self::Ring(0.0)),
        ];
        let named = all
            .iter()
            .find(|(words, _)| name.contains(words))
            .map(|row| row.1);
        all.into_iter()
            .map(|row| row.1)
            .filter(move |circle| named.is_none_or(|named| named == *circle))
    }

    pub fn radius(self, major: f64, minor: f64) -> f64 {
        match self {
            Self::Tube => minor,
            Self::Ring(outwards) => major + outwards * minor,
        }
    }
}

/// The least-squares circle of a portion, in the plane of its cross section.
struct Arc {
    /// For a torus, `x` is the distance from its axis.
    centre: Point,
    radius: f64,
    form: f64,
    /// The standard deviation of its radius, for a unit of noise on each point.
    doubt: f64,
    /// A scanned point halfway along its portion.
    at: Option<Point>,
}

fn arc(context: &Context, start: Point, radius: f64, points: &[Point]) -> Result<Arc> {
    let circle = Target::Cylinder {
        origin: start,
        axis: Vector::z_axis(),
        radius,
        side: Side::External,
    };
    let found = fit::associate(
        &[(circle, points)],
        &Twists::translations(),
        GAUSS,
        Size::Free,
    )?;
    context.trust(&found.fit);
    let normals: Vec<Vector> = points
        .iter()
        .map(|point| found.targets[0].measure(0, point).1)
        .collect();
    let middle = normals.iter().sum::<Vector>();
    // Only the spread of the normals along their mean tells a change of radius from a shift of the centre.
    let along: f64 = normals
        .iter()
        .map(|normal| normal.dot(&middle).powi(2))
        .sum();
    let doubt = (points.len() as f64
        - middle.norm_squared().powi(2) / along.max(f64::MIN_POSITIVE))
    .max(f64::EPSILON)
    .sqrt()
    .recip();
    Ok(Arc {
        centre: found.targets[0].origin().unwrap_or(start),
        radius: radius + found.offset,
        form: found.range(),
        doubt,
        at: None,
    })
}

/// Sorts points by a key, and returns them without it.
fn in_order<T>(mut keyed: Vec<(f64, T)>) -> Vec<T> {
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    keyed.into_iter().map(|(_, point)| point).collect()
}

/// The angle of each of some vectors in the `xy` plane, from their mean direction.
fn bearings(vectors: &[Vector]) -> Vec<f64> {
    let mean: Vector = vectors.iter().sum();
    let middle = mean.y.atan2(mean.x);
    vectors
        .iter()
        .map(|vector| (vector.y.atan2(vector.x) - middle + PI).rem_euclid(TAU))
        .collect()
}

/// The points of a cylinder or a torus in the plane of their cross sections, in order along it,
/// each with the point as scanned.
fn flattened(fitted: &Target, points: &[Point]) -> Option<(Point, Vec<(Point, Point)>)> {
    let placement = Placement::along(fitted.origin()?, fitted.direction()?);
    let locals: Vec<Vector> = points.iter().map(|point| placement.local(point)).collect();
    Some(match *fitted {
        Target::Torus { major, .. } => {
            let section = locals
                .iter()
                .map(|local| Point::new(local.xy().norm(), local.z, 0.0));
            (
                Point::new(major, 0.0, 0.0),
                in_order(
                    bearings(&locals)
                        .into_iter()
                        .zip(section.zip(points.iter().copied()))
                        .collect(),
                ),
            )
        }
        _ => (
            Point::origin(),
            in_order(
                locals
                    .iter()
                    .zip(points)
                    .map(|(local, at)| (local.z, (Point::new(local.x, local.y, 0.0), *at)))
                    .collect(),
            ),
        ),
    })
}

/// The arcs of each portion and, for a controlled radius, of each half of a portion's arc.
fn arcs(
    context: &Context,
    dimension: &Dimension,
    fitted: &Target,
    points: &[Point],
) -> Result<Option<Vec<Arc>>> {
    let (Some((start, section)), Some(radius)) = (flattened(fitted, points), fitted.radius())
    else {
        return Ok(None);
    };
    let count = (section.len() / PORTION_POINTS).clamp(1, PORTIONS);
    let mut arcs = Vec::new();
    for portion in section.chunks(section.len().div_ceil(count)) {
        let (at, first) = (portion[portion.len() / 2].1, arcs.len());
        let portion: Vec<Point> = portion.iter().map(|point| point.0).collect();
        arcs.push(arc(context, start, radius, &portion)?);
        if dimension.has(M::ControlledRadius) {
            if portion.len() < 3 * WINDOW_POINTS {
                return Err(Unjudged::not_measured(
                    "a controlled radius needs at least 30 points",
                ));
            }
            let spokes: Vec<Vector> = portion.iter().map(|point| point - start).collect();
            let round = in_order(
                bearings(&spokes)
                    .into_iter()
                    .zip(portion.iter().copied())
                    .collect(),
            );
            for first in [0, round.len() / 4, round.len() / 2] {
                arcs.push(arc(
                    context,
                    start,
                    radius,
                    &round[first..first + round.len() / 2],
                )?);
            }
        }
        arcs[first..].iter_mut().for_each(|arc| arc.at = Some(at));
    }
    Ok(Some(arcs))
}

/// Judges the radius of one feature, as `share` of a diameter.
pub(super) fn row(
    context: &Context,
    dimension: &Dimension,
    member: &Member,
    share: f64,
) -> Result<Row> {
    let geometry = &member.feature.geometry;
    let target = field::target(geometry)
        .ok_or_else(|| Unjudged::unsupported(format!("a {} has no radius", geometry.name())))?;
    let points = member.points_on(&member.feature.faces);
    // A short piece of a torus may not fix its major radius, which then stays as modelled.
    let found = match fit::associate(&[(target, &points)], &Twists::all(), GAUSS, Size::FreeShape) {
        Ok(found) if found.fit.converged => found,
        _ => associate(context, &[(target, &points)], GAUSS, Size::Free)?,
    };
    let fitted = found.targets[0];
    let arcs = match arcs(context, dimension, &fitted, &points)? {
        Some(arcs) => {
            context.honour([M::ControlledRadius]);
            arcs
        }
        None => vec![Arc {
            centre: Point::origin(),
            radius: fitted.radius().unwrap_or(f64::NAN),
            form: found.range(),
            doubt: 0.0,
            at: None,
        }],
    };
    let circle = match geometry {
        Geometry::Torus(torus) => {
            let missed = |circle: Circle| {
                Some((
                    miss(
                        dimension,
                        2.0 * share * circle.radius(torus.major_radius, torus.minor_radius),
                    )?,
                    circle,
                ))
            };
            Circle::of(dimension)
                .filter_map(missed)
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(Circle::Tube, |found| found.1)
        }
        _ => Circle::Tube,
    };
    context.honour([M::LeastSquares, M::AnyCrossSection, M::AnyRestrictedPortion]);
    if share == 1.0 && circle == Circle::Tube {
        context.assume("The feature has too few opposed points for a two-point size, so its diameter is twice its fitted radius.");
    }
    let sizes: Vec<f64> = arcs
        .iter()
        .map(|arc| 2.0 * share * circle.radius(arc.centre.x, arc.radius))
        .collect();
    let limits = dimension.limits;
    let worst = worst_of(&sizes, limits).and_then(|index| arcs[index].at);
    let [min, max] = extremes(characteristic::ranked(context, dimension, sizes));
    let mut values = spanning([min, max], limits);
    values.worst_point = worst.map(Into::into);
    let form = extremes(arcs.iter().map(|arc| arc.form))[1];
    values.details.insert("form of the arc".to_owned(), form);
    // No arc of that form lies between the least and the greatest circle, wherever they are centred.
    let band = limits
        .upper
        .filter(|_| circle == Circle::Tube && !characteristic::is_modified(dimension))
        .map(|upper| (upper - limits.lower.unwrap_or(0.0)) / (2.0 * share));
    let irregular = band.is_some_and(|band| {
        context.judge(form - NOISE_SPAN * context.noise(), 2.0 * band) == Status::Fail
    });
    // A short arc magnifies noise, far beyond what the decision rule allows for.
    let magnified = extremes(arcs.iter().map(|arc| arc.doubt))[1];
    let doubt = if magnified > 1.0 {
        DOUBT_SPAN * magnified * context.noise() * 2.0 * share
    } else {
        0.0
    };
    let doubtful = context.judge_limits(min - doubt, max + doubt, limits)
        != context.judge_limits(min + doubt, max - doubt, limits);
    // The radius of a short piece of an arc can be anything.
    let status = match () {
        () if !member.coverage.sufficient => Status::NotMeasured,
        () if irregular => Status::Fail,
        () if doubtful => Status::Indeterminate,
        () => context.judge_limits(min, max, limits),
    };
    let method = if dimension.has(M::ControlledRadius) {
        "least-squares arcs over each portion and each half of its arc"
    } else {
        "least-squares arc in each portion"
    };
    let mut row = Row::new(member, status, values, (method, ""));
    if irregular && status == Status::Fail {
        row.member.reason = Some(format!(
            "the surface strays {form:.4} mm from an arc, which no radius within the limits allows"
        ));
    } else if doubtful && status == Status::Indeterminate {
        row.member.reason = Some(format!(
            "on so short an arc the scan's noise leaves the value uncertain by {doubt:.4} mm"
        ));
    }
    Ok(row)
}
