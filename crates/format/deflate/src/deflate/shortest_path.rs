//! The cheapest way to code one chunk, by dynamic programming from its end to its start.
//!
//! This is optimal parsing as a shortest-path problem, cut down to two edges for each position: a literal,
//! and the longest match that is known there. The cost of coding everything from a position on is the
//! smaller of the two edges' prices, each added to the cost from where it ends.
//!
//! Going backwards finds matches too. If the match at one position also agrees in the byte before it, it
//! is a match for the position before, and one byte longer. So a repeat that any candidate hits anywhere
//! is followed back to its true start, which makes up for most of what a search of hash chains would find.
//!
//! Every position takes the same steps, so the processor has no branch to guess wrongly. That is why this
//! is faster than lazy parsing, although it does more work. Only long matches leave the main loop.

use super::candidates::{CHUNK, Chunk, Text, VECTOR, chunk_start, match_len, short_match_len};
use super::prices::{PRICE_BIT, PriceList};
use crate::alphabet::{DISTANCES, MAX_MATCH, MIN_MATCH};
use core::hint::{cold_path, select_unpredictable};
use core::ops::Range;

/// The price of what the format cannot express. Two of these and any real cost still fit 32 bits.
const IMPOSSIBLE: u32 = 1 << 28;
/// A power of two above every length, so that a masked length needs no bounds check.
const LENGTHS: usize = 512;

/// The cost of coding everything from each position on, for a chunk and as far as a match can pass its end.
pub(super) type Costs = [u32; CHUNK + LENGTHS];
/// The first token of the cheapest coding from each position on. The high 16 bits are its length, which is
/// 1 for a literal, and the low 16 are its distance less one.
pub(super) type Choices = [u32; CHUNK];

/// A [`PriceList`] that is laid out so that any length and any distance take one look-up each.
pub(super) struct PriceTables {
    literals: [u32; 256],
    lengths: [u32; LENGTHS],
    distances: [u32; distance_slot(u16::MAX as usize) + 1],
}

/// The index of the distance `offset + 1`. Beyond 256, distances share an entry in groups of 128, which
/// never straddle two classes.
#[inline(always)]
const fn distance_slot(offset: usize) -> usize {
    let grouped = 254 + offset / 128;
    if offset < grouped { offset } else { grouped }
}

impl PriceTables {
    pub(super) fn new(prices: &PriceList) -> Self {
        let (mut lengths, mut distances) = ([IMPOSSIBLE; _], [IMPOSSIBLE; _]);
        lengths[MIN_MATCH..=MAX_MATCH].copy_from_slice(&prices.lengths);
        for (class, price) in DISTANCES.iter().zip(prices.distances) {
            let first = usize::from(class.base) - 1;
            let end = first + (1 << class.extra_bits);
            distances[distance_slot(first)..distance_slot(end)].fill(price);
        }
        Self { literals: prices.literals, lengths, distances }
    }
}

/// A match as its length in the high 16 bits and the position that it copies from in the low 16. So the
/// greatest of several is the longest, and among those the nearest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Found(u32);

impl Found {
    const NONE: Self = Self(0);

    #[inline(always)]
    fn new(len: usize, source: usize) -> Self {
        Self((len << 16 | source) as u32)
    }

    #[inline(always)]
    fn len(self) -> usize {
        (self.0 >> 16) as usize % LENGTHS
    }

    #[inline(always)]
    fn source(self) -> usize {
        usize::from(self.0 as u16)
    }

    /// The distance less one, if this is the match at `at`. It is 65,535 for a match with itself.
    #[inline(always)]
    fn offset(self, at: usize) -> usize {
        usize::from((at as u16).wrapping_add(!(self.0 as u16)))
    }

    /// Whether the match also holds for the position before, whose byte is `byte`.
    #[inline(always)]
    fn extends_back(self, text: &Text, byte: u8) -> bool {
        (text[usize::from((self.0 as u16).wrapping_sub(1))] == byte) & (self.source() != 0)
    }

    /// The match for the position before. Its length may be one too great.
    #[inline(always)]
    fn extended(self) -> Self {
        Self(self.0 + 0xffff)
    }

    #[inline(always)]
    fn capped(self) -> Self {
        Self::new(self.len().min(MAX_MATCH), self.source())
    }
}

/// Fills `choices` for the `range` of a chunk.
#[inline(always)]
pub(super) fn choose<const KEYS: usize>(
    Chunk { text, first, candidates, chain }: Chunk<'_>,
    range: Range<usize>,
    prices: &PriceTables,
    costs: &mut Costs,
    choices: &mut Choices,
) {
    let candidates = candidates.first_chunk::<KEYS>().expect("each key has its candidates");
    // The last match may run into the next chunk. Each byte that it covers there saves about a bit.
    let (first, mut index) = (chunk_start(first), range.end.min(CHUNK));
    for (beyond, cost) in costs[index..][..=MAX_MATCH].iter_mut().enumerate() {
        *cost = PRICE_BIT * (MAX_MATCH - beyond) as u32;
    }
    let (mut cost, mut best) = (costs[index], Found::NONE);
    while index > range.start {
        index = (index - 1) % CHUNK;
        let at = first + index;
        let extends = best.extends_back(text, text[at]);
        let carried = select_unpredictable(extends, best.extended(), Found::NONE);
        let mut found = Found::NONE;
        for source in candidates.iter().map(|candidates| usize::from(candidates[index])) {
            found = found.max(Found::new(short_match_len(text, source, at), source));
        }
        best = found.max(carried);

        if best >= Found::new(VECTOR, 0) {
            cold_path();
            best = carried.capped();
            for source in candidates.iter().map(|candidates| usize::from(candidates[index])) {
                best = best.max(Found::new(match_len(text, source, at), source));
            }
            if let Some((len, source)) = chain.improve(text, at as u16, best.len()) {
                best = Found::new(len, source);
            }
            // A long match is hard to beat, so follow it back to its start without looking for others.
            let offset = best.offset(at);
            let distance_price = prices.distances[distance_slot(offset)];
            while index > range.start && best.extends_back(text, text[first + index - 1]) {
                cost = costs[index + best.len()] + prices.lengths[best.len()] + distance_price;
                (costs[index], choices[index]) = (cost, (best.len() << 16 | offset) as u32);
                (index, best) = ((index - 1) % CHUNK, best.extended().capped());
            }
        }

        // The masks on `index` change nothing, but they spare the loop its bounds checks.
        index %= CHUNK;
        let (len, offset) = (best.len(), best.offset(first + index));
        let copy =
            costs[index + len] + prices.lengths[len] + prices.distances[distance_slot(offset)];
        let literal = cost + prices.literals[usize::from(text[first + index])];
        cost = copy.min(literal);
        costs[index] = cost;
        choices[index] = select_unpredictable(copy < literal, len << 16 | offset, 1 << 16) as u32;
    }
}
