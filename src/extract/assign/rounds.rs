//! Fits each face where it is and chooses each point's face, in turn, until little changes.

use rayon::prelude::*;

use super::choice::{Chooser, Scratch};
use super::displaced;
use super::edges::LEAST_MARGIN;
use super::field::{FIT_IN_SIGMAS, Field, POINTS_FOR_OFFSET};
use super::label::{Fate, Label, Scene};
use crate::extract::bins::{Census, TASK};
use crate::shape::Point;

/// How many of a group's points its field is fitted to.
const FIELD_POINTS: usize = 1500;
/// How often fields are fitted and points chosen again.
const MOST_ROUNDS: usize = 4;
/// A group is fitted again if this share of its points has changed.
const CHANGED: f64 = 0.01;
/// Points that scatter by more than this share of the reach about their fit make no surface.
const MOST_SCATTER: f64 = 0.05;
/// If they stay within this share of the reach they are still a rough face's, and else clutter.
const MOST_ROUGHNESS: f64 = 0.5;
/// A face is fitted to the points that are clear of its edges, if this share of them is.
const LEAST_CORE: f64 = 0.3;

/// Returns each group's field, and how many points fit it.
pub fn settle(scene: &Scene<'_>, labels: &mut [Label], noise: f64) -> (Vec<Field>, Vec<usize>) {
    let nominal = scene.nominal;
    let mut fields: Vec<Field> = nominal
        .groups
        .iter()
        .map(|_| Field::nominal(noise))
        .collect();
    let (mut stale, mut fitting) = (vec![true; fields.len()], Vec::new());
    for round in 0..MOST_ROUNDS {
        let members = members(scene, labels, &stale);
        fields
            .par_iter_mut()
            .zip(members)
            .enumerate()
            .filter(|(group, _)| stale[*group])
            .for_each(|(group, (field, members))| {
                *field = refitted(scene, labels, group, &members, field, noise);
            });
        if round == 1 {
            for (group, field) in displaced::search(scene, labels, &fitting, noise) {
                (fields[group], stale[group]) = (field, true);
            }
        }
        if !stale.contains(&true) {
            break;
        }
        let changes;
        [changes, fitting] = relabel(scene, labels, &fields, &stale, noise);
        stale = changes
            .iter()
            .zip(&fitting)
            .map(|(&changed, &count)| changed as f64 > CHANGED * count as f64)
            .collect();
    }
    (fields, fitting)
}

/// An even sample of the points of each group that is wanted.
fn members(scene: &Scene<'_>, labels: &[Label], wanted: &[bool]) -> Vec<Vec<usize>> {
    if !wanted.contains(&true) {
        return vec![Vec::new(); wanted.len()];
    }
    let bin = |label: &Label| {
        let is_member = label.fate == Fate::Fits || (label.is_kept() && label.interior);
        Some(label.group(scene.nominal)).filter(|&group| is_member && wanted[group])
    };
    Census::of(labels, wanted.len(), bin).sampled(labels, bin, FIELD_POINTS - 1)
}

fn refitted(
    scene: &Scene<'_>,
    labels: &[Label],
    group: usize,
    members: &[usize],
    old: &Field,
    noise: f64,
) -> Field {
    let nominal = scene.nominal;
    let deviations = |members: &[usize]| -> Vec<f64> {
        members
            .iter()
            .map(|&at| labels[at].deviation.into())
            .collect()
    };
    if old.motion().is_none() && Field::is_in_place(&deviations(members), noise) {
        return Field::nominal(noise);
    }
    let (mut trusted, mut core) = (Vec::new(), Vec::new());
    for &at in members {
        let (label, point) = (&labels[at], &scene.points[at]);
        let (face, off) = (
            nominal.face(label.face as usize),
            f64::from(label.deviation),
        );
        let foot = point - *face.distance(point).1 * off;
        let clearance = (face.nearest_edge(&foot, LEAST_MARGIN.max(0.5 * off.abs())))
            .filter(|(edge, _)| !nominal.is_within_group(*edge))
            .map_or(f64::INFINITY, |(_, on)| (foot - on).norm());
        // What stands far off right beside an edge is rather the next face, or what the part
        // stands on. What lies close to one may be rounded.
        if label.fate == Fate::Fits
            || off.abs() < FIT_IN_SIGMAS * noise
            || clearance > 0.5 * off.abs()
        {
            trusted.push(at);
            core.extend((label.interior && clearance > LEAST_MARGIN).then_some(at));
        }
    }
    let has_core =
        core.len() >= POINTS_FOR_OFFSET && core.len() as f64 >= LEAST_CORE * trusted.len() as f64;
    let used = if has_core { core } else { trusted };
    let points: Vec<Point> = used.iter().map(|&at| scene.points[at]).collect();
    let mut field = Field::fit(
        nominal.face(nominal.groups[group][0]),
        &points,
        old.motion(),
        noise,
    );
    if field.sigma <= (MOST_SCATTER * nominal.reach).max(FIT_IN_SIGMAS * noise) {
        if has_core {
            field.trust_scatter(noise);
        }
        return field;
    }
    Some(Field::rough(deviations(&used), noise))
        .filter(|rough| rough.extent <= MOST_ROUGHNESS * nominal.reach)
        .unwrap_or_else(|| Field::nominal(noise))
}

/// Chooses again for the points that a changed field may concern. Returns how many points each
/// group gained or lost, and how many fit it.
fn relabel(
    scene: &Scene<'_>,
    labels: &mut [Label],
    fields: &[Field],
    changed: &[bool],
    noise: f64,
) -> [Vec<usize>; 2] {
    let (nominal, chooser) = (scene.nominal, Chooser::new(scene, fields, noise));
    let none = || [(); 2].map(|()| vec![0; fields.len()]);
    let task = |[mut changes, mut fitting]: [Vec<usize>; 2],
                (task, labels): (usize, &mut [Label])| {
        let mut scratch = Scratch::default();
        for (at, label) in (task * TASK..).zip(labels) {
            let is_settled = match label.fate {
                Fate::Loose => chooser.confirms_at_once(label),
                Fate::Fits => {
                    !changed[label.group(nominal)]
                        && f64::from(label.residual.abs()) < FIT_IN_SIGMAS * noise
                }
                fate => fate != Fate::Far,
            };
            if !is_settled && !chooser.confirms(at, label, &mut scratch) {
                let before = *label;
                chooser.relabel(at, label, &mut scratch);
                let groups = [before, *label].map(|label| label.group(nominal));
                if groups[0] != groups[1] || before.is_kept() != label.is_kept() {
                    groups.into_iter().for_each(|group| changes[group] += 1);
                }
            }
            if label.fate == Fate::Fits {
                fitting[label.group(nominal)] += 1;
            }
        }
        [changes, fitting]
    };
    let add = |mut all: [Vec<usize>; 2], own: [Vec<usize>; 2]| {
        let pairs = all.iter_mut().flatten().zip(own.iter().flatten());
        pairs.for_each(|(all, own)| *all += own);
        all
    };
    (labels.par_chunks_mut(TASK).enumerate())
        .fold(none, task)
        .reduce(none, add)
}
