//! Coordinates on an ideal surface, in millimetres both ways.

use std::f64::consts::{PI, TAU};

use crate::fit::{Error, Target};
use crate::shape::feature::{Axis, Geometry};
use crate::shape::{Direction, Placement, Point, Uv, Vector, angle_of};

/// The ideal surface of a plane, a cylinder, a cone, a sphere or a torus.
pub fn target(geometry: &Geometry) -> Option<Target<'static>> {
    Some(match *geometry {
        Geometry::Plane(plane) => Target::Plane {
            origin: plane.origin,
            normal: plane.normal,
        },
        Geometry::Cylinder(cylinder) => Target::Cylinder {
            origin: cylinder.axis.origin,
            axis: cylinder.axis.direction,
            radius: cylinder.radius,
            side: cylinder.side,
        },
        Geometry::Cone(cone) => Target::Cone {
            origin: cone.axis.origin,
            axis: cone.axis.direction,
            radius: cone.radius,
            half_angle: cone.half_angle,
            side: cone.side,
        },
        Geometry::Sphere(sphere) => Target::Sphere {
            centre: sphere.centre,
            radius: sphere.radius,
            side: sphere.side,
        },
        Geometry::Torus(torus) => Target::Torus {
            centre: torus.axis.origin,
            axis: torus.axis.direction,
            major: torus.major_radius,
            minor: torus.minor_radius,
            side: torus.side,
        },
        _ => return None,
    })
}

/// What a surface of revolution turns about its axis.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Meridian {
    /// Through `radius` at height zero, with the sine and cosine of its angle to the axis.
    Line { radius: f64, sin: f64, cos: f64 },
    /// A circle about a point at `centre` from the axis. `v` is zero at the angle `start`.
    Arc {
        centre: f64,
        radius: f64,
        start: f64,
    },
}

/// An ideal surface with two coordinates.
///
/// On a plane they run along `x` and `y` of the placement. On a surface of revolution `u` runs round
/// the axis, as a length at the points' mean radius, and `v` along the meridian.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chart {
    placement: Placement,
    /// `None` for a plane.
    meridian: Option<Meridian>,
    /// The radius at which `u` is a true length.
    girth: f64,
    /// 1 if the material is on the inner side of the meridian, and -1 if on the outer.
    sign: f64,
}

impl Chart {
    /// A chart of a closed-form surface, laid out for these points.
    pub fn new(target: &Target, points: &[Point]) -> Result<Self, Error> {
        let line = |radius: f64, angle: f64| {
            let (sin, cos) = angle.sin_cos();
            Some(Meridian::Line { radius, sin, cos })
        };
        let arc = |centre: f64, radius: f64| {
            Some(Meridian::Arc {
                centre,
                radius,
                start: 0.0,
            })
        };
        let (origin, z, meridian) = match *target {
            Target::Plane { origin, normal } => (origin, normal, None),
            Target::Cylinder {
                origin,
                axis,
                radius,
                ..
            } => (origin, axis, line(radius, 0.0)),
            Target::Cone {
                origin,
                axis,
                radius,
                half_angle,
                ..
            } => (origin, axis, line(radius, half_angle)),
            Target::Sphere { centre, radius, .. } => (centre, Vector::z_axis(), arc(0.0, radius)),
            Target::Torus {
                centre,
                axis,
                major,
                minor,
                ..
            } => (centre, axis, arc(major, minor)),
            _ => return Err(Error::Invalid("only a closed-form surface has sections")),
        };
        let chart = Self {
            placement: Placement::along(origin, z),
            meridian,
            girth: 0.0,
            sign: target.side().map_or(1.0, |side| side.sign()),
        };
        chart.laid_out(points)
    }

    /// A chart of any surface of revolution, whose `v` runs along the chord of its meridian.
    ///
    /// `through` and `along` are a radius and a height each.
    pub fn turned(axis: &Axis, through: Uv, along: Uv, points: &[Point]) -> Result<Self, Error> {
        let length = along[0].hypot(along[1]);
        let chart = Self {
            placement: Placement::along(axis.at(through[1]), axis.direction),
            meridian: Some(Meridian::Line {
                radius: through[0],
                sin: along[0] / length,
                cos: along[1] / length,
            }),
            girth: 0.0,
            sign: 1.0,
        };
        chart.laid_out(points)
    }

    /// The same surface with a plane's `u`, or a sphere's axis, as near to `direction` as can be.
    pub fn facing(mut self, direction: &Direction, points: &[Point]) -> Result<Self, Error> {
        let Placement { origin, z, .. } = self.placement;
        if self.meridian.is_none() {
            self.placement = Placement::new(origin, z, **direction);
        } else if self.is_sphere() {
            self.placement = Placement::along(origin, *direction);
        }
        self.laid_out(points)
    }

    /// The same chart, with the material on the inner side of its meridian (1) or on the outer (-1).
    pub fn with_sign(self, sign: f64) -> Self {
        Self { sign, ..self }
    }

    /// Sets the girth, and turns a torus's seam away from the points.
    fn laid_out(mut self, points: &[Point]) -> Result<Self, Error> {
        if points.is_empty() {
            return Err(Error::Empty);
        }
        let locals = points.iter().map(|point| self.placement.local(point));
        let (radii, heights) = locals.fold((0.0, 0.0), |sum, local| {
            (sum.0 + local.xy().norm(), sum.1 + local.z)
        });
        self.girth = radii / points.len() as f64;
        if let Some(Meridian::Arc { centre, start, .. }) = &mut self.meridian
            && *centre != 0.0
        {
            *start = (heights / points.len() as f64).atan2(self.girth - *centre);
        }
        match self.girth {
            girth if !(girth + heights).is_finite() => Err(Error::NotFinite),
            0.0 => Err(Error::Degenerate),
            _ => Ok(self),
        }
    }

    /// A plane's axes, or the axis of revolution as `z`.
    pub fn placement(&self) -> &Placement {
        &self.placement
    }

    /// The radius at which `u` is a true length; `None` on a plane.
    #[inline]
    pub fn girth(&self) -> Option<f64> {
        self.meridian.map(|_| self.girth)
    }

    /// The `u` of one turn; `None` on a plane.
    pub fn period(&self) -> Option<f64> {
        self.girth().map(|girth| TAU * girth)
    }

    /// 1 on a plane, a pin or a ball, and -1 in a hole or a socket.
    pub fn sign(&self) -> f64 {
        self.sign
    }

    /// Whether the surface is a sphere.
    #[inline]
    pub fn is_sphere(&self) -> bool {
        matches!(self.meridian, Some(Meridian::Arc { centre: 0.0, .. }))
    }

    /// The radius of a sphere, or of a torus's tube.
    pub fn meridian_radius(&self) -> Option<f64> {
        match self.meridian? {
            Meridian::Arc { radius, .. } => Some(radius),
            Meridian::Line { .. } => None,
        }
    }

    /// The radius and the height of the meridian at `v`, and those parts of its outer normal.
    #[inline]
    pub fn meridian_at(&self, v: f64) -> (Uv, Uv) {
        match self.meridian {
            None => ([0.0, 0.0], [0.0, 1.0]),
            Some(Meridian::Line { radius, sin, cos }) => ([radius + v * sin, v * cos], [cos, -sin]),
            Some(Meridian::Arc {
                centre,
                radius,
                start,
            }) => {
                let (sin, cos) = (start + v / radius).sin_cos();
                ([centre + radius * cos, radius * sin], [cos, sin])
            }
        }
    }

    /// The true length of one unit of `u`, at `v`.
    #[inline]
    pub fn stretch(&self, v: f64) -> f64 {
        self.girth()
            .map_or(1.0, |girth| self.meridian_at(v).0[0].abs() / girth)
    }

    /// The coordinates of a point's foot, and its deviation, positive outside the material.
    #[inline]
    pub fn locate(&self, point: &Point) -> (Uv, f64) {
        self.locate_local(&self.placement.local(point))
    }

    /// As [`Chart::locate`], for a point in the placement's axes.
    #[inline(always)]
    pub(super) fn locate_local(&self, local: &Vector) -> (Uv, f64) {
        let Some(meridian) = self.meridian else {
            return ([local.x, local.y], local.z);
        };
        let (out, height) = (local.xy().norm(), local.z);
        let (v, outward) = match meridian {
            Meridian::Line { radius, sin, cos } => (
                (out - radius) * sin + height * cos,
                (out - radius) * cos - height * sin,
            ),
            Meridian::Arc {
                centre,
                radius,
                start,
            } => {
                let angle = (height.atan2(out - centre) - start + PI).rem_euclid(TAU) - PI;
                (angle * radius, height.hypot(out - centre) - radius)
            }
        };
        (
            [angle_of(local.x, local.y) * self.girth, v],
            outward * self.sign,
        )
    }

    /// The point at a deviation from the surface.
    pub fn point(&self, [u, v]: Uv, deviation: f64) -> Point {
        if self.meridian.is_none() {
            return self.placement.point(u, v, deviation);
        }
        let (at, normal) = self.meridian_at(v);
        let [out, height] = [0, 1].map(|k| at[k] + normal[k] * deviation * self.sign);
        self.placement.point(0.0, 0.0, height) + self.placement.radial(u / self.girth) * out
    }

    /// As [`Chart::point`], but on a cone the point is taken in the foot's own cross section.
    pub fn level_point(&self, uv: Uv, deviation: f64) -> Point {
        match self.meridian {
            Some(Meridian::Line { cos, .. }) if cos != 0.0 => {
                let [out, height] = self.meridian_at(uv[1]).0;
                let out = out + deviation * self.sign / cos;
                self.placement.point(0.0, 0.0, height)
                    + self.placement.radial(uv[0] / self.girth) * out
            }
            _ => self.point(uv, deviation),
        }
    }

    /// The place across the axis, or across a sphere's centre.
    #[inline]
    pub fn opposite(&self, [u, v]: Uv) -> Option<Uv> {
        let v = if self.is_sphere() { -v } else { v };
        Some([u + PI * self.girth()?, v])
    }
}
