//! The scan's noise and spacing, from each point and its neighbours on the same face.

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::label::{Label, Scene};
use crate::extract::bins::Census;
use crate::extract::statistics::{SIGMA_PER_MEDIAN, median, spread};
use crate::extract::tree::Neighbour;
use crate::shape::Placement;

/// How many points are asked. The estimate is then good to about 3 %.
const SAMPLED: usize = 2000;
/// With fewer points than this in all and on the average face, a scan is a probe's: its points are
/// too far apart for neighbours to share their form error.
const DENSE: usize = 2000;
const DENSE_FACE: usize = 200;
/// How many neighbours a point is compared with, and how many of its own face give a slope.
const NEIGHBOURS: usize = 8;
const NEIGHBOURS_FOR_SLOPE: usize = 6;
/// Slopes are allowed for if that leaves less than this share of the differences, and if these are
/// below this share of the spacing. In a finer scan the neighbours are chosen by their noise.
const LEVELLED_SHARE: f64 = 0.8;
const COARSE_SHARE: f64 = 0.2;

/// What neighbouring points say about a dense scan.
#[derive(Debug, Clone, Copy)]
pub struct Texture {
    /// The standard deviation in mm along the normal.
    pub noise: f64,
    /// The side in mm of the square that one point stands for.
    pub spacing: f64,
}

pub fn texture(scene: &Scene<'_>, labels: &[Label]) -> Option<Texture> {
    let kept = Census::of(labels, 1, |label| label.is_kept().then_some(0)).totals()[0];
    let faces = scene
        .nominal
        .samples
        .iter()
        .filter(|samples| !samples.is_empty());
    if kept < DENSE.min(DENSE_FACE * faces.count()) {
        return None;
    }
    let asked: Vec<usize> = spread(labels.len(), SAMPLED * labels.len().div_ceil(kept))
        .filter(|&at| labels[at].is_kept())
        .collect();
    let ask = |found: &mut Vec<_>, &at: &usize| {
        scene.tree.around(at, NEIGHBOURS + 1, found);
        let spacing =
            (std::f64::consts::PI * found.last()?.distance_squared / NEIGHBOURS as f64).sqrt();
        // In a scan as fine as its noise, the very nearest points are those with like noise.
        let other = found
            .iter()
            .rev()
            .map(|near| &labels[near.index])
            .find(|other| other.is_kept() && other.face == labels[at].face)?;
        Some((
            f64::from(other.deviation - labels[at].deviation).abs(),
            spacing,
            levelled(scene, labels, at, found),
        ))
    };
    let answers: Vec<(f64, f64, Option<f64>)> = asked
        .par_iter()
        .map_init(Vec::new, ask)
        .flatten_iter()
        .collect();
    let plain = SIGMA_PER_MEDIAN * median(answers.iter().map(|answer| answer.0))?
        / std::f64::consts::SQRT_2;
    let spacing = median(answers.iter().map(|answer| answer.1))?;
    let levelled = median(answers.iter().filter_map(|answer| answer.2))
        .map(|size| SIGMA_PER_MEDIAN * size)
        .filter(|&noise| noise < LEVELLED_SHARE * plain && plain < COARSE_SHARE * spacing);
    Some(Texture {
        noise: levelled.unwrap_or(plain),
        spacing,
    })
}

/// How far a point's deviation lies from the plane through its neighbours', scaled so that it
/// scatters as the noise does. The slope of a tilted or wavy face has no share in it.
fn levelled(scene: &Scene<'_>, labels: &[Label], at: usize, found: &[Neighbour]) -> Option<f64> {
    let (point, own) = (scene.points[at], &labels[at]);
    let frame = Placement::along(
        point,
        scene.nominal.face(own.face as usize).distance(&point).1,
    );
    let (mut moments, mut sums, mut count) = (Matrix3::zeros(), Vector3::zeros(), 0);
    for near in found.iter().filter(|near| near.index != at) {
        let other = &labels[near.index];
        if other.is_kept() && other.face == own.face {
            let place = frame.local(&scene.points[near.index]);
            let terms = Vector3::new(1.0, place.x, place.y);
            moments += terms * terms.transpose();
            sums += terms * f64::from(other.deviation - own.deviation);
            count += 1;
        }
    }
    let weights = moments
        .try_inverse()
        .filter(|_| count >= NEIGHBOURS_FOR_SLOPE)?;
    // Neighbours in one line give no plane, and then the variance of its height is no small share.
    let variance = Some(weights[0]).filter(|variance| (0.0..1.0).contains(variance))?;
    Some((weights * sums).x.abs() / (1.0 + variance).sqrt())
}
