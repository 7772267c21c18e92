//! A test bench: a shape, frames as text, and a part that is made to order.
//!
//! Each face has points spread over it and along its edges, so that an extreme at an edge is exact.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::{Options, evaluate};
use crate::extract::Extraction;
use crate::model::Model;
use crate::results::{Outcome, Status};
use crate::shape::{Direction, FaceId, Motion, Point, Shape, Uv, Vector, feature};
use crate::spec::{Datum, Dimension, DimensionKind, Id, Limits, Region, Spec, Standard, Tolerance};

/// The points on each face, and along each of its edges. A circle gets one every 5°.
const ON_FACE: usize = 400;
const ON_EDGE: usize = 72;

pub const BOTH: [Standard; 2] = [Standard::ISO, Standard::ASME];

/// The meridian of a shaft: ⌀20 for 20 mm, and then ⌀10 for 20 mm.
pub const STEPPED_SHAFT: [Uv; 6] = [
    [0.0, 0.0],
    [10.0, 0.0],
    [10.0, 20.0],
    [5.0, 20.0],
    [5.0, 40.0],
    [0.0, 40.0],
];

/// Asserts that a value is there, and near the expected one.
#[track_caller]
pub fn near(found: Option<f64>, expected: f64, within: f64) {
    assert!(
        found.is_some_and(|found| (found - expected).abs() <= within),
        "{found:?} is not {expected}"
    );
}

/// A model and its scan. Every step takes and returns the bench.
#[derive(Clone)]
pub struct Bench {
    pub shape: Shape,
    pub spec: Spec,
    pub options: Options,
    /// Each point with its face and its nominal normal.
    pub points: Vec<(FaceId, Point, Direction)>,
    absent: Vec<FaceId>,
    /// The noise that the scan is known to have.
    noise: Option<f64>,
}

impl Bench {
    /// A perfect part with no requirements.
    pub fn new(shape: Shape, standard: Standard) -> Self {
        let faces: Vec<FaceId> = shape.solid_faces().map(|face| face.id()).collect();
        Self::unscanned(shape, standard).resample(&faces, ON_FACE, ON_EDGE)
    }

    /// A part with no requirements and no points yet.
    pub fn unscanned(shape: Shape, standard: Standard) -> Self {
        let spec = Spec {
            standard,
            ..Spec::default()
        };
        Self {
            shape,
            spec,
            options: Options::default(),
            points: Vec::new(),
            absent: Vec::new(),
            noise: None,
        }
    }

    /// Scans perfect faces again, with so many points on each and on each of its edges.
    pub fn resample(mut self, faces: &[FaceId], on_face: usize, on_edge: usize) -> Self {
        self.points.retain(|(face, ..)| !faces.contains(face));
        for face in faces
            .iter()
            .map(|&id| self.shape.face(id).expect("a face of the shape"))
        {
            let inner = face
                .sample(on_face, 1)
                .into_iter()
                .map(|sample| sample.point);
            let steps = |edge: &crate::shape::Edge| {
                let count = on_edge + usize::from(on_edge > 0 && !edge.curve().is_closed());
                (0..count)
                    .map(|step| edge.curve().point(step as f64 / on_edge as f64))
                    .collect::<Vec<_>>()
            };
            // A seam is no edge of the part, and points on it would weigh one side.
            let once = |edge: &&crate::shape::Edge| {
                face.edges().filter(|other| other.id() == edge.id()).count() == 1
            };
            let points = inner.chain(face.edges().filter(once).flat_map(steps));
            self.points
                .extend(points.map(|point| (face.id(), point, face.distance(&point).1)));
        }
        self
    }

    pub fn standard(mut self, standard: Standard) -> Self {
        self.spec.standard = standard;
        self
    }

    pub fn datum(mut self, label: &str, faces: &[FaceId]) -> Self {
        self.spec
            .datums
            .push(Datum::new(label, Region::of(faces.iter().copied())));
        self
    }

    /// Adds a tolerance. They are named `t0`, `t1` and so on.
    pub fn tolerance(mut self, frame: &str, faces: &[FaceId]) -> Self {
        let id = Id::new(format!("t{}", self.spec.tolerances.len()));
        let frame = frame
            .parse()
            .unwrap_or_else(|error| panic!("{frame}: {error:?}"));
        self.spec
            .tolerances
            .push(Tolerance::new(id, frame, Region::of(faces.iter().copied())));
        self
    }

    /// A copy of the bench with one more tolerance.
    pub fn under(&self, frame: &str, faces: &[FaceId]) -> Self {
        self.clone().tolerance(frame, faces)
    }

    /// Adds a lower segment to the last tolerance.
    pub fn segment(self, frame: &str) -> Self {
        let upper = self
            .spec
            .tolerances
            .last()
            .expect("an upper segment")
            .clone();
        self.tolerance(frame, &upper.region.faces)
            .edit(|lower| lower.upper_segment = Some(upper.id))
    }

    /// Changes the last tolerance.
    pub fn edit(mut self, change: impl FnOnce(&mut Tolerance)) -> Self {
        change(self.spec.tolerances.last_mut().expect("a tolerance"));
        self
    }

    /// Gives features of size their limits. Dimensions are named `d0`, `d1` and so on.
    pub fn size(mut self, faces: &[FaceId], lower: f64, upper: f64) -> Self {
        let kind = match feature::members(&self.shape, faces)[0].geometry {
            feature::Geometry::Cylinder(_) => DimensionKind::Diameter,
            feature::Geometry::Sphere(_) => DimensionKind::SphericalDiameter,
            _ => DimensionKind::Thickness,
        };
        let id = Id::new(format!("d{}", self.spec.dimensions.len()));
        let blank = Dimension::new(id, kind, Region::of(faces.iter().copied()));
        self.spec.dimensions.push(Dimension {
            limits: Limits::between(lower, upper),
            ..blank
        });
        self
    }

    /// Changes anything else.
    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// Moves each point of `faces`, given its nominal normal.
    pub fn deform(mut self, faces: &[FaceId], to: impl Fn(Point, Vector) -> Point) -> Self {
        for (_, point, normal) in self
            .points
            .iter_mut()
            .filter(|(face, ..)| faces.contains(face))
        {
            *point = to(*point, normal.into_inner());
        }
        self
    }

    /// Adds material to `faces`, by an amount that depends on the place.
    pub fn raise(self, faces: &[FaceId], by: impl Fn(Point) -> f64) -> Self {
        self.deform(faces, |point, normal| point + normal * by(point))
    }

    /// Adds material to `faces` evenly: a pin grows by twice this and a hole shrinks.
    pub fn grow(self, faces: &[FaceId], by: f64) -> Self {
        self.raise(faces, |_| by)
    }

    pub fn shift(self, faces: &[FaceId], by: [f64; 3]) -> Self {
        self.deform(faces, |point, _| point + Vector::from(by))
    }

    pub fn displace(self, faces: &[FaceId], by: &Motion) -> Self {
        self.deform(faces, |point, _| by * point)
    }

    /// Moves the whole scan, as an alignment that is slightly off does.
    pub fn misalign(mut self, by: &Motion) -> Self {
        for (_, point, normal) in &mut self.points {
            (*point, *normal) = (by * *point, by.rotation * *normal);
        }
        self
    }

    /// Keeps only some points of `faces`.
    pub fn keep(mut self, faces: &[FaceId], seen: impl Fn(Point) -> bool) -> Self {
        self.points
            .retain(|(face, point, _)| !faces.contains(face) || seen(*point));
        self
    }

    /// Makes the scan show that a face is not there.
    pub fn absent(mut self, face: FaceId) -> Self {
        self.absent.push(face);
        self.keep(&[face], |_| false)
    }

    /// Adds normal noise to every point, and lets the evaluation know of it.
    pub fn noisy(mut self, sigma: f64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for (_, point, normal) in &mut self.points {
            *point += **normal * sigma * random.sample::<f64, _>(StandardNormal);
        }
        self.noise = Some(sigma);
        self
    }

    pub fn extraction(&self) -> Extraction {
        let labelled = self.points.iter().map(|&(face, point, _)| (face, point));
        let scan = Extraction::from_labelled(&self.shape, labelled);
        let scan = self.noise.into_iter().fold(scan, Extraction::with_noise);
        (self.absent.iter().copied()).fold(scan, Extraction::with_absent)
    }

    /// The results of the tolerances, and then of the dimensions.
    pub fn run(&self) -> Vec<Outcome> {
        evaluate(
            &Model::new(self.shape.clone(), self.spec.clone()),
            &self.extraction(),
            &self.options,
        )
    }

    /// The result of the last tolerance or, if there is none, of the last dimension.
    pub fn outcome(&self) -> Outcome {
        let mut results = self.run();
        match self.spec.tolerances.len() {
            0 => results.pop().expect("a requirement"),
            count => results.swap_remove(count - 1),
        }
    }

    /// Asserts the status of [`Bench::outcome`], and returns it.
    #[track_caller]
    pub fn expect(&self, status: Status) -> Outcome {
        let outcome = self.outcome();
        assert_eq!(outcome.status, status, "{outcome:#?}");
        outcome
    }

    /// Asserts that the last tolerance's verdict turns at a value of `needed`, and returns its pass.
    #[track_caller]
    pub fn turns_at(&self, needed: f64, within: f64) -> Outcome {
        let limited = |width| {
            self.clone()
                .edit(|tolerance| tolerance.frame.width = Some(width))
        };
        limited(needed - within).expect(Status::Fail);
        limited(needed + within).expect(Status::Pass)
    }

    /// Asserts the actual value, and that the last tolerance passes just above it and fails just below.
    #[track_caller]
    pub fn measures(&self, expected: f64, within: f64) -> Outcome {
        let outcome = self.outcome();
        let actual = outcome
            .values
            .actual
            .unwrap_or_else(|| panic!("no value: {outcome:#?}"));
        assert!(
            (actual - expected).abs() <= within,
            "{actual} is not {expected}: {outcome:#?}"
        );
        let margin = 2.0 * within + 1e-5;
        let limited = |width| {
            self.clone()
                .edit(|tolerance| tolerance.frame.width = Some(width))
        };
        limited(expected + margin).expect(Status::Pass);
        if expected > margin {
            limited(expected - margin).expect(Status::Fail);
        }
        outcome
    }
}
