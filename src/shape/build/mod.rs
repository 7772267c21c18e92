//! Small exact shapes, for tests and benchmarks.

mod outline;
mod plate;
#[cfg(test)]
mod revolve;
#[cfg(test)]
mod solids;

pub use outline::Outline;
pub use plate::Plate;
#[cfg(test)]
pub use revolve::revolve;
#[cfg(test)]
pub use solids::{combine, sphere, turned_over};

use super::{Body, Placement, Point, Surface, Vector};

/// The body of every built face.
const BODY: Body = Body::Solid(1);

/// The plane at a height, facing up or down.
fn level(z: f64, up: bool) -> Surface {
    let normal = if up {
        Vector::z_axis()
    } else {
        -Vector::z_axis()
    };
    Surface::Plane {
        placement: Placement::along(Point::new(0.0, 0.0, z), normal),
    }
}
