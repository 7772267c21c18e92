//! The axis, centre plane or centre of a real feature (Y14.5.1 7.2.2; ISO 1101 8.2.2.2.2 and 17.13).

use super::projection;
use crate::evaluate::datum::surrounds;
use crate::evaluate::field::{self, Centre, Field};
use crate::evaluate::{Context, Element, Material, Member, Result};
use crate::fit::{self, Association, Constraint, Group, Objective, Problem, Size};
use crate::shape::feature::{Axis, Elongated, Geometry, Wedge, Width};
use crate::shape::twist::Twists;
use crate::shape::{Motion, Point, extremes};
use crate::spec::{Modifier, Tolerance};

const GAUSS: Association = Association::LeastSquares(Constraint::None);
/// With fewer points than this, sections through them say less than one fit to them all.
const FEWEST_FOR_SECTIONS: usize = 24;

/// The derived feature of a real one, in the scan's alignment.
pub(super) struct Resolved {
    /// The points of it that must lie in the zone.
    pub points: Vec<Point>,
    /// Takes the nominal feature to the associated one.
    pub placed: Motion,
    /// How far out of the material the unrelated envelope lies, where the points hold one.
    pub envelope: Option<f64>,
    /// What it is, as a result words it.
    pub name: &'static str,
}

/// The resolved geometry of a feature; `None` for one that has none, such as an outline.
///
/// It spans the nominal feature's length as the datums place it, which `pose` tells.
pub(super) fn of(
    context: &Context,
    tolerance: &Tolerance,
    member: &Member,
    pose: &Motion,
) -> Result<Option<Resolved>> {
    let (frame, geometry) = (&tolerance.frame, &member.feature.geometry);
    let Some(nominal) = nominal_points(context, tolerance, member)? else {
        return Ok(None);
    };
    if let Geometry::Elongated(slot) = geometry {
        let placed = elongated(context, slot, member)?;
        return Ok(Some(Resolved {
            points: beside(geometry, &nominal, &placed, pose),
            placed,
            envelope: None,
            name: "associated elongated feature",
        }));
    }
    let sized = geometry.size().is_some();
    let size = if sized { Size::Free } else { Size::Fixed };
    let associate = |association| context.associated(member, association, size);
    let material = Material::of(frame);
    let enclosed =
        member.coverage.sufficient && member.feature.is_of_size() && surrounds(&member.patches);
    let (envelope, envelope_name, side) = match material {
        Some(Material::Least) => (
            Association::MinimumMaterial,
            "unrelated minimum material envelope",
            Constraint::Inside,
        ),
        _ => (
            Association::Mating,
            "unrelated mating envelope",
            Constraint::Outside,
        ),
    };
    // The operator has put the points on a stated associated feature, so any fit finds it again.
    let stated = frame.associated_feature();
    let (association, name) = match stated {
        Some(_) => (GAUSS, "associated feature"),
        None if !member.coverage.sufficient || matches!(geometry, Geometry::Revolution(_)) => {
            (GAUSS, "least-squares feature")
        }
        None if !context.conventions.is_asme() && frame.projection.is_some() => (
            Association::Minimax(Constraint::Outside),
            "minimax feature outside the material",
        ),
        None if !context.conventions.is_asme() => (GAUSS, "least-squares feature"),
        None if enclosed => (envelope, envelope_name),
        None => {
            if sized {
                context.assume("The surface does not enclose an envelope, so its constrained least-squares feature stands for one.");
            }
            (
                Association::LeastSquares(side),
                "constrained least-squares feature",
            )
        }
    };
    let fitted = associate(association)?;
    let placed = fitted.fit.motion.inverse();
    let envelope = match association == envelope {
        true => Some(fitted.offset),
        false if enclosed && material.is_some() => Some(associate(envelope)?.offset),
        false if sized && material.is_some() => Some(
            fitted.offset
                + if side == Constraint::Inside {
                    fitted.min
                } else {
                    fitted.max
                },
        ),
        false => None,
    };
    let mut resolved = Resolved {
        points: beside(geometry, &nominal, &placed, pose),
        placed,
        envelope,
        name,
    };
    if !context.conventions.is_asme()
        && stated.is_none()
        && frame.projection.is_none()
        && member.coverage.sufficient
    {
        extract(context, tolerance, member, pose, &mut resolved);
    }
    Ok(Some(resolved))
}

/// The points of the associated axis or centre plane that lie level with the nominal ones.
fn beside(geometry: &Geometry, nominal: &[Point], placed: &Motion, pose: &Motion) -> Vec<Point> {
    let placed = pose * placed;
    let level = |point: &Point| {
        let moved = placed * point;
        match (geometry, geometry.axis()) {
            (Geometry::Width(Width { normal, .. }) | Geometry::Wedge(Wedge { normal, .. }), _) => {
                let real = placed.rotation * **normal;
                point + **normal * ((moved - point).dot(&real) / normal.dot(&real))
            }
            (_, Some(axis)) => {
                let real = placed.rotation * *axis.direction;
                moved + real * ((point - moved).dot(&axis.direction) / axis.direction.dot(&real))
            }
            _ => moved,
        }
    };
    nominal
        .iter()
        .map(|point| pose.inverse() * level(point))
        .collect()
}

/// The ends of a feature's axis, the corners of its centre plane, or its centre.
fn nominal_points(
    context: &Context,
    tolerance: &Tolerance,
    member: &Member,
) -> Result<Option<Vec<Point>>> {
    let geometry = &member.feature.geometry;
    if let Some(projected) = tolerance.frame.projection {
        context.honour([Element::Projection]);
        return projection::extension(context, tolerance, &member.feature, projected).map(Some);
    }
    let measured = |axis: Axis| {
        let heights = member.points().map(|point| axis.height(point));
        let [low, high] = extremes(heights);
        vec![axis.at(low), axis.at(high)]
    };
    let flattened = |origin: Point, normal: &crate::shape::Direction| -> Vec<Point> {
        member
            .points()
            .map(|point| point - **normal * (point - origin).dot(normal))
            .collect()
    };
    let whole = member.is_whole();
    Ok(Some(match geometry {
        Geometry::Cylinder(cylinder) if whole => cylinder.ends().to_vec(),
        Geometry::Cone(cone) if whole => cone.ends().to_vec(),
        Geometry::Width(width) if whole => member.centre_outline(width),
        Geometry::Width(width) => flattened(width.origin, &width.normal),
        Geometry::Wedge(wedge) => flattened(wedge.edge.origin, &wedge.normal),
        Geometry::Sphere(sphere) => vec![sphere.centre],
        Geometry::Elongated(slot) => [-0.5, 0.5]
            .map(|share| slot.axis.at(share * slot.depth))
            .to_vec(),
        _ => return Ok(geometry.axis().map(measured)),
    }))
}

/// Replaces an associated feature's axis or centre plane by the extracted median line or surface.
fn extract(
    context: &Context,
    tolerance: &Tolerance,
    member: &Member,
    pose: &Motion,
    resolved: &mut Resolved,
) {
    let enough = member.count() >= FEWEST_FOR_SECTIONS;
    let lengthwise = tolerance.frame.has(Modifier::AnyLongitudinalSection);
    let (extracted, name) = match &member.feature.geometry {
        Geometry::Cylinder(_) | Geometry::Cone(_) if enough && lengthwise => (
            between_generators(context, member, pose),
            "median line of each longitudinal section",
        ),
        Geometry::Cylinder(_) | Geometry::Cone(_) if enough => (
            member.median_line(context, Centre::LeastSquares, pose),
            "extracted median line",
        ),
        Geometry::Width(width) if enough => (
            member.median_surface_in(context, width, pose),
            "extracted median surface",
        ),
        Geometry::Sphere(_) => return,
        _ => (Ok(Vec::new()), ""),
    };
    match extracted {
        Ok(points) if !points.is_empty() => (resolved.points, resolved.name) = (points, name),
        _ => context.assume("The points give no sections, so the least-squares feature stands for the median one. Its form is not judged."),
    }
}

/// The middles of opposed points, and the median line, which reaches to the feature's ends.
fn between_generators(context: &Context, member: &Member, pose: &Motion) -> Result<Vec<Point>> {
    let mut middles = member.median_line(context, Centre::LeastSquares, pose)?;
    let target = field::target(&member.feature.geometry).ok_or(fit::Error::Empty)?;
    let pairs = Field::fitted(&target, &member.points_on(&member.feature.faces))?.opposed();
    middles.extend(pairs.iter().map(|[near, far]| nalgebra::center(near, far)));
    Ok(middles)
}

/// Where an elongated feature lies, with its width and its length both free.
fn elongated(context: &Context, slot: &Elongated, member: &Member) -> Result<Motion> {
    let mut problem = Problem::new(&Twists::all());
    let (width, length) = (problem.variable(), problem.variable());
    for patch in &member.patches {
        let mut group = Group::new(patch.target(), &*patch.points).size(width);
        if let Some(end) = slot
            .end_faces
            .iter()
            .position(|faces| faces.contains(&patch.face.id()))
        {
            group = group.slide(length, *slot.along * [-1.0, 1.0][end]);
        }
        problem.add(if context.conventions.is_asme() {
            group.keep_below(0.0)
        } else {
            group
        });
    }
    Ok(context
        .solve(&problem, Objective::LeastSquares)?
        .motion
        .inverse())
}
