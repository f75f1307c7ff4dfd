//! The price in bits of each literal, length and distance, for the parsers that minimise a total.

use super::histogram::{BIT, Histogram, log2};
use super::lengths::CodeLengths;
use super::tokens::{length_class, split_distance};
use crate::alphabet::{DISTANCES, FIRST_LENGTH, LENGTHS, MAX_CODE_BITS, MAX_MATCH, MIN_MATCH};
use presskit_matcher::{Match, Prices, Sink};

/// Prices are in units this much coarser than estimates, so that the price of a whole segment fits 32 bits.
const COARSER: u32 = 16;
pub(super) const PRICE_BIT: u32 = BIT / COARSER;

/// What each token costs, extra bits included.
pub(super) struct PriceList {
    pub(super) literals: [u32; 256],
    /// From the shortest length up.
    pub(super) lengths: [u32; MAX_MATCH - MIN_MATCH + 1],
    /// By class.
    pub(super) distances: [u32; 32],
}

impl PriceList {
    fn new(litlen: impl Fn(usize) -> u32, distance: impl Fn(usize) -> u32) -> Self {
        let mut distances = [0; _];
        for (symbol, class) in DISTANCES.iter().enumerate() {
            distances[symbol] = distance(symbol) + u32::from(class.extra_bits) * PRICE_BIT;
        }
        let lengths = core::array::from_fn(|index| {
            let class = length_class(MIN_MATCH + index);
            litlen(FIRST_LENGTH + class) + u32::from(LENGTHS[class].extra_bits) * PRICE_BIT
        });
        Self { literals: core::array::from_fn(&litlen), lengths, distances }
    }

    /// Prices for a first parse. A literal costs one bit more than its frequency in `bytes` implies, and
    /// all classes of length and distance cost alike.
    pub(super) fn guess(bytes: &[u8]) -> Self {
        const CLASS_BITS: u32 = 4;
        let mut counts = Histogram::default();
        bytes.iter().for_each(|&byte| counts.literal(byte));
        let literal = ideal_prices(&counts.litlen);
        let class = CLASS_BITS * PRICE_BIT;
        let litlen =
            |symbol| if symbol < FIRST_LENGTH { literal(symbol) + PRICE_BIT } else { class };
        Self::new(litlen, |_| class)
    }

    /// Prices from the entropy of `counts`. They have fractions of a bit, so repeated parses can move
    /// gradually towards better codes, where whole code lengths would keep giving the same parse.
    pub(super) fn ideal(counts: &Histogram) -> Self {
        Self::new(ideal_prices(&counts.litlen), ideal_prices(&counts.distance))
    }

    /// Prices from real code lengths.
    pub(super) fn exact(lengths: &CodeLengths) -> Self {
        let price = |length: u8| PRICE_BIT * if length > 0 { length.into() } else { MAX_CODE_BITS };
        Self::new(|symbol| price(lengths.litlen[symbol]), |symbol| price(lengths.distance[symbol]))
    }
}

/// Each symbol's information content. No codeword is shorter than a bit, and an unused symbol counts as rare.
fn ideal_prices(counts: &[u32]) -> impl Fn(usize) -> u32 {
    let total = log2(counts.iter().sum::<u32>().max(counts.len() as u32));
    move |symbol| {
        let surcharge = if counts[symbol] == 0 { BIT } else { 0 };
        (total - log2(counts[symbol]) + surcharge).max(BIT) / COARSER
    }
}

impl Prices for PriceList {
    #[inline(always)]
    fn literal(&self, byte: u8) -> u32 {
        self.literals[usize::from(byte)]
    }

    #[inline(always)]
    fn copy(&self, found: Match) -> u32 {
        self.lengths[(found.len as usize - MIN_MATCH) % self.lengths.len()]
            + self.distances[split_distance(found.distance).0 as usize % 32]
    }
}
