//! What is known of each point while it is given to a face.

use nalgebra::Vector3;
use rayon::prelude::*;

use crate::extract::nominal::Nominal;
use crate::extract::tree::Tree;
use crate::shape::{Direction, Point};

/// How many suspects one task takes.
const SUSPECTS_A_TASK: usize = 64;

/// What has become of a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// It lies on its face, as that face was found to be.
    Fits,
    /// It lies off its face, but within reach: a dent, a burr, an outlier or part of a fixture.
    Loose,
    /// It is out of reach, but a displaced feature may still claim it.
    Far,
    /// It lies on the table.
    Table,
    /// It is no part of the part.
    Clutter,
    Outlier,
    AtEdge,
}

#[derive(Debug, Clone, Copy)]
pub struct Label {
    /// The place of its face in the shape. It means nothing for clutter.
    pub face: u32,
    /// The signed distance from the nominal, untrimmed surface.
    pub deviation: f32,
    /// The signed distance from the face as it was found to be.
    pub residual: f32,
    pub fate: Fate,
    /// Whether its foot lies within the nominal face.
    pub interior: bool,
    /// Whether its face is too coarsely known for it to be told from a fault of the scanner.
    pub is_excused: bool,
}

impl Label {
    pub const CLUTTER: Self = Self {
        face: 0,
        deviation: 0.0,
        residual: 0.0,
        fate: Fate::Clutter,
        interior: false,
        is_excused: false,
    };

    /// Whether its face has it, so far.
    #[inline(always)]
    pub fn is_kept(&self) -> bool {
        matches!(self.fate, Fate::Fits | Fate::Loose)
    }

    /// Whether it is near the part, and no face explains it.
    #[inline(always)]
    pub fn is_unexplained(&self) -> bool {
        matches!(self.fate, Fate::Loose | Fate::Far)
    }

    #[inline(always)]
    pub fn group(&self, nominal: &Nominal<'_>) -> usize {
        nominal.group_of[self.face as usize]
    }
}

/// Gives each suspect that `fate` names another fate. It sees the labels as they were before.
pub fn mark<S: Default>(
    labels: &mut [Label],
    suspects: &[u32],
    fate: impl Fn(usize, &[Label], &mut S) -> Option<Fate> + Sync,
) {
    let changes: Vec<(usize, Fate)> = (suspects.par_iter().with_min_len(SUSPECTS_A_TASK))
        .map(|&at| at as usize)
        .map_init(S::default, |scratch, at| {
            Some(at).zip(fate(at, labels, scratch))
        })
        .flatten_iter()
        .collect();
    changes
        .into_iter()
        .for_each(|(at, fate)| labels[at].fate = fate);
}

/// A scan in the model's frame, beside the model.
pub struct Scene<'a> {
    pub nominal: &'a Nominal<'a>,
    pub points: &'a [Point],
    pub tree: Tree<'a>,
    /// Outward normals, or none.
    pub normals: &'a [Vector3<f32>],
    /// Whether the normals' signs mean anything.
    pub oriented: bool,
    /// Where the scan has its origin.
    pub origin: Point,
}

impl Scene<'_> {
    /// Whether a point's own normal, if it has one, rules out a surface with this normal.
    pub fn faces_away(&self, at: usize, normal: &Direction) -> bool {
        /// Normals of noisy scans, and those beside an edge, are often 45° off.
        const LEAST_COSINE: f64 = 0.4;
        self.normals
            .get(at)
            .filter(|own| **own != Vector3::zeros())
            .is_some_and(|own| {
                let cosine = own.cast::<f64>().dot(normal);
                (if self.oriented { cosine } else { cosine.abs() }) < LEAST_COSINE
            })
    }
}
