//! The size characteristics that a modifier asks for in place of the two-point size (ISO 14405-1).

use std::f64::consts::PI;

use super::body::{Body, Local};
use super::section::{self, Slice};
use super::swept::{self, Ring, Tube};
use crate::evaluate::{Context, Result, Unjudged};
use crate::fit::{Association, Constraint, Side, Target};
use crate::shape::feature::Geometry;
use crate::shape::{Vector, extremes};
use crate::spec::{Dimension, DimensionModifier as M};

/// The modifiers that take one number from a set of sizes.
const RANKS: [M; 6] = [
    M::MaximumSize,
    M::MinimumSize,
    M::AverageSize,
    M::MedianSize,
    M::MidRangeSize,
    M::RangeOfSizes,
];

/// The modifiers that say what a size is, each with its name.
const KINDS: [(M, &str); 8] = [
    (M::LocalSphere, "local spherical size"),
    (M::LeastSquares, "least-squares size"),
    (M::MaximumInscribed, "maximum inscribed size"),
    (M::MinimumCircumscribed, "minimum circumscribed size"),
    (M::Minimax, "minimax size"),
    (M::CircumferenceDiameter, "circumference diameter"),
    (M::AreaDiameter, "area diameter"),
    (M::VolumeDiameter, "volume diameter"),
];

/// Whether a dimension limits something other than every two-point size.
pub(super) fn is_modified(dimension: &Dimension) -> bool {
    RANKS
        .iter()
        .chain(&[M::SpecificCrossSection])
        .chain(KINDS.iter().map(|kind| &kind.0))
        .any(|&modifier| dimension.has(modifier))
}

/// The numbers that a dimension's rank-order modifiers take from some sizes; all of them if it has none.
pub(super) fn ranked(context: &Context, dimension: &Dimension, mut sizes: Vec<f64>) -> Vec<f64> {
    if sizes.is_empty() || !RANKS.iter().any(|&rank| dimension.has(rank)) {
        return sizes;
    }
    context.honour(RANKS);
    sizes.sort_by(f64::total_cmp);
    let (count, [least, most]) = (sizes.len(), extremes(sizes.iter().copied()));
    let take = |rank: &M| match rank {
        M::MaximumSize => most,
        M::MinimumSize => least,
        M::AverageSize => sizes.iter().sum::<f64>() / count as f64,
        M::MedianSize => sizes[count / 2].midpoint(sizes[(count - 1) / 2]),
        M::MidRangeSize => least.midpoint(most),
        _ => most - least,
    };
    RANKS
        .iter()
        .filter(|&&rank| dimension.has(rank))
        .map(take)
        .collect()
}

fn association(kind: M, side: Side) -> Option<Association> {
    match kind {
        M::LeastSquares => Some(super::GAUSS),
        M::MaximumInscribed => Some(Association::inscribed(side)),
        M::MinimumCircumscribed => Some(Association::circumscribed(side)),
        M::Minimax => Some(Association::Minimax(Constraint::None)),
        _ => None,
    }
}

/// The diameters of the circles that have a ring's circumference and its area.
fn calculated(ring: &Ring) -> [f64; 2] {
    let spokes: Vec<Vector> = ring
        .points
        .iter()
        .map(|[x, y]| Vector::new(x - ring.centre[0], y - ring.centre[1], 0.0))
        .collect();
    let (mut length, mut area) = (0.0, 0.0);
    // Each step is a piece of a spiral, so that a circle comes out exact however few its samples.
    for (from, to) in spokes.iter().zip(spokes.iter().cycle().skip(1)) {
        let (angle, from, to) = (
            from.cross(to).norm().atan2(from.dot(to)),
            from.norm(),
            to.norm(),
        );
        length += (from.midpoint(to) * angle).hypot(to - from);
        area += angle * (from * from + from * to + to * to) / 6.0;
    }
    [length / PI, 2.0 * (area / PI).sqrt()]
}

/// One kind of size in each section: of the even ones, and the extremes of the others.
fn in_sections(
    context: &Context,
    body: &Body,
    kind: M,
    [even, others]: [Vec<Slice>; 2],
) -> Result<Vec<f64>> {
    let tube = matches!(body.nominal(), Target::Cylinder { .. }).then(|| Tube::new(body));
    let size = |slice: &Slice| {
        Ok(match (slice, &tube, association(kind, Side::External)) {
            (Slice::Round(None, _), ..) => None,
            (Slice::Round(Some(ring), _), Some(tube), association) => Some(match association {
                Some(association) => tube.circle(context, ring, association)?,
                None if kind == M::LocalSphere => 2.0 * tube.ball(ring, f64::INFINITY).radius,
                None => calculated(ring)[usize::from(kind != M::CircumferenceDiameter)],
            }),
            (Slice::Straight(steps), _, Some(association)) => {
                Some(section::between_lines(context, steps, association)?)
            }
            _ => {
                let word = kind.word();
                return Err(Unjudged::unsupported(format!(
                    "{word} is a size of a cylinder's cross sections"
                )));
            }
        })
    };
    let each = |slices: &[Slice]| -> Result<Vec<f64>> {
        slices
            .iter()
            .filter_map(|slice| size(slice).transpose())
            .collect()
    };
    let mut sizes = each(&even)?;
    if kind == M::VolumeDiameter {
        let squares: f64 = sizes.iter().map(|size| size * size).sum();
        let mean = (!sizes.is_empty()).then(|| (squares / sizes.len() as f64).sqrt());
        return Ok(mean.into_iter().collect());
    }
    sizes.extend(
        extremes(each(&others)?)
            .into_iter()
            .filter(|size| size.is_finite()),
    );
    Ok(sizes)
}

/// The two-point sizes, spread evenly round a cylinder so that a mean does not follow the scan's density.
fn evenly(body: &Body, locals: &[Local]) -> Vec<f64> {
    let all = locals.iter().map(|local| local.size);
    if !matches!(body.nominal(), Target::Cylinder { .. }) {
        return all.collect();
    }
    let mut sizes: Vec<f64> = extremes(all).into();
    for ring in body.fields[0].full_rings() {
        sizes.extend(section::diameters(&body.fields[0], &ring));
    }
    sizes
}

/// The values that a modified dimension limits, and their name.
pub(super) fn values(
    context: &Context,
    dimension: &Dimension,
    body: &Body,
    geometry: &Geometry,
    locals: &[Local],
) -> Result<(Vec<f64>, &'static str)> {
    let kinds: Vec<&(M, &str)> = KINDS.iter().filter(|kind| dimension.has(kind.0)).collect();
    let sectioned = section::is_asked(dimension);
    let sections = || section::all(context, dimension, body, geometry, locals);
    let (sizes, name) = match kinds[..] {
        [] if sectioned => {
            let each = sections()?.into_iter().flatten();
            let sizes = each.flat_map(|slice| ranked(context, dimension, slice.two_point_sizes()));
            let sizes: Vec<f64> = sizes.collect();
            if sizes.is_empty() {
                return Err(Unjudged::not_measured("its section was not scanned"));
            }
            return Ok((sizes, "two-point sizes, section by section"));
        }
        [] => (
            evenly(body, locals),
            "rank-order size of the two-point sizes",
        ),
        [&(kind, name)] if !dimension.has(M::TwoPoint) => {
            context.honour([kind]);
            let cylinder = matches!(body.nominal(), Target::Cylinder { .. });
            let sizes = match association(kind, body.side) {
                Some(association) if !sectioned => {
                    body.size(context, association)?.into_iter().collect()
                }
                None if kind == M::LocalSphere && !cylinder && !sectioned => {
                    let balls = swept::sizes(context, body, locals)?.map(|swept| swept.balls);
                    let count = 1 + usize::from(matches!(geometry, Geometry::Width(_)));
                    balls.into_iter().flatten().take(count).collect()
                }
                _ => in_sections(context, body, kind, sections()?)?,
            };
            (sizes, name)
        }
        _ => {
            return Err(Unjudged::unsupported(
                "it names two kinds of size, and not the limit that each is for",
            ));
        }
    };
    if sizes.is_empty() {
        return Err(Unjudged::not_measured(format!(
            "the points do not surround the feature, so it has no {name}"
        )));
    }
    Ok((ranked(context, dimension, sizes), name))
}
