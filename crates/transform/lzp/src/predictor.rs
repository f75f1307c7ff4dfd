//! Where a repeat may start, and where it is expected to come from.
//!
//! Only anchors are looked up and remembered: about one position in sixteen, chosen by the four bytes before
//! it. Both copies of a repeat then have the same anchors, the scan runs at vector speed, and a small table
//! reaches across a large block.

use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::cpu;
use wide::u8x16;

/// The bytes before a position that predict where its repeat comes from.
pub(crate) const ORDER: usize = 16;
const LANE: usize = 16;
/// The positions that one mask covers.
const SPAN: usize = 64;
/// The bytes before a position that make it an anchor.
const LEAD: usize = 4;

/// Whether the position after `lead` is an anchor. None lies inside a run, which is cheaper left as it is.
fn is_anchor(&[a, b, c, d]: &[u8; LEAD]) -> bool {
    let [a, b, c, d] = [a, b, c, d].map(u32::from);
    (a + 2 * b + 3 * c + d) % 16 == 0 && c != d
}

/// [`is_anchor`] for each window of `leads`, as a mask.
#[inline(always)]
fn anchor_mask(leads: &[u8; SPAN + LEAD - 1]) -> u64 {
    let mut mask = 0;
    for start in (0..SPAN).step_by(LANE) {
        let lane = |skip: usize| u8x16::new(leads[start + skip..].as_chunks().0[0]);
        let (a, b, c, d) = (lane(0), lane(1), lane(2), lane(3));
        let sum = (a + b + b + c + c + c + d) & u8x16::splat(15);
        let anchors = sum.cmp_eq(u8x16::splat(0)).move_mask() & !c.cmp_eq(d).move_mask();
        mask |= (anchors as u64) << start;
    }
    mask
}

/// The first anchor in `range` for which `test` gives something. `data` must reach to the range's end.
#[inline(always)]
pub(crate) fn find_anchor<T>(
    data: &[u8],
    range: Range<usize>,
    mut test: impl FnMut(usize) -> Option<T>,
) -> Option<T> {
    let data = &data[..range.end];
    for start in (range.start.max(ORDER)..range.end).step_by(SPAN) {
        let leads = &data[start - LEAD..range.end - 1];
        let mut mask = match leads.first_chunk() {
            Some(leads) => anchor_mask(leads),
            None => {
                leads.array_windows().rfold(0, |mask, lead| mask << 1 | u64::from(is_anchor(lead)))
            }
        };
        while mask != 0 {
            if let Some(found) = test(start + mask.trailing_zeros() as usize) {
                return Some(found);
            }
            mask &= mask - 1;
        }
    }
    None
}

/// For each hash of a context, the last anchor that had it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Predictor {
    /// 0 stands for none, as no anchor comes before [`ORDER`].
    anchors: Vec<u32>,
}

impl Predictor {
    /// The table's entries for a block of `len` bytes: about one for each anchor.
    pub(crate) fn size(len: usize) -> usize {
        (len / 16).clamp(1 << 6, 1 << 22).next_power_of_two()
    }

    pub(crate) fn reset(&mut self, len: usize) {
        self.anchors.clear();
        cpu::reserve(&mut self.anchors, Self::size(len));
        self.anchors.resize(Self::size(len), 0);
    }

    /// Remembers the position after `past`, and returns the last one with a context like its own, or 0.
    #[inline(always)]
    pub(crate) fn swap(&mut self, past: &[u8]) -> usize {
        const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
        let Some(&context) = past.last_chunk::<ORDER>() else { return 0 };
        let context = u128::from_le_bytes(context);
        let folded =
            (context as u64).wrapping_mul(MULTIPLIER).rotate_left(32) ^ (context >> 64) as u64;
        let slot = ((folded.wrapping_mul(MULTIPLIER) >> 32) * self.anchors.len() as u64) >> 32;
        core::mem::replace(&mut self.anchors[slot as usize], past.len() as u32) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_scan_finds_the_anchors_of_the_plain_rule() {
        let data = presskit_core::conformance::samples::text(3000, 1);
        for range in [0..3000, 5..16, 100..163, 100..164, 100..165, 777..2999] {
            let mut found = Vec::new();
            find_anchor(&data, range.clone(), |at| {
                found.push(at);
                None::<()>
            });
            let plain = |&at: &usize| at >= ORDER && is_anchor(data[..at].last_chunk().unwrap());
            assert_eq!(found, range.filter(plain).collect::<Vec<_>>());
        }
    }
}
