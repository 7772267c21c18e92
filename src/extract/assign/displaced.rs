//! Looks for a feature that is too far out of place to be the nearest to its own points.

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::field::{FIT_IN_SIGMAS, Field};
use super::label::{Label, Scene};
use crate::extract::bins::picked;
use crate::extract::patch::{PATCH_POINTS, Patch};
use crate::extract::statistics::spread;
use crate::shape::{Motion, Point, Sample, Vector};

/// How many unexplained points are looked through, and how many near one group are used.
const MOST_UNEXPLAINED: usize = 60_000;
const MOST_NEAR: usize = 400;
/// How many of them propose a shift, and how many points of the face they are matched with.
const PROPOSERS: usize = 32;
const FACE_POINTS: usize = 96;
/// The fewest points that can be a feature.
const LEAST_POINTS: usize = 12;
/// A group is looked for if it has less than this share of the points that its area leads one to
/// expect, and is found if the points elsewhere make up this share.
const STARVED: f64 = 0.6;
const FOUND: f64 = 0.3;
/// A surface that goes on past the face for this share of its points is a table or a fixture.
const GOES_ON: f64 = 0.25;

/// The fields of the groups that were found elsewhere. `fitting` counts the points of each group.
pub fn search(
    scene: &Scene<'_>,
    labels: &[Label],
    fitting: &[usize],
    noise: f64,
) -> Vec<(usize, Field)> {
    let nominal = scene.nominal;
    let all = picked(labels, Label::is_unexplained);
    if all.len() < LEAST_POINTS {
        return Vec::new();
    }
    let unexplained: Vec<Point> = spread(all.len(), MOST_UNEXPLAINED)
        .map(|at| scene.points[all[at] as usize])
        .collect();
    let scanned: f64 = (0..fitting.len())
        .filter(|&group| fitting[group] >= LEAST_POINTS)
        .map(|group| nominal.group_area(group))
        .sum();
    let density = fitting.iter().sum::<usize>() as f64 / scanned;
    let look_for = |group: usize| {
        // A sheet has no samples.
        nominal.samples[nominal.groups[group][0]].first()?;
        let expected = density * nominal.group_area(group);
        if fitting[group] as f64 >= STARVED * expected.max(LEAST_POINTS as f64) {
            return None;
        }
        let bounds = nominal.group_bounds(group).padded(nominal.search_reach());
        let near: Vec<&Point> = unexplained
            .iter()
            .filter(|point| bounds.distance(point) == 0.0)
            .collect();
        let used: Vec<Point> = spread(near.len(), MOST_NEAR).map(|at| *near[at]).collect();
        let stands_for = all.len() as f64 / unexplained.len() as f64 * near.len() as f64
            / used.len().max(1) as f64;
        let needed = ((FOUND * expected).max(fitting[group] as f64) / stands_for)
            .max(LEAST_POINTS as f64) as usize;
        (used.len() >= needed)
            .then(|| elsewhere(scene, group, &used, needed, noise))?
            .map(|field| (group, field))
    };
    (0..fitting.len())
        .into_par_iter()
        .filter_map(look_for)
        .collect()
}

/// The group's field, if a shift lays its faces on `needed` of the points.
fn elsewhere(
    scene: &Scene<'_>,
    group: usize,
    points: &[Point],
    needed: usize,
    noise: f64,
) -> Option<Field> {
    let nominal = scene.nominal;
    let faces: Vec<_> = nominal.groups[group]
        .iter()
        .map(|&at| nominal.face(at))
        .collect();
    let faces = &faces[..];
    let samples: Vec<Sample> = faces
        .iter()
        .flat_map(|face| face.sample(FACE_POINTS.div_ceil(faces.len()), 3))
        .collect();
    // This keeps of a shift only what moves the surface, and drops what slides it along itself.
    let normals = samples
        .iter()
        .map(|s| *s.normal * s.normal.transpose())
        .sum::<Matrix3<f64>>()
        / samples.len() as f64;
    let across = normals * (normals + Matrix3::identity() * 1e-6).try_inverse()?;
    let mut found = Vec::new();
    let patches: Vec<Patch> = spread(points.len(), PROPOSERS)
        .map(|at| {
            scene
                .tree
                .nearest(&points[at], PATCH_POINTS, f64::INFINITY, &mut found);
            Patch::of(points[at], scene.points, &found)
        })
        .collect();
    let proposals = patches
        .iter()
        .flat_map(|patch| [1.0, -1.0].map(|sign| (patch, sign)))
        .filter_map(|(patch, sign)| {
            let normal = patch.normal? * sign;
            let like = samples
                .iter()
                .max_by(|a, b| a.normal.dot(&normal).total_cmp(&b.normal.dot(&normal)))?;
            let shift = across * (patch.point - like.point);
            (like.normal.dot(&normal) > 0.97 && shift.norm() <= nominal.search_reach())
                .then_some(shift)
        });
    let slack = 0.1 * nominal.reach;
    let contains = move |foot: &Point| faces.iter().any(|face| face.contains(foot));
    let on = move |shift: Vector| {
        points
            .iter()
            .filter(move |point| faces[0].distance(&(*point - shift)).0.abs() < slack)
    };
    let within = |shift: Vector| on(shift).filter(move |point| contains(&(*point - shift)));
    let shift = proposals.max_by_key(|&shift| within(shift).count())?;
    let mut own: Vec<Point> = within(shift).copied().collect();
    let mut field = Field::fit(faces[0], &own, Some(Motion::from(-shift)), noise);
    let mut beyond = 0;
    for _ in 0..2 {
        let slack = (FIT_IN_SIGMAS * field.sigma).clamp(0.2 * slack, slack);
        let feet = points
            .iter()
            .map(|point| (point, field.foot(faces[0], point)))
            .filter(|(_, (_, height))| height.abs() < slack);
        let (inside, outside): (Vec<_>, Vec<_>) = feet.partition(|(_, (foot, _))| contains(foot));
        (own, beyond) = (
            inside.into_iter().map(|(point, _)| *point).collect(),
            outside.len(),
        );
        field = Field::fit(faces[0], &own, field.motion(), noise);
    }
    let is_tight = field.sigma <= (0.25 * slack).max(2.0 * noise);
    (own.len() >= needed && is_tight && (beyond as f64) < GOES_ON * own.len() as f64)
        .then_some(field)
}
