//! The measured angles of a cone or of two features.
//!
//! A cone or a wedge has a local angle in each section, between the minimax lines of its two sides.

use std::f64::consts::PI;

use super::{GAUSS, associate, body};
use crate::evaluate::field::{self, Cut, Field, Sampling, Section};
use crate::evaluate::{Context, Member, Result, Unjudged};
use crate::fit::{self, Association, Constraint, Size, Target};
use crate::shape::feature::{Feature, Geometry};
use crate::shape::twist::{SAME_DIRECTION, Twists};
use crate::shape::{Direction, Point, Vector, extremes};
use crate::spec::{Dimension, DimensionModifier as M};

/// The sections in which a local angle is taken.
const SECTIONS: usize = 12;
/// A section shorter than this share of the longest says too little of a direction.
const LONG_ENOUGH: f64 = 0.6;

fn association(context: &Context, dimension: &Dimension) -> Association {
    context.honour([
        M::LeastSquares,
        M::Minimax,
        M::AnyCrossSection,
        M::AnyLongitudinalSection,
    ]);
    if dimension.has(M::LeastSquares) {
        GAUSS
    } else {
        Association::Minimax(Constraint::None)
    }
}

/// Whether a dimension asks for the one angle of the associated features, and not for local ones.
pub(super) fn is_global(dimension: &Dimension) -> bool {
    (dimension.has(M::LeastSquares) || dimension.has(M::Minimax))
        && !dimension.has(M::AnyCrossSection)
        && !dimension.has(M::AnyLongitudinalSection)
}

/// The angle by which the line of each section leaves the material, where it is long enough.
fn slopes(
    context: &Context,
    sections: &[Section],
    association: Association,
) -> Result<Vec<Option<f64>>> {
    let length = |section: &Section| {
        let [from, to] = extremes(section.samples().map(|sample| sample[0]));
        to - from
    };
    let longest = extremes(sections.iter().map(length))[1];
    let slope = |section: &Section| {
        if length(section) <= LONG_ENOUGH * longest.max(0.0) {
            return Ok(None);
        }
        let points: Vec<Point> = section
            .samples()
            .map(|[along, deviation]| Point::new(along, deviation, 0.0))
            .collect();
        let line = Target::Plane {
            origin: Point::origin(),
            normal: Vector::y_axis(),
        };
        let found = fit::associate(
            &[(line, &points)],
            &Twists::plane(&Point::origin(), &Vector::z_axis()),
            association,
            Size::Fixed,
        )?;
        context.trust(&found.fit);
        Ok(found.targets[0]
            .direction()
            .map(|normal| (-normal.x).atan2(normal.y)))
    };
    sections.iter().map(slope).collect()
}

/// The half angles of a cone: of each pair of opposite lines, or of each line of an open cone.
pub(super) fn half_angles(
    context: &Context,
    dimension: &Dimension,
    member: &Member,
) -> Result<Vec<f64>> {
    let target = field::target(&member.feature.geometry)
        .ok_or_else(|| Unjudged::unsupported("it is no cone"))?;
    let (points, association) = (
        member.points_on(&member.feature.faces),
        association(context, dimension),
    );
    let fitted = associate(
        context,
        &[(target, &points)],
        if is_global(dimension) {
            association
        } else {
            GAUSS
        },
        Size::FreeShape,
    )?
    .targets[0];
    let Target::Cone {
        half_angle, side, ..
    } = fitted
    else {
        return Ok(Vec::new());
    };
    if is_global(dimension) {
        return Ok(vec![half_angle]);
    }
    let field = Field::new(&fitted, &points)?;
    let (period, [_, level]) = (field.chart().period().unwrap_or(0.0), field.sites()[0]);
    let meridian = |step: usize| {
        field.section_through(
            Cut::MERIDIANS,
            [
                period * ((step as f64 + 0.5) / (2 * SECTIONS) as f64 - 0.5),
                level,
            ],
            Sampling::default(),
        )
    };
    let slopes = slopes(
        context,
        &(0..2 * SECTIONS).map(meridian).collect::<Vec<_>>(),
        association,
    )?;
    let (near, far) = slopes.split_at(SECTIONS);
    let mut found: Vec<f64> = near
        .iter()
        .zip(far)
        .filter_map(|(near, far)| Some(near.as_ref()?.midpoint(*far.as_ref()?)))
        .collect();
    if found.is_empty() {
        found = slopes.iter().flatten().copied().collect();
    }
    Ok(found
        .into_iter()
        .map(|slope| half_angle + side.sign() * slope)
        .chain([half_angle])
        .collect())
}

pub(super) fn direction(feature: &Feature) -> Option<(Direction, bool)> {
    match &feature.geometry {
        Geometry::Plane(plane) => Some((plane.normal, true)),
        Geometry::Width(width) => Some((width.normal, true)),
        other => other.axis().map(|axis| (axis.direction, false)),
    }
}

/// The angle between two vectors, exact near 0 and π too.
pub(super) fn between(a: &Vector, b: &Vector) -> f64 {
    a.cross(b).norm().atan2(a.dot(b))
}

/// The angles between two features' directions: of their associated features, and for two planes
/// in each section square to both.
pub(super) fn angles(
    context: &Context,
    dimension: &Dimension,
    members: &[Member; 2],
) -> Result<Vec<f64>> {
    let association = association(context, dimension);
    let points = members
        .each_ref()
        .map(|member| member.points_on(&member.feature.faces));
    let (mut directions, mut planes) = (Vec::new(), Vec::new());
    for (member, points) in members.iter().zip(&points) {
        let geometry = &member.feature.geometry;
        let surfaces = field::target(geometry)
            .map_or_else(|| member.surfaces(), |target| vec![(target, &**points)]);
        let enveloped = context.conventions.is_asme()
            && !is_global(dimension)
            && body::has_opposed_points(&member.feature);
        let found = associate(
            context,
            &surfaces,
            if enveloped {
                Association::Mating
            } else {
                association
            },
            Size::FreeShape,
        )?;
        directions.extend(
            direction(&member.feature)
                .map(|(nominal, _)| found.fit.motion.rotation.inverse() * *nominal),
        );
        planes.extend(matches!(geometry, Geometry::Plane(_)).then_some(found.targets[0]));
    }
    let mut angles = vec![between(&directions[0], &directions[1])];
    let edge = directions[0].cross(&directions[1]);
    if planes.len() < 2
        || is_global(dimension)
        || angles[0].min(PI - angles[0]) < 1e3 * SAME_DIRECTION
    {
        return Ok(angles);
    }
    let edge = edge.normalize();
    let [first, second] = points
        .each_ref()
        .map(|points| extremes(points.iter().map(|point| point.coords.dot(&edge))));
    let (from, to) = (first[0].max(second[0]), first[1].min(second[1]));
    let mut normals: Vec<Vec<Option<Vector>>> = Vec::new();
    for ((plane, points), normal) in planes
        .iter()
        .zip(&points)
        .zip(&directions)
        .filter(|_| to > from)
    {
        let field = Field::new(plane, points)?;
        let (placement, across) = (field.chart().placement(), edge.cross(normal));
        let cut = Cut::Straight([across.dot(&placement.x), across.dot(&placement.y)]);
        let section = |step: usize| {
            let station = from + (to - from) * (step as f64 + 0.5) / SECTIONS as f64;
            let through = points[0] + edge * (station - points[0].coords.dot(&edge));
            field.section_through(cut, field.chart().locate(&through).0, Sampling::default())
        };
        let slopes = slopes(
            context,
            &(0..SECTIONS).map(section).collect::<Vec<_>>(),
            association,
        )?;
        normals.push(
            slopes
                .into_iter()
                .map(|slope| slope.map(|slope| normal * slope.cos() - across * slope.sin()))
                .collect(),
        );
    }
    if let [first, second] = &normals[..] {
        angles.extend(
            first
                .iter()
                .zip(second)
                .filter_map(|(a, b)| Some(between(a.as_ref()?, b.as_ref()?))),
        );
    }
    Ok(angles)
}
