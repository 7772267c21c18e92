//! What a distance runs between, read from the nominal geometry.

use super::edge::{self, Rim};
use super::end::{End, LEVEL, Way};
use super::{disagrees, leave_out, miss};
use crate::evaluate::{Context, Result};
use crate::shape::feature::{self, Feature, Geometry};
use crate::shape::twist::{SAME_DIRECTION, SAME_PLACE};
use crate::shape::{Direction, FaceId, Vector, extremes};
use crate::spec::{Dimension, DimensionKind, DimensionModifier, Region};

/// A distance between two ends. The level rises from the first to the second.
#[derive(Clone)]
pub(super) struct Span {
    pub ends: [End; 2],
    pub way: Way,
    modelled: f64,
}

/// The ways in which two ends may be apart.
fn ways(dimension: &Dimension, from: &End, to: &End) -> Vec<Way> {
    let between = to.centre() - from.centre();
    let shortest = match (from.line(), to.line()) {
        (Some(a), Some(b)) if a.cross(&b).norm() > SAME_DIRECTION => a.cross(&b),
        (Some(line), _) | (_, Some(line)) => between - *line * between.dot(&line),
        _ => between,
    };
    let own = from
        .normal()
        .or(to.normal())
        .or(Direction::try_new(shortest, SAME_DIRECTION));
    let mut ways: Vec<Way> = dimension
        .direction
        .into_iter()
        .chain(own)
        .map(Way::Along)
        .collect();
    // A stated direction settles it, unless the ends are not square to it.
    if ways
        .first()
        .is_some_and(|way| from.level(way).and(to.level(way)).is_some())
    {
        ways.truncate(1);
    }
    if let (End::Edge(first), End::Edge(_)) = (from, to) {
        ways.extend(first.axis().map(|axis| Way::Radial(axis, 1.0)));
    }
    ways
}

/// The readings of a pair of ends: for each way, the one nearest to what the dimension states.
/// `seen` collects every modelled value.
fn readings(dimension: &Dimension, from: &End, to: &End, seen: &mut Vec<f64>) -> Vec<Span> {
    // AP242 may name the side of each end, as in "linear distance outer centre".
    let named: Vec<f64> = dimension
        .kind
        .name()
        .split(' ')
        .filter_map(|word| {
            [("inner", -1.0), ("centre", 0.0), ("outer", 1.0)]
                .iter()
                .find(|row| row.0 == word)
                .map(|row| row.1)
        })
        .collect();
    let sides = |end: &End, place: usize| match (end.radius(), named.get(place)) {
        (None, _) => vec![0.0],
        (_, Some(&side)) => vec![side],
        _ => vec![0.0, 1.0, -1.0],
    };
    let mut spans = Vec::new();
    for way in ways(dimension, from, to) {
        let Some(apart) = to
            .level(&way)
            .zip(from.level(&way))
            .map(|(to, from)| to - from)
            .filter(|apart| apart.abs() > SAME_PLACE)
        else {
            continue;
        };
        let way = match way {
            Way::Along(direction) if apart < 0.0 => Way::Along(-direction),
            Way::Radial(axis, _) => Way::Radial(axis, apart.signum()),
            other => other,
        };
        let mut best: Option<(f64, Span)> = None;
        for (first, second) in sides(from, 0)
            .into_iter()
            .flat_map(|first| sides(to, 1).into_iter().map(move |second| (first, second)))
        {
            let modelled = apart.abs()
                + first * from.radius().unwrap_or(0.0)
                + second * to.radius().unwrap_or(0.0);
            seen.push(modelled);
            if let Some(missed) = miss(dimension, modelled).filter(|missed| {
                best.as_ref()
                    .is_none_or(|best| *missed < best.0 - SAME_PLACE)
            }) {
                best = Some((
                    missed,
                    Span {
                        ends: [from.reaching(-first), to.reaching(second)],
                        way,
                        modelled,
                    },
                ));
            }
        }
        spans.extend(best.map(|best| best.1));
    }
    spans
}

/// Gives each end the nearest partner that is the stated distance from it.
fn pair(
    dimension: &Dimension,
    first: &[End],
    second: Option<&[End]>,
    seen: &mut Vec<f64>,
) -> Vec<Span> {
    let mut found: Vec<([usize; 2], f64, Vec<Span>)> = Vec::new();
    for (i, from) in first.iter().enumerate() {
        // Within one list each pair comes once. The ends of a second list are numbered after the first's.
        let (others, base) =
            second.map_or((&first[i + 1..], i + 1), |second| (second, first.len()));
        for (j, to) in others.iter().enumerate() {
            let spans = readings(dimension, from, to, seen);
            if !spans.is_empty() {
                found.push(([i, base + j], (to.centre() - from.centre()).norm(), spans));
            }
        }
    }
    let missed = |spans: &[Span]| {
        extremes(
            spans
                .iter()
                .filter_map(|span| miss(dimension, span.modelled)),
        )[0]
    };
    let best = extremes(found.iter().map(|pair| missed(&pair.2)))[0];
    found.retain(|pair| missed(&pair.2) <= best + LEVEL);
    found.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut taken: Vec<usize> = Vec::new();
    found.retain(|(ends, ..)| {
        let new = ends.iter().any(|end| !taken.contains(end));
        taken.extend(ends);
        new
    });
    found.sort_by_key(|pair| pair.0);
    found.into_iter().flat_map(|pair| pair.2).collect()
}

fn as_end(feature: Feature) -> Option<End> {
    match feature.geometry {
        Geometry::Plane(_) => Some(End::Plane(feature)),
        Geometry::Cylinder(_) | Geometry::Cone(_) | Geometry::Sphere(_) | Geometry::Width(_) => {
            Some(End::Derived {
                feature,
                reach: 0.0,
            })
        }
        _ => None,
    }
}

/// The planes, axes and centres of a region.
fn situations(context: &Context, region: &Region, origin: bool) -> Vec<End> {
    let whole = feature::whole(context.shape, &region.faces);
    // Coplanar faces make one origin, and the two walls of one end stand for their centre plane.
    let features = match whole.geometry {
        Geometry::Plane(_) if origin => vec![whole],
        _ if region.derived => context.features(region),
        _ => feature::surfaces(context.shape, &region.faces),
    };
    features.into_iter().filter_map(as_end).collect()
}

fn as_edges(rims: Vec<Rim>) -> Vec<End> {
    rims.into_iter()
        .map(|rim| End::Edge(Box::new(rim)))
        .collect()
}

/// The planes that lie across the walls of a feature from it, as the face that a counterbore is sunk in.
fn beyond_walls(context: &Context, faces: &[FaceId]) -> Vec<End> {
    let step = |faces: &[FaceId]| {
        Region::of(
            faces
                .iter()
                .flat_map(|&face| context.shape.neighbours(face)),
        )
        .faces
    };
    let mut near = step(&step(faces));
    near.retain(|face| !faces.contains(face));
    feature::surfaces(context.shape, &near)
        .into_iter()
        .filter(|feature| matches!(feature.geometry, Geometry::Plane(_)))
        .map(End::Plane)
        .collect()
}

/// The planes that end a straight edge, square to it.
fn edge_ends(context: &Context, rim: &Rim) -> Vec<End> {
    let (first, last) = (rim.points[0], rim.points[rim.points.len() - 1]);
    let along: Vector = (last - first).normalize();
    let beside = Region::of(
        rim.surfaces
            .iter()
            .flat_map(|surface| &surface.faces)
            .flat_map(|&face| context.shape.neighbours(face)),
    )
    .faces;
    let ends = |feature: &Feature| match feature.geometry {
        Geometry::Plane(plane) => {
            plane.normal.cross(&along).norm() < SAME_DIRECTION
                && [first, last]
                    .iter()
                    .any(|end| (end - plane.origin).dot(&along).abs() < LEVEL)
        }
        _ => false,
    };
    feature::surfaces(context.shape, &beside)
        .into_iter()
        .filter(ends)
        .map(End::Plane)
        .collect()
}

/// The spans that a dimension states. Surfaces are tried first, then edges, then depths.
pub(super) fn all(context: &Context, dimension: &Dimension) -> Result<Vec<Span>> {
    let regions: Vec<&Region> = [&dimension.region]
        .into_iter()
        .chain(&dimension.other)
        .collect();
    let surfaces: Vec<Feature> = regions
        .iter()
        .flat_map(|region| feature::surfaces(context.shape, &region.faces))
        .collect();
    let linked: Vec<Vec<Rim>> = regions
        .iter()
        .map(|region| edge::under(context, &region.traces))
        .collect();
    if regions
        .iter()
        .zip(&linked)
        .any(|(region, rims)| region.faces.is_empty() && rims.is_empty())
    {
        return Err(edge::off_the_surface());
    }
    let origin = dimension.has(DimensionModifier::Origin);
    let mut ends: Vec<Vec<End>> = regions
        .iter()
        .enumerate()
        .map(|(place, region)| situations(context, region, origin && place == 0))
        .collect();
    let mut seen = Vec::new();
    let mut spans = pair(
        dimension,
        &ends[0],
        ends.get(1).map(Vec::as_slice),
        &mut seen,
    );
    if spans.is_empty() && regions.len() == 2 {
        for ((ends, region), rims) in ends.iter_mut().zip(&regions).zip(&linked) {
            if !ends.iter().any(|end| matches!(end, End::Plane(_))) {
                let own = || {
                    feature::surfaces(context.shape, &region.faces)
                        .iter()
                        .flat_map(|surface| edge::rims(context, surface))
                        .collect()
                };
                *ends = as_edges(if rims.is_empty() { own() } else { rims.clone() });
            }
        }
        spans = pair(dimension, &ends[0], Some(&ends[1]), &mut seen);
    }
    if spans.is_empty() && regions.len() == 1 {
        let straight = linked[0]
            .iter()
            .filter(|rim| rim.axis().is_none() && dimension.kind == DimensionKind::CurveLength);
        let turned = surfaces
            .iter()
            .filter(|surface| surface.geometry.axis().is_some());
        let lists = straight
            .map(|rim| edge_ends(context, rim))
            .chain(turned.map(|surface| as_edges(edge::rims(context, surface))));
        spans = lists
            .flat_map(|ends| pair(dimension, &ends, None, &mut seen))
            .collect();
    }
    if spans.is_empty() && surfaces.is_empty() && seen.is_empty() {
        let mut cones: Vec<&Feature> = linked
            .iter()
            .flatten()
            .flat_map(|rim| &rim.surfaces)
            .filter(|surface| matches!(surface.geometry, Geometry::Cone(_)))
            .collect();
        cones.sort_by(|a, b| a.faces.cmp(&b.faces));
        cones.dedup_by(|a, b| a.faces == b.faces);
        spans = cones
            .iter()
            .flat_map(|cone| {
                pair(
                    dimension,
                    &as_edges(edge::rims(context, cone)),
                    None,
                    &mut seen,
                )
            })
            .collect();
        if !spans.is_empty() {
            context.assume(
                "The dimension links only one edge of a chamfer. It is taken to run to the other.",
            );
        }
    }
    let planes = surfaces
        .iter()
        .all(|surface| matches!(surface.geometry, Geometry::Plane(_)));
    if spans.is_empty() && planes && seen.is_empty() {
        for floor in &surfaces {
            let mut tops = beyond_walls(context, &floor.faces);
            let floor = End::Plane(floor.clone());
            tops.retain(|top| {
                top.normal()
                    .zip(floor.normal())
                    .is_some_and(|(a, b)| a.dot(&b) > 0.0)
            });
            spans.extend(pair(dimension, &tops, Some(&[floor]), &mut seen));
        }
        if !spans.is_empty() {
            context.assume("The dimension links only floors. Each depth is taken from the face that the floor is sunk in.");
        }
    }
    if spans.is_empty() {
        return Err(disagrees(seen.into_iter(), dimension));
    }
    if spans.iter().any(|span| matches!(span.way, Way::Radial(..)))
        && spans.iter().any(|span| matches!(span.way, Way::Along(_)))
    {
        context.assume("The edges are the stated distance apart both along and across their axis, so both are judged.");
    }
    let measured: Vec<FaceId> = spans
        .iter()
        .flat_map(|span| span.ends.iter().flat_map(End::faces))
        .collect();
    leave_out(
        context,
        regions
            .iter()
            .flat_map(|region| region.faces.clone())
            .filter(|face| !measured.contains(face)),
    );
    Ok(spans)
}
