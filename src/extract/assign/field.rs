//! Where a face really is: its own small motion, its change of size, and its form error.
//!
//! On a real part every face is a little out of place, so the nearest nominal face is the wrong
//! one along every edge. Points are given to the faces as they were found to be.

use crate::extract::nominal::Nominal;
use crate::extract::statistics::{SIGMA_PER_MEDIAN, median, quantile, spread};
use crate::extract::step::{Step, weight};
use crate::extract::tree::{Neighbour, Tree};
use crate::shape::{Bounds, Face, Motion, Point};

/// A point fits its face within this many standard deviations.
pub const FIT_IN_SIGMAS: f64 = 4.0;
/// How many points a face needs to have an offset, a shift, a turn, and a form error of its own.
pub const POINTS_FOR_OFFSET: usize = 3;
const POINTS_FOR_SHIFT: usize = 6;
const POINTS_FOR_MOTION: usize = 16;
const POINTS_FOR_FORM: usize = 30;
/// How many points steer the motion.
const STEERING_POINTS: usize = 200;
const MOST_STEPS: usize = 10;
/// Damping that keeps a short arc from trading its size against its place.
const DAMPING: f64 = 1e-5;
/// The form error at a place is the median of this many neighbours.
const FORM_NEIGHBOURS: usize = 5;
/// A face's usual heights run from the first of these quantiles to the second, and this share of
/// their difference beyond. That holds all of a wave, and a fifth of the points may be foreign.
const USUAL_QUANTILES: [f64; 2] = [0.2, 0.8];
const USUAL_BEYOND: f64 = 0.3;
/// A face that scatters by this many times the noise about its fit is only coarsely known.
const COARSE_IN_SIGMAS: f64 = 2.0;
/// Two layers closer than this, in mm, are two passes of the scanner rather than two faces.
const THINNEST_WALL: f64 = 0.05;

pub struct Field {
    /// Takes measured points to the nominal surface, once `offset` is taken off.
    motion: Option<Motion>,
    offset: f64,
    form: Option<Form>,
    /// The standard deviation of the face's points about all this.
    pub sigma: f64,
    /// How far from the nominal surface the face's points reach.
    pub extent: f64,
    /// The least and the greatest height that most of its points lead one to expect.
    usual: [f64; 2],
    /// A usual height with a residual up to this is no sign of the scanner's faults.
    excused: f64,
}

/// Where a point stands beside a face as that was found to be.
#[derive(Clone, Copy)]
pub struct Stand {
    /// Its distance from the face with its form error.
    pub residual: f64,
    /// How far its height above the rigidly moved face lies beyond the usual ones.
    pub unusual: f64,
}

/// Residuals of the rigid fit, by their feet on the nominal surface.
struct Form {
    feet: Tree<'static>,
    heights: Vec<f64>,
}

impl Form {
    /// The usual height about a foot, leaving out the nearest `skipped` points.
    fn at(&self, foot: &Point, skipped: usize, found: &mut Vec<Neighbour>) -> f64 {
        self.feet
            .nearest(foot, FORM_NEIGHBOURS + skipped, f64::INFINITY, found);
        let mut heights: [f64; FORM_NEIGHBOURS] =
            std::array::from_fn(|at| self.heights[found[skipped + at].index]);
        quantile(&mut heights, 0.5).unwrap_or(0.0)
    }
}

impl Field {
    /// A face that is where the model has it.
    pub fn nominal(noise: f64) -> Self {
        Self {
            motion: None,
            offset: 0.0,
            form: None,
            sigma: noise,
            extent: FIT_IN_SIGMAS * noise,
            usual: [-FIT_IN_SIGMAS * noise, FIT_IN_SIGMAS * noise],
            excused: 0.0,
        }
    }

    /// A face whose points have these deviations, and are too few or too rough for a fit.
    pub fn rough(deviations: Vec<f64>, noise: f64) -> Self {
        let usual = usual(deviations, noise);
        Self {
            extent: usual[1].max(-usual[0]),
            usual,
            excused: f64::INFINITY,
            ..Self::nominal(noise)
        }
    }

    /// Whether a face with these deviations needs no fit.
    pub fn is_in_place(deviations: &[f64], noise: f64) -> bool {
        let mut sizes: Vec<f64> = deviations.iter().map(|deviation| deviation.abs()).collect();
        quantile(&mut sizes, 0.85).is_none_or(|size| size < 2.0 * noise)
    }

    /// Takes the scatter about the fit for the part's own, as no rounded edge had a share in it.
    pub fn trust_scatter(&mut self, noise: f64) {
        if self.sigma > COARSE_IN_SIGMAS * noise {
            self.excused = FIT_IN_SIGMAS * self.sigma;
        }
    }

    /// For each face, how far the faces that adjoin it reach from their nominal surfaces.
    pub fn fringes(nominal: &Nominal<'_>, fields: &[Self]) -> Vec<f64> {
        let fringe = |face: usize| {
            let groups = nominal.neighbours(face).map(|next| nominal.group_of[next]);
            let others = groups.filter(|&group| group != nominal.group_of[face]);
            others.map(|group| fields[group].extent).fold(0.0, f64::max)
        };
        (0..nominal.group_of.len()).map(fringe).collect()
    }

    /// Where a point stands that lies `deviation` from the nominal face.
    #[inline(always)]
    pub fn stand(
        &self,
        face: &Face,
        point: &Point,
        deviation: f64,
        found: &mut Vec<Neighbour>,
    ) -> Stand {
        let (height, residual) = if let Some((offset, _)) = self.as_offset() {
            (deviation - offset, deviation - offset)
        } else {
            let (foot, height) = self.foot(face, point);
            let form = self
                .form
                .as_ref()
                .map_or(0.0, |form| form.at(&foot, 0, found));
            (height, height - form)
        };
        Stand {
            residual,
            unusual: (self.usual[0] - height)
                .max(height - self.usual[1])
                .max(0.0),
        }
    }

    /// The offset and the usual heights, if the face has neither a motion nor a form error.
    pub fn as_offset(&self) -> Option<(f64, [f64; 2])> {
        (self.motion.is_none() && self.form.is_none()).then_some((self.offset, self.usual))
    }

    /// Whether the face's other points stand off as much as this one.
    pub fn excuses(&self, stand: Stand) -> bool {
        stand.unusual == 0.0 && stand.residual.abs() < self.excused
    }

    /// The standard deviation of the few residuals that the fit is too smooth for.
    pub fn wide_sigma(&self) -> f64 {
        let share = if self.form.is_some() { 0.15 } else { 0.4 };
        let spread = self.usual[1] - self.usual[0] - 2.0 * FIT_IN_SIGMAS * self.sigma;
        self.sigma.max(share * spread)
    }

    /// The point of the nominal surface that a measured point stands for, and its height above
    /// the rigidly moved face.
    pub fn foot(&self, face: &Face, point: &Point) -> (Point, f64) {
        let moved = self.motion.map_or(*point, |motion| motion * point);
        let (distance, normal) = face.distance(&moved);
        (moved - *normal * distance, distance - self.offset)
    }

    /// The motion to start a later fit from.
    pub fn motion(&self) -> Option<Motion> {
        self.motion
    }

    /// Fits a face's surface to points, of which a good third may be another face's.
    pub fn fit(face: &Face, points: &[Point], start: Option<Motion>, noise: f64) -> Self {
        let mut field = Self {
            motion: start,
            ..Self::nominal(noise)
        };
        let steering: Vec<Point> = spread(points.len(), STEERING_POINTS)
            .map(|at| points[at])
            .collect();
        let mut heights: Vec<f64> = steering
            .iter()
            .map(|point| field.foot(face, point).1)
            .collect();
        let in_place = start.is_none() && Self::is_in_place(&heights, noise);
        if in_place || points.len() < POINTS_FOR_OFFSET {
            return Self::nominal(noise);
        }
        if let Some(floor) = between_layers(&mut heights) {
            let outer: Vec<Point> = points
                .iter()
                .copied()
                .filter(|point| field.foot(face, point).1 > floor)
                .collect();
            return Self::fit(face, &outer, start, noise);
        }
        field.offset = quantile(&mut heights, 0.5).unwrap_or(0.0);
        let scale = sigma(heights.iter().map(|height| height - field.offset));
        if points.len() >= POINTS_FOR_MOTION {
            field.move_onto(face, &steering, scale.max(noise), noise, Freedom::Turn);
        } else if points.len() >= POINTS_FOR_SHIFT && scale > COARSE_IN_SIGMAS * noise {
            // So few points bear a shift out only if it leaves them nothing but noise.
            let mut shifted = Self {
                motion: field.motion,
                offset: field.offset,
                ..Self::nominal(noise)
            };
            shifted.move_onto(face, points, scale, noise, Freedom::Shift);
            let left: Vec<f64> = points
                .iter()
                .map(|point| shifted.foot(face, point).1)
                .collect();
            if Self::is_in_place(&left, noise) {
                field = shifted;
            }
        }
        let (feet, heights): (Vec<Point>, Vec<f64>) =
            points.iter().map(|point| field.foot(face, point)).unzip();
        field.sigma = sigma(heights.iter().copied()).max(noise);
        field.usual = usual(heights.clone(), noise);
        let kept = steering
            .iter()
            .filter(|point| field.foot(face, point).1.abs() < FIT_IN_SIGMAS * field.sigma);
        field.extent = kept
            .map(|point| face.distance(point).0.abs())
            .fold(0.0, f64::max);
        if field.sigma > 1.5 * noise && points.len() >= POINTS_FOR_FORM {
            let (form, mut found) = (
                Form {
                    feet: Tree::new(&feet),
                    heights,
                },
                Vec::new(),
            );
            let left = spread(feet.len(), STEERING_POINTS)
                .map(|at| form.heights[at] - form.at(&feet[at], 1, &mut found));
            let local = sigma(left).max(noise);
            if local < 0.8 * field.sigma {
                (field.form, field.sigma) = (Some(form), local);
            }
        }
        field.extent += FIT_IN_SIGMAS * field.sigma;
        field
    }

    fn move_onto(
        &mut self,
        face: &Face,
        points: &[Point],
        mut scale: f64,
        noise: f64,
        freedom: Freedom,
    ) {
        let bounds = Bounds::around(points.iter().copied());
        // Over an endless lever no turn moves any point.
        let lever = match freedom {
            Freedom::Shift => f64::INFINITY,
            Freedom::Turn => 0.5 * bounds.diagonal(),
        };
        for _ in 0..MOST_STEPS {
            let motion = self.motion.unwrap_or_else(Motion::identity);
            let mut step = Step::with_offset(motion * bounds.centre(), lever);
            let mut residuals = Vec::with_capacity(points.len());
            for point in points.iter().map(|point| motion * point) {
                let (distance, normal) = face.distance(&point);
                let residual = distance - self.offset;
                step.add(
                    point.into(),
                    normal.into_inner().into(),
                    residual,
                    weight(residual, scale),
                );
                residuals.push(residual);
            }
            let (further, added) = step.solve(DAMPING);
            (self.motion, self.offset) = (Some(further * motion), self.offset - added);
            let stride = (further * bounds.max - bounds.max).norm()
                + (further * bounds.min - bounds.min).norm();
            if stride + added.abs() < 0.1 * noise {
                break;
            }
            scale = sigma(residuals.into_iter()).min(scale).max(noise);
        }
    }
}

/// How a face may move, besides changing its size.
#[derive(Clone, Copy)]
enum Freedom {
    Shift,
    Turn,
}

/// The range of heights that most of these lead one to expect.
fn usual(mut heights: Vec<f64>, noise: f64) -> [f64; 2] {
    let [least, low, high, most] = [0.0, USUAL_QUANTILES[0], USUAL_QUANTILES[1], 1.0]
        .map(|share| quantile(&mut heights, share).unwrap_or(0.0));
    let (beyond, slack) = (USUAL_BEYOND * (high - low), (FIT_IN_SIGMAS - 1.0) * noise);
    [
        (low - beyond).max(least) - slack,
        (high + beyond).min(most) + slack,
    ]
}

fn sigma(residuals: impl Iterator<Item = f64>) -> f64 {
    SIGMA_PER_MEDIAN * median(residuals.map(f64::abs)).unwrap_or(0.0)
}

/// The height that parts two layers of points, if there are two. They are the two sides of a thin
/// wall that is out of place, and the outer one is this face.
fn between_layers(heights: &mut [f64]) -> Option<f64> {
    let [a, b, c, d] =
        [0.08, 0.35, 0.65, 0.92].map(|share| quantile(heights, share).unwrap_or(0.0));
    let are_apart = c - b > (8.0 * (b - a).max(d - c)).max(THINNEST_WALL);
    (heights.len() >= POINTS_FOR_FORM && are_apart).then_some(0.5 * (b + c))
}
