//! Features: what a set of faces is to a tolerance.
//!
//! CAD splits one surface into several faces, and one callout names several features. The functions
//! here undo both, from exact geometry alone.

mod geometry;
mod piece;
mod recognise;
mod single;
#[cfg(test)]
mod tests;
mod walls;

use std::collections::BTreeSet;

pub use geometry::{
    Axis, Cone, Cylinder, Elongated, Geometry, Plane, Side, Sphere, Torus, Wedge, Width,
};

use super::twist::{Invariance, Twists};
use super::{Bounds, Face, FaceId, Point, Shape, Surface};
use piece::Piece;
use single::Single;

/// Faces that are one feature, and its nominal geometry.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    /// Its faces, in rising order.
    pub faces: Vec<FaceId>,
    /// Its nominal geometry.
    pub geometry: Geometry,
    /// The area of its faces, in mm².
    pub area: f64,
    /// The middle of its extent: on the axis, the centre plane or the plane, where it has one.
    pub centre: Point,
}

impl Feature {
    /// Whether it has opposed points, and so a linear size, a mating envelope and a derived feature.
    pub fn is_of_size(&self) -> bool {
        self.geometry.is_of_size()
    }

    fn with_area(self, shape: &Shape) -> Self {
        let faces = self.faces.iter().filter_map(|id| shape.face(*id));
        Self {
            area: faces.map(Face::area).sum(),
            ..self
        }
    }
}

/// The faces, and the rest of each cylinder, cone, sphere or torus that CAD has split around its axis.
///
/// A face further along the axis is not added: a designer splits a shaft so to tolerance part of it.
pub fn complete(shape: &Shape, faces: &[FaceId]) -> Vec<FaceId> {
    let mut found: BTreeSet<FaceId> = faces.iter().copied().collect();
    let mut open = Piece::all(shape, faces);
    while let Some(piece) = open.pop() {
        if !piece.is_turned() {
            continue;
        }
        let mut others = shape.neighbours(piece.id());
        others.retain(|id| {
            !found.contains(id)
                && shape
                    .face(*id)
                    .is_some_and(|face| piece.may_hold(face, shape.accuracy()))
        });
        for other in Piece::all(shape, &others) {
            if piece.shares_surface(&other) && piece.is_beside(&other) && found.insert(other.id()) {
                open.push(other);
            }
        }
    }
    found.into_iter().collect()
}

/// The other arcs of a cylinder that flats, keyways or slots interrupt, in order of id.
pub fn other_arcs(shape: &Shape, feature: &Feature) -> Vec<FaceId> {
    if !matches!(feature.geometry, Geometry::Cylinder(cylinder) if !cylinder.is_closed()) {
        return Vec::new();
    }
    let own = Piece::all(shape, &feature.faces);
    let cylinders =
        (shape.solid_faces()).filter(|face| matches!(face.surface(), Surface::Cylinder { .. }));
    let others: Vec<FaceId> = (cylinders.map(|face| face.id()))
        .filter(|id| !feature.faces.contains(id))
        .collect();
    let continues = |other: &Piece| {
        own.iter()
            .any(|piece| piece.shares_surface(other) && piece.is_beside(other))
    };
    let others = Piece::all(shape, &others).into_iter().filter(continues);
    others.map(|other| other.id()).collect()
}

/// The single surfaces among the faces, in order of their first face.
///
/// Faces of one surface are joined where they touch or lie side by side. Coplanar pads, and coaxial
/// holes through separate walls, stay apart. Faces that the shape lacks are left out.
pub fn surfaces(shape: &Shape, faces: &[FaceId]) -> Vec<Feature> {
    let features = surfaces_without_area(shape, faces).into_iter();
    features.map(|feature| feature.with_area(shape)).collect()
}

/// The [`surfaces`], each with an area of zero. A curved face's area costs more than all else.
pub fn surfaces_without_area(shape: &Shape, faces: &[FaceId]) -> Vec<Feature> {
    let singles = Single::all(shape, faces);
    singles.into_iter().map(|single| single.feature).collect()
}

/// The members of a pattern, in order of their first face.
///
/// These are the [`surfaces`], except that opposed planes make a width, and two walls with two round
/// ends make an elongated hole.
pub fn members(shape: &Shape, faces: &[FaceId]) -> Vec<Feature> {
    let features = members_without_area(shape, faces).into_iter();
    features.map(|feature| feature.with_area(shape)).collect()
}

/// The [`members`], each with an area of zero. A curved face's area costs more than all else.
pub fn members_without_area(shape: &Shape, faces: &[FaceId]) -> Vec<Feature> {
    let mut singles = Single::all(shape, faces);
    let mut features = walls::take_elongated(&mut singles);
    features.extend(walls::take_widths(&mut singles));
    features.extend(singles.into_iter().map(|single| single.feature));
    features.sort_by_key(|feature| feature.faces[0]);
    // Most lists hold one feature, and a check keeps one for each requirement.
    features.shrink_to_fit();
    features
}

/// All the faces as one feature: a datum feature, a continuous feature or a united feature.
///
/// Coplanar faces are one plane, and coaxial holes of one size are one cylinder, however far apart.
pub fn whole(shape: &Shape, faces: &[FaceId]) -> Feature {
    unite(shape, faces).with_area(shape)
}

fn unite(shape: &Shape, faces: &[FaceId]) -> Feature {
    let pieces = Piece::all(shape, faces);
    let mut united = Single::by_surface(shape, pieces.clone());
    match united.as_slice() {
        [_] => return united.remove(0).feature,
        [first, second] => {
            if let Some(feature) = walls::width(&[first], &[second]).or(walls::wedge(first, second))
            {
                return feature;
            }
        }
        [_, _, _, _] => {
            if let Some(feature) = walls::take_elongated(&mut united).pop() {
                return feature;
            }
        }
        _ => {}
    }
    composite(shape, &pieces)
}

/// Faces of no simple kind, by the motion that leaves them on their surfaces.
fn composite(shape: &Shape, pieces: &[Piece]) -> Feature {
    let faces: Vec<FaceId> = pieces.iter().map(Piece::id).collect();
    let bounds = (pieces.iter()).fold(Bounds::EMPTY, |all, piece| all.union(&piece.face.bounds()));
    let mut centre = bounds.centre();
    let geometry = match Twists::of_faces(shape, &faces).class() {
        Invariance::Revolute { point, axis } | Invariance::Cylindrical { point, axis } => {
            centre = point + axis.into_inner() * axis.dot(&(centre - point));
            Geometry::Revolution(Axis {
                origin: centre,
                direction: axis,
            })
        }
        Invariance::Prismatic { direction } => Geometry::Prism(direction),
        _ => Geometry::Complex,
    };
    Feature {
        faces,
        geometry,
        area: 0.0,
        centre,
    }
}
