//! What optimal parsing expects each token to cost.

use super::code::Code;
use crate::{Match, Prices, Token};
use alloc::vec::Vec;

/// Prices are in sixteenths of a bit.
const FRACTION_BITS: u32 = 4;

/// The price of each symbol of the two streams.
#[derive(Clone, Debug)]
pub(super) struct SymbolPrices {
    code: Code,
    streams: [Vec<u32>; 2],
}

impl SymbolPrices {
    pub(super) fn new(code: Code) -> Self {
        Self { code, streams: Default::default() }
    }

    /// Prices every symbol at its fixed width.
    pub(super) fn flatten(&mut self) {
        for (stream, prices) in self.streams.iter_mut().enumerate() {
            prices.clear();
            prices.resize(self.code.alphabets[stream], self.code.widths()[stream] << FRACTION_BITS);
        }
    }

    /// Prices every symbol by how often `tokens` use it.
    pub(super) fn learn(&mut self, tokens: &[Token]) {
        // An unused symbol counts as half a use.
        let counts = &mut self.streams;
        counts.iter_mut().for_each(|counts| counts.fill(1));
        for &token in tokens {
            match token {
                Token::Literal(byte) => counts[0][usize::from(byte)] += 2,
                Token::Match(found) => {
                    let [len, distance] = self.code.split(found);
                    counts[0][len.class] += 2;
                    counts[1][distance.class] += 2;
                }
            }
        }
        for counts in counts {
            let total = log2(counts.iter().sum());
            counts.iter_mut().for_each(|count| *count = total - log2(*count));
        }
    }
}

/// The logarithm of a positive number in the unit of prices. Each squaring yields one more bit.
fn log2(number: u32) -> u32 {
    let mut log = number.ilog2();
    let mut mantissa = u64::from(number) << (31 - log);
    for _ in 0..FRACTION_BITS {
        mantissa = (mantissa * mantissa) >> 31;
        let bit = (mantissa >> 32) as u32;
        log = log << 1 | bit;
        mantissa >>= bit;
    }
    log
}

impl Prices for SymbolPrices {
    #[inline(always)]
    fn literal(&self, byte: u8) -> u32 {
        self.streams[0][usize::from(byte)]
    }

    #[inline(always)]
    fn copy(&self, found: Match) -> u32 {
        let [len, distance] = self.code.split(found);
        let extra = (len.extra_bits + distance.extra_bits) << FRACTION_BITS;
        self.streams[1][distance.class] + self.streams[0][len.class] + extra
    }
}
