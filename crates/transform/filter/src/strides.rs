//! Finding the distances at which a block resembles itself.
//!
//! A thousand bytes from all over the block are each compared with every byte shortly before them.
//! The width of a record, a pixel or a row shows as a distance at which the differences are small.

use crate::options::MAX_WIDTH;
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::cpu;

const PROBES: usize = 1024;
/// The longest distance that counts as a frame: a pixel, a moment of sound or a small record.
const MAX_FRAME: usize = 32;
/// A block holds at least this many of the longest rows that are looked for.
const MIN_ROWS: usize = 64;
/// Bytes further apart in value than this are simply unrelated.
const UNRELATED: u8 = 32;
/// What any difference costs beside its size, since in a table equal bytes are what counts.
const UNEQUAL: u8 = 16;

/// Positions spread evenly over `range`, each shifted a little so that they fall in step with no record.
pub(crate) fn probes(range: Range<usize>) -> impl Iterator<Item = usize> {
    let count = range.len().min(PROBES);
    let spacing = range.len() / count.max(1);
    (0..count).map(move |i| {
        let scatter = (i as u32).wrapping_mul(0x9e37_79b1);
        let scatter = (scatter ^ scatter >> 15).wrapping_mul(0x85eb_ca6b);
        let shift = (u64::from(scatter) * spacing as u64) >> 32;
        range.start + (i as u64 * range.len() as u64 / count as u64 + shift) as usize
    })
}

/// How unlike a block is to itself at each distance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strides {
    /// The sums of differences, from the longest distance down to 1.
    unlikeness: Vec<u16>,
    mean: usize,
}

impl Strides {
    pub(crate) const MEMORY: usize = 2 * MAX_WIDTH;

    pub(crate) fn measure(&mut self, data: &[u8]) {
        let longest = (data.len() / MIN_ROWS).clamp(2 * MAX_FRAME, MAX_WIDTH).min(data.len() / 2);
        let sums = &mut self.unlikeness;
        sums.clear();
        sums.reserve_exact(longest);
        sums.resize(longest, 0);
        cpu::dispatch(
            #[inline(always)]
            || {
                for at in probes(longest..data.len()) {
                    let byte = data[at];
                    for (sum, &earlier) in sums.iter_mut().zip(&data[at - longest..at]) {
                        let gap = byte.wrapping_sub(earlier).min(earlier.wrapping_sub(byte));
                        let cost =
                            gap.min(UNRELATED).wrapping_add(if gap == 0 { 0 } else { UNEQUAL });
                        *sum = sum.wrapping_add(cost.into());
                    }
                }
            },
        );
        self.mean = sums.iter().map(|&sum| usize::from(sum)).sum::<usize>() / longest.max(1);
    }

    /// The short distance at which the block is most like itself.
    pub(crate) fn frame(&self) -> usize {
        self.best(1..MAX_FRAME + 1).unwrap_or(1)
    }

    /// A long distance that stands out, and not merely as a multiple of `frame`.
    pub(crate) fn row(&self, frame: usize) -> Option<usize> {
        let row = self.best(MAX_FRAME + 1..MAX_WIDTH + 1)?;
        let halfway = (row / 2).next_multiple_of(frame);
        (halfway < row && self.stands_out(row) && clearly_less(self.at(row), self.at(halfway)))
            .then_some(row)
    }

    /// Whether the block is clearly more like itself at `distance` than at most others.
    pub(crate) fn stands_out(&self, distance: usize) -> bool {
        (1..=self.unlikeness.len()).contains(&distance)
            && clearly_less(self.at(distance), self.mean)
    }

    /// The best of `distances`, or the least of them that divides it and is nearly as good.
    fn best(&self, distances: Range<usize>) -> Option<usize> {
        let measured = distances.start..distances.end.min(self.unlikeness.len() + 1);
        let best = measured.min_by_key(|&distance| self.at(distance))?;
        let nearly = self.at(best) + self.mean.saturating_sub(self.at(best)) / 6;
        (distances.start..=best)
            .find(|&distance| self.at(distance) <= nearly && best.is_multiple_of(distance))
    }

    fn at(&self, distance: usize) -> usize {
        self.unlikeness[self.unlikeness.len() - distance].into()
    }
}

/// Whether the gap is well beyond the noise of so few probes.
fn clearly_less(a: usize, b: usize) -> bool {
    a * 10 < b * 9
}
