//! Sizes, distances and angles (ASME Y14.5.1 section 2; ISO 14405).
//!
//! A file names a dimension's faces but seldom says how it runs between them. Each kind is read
//! against the nominal geometry first: the reading whose modelled value is the stated one is meant.

mod angle;
mod body;
mod characteristic;
mod circle;
mod curve;
mod distance;
mod edge;
mod elongated;
mod end;
mod irregular;
mod linear;
mod local_angle;
mod radius;
mod rim;
mod section;
mod span;
mod swept;
#[cfg(test)]
mod tests;

use super::{Context, Member, Result, Unjudged, summarise};
use crate::fit::{self, Associated, Association, Constraint, Size, Target};
use crate::results::{self, Outcome, Status, Values};
use crate::shape::feature::{self, Feature, Geometry};
use crate::shape::twist::{SAME_PLACE, Twists};
use crate::shape::{FaceId, Point, extremes};
use crate::spec::{Dimension, DimensionKind, DimensionModifier, Limits, Region};

/// A modelled value that misses a dimension's values by more than this share is another dimension.
const SAME_VALUE: f64 = 0.05;

const GAUSS: Association = Association::LeastSquares(Constraint::None);

/// One judged feature or pair of features, and how it was judged.
struct Row {
    member: results::Member,
    method: Option<(&'static str, &'static str)>,
}

/// The least and the greatest value of a dimension over all its features, and the verdict.
pub fn evaluate(context: &Context, dimension: &Dimension) -> Result<Outcome> {
    use DimensionKind as K;
    // These say which features are meant, or that a count of them is square.
    context.honour([DimensionModifier::Square, DimensionModifier::Independency]);
    let rows = match &dimension.kind {
        K::Diameter | K::SphericalDiameter => round(context, dimension, 1.0)?,
        K::Radius | K::SphericalRadius => round(context, dimension, 0.5)?,
        K::AngularSize | K::Angle => angle::rows(context, dimension)?,
        K::Other(name) if name.contains("diameter") => round(context, dimension, 1.0)?,
        K::Other(name) if name.contains("radius") => round(context, dimension, 0.5)?,
        K::Other(name) if name.contains("curved") => curve::rows(context, dimension)?,
        K::CurveLength if curve::is_drawn(dimension) => curve::rows(context, dimension)?,
        // Exporters also give this name to depths and to the lengths of straight edges.
        K::CurveLength => distance::rows(context, dimension)
            .or_else(|why| curve::rows(context, dimension).map_err(|_| why))?,
        K::Thickness | K::Distance | K::Other(_) => distance::rows(context, dimension)?,
    };
    let mut outcome = Outcome::of_dimension(dimension, Status::NotMeasured);
    let mut methods: Vec<(&str, &str)> = rows.iter().filter_map(|row| row.method).collect();
    methods.sort_unstable();
    methods.dedup();
    let joined = |words: Vec<&str>| (!words.is_empty()).then(|| words.join("; "));
    outcome.method = joined(methods.iter().map(|method| method.0).collect());
    outcome.clause = joined(
        methods
            .iter()
            .map(|method| method.1)
            .filter(|clause| !clause.is_empty())
            .collect(),
    );
    summarise(
        &mut outcome,
        rows.into_iter().map(|row| row.member).collect(),
    );
    Ok(outcome)
}

/// A diameter, or with a `share` of one half a radius, of each round feature.
fn round(context: &Context, dimension: &Dimension, share: f64) -> Result<Vec<Row>> {
    let region = &dimension.region;
    if region.faces.is_empty() {
        return Err(edge::off_the_surface());
    }
    let mut features = continuous(context, dimension).map_or_else(
        || feature::surfaces(context.shape, &region.faces),
        |whole| vec![whole],
    );
    let specific = dimension.has(DimensionModifier::SpecificCrossSection);
    let sizes = |feature: &Feature| match feature.geometry {
        Geometry::Cone(cone) if specific => section::modelled_diameter(dimension, &cone)
            .into_iter()
            .collect(),
        Geometry::Cylinder(_) | Geometry::Sphere(_) => {
            feature.geometry.size().into_iter().collect()
        }
        Geometry::Torus(torus) => radius::Circle::of(dimension)
            .map(|circle| 2.0 * circle.radius(torus.major_radius, torus.minor_radius))
            .collect(),
        Geometry::Cone(_) => edge::rims(context, feature)
            .iter()
            .filter_map(|rim| rim.diameter())
            .collect(),
        _ => Vec::<f64>::new(),
    };
    let fits = |feature: &Feature| {
        sizes(feature)
            .iter()
            .any(|size| states(dimension, size * share))
    };
    if !features.iter().any(fits) {
        if let Some(row) = irregular::row(context, dimension, &features, share)? {
            return Ok(vec![row]);
        }
        return Err(disagrees(
            features.iter().flat_map(sizes).map(|size| size * share),
            dimension,
        ));
    }
    // A hole's callout may link its floor and its chamfer too. Another round of another size is a defect.
    let kinds: Vec<&str> = features
        .iter()
        .filter(|feature| fits(feature))
        .map(|feature| feature.geometry.name())
        .collect();
    let (stray, idle): (Vec<Feature>, Vec<Feature>) = features
        .extract_if(.., |feature| !fits(feature))
        .partition(|feature| kinds.contains(&feature.geometry.name()));
    leave_out(
        context,
        idle.iter().flat_map(|feature| feature.faces.clone()),
    );
    let judge = |member: &Member| match member.feature.geometry {
        Geometry::Cone(_) if specific => section::of_cone(context, dimension, member, share),
        Geometry::Cone(_) => rim::row(context, dimension, member, share),
        _ if share == 1.0 && body::has_opposed_points(&member.feature) => {
            linear::row(context, dimension, member)
        }
        _ => radius::row(context, dimension, member, share),
    };
    let mut rows = each(&context.scanned(features, region)?, judge);
    rows.extend(stray.iter().map(|feature| {
        Row::unjudged(
            feature.faces.clone(),
            disagrees(
                sizes(feature).into_iter().map(|size| size * share),
                dimension,
            ),
        )
    }));
    Ok(rows)
}

/// All faces as one feature of size, where the dimension says that they are (Y14.5.1 2.3.4).
fn continuous(context: &Context, dimension: &Dimension) -> Option<Feature> {
    use DimensionModifier::{CommonTolerance, ContinuousFeature, UnitedFeature};
    let united = [ContinuousFeature, CommonTolerance, UnitedFeature];
    if !united.iter().any(|&modifier| dimension.has(modifier)) {
        return None;
    }
    let faces = dimension
        .other
        .iter()
        .chain([&dimension.region])
        .flat_map(|region| region.faces.clone());
    let whole = Some(feature::whole(context.shape, &Region::of(faces).faces))
        .filter(Feature::is_of_size)?;
    context.honour(united);
    Some(whole)
}

/// A row for each member, in order. One that cannot be judged costs only its own row.
fn each(members: &[Member], judge: impl Fn(&Member) -> Result<Row> + Sync) -> Vec<Row> {
    use rayon::prelude::*;
    let row = |member: &Member| {
        judge(member).unwrap_or_else(|why| Row::unjudged(member.feature.faces.clone(), why))
    };
    members.par_iter().map(row).collect()
}

impl Row {
    fn unjudged(faces: Vec<FaceId>, why: Unjudged) -> Self {
        let member = results::Member {
            faces,
            status: why.status(),
            values: Values::default(),
            reason: Some(why.reason),
        };
        Self {
            member,
            method: None,
        }
    }

    fn new(
        member: &Member,
        status: Status,
        values: Values,
        method: (&'static str, &'static str),
    ) -> Self {
        Self {
            member: member.result(status, values),
            method: Some(method),
        }
    }
}

/// How far a modelled value lies from what a dimension states. `None` if it is another dimension.
///
/// A model may be drawn at a limit or at the nominal, and outside the limits of an ISO 286 class.
fn miss(dimension: &Dimension, modelled: f64) -> Option<f64> {
    let Limits { lower, upper } = dimension.limits;
    let stated = [dimension.nominal, lower, upper].into_iter().flatten();
    let [low, high] = extremes(stated);
    let slack = SAME_VALUE * modelled.abs() + SAME_PLACE;
    // A range of sizes says nothing of the size itself.
    let within = dimension.has(DimensionModifier::RangeOfSizes)
        || ((lower.is_none() || modelled >= low - slack)
            && (upper.is_none() || modelled <= high + slack));
    within.then(|| (modelled - dimension.nominal.unwrap_or(low.midpoint(high))).abs())
}

fn states(dimension: &Dimension, modelled: f64) -> bool {
    miss(dimension, modelled).is_some()
}

/// Why no reading of a dimension was found, given the values that its faces are modelled at.
fn disagrees(modelled: impl Iterator<Item = f64>, dimension: &Dimension) -> Unjudged {
    let stated = dimension
        .nominal
        .or(dimension.limits.upper)
        .or(dimension.limits.lower)
        .unwrap_or_default();
    let unit = if dimension.kind.is_angular() {
        "°"
    } else {
        " mm"
    };
    Unjudged::unsupported(
        match modelled.min_by(|a, b| (a - stated).abs().total_cmp(&(b - stated).abs())) {
            Some(nearest) => format!(
                "it states {stated:.3}{unit}, but its faces are modelled at {nearest:.3}{unit}"
            ),
            None => format!("its faces have no {}", dimension.kind.name()),
        },
    )
}

/// Says which linked faces have no part in the value.
fn leave_out(context: &Context, faces: impl Iterator<Item = FaceId>) {
    let names: Vec<String> = Region::of(faces)
        .faces
        .iter()
        .map(FaceId::to_string)
        .collect();
    if !names.is_empty() {
        context.assume(format!(
            "The dimension is also linked to {}, which it does not measure.",
            names.join(", ")
        ));
    }
}

/// How much of the tolerance a span of values uses: 1 at either limit, and 0 in the middle.
fn used([min, max]: [f64; 2], limits: Limits) -> Option<f64> {
    let share = match (limits.lower, limits.upper) {
        (Some(lower), Some(upper)) => {
            (2.0 * max - lower - upper).max(lower + upper - 2.0 * min) / (upper - lower)
        }
        (None, upper) => max / upper?,
        (lower, None) => lower? / min,
    };
    share.is_finite().then_some(share)
}

/// The index of the value that uses most of the tolerance.
fn worst_of(values: &[f64], limits: Limits) -> Option<usize> {
    let [least, most] = extremes(values.iter().copied());
    let worst = if used([least; 2], limits) >= used([most; 2], limits) {
        least
    } else {
        most
    };
    values.iter().position(|&value| value == worst)
}

/// The values of a span, which has no one actual value.
fn spanning([min, max]: [f64; 2], limits: Limits) -> Values {
    Values {
        min: Some(min),
        max: Some(max),
        used: used([min, max], limits),
        ..Values::default()
    }
}

/// An unrelated associated feature. One ring of probed points keeps the alignment's direction.
fn associate<'p>(
    context: &Context,
    surfaces: &[(Target<'p>, &'p [Point])],
    association: Association,
    size: Size,
) -> std::result::Result<Associated<'p>, fit::Error> {
    let found = match fit::associate(surfaces, &Twists::all(), association, size) {
        Err(fit::Error::Degenerate) if matches!(surfaces, [(Target::Cylinder { .. }, _)]) => {
            let found = fit::associate(surfaces, &Twists::translations(), association, size)?;
            context.warn("The points do not fix the direction of the feature's axis, so that of the aligned model is used.");
            found
        }
        other => other?,
    };
    context.trust(&found.fit);
    Ok(found)
}
