//! Lengths along a curve of the part's surface.
//!
//! No standard gives them an actual value. The modelled curve is laid onto the real surface: onto both
//! faces where it follows or crosses an edge, and onto all where it ends at a corner.

use nalgebra::{Matrix4, Vector4};

use super::{Row, characteristic, disagrees, edge, spanning, states};
use crate::evaluate::{Context, Member, Result, Unjudged};
use crate::results::{self, Status, Values};
use crate::shape::feature::{self, Cylinder, Feature, Geometry};
use crate::shape::{Face, FaceId, Placement, Point, Vector, extremes};
use crate::spec::{Dimension, Region};

/// A point of a curve is on a face if it is this close, in millimetres.
const ON_FACE: f64 = 0.02;
/// The fewest steps in which a curve is measured.
const STEPS: usize = 64;
/// Faces that meet at less than this sine, about 3°, do not fix a point between them.
const BLUNT: f64 = 0.05;
/// The real surface at a place is fitted to about this many points, so that noise adds no length.
const NEARBY: f64 = 60.0;
/// The fewest points of such a fit.
const FEWEST_NEARBY: usize = 8;
/// The cross sections of an arc whose length is taken, as shares of the way from its middle to its ends.
const LEVELS: [f64; 5] = [-0.8, -0.4, 0.0, 0.4, 0.8];

fn length(points: &[Point]) -> f64 {
    points
        .windows(2)
        .map(|ends| (ends[1] - ends[0]).norm())
        .sum()
}

fn is_straight(points: &[Point]) -> bool {
    length(points) - (points[points.len() - 1] - points[0]).norm() < ON_FACE * ON_FACE
}

/// The linked curves that have the stated length: each by itself, or else joined end to end.
fn drawn(dimension: &Dimension) -> Vec<Vec<Point>> {
    let traces = dimension.region.traces.iter();
    let mut open: Vec<Vec<Point>> = traces.map(|trace| trace.points.clone()).collect();
    open.retain(|points| points.len() > 1);
    let stated = |points: &Vec<Point>| states(dimension, length(points));
    if open.iter().all(stated) {
        return open;
    }
    let mut chains = Vec::new();
    while let Some(mut chain) = open.pop() {
        for _ in 0..2 {
            let meets =
                |chain: &[Point], end: &Point| (chain[chain.len() - 1] - end).norm() < ON_FACE;
            let follows = |chain: &[Point], next: &[Point]| {
                meets(chain, &next[0]) || meets(chain, &next[next.len() - 1])
            };
            while let Some(next) = open.iter().position(|next| follows(&chain, next)) {
                let mut next = open.remove(next);
                if !meets(&chain, &next[0]) {
                    next.reverse();
                }
                chain.extend(&next[1..]);
            }
            chain.reverse();
        }
        chains.push(chain);
    }
    chains.retain(stated);
    chains
}

/// Whether a dimension is linked to a curve of its length that is not straight.
pub(super) fn is_drawn(dimension: &Dimension) -> bool {
    drawn(dimension).iter().any(|points| !is_straight(points))
}

/// The cross sections of an arc of a cylinder, from one of its sides to the other.
fn arcs(context: &Context, feature: &Feature, cylinder: &Cylinder) -> Vec<Vec<Point>> {
    let (axis, faces) = (cylinder.axis, feature.faces.iter());
    let faces: Vec<&Face> = faces.filter_map(|&id| context.shape.face(id)).collect();
    let middle: Vector = (faces
        .iter()
        .map(|face| axis.radial(&face.centroid()) * face.area()))
    .sum();
    let middle = if cylinder.is_closed() {
        *axis.across()[0]
    } else {
        middle
    };
    let axes = Placement::new(axis.origin, axis.direction, middle);
    let arc = |level: f64| -> Vec<Point> {
        let angles =
            (0..=4 * STEPS).map(|step| cylinder.arc * (step as f64 / (4 * STEPS) as f64 - 0.5));
        let centre = axis.at(level * cylinder.length / 2.0);
        angles
            .map(|angle| centre + axes.radial(angle) * cylinder.radius)
            .collect()
    };
    let on_faces =
        |point: &Point| (faces.iter()).any(|face| face.nearest_within(point, ON_FACE).is_some());
    let arcs = LEVELS.map(arc).into_iter();
    arcs.filter(|arc| arc.iter().all(on_faces)).collect()
}

/// Judges each curve of a dimension, or each arc of a cylinder that it is linked to.
pub(super) fn rows(context: &Context, dimension: &Dimension) -> Result<Vec<Row>> {
    let mut sets: Vec<Vec<Vec<Point>>> =
        drawn(dimension).into_iter().map(|one| vec![one]).collect();
    let traces = dimension.region.traces.iter();
    let mut seen: Vec<f64> = traces.map(|trace| length(&trace.points)).collect();
    if sets.is_empty() {
        for feature in feature::surfaces(context.shape, &dimension.region.faces) {
            if let Geometry::Cylinder(cylinder) = &feature.geometry {
                seen.push(cylinder.arc * cylinder.radius);
                if states(dimension, cylinder.arc * cylinder.radius) {
                    sets.push(arcs(context, &feature, cylinder));
                }
            }
        }
    }
    if seen.is_empty() {
        return Err(Unjudged::unsupported(
            "it names no curve to be measured along",
        ));
    } else if sets.is_empty() || sets.iter().any(Vec::is_empty) {
        return Err(disagrees(seen.into_iter(), dimension));
    }
    context.assume("The standards do not define a length along a curve. The modelled curve is laid onto the real surface, smoothed over its nearest points.");
    sets.iter()
        .map(|set| row(context, dimension, set))
        .collect()
}

fn row(context: &Context, dimension: &Dimension, curves: &[Vec<Point>]) -> Result<Row> {
    let curves = curves.iter().map(|curve| stations(context, curve));
    let curves = curves.collect::<Result<Vec<_>>>()?;
    let faces = curves.iter().flatten().flat_map(|station| &station.faces);
    let faces = Region::of(faces.map(|face| face.id())).faces;
    let scanned = |face: &FaceId| {
        let feature = feature::whole(context.shape, &[*face]);
        Ok(context
            .scanned(vec![feature], &Region::default())?
            .remove(0))
    };
    let members = faces.iter().map(scanned).collect::<Result<Vec<Member>>>()?;
    let lengths = curves
        .iter()
        .map(|curve| measured(context, curve, &members));
    let lengths = lengths.collect::<Result<Vec<f64>>>()?;
    let [min, max] = extremes(characteristic::ranked(context, dimension, lengths));
    let covered = members.iter().all(|member| member.coverage.sufficient);
    let member = results::Member {
        faces,
        status: match context.judge_limits(min, max, dimension.limits) {
            status if covered => status,
            _ => Status::NotMeasured,
        },
        values: Values {
            points: Some(members.iter().map(Member::count).sum()),
            coverage: (members.iter().map(|member| member.coverage.share)).reduce(f64::min),
            ..spanning([min, max], dimension.limits)
        },
        reason: None,
    };
    Ok(Row {
        member,
        method: Some(("length of the curve on the real surface", "")),
    })
}

/// A nominal point of a curve, and the faces that it lies on.
struct Station<'a> {
    point: Point,
    faces: Vec<&'a Face>,
}

/// The point nearest to `start` that lies so far out of each face's material, and the directions that
/// the faces fix.
fn settle(start: &Point, faces: &[&Face], offsets: &[f64]) -> (Point, Vec<Vector>) {
    let (mut point, mut fixed) = (*start, Vec::new());
    for _ in 0..4 {
        fixed.clear();
        let mut step = Vector::zeros();
        for (face, offset) in faces.iter().zip(offsets.iter().chain([0.0].iter().cycle())) {
            let (distance, normal) = face.distance(&point);
            let new = (fixed.iter()).fold(*normal, |rest: Vector, way: &Vector| {
                rest - way * way.dot(&rest)
            });
            if new.norm() > BLUNT {
                step += new * (offset - distance - normal.dot(&step)) / new.norm_squared();
                fixed.push(new.normalize());
            }
        }
        point += step;
    }
    (point, fixed)
}

/// Points along a curve, each on its nominal faces. Every other one is the middle of a step.
fn stations<'a>(context: &Context<'a>, curve: &[Point]) -> Result<Vec<Station<'a>>> {
    let shape = context.shape;
    let faces_at = |point: &Point| -> Vec<&'a Face> {
        let nearest = shape.nearest(point).map(|found| found.face).into_iter();
        let around = nearest.flat_map(|face| [vec![face], shape.neighbours(face)].concat());
        let faces = Region::of(around)
            .faces
            .into_iter()
            .filter_map(|id| shape.face(id));
        faces
            .filter(|face| face.nearest_within(point, ON_FACE).is_some())
            .collect()
    };
    let station = |point: &Point, faces: Vec<&'a Face>| match faces[..] {
        [] => Err(edge::off_the_surface()),
        _ => Ok(Station {
            point: settle(point, &faces, &[]).0,
            faces,
        }),
    };
    let mut stations = vec![station(&curve[0], faces_at(&curve[0]))?];
    let longest = length(curve) / STEPS as f64;
    for ends in curve.windows(2).filter(|ends| ends[0] != ends[1]) {
        let (mut common, last) = (faces_at(&ends[0]), faces_at(&ends[1]));
        common.retain(|face| last.iter().any(|other| other.id() == face.id()));
        let count = 2 * ((ends[1] - ends[0]).norm() / longest).ceil() as usize;
        for step in 1..count {
            let point = ends[0].lerp(&ends[1], step as f64 / count as f64);
            let faces = if common.is_empty() {
                faces_at(&point)
            } else {
                common.clone()
            };
            stations.push(station(&point, faces)?);
        }
        stations.push(station(&ends[1], last)?);
    }
    Ok(stations)
}

/// How far the real surface lies out of a face's material at a nominal place, by moving least squares.
fn deviation(member: &Member, face: &Face, place: &Point) -> Result<f64> {
    let count = member.count() as f64;
    let mut reach = face.area() * NEARBY / (std::f64::consts::PI * count);
    let within =
        |reach: f64| (member.points()).filter(move |point| (*point - place).norm_squared() < reach);
    let fewest = FEWEST_NEARBY.min(member.count());
    // A gap several times as wide as the usual reach is no longer bridged.
    for _ in 0..4 {
        if within(reach / 2.0).count() >= fewest {
            // The slopes are damped, since the feet on a flat face say nothing of the one across it.
            let mut normal = Matrix4::from_diagonal(&Vector4::new(0.0, 1e-6, 1e-6, 1e-6));
            let mut right = Vector4::zeros();
            for point in within(reach) {
                let (distance, outward) = face.distance(point);
                let foot = (point - *outward * distance - place) / reach.sqrt();
                let terms = Vector4::new(1.0, foot.x, foot.y, foot.z);
                let weight = (1.0 - (point - place).norm_squared() / reach).powi(2);
                normal += terms * terms.transpose() * weight;
                right += terms * distance * weight;
            }
            return Ok(normal
                .cholesky()
                .map_or(f64::NAN, |own| own.solve(&right)[0]));
        }
        reach *= 3.0;
    }
    Err(Unjudged::not_measured("the scan has a gap on the curve"))
}

/// The length of a curve on the real surface.
fn measured(context: &Context, stations: &[Station], members: &[Member]) -> Result<f64> {
    let real = |station: &Station| {
        let offsets = station.faces.iter().flat_map(|face| {
            let own = members
                .iter()
                .find(|member| member.feature.faces == [face.id()]);
            own.map(|member| deviation(member, face, &station.point))
        });
        Ok(settle(
            &station.point,
            &station.faces,
            &offsets.collect::<Result<Vec<_>>>()?,
        )
        .0)
    };
    let nominal: Vec<Point> = stations.iter().map(|station| station.point).collect();
    let last = stations.len() - 1;
    let is_open = |&(end, next): &(usize, usize)| {
        let along = (nominal[next] - nominal[end]).normalize();
        let fixed = settle(&nominal[end], &stations[end].faces, &[]).1;
        fixed.iter().map(|way| way.dot(&along).powi(2)).sum::<f64>() < BLUNT * BLUNT
    };
    let open = [(0, 1), (last, last - 1)]
        .into_iter()
        .filter(is_open)
        .count();
    if open == 2 && is_straight(&nominal) {
        return Err(edge::off_the_surface());
    } else if open > 0 && (nominal[last] - nominal[0]).norm() > ON_FACE {
        context.assume("The curve has an end that no edge crosses. That end is taken where the scan's alignment puts it.");
    }
    let ends = stations
        .iter()
        .step_by(2)
        .map(real)
        .collect::<Result<Vec<Point>>>()?;
    let steps = nominal.windows(3).step_by(2).zip(ends.windows(2));
    let step = |(nominal, real): (&[Point], &[Point])| {
        let (chord, own) = (nominal[2] - nominal[0], real[1] - real[0]);
        // Huygens's rule gives an arc from its chord and the chords of its halves.
        let arc = (4.0 * length(nominal) - chord.norm()) / 3.0;
        // An end that has moved past the next station takes length away.
        own.norm().copysign(own.dot(&chord)) * arc / chord.norm()
    };
    Ok(steps.map(step).sum())
}
