//! The ends of a distance, and the way in which it is taken.

use super::edge::Rim;
use crate::shape::feature::{Axis, Feature, Geometry};
use crate::shape::twist::SAME_DIRECTION;
use crate::shape::{Direction, FaceId, Point, extremes};

/// An end is square to a distance if its level varies by less than this, in millimetres.
pub(super) const LEVEL: f64 = 0.01;

/// One end of a distance.
#[derive(Clone)]
pub(super) enum End {
    Plane(Feature),
    /// The axis, centre or centre plane of a feature, moved `reach` radii along the distance.
    Derived {
        feature: Feature,
        reach: f64,
    },
    Edge(Box<Rim>),
}

/// The way in which a distance is taken.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Along(Direction),
    /// Away from an axis, as across a chamfer; with a sign of -1, towards it.
    Radial(Axis, f64),
}

impl Way {
    pub fn level(&self, point: &Point) -> f64 {
        match self {
            Self::Along(direction) => point.coords.dot(direction),
            Self::Radial(axis, sign) => sign * axis.radial(point).norm(),
        }
    }
}

impl End {
    pub fn faces(&self) -> Vec<FaceId> {
        match self {
            Self::Plane(feature) | Self::Derived { feature, .. } => feature.faces.clone(),
            Self::Edge(rim) => rim
                .surfaces
                .iter()
                .flat_map(|surface| surface.faces.clone())
                .collect(),
        }
    }

    pub fn centre(&self) -> Point {
        match self {
            Self::Derived {
                feature:
                    Feature {
                        geometry: Geometry::Sphere(sphere),
                        ..
                    },
                ..
            } => sphere.centre,
            Self::Plane(feature) | Self::Derived { feature, .. } => feature.centre,
            Self::Edge(rim) => rim.centre(),
        }
    }

    /// The normal of the plane that it lies in, where that is the way to measure from it.
    pub fn normal(&self) -> Option<Direction> {
        match self {
            Self::Plane(feature) | Self::Derived { feature, .. } => match &feature.geometry {
                Geometry::Plane(plane) => Some(plane.normal),
                Geometry::Width(width) => Some(width.normal),
                _ => None,
            },
            Self::Edge(rim) => rim.axis().map(|axis| axis.direction),
        }
    }

    /// Its direction, if it is a line.
    pub fn line(&self) -> Option<Direction> {
        match self {
            Self::Derived { feature, .. } => feature.geometry.axis().map(|axis| axis.direction),
            Self::Edge(rim) if rim.axis().is_none() => {
                Direction::try_new(rim.points[rim.points.len() - 1] - rim.points[0], LEVEL)
            }
            _ => None,
        }
    }

    /// The radius by which a distance may run to its surface instead.
    pub fn radius(&self) -> Option<f64> {
        match self {
            Self::Derived { feature, .. }
                if matches!(
                    feature.geometry,
                    Geometry::Cylinder(_) | Geometry::Sphere(_)
                ) =>
            {
                Some(feature.geometry.size()? / 2.0)
            }
            _ => None,
        }
    }

    /// Its one level, if it is square to the way.
    pub fn level(&self, way: &Way) -> Option<f64> {
        match (self, way) {
            (Self::Edge(rim), _) => {
                let [low, high] = extremes(rim.points.iter().map(|point| way.level(point)));
                (high - low < LEVEL).then_some(low.midpoint(high))
            }
            (_, Way::Along(direction)) => {
                let square = self
                    .normal()
                    .is_none_or(|normal| normal.cross(direction).norm() < SAME_DIRECTION)
                    && self
                        .line()
                        .is_none_or(|line| line.dot(direction).abs() < SAME_DIRECTION);
                square.then(|| way.level(&self.centre()))
            }
            _ => None,
        }
    }

    pub fn reaching(&self, by: f64) -> Self {
        match self {
            Self::Derived { feature, .. } => Self::Derived {
                feature: feature.clone(),
                reach: by,
            },
            other => other.clone(),
        }
    }
}
