//! Fits a pose to the exact faces.

use rayon::prelude::*;

use crate::extract::bins::gathered;
use crate::extract::nominal::Nominal;
use crate::extract::statistics::{median, quantile};
use crate::extract::step::{Step, weight};
use crate::extract::sweep::{self, Contact};
use crate::extract::tree::Tree;
use crate::shape::{Motion, Nearest, Point, Vector};

/// How many steps are taken on one set of matches.
const STEPS_A_MATCH: usize = 3;
/// How the scale of the weights shrinks with each step.
const SHRINK: f64 = 0.55;
/// The least scale in mm, well below what any result shows.
const LEAST_SCALE: f64 = 1e-6;
const DAMPING: f64 = 1e-7;
/// How many points a face needs for its offset to be trusted.
const POINTS_FOR_OFFSET: usize = 6;
/// So many points lie close enough together to be matched in blocks.
const POINTS_FOR_BLOCKS: usize = 8000;

/// A point and the nearest place on the model.
#[derive(Clone, Copy)]
pub struct Match {
    pub face: usize,
    /// The signed distance of the point, or of the probe's ball.
    pub distance: f64,
    /// The direction in which the distance grows.
    direction: Vector,
}

impl Match {
    fn of(nominal: &Nominal<'_>, point: &Point, nearest: &Nearest, probe: f64) -> Self {
        let past_edge = (!nearest.interior && nearest.distance.abs() > LEAST_SCALE)
            .then(|| (point - nearest.point) / nearest.distance);
        Self {
            face: nominal.place(nearest.face),
            distance: nearest.distance - probe,
            direction: past_edge.unwrap_or(*nearest.normal),
        }
    }
}

/// The matches of scan points in a pose, where the model is within `reach`.
pub fn matches(
    nominal: &Nominal<'_>,
    points: &[Point],
    pose: &Motion,
    probe: f64,
    reach: f64,
) -> Vec<Option<Match>> {
    if points.len() < POINTS_FOR_BLOCKS {
        let mut found = vec![None; points.len()];
        match_again(nominal, points, pose, probe, reach, &mut found);
        return found;
    }
    let tree = Tree::new(
        &points
            .par_iter()
            .map(|point| pose * point)
            .collect::<Vec<_>>(),
    );
    let describe = |at: usize, contact: Contact<'_>| match contact {
        Contact::Foot { face, distance } => Some(Match {
            face,
            distance: distance - probe,
            direction: *nominal.face(face).distance(&tree.points()[at]).1,
        }),
        Contact::Searched(nearest) => Some(Match::of(nominal, &tree.points()[at], nearest?, probe)),
    };
    let swept = sweep::each(nominal.shape, &tree, reach + probe, None, describe, &|_| ());
    let mut places = vec![0; points.len()];
    (0..points.len()).for_each(|at| places[tree.index(at)] = at as u32);
    gathered(&swept, &places)
}

/// Replaces the matches of an earlier pose, whose faces are tried first.
fn match_again(
    nominal: &Nominal<'_>,
    points: &[Point],
    pose: &Motion,
    probe: f64,
    reach: f64,
    found: &mut [Option<Match>],
) {
    let pairs = points.par_iter().zip(found).with_min_len(256);
    pairs.for_each(|(point, found)| {
        let (point, hint) = (pose * point, found.map(|old| nominal.face(old.face).id()));
        let nearest = nominal.shape.nearest_within(&point, reach + probe, hint);
        *found = nearest.map(|nearest| Match::of(nominal, &point, &nearest, probe));
    });
}

/// Moves a pose to the nearest fit, heeding points within `scale` at first.
///
/// A face with many points counts for little more than one with few. So the pose follows the
/// many faces that are in place, and not the one large face that is not.
pub fn refine(
    nominal: &Nominal<'_>,
    points: &[Point],
    mut pose: Motion,
    probe: f64,
    mut scale: f64,
    rounds: usize,
) -> Motion {
    let (centre, radius) = (nominal.bounds.centre(), 0.5 * nominal.bounds.diagonal());
    let mut found = vec![None; points.len()];
    for _ in 0..rounds {
        let reach = (3.0 * scale).max(0.5 * nominal.reach);
        match_again(nominal, points, &pose, probe, reach, &mut found);
        let mut counts = vec![0.0f64; nominal.groups.len()];
        found
            .iter()
            .flatten()
            .for_each(|m| counts[nominal.group_of[m.face]] += 1.0);
        let rows: Vec<(Point, Match, f64)> = (points.iter().zip(&found))
            .filter_map(|(point, m)| {
                m.map(|m| {
                    (
                        pose * point,
                        m,
                        counts[nominal.group_of[m.face]].sqrt().recip(),
                    )
                })
            })
            .collect();
        let mut moved = Motion::identity();
        let mut sizes = Vec::with_capacity(rows.len());
        for _ in 0..STEPS_A_MATCH {
            let mut step = Step::rigid(centre, radius);
            sizes.clear();
            for (start, m, share) in &rows {
                let point = moved * start;
                let residual = m.distance + m.direction.dot(&(point - start));
                step.add(
                    point.into(),
                    m.direction.into(),
                    residual,
                    share * weight(residual, scale),
                );
                sizes.push(residual.abs());
            }
            moved = step.solve(DAMPING).0 * moved;
            let usual = 4.0 * quantile(&mut sizes, 0.3).unwrap_or(0.0);
            scale = (SHRINK * scale).max(usual.min(scale)).max(LEAST_SCALE);
        }
        pose = moved * pose;
    }
    pose
}

/// How far each group of faces stands off as a whole, where that is within a part's usual errors.
pub fn offsets(nominal: &Nominal<'_>, found: &[Option<Match>]) -> Vec<f64> {
    let mut distances = vec![Vec::new(); nominal.groups.len()];
    found
        .iter()
        .flatten()
        .for_each(|m| distances[nominal.group_of[m.face]].push(m.distance));
    let offset = |own: Vec<f64>| {
        let enough = own.len() >= POINTS_FOR_OFFSET;
        median(own)
            .filter(|offset| enough && offset.abs() < 0.25 * nominal.reach)
            .unwrap_or(0.0)
    };
    distances.into_iter().map(offset).collect()
}
