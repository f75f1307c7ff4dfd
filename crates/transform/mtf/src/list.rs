//! The list of all 256 bytes, searched and shifted a vector at a time.
//!
//! The list is only ever stored as whole, aligned vectors, and shifted in registers. A load that
//! straddled two recent stores would have to wait for both to reach the cache.

use crate::runs::{SPAN, differences, runs};
use alloc::{format, vec::Vec};
use core::{array, fmt};
use presskit_core::{Error, Result, cpu};
use wide::u8x16;

const LANE: usize = 16;
/// Two vectors are handled with no branch between them. Most ranks lie in the first such group.
const GROUP: usize = 2 * LANE;

/// A window on this, sliding with a rank, is a mask of the places behind that rank.
static BEHIND: [u8; 2 * GROUP] = {
    let mut mask = [0xff; 2 * GROUP];
    let mut place = 0;
    while place < GROUP {
        mask[place] = 0;
        place += 1;
    }
    mask
};

/// A self-organising list of the 256 byte values.
///
/// It always holds each value once, so no symbol and no rank is ever out of range.
#[derive(Clone, PartialEq, Eq)]
pub struct MtfList {
    lanes: [u8x16; 256 / LANE],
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
        let lane = |_| u8x16::new(array::from_fn(|_| order.next().unwrap_or(0)));
        Self { lanes: array::from_fn(lane) }
    }

    /// The whole list, front first.
    #[inline(always)]
    pub fn symbols(&self) -> &[u8; 256] {
        bytemuck::cast_ref(&self.lanes)
    }

    /// The symbol at place `rank`.
    #[inline(always)]
    pub fn get(&self, rank: u8) -> u8 {
        self.symbols()[usize::from(rank)]
    }

    /// The place of `symbol`. The list stays as it is.
    #[inline(always)]
    pub fn rank(&self, symbol: u8) -> u8 {
        let wanted = u8x16::splat(symbol);
        for (index, [low, high]) in self.lanes.as_chunks::<2>().0.iter().enumerate() {
            // Joining two masks end to end would let the compiler fuse the loads into a straddling one.
            let (low, high) = (low.cmp_eq(wanted), high.cmp_eq(wanted));
            let places = (low | high).move_mask();
            if places != 0 {
                let lane = 2 * index + usize::from(high.any());
                return (lane * LANE) as u8 + places.trailing_zeros() as u8;
            }
        }
        unreachable!("the list holds every byte")
    }

    /// Returns the place of `symbol`, and moves it to the front.
    #[inline(always)]
    pub fn encode(&mut self, symbol: u8) -> u8 {
        let rank = self.rank(symbol);
        self.move_to_front(rank, symbol);
        rank
    }

    /// Returns the symbol at place `rank`, and moves it to the front.
    #[inline(always)]
    pub fn decode(&mut self, rank: u8) -> u8 {
        let symbol = self.get(rank);
        self.move_to_front(rank, symbol);
        symbol
    }

    #[inline(always)]
    fn move_to_front(&mut self, rank: u8, symbol: u8) {
        let (mut before, mut place) = (u8x16::splat(symbol), usize::from(rank));
        for group in self.lanes.as_chunks_mut::<2>().0 {
            let [low, high] = *group;
            let behind = BEHIND[(GROUP - 1).saturating_sub(place)..][..GROUP].as_chunks().0;
            *group = [
                select(u8x16::new(behind[0]), low, shift_in(before, low)),
                select(u8x16::new(behind[1]), high, shift_in(low, high)),
            ];
            if place < GROUP {
                return;
            }
            (before, place) = (high, place - GROUP);
        }
    }

    /// Swaps the first two symbols.
    #[inline(always)]
    pub(crate) fn swap_front(&mut self) {
        let lane = self.lanes[0].to_array();
        self.lanes[0] = u8x16::new(array::from_fn(|i| lane[if i < 2 { 1 - i } else { i }]));
    }

    /// Appends the rank of each byte of `input` to `ranks`, moving each to the front.
    pub fn forward(&mut self, input: &[u8], ranks: &mut Vec<u8>) {
        let mut at = ranks.len();
        cpu::reserve(ranks, input.len());
        ranks.resize(at + input.len(), 0);
        let ranks = &mut ranks[..];
        cpu::dispatch(
            #[inline(always)]
            || {
                for (symbol, len) in runs(input) {
                    ranks[at] = self.encode(symbol);
                    at += len;
                }
            },
        );
    }

    /// Undoes [`forward`](Self::forward), appending the bytes to `output`.
    pub fn inverse(&mut self, ranks: &[u8], output: &mut Vec<u8>) {
        cpu::reserve(output, ranks.len());
        let (spans, rest) = ranks.as_chunks();
        cpu::dispatch(
            #[inline(always)]
            || {
                // Each new symbol is written over all the rest of its span, whatever its run's length.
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

/// `lane` moved back one place, with the last byte of `before` in front.
#[inline(always)]
fn shift_in(before: u8x16, lane: u8x16) -> u8x16 {
    let [.., last] = before.to_array();
    let [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, _] = lane.to_array();
    u8x16::new([last, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o])
}

#[inline(always)]
fn select(mask: u8x16, set: u8x16, clear: u8x16) -> u8x16 {
    clear ^ ((set ^ clear) & mask)
}
