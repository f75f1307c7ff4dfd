//! Finding the width of records or rows, from the bytes already seen.
//!
//! Now and then the latest byte is compared with each of those shortly before it. The distance at which
//! the differences have lately been least is the width.

use crate::window::{NEAR, Window};
use alloc::vec::Vec;
use presskit_core::cpu;

/// Shorter distances are covered by the ordinary contexts.
const MIN_WIDTH: usize = 3;
const MAX_WIDTH: usize = NEAR / 2;
/// One byte in this many is compared. It is prime, so as to fall in step with few records.
const PROBE_SPACING: u32 = 13;
/// The width is chosen anew, and the sums fade, after this many probes.
const PROBES_PER_CHOICE: u32 = 64;
/// Bytes further apart in value than this are simply unrelated.
const UNRELATED: u8 = 16;
/// What any difference costs beside its size.
const UNEQUAL: u8 = 8;

#[derive(Debug, Default)]
pub(crate) struct Records {
    /// The sums of differences, from [`MAX_WIDTH`] down to a distance of 1.
    unlikeness: Vec<u16>,
    clock: u32,
    pub(crate) width: usize,
    /// The place of the next byte in its record, counted from an arbitrary start.
    pub(crate) column: usize,
}

clone_in_place!(Records { unlikeness, clock, width, column });

impl Records {
    pub(crate) const BYTES: usize = 2 * MAX_WIDTH;

    pub(crate) fn start(&mut self) {
        self.unlikeness.clear();
        self.unlikeness.resize(MAX_WIDTH, 0);
        (self.clock, self.width, self.column) = (0, 4, 0);
    }

    /// Moves to the next column.
    #[inline(always)]
    pub(crate) fn advance(&mut self) {
        self.column = if self.column + 1 < self.width { self.column + 1 } else { 0 };
    }

    /// Lets the latest byte count towards the choice of a width.
    #[inline(always)]
    pub(crate) fn observe(&mut self, window: &Window) {
        self.clock += 1;
        if self.clock.is_multiple_of(PROBE_SPACING) {
            self.probe(window);
        }
    }

    fn probe(&mut self, window: &Window) {
        let (byte, bytes) = (window.back(1), window.bytes());
        let before = &bytes[bytes.len() - 1 - MAX_WIDTH..];
        cpu::dispatch(
            #[inline(always)]
            || {
                for (sum, &earlier) in self.unlikeness.iter_mut().zip(before) {
                    let gap = byte.abs_diff(earlier);
                    let cost = gap.min(UNRELATED).wrapping_add(if gap == 0 { 0 } else { UNEQUAL });
                    *sum = sum.wrapping_add(cost.into());
                }
                if self.clock == PROBE_SPACING * PROBES_PER_CHOICE {
                    self.clock = 0;
                    self.choose(window.position());
                }
            },
        );
    }

    /// Keeps the width while it is nearly the best. Otherwise takes the shortest that is close to the best,
    /// since the multiples of a width are about as good as itself.
    #[inline(always)]
    fn choose(&mut self, position: u32) {
        let sums = &mut self.unlikeness[..=MAX_WIDTH - MIN_WIDTH];
        let least = sums.iter().copied().fold(u16::MAX, u16::min);
        let nearly = least + least / 16;
        if sums[MAX_WIDTH - self.width] > nearly {
            let close = least + least / 32;
            self.width = MAX_WIDTH - sums.iter().rposition(|&sum| sum <= close).unwrap_or(0);
            self.column = position as usize % self.width;
        }
        self.unlikeness.iter_mut().for_each(|sum| *sum -= *sum / 16);
    }
}
