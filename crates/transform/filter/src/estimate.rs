//! Quick guesses at how well a sample compresses. Only their ratios matter, and they are exact integers.

use alloc::vec::Vec;

/// Costs are in bits times this.
pub(crate) const BIT: u64 = 256;

const HASH_BITS: u32 = 13;
const HASH_SIZE: usize = 1 << HASH_BITS;
/// The counts of pairs and triples share a table of this many bits.
const COUNT_BITS: u32 = 16;

/// Probabilities are out of this.
const CERTAIN: u32 = 1 << 16;
/// The weight of the next shorter context, as a number of observations.
const PRIOR: u32 = 6;
/// The best order is chosen anew, and old single-byte counts fade, after this many bytes.
const STRETCH: usize = 512;
/// What a parser pays for a match, and how long one must be.
const MATCH_COST: u64 = 19 * BIT;
const MIN_MATCH: usize = 4;
/// A parser's coder makes new tables about this often, scaled down to a sample.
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

    /// The cost of a greedy parse into matches and literals with an order-0 code.
    pub(crate) fn parsed(&mut self, sample: &[u8]) -> u64 {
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
            let weigh = |count: u32| u64::from(count) * u64::from(log2(count.max(1)));
            cost += weigh(literals.iter().sum()) - literals.into_iter().map(weigh).sum::<u64>();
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

    /// The cost under a small adaptive model: the best of orders 0, 1 and 2, each blended with the one
    /// below it, and the last with a guess of the byte that followed the same four bytes before.
    pub(crate) fn modelled(&mut self, sample: &[u8]) -> u64 {
        refill(&mut self.last_seen, HASH_SIZE);
        refill(&mut self.counts, 2 << COUNT_BITS);
        let mut singles = [1u32; 256];
        let mut guesser = Guesser::default();
        let (mut history, mut cost) = (0u32, 0);
        for stretch in sample.chunks(STRETCH) {
            let share = (CERTAIN << 8) / singles.iter().sum::<u32>();
            let before = singles;
            singles.iter_mut().for_each(|count| *count -= *count / 4);
            let mut costs = [0; 4];
            for &byte in stretch {
                let order0 = (before[usize::from(byte)] * share) >> 8;
                singles[usize::from(byte)] += 4;
                let order1 = self.blend(history & 0xff, byte, order0);
                let order2 = self.blend(history & 0xffff | 1 << 16, byte, order1);
                let guess = &mut self.last_seen[hash(history, HASH_BITS)];
                let guessed = guesser.blend(guess, history, byte, order2);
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
        // A context that is full stops learning, which is soon enough for a sample.
        if *total < u8::MAX {
            *total += 1;
            *count = count.saturating_add(1);
        }
        p
    }
}

/// Learns how far to trust a guess, by how the last three went.
#[derive(Debug)]
struct Guesser {
    trust: [u32; 8],
    outcomes: usize,
}

impl Default for Guesser {
    fn default() -> Self {
        Self { trust: [CERTAIN / 2; 8], outcomes: 0 }
    }
}

impl Guesser {
    /// Blends the guess in `slot`, if it was made after the same three bytes, with the probability `below`.
    #[inline(always)]
    fn blend(&mut self, slot: &mut u32, history: u32, byte: u8, below: u32) -> u32 {
        let fact = history << 8 | u32::from(byte);
        let guess = core::mem::replace(slot, fact);
        if (guess ^ fact) >> 8 != 0 {
            return below;
        }
        let hit = u32::from(guess == fact);
        let trust = &mut self.trust[self.outcomes % 8];
        let p = hit * *trust + ((CERTAIN - *trust) / 2 * below) / (CERTAIN / 2);
        *trust = *trust - *trust / 32 + hit * (CERTAIN / 32 - 1);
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

/// The logarithm of `x > 0` times [`BIT`], from a parabola through each octave that is good to 0.01.
#[inline(always)]
pub(crate) fn log2(x: u32) -> u32 {
    let whole = x.ilog2();
    let fraction = (x << (31 - whole) >> 23) & 0xff;
    (whole << 8) + fraction + ((fraction * (256 - fraction) * 89) >> 16)
}
