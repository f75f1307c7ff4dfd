//! Quick estimates of how well a sample compresses, by which filters are compared.
//!
//! There are two small stand-ins for the stage that follows the filter: a greedy LZ77 parse, and an adaptive
//! context model of orders 0 to 2 with a match model. Only the ratios of their costs matter. They use integers
//! alone, because the choice of a filter is part of the output and must be the same on every processor.

use crate::Next;
use alloc::vec::Vec;
use presskit_filter_kit::measure::{BIT, entropy, log2};

const HASH_BITS: u32 = 13;
const HASH_SIZE: usize = 1 << HASH_BITS;
/// The counts of pairs and triples share a table of this many bits.
const COUNT_BITS: u32 = 16;

/// The fixed-point form of a probability of 1.
const CERTAIN: u32 = 1 << 16;
/// The weight of the next shorter context, as a number of observations.
const PRIOR: u32 = 6;
/// The best order is chosen anew, and old single-byte counts fade, after this many bytes.
const SEGMENT: usize = 512;
/// What a parser pays for a match, and how long one must be.
const MATCH_COST: u64 = 19 * BIT;
const MIN_MATCH: usize = 4;
/// The literals get a fresh order-0 code after this many bytes, as they would from a real coder.
const LITERAL_BLOCK: usize = 4096;

/// The tables of both estimates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Estimator {
    /// Where each hashed string was last seen.
    last_seen: Vec<u32>,
    counts: Vec<u8>,
}

impl Estimator {
    pub(crate) const MEMORY: usize = 4 * HASH_SIZE + (2 << COUNT_BITS);

    /// The cost of `sample` to the `next` stage. Block sorting predicts a byte from those after it, so for that
    /// the sample is reversed, and is left so.
    pub(crate) fn cost(&mut self, sample: &mut [u8], next: Next) -> u64 {
        if next == Next::Sort {
            sample.reverse();
        }
        if next == Next::Lz { self.lz_cost(sample) } else { self.model_cost(sample) }
    }

    /// The cost of a greedy parse into matches and literals with an order-0 code.
    fn lz_cost(&mut self, sample: &[u8]) -> u64 {
        refill(&mut self.last_seen, HASH_SIZE);
        let (mut cost, mut at) = (0, 0);
        while at < sample.len() {
            let mut literals = [0; 256];
            let end = sample.len().min(at + LITERAL_BLOCK);
            while at < end {
                let len = self.match_len(sample, at);
                if len >= MIN_MATCH {
                    cost += MATCH_COST;
                    at += len;
                } else {
                    literals[usize::from(sample[at])] += 1;
                    at += 1;
                }
            }
            cost += entropy(&literals);
        }
        cost
    }

    fn match_len(&mut self, sample: &[u8], at: usize) -> usize {
        let Some(&head) = sample[at..].first_chunk() else { return 0 };
        let slot = &mut self.last_seen[hash(u32::from_le_bytes(head), HASH_BITS)];
        let from = core::mem::replace(slot, at as u32) as usize;
        if at == 0 || sample[from..].first_chunk() != Some(&head) {
            return 0;
        }
        sample[from..].iter().zip(&sample[at..]).take_while(|(a, b)| a == b).count()
    }

    /// The cost under a small adaptive model. Orders 1 and 2 are each blended with the order below, and a
    /// match model is blended with order 2. Each segment is charged at the cheapest of those four.
    fn model_cost(&mut self, sample: &[u8]) -> u64 {
        refill(&mut self.last_seen, HASH_SIZE);
        refill(&mut self.counts, 2 << COUNT_BITS);
        let mut singles = [1u32; 256];
        let mut match_model = MatchModel::default();
        let (mut history, mut cost) = (0u32, 0);
        for segment in sample.chunks(SEGMENT) {
            let share = (CERTAIN << 8) / singles.iter().sum::<u32>();
            let before = singles;
            singles.iter_mut().for_each(|count| *count -= *count / 4);
            let mut costs = [0; 4];
            for &byte in segment {
                let order0 = (before[usize::from(byte)] * share) >> 8;
                singles[usize::from(byte)] += 4;
                let order1 = self.blend(history & 0xff, byte, order0);
                let order2 = self.blend(history & 0xffff | 1 << 16, byte, order1);
                let guess = &mut self.last_seen[hash(history, HASH_BITS)];
                let guessed = match_model.blend(guess, history, byte, order2);
                for (cost, p) in costs.iter_mut().zip([order0, order1, order2, guessed]) {
                    *cost += log2(CERTAIN) - log2(p.clamp(1, CERTAIN));
                }
                history = history << 8 | u32::from(byte);
            }
            cost += u64::from(costs.into_iter().fold(u32::MAX, u32::min));
        }
        cost
    }

    /// The probability of `byte` after `context`, given its probability `below` in a shorter one. Counts it.
    #[inline(always)]
    fn blend(&mut self, context: u32, byte: u8, below: u32) -> u32 {
        let (totals, counts) = self.counts.split_at_mut(1 << COUNT_BITS);
        let total = &mut totals[hash(context, COUNT_BITS)];
        let count = &mut counts[hash(context << 8 | u32::from(byte), COUNT_BITS)];
        let seen = u32::from((*count).min(*total));
        let p = (seen * CERTAIN + PRIOR * below) / (u32::from(*total) + PRIOR);
        // A context stops learning when its counter is full, which seldom happens in a sample.
        if *total < u8::MAX {
            *total += 1;
            *count = count.saturating_add(1);
        }
        p
    }
}

/// Guesses that the byte which last followed the same four bytes will follow them again. Its confidence is
/// learnt separately for each outcome of the last three guesses.
#[derive(Debug)]
struct MatchModel {
    confidence: [u32; 8],
    outcomes: usize,
}

impl Default for MatchModel {
    fn default() -> Self {
        Self { confidence: [CERTAIN / 2; 8], outcomes: 0 }
    }
}

impl MatchModel {
    /// Blends the guess in `slot`, if it was made after the same three bytes, with the probability `below`.
    #[inline(always)]
    fn blend(&mut self, slot: &mut u32, history: u32, byte: u8, below: u32) -> u32 {
        let fact = history << 8 | u32::from(byte);
        let guess = core::mem::replace(slot, fact);
        if (guess ^ fact) >> 8 != 0 {
            return below;
        }
        let hit = u32::from(guess == fact);
        let confidence = &mut self.confidence[self.outcomes % 8];
        let p = hit * *confidence + ((CERTAIN - *confidence) / 2 * below) / (CERTAIN / 2);
        *confidence = *confidence - *confidence / 32 + hit * (CERTAIN / 32 - 1);
        self.outcomes = self.outcomes % 8 * 2 + hit as usize;
        p
    }
}

fn refill<T: Copy + Default>(table: &mut Vec<T>, len: usize) {
    table.clear();
    table.resize(len, T::default());
}

fn hash(key: u32, bits: u32) -> usize {
    (key.wrapping_mul(0x9e37_79b1) >> (32 - bits)) as usize
}
