//! The one solver. It knows numbers and no standard.
//!
//! Points belong to ideal [`Target`]s. A [`Problem`] asks for the rigid motion, within a subspace of
//! the twists, and the free sizes that minimise an [`Objective`] of the signed distances.
//!
//! | Definition | Statement |
//! |---|---|
//! | Flatness, cylindricity, orientation, run-out | `Group::new(..).size(v)`; the value is the zone |
//! | Profile | `Group::new(..).band(lower, upper)`; the value is the growth |
//! | Nonuniform profile | `.band(0.0, 0.0).centres(..).margins(..)` |
//! | Cylindrical or spherical zone | `Group::new(Target::Line { .. }, axis_points)` |
//! | Mating envelope, virtual condition | `Group::new(..).below(at)`; `.above(at)` at LMC |
//! | Datum at MMB | `Group::constraint(..).keep_below(at)` beside the toleranced groups |
//! | Constrained L2 | `Group::new(..).keep_below(0.0)` under [`Objective::LeastSquares`] |
//! | Datum translation, movable target | `.slide(v, direction)` |
//! | C, CE, CI, G, GE, GI, X, N | [`associate`] |
//!
//! The same input gives the same bytes on any number of threads and with any vector instructions.

mod absolute;
mod algebra;
mod associate;
pub mod estimate;
mod exchange;
mod group;
mod kernel;
mod local;
mod model;
mod outcome;
mod placed;
mod problem;
mod projection;
mod setup;
mod solve;
mod squares;
mod step;
mod sweep;
mod target;
#[cfg(test)]
mod tests;

pub use associate::{Associated, Association, Constraint, Size, associate};
pub use group::{Bound, Group};
pub use kernel::{LANES, add_products};
pub use outcome::{Contact, Error, Extremes, Fit};
pub use problem::{Objective, Problem, Sweeper, Variable};
pub use target::Target;

pub use crate::shape::feature::Side;
