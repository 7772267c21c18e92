//! Sizes in any cross section, in any longitudinal section and in one specific section (ISO 14405-1).

use std::f64::consts::PI;

use super::body::{Body, Local};
use super::swept::{Ring, Tube};
use super::{GAUSS, Row, associate, characteristic, spanning};
use crate::evaluate::field::{self, Cut, Field, Sampling, Section};
use crate::evaluate::{Context, Member, Result, Unjudged};
use crate::fit::{self, Association, Size, Target};
use crate::results::Status;
use crate::shape::feature::{self, Axis, Cone, Feature, Geometry, Width};
use crate::shape::twist::{SAME_DIRECTION, Twists};
use crate::shape::{Point, Vector, extremes};
use crate::spec::{Dimension, DimensionModifier as M, Region};

/// The fewest and the most even sections of a width, and longitudinal ones of a cylinder. Within these
/// there is one for each point spacing.
const SECTIONS: [usize; 2] = [36, 4096];
/// The fewest and the most steps along such a section. Within these there are two for each point spacing.
const STEPS: [f64; 2] = [32.0, 1024.0];
/// A curve lies in one section if it leaves it by less than this, in millimetres.
const IN_SECTION: f64 = 0.01;

/// A section of a feature of size.
pub(super) enum Slice {
    /// A circle, with the two-point sizes across it. It has no ring if it surrounds none.
    Round(Option<Ring>, Vec<f64>),
    /// Two opposed lines: at each step along them, its place and the height of each.
    Straight(Vec<[f64; 3]>),
}

impl Slice {
    pub fn two_point_sizes(&self) -> Vec<f64> {
        match self {
            Self::Round(_, sizes) => sizes.clone(),
            Self::Straight(steps) => steps.iter().map(|[_, low, high]| high - low).collect(),
        }
    }
}

/// The distance between the two parallel lines that are associated with opposed ones, whose material
/// is taken to lie between them.
pub(super) fn between_lines(
    context: &Context,
    steps: &[[f64; 3]],
    association: Association,
) -> Result<f64> {
    let side = |k: usize| (steps.iter().map(|step| Point::new(step[0], step[k], 0.0))).collect();
    let (low, high): (Vec<Point>, Vec<Point>) = (side(1), side(2));
    let line = |points: &[Point], normal| Target::Plane {
        origin: points[0],
        normal,
    };
    let up = Vector::y_axis();
    let lines = [(line(&low, -up), &low[..]), (line(&high, up), &high[..])];
    let within = Twists::plane(&Point::origin(), &Vector::z_axis());
    let found = fit::associate(&lines, &within, association, Size::Free)?;
    context.trust(&found.fit);
    Ok(high[0].y - low[0].y + 2.0 * found.offset)
}

/// Whether a dimension asks for its size section by section.
pub(super) fn is_asked(dimension: &Dimension) -> bool {
    let kinds = [
        M::AnyCrossSection,
        M::AnyLongitudinalSection,
        M::SpecificCrossSection,
    ];
    kinds.iter().any(|&kind| dimension.has(kind))
}

/// The two-point sizes of a ring of a cylinder or a cone.
pub(super) fn diameters(field: &Field, ring: &Section) -> Vec<f64> {
    let slant = field.chart().meridian_at(0.0).1[0];
    let (near, far) = ring.deviations.split_at(ring.deviations.len() / 2);
    let across =
        |(near, far): (&f64, &f64)| 2.0 * ring.scale + field.chart().sign() * (near + far) / slant;
    let sizes = near.iter().zip(far).map(across);
    sizes.filter(|size| size.is_finite()).collect()
}

/// The points that say where a specific cross section lies.
fn marks(dimension: &Dimension) -> Result<Vec<Point>> {
    let traces = dimension.region.traces.iter();
    let marks: Vec<Point> = traces.flat_map(|trace| trace.points.clone()).collect();
    if marks.is_empty() {
        return Err(Unjudged::unsupported(
            "it applies in a specific cross section, and no point or curve says which",
        ));
    }
    Ok(marks)
}

/// The height of a specific cross section along a nominal axis.
pub(super) fn height(dimension: &Dimension, axis: &Axis) -> Result<f64> {
    let [low, high] = extremes(marks(dimension)?.iter().map(|mark| axis.height(mark)));
    if high - low > IN_SECTION {
        return Err(Unjudged::unsupported(
            "its curves do not lie in one cross section",
        ));
    }
    Ok(low.midpoint(high))
}

/// The sections that a dimension asks for: even ones, and then those through its outstanding points.
pub(super) fn all(
    context: &Context,
    dimension: &Dimension,
    body: &Body,
    geometry: &Geometry,
    locals: &[Local],
) -> Result<[Vec<Slice>; 2]> {
    let specific = dimension.has(M::SpecificCrossSection);
    let lengthwise = dimension.has(M::AnyLongitudinalSection) && !specific;
    context.honour([match (specific, lengthwise) {
        (true, _) => M::SpecificCrossSection,
        (_, true) => M::AnyLongitudinalSection,
        _ => M::AnyCrossSection,
    }]);
    let field = &body.fields[0];
    let spacing = field.spacing()[0].min(field.spacing()[1]);
    let count_over = |length: f64| ((length / spacing) as usize).clamp(SECTIONS[0], SECTIONS[1]);
    let (along, even): (Vector, Vec<Point>) = match geometry {
        Geometry::Cylinder(_) if lengthwise => {
            let placement = field.chart().placement();
            let radius = body.gauss / 2.0;
            let count = count_over(PI * radius);
            let spoke = |k: usize| placement.radial(PI * k as f64 / count as f64);
            let through = (0..count).map(|k| placement.origin + spoke(k) * radius);
            (*placement.z, through.collect())
        }
        Geometry::Cylinder(cylinder) => {
            let sections = if specific {
                let centre = cylinder.axis.at(height(dimension, &cylinder.axis)?);
                let level = field.chart().placement().local(&centre).z;
                let own = field.section_through(Cut::Rings, [0.0, level], Sampling::default());
                [vec![own], Vec::new()]
            } else {
                let critical = field.critical_sections(Cut::Rings, Sampling::default());
                [field.full_rings(), critical]
            };
            let tube = Tube::new(body);
            let slice = |ring: &Section| Slice::Round(tube.ring(ring), diameters(field, ring));
            return Ok(sections.map(|sections| sections.iter().map(slice).collect()));
        }
        Geometry::Width(width) if specific => {
            let marks = marks(dimension)?;
            let offsets = marks.iter().map(|mark| mark - marks[0]);
            let offsets = offsets.map(|offset| offset - *width.normal * offset.dot(&width.normal));
            let longest = offsets.max_by(|a, b| a.norm().total_cmp(&b.norm()));
            let along = longest.filter(|offset| offset.norm() > IN_SECTION);
            let along = along.unwrap_or_else(|| sides(context, width)[0]);
            let own = straight(body, &marks[0], &along.normalize());
            return Ok([own.into_iter().collect(), Vec::new()]);
        }
        Geometry::Width(width) => {
            let sides = sides(context, width);
            let (along, across) = (
                sides[usize::from(lengthwise)],
                sides[usize::from(!lengthwise)],
            );
            let count = count_over(across.norm());
            let share = |k: usize| (k as f64 + 0.5) / count as f64 - 0.5;
            let through = (0..count).map(|k| width.origin + across * share(k));
            (along.normalize(), through.collect())
        }
        other => {
            let name = other.name();
            return Err(Unjudged::unsupported(format!(
                "a {name} has no cross or longitudinal sections"
            )));
        }
    };
    let slices = |through: Vec<Point>| {
        let each = through.iter().filter_map(|at| straight(body, at, &along));
        each.collect()
    };
    Ok([slices(even), slices(outstanding(body, locals))])
}

/// The shorter and the longer side of a width.
fn sides(context: &Context, width: &Width) -> [Vector; 2] {
    context.assume("The model gives the sections of the width no direction. A longitudinal one is taken along its longer side, and a cross section along its shorter.");
    let [first, second, _, last] = width.corners;
    let mut sides = [second - first, last - first];
    sides.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
    sides
}

/// The places of the least and the greatest two-point size, and each wall's highest and lowest point.
fn outstanding(body: &Body, locals: &[Local]) -> Vec<Point> {
    let sizes = extremes(locals.iter().map(|local| local.size));
    let sized = sizes.map(|size| Some(locals.iter().find(|local| local.size == size)?.at));
    let peaks = body.fields.iter().flat_map(|field| {
        let deviations = field.deviations();
        extremes(deviations.iter().copied()).map(|peak| {
            let index = deviations.iter().position(|own| *own == peak)?;
            Some(field.chart().point(field.sites()[index], peak))
        })
    });
    sized.into_iter().chain(peaks).flatten().collect()
}

/// The two opposed lines of a width or a cylinder that run along a direction, one through a place.
fn straight(body: &Body, through: &Point, along: &Vector) -> Option<Slice> {
    let (near, far) = (&body.fields[0], body.fields.last()?);
    let placement = near.chart().placement();
    // From a place on a cylinder to the one across its axis.
    let (up, over) = match near.chart().girth() {
        Some(_) => {
            let local = placement.local(through);
            let outward = placement.vector(local.x, local.y, 0.0);
            (outward.try_normalize(0.0)?, outward * -2.0)
        }
        None => (*placement.z, Vector::zeros()),
    };
    let [from, to] = extremes(body.points().iter().map(|at| (at - through).dot(along)));
    let spacing = near.spacing()[0].min(near.spacing()[1]);
    let step = (to - from) / (2.0 * (to - from) / spacing).clamp(STEPS[0], STEPS[1]);
    let places = (from / step).floor() as i64..=(to / step).ceil() as i64;
    let pair = |count: i64| {
        let at = (count as f64 * step).clamp(from, to);
        let place = through + along * at;
        let ends = [
            near.surface_point(&place)?,
            far.surface_point(&(place + over))?,
        ];
        let [low, high] = extremes(ends.map(|end| (end - through).dot(&up)));
        Some([at, low, high])
    };
    let steps: Vec<[f64; 3]> = places.filter_map(pair).collect();
    (steps.len() > 2).then_some(Slice::Straight(steps))
}

/// A cone's modelled diameter in a dimension's specific cross section.
pub(super) fn modelled_diameter(dimension: &Dimension, cone: &Cone) -> Option<f64> {
    let height = height(dimension, &cone.axis).ok()?;
    Some(2.0 * (cone.radius + height * cone.half_angle.tan()))
}

/// The plane beside a cone, square to it, that lies nearest to a height: with its own height.
fn end_face(context: &Context, cone: &Feature, axis: &Axis, height: f64) -> Option<(f64, Feature)> {
    let beside = (cone.faces.iter()).flat_map(|&face| context.shape.neighbours(face));
    let ends = feature::surfaces(context.shape, &Region::of(beside).faces).into_iter();
    let ends = ends.filter_map(|end| match end.geometry {
        Geometry::Plane(plane) if plane.normal.cross(&axis.direction).norm() < SAME_DIRECTION => {
            Some((axis.height(&plane.origin), end))
        }
        _ => None,
    });
    ends.min_by(|a, b| (a.0 - height).abs().total_cmp(&(b.0 - height).abs()))
}

/// Judges a cone's diameter, or with a `share` of one half its radius, in one cross section.
pub(super) fn of_cone(
    context: &Context,
    dimension: &Dimension,
    member: &Member,
    share: f64,
) -> Result<Row> {
    let geometry = &member.feature.geometry;
    let (axis, target) = (geometry.axis().zip(field::target(geometry))).ok_or(fit::Error::Empty)?;
    let height = height(dimension, &axis)?;
    let field = Field::fitted(&target, &member.points_on(&member.feature.faces))?;
    let own = field.chart().placement();
    let (level, mut covered) = match end_face(context, &member.feature, &axis, height) {
        Some((end, feature)) => {
            context.assume(
                "The cross section is taken at its modelled distance from the nearest end face.",
            );
            let face = context
                .scanned(vec![feature], &Region::default())?
                .remove(0);
            let plane = associate(context, &face.surfaces(), GAUSS, Size::Fixed)?.targets[0];
            let (distance, normal) = plane.measure(0, &own.origin);
            let beyond = (height - end) * axis.direction.dot(&own.z).signum();
            (
                beyond - distance / normal.dot(&own.z),
                face.coverage.sufficient,
            )
        }
        None => {
            context.assume(
                "The cone has no end face, so the cross section is placed by the scan's alignment.",
            );
            (own.local(&axis.at(height)).z, true)
        }
    };
    covered &= member.coverage.sufficient;
    let along = level / field.chart().meridian_at(0.0).1[0];
    let ring = field.section_through(Cut::Rings, [0.0, along], Sampling::default());
    let sizes: Vec<f64> = (diameters(&field, &ring).iter().map(|size| size * share)).collect();
    if sizes.is_empty() {
        return Err(Unjudged::not_measured("its cross section was not scanned"));
    }
    context.honour([M::SpecificCrossSection, M::TwoPoint]);
    let [min, max] = extremes(characteristic::ranked(context, dimension, sizes));
    let status = match context.judge_limits(min, max, dimension.limits) {
        status if covered => status,
        _ => Status::NotMeasured,
    };
    let method = ("two-point size in a specific cross section", "ISO 14405-1");
    Ok(Row::new(
        member,
        status,
        spanning([min, max], dimension.limits),
        method,
    ))
}
