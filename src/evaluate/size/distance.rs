//! Widths, depths and other ± distances (ASME Y14.5.1 2.2; ISO 14405-2).
//!
//! Only opposed walls and a dimension origin have a defined meaning. Other distances are measured as
//! if the larger plane were the origin, and the result says so.

use std::borrow::Cow;

use rayon::prelude::*;

use super::end::{End, Way};
use super::span::{self, Span};
use super::{
    GAUSS, Row, associate, body, characteristic, continuous, each, elongated, linear, miss,
    spanning, states, worst_of,
};
use crate::evaluate::{Context, Member, Result, Unjudged, datum, field};
use crate::fit::{Association, Group, Objective, Problem, Size};
use crate::results::{self, Status, Values};
use crate::shape::feature::{self, Feature, Geometry};
use crate::shape::twist::Twists;
use crate::shape::{Motion, Point, extremes};
use crate::spec::{Dimension, DimensionModifier as M, Region};

/// A distance to a round surface is taken over the points within 20° of its crown; this is the cosine.
const CROWN: f64 = 0.94;

/// Judges each width or distance of a dimension.
pub(super) fn rows(context: &Context, dimension: &Dimension) -> Result<Vec<Row>> {
    let widths = widths(context, dimension);
    if !widths.is_empty() {
        let members = context.scanned(widths, &dimension.region)?;
        return Ok(each(&members, |member| match member.feature.geometry {
            Geometry::Width(_) => linear::row(context, dimension, member),
            _ if body::has_opposed_points(&member.feature) => {
                linear::row(context, dimension, member)
            }
            _ => super::radius::row(context, dimension, member, 1.0),
        }));
    }
    let spans = span::all(context, dimension)?;
    let row = |span: &Span| {
        measure(context, dimension, span)
            .and_then(|row| elongated::enveloped(context, dimension, row))
            .unwrap_or_else(|why| Row::unjudged(faces(span), why))
    };
    Ok(spans.par_iter().map(row).collect())
}

/// The features of size that a dimension states, if its faces are nothing else.
fn widths(context: &Context, dimension: &Dimension) -> Vec<Feature> {
    if dimension.has(M::Origin) {
        return Vec::new();
    }
    let all = Region::of(
        dimension
            .other
            .iter()
            .chain([&dimension.region])
            .flat_map(|region| region.faces.clone()),
    );
    let mut features = match (continuous(context, dimension), &dimension.other) {
        (Some(whole), _) => vec![whole],
        (None, None) => context.features(&dimension.region),
        (None, Some(_)) => feature::members(context.shape, &all.faces),
    };
    for feature in &mut features {
        if let Geometry::Elongated(slot) = &feature.geometry
            && miss(dimension, slot.width.size).is_some_and(|missed| {
                miss(dimension, slot.length).is_none_or(|other| missed < other)
            })
        {
            *feature = feature::whole(context.shape, &Region::of(slot.width.walls.concat()).faces);
        }
    }
    let stated = |feature: &Feature| {
        let fits = feature
            .geometry
            .size()
            .is_some_and(|size| states(dimension, size));
        match &feature.geometry {
            // Each end of a distance must be one wall of it.
            Geometry::Width(width) => {
                fits && dimension.other.iter().all(|other| {
                    width
                        .walls
                        .iter()
                        .filter(|wall| wall.iter().any(|face| other.faces.contains(face)))
                        .count()
                        == 1
                })
            }
            // A cylinder as long as it is wide is taken to be dimensioned for its depth.
            Geometry::Cylinder(cylinder) => {
                fits && cylinder.is_closed() && !states(dimension, cylinder.length)
            }
            Geometry::Sphere(_) => fits,
            _ => false,
        }
    };
    if features.iter().all(stated) {
        features
    } else {
        Vec::new()
    }
}

fn faces(span: &Span) -> Vec<crate::shape::FaceId> {
    Region::of(span.ends.iter().flat_map(End::faces)).faces
}

/// The members that an end rests on.
fn members<'a>(context: &Context<'a>, region: &Region, end: &End) -> Result<Vec<Member<'a>>> {
    match end {
        End::Plane(feature) | End::Derived { feature, .. } => {
            context.scanned(vec![feature.clone()], region)
        }
        End::Edge(rim) => Ok(rim
            .scanned(context)?
            .into_iter()
            .map(|surface| surface.0)
            .collect()),
    }
}

/// The measured places of an end, whose levels are its distances.
fn witnesses<'m>(
    context: &Context,
    end: &End,
    member: &'m Member,
    way: &Way,
    pose: &Motion,
) -> Result<Cow<'m, [Point]>> {
    let (geometry, reach) = match end {
        End::Plane(_) => return Ok(member.points_on(&member.feature.faces)),
        End::Edge(rim) => return Ok(rim.measured(context)?.into()),
        End::Derived { feature, reach } => (&feature.geometry, *reach),
    };
    let points = member.points_on(&member.feature.faces);
    let surfaces = field::target(geometry)
        .map_or_else(|| member.surfaces(), |target| vec![(target, &*points)]);
    let enveloped =
        body::has_opposed_points(&member.feature) || matches!(geometry, Geometry::Width(_));
    let association = if context.conventions.is_asme() && enveloped && reach == 0.0 {
        Association::Mating
    } else {
        GAUSS
    };
    let found = associate(context, &surfaces, association, Size::FreeShape)?;
    let nominal = match geometry {
        Geometry::Cylinder(cylinder) => cylinder.ends().to_vec(),
        Geometry::Cone(cone) => cone.ends().to_vec(),
        Geometry::Sphere(sphere) => vec![sphere.centre],
        Geometry::Width(width) => member.centre_outline(width),
        _ => {
            return Err(Unjudged::unsupported(format!(
                "a {} has no axis or centre to measure to",
                geometry.name()
            )));
        }
    };
    let centres = nominal
        .iter()
        .map(|point| found.fit.motion.inverse() * point);
    let (Way::Along(direction), Some(side), true) = (way, geometry.side(), reach != 0.0) else {
        return Ok(centres.collect());
    };
    let (fitted, towards) = (
        found.targets[0],
        pose.rotation.inverse() * **direction * reach,
    );
    let radius = fitted.radius().unwrap_or(0.0);
    // Each point near the crown is turned about the axis onto it, with its own deviation.
    let crown = points.iter().filter_map(|point| {
        let (deviation, normal) = fitted.measure(0, point);
        let (outward, own) = (normal * side.sign(), radius + side.sign() * deviation);
        (outward.dot(&towards) > CROWN).then(|| point + (towards - outward) * own)
    });
    let crown: Vec<Point> = crown.collect();
    if crown.is_empty() {
        return Err(Unjudged::not_measured(
            "the side of the feature that the distance runs to was not scanned",
        ));
    }
    Ok(crown.into())
}

/// The least-squares pose of both ends, with their sizes and the distance itself free.
fn common_pose(context: &Context, span: &Span, members: &[Vec<Member>; 2]) -> Result<Motion> {
    let edges = span.ends.iter().map(|end| match end {
        End::Edge(rim) => rim.scanned(context),
        _ => Ok(Vec::new()),
    });
    let edges = edges.collect::<Result<Vec<_>>>()?;
    let mut problem = Problem::new(&Twists::all()).loose();
    for (place, members) in members.iter().enumerate() {
        for (_, target, points) in &edges[place] {
            let size = problem.variable();
            problem.add(Group::new(*target, points).size(size));
        }
        let (size, travel) = (problem.variable(), problem.variable());
        for (target, points) in members
            .iter()
            .filter(|_| edges[place].is_empty())
            .flat_map(Member::surfaces)
        {
            let group = Group::new(target, points).size(size);
            problem.add(match span.way {
                Way::Along(direction) if place == 1 => group.slide(travel, *direction),
                _ => group,
            });
        }
    }
    Ok(context.solve(&problem, Objective::LeastSquares)?.motion)
}

/// The end that is the origin plane, if either is a plane.
fn origin(context: &Context, dimension: &Dimension, span: &Span) -> Option<usize> {
    let area = |end: &End| match end {
        End::Plane(feature) => Some(feature.area),
        _ => None,
    };
    let areas = span.ends.each_ref().map(area);
    if dimension.has(M::Origin) && areas[0].is_some() {
        context.honour([M::Origin]);
        return Some(0);
    }
    context.assume(match areas {
        [None, None] => "The standards do not define a ± distance between such features. It is taken along the modelled direction, with the part best fitted to both.",
        [Some(_), Some(_)] => "The standards do not define a ± distance between planes that are not opposed. The larger plane is taken as its origin.",
        _ => "The standards do not define a ± distance from a plane to such a feature. The plane is taken as its origin.",
    });
    areas
        .iter()
        .any(Option::is_some)
        .then(|| usize::from(areas[1] > areas[0]))
}

fn measure(context: &Context, dimension: &Dimension, span: &Span) -> Result<Row> {
    let regions = [
        &dimension.region,
        dimension.other.as_ref().unwrap_or(&dimension.region),
    ];
    let members = [
        members(context, regions[0], &span.ends[0])?,
        members(context, regions[1], &span.ends[1])?,
    ];
    let origin = origin(context, dimension, span);
    let pose = match origin {
        Some(place) => datum::origin_plane(context, &members[place][0])?,
        None => common_pose(context, span, &members)?,
    };
    let places = |place: usize| -> Result<Cow<[Point]>> {
        let member = &members[place][0];
        if origin == Some(place) {
            return Ok(vec![pose.inverse() * member.feature.centre].into());
        }
        witnesses(context, &span.ends[place], member, &span.way, &pose)
    };
    let (from, to) = (places(0)?, places(1)?);
    // Each place of the end that has more of them, against the extremes of the other.
    let (many, few, sign) = if from.len() > to.len() {
        (from, to, -1.0)
    } else {
        (to, from, 1.0)
    };
    let matrix = pose.to_homogeneous();
    let level = |point: &Point| {
        span.way
            .level(&(matrix * point.to_homogeneous()).xyz().into())
    };
    let few = extremes(few.iter().map(level));
    let distances = many.iter().flat_map(|point| {
        let own = level(point);
        few.map(|other| sign * (own - other))
    });
    let distances: Vec<f64> = distances.collect();
    let limits = dimension.limits;
    let worst = worst_of(&distances, limits).map(|index| many[index / 2].into());
    let [min, max] = extremes(characteristic::ranked(context, dimension, distances));
    // More points of an origin or of a fitted end move the distance either way. Those of a plane that is
    // measured from an origin only widen it.
    let measured = origin.map(|place| 1 - place).filter(|&place| {
        matches!(span.ends[place], End::Plane(_)) && !characteristic::is_modified(dimension)
    });
    let covered = |place: usize| {
        members[place]
            .iter()
            .all(|member| member.coverage.sufficient)
    };
    let status = match context.judge_limits(min, max, limits) {
        Status::Fail if measured.is_some_and(|place| covered(1 - place)) => Status::Fail,
        status if covered(0) && covered(1) => status,
        _ => Status::NotMeasured,
    };
    let members: Vec<&Member> = members.iter().flatten().collect();
    let values = Values {
        worst_point: worst,
        points: Some(members.iter().map(|member| member.count()).sum()),
        coverage: members
            .iter()
            .map(|member| member.coverage.share)
            .reduce(f64::min),
        ..spanning([min, max], limits)
    };
    let method = match origin {
        Some(_) if dimension.has(M::Origin) => (
            "distances from the origin plane, seated as a primary datum",
            "ASME Y14.5.1 2.2",
        ),
        Some(_) => (
            "distances from a plane that is seated as a primary datum",
            "",
        ),
        None => ("distances between fitted features", ""),
    };
    Ok(Row {
        member: results::Member {
            faces: faces(span),
            status,
            values,
            reason: None,
        },
        method: Some(method),
    })
}
