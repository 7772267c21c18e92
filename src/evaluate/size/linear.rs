//! The size of a regular feature of size (ASME Y14.5.1 2.3; ISO 14405-1).

use super::body::Body;
use super::{GAUSS, Row, characteristic, spanning, swept, used};
use crate::evaluate::datum::surrounds;
use crate::evaluate::{Context, Material, Member, Result, Unjudged};
use crate::fit::{self, Association, Side, Size};
use crate::results::{Status, Values};
use crate::shape::extremes;
use crate::shape::feature::Geometry;
use crate::shape::twist::Twists;
use crate::spec::{
    Characteristic, Dimension, DimensionModifier as M, Limits, Modifier, Tolerance, ZoneShape,
};

/// Fewer points than this can fit a tilted cylinder of quite another size.
const FEWEST_POINTS: usize = 8;

/// The geometric tolerances of a feature.
fn tolerances_on<'a>(context: &Context<'a>, member: &Member) -> Vec<&'a Tolerance> {
    let holds = |tolerance: &&Tolerance| {
        member
            .feature
            .faces
            .iter()
            .all(|face| tolerance.region.faces.contains(face))
    };
    context.spec.tolerances.iter().filter(holds).collect()
}

/// The material condition at which a feature must have perfect form, if any (Rule #1, or Ⓔ).
fn perfect_form(
    context: &Context,
    dimension: &Dimension,
    tolerances: &[&Tolerance],
) -> Option<Material> {
    if dimension.has(M::Envelope) {
        return Some(Material::Maximum);
    }
    let waived = [M::Independency, M::FreeState]
        .iter()
        .any(|&modifier| dimension.has(modifier));
    if !context.conventions.envelope_by_default() || waived {
        return None;
    }
    let overrides = |tolerance: &&&Tolerance| {
        let frame = &tolerance.frame;
        let derived = tolerance.region.derived
            || frame.shape == ZoneShape::Diameter
            || frame.has_material_condition()
            || frame.has(Modifier::Derived);
        let form = matches!(
            frame.characteristic,
            Characteristic::Straightness | Characteristic::Flatness
        );
        (form && derived) || frame.has(Modifier::Independency) || frame.has(Modifier::Stock)
    };
    if let Some(tolerance) = tolerances.iter().find(overrides) {
        context.assume(format!(
            "Rule #1 does not apply, because {} controls the feature's form.",
            tolerance.id
        ));
        return None;
    }
    let at = |material: Material| {
        tolerances
            .iter()
            .find(|tolerance| Material::of(&tolerance.frame) == Some(material))
    };
    match (at(Material::Least), at(Material::Maximum)) {
        (Some(tolerance), None) => {
            context.assume(format!(
                "Perfect form is required at LMC and not at MMC, because {} applies at LMC.",
                tolerance.id
            ));
            Some(Material::Least)
        }
        _ => Some(Material::Maximum),
    }
}

/// The limits, with one widened to the virtual size where a tolerance has reciprocity (ISO 2692).
fn limits(
    context: &Context,
    dimension: &Dimension,
    side: Side,
    tolerances: &[&Tolerance],
) -> Limits {
    let mut limits = dimension.limits;
    for material in [Material::Maximum, Material::Least] {
        let stated = tolerances
            .iter()
            .filter(|tolerance| Material::of(&tolerance.frame) == Some(material));
        // Every requirement at that condition must give up its share, and the least of them counts.
        let given = stated.map(|tolerance| {
            tolerance
                .frame
                .width
                .filter(|_| tolerance.frame.has(Modifier::Reciprocity))
                .unwrap_or(0.0)
        });
        let Some(width) = given.reduce(f64::min).filter(|&width| width > 0.0) else {
            continue;
        };
        context.assume(format!(
            "By reciprocity the size may pass its limit by {width} mm, as far as the virtual size."
        ));
        if material.sign() * side.sign() > 0.0 {
            limits.upper = limits.upper.map(|upper| upper + width);
        } else {
            limits.lower = limits.lower.map(|lower| lower - width);
        }
    }
    limits
}

/// A round feature with too few points for local sizes. It fails if they surround a feature of the
/// modelled direction whose size is out of limits.
fn sparse(context: &Context, dimension: &Dimension, member: &Member) -> Result<Row> {
    let geometry = &member.feature.geometry;
    let found = fit::associate(
        &member.surfaces(),
        &Twists::translations(),
        GAUSS,
        Size::Free,
    )?;
    let growth = 2.0 * found.offset * geometry.side().map_or(0.0, Side::sign);
    let size = geometry.size().unwrap_or(f64::NAN) + growth;
    let status = context.judge_limits(size, size, dimension.limits);
    if status != Status::Fail
        || !surrounds(&member.patches)
        || characteristic::is_modified(dimension)
    {
        return Err(Unjudged::not_measured(format!(
            "a size needs {FEWEST_POINTS} points or more"
        )));
    }
    let method = ("least-squares size, in the modelled direction", "");
    Ok(Row::new(
        member,
        status,
        spanning([size; 2], dimension.limits),
        method,
    ))
}

/// Judges the diameter or the width of one feature.
pub(super) fn row(context: &Context, dimension: &Dimension, member: &Member) -> Result<Row> {
    if member.count() < FEWEST_POINTS && !matches!(member.feature.geometry, Geometry::Width(_)) {
        return sparse(context, dimension, member);
    }
    let body = Body::new(context, member)?;
    let locals = body.local_sizes();
    let (Some(least), Some(most)) = (
        locals.iter().min_by(|a, b| a.size.total_cmp(&b.size)),
        locals.iter().max_by(|a, b| a.size.total_cmp(&b.size)),
    ) else {
        return Err(Unjudged::not_measured(
            "no two scanned places lie opposite each other",
        ));
    };
    let tolerances = tolerances_on(context, member);
    let limits = limits(context, dimension, body.side, &tolerances);
    if characteristic::is_modified(dimension) {
        let (sizes, name) =
            characteristic::values(context, dimension, &body, &member.feature.geometry, &locals)?;
        let actual = (sizes.len() == 1).then(|| sizes[0]);
        let [min, max] = extremes(sizes);
        let mut values = situated(
            Values {
                actual,
                ..spanning([min, max], limits)
            },
            member,
            &body,
        );
        values.details.extend([
            ("least two-point size".to_owned(), least.size),
            ("greatest two-point size".to_owned(), most.size),
        ]);
        context.honour([M::TwoPoint]);
        // More points can move a mean or a fit either way, so not even a failure stands on too few.
        let status = if member.coverage.sufficient {
            context.judge_limits(min, max, limits)
        } else {
            Status::NotMeasured
        };
        return Ok(Row::new(member, status, values, (name, "ISO 14405-1")));
    }
    // Every two-point size is judged, so every section and every portion is.
    context.honour([
        M::TwoPoint,
        M::Envelope,
        M::AnyCrossSection,
        M::AnyLongitudinalSection,
        M::AnyRestrictedPortion,
    ]);
    let local = [least.size, most.size];
    let mut values = situated(spanning(local, limits), member, &body);
    let worst = if used([least.size; 2], limits) >= used([most.size; 2], limits) {
        least
    } else {
        most
    };
    values.worst_point = Some(worst.at.into());

    // Among few points an envelope can slip into a gap. No inscribed feature is larger than every
    // local size, and no circumscribed one is smaller.
    let bounded = |association: Association, size: f64| {
        if association == Association::inscribed(body.side) {
            size.min(most.size)
        } else {
            size.max(least.size)
        }
    };
    let envelope = |association| {
        Ok::<_, Unjudged>(
            body.size(context, association)?
                .map(|size| bounded(association, size)),
        )
    };
    // Each further size that must lie within the limits, with its name.
    let mut sizes: Vec<(&str, Option<f64>)> = Vec::new();
    let form = perfect_form(context, dimension, &tolerances);
    match form {
        Some(Material::Maximum) => {
            values.mating_size = envelope(Association::Mating)?;
            sizes.push(("mating envelope", values.mating_size));
        }
        Some(Material::Least) => {
            values.minimum_material_size = envelope(Association::MinimumMaterial)?;
            sizes.push(("minimum material envelope", values.minimum_material_size));
        }
        None => {}
    }
    let asme = context.conventions.is_asme();
    if asme {
        match swept::sizes(context, &body, &locals)? {
            Some(swept) => {
                let balls = (["swept ball at MMC", "swept ball at LMC"], swept.balls);
                let circles = (swept.circles).map(|sizes| (["circular element at MMC", "circular element at LMC"], sizes));
                for (names, [inner, outer]) in [balls].into_iter().chain(circles) {
                    let (inner, outer) = (inner.min(most.size), outer.max(least.size));
                    let own = if body.side == Side::External { [outer, inner] } else { [inner, outer] };
                    for (name, size) in names.into_iter().zip(own) {
                        sizes.push((name, Some(size)));
                        values.details.insert(name.to_owned(), size);
                    }
                }
            }
            None => context.assume("No cross section is complete enough to hold a swept ball, so opposed points stand for it (Y14.5.1 2.3.4)."),
        }
    }

    let (mut status, mut reason) = (context.judge_limits(local[0], local[1], limits), None);
    for (name, size) in sizes {
        let (own, why) = match size {
            Some(size) => (
                context.judge_limits(size, size, limits),
                format!("the {name} measures {size:.4} mm, though no local size is as far out"),
            ),
            None => (
                Status::NotMeasured,
                format!("the points do not surround the feature, so it has no {name}"),
            ),
        };
        values.used = size
            .and_then(|size| used([size; 2], limits))
            .into_iter()
            .chain(values.used)
            .reduce(f64::max);
        if own > status {
            (status, reason) = (own, Some(why).filter(|_| own != Status::Indeterminate));
        }
    }
    let method = match (asme, form) {
        (true, Some(Material::Maximum)) => (
            "opposed points, swept ball, and the mating envelope at MMC (Rule #1)",
            "ASME Y14.5.1 2.3.2.1, 2.3.2.3, 2.3.3.2",
        ),
        (true, Some(Material::Least)) => (
            "opposed points, swept ball, and the minimum material envelope at LMC",
            "ASME Y14.5.1 2.3.2, 2.3.3.2",
        ),
        (true, None) => (
            "opposed points and swept balls",
            "ASME Y14.5.1 2.3.2.2, 2.3.2.3, 2.3.3.2",
        ),
        (false, Some(_)) => ("two-point size and the envelope requirement", "ISO 14405-1"),
        (false, None) => ("two-point size", "ISO 14405-1"),
    };
    let mut row = Row::new(member, status, values, method);
    row.member.reason = reason;
    Ok(row)
}

/// Adds the least-squares size, and the place and direction of the least-squares feature.
fn situated(mut values: Values, member: &Member, body: &Body) -> Values {
    let (placement, centre) = (body.fields[0].chart().placement(), member.feature.centre);
    let local = placement.local(&centre);
    let (location, direction) = match &member.feature.geometry {
        Geometry::Width(width) => {
            let normal = *placement.z * placement.z.dot(&width.normal).signum();
            (
                placement.point(local.x, local.y, 0.0) + normal * body.gauss / 2.0,
                Some(normal),
            )
        }
        Geometry::Cylinder(_) => (placement.point(0.0, 0.0, local.z), Some(*placement.z)),
        _ => (placement.origin, None),
    };
    (values.location, values.direction) = (Some(location.into()), direction.map(Into::into));
    values
        .details
        .insert("least-squares size".to_owned(), body.gauss);
    values
}
