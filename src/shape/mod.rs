//! Nominal geometry: exact surfaces, trimmed faces and the search for the nearest face.
//!
//! Lengths are millimetres and angles are radians. Whatever is costly (trim tables, meshes, the
//! search index) is built on first use, so reading a model pays only for what a command asks.

mod angle;
mod area;
mod bounds;
pub mod build;
mod curve;
mod edge;
mod face;
mod faces;
pub mod feature;
mod freeform;
mod grid;
mod mesh;
mod nearest;
mod patches;
mod placement;
mod projection;
mod rim;
mod sampler;
mod sides;
mod spline;
mod surface;
#[cfg(test)]
mod tests;
mod tree;
mod trim;
pub mod twist;

pub use angle::angle_of;
pub use bounds::{Bounds, extremes};
pub use curve::Curve;
pub use edge::{Edge, EdgeId, OrientedEdge};
pub use face::{Body, Face, FaceId, Sample};
pub use faces::Shape;
pub use freeform::{Form, Freeform};
pub use mesh::Mesh;
pub use nearest::Nearest;
pub use placement::Placement;
pub use projection::Projection;
pub use spline::{MOST_DEGREE, SplineCurve, SplineError, SplineSurface};
pub use surface::{Surface, Tangents};

/// A position, in millimetres.
pub type Point = nalgebra::Point3<f64>;
/// A displacement, in millimetres.
pub type Vector = nalgebra::Vector3<f64>;
/// A vector of length one.
pub type Direction = nalgebra::Unit<Vector>;
/// A rigid motion.
pub type Motion = nalgebra::Isometry3<f64>;
/// The two parameters of a point on a [`Surface`].
pub type Uv = [f64; 2];
