//! The samples of a scan that the search for its pose works on.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::extract::nominal::Nominal;
use crate::extract::patch::{Moments, PATCH_POINTS, Patch, largest_plane};
use crate::extract::statistics::{quantile, spread};
use crate::extract::tree::Tree;
use crate::shape::{Point, Vector};

/// How many points are given a normal and steer the search.
const PATCHES: usize = 3000;
/// How many points decide between poses: enough to have some on a feature of 0.05 % of the area.
const JURY: usize = 64_000;
/// How many planes, such as a table, a floor and a wall, may be set aside.
const MOST_TABLES: usize = 3;
/// A plane this many times as wide as the part's diagonal is no face of it.
const TABLE_WIDTH: f64 = 1.02;
/// The share of a plane's points on each side that do not count for its width: at first only
/// strays, and then also a fixture that is level with a face of the part.
pub const TRIMS: [f64; 2] = [0.01, 0.25];
/// A point lies flat on a plane if their normals are within this cosine.
const FLAT_ON: f64 = 0.9;
/// The least share of a scan that must be left beside such planes.
const LEAST_SHARE: f64 = 0.02;

/// Samples of a scan in its own unit.
pub struct Glance {
    patches: Vec<Patch>,
    jury: Vec<Point>,
}

/// Samples of a scan in mm, without planes that are too large to be the part's.
pub struct View {
    /// In an order such that any leading part holds both large and small features.
    pub patches: Vec<Patch>,
    /// In random order.
    pub jury: Vec<Point>,
    /// Of the scanned area, whatever its density.
    pub moments: Moments,
    /// The radius of the probe's ball in mm, or 0.
    pub probe: f64,
}

impl Glance {
    pub fn new(tree: &Tree<'_>) -> Self {
        let points = tree.points();
        let chosen: Vec<usize> = spread(points.len(), PATCHES).collect();
        let patch = |found: &mut Vec<_>, &at: &usize| {
            tree.around(at, PATCH_POINTS, found);
            Patch::of(points[at], points, found)
        };
        Self {
            patches: chosen.par_iter().map_init(Vec::new, patch).collect(),
            jury: spread(points.len(), JURY).map(|at| points[at]).collect(),
        }
    }

    /// The moments of the scanned area, without the few points that lie far from all others.
    pub fn moments(&self) -> Moments {
        area_moments(&self.patches)
    }

    /// The samples times `scale`, unless nothing but tables is left of them. `trim` is one of [`TRIMS`].
    pub fn view(&self, nominal: &Nominal<'_>, scale: f64, probe: f64, trim: f64) -> Option<View> {
        let scaled = |patch: &Patch| Patch {
            point: patch.point * scale,
            spacing: patch.spacing * scale,
            ..*patch
        };
        let mut patches: Vec<Patch> = self.patches.iter().map(scaled).collect();
        let mut jury: Vec<Point> = self.jury.iter().map(|point| point * scale).collect();
        let slack = 0.1 * nominal.reach;
        let mut unsorted = patches.clone();
        for _ in 0..2 * MOST_TABLES {
            let points: Vec<Point> = unsorted.iter().map(|patch| patch.point).collect();
            let Some((plane, on)) = largest_plane(&points, slack) else {
                break;
            };
            if 20 * on.len() < self.patches.len() || on.len() < 20 {
                break;
            }
            let is_off = |point: &Point| plane.height(point).abs() >= slack;
            // The walls of a fixture cut through the plane of a face, and do not make it wider.
            let lies_flat = |patch: &Patch| {
                patch
                    .normal
                    .is_some_and(|own| own.dot(&plane.normal()).abs() > FLAT_ON)
            };
            let flat: Vec<usize> = on
                .iter()
                .copied()
                .filter(|&at| lies_flat(&unsorted[at]))
                .collect();
            let measured = if 2 * flat.len() > on.len() { flat } else { on };
            if width(measured.iter().map(|&at| points[at]), &plane, trim)
                > TABLE_WIDTH * (nominal.bounds.diagonal() + 2.0 * probe)
            {
                patches.retain(|patch| is_off(&patch.point));
                jury.retain(is_off);
            }
            unsorted.retain(|patch| is_off(&patch.point));
        }
        if (patches.len() as f64) < LEAST_SHARE * self.patches.len() as f64 {
            return None;
        }
        let mut random = ChaCha8Rng::seed_from_u64(1);
        jury.shuffle(&mut random);
        patches.shuffle(&mut random);
        Some(View {
            moments: area_moments(&patches),
            patches: varied(patches, |patch| patch.normal),
            jury,
            probe,
        })
    }
}

impl View {
    /// The mirror image through the origin.
    pub fn mirrored(&self) -> Self {
        Self {
            patches: self
                .patches
                .iter()
                .map(|patch| Patch {
                    point: -patch.point,
                    ..*patch
                })
                .collect(),
            jury: self.jury.iter().map(|point| -point).collect(),
            moments: Moments {
                centre: -self.moments.centre,
                ..self.moments
            },
            probe: self.probe,
        }
    }

    /// Steers by the points that `is_wanted` takes, unless they are nearly all or nearly none,
    /// and returns those that steered before. The jury stays whole.
    pub fn focus(&mut self, is_wanted: impl Fn(&Point) -> bool) -> Option<Vec<Patch>> {
        let mut wanted: Vec<Patch> = self
            .patches
            .iter()
            .copied()
            .filter(|patch| is_wanted(&patch.point))
            .collect();
        if !(0.1..0.99).contains(&(wanted.len() as f64 / self.patches.len() as f64)) {
            return None;
        }
        wanted.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
        Some(self.steer_by(varied(wanted, |patch| patch.normal)))
    }

    /// Steers by these patches, and returns those that steered before.
    pub fn steer_by(&mut self, patches: Vec<Patch>) -> Vec<Patch> {
        self.moments = area_moments(&patches);
        std::mem::replace(&mut self.patches, patches)
    }

    /// The first `count` points of the patches.
    pub fn leading(&self, count: usize) -> Vec<Point> {
        self.patches
            .iter()
            .take(count)
            .map(|patch| patch.point)
            .collect()
    }

    /// The root mean square distance of the scanned area from its centre.
    pub fn radius(&self) -> f64 {
        Vector::from(self.moments.widths).norm()
    }
}

/// The greatest extent of points in a plane, without the share `trim` on each side.
fn width(points: impl Iterator<Item = Point> + Clone, plane: &Moments, trim: f64) -> f64 {
    let along = |step: u8| {
        let (sin, cos) = (f64::from(step) * std::f64::consts::PI / 8.0).sin_cos();
        let direction = plane.axes * Vector::new(0.0, cos, sin);
        let mut values: Vec<f64> = points
            .clone()
            .map(|point| direction.dot(&point.coords))
            .collect();
        quantile(&mut values, 1.0 - trim).unwrap_or(0.0)
            - quantile(&mut values, trim).unwrap_or(0.0)
    };
    (0..8).map(along).fold(0.0, f64::max)
}

fn area_moments(patches: &[Patch]) -> Moments {
    let mut spacings: Vec<f64> = patches.iter().map(|patch| patch.spacing).collect();
    let usual = quantile(&mut spacings, 0.9)
        .unwrap_or(0.0)
        .max(f64::MIN_POSITIVE);
    let weight = |patch: &Patch| match patch.spacing / usual {
        ..3.0 => (patch.spacing / usual).clamp(1e-3, 1.0).powi(2),
        _ => 0.0,
    };
    Moments::of(patches.iter().map(|patch| (patch.point, weight(patch))))
}

/// Reorders items so that every other one comes from each direction of normal in turn. The few
/// points on the rim of a plate fix its pose, and an even sample would miss them.
pub fn varied<T: Copy>(items: Vec<T>, normal: impl Fn(&T) -> Option<Vector>) -> Vec<T> {
    let mut directions: Vec<Vector> = Vec::new();
    let mut bins: Vec<Vec<usize>> = vec![Vec::new()];
    for (at, item) in items.iter().enumerate() {
        let bin = normal(item).map_or(0, |normal| {
            let known = directions.iter().position(|d| d.dot(&normal).abs() > 0.85);
            1 + known.unwrap_or_else(|| {
                directions.push(normal);
                bins.push(Vec::new());
                directions.len() - 1
            })
        });
        bins[bin].push(at);
    }
    let mut used = vec![false; items.len()];
    let mut ordered = Vec::with_capacity(items.len());
    for at in 0..items.len() {
        let count = bins.len();
        for at in [Some(at), bins[at % count].pop()].into_iter().flatten() {
            if !std::mem::replace(&mut used[at], true) {
                ordered.push(items[at]);
            }
        }
    }
    ordered
}
