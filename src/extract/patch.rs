//! The spread of a set of points, and the planes that they lie on.

use nalgebra::Matrix3;

use super::statistics::spread;
use super::tree::Neighbour;
use crate::shape::{Point, Vector};

/// How many neighbours give a point its normal.
pub const PATCH_POINTS: usize = 12;
/// A neighbourhood is flat if its thickness is below this share of its width.
const FLAT: f64 = 0.15;
/// How many points propose a plane.
const PLANE_TRIALS: usize = 160;
/// How many points vote on the proposals.
const PLANE_VOTERS: usize = 300;

/// The centre of some points, and their principal axes.
#[derive(Debug, Clone, Copy)]
pub struct Moments {
    pub centre: Point,
    /// A rotation whose columns are the axes, the shortest first.
    pub axes: Matrix3<f64>,
    /// The standard deviation along each axis.
    pub widths: [f64; 3],
}

impl Moments {
    /// The moments of points with weights.
    pub fn of(points: impl Iterator<Item = (Point, f64)> + Clone) -> Self {
        let total = points
            .clone()
            .map(|(_, weight)| weight)
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        let centre = Point::from(
            points
                .clone()
                .map(|(p, weight)| p.coords * (weight / total))
                .sum::<Vector>(),
        );
        let moment =
            |(p, weight): (Point, f64)| (p - centre) * (p - centre).transpose() * (weight / total);
        let eigen = points
            .map(moment)
            .sum::<Matrix3<f64>>()
            .try_symmetric_eigen(f64::EPSILON, 100);
        let Some(eigen) = eigen else {
            return Self {
                centre,
                axes: Matrix3::identity(),
                widths: [0.0; 3],
            };
        };
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
        let [x, y, _] = order.map(|at| Vector::from(eigen.eigenvectors.column(at)));
        Self {
            centre,
            axes: Matrix3::from_columns(&[x, y, x.cross(&y)]),
            widths: order.map(|at| eigen.eigenvalues[at].max(0.0).sqrt()),
        }
    }

    /// The normal of the best plane.
    pub fn normal(&self) -> Vector {
        self.axes.column(0).into()
    }

    /// The signed distance of a point from the best plane.
    pub fn height(&self, point: &Point) -> f64 {
        self.normal().dot(&(point - self.centre))
    }
}

/// A measured point, and what its neighbours say about the surface there.
#[derive(Debug, Clone, Copy)]
pub struct Patch {
    pub point: Point,
    /// The normal, of either sign, if the neighbours lie flat enough to give one.
    pub normal: Option<Vector>,
    /// The usual distance between points there.
    pub spacing: f64,
}

impl Patch {
    /// The patch about one of some points, given its [`PATCH_POINTS`] nearest among them.
    pub fn of(point: Point, points: &[Point], found: &[Neighbour]) -> Self {
        let moments = Moments::of(found.iter().map(|near| (points[near.index], 1.0)));
        let disc = std::f64::consts::PI * found.last().map_or(0.0, |near| near.distance_squared);
        Self {
            point,
            normal: (moments.widths[0] < FLAT * moments.widths[1]).then(|| moments.normal()),
            spacing: (disc / (PATCH_POINTS - 1) as f64).sqrt(),
        }
    }
}

/// The plane that has the most of these points within `slack`, and which points those are.
pub fn largest_plane(points: &[Point], slack: f64) -> Option<(Moments, Vec<usize>)> {
    let on = |origin: Point, normal: Vector| {
        (0..points.len()).filter(move |&at| normal.dot(&(points[at] - origin)).abs() < slack)
    };
    // Three points a few places apart are near enough to share a surface, and far enough apart
    // for noise not to tilt their plane.
    let trials = spread(points.len(), PLANE_TRIALS)
        .zip([1, 2, 5, 11].into_iter().cycle())
        .filter_map(|(at, stride)| {
            let [a, b, c] = [0, 1, 2].map(|step| points[(at + step * stride) % points.len()]);
            Some((a, (b - a).cross(&(c - a)).try_normalize(0.0)?))
        });
    let voters: Vec<Point> = spread(points.len(), PLANE_VOTERS)
        .map(|at| points[at])
        .collect();
    let votes = |(origin, normal): &(Point, Vector)| {
        voters
            .iter()
            .filter(|point| normal.dot(&(*point - origin)).abs() < slack)
            .count()
    };
    let (origin, normal) = trials.max_by_key(votes)?;
    let refit = |origin, normal| Moments::of(on(origin, normal).map(|at| (points[at], 1.0)));
    let first = refit(origin, normal);
    let plane = refit(first.centre, first.normal());
    Some((plane, on(plane.centre, plane.normal()).collect()))
}
