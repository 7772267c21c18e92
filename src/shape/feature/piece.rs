//! One face with its closed-form surface, and whether two faces lie on the same one.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::recognise::recognise;
use crate::shape::twist::{SAME_DIRECTION, SAME_PLACE};
use crate::shape::{Curve, Direction, Face, FaceId, Placement, Point, Shape, Surface, extremes};

/// Radii closer than this are the same, in millimetres. It is finer than [`SAME_PLACE`] because a
/// shaft may step by a few micrometres, for a fit.
pub(super) const SAME_SIZE: f64 = 1e-3;
/// How far, in millimetres, a corner of a sloppy export may lie off its face, beyond its accuracy.
const STRAY_CORNER: f64 = 0.1;
/// Two faces lie side by side when they share this much of the shorter one's length.
const SIDE_BY_SIDE: f64 = 0.25;

/// A face, with a free-form surface replaced by the closed form that it stands for.
#[derive(Clone, Debug)]
pub(super) struct Piece<'a> {
    pub face: &'a Face,
    pub surface: Surface,
    /// Whether the natural normal of `surface` points out of the material.
    pub same_sense: bool,
}

impl<'a> Piece<'a> {
    /// The pieces of those faces that the shape has, in order of id.
    pub fn all(shape: &'a Shape, faces: &[FaceId]) -> Vec<Self> {
        let mut faces = faces.to_vec();
        faces.sort_unstable();
        faces.dedup();
        let piece = |face: &'a Face| {
            let (surface, same_sense) = face
                .recognised(recognise)
                .cloned()
                .unwrap_or_else(|| (face.surface().clone(), face.same_sense()));
            Self {
                face,
                surface,
                same_sense,
            }
        };
        (faces.iter().filter_map(|id| shape.face(*id)))
            .map(piece)
            .collect()
    }

    pub fn id(&self) -> FaceId {
        self.face.id()
    }

    /// Whether it is a cylinder, a cone, a sphere or a torus.
    pub fn is_turned(&self) -> bool {
        !matches!(self.surface, Surface::Plane { .. } | Surface::Freeform(_))
    }

    /// A quick test that a face may lie on this one's surface, which spares recognising a free form.
    pub fn may_hold(&self, face: &Face, accuracy: f64) -> bool {
        let is_near = |p: Point| self.surface.may_come_within(&p, STRAY_CORNER + accuracy);
        face.surface().placement().is_some()
            || face.edges().all(|edge| is_near(edge.curve().start()))
    }

    /// Whether the two lie on one closed-form surface, with the material on the same side.
    pub fn shares_surface(&self, other: &Self) -> bool {
        use Surface::{Cone, Cylinder, Plane, Sphere, Torus};
        let (Some(a), Some(b)) = (self.surface.placement(), other.surface.placement()) else {
            return false;
        };
        let same = |a: &f64, b: &f64| (a - b).abs() < SAME_SIZE;
        // A placement may lie far from its face, where rounded directions have drifted apart.
        let near = &(other.face.edges().next()).map_or(b.origin, |edge| edge.curve().start());
        let on_axis = |of: &Placement| of.origin + *of.z * of.z.dot(&(near - of.origin));
        let coaxial = || parallel(&a.z, &b.z) && (on_axis(a) - on_axis(b)).norm() < SAME_PLACE;
        let concentric = (a.origin - b.origin).norm() < SAME_PLACE;
        let level = || (self.surface.distance(near).0 - other.surface.distance(near).0).abs();
        let same_side = self.same_sense == other.same_sense;
        match (&self.surface, &other.surface) {
            (Plane { .. }, Plane { .. }) => {
                let gap = || (near - *b.z * b.z.dot(&(near - b.origin)) - a.origin).dot(&a.z);
                parallel(&a.z, &b.z) && (a.z.dot(&b.z) > 0.0) == same_side && same(&gap(), &0.0)
            }
            _ if !same_side => false,
            (Cylinder { radius: r, .. }, Cylinder { radius: s, .. }) => same(r, s) && coaxial(),
            (Cone { half_angle: r, .. }, Cone { half_angle: s, .. }) => {
                let same_angle = (r - s).abs() < SAME_DIRECTION && a.z.dot(&b.z) > 0.0;
                same_angle && coaxial() && level() < SAME_SIZE
            }
            (Sphere { radius: r, .. }, Sphere { radius: s, .. }) => same(r, s) && concentric,
            (
                Torus {
                    major_radius: big,
                    minor_radius: small,
                    ..
                },
                Torus {
                    major_radius,
                    minor_radius,
                    ..
                },
            ) => {
                let same_radii = same(big, major_radius) && same(small, minor_radius);
                same_radii && concentric && parallel(&a.z, &b.z)
            }
            _ => false,
        }
    }

    /// The least and the greatest height of the face along a line.
    pub fn reach(&self, origin: &Point, direction: &Direction) -> [f64; 2] {
        // No edge need pass through a cone's tip.
        let tips = matches!(self.face.surface(), Surface::Cone { .. }).then(|| {
            self.face
                .uv_bounds()
                .map(|uv| self.face.surface().point(uv))
        });
        let height = |point: &Point| direction.dot(&(point - origin));
        let edges = self.face.edges().flat_map(|edge| {
            let exact = edge.curve().reach_of_circle(origin, direction);
            exact.unwrap_or_else(|| extremes(edge.points().iter().map(height)))
        });
        span(edges.chain(tips.iter().flatten().map(height)))
    }

    /// How much of their length two faces of one cylinder or cone share, and the shorter's length.
    pub fn overlap(&self, other: &Self) -> Option<(f64, f64)> {
        let (Surface::Cylinder { placement, .. } | Surface::Cone { placement, .. }) = &self.surface
        else {
            return None;
        };
        let [a, b] = [self, other].map(|piece| piece.reach(&placement.origin, &placement.z));
        Some((shared(a, b), (a[1] - a[0]).min(b[1] - b[0])))
    }

    /// Whether a face of the same turned surface continues this one around the axis.
    pub fn is_beside(&self, other: &Self) -> bool {
        self.overlap(other)
            .is_none_or(|(shared, shorter)| shared > SIDE_BY_SIDE * shorter)
    }
}

/// Whether two directions are parallel, either way.
pub(super) fn parallel(a: &Direction, b: &Direction) -> bool {
    a.cross(b).norm() < SAME_DIRECTION
}

/// The least and the greatest of some values; zeros if there are none.
pub(super) fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let [low, high] = extremes(values);
    if low <= high { [low, high] } else { [0.0; 2] }
}

/// The length that two spans share, negative across a gap.
pub(super) fn shared(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[1].min(b[1]) - a[0].max(b[0])
}

/// The least and the greatest angle about an axis along a path, unwrapped so that they bound one
/// interval. An angle is worked out only where the path turns back, and once a quarter turn.
fn angles(points: &[Point], placement: &Placement) -> [f64; 2] {
    let locals = points.iter().map(|point| placement.local(point).xy());
    let mut off_axis = locals.filter(|local| local.norm_squared() > SAME_PLACE * SAME_PLACE);
    let Some(mut last) = off_axis.next() else {
        return [0.0; 2];
    };
    let mut known = last.y.atan2(last.x);
    let mut range = [known; 2];
    let mut measure = |local: Vector2<f64>| {
        let angle = local.y.atan2(local.x);
        known = angle + TAU * ((known - angle) / TAU).round();
        range = [range[0].min(known), range[1].max(known)];
        local
    };
    let (mut measured, mut rising) = (last, true);
    for next in off_axis {
        let rises = last.perp(&next) > 0.0;
        let is_far = measured.dot(&next) <= 0.0;
        if (rises != rising || is_far) && measured != last {
            measured = measure(last);
        }
        if is_far {
            measured = measure(next);
        }
        (last, rising) = (next, rises);
    }
    measure(last);
    range
}

/// The angle about an axis that the edges of some faces cover between them.
pub(super) fn arc(pieces: &[Piece], placement: &Placement) -> f64 {
    let mut covered: Vec<[f64; 2]> = Vec::new();
    for edge in pieces.iter().flat_map(|piece| piece.face.edges()) {
        // An arc about the axis never turns back, so its coarsest chords serve.
        let [from, to] = match edge.curve() {
            curve @ Curve::Circle { placement: own, .. }
                if parallel(&own.z, &placement.z)
                    && placement.local(&own.origin).xy().norm() < SAME_SIZE =>
            {
                angles(&curve.points(f64::INFINITY), placement)
            }
            _ => angles(edge.points(), placement),
        };
        let start = from.rem_euclid(TAU);
        let end = start + (to - from);
        covered.extend([[start, end.min(TAU)], [0.0, (end - TAU).clamp(0.0, TAU)]]);
    }
    if covered.is_empty() {
        return TAU;
    }
    covered.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let (mut total, mut reached) = (0.0, 0.0_f64);
    for [from, to] in covered {
        total += (to - from.max(reached)).max(0.0);
        reached = reached.max(to);
    }
    total
}
