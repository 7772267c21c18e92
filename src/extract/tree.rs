//! Nearest neighbours among a fixed set of points.

use std::borrow::Cow;
use std::ops::Range;

use super::bins::{TASK, filled, gathered};
use super::order::{self, Cut};
use crate::shape::{Bounds, Point};

/// Nested boxes about the blocks of a list in which neighbours stand together.
pub struct Tree<'a> {
    points: Cow<'a, [Point]>,
    /// Each point's index as the caller knows it; empty if the order is the caller's.
    indices: Vec<u32>,
    cuts: Cow<'a, [Cut]>,
    /// One for each entry of `cuts`.
    boxes: Vec<Bounds>,
}

/// Points that stand together in space and in the tree's order.
#[derive(Debug, Clone, Copy)]
pub struct Block {
    entry: usize,
    start: usize,
    end: usize,
}

/// A point that a search found.
#[derive(Debug, Clone, Copy)]
pub struct Neighbour {
    /// Its place among the points that the tree was built from.
    pub index: usize,
    pub distance_squared: f64,
}

struct Search<'a> {
    count: usize,
    /// The squared distance that a point must beat.
    bound: f64,
    found: &'a mut Vec<Neighbour>,
}

impl Block {
    /// Where its points stand in the tree's order.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl<'a> Tree<'a> {
    /// A tree of points in any order.
    pub fn new(points: &[Point]) -> Tree<'static> {
        let (indices, cuts) = order::along_curve(points);
        Tree::build(gathered(points, &indices).into(), cuts.into(), indices)
    }

    /// A tree of points that were put in order with these cuts, and may have moved since. It
    /// copies nothing.
    pub fn over(points: &'a [Point], cuts: &'a [Cut]) -> Self {
        Self::build(points.into(), cuts.into(), Vec::new())
    }

    fn build(points: Cow<'a, [Point]>, cuts: Cow<'a, [Cut]>, indices: Vec<u32>) -> Self {
        fn enclose(points: &[Point], cuts: &[Cut], boxes: &mut [Bounds]) {
            let (middle, entries) = (cuts[0].points as usize, cuts[0].entries as usize);
            if entries == 0 {
                boxes[0] = order::bounds(points);
                return;
            }
            let (low, high) = boxes[1..].split_at_mut(entries);
            let mut first = || enclose(&points[..middle], &cuts[1..], low);
            let mut second = || enclose(&points[middle..], &cuts[1 + entries..], high);
            if points.len() > 4 * TASK {
                rayon::join(first, second);
            } else {
                first();
                second();
            }
            boxes[0] = boxes[1].union(&boxes[1 + entries]);
        }
        let mut boxes = filled(Bounds::EMPTY, cuts.len());
        enclose(&points, &cuts, &mut boxes);
        Self {
            points,
            indices,
            cuts,
            boxes,
        }
    }

    /// The points, in the tree's order.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The index that the caller knows a point by, from its place in the tree's order.
    #[inline]
    pub fn index(&self, place: usize) -> usize {
        self.indices
            .get(place)
            .map_or(place, |&index| index as usize)
    }

    /// The block of all points.
    pub fn root(&self) -> Block {
        Block {
            entry: 0,
            start: 0,
            end: self.points.len(),
        }
    }

    pub fn bounds(&self, block: Block) -> &Bounds {
        &self.boxes[block.entry]
    }

    /// The two blocks within one, unless it is too small to be cut.
    #[inline(always)]
    pub fn halves(&self, block: Block) -> Option<[Block; 2]> {
        let cut = self.cuts[block.entry];
        let middle = block.start + cut.points as usize;
        let low = Block {
            entry: block.entry + 1,
            end: middle,
            ..block
        };
        let high = Block {
            entry: low.entry + cut.entries as usize,
            start: middle,
            ..block
        };
        (cut.entries > 0).then_some([low, high])
    }

    /// Fills `found` with the nearest `count` points within `reach`, the nearest first.
    pub fn nearest(&self, to: &Point, count: usize, reach: f64, found: &mut Vec<Neighbour>) {
        self.nearest_below(to, count, reach * reach, found);
    }

    /// Fills `found` with the `count` points nearest to the one at a place in the tree's order, which
    /// is one of them. Those before or after it in that order bound the search from its start.
    pub fn around(&self, place: usize, count: usize, found: &mut Vec<Neighbour>) {
        let to = &self.points[place];
        let distance = |point: &Point| squared(point.x - to.x, point.y - to.y, point.z - to.z);
        let farthest = |start: Option<usize>| {
            let run = self.points.get(start?..)?.get(..count)?;
            Some(run.iter().map(distance).fold(0.0, f64::max))
        };
        let starts = [Some(place), (place + 1).checked_sub(count)];
        let bound = (starts.into_iter().filter_map(farthest)).fold(f64::INFINITY, f64::min);
        self.nearest_below(to, count, bound.next_up(), found);
    }

    /// As [`Tree::nearest`], among the points whose squared distance is below `bound`.
    fn nearest_below(&self, to: &Point, count: usize, mut bound: f64, found: &mut Vec<Neighbour>) {
        found.clear();
        let mut search = Search {
            count,
            bound,
            found,
        };
        self.visit(self.root(), &(*to).into(), &mut bound, &mut |neighbour| {
            search.keep(neighbour);
            search.bound
        });
    }

    /// Whether the index of any point within `reach` passes a test.
    pub fn any(&self, to: &Point, reach: f64, mut test: impl FnMut(usize) -> bool) -> bool {
        let (mut bound, mut passed) = (reach * reach, false);
        self.visit(self.root(), &(*to).into(), &mut bound, &mut |neighbour| {
            passed = test(neighbour.index);
            if passed { 0.0 } else { reach * reach }
        });
        passed
    }

    /// Offers each point whose squared distance is below `bound`, which the offer then replaces.
    fn visit(
        &self,
        block: Block,
        to: &[f64; 3],
        bound: &mut f64,
        offer: &mut impl FnMut(Neighbour) -> f64,
    ) {
        let Some([low, high]) = self.halves(block) else {
            for (place, point) in self.points[block.range()].iter().enumerate() {
                let [x, y, z] = point.coords.data.0[0];
                let distance_squared = squared(x - to[0], y - to[1], z - to[2]);
                if distance_squared < *bound {
                    *bound = offer(Neighbour {
                        index: self.index(block.start + place),
                        distance_squared,
                    });
                }
            }
            return;
        };
        let (mut first, mut second) = ((self.gap(low, to), low), (self.gap(high, to), high));
        if second.0 < first.0 {
            (first, second) = (second, first);
        }
        if first.0 < *bound {
            self.visit(first.1, to, bound, offer);
        }
        if second.0 < *bound {
            self.visit(second.1, to, bound, offer);
        }
    }

    /// The squared distance from a point to a block's box.
    #[inline(always)]
    fn gap(&self, block: Block, to: &[f64; 3]) -> f64 {
        let Bounds { min, max } = &self.boxes[block.entry];
        let (min, max) = (min.coords.data.0[0], max.coords.data.0[0]);
        squared(
            outside(min[0], max[0], to[0]),
            outside(min[1], max[1], to[1]),
            outside(min[2], max[2], to[2]),
        )
    }
}

#[inline(always)]
fn squared(x: f64, y: f64, z: f64) -> f64 {
    x * x + y * y + z * z
}

/// How far a value lies outside a range. Comparisons are faster than `max`, which heeds NaN.
#[inline(always)]
fn outside(low: f64, high: f64, value: f64) -> f64 {
    let raised = if value < low { low } else { value };
    value - if raised > high { high } else { raised }
}

impl Search<'_> {
    #[inline(always)]
    fn keep(&mut self, neighbour: Neighbour) {
        let found = &mut *self.found;
        if found.len() < self.count {
            found.push(neighbour);
        }
        let mut at = found.len() - 1;
        while at > 0 && found[at - 1].distance_squared > neighbour.distance_squared {
            found[at] = found[at - 1];
            at -= 1;
        }
        found[at] = neighbour;
        if found.len() == self.count {
            self.bound = found[self.count - 1].distance_squared;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_tree_agrees_with_looking_at_every_point() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut point = || {
            Point::new(
                random.random(),
                random.random(),
                random.random_range(0..3).into(),
            )
        };
        let points: Vec<Point> = (0..2000).map(|_| point()).collect();
        let (tree, mut found) = (Tree::new(&points), Vec::new());
        for _ in 0..50 {
            let to = point();
            let mut order: Vec<usize> = (0..points.len())
                .filter(|&at| (points[at] - to).norm() < 0.06)
                .collect();
            order.sort_by(|&a, &b| (points[a] - to).norm().total_cmp(&(points[b] - to).norm()));
            order.truncate(7);
            tree.nearest(&to, 7, 0.06, &mut found);
            assert_eq!(found.iter().map(|n| n.index).collect::<Vec<_>>(), order);
            assert_eq!(tree.any(&to, 0.06, |_| true), !order.is_empty());
        }
    }

    #[test]
    fn a_search_about_one_of_the_points_finds_what_any_search_finds() {
        // A lattice has ties, and its repeated points give a bound of zero.
        let lattice = (0..900).map(|k| Point::new(f64::from(k % 13), f64::from(k % 7), 0.0));
        for points in [
            lattice.clone().take(5).collect::<Vec<_>>(),
            lattice.collect(),
        ] {
            let (tree, mut fast, mut plain) = (Tree::new(&points), Vec::new(), Vec::new());
            for (place, count) in (0..points.len()).zip([1, 9, 25].into_iter().cycle()) {
                tree.around(place, count, &mut fast);
                tree.nearest(&tree.points()[place], count, f64::INFINITY, &mut plain);
                let indices =
                    |found: &[Neighbour]| found.iter().map(|n| n.index).collect::<Vec<_>>();
                assert_eq!(indices(&fast), indices(&plain));
            }
        }
    }
}
