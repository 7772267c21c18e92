//! A ball, several shapes as one, and a shape with faces turned over.

use std::sync::Arc;

use super::BODY;
use crate::shape::{
    Edge, EdgeId, Face, FaceId, Motion, OrientedEdge, Placement, Point, Shape, Surface, Vector,
};

/// A whole ball, which is face 1.
pub fn sphere(centre: Point, radius: f64) -> Shape {
    let placement = Placement::along(centre, Vector::z_axis());
    Shape::new(vec![Face::new(
        FaceId(1),
        BODY,
        Surface::Sphere { placement, radius },
        true,
        Vec::new(),
    )])
}

/// Several shapes as one, each after a motion. The faces and edges of shape `k`, counted from
/// zero, have `1000 * k` added to their ids.
pub fn combine(parts: &[(&Shape, Motion)]) -> Shape {
    let mut faces = Vec::new();
    for ((shape, motion), shift) in parts.iter().zip((0..).step_by(1000)) {
        for face in shape.faces() {
            let moved = |used: &OrientedEdge| OrientedEdge {
                edge: Arc::new(Edge::new(
                    EdgeId(used.edge.id().0 + shift),
                    used.edge.curve().moved(motion),
                )),
                forward: used.forward,
            };
            let loops = face
                .loops()
                .iter()
                .map(|edges| edges.iter().map(moved).collect())
                .collect();
            let surface = face.surface().moved(motion);
            faces.push(Face::new(
                FaceId(face.id().0 + shift),
                face.body(),
                surface,
                face.same_sense(),
                loops,
            ));
        }
    }
    Shape::new(faces)
}

/// A shape with the material of some faces on their other side, as a faulty export has it.
pub fn turned_over(shape: &Shape, faces: &[FaceId]) -> Shape {
    let copy = |face: &Face| {
        let same_sense = face.same_sense() != faces.contains(&face.id());
        Face::new(
            face.id(),
            face.body(),
            face.surface().clone(),
            same_sense,
            face.loops().to_vec(),
        )
    };
    Shape::new(shape.faces().iter().map(copy).collect())
}
