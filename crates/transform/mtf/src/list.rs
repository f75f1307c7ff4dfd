//! Move-to-front (MTF) coding of bytes, as published by Ryabko and by Bentley, Sleator, Tarjan and Wei.
//!
//! The list is an array of all 256 bytes. Coding a symbol means finding its rank and shifting the symbols
//! before it back by one place. Both are done with SIMD vectors of 16 bytes, taken two at a time.
//!
//! The list always holds each byte exactly once. It is only ever stored as whole, aligned vectors, and is
//! shifted in registers, because a load that straddled two recent stores would have to wait for both to reach
//! the cache.

use crate::runs::{SPAN, differences, runs};
use alloc::{format, vec::Vec};
use core::{array, fmt};
use presskit_core::simd::u8x16;
use presskit_core::{Error, Result, cpu};

/// The bytes in one vector.
const LANES: usize = 16;
/// The bytes in a group of two vectors, which is handled without a branch. Most ranks lie in the first group.
const GROUP: usize = 2 * LANES;

/// The 32 bytes from `GROUP - 1 - rank` on are a mask that is set at the places behind `rank`.
static BEHIND: [u8; 2 * GROUP] = {
    let mut mask = [0xff; 2 * GROUP];
    let mut place = 0;
    while place < GROUP {
        mask[place] = 0;
        place += 1;
    }
    mask
};

/// A move-to-front (MTF) list of the 256 byte values.
///
/// It always holds each value once, so no symbol and no rank is ever out of range.
#[doc(alias("move-to-front", "book stack", "recency rank"))]
#[derive(Clone, PartialEq, Eq)]
pub struct MtfList {
    vectors: [u8x16; 256 / LANES],
}

impl Default for MtfList {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for MtfList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MtfList(\"{}\")", self.symbols().escape_ascii())
    }
}

impl MtfList {
    /// The list 0, 1, … 255.
    pub fn new() -> Self {
        Self::from_order(0..=255)
    }

    /// A list that begins with `symbols`, which must all differ. The other bytes follow in order, so
    /// input made of `symbols` alone has ranks below `symbols.len()`.
    pub fn starting_with(symbols: &[u8]) -> Result<Self> {
        let mut listed = [false; 256];
        for &symbol in symbols {
            if core::mem::replace(&mut listed[usize::from(symbol)], true) {
                return Err(Error::parameter(format!("the starting list holds {symbol} twice")));
            }
        }
        let others = (0..=255).filter(|&symbol| !listed[usize::from(symbol)]);
        Ok(Self::from_order(symbols.iter().copied().chain(others)))
    }

    /// A list that begins with the bytes marked in `used`, in order, as bzip2's does.
    pub fn of_used(used: &[bool; 256]) -> Self {
        let those = |mark| (0..=255).filter(move |&symbol| used[usize::from(symbol)] == mark);
        Self::from_order(those(true).chain(those(false)))
    }

    fn from_order(mut order: impl Iterator<Item = u8>) -> Self {
        let vector = |_| u8x16::new(array::from_fn(|_| order.next().unwrap_or(0)));
        Self { vectors: array::from_fn(vector) }
    }

    /// The whole list, front first.
    #[inline(always)]
    pub fn symbols(&self) -> &[u8; 256] {
        &u8x16::as_bytes(&self.vectors).as_chunks().0[0]
    }

    /// The symbol at place `rank`.
    #[inline(always)]
    pub fn get(&self, rank: u8) -> u8 {
        self.symbols()[usize::from(rank)]
    }

    /// The place of `symbol`. The list stays as it is.
    #[inline(always)]
    pub fn rank(&self, symbol: u8) -> u8 {
        find(&self.vectors, u8x16::splat(symbol))
    }

    /// Returns the place of `symbol`, and moves it to the front.
    #[inline(always)]
    pub fn encode(&mut self, symbol: u8) -> u8 {
        let rank = self.rank(symbol);
        shift(&mut self.vectors, rank.into(), u8x16::splat(symbol));
        rank
    }

    /// Returns the symbol at place `rank`, and moves it to the front.
    #[inline(always)]
    pub fn decode(&mut self, rank: u8) -> u8 {
        let symbol = self.get(rank);
        shift(&mut self.vectors, rank.into(), u8x16::splat(symbol));
        symbol
    }

    /// Swaps the first two symbols.
    #[inline(always)]
    pub(crate) fn swap_front(&mut self) {
        let second = u8x16::splat(self.get(1));
        [self.vectors[0], _] = shift_up_to(1, second, [self.vectors[0], second]);
    }

    /// Appends the rank of each byte of `input` to `ranks`, moving each to the front.
    pub fn forward_into(&mut self, input: &[u8], ranks: &mut Vec<u8>) {
        let mut at = ranks.len();
        cpu::reserve(ranks, input.len());
        ranks.resize(at + input.len(), 0);
        let ranks = &mut ranks[..];
        cpu::dispatch(
            #[inline(always)]
            || {
                // The first group stays in registers for as long as the symbols are found in it.
                let mut front = [self.vectors[0], self.vectors[1]];
                for (symbol, len) in runs(input) {
                    let wanted = u8x16::splat(symbol);
                    let places = front[0].cmp_eq(wanted).move_mask()
                        | front[1].cmp_eq(wanted).move_mask() << LANES;
                    if places != 0 {
                        ranks[at] = places.trailing_zeros() as u8;
                        front = shift_up_to(places.trailing_zeros() as usize, wanted, front);
                    } else {
                        ranks[at] = GROUP as u8 + find(&self.vectors[2..], wanted);
                        shift(&mut self.vectors[2..], usize::from(ranks[at]) - GROUP, front[1]);
                        front = shift_up_to(GROUP, wanted, front);
                    }
                    at += len;
                }
                self.vectors[..2].copy_from_slice(&front);
            },
        );
    }

    /// Undoes [`forward_into`](Self::forward_into), appending the bytes to `output`.
    pub fn inverse_into(&mut self, ranks: &[u8], output: &mut Vec<u8>) {
        cpu::reserve(output, ranks.len());
        let (spans, rest) = ranks.as_chunks();
        cpu::dispatch(
            #[inline(always)]
            || {
                // Only ranks above zero change the list. Each such symbol is written from its place to
                // the end of the span, and the next one overwrites the excess, so no run is measured.
                let mut bytes = [0; 2 * SPAN];
                for span in spans {
                    bytes[..SPAN].fill(self.get(0));
                    let mut moves = differences(span, &[0; SPAN]);
                    while moves != 0 {
                        let at = moves.trailing_zeros() as usize;
                        bytes[at..][..SPAN].fill(self.decode(span[at]));
                        moves &= moves - 1;
                    }
                    output.extend_from_slice(&bytes[..SPAN]);
                }
            },
        );
        output.extend(rest.iter().map(|&rank| self.decode(rank)));
    }
}

/// The place in `vectors` of the byte that every lane of `wanted` holds.
#[inline(always)]
fn find(vectors: &[u8x16], wanted: u8x16) -> u8 {
    for (index, [low, high]) in vectors.as_chunks::<2>().0.iter().enumerate() {
        // The two results are merged lane by lane. If their masks were joined end to end, the compiler
        // would fuse the two loads into one that straddles two recent stores.
        let (low, high) = (low.cmp_eq(wanted), high.cmp_eq(wanted));
        let places = (low | high).move_mask();
        if places != 0 {
            let vector = 2 * index + usize::from(high.move_mask() != 0);
            return (vector * LANES) as u8 + places.trailing_zeros() as u8;
        }
    }
    unreachable!("the list holds every byte")
}

/// Drops the byte at `place` from `vectors`, and puts the last byte of `before` in front.
#[inline(always)]
fn shift(vectors: &mut [u8x16], mut place: usize, mut before: u8x16) {
    for group in vectors.as_chunks_mut::<2>().0 {
        let last = group[1];
        *group = shift_up_to(place, before, *group);
        if place < GROUP {
            return;
        }
        (before, place) = (last, place - GROUP);
    }
}

/// `group` with its places up to `place` moved back one, and the last byte of `before` in front.
#[inline(always)]
fn shift_up_to(place: usize, before: u8x16, [low, high]: [u8x16; 2]) -> [u8x16; 2] {
    let behind = BEHIND[(GROUP - 1).saturating_sub(place)..][..GROUP].as_chunks().0;
    [
        select(u8x16::new(behind[0]), low, shift_in(before, low)),
        select(u8x16::new(behind[1]), high, shift_in(low, high)),
    ]
}

/// `vector` moved back one place, with the last byte of `before` in front.
#[inline(always)]
fn shift_in(before: u8x16, vector: u8x16) -> u8x16 {
    let [.., last] = before.to_array();
    let [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, _] = vector.to_array();
    u8x16::new([last, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o])
}

#[inline(always)]
fn select(mask: u8x16, set: u8x16, clear: u8x16) -> u8x16 {
    clear ^ ((set ^ clear) & mask)
}
