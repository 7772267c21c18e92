//! How much of a feature was scanned, and where to scan again.
//!
//! Spots are spread evenly over each face. A spot counts as seen when a point lies within the
//! scan's own spacing of it and faces the same way. So a few well-spread probe points cover a
//! face, and a million points on one half of it do not.

use super::statistics::{median, spread};
use super::tree::Tree;
use crate::shape::{Direction, Face, FaceId, Point, Sample, Surface};

/// The share of a feature's area that must be scanned for it to pass.
pub const DEFAULT_COVERAGE: f64 = 0.7;
/// Three points fit a plane exactly, so a feature needs more to show any error.
const LEAST_POINTS: usize = 4;
/// Four fit a sphere.
const LEAST_ON_A_SPHERE: usize = 5;
/// Five fit a cylinder and six a cone, and a few more at random still leave the axis in doubt.
/// This is two rings of four.
const LEAST_ABOUT_AN_AXIS: usize = 8;
/// A feature is not covered if one face with this share of its area has no point at all.
const WHOLE_FACE_SHARE: f64 = 0.02;
/// How many spots stand for a face.
const SPOTS: usize = 200;
/// The most spots that are tried, to find enough within a small restricted area.
const MOST_SPOTS: usize = 60_000;
/// How many of a face's points are looked at. They are far closer than the least reach.
const MOST_POINTS: usize = 1500;
/// They are looked through in this many passes over the face.
const INTERLEAVED: usize = 32;
/// The reach in distances to the third neighbour. Evenly random points then miss about 1 %.
const REACH_IN_SPACINGS: f64 = 1.6;
/// The least reach over the root of the area: a smaller gap is texture rather than a blind area.
const LEAST_REACH: f64 = 0.1;
/// The greatest reach over the face's diagonal, which four well-spread points need.
const GREATEST_REACH: f64 = 0.3;
/// A point speaks for a spot only if their normals are within this cosine: 50°.
const SAME_WAY: f64 = 0.64;
/// The most places that a coverage names.
const MOST_GAPS: usize = 5;

/// How much of some faces was scanned.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Coverage {
    /// How many points the faces have.
    pub points: usize,
    /// The share of their area that was scanned, from 0 to 1.
    pub share: f64,
    /// The share that is needed.
    pub required: f64,
    /// Whether enough was scanned for a pass. If not, only a fail can be trusted.
    pub sufficient: bool,
    /// Whether something stands on a face that may be extra material. Then no scan is sufficient.
    pub obstructed: bool,
    /// Where to scan again, the largest gap first.
    pub gaps: Vec<Gap>,
}

/// An area that was not scanned.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The face.
    pub face: FaceId,
    /// A point in the gap, in model coordinates.
    pub at: Point,
    /// The direction from which it can be seen.
    pub normal: Direction,
    /// Its area in mm².
    pub area: f64,
}

/// What was scanned of one face, or of a restricted area of it.
#[derive(Debug, Clone)]
pub(super) struct Survey {
    points: usize,
    least_points: usize,
    area: f64,
    seen_area: f64,
    gaps: Vec<Gap>,
}

impl Survey {
    /// Surveys a face by its points, or the part of it `within` by the points of that part.
    pub fn new(face: &Face, points: &[Point], within: Option<&dyn Fn(&Point) -> bool>) -> Self {
        let inside = |point: &Point| within.is_none_or(|within| within(point));
        let mut tried = SPOTS;
        let spots = loop {
            let mut spots = face.sample(tried, 0);
            spots.retain(|spot| inside(&spot.point));
            if within.is_none() || 4 * spots.len() >= SPOTS || tried >= MOST_SPOTS {
                break spots;
            }
            tried = (tried * 8).min(MOST_SPOTS);
        };
        let spot_area = face.area() / tried as f64;
        let area = spot_area * spots.len() as f64;
        let diagonal = crate::shape::Bounds::around(spots.iter().map(|spot| spot.point)).diagonal();
        let unseen = unseen(face, &spots, points, area, diagonal);
        Self {
            points: points.len(),
            least_points: match face.surface() {
                Surface::Plane { .. } | Surface::Freeform(_) => LEAST_POINTS,
                Surface::Sphere { .. } => LEAST_ON_A_SPHERE,
                _ => LEAST_ABOUT_AN_AXIS,
            },
            area,
            seen_area: area - spot_area * unseen.len() as f64,
            gaps: gaps(face.id(), unseen, spot_area, diagonal),
        }
    }
}

fn unseen(
    face: &Face,
    spots: &[Sample],
    points: &[Point],
    area: f64,
    diagonal: f64,
) -> Vec<Sample> {
    let places: Vec<usize> = spread(points.len(), MOST_POINTS).collect();
    let agrees = |spot: &Sample, point: &Point| face.distance(point).1.dot(&spot.normal) > SAME_WAY;
    let least = LEAST_REACH * area.sqrt();
    let (mut unseen, mut pass) = (spots.to_vec(), Vec::<Point>::new());
    // The least reach holds 3 % of the face, so the first few passes leave hardly a spot.
    for first in 0..INTERLEAVED {
        if unseen.is_empty() {
            break;
        }
        pass.clear();
        pass.extend((places.iter().skip(first).step_by(INTERLEAVED)).map(|&at| points[at]));
        unseen.retain(|spot| {
            let [a, b, c] = spot.point.coords.data.0[0];
            !pass.iter().any(|point| {
                let [x, y, z] = point.coords.data.0[0];
                (x - a) * (x - a) + (y - b) * (y - b) + (z - c) * (z - c) < least * least
                    && agrees(spot, point)
            })
        });
    }
    if !unseen.is_empty() {
        let sampled: Vec<Point> = places.iter().map(|&at| points[at]).collect();
        let (tree, mut found) = (Tree::new(&sampled), Vec::new());
        let spacing = median(spread(sampled.len(), 100).filter_map(|at| {
            tree.nearest(&sampled[at], 4, f64::INFINITY, &mut found);
            Some(found.last()?.distance_squared.sqrt())
        }));
        let reach = (REACH_IN_SPACINGS * spacing.unwrap_or(0.0)).min(GREATEST_REACH * diagonal);
        unseen.retain(|spot| {
            reach <= least || !tree.any(&spot.point, reach, |at| agrees(spot, &sampled[at]))
        });
    }
    unseen
}

/// Groups unseen spots, each time about the one that has the most others near it.
fn gaps(face: FaceId, mut unseen: Vec<Sample>, spot_area: f64, diagonal: f64) -> Vec<Gap> {
    let near = |a: &Sample, b: &Sample| (a.point - b.point).norm() <= GREATEST_REACH * diagonal;
    let mut gaps = Vec::new();
    while gaps.len() < MOST_GAPS {
        let company = |at: &usize| {
            unseen
                .iter()
                .filter(|spot| near(spot, &unseen[*at]))
                .count()
        };
        let Some(at) = spread(unseen.len(), 40).max_by_key(company) else {
            break;
        };
        let (centre, before) = (unseen[at], unseen.len());
        unseen.retain(|spot| !near(spot, &centre));
        let area = spot_area * (before - unseen.len()) as f64;
        gaps.push(Gap {
            face,
            at: centre.point,
            normal: centre.normal,
            area,
        });
    }
    gaps
}

impl Coverage {
    pub(super) fn of(surveys: &[Survey], obstacles: Vec<Gap>, required: f64) -> Self {
        let area: f64 = surveys.iter().map(|survey| survey.area).sum();
        let seen: f64 = surveys.iter().map(|survey| survey.seen_area).sum();
        let points = surveys.iter().map(|survey| survey.points).sum();
        let share = if area > 0.0 {
            (seen / area).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let is_blind =
            |survey: &Survey| survey.points == 0 && survey.area > WHOLE_FACE_SHARE * area;
        let mut gaps: Vec<Gap> = surveys
            .iter()
            .flat_map(|survey| &survey.gaps)
            .copied()
            .collect();
        gaps.sort_by(|a, b| b.area.total_cmp(&a.area));
        let obstructed = !obstacles.is_empty();
        gaps.splice(..0, obstacles);
        gaps.truncate(MOST_GAPS);
        let least = surveys.iter().map(|survey| survey.least_points).max();
        Self {
            points,
            share,
            required,
            sufficient: share >= required
                && points >= least.unwrap_or(LEAST_POINTS)
                && !obstructed
                && !surveys.iter().any(is_blind),
            obstructed,
            gaps,
        }
    }
}
