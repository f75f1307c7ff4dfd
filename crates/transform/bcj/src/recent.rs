//! Finding the form of a filter that makes the most addresses repeat.

use core::ops::Range;
use presskit_filter_kit::measure::windows;

/// The windows of `code` in which addresses are looked for.
pub(crate) fn code_windows(code: &[u8]) -> impl Iterator<Item = Range<usize>> + Clone {
    windows(code.len(), 128, 1024)
}

/// The hash tables of recent addresses have 2 to this power entries.
const RECENT_BITS: u32 = 10;

/// Remembers recent addresses in both forms, to find out which form repeats more.
#[derive(Debug)]
pub(crate) struct RecentAddresses([[u16; 1 << RECENT_BITS]; 2]);

impl Default for RecentAddresses {
    fn default() -> Self {
        Self([[0; 1 << RECENT_BITS]; 2])
    }
}

impl RecentAddresses {
    /// Returns 1 if only the absolute form was seen lately, −1 if only the relative form was, and otherwise 0.
    pub(crate) fn gain(&mut self, absolute: u32, relative: u32) -> isize {
        let mut repeats = |table: usize, address: u32| {
            let hash = address.wrapping_mul(0x9e37_79b1);
            let slot = &mut self.0[table][(hash >> (32 - RECENT_BITS)) as usize];
            isize::from(core::mem::replace(slot, hash as u16) == hash as u16)
        };
        repeats(0, absolute) - repeats(1, relative)
    }
}
