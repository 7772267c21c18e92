//! Exact, bounded curves.

mod chords;
mod search;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::{Direction, Motion, Placement, Point, SplineCurve, Vector, extremes};

/// Ends closer than this, in millimetres, close a curve.
const CLOSED: f64 = 1e-4;
/// The sag, in millimetres, of the chords on which a length is summed and a search starts.
const SEARCH_SAG: f64 = 0.01;

/// A curve with two ends, which may coincide. Its parameter runs from 0 to 1.
#[derive(Clone, Debug)]
pub enum Curve {
    /// A straight segment.
    Line {
        /// Where it starts.
        start: Point,
        /// Where it ends.
        end: Point,
    },
    /// A circle, or an arc of one that starts on `x` and turns towards `y`.
    Circle {
        /// The origin is the centre, and `z` the normal.
        placement: Placement,
        /// The radius.
        radius: f64,
        /// The angle of the arc: positive, and 2π for a whole circle.
        sweep: f64,
    },
    /// An ellipse, or an arc of one.
    Ellipse {
        /// The origin is the centre, and `z` the normal.
        placement: Placement,
        /// The semi-axes along `x` and `y`.
        radii: [f64; 2],
        /// The eccentric angle at the start.
        start: f64,
        /// The eccentric angle at the end.
        end: f64,
    },
    /// A stretch of a B-spline or NURBS curve.
    Spline {
        /// The whole curve.
        spline: Arc<SplineCurve>,
        /// The spline's parameter at the start.
        start: f64,
        /// The spline's parameter at the end.
        end: f64,
    },
    /// One or more curves end to end, such as a polyline. Each takes an equal share of the
    /// parameter.
    Composite(Vec<Curve>),
}

impl Curve {
    /// A whole circle.
    pub fn circle(centre: Point, normal: Direction, radius: f64) -> Self {
        Self::Circle {
            placement: Placement::along(centre, normal),
            radius,
            sweep: TAU,
        }
    }

    /// The arc that turns `start` about an axis by an angle of either sign.
    pub fn arc(centre: Point, axis: Direction, start: Point, angle: f64) -> Self {
        let centre = centre + *axis * axis.dot(&(start - centre));
        let axis = if angle < 0.0 { -axis } else { axis };
        Self::Circle {
            placement: Placement::new(centre, axis, start - centre),
            radius: (start - centre).norm(),
            sweep: angle.abs(),
        }
    }

    /// The straight segments through some points.
    pub fn polyline(points: &[Point]) -> Self {
        Self::Composite(
            points
                .windows(2)
                .map(|w| Self::Line {
                    start: w[0],
                    end: w[1],
                })
                .collect(),
        )
    }

    /// The least and the greatest height of a circle or an arc along a line; `None` of other curves.
    pub(super) fn reach_of_circle(
        &self,
        origin: &Point,
        direction: &Direction,
    ) -> Option<[f64; 2]> {
        let Self::Circle {
            placement, sweep, ..
        } = self
        else {
            return None;
        };
        let peak = direction
            .dot(&placement.y)
            .atan2(direction.dot(&placement.x));
        let turning = [peak, peak + PI].map(|angle| angle.rem_euclid(TAU) / sweep);
        let places = [0.0, 1.0].into_iter().chain(turning).filter(|t| *t <= 1.0);
        Some(extremes(
            places.map(|t| direction.dot(&(self.point(t) - origin))),
        ))
    }

    /// The point at a parameter from 0 to 1.
    pub fn point(&self, t: f64) -> Point {
        match self {
            Self::Line { start, end } => start + (end - start) * t,
            Self::Circle {
                placement,
                radius,
                sweep,
            } => {
                let (sin, cos) = (t * sweep).sin_cos();
                placement.point(radius * cos, radius * sin, 0.0)
            }
            Self::Spline { spline, start, end } => spline.point(start + t * (end - start)),
            _ => self.tangent(t).0,
        }
    }

    /// The point at a parameter from 0 to 1, and the derivative there.
    pub fn tangent(&self, t: f64) -> (Point, Vector) {
        let conic = |at: &Placement, [a, b]: [f64; 2], start: f64, sweep: f64| {
            let (sin, cos) = (start + t * sweep).sin_cos();
            (
                at.point(a * cos, b * sin, 0.0),
                at.vector(-a * sin, b * cos, 0.0) * sweep,
            )
        };
        match self {
            Self::Line { start, end } => (start + (end - start) * t, end - start),
            Self::Circle {
                placement,
                radius,
                sweep,
            } => conic(placement, [*radius; 2], 0.0, *sweep),
            Self::Ellipse {
                placement,
                radii,
                start,
                end,
            } => conic(placement, *radii, *start, end - start),
            Self::Spline { spline, start, end } => {
                let (point, derivative) = spline.tangent(start + t * (end - start));
                (point, derivative * (end - start))
            }
            Self::Composite(parts) => {
                let count = parts.len() as f64;
                let index = (t * count).floor().min(count - 1.0).max(0.0);
                let Some(part) = parts.get(index as usize) else {
                    return (Point::origin(), Vector::zeros());
                };
                let (point, derivative) = part.tangent(t * count - index);
                (point, derivative * count)
            }
        }
    }

    /// Where the curve starts.
    pub fn start(&self) -> Point {
        self.point(0.0)
    }

    /// Where the curve ends.
    pub fn end(&self) -> Point {
        self.point(1.0)
    }

    /// Whether the curve ends where it starts.
    pub fn is_closed(&self) -> bool {
        (self.end() - self.start()).norm() < CLOSED
    }

    /// The length of the curve.
    pub fn length(&self) -> f64 {
        match self {
            Self::Line { start, end } => (end - start).norm(),
            Self::Circle { radius, sweep, .. } => radius * sweep,
            Self::Composite(parts) => parts.iter().map(Self::length).sum(),
            _ => {
                let speed = |t: f64| self.tangent(t).1.norm();
                let simpson = |w: &[f64]| {
                    (speed(w[0]) + 4.0 * speed(w[0].midpoint(w[1])) + speed(w[1])) * (w[1] - w[0])
                        / 6.0
                };
                self.divide(SEARCH_SAG).windows(2).map(simpson).sum()
            }
        }
    }

    /// The same curve from end to start.
    pub fn reversed(&self) -> Self {
        self.part(1.0, 0.0)
    }

    /// The stretch between two parameters, which runs backwards if `to` is the lesser.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let within =
            |start: f64, end: f64| (start + from * (end - start), start + to * (end - start));
        match self {
            Self::Line { .. } => Self::Line {
                start: self.point(from),
                end: self.point(to),
            },
            Self::Circle {
                placement,
                radius,
                sweep,
            } => {
                let axis = if to < from { -placement.z } else { placement.z };
                Self::Circle {
                    placement: Placement::new(
                        placement.origin,
                        axis,
                        placement.radial(from * sweep),
                    ),
                    radius: *radius,
                    sweep: (to - from).abs() * sweep,
                }
            }
            Self::Ellipse {
                placement,
                radii,
                start,
                end,
            } => {
                let (start, end) = within(*start, *end);
                Self::Ellipse {
                    placement: *placement,
                    radii: *radii,
                    start,
                    end,
                }
            }
            Self::Spline { spline, start, end } => {
                let (start, end) = within(*start, *end);
                Self::Spline {
                    spline: spline.clone(),
                    start,
                    end,
                }
            }
            Self::Composite(parts) => {
                let count = parts.len() as f64;
                let mut kept: Vec<Self> = (parts.iter().enumerate())
                    .filter_map(|(index, part)| {
                        let [a, b] = [from, to].map(|t| (t * count - index as f64).clamp(0.0, 1.0));
                        (a != b).then(|| part.part(a, b))
                    })
                    .collect();
                if to < from {
                    kept.reverse();
                }
                if kept.is_empty() {
                    return Self::Line {
                        start: self.point(from),
                        end: self.point(to),
                    };
                }
                Self::Composite(kept)
            }
        }
    }

    /// This curve after a motion.
    pub fn moved(&self, motion: &Motion) -> Self {
        let mut moved = self.clone();
        match &mut moved {
            Self::Line { start, end } => (*start, *end) = (motion * *start, motion * *end),
            Self::Circle { placement, .. } | Self::Ellipse { placement, .. } => {
                *placement = placement.moved(motion);
            }
            Self::Spline { spline, .. } => *spline = Arc::new(spline.moved(motion)),
            Self::Composite(parts) => parts.iter_mut().for_each(|part| *part = part.moved(motion)),
        }
        moved
    }
}
