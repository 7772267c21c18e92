//! Counting, picking and sorting into bins, on all cores and with one result on any number of them.

use std::slice::IterMut;

use rayon::prelude::*;

/// How many points one task takes.
pub const TASK: usize = 4096;
/// The most tasks that keep a count of their own for every bin.
const MOST_TALLIES: usize = 32;

/// How many items of each stretch of a list fall into each bin.
pub struct Census {
    stretch: usize,
    bins: usize,
    counts: Vec<Vec<u32>>,
}

impl Census {
    /// Counts items by `bin`, which leaves out those that it gives `None`.
    pub fn of<T: Sync>(items: &[T], bins: usize, bin: impl Fn(&T) -> Option<usize> + Sync) -> Self {
        let stretch = items.len().div_ceil(MOST_TALLIES).max(TASK).max(16 * bins);
        let count = |items: &[T]| {
            let mut counts = vec![0; bins];
            for item in items {
                if let Some(bin) = bin(item) {
                    counts[bin] += 1;
                }
            }
            counts
        };
        Self {
            stretch,
            bins,
            counts: items.par_chunks(stretch).map(count).collect(),
        }
    }

    /// How many items each bin has.
    pub fn totals(&self) -> Vec<usize> {
        let total = |bin: usize| self.counts.iter().map(|counts| counts[bin] as usize).sum();
        (0..self.bins).map(total).collect()
    }

    /// The indices of every n-th item of each bin, where n is the least power of two that leaves at
    /// most `most`. `bin` must be the one that they were counted by.
    pub fn sampled<T: Sync>(
        &self,
        items: &[T],
        bin: impl Fn(&T) -> Option<usize> + Sync,
        most: usize,
    ) -> Vec<Vec<usize>> {
        let totals = self.totals();
        let step = |total: &usize| total.div_ceil(most).next_power_of_two();
        let masks: Vec<u32> = totals.iter().map(|total| step(total) as u32 - 1).collect();
        let pick = |(task, items): (usize, &[T])| {
            let before = |bin: usize| self.counts[..task].iter().map(|own| own[bin]).sum();
            let (mut ranks, mut picked) =
                ((0..self.bins).map(before).collect::<Vec<u32>>(), Vec::new());
            for (at, item) in (task * self.stretch..).zip(items) {
                let Some(bin) = bin(item) else { continue };
                if ranks[bin] & masks[bin] == 0 {
                    picked.push([bin as u32, at as u32]);
                }
                ranks[bin] += 1;
            }
            picked
        };
        let tasks: Vec<_> = items
            .par_chunks(self.stretch)
            .enumerate()
            .map(pick)
            .collect();
        let room = |total: &usize| Vec::with_capacity(total.div_ceil(step(total)));
        let mut sampled: Vec<Vec<usize>> = totals.iter().map(room).collect();
        tasks
            .into_iter()
            .flatten()
            .for_each(|[bin, at]| sampled[bin as usize].push(at as usize));
        sampled
    }

    /// An entry for each item that was counted, bin after bin, and within a bin in the items'
    /// order. `entry` takes an item's index, and must give the bin that it was counted in.
    pub fn sorted<T: Sync, U: Clone + Default + Send>(
        &self,
        items: &[T],
        entry: impl Fn(usize, &T) -> Option<(usize, U)> + Sync,
    ) -> Vec<U> {
        let mut sorted = filled(U::default(), self.totals().iter().sum());
        let mut places: Vec<Vec<IterMut<'_, U>>> = self
            .counts
            .iter()
            .map(|_| Vec::with_capacity(self.bins))
            .collect();
        let mut rest = &mut sorted[..];
        for bin in 0..self.bins {
            for (places, counts) in places.iter_mut().zip(&self.counts) {
                let (own, after) = rest.split_at_mut(counts[bin] as usize);
                places.push(own.iter_mut());
                rest = after;
            }
        }
        let tasks = items.par_chunks(self.stretch).zip(places).enumerate();
        tasks.for_each(|(task, (items, mut places))| {
            for (at, item) in (task * self.stretch..).zip(items) {
                if let Some((bin, entry)) = entry(at, item) {
                    *places[bin].next().expect("a place for each counted item") = entry;
                }
            }
        });
        sorted
    }
}

/// A list of one value. Most of its cost is the first touch of its memory, which all cores share.
pub fn filled<T: Clone + Send>(value: T, count: usize) -> Vec<T> {
    if count < 4 * TASK {
        return vec![value; count];
    }
    rayon::iter::repeat_n(value, count)
        .with_min_len(TASK)
        .collect()
}

/// The indices of the items that pass a test, in order.
pub fn picked<T: Sync>(items: &[T], test: impl Fn(&T) -> bool + Sync) -> Vec<u32> {
    let pick = |(task, items): (usize, &[T])| {
        let mut picked = Vec::new();
        for (at, item) in items.iter().enumerate() {
            if test(item) {
                picked.push((task * TASK + at) as u32);
            }
        }
        picked
    };
    let tasks: Vec<Vec<u32>> = items.par_chunks(TASK).enumerate().map(pick).collect();
    tasks.concat()
}

/// The items in the given order.
pub fn gathered<T: Copy + Send + Sync>(items: &[T], order: &[u32]) -> Vec<T> {
    if order.len() < 4 * TASK {
        return order.iter().map(|&at| items[at as usize]).collect();
    }
    (order.par_iter().with_min_len(TASK))
        .map(|&at| items[at as usize])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_agree_with_a_stable_sort() {
        let items: Vec<usize> = (0..3 * TASK + 5).map(|at| at * at % 11).collect();
        let bin = |item: &usize| (*item != 4).then_some(*item);
        let sorted =
            Census::of(&items, 11, bin).sorted(&items, |at, item| bin(item).zip(Some(at as u32)));
        let mut plain = picked(&items, |item| *item != 4);
        assert_eq!(plain.len(), items.iter().filter_map(bin).count());
        plain.sort_by_key(|&at| items[at as usize]);
        assert_eq!(sorted, plain);
        let zeros: Vec<usize> = (0..items.len()).step_by(11 * 16).collect();
        assert_eq!(
            Census::of(&items, 11, bin).sampled(&items, bin, 100)[0],
            zeros
        );
    }
}
