//! Finding the width of a record, a pixel or a row: the periods of a block.
//!
//! This is the average magnitude difference function (AMDF), a cheap relative of autocorrelation that Ross
//! and others published in 1974 for finding the pitch of speech. About a thousand *probe* bytes from all over
//! the block are each compared with every byte shortly before them, and the differences are summed by
//! distance. A period shows as a distance whose sum is small.

use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::cpu;
use presskit_filter_kit::measure::probes;

/// The longest record, or row of an image, in bytes.
pub const MAX_WIDTH: usize = 1 << 14;
/// The most probes. With more, a sum of differences might not fit 16 bits.
const MAX_PROBES: usize = 1024;
/// The longest distance that counts as a frame: a pixel, a moment of sound or a small record.
const MAX_FRAME: usize = 32;
/// A block holds at least this many of the longest rows that are looked for.
const MIN_ROWS: usize = 64;
/// A difference is capped at this, because bytes that are further apart in value are simply unrelated.
const UNRELATED: u8 = 32;
/// This is added to every difference but 0, because a table shows by bytes that are exactly equal.
const UNEQUAL: u8 = 16;

/// The probes that `data` is worth, so that their time is in proportion to its length.
pub(crate) fn probe_count(data: &[u8]) -> usize {
    (data.len() / 256).clamp(128, MAX_PROBES)
}

/// How much the bytes of a block differ from those at each distance before them.
#[derive(Clone, Debug, Default)]
pub struct Periods {
    /// The sums of differences, from the longest distance down to 1.
    differences: Vec<u16>,
    mean: usize,
}

impl Periods {
    /// The periods of `data`.
    pub fn of(data: &[u8]) -> Self {
        let mut periods = Self::default();
        periods.measure(data, probe_count(data));
        periods
    }

    /// Measures `data` afresh at up to 1024 probes, in the same memory.
    pub fn measure(&mut self, data: &[u8], probe_count: usize) {
        let longest = (data.len() / MIN_ROWS).clamp(2 * MAX_FRAME, MAX_WIDTH).min(data.len() / 2);
        let sums = &mut self.differences;
        sums.clear();
        sums.reserve_exact(longest);
        sums.resize(longest, 0);
        cpu::dispatch(
            #[inline(always)]
            || {
                for at in probes(longest..data.len(), probe_count.min(MAX_PROBES)) {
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
    pub fn frame(&self) -> usize {
        self.best(1..MAX_FRAME + 1).unwrap_or(1)
    }

    /// The width of a row: a long distance that stands out, and not merely because it is a multiple of `frame`.
    pub fn row(&self, frame: usize) -> Option<usize> {
        let row = self.best(MAX_FRAME + 1..MAX_WIDTH + 1)?;
        let halfway = (row / 2).next_multiple_of(frame);
        (halfway < row && self.stands_out(row) && clearly_less(self.at(row), self.at(halfway)))
            .then_some(row)
    }

    /// Whether the block is clearly more like itself at `distance` than at most others.
    pub fn stands_out(&self, distance: usize) -> bool {
        (1..=self.differences.len()).contains(&distance)
            && clearly_less(self.at(distance), self.mean)
    }

    /// The width of a record: the row if there is one, or else the frame if that stands out.
    pub(crate) fn record(&self) -> Option<usize> {
        let frame = self.frame();
        self.row(frame).or(self.stands_out(frame).then_some(frame))
    }

    /// The best of `distances`, or the least of them that divides it and is nearly as good.
    fn best(&self, distances: Range<usize>) -> Option<usize> {
        let measured = distances.start..distances.end.min(self.differences.len() + 1);
        let best = measured.min_by_key(|&distance| self.at(distance))?;
        let nearly = self.at(best) + self.mean.saturating_sub(self.at(best)) / 6;
        (distances.start..=best)
            .find(|&distance| self.at(distance) <= nearly && best.is_multiple_of(distance))
    }

    fn at(&self, distance: usize) -> usize {
        self.differences[self.differences.len() - distance].into()
    }
}

/// Whether `a` is less than `b` by more than the sampling error of so few probes.
fn clearly_less(a: usize, b: usize) -> bool {
    a * 10 < b * 9
}
