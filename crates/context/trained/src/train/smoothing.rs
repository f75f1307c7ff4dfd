//! From counts to probabilities that fit a budget.
//!
//! The probabilities come from interpolated Kneser–Ney smoothing (Kneser and Ney, 1995), with the three
//! discounts of Chen and Goodman (1998). A context gives up a *discount* from each symbol's count, and shares
//! the total out as its suffix would. A suffix counts a symbol once for each longer context that predicts it,
//! not once for each occurrence; PPM calls the same idea update exclusion.
//!
//! Pruning follows Seymore and Rosenfeld (1996). An entry is worth its discounted count times the bits that
//! it saves over its suffix, and the least worthy go first. The model is then estimated again, so that the
//! counts of what was pruned fall to the shorter contexts.

use super::trie::{NO_CHILD, Trie};
use crate::automaton::{HAS_CHILD, LARGE_SYMBOL, MAX_WEIGHT, SYMBOLS, WEIGHT_STEPS};
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;
use presskit_core::{log2_table, varint};

/// A probability of 1.
const CERTAIN: u64 = 1 << 31;
/// A count of 1, in the fixed point of discounts.
const ONCE: u64 = 1 << 8;
/// One bit, in the fixed point of logarithms.
pub(super) const BIT: u32 = 1 << 8;
/// An entry that saves less than this over all the samples is pruned whatever the budget.
const MIN_WORTH: u32 = 2 * BIT;

/// The model of `order` in the form that a file holds, in at most `budget` bytes.
pub(super) fn model(trie: &Trie, order: usize, budget: usize) -> Vec<u8> {
    let entry_count = trie.entries(0..trie.contexts(order).end).end;
    let full = Estimate::new(trie, order, vec![true; entry_count], None);
    let worths = full.worths();
    let threshold = full.threshold(&worths, budget);
    let is_kept = worths.into_iter().map(|worth| worth >= threshold).collect();
    let discounts = full.discounts.clone();
    drop(full);
    Estimate::new(trie, order, is_kept, Some(discounts)).write()
}

/// A bound on the memory for making a [`model`] from a trie of so many `entries`, and loading it beside another.
pub(super) fn memory(entries: usize, budget: usize) -> u64 {
    /// A count, a probability and a worth, and whether the entry is kept before pruning and after.
    const PER_ENTRY: u64 = 3 * 4 + 2;
    /// The lists that a model is written from, and two automata, for each byte of the model.
    const PER_BYTE: u64 = 16;
    /// The table of sizes for each worth, and other small things.
    const FIXED: u64 = 256 << 10;
    // With its share of its context, an entry takes at most five bytes of a model.
    FIXED + PER_ENTRY * entries as u64 + PER_BYTE * (budget as u64).min(5 * entries as u64)
}

/// The logarithm of `value` in units of [`BIT`], or 0 for 0.
pub(super) fn log2(value: u64) -> u32 {
    static LOGS: [u16; 1024] = log2_table(BIT.ilog2());
    let shift = (value >> 9 | 1).ilog2();
    u32::from(LOGS[(value >> shift) as usize]) + shift * BIT
}

/// The probabilities of the entries that are kept. The vectors are indexed by entry.
struct Estimate<'a> {
    trie: &'a Trie,
    order: usize,
    is_kept: Vec<bool>,
    /// The counts after update exclusion.
    counts: Vec<u32>,
    /// For each order, the discount from a count of 0, 1, 2, and 3 or more.
    discounts: Vec<[u64; 4]>,
    probabilities: Vec<u32>,
}

impl<'a> Estimate<'a> {
    fn new(
        trie: &'a Trie,
        order: usize,
        is_kept: Vec<bool>,
        discounts: Option<Vec<[u64; 4]>>,
    ) -> Self {
        let entries = &trie.entries[..is_kept.len()];
        let mut counts: Vec<u32> = entries.iter().map(|entry| entry.count).collect();
        for (entry, _) in
            entries.iter().zip(&is_kept).skip(SYMBOLS).filter(|(_, is_kept)| **is_kept)
        {
            counts[entry.shorter as usize] -= entry.count - 1;
        }
        let discounts = discounts.unwrap_or_else(|| estimate_discounts(trie, order, &counts));
        let probabilities = vec![0; entries.len()];
        let mut estimate = Self { trie, order, is_kept, counts, discounts, probabilities };
        for order in 0..=order {
            trie.contexts(order).for_each(|context| estimate.smooth(context, order));
        }
        estimate
    }

    /// An entry's count less its discount, in units of [`ONCE`].
    fn discounted(&self, index: usize, order: usize) -> u64 {
        let count = self.counts[index];
        u64::from(count) * ONCE - self.discounts[order][count.min(3) as usize]
    }

    fn smooth(&mut self, context: usize, order: usize) {
        let entries = self.trie.entries(context..context + 1);
        let total: u64 =
            self.counts[entries.clone()].iter().map(|&count| u64::from(count) * ONCE).sum();
        let own: u64 = self.kept(context).map(|index| self.discounted(index, order)).sum();
        let share = |count: u64| {
            (u128::from(count) * u128::from(CERTAIN) / u128::from(total.max(1))) as u64
        };
        let left_over = CERTAIN - share(own);
        for index in entries.filter(|&index| self.is_kept[index]) {
            let shorter = match order {
                0 => CERTAIN / SYMBOLS as u64,
                _ => self.probabilities[self.trie.entries[index].shorter as usize].into(),
            };
            self.probabilities[index] =
                (share(self.discounted(index, order)) + left_over * shorter / CERTAIN) as u32;
        }
    }

    fn kept(&self, context: usize) -> impl Iterator<Item = usize> {
        self.trie.entries(context..context + 1).filter(|&index| self.is_kept[index])
    }

    /// The context that an entry leads to, if the order allows one.
    fn child(&self, index: usize) -> Option<usize> {
        let child = self.trie.entries[index].child as usize;
        (child != NO_CHILD as usize && child < self.trie.contexts(self.order).end).then_some(child)
    }

    /// What each entry is worth. An entry is needed by the same symbol in longer contexts, and by the entries
    /// of its child, so it is worth at least as much as they are. Any threshold then leaves a valid automaton.
    fn worths(&self) -> Vec<u32> {
        let mut worths = vec![0; self.counts.len()];
        for order in (1..=self.order).rev() {
            for index in self.trie.entries(self.trie.contexts(order)) {
                let entry = self.trie.entries[index];
                let shorter = entry.shorter as usize;
                let saved = log2(self.probabilities[index].into())
                    .saturating_sub(log2(self.probabilities[shorter].into()));
                let uses = u64::from(entry.count) * ONCE
                    - self.discounts[order][entry.count.min(3) as usize];
                let own = (uses * u64::from(saved) / ONCE).min(u64::from(u32::MAX) - 1) as u32;
                let of_child = self.child(index).map_or(0, |child| self.best_worth(&worths, child));
                worths[index] = worths[index].max(own).max(of_child);
                worths[shorter] = worths[shorter].max(worths[index]);
            }
        }
        worths[..SYMBOLS].fill(u32::MAX);
        worths
    }

    fn best_worth(&self, worths: &[u32], context: usize) -> u32 {
        worths[self.trie.entries(context..context + 1)].iter().copied().max().unwrap_or(0)
    }

    /// The least worth at which the entries and their contexts fit `budget`, which the root alone always does.
    fn threshold(&self, worths: &[u32], budget: usize) -> u32 {
        // The bytes needed at each worth, on a logarithmic scale.
        let mut sizes = vec![0; 32 * BIT as usize + 1];
        for context in 0..self.trie.contexts(self.order).end {
            let entries = self.trie.entries(context..context + 1);
            sizes[log2(self.best_worth(worths, context).into()) as usize] +=
                2 + usize::from(entries.len() >= 128);
            for index in entries {
                let is_large = self.trie.entries[index].symbol >= LARGE_SYMBOL.into();
                sizes[log2(worths[index].into()) as usize] += 2 + usize::from(is_large);
            }
        }
        let mut size = 0;
        let Some(too_many) = sizes.iter().rposition(|more| {
            size += more;
            size > budget
        }) else {
            return MIN_WORTH;
        };
        let fitting =
            worths.iter().copied().filter(|&worth| log2(worth.into()) as usize > too_many);
        fitting.min().unwrap_or(u32::MAX).max(MIN_WORTH)
    }

    /// Writes the contexts breadth first, each with its likeliest symbols first.
    fn write(&self) -> Vec<u8> {
        let (mut queue, mut sizes, mut bodies, mut kept) =
            (vec![0], Vec::new(), Vec::new(), Vec::new());
        let mut written = 0;
        while let Some(&context) = queue.get(written) {
            kept.clear();
            kept.extend(self.kept(context));
            kept.sort_by_key(|&index| Reverse(self.probabilities[index]));
            let sum: u64 = kept.iter().map(|&index| u64::from(self.probabilities[index])).sum();
            let escape = CERTAIN.saturating_sub(sum);
            let top = log2(escape.max(self.probabilities[kept[0]].into()));
            let weight = |probability: u64| {
                let steps = ((top - log2(probability)) * WEIGHT_STEPS + BIT / 2) / BIT;
                u32::from(MAX_WEIGHT).saturating_sub(steps) as u8
            };
            varint::write(kept.len() as u64, &mut sizes);
            bodies.push(weight(escape));
            for &index in &kept {
                match self.trie.entries[index].symbol {
                    symbol if symbol < LARGE_SYMBOL.into() => bodies.push(symbol as u8),
                    symbol => {
                        bodies.extend([LARGE_SYMBOL, (symbol - u16::from(LARGE_SYMBOL)) as u8])
                    }
                }
                let child = self.child(index).filter(|&child| self.kept(child).next().is_some());
                bodies.push(
                    weight(self.probabilities[index].into()) | child.map_or(0, |_| HAS_CHILD),
                );
                queue.extend(child);
            }
            written += 1;
        }
        let mut output = Vec::new();
        varint::write(written as u64, &mut output);
        [output, sizes, bodies].concat()
    }
}

/// Chen and Goodman's estimates, from how many entries of each order have the counts 1 to 4.
fn estimate_discounts(trie: &Trie, max_order: usize, counts: &[u32]) -> Vec<[u64; 4]> {
    // The trie leaves out contexts that occur once. Each would have had one entry, with a count of 1.
    let mut left_out = 0;
    let of_order = |order| {
        // Starting from a typical distribution keeps the estimates sane when there are few entries.
        let mut having = [0, 8 + left_out, 4, 2, 1, 0];
        for index in trie.entries(trie.contexts(order)) {
            having[counts[index].min(5) as usize] += 1u64;
            left_out += u64::from(trie.entries[index].count == 1);
        }
        core::array::from_fn(|count| {
            let whole = count as u64 * ONCE;
            let kept = (count as u64 + 1) * having[1] * ONCE / (having[1] + 2 * having[2])
                * having[count + 1];
            whole.saturating_sub((kept / having[count].max(1)).max(ONCE / 32)).max(whole / 8)
        })
    };
    (0..=max_order).map(of_order).collect()
}
