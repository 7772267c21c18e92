//! One order for a set of points, whatever order they came in.
//!
//! It follows a Z-shaped curve through space, so that neighbours tend to stand together. That
//! makes results repeat, keeps searches in the cache, and makes every n-th point an even sample.
//! Cutting the list where the curve leaves a cell gives compact blocks within blocks.

use nalgebra::Vector3;
use rayon::prelude::*;

use super::bins::{Census, TASK, gathered};
use crate::scan::Cloud;
use crate::shape::{Bounds, Point};

/// Cells along each axis. Three times ten bits and an index fit one 64-bit key.
const CELLS: f64 = 1023.0;
/// Up to this many points in one cell are ordered by their coordinates; more get finer cells.
const CROWD: usize = 16;
/// A block of at most this many points is not cut.
pub const LEAF: usize = 32;
/// Blocks within blocks to this depth are cut in the middle, which bounds the recursion.
const MOST_DEPTH: usize = 120;
/// A cloud is first sorted into bins by this many of a cell's 30 bits, and each bin by two digits.
const BIN_BITS: u32 = 12;
const DIGIT_BITS: u32 = (30 - BIN_BITS) / 2;
/// Up to this many points are sorted by comparison.
const SHORT: usize = 128;

/// How a block is cut in two. In a list, a block is followed by the blocks within its first half
/// and then by those within its second. A block that is not cut has zeros.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cut {
    /// How many points, and how many entries of the list, the first half has.
    pub points: u32,
    pub entries: u32,
}

/// The indices of the points in order, and the cuts of that list.
pub fn along_curve(points: &[Point]) -> (Vec<u32>, Vec<Cut>) {
    let mut keys = match Cells::of(bounds(points)) {
        Some(cells) if points.len() > CROWD => cells.keys(points),
        _ => (0..points.len() as u64).collect(),
    };
    sort(&mut keys);
    let mut cuts = Vec::new();
    cut(points, &mut keys, 0, &mut cuts);
    (keys.iter().map(|&key| key as u32).collect(), cuts)
}

/// Puts a cloud in the order of [`along_curve`], and returns its cuts. The points are first dealt
/// into bins that fit the cache, because fetching each from anywhere costs more than sorting it.
pub fn arrange(cloud: &mut Cloud) -> Vec<Cut> {
    let Cloud {
        points, normals, ..
    } = cloud;
    if normals.len() != points.len() {
        normals.clear();
    }
    let Some(cells) = Cells::of(bounds(points)).filter(|_| points.len() > TASK) else {
        let (order, cuts) = along_curve(points);
        Stretch { points, normals }.reorder(&order);
        return cuts;
    };
    let bins: Vec<u16> = (points.par_iter().with_min_len(TASK))
        .map(|point| (cells.number(point) >> (2 * DIGIT_BITS)) as u16)
        .collect();
    let census = Census::of(&bins, 1 << BIN_BITS, |&bin| Some(bin.into()));
    *points = census.sorted(&bins, |at, &bin| Some((bin.into(), points[at])));
    if !normals.is_empty() {
        *normals = census.sorted(&bins, |at, &bin| Some((bin.into(), normals[at])));
    }
    drop(bins);
    let filled: Vec<(usize, usize)> = (census.totals().into_iter().enumerate())
        .filter(|(_, count)| *count > 0)
        .collect();
    let mut cuts = Vec::new();
    Stretch { points, normals }.arrange(&filled, &cells, &mut cuts);
    cuts
}

/// Some of a cloud's points, with their normals or with none.
struct Stretch<'a> {
    points: &'a mut [Point],
    normals: &'a mut [Vector3<f32>],
}

impl Stretch<'_> {
    /// Orders the points of some bins, each given by its number and its count, and adds their cuts.
    fn arrange(self, bins: &[(usize, usize)], cells: &Cells, cuts: &mut Vec<Cut>) {
        let (count, differing) = (self.points.len(), bins[0].0 ^ bins[bins.len() - 1].0);
        let Some(bit) = differing.checked_ilog2().filter(|_| count > SHORT) else {
            let mut keys = cells.keys(self.points);
            match (SHORT + 1..16 * TASK).contains(&count) {
                true => sort_bin(&mut keys),
                false => sort(&mut keys),
            }
            cut(self.points, &mut keys, 0, cuts);
            let order: Vec<u32> = keys.iter().map(|&key| key as u32).collect();
            drop(keys);
            return self.reorder(&order);
        };
        let (first, second) = bins.split_at(bins.partition_point(|(bin, _)| bin >> bit & 1 == 0));
        let middle = first.iter().map(|(_, count)| count).sum();
        let points = self.points.split_at_mut(middle);
        let normals = self.normals.split_at_mut(middle.min(self.normals.len()));
        let [low, high] = [(points.0, normals.0), (points.1, normals.1)]
            .map(|(points, normals)| Stretch { points, normals });
        add_cut(
            cuts,
            middle,
            count,
            |cuts| low.arrange(first, cells, cuts),
            |cuts| high.arrange(second, cells, cuts),
        );
    }

    fn reorder(self, order: &[u32]) {
        self.points.copy_from_slice(&gathered(self.points, order));
        if !self.normals.is_empty() {
            self.normals.copy_from_slice(&gathered(self.normals, order));
        }
    }
}

/// The box around points, as [`Bounds::around`] but for long lists.
pub fn bounds(points: &[Point]) -> Bounds {
    if points.len() > TASK {
        return (points.par_chunks(TASK).map(bounds)).reduce(|| Bounds::EMPTY, |a, b| a.union(&b));
    }
    let (mut min, mut max) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for point in points {
        let point = point.coords.data.0[0];
        for axis in 0..3 {
            let value = point[axis];
            min[axis] = if value < min[axis] { value } else { min[axis] };
            max[axis] = if value > max[axis] { value } else { max[axis] };
        }
    }
    Bounds {
        min: min.into(),
        max: max.into(),
    }
}

/// A cube of cells, numbered along the curve.
struct Cells {
    origin: [f64; 3],
    per_length: f64,
}

impl Cells {
    /// `None` if the box is a single point.
    fn of(bounds: Bounds) -> Option<Self> {
        let per_length = CELLS / bounds.size().max();
        per_length.is_finite().then(|| Self {
            origin: bounds.min.into(),
            per_length,
        })
    }

    /// Each point's key: its cell in the high half, and its index in the low one.
    fn keys(&self, points: &[Point]) -> Vec<u64> {
        let mut keys = vec![0; points.len()];
        for (at, point) in points.iter().enumerate() {
            keys[at] = u64::from(self.number(point)) << 32 | at as u64;
        }
        keys
    }

    #[inline(always)]
    fn number(&self, point: &Point) -> u32 {
        let ([x, y, z], [a, b, c]) = (point.coords.data.0[0], self.origin);
        self.spaced(x - a) | self.spaced(y - b) << 1 | self.spaced(z - c) << 2
    }

    #[inline(always)]
    fn spaced(&self, length: f64) -> u32 {
        SPACED[(length * self.per_length) as i32 as usize % SPACED.len()]
    }
}

/// Each number of ten bits, with two zeros after each bit.
static SPACED: [u32; 1024] = {
    let (mut table, mut bits) = ([0; 1024], 1);
    while bits < table.len() {
        table[bits] = table[bits >> 1] << 3 | (bits & 1) as u32;
        bits += 1;
    }
    table
};

/// Sorts the keys of one bin, digit by digit.
fn sort_bin(keys: &mut [u64]) {
    fn deal(from: &[u64], to: &mut [u64], shift: u32) {
        let mut places = [0_u32; 1 << DIGIT_BITS];
        for key in from {
            places[(key >> shift) as usize % (1 << DIGIT_BITS)] += 1;
        }
        let mut before = 0;
        for place in &mut places {
            (*place, before) = (before, before + *place);
        }
        for key in from {
            let place = &mut places[(key >> shift) as usize % (1 << DIGIT_BITS)];
            to[*place as usize] = *key;
            *place += 1;
        }
    }
    let mut spare = vec![0; keys.len()];
    deal(keys, &mut spare, 32);
    deal(&spare, keys, 32 + DIGIT_BITS);
}

fn sort(keys: &mut [u64]) {
    if keys.len() > 4 * TASK {
        keys.par_sort_unstable();
    } else {
        keys.sort_unstable();
    }
}

/// Adds the cuts of a block whose keys are sorted, and orders the points that share a cell.
fn cut(points: &[Point], keys: &mut [u64], depth: usize, cuts: &mut Vec<Cut>) {
    if keys.len() <= LEAF {
        order_within_cells(points, keys);
        cuts.push(Cut::default());
        return;
    }
    let differing = |keys: &[u64]| (keys[0] ^ keys[keys.len() - 1]) >> 32;
    let is_divisible = depth < MOST_DEPTH && (differing(keys) != 0 || refine(points, keys));
    let middle = match differing(keys).checked_ilog2().filter(|_| is_divisible) {
        Some(bit) => keys.partition_point(|key| key >> 32 >> bit & 1 == 0),
        None => {
            order_by_coordinates(points, keys);
            return halve(keys.len(), cuts);
        }
    };
    let count = keys.len();
    let (low, high) = keys.split_at_mut(middle);
    add_cut(
        cuts,
        middle,
        count,
        |cuts| cut(points, low, depth + 1, cuts),
        |cuts| cut(points, high, depth + 1, cuts),
    );
}

/// Adds the cuts of a block that is cut in the middle all the way down.
fn halve(count: usize, cuts: &mut Vec<Cut>) {
    let (middle, rest) = (count / 2, count - count / 2);
    match count > LEAF {
        true => add_cut(
            cuts,
            middle,
            count,
            |cuts| halve(middle, cuts),
            |cuts| halve(rest, cuts),
        ),
        false => cuts.push(Cut::default()),
    }
}

/// Adds the cut of a block of `count` points at `middle`, and lets its halves add theirs.
fn add_cut(
    cuts: &mut Vec<Cut>,
    middle: usize,
    count: usize,
    low: impl FnOnce(&mut Vec<Cut>) + Send,
    high: impl FnOnce(&mut Vec<Cut>) + Send,
) {
    let own = cuts.len();
    cuts.push(Cut::default());
    let first = |cuts: &mut Vec<Cut>| {
        low(cuts);
        cuts[own] = Cut {
            points: middle as u32,
            entries: (cuts.len() - own - 1) as u32,
        };
    };
    if count > 4 * TASK {
        let mut later = Vec::new();
        rayon::join(|| first(cuts), || high(&mut later));
        cuts.append(&mut later);
    } else {
        first(cuts);
        high(cuts);
    }
}

fn order_within_cells(points: &[Point], keys: &mut [u64]) {
    for cell in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
        if cell.len() > CROWD && refine(points, cell) && cell[0] >> 32 != cell[cell.len() - 1] >> 32
        {
            order_within_cells(points, cell);
        } else if cell.len() > 1 {
            order_by_coordinates(points, cell);
        }
    }
}

fn order_by_coordinates(points: &[Point], keys: &mut [u64]) {
    keys.sort_unstable_by_key(|key| {
        let [x, y, z] = points[*key as u32 as usize].coords.data.0[0];
        (x.to_bits(), y.to_bits(), z.to_bits())
    });
}

/// Sorts the keys of one cell by finer cells, unless its points coincide.
fn refine(points: &[Point], keys: &mut [u64]) -> bool {
    let point = |key: &u64| points[*key as u32 as usize];
    let Some(cells) = Cells::of(Bounds::around(keys.iter().map(point))) else {
        return false;
    };
    for key in &mut *keys {
        *key = u64::from(cells.number(&point(key))) << 32 | u64::from(*key as u32);
    }
    sort(keys);
    true
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn crowds_twins_and_far_points_have_one_order() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut points: Vec<Point> = (0..5 * TASK)
            .map(|_| Point::new(random.random(), random.random(), 0.0))
            .collect();
        points.extend([Point::new(0.5, 0.5, 0.0); 100]);
        points.extend((0..900).map(|power| Point::new(2_f64.powi(power - 880), 0.0, 0.0)));
        let first = gathered(&points, &along_curve(&points).0);
        for count in [5 * TASK + 100, points.len()] {
            let mut cloud = Cloud::new(points[..count].to_vec());
            cloud.normals = cloud
                .points
                .iter()
                .map(|point| point.coords.cast())
                .collect();
            arrange(&mut cloud);
            assert!(cloud.points == gathered(&points, &along_curve(&points[..count]).0));
            assert!(
                (cloud.points.iter().zip(cloud.normals))
                    .all(|(point, own)| point.coords.cast() == own)
            );
        }
        points.shuffle(&mut random);
        let mut order = along_curve(&points).0;
        assert!(gathered(&points, &order) == first);
        order.sort_unstable();
        assert!(order.into_iter().eq(0..points.len() as u32));
    }
}
