//! Symbol ranking at order 4: the two bytes that last followed each context.
//!
//! That takes an eighth of the memory of a vector of counters, and one look-up for both nibbles. The last nibble of
//! the context only chooses within a cache line, so the line can be prefetched before that nibble is known.

use alloc::vec::Vec;
use presskit_core::cpu;

/// The number of values of [`Ranked::context`].
pub(crate) const CONTEXTS: usize = 8 * 2 * 2 * 17 * 17;

/// What is known of one context.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ranked {
    /// The latest byte, and the latest other one.
    bytes: [u8; 2],
    /// 0 for a new context, 1 after one byte, 2 after a change, and from 3 to 7 while the latest byte repeats.
    count: u8,
    check: u8,
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Line([Ranked; 16]);

#[derive(Clone, Debug, Default)]
pub(crate) struct Ranks(Vec<Line>);

impl Ranks {
    /// Forgets everything, and takes room for 2 to the power `bits` contexts.
    pub(crate) fn start(&mut self, bits: u32) {
        crate::model::refill(&mut self.0, 1 << (bits - 4), Line::default());
    }

    /// The line and the check for a context, given without its last nibble.
    #[inline(always)]
    fn line(&self, nibbles: u32) -> (usize, u8) {
        let hash = u64::from(nibbles << 4).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> 44) as usize & (self.0.len() - 1), (hash >> 36) as u8)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, nibbles: u32) {
        cpu::prefetch(&self.0, self.line(nibbles).0);
    }

    /// The entry for the four bytes of `context`, which replaces that of any other.
    #[inline(always)]
    pub(crate) fn entry(&mut self, context: u32) -> &mut Ranked {
        let (line, check) = self.line(context >> 4);
        let entry = &mut self.0[line].0[(context as usize ^ usize::from(check)) % 16];
        (entry.count, entry.check) = (entry.count * u8::from(entry.check == check), check);
        entry
    }
}

impl Ranked {
    /// A context for the high nibble, or for the low one after `high`, and whether the latest byte is still possible.
    #[inline(always)]
    pub(crate) fn context(self, high: Option<usize>, expected: u8) -> (usize, bool) {
        let [first, second] = self.bytes.map(|byte| {
            let (upper, lower) = (usize::from(byte >> 4), usize::from(byte & 15));
            let is_possible = (self.count > 0) & high.is_none_or(|high| high == upper);
            core::hint::select_unpredictable(
                is_possible,
                if high.is_some() { lower } else { upper },
                16,
            )
        });
        let flags = 2 * usize::from(high.is_some()) + usize::from(self.bytes[0] == expected);
        (((usize::from(self.count) * 4 + flags) * 17 + first) * 17 + second, first < 16)
    }

    #[inline(always)]
    pub(crate) fn learn(&mut self, byte: u8) {
        const NEXT: [[u8; 8]; 2] = [[1, 2, 2, 2, 2, 2, 2, 2], [1, 3, 3, 4, 5, 6, 7, 7]];
        let [first, second] = if self.count == 0 { [byte; 2] } else { self.bytes };
        self.bytes = [byte, core::hint::select_unpredictable(byte == first, second, first)];
        self.count = NEXT[usize::from(byte == first)][usize::from(self.count % 8)];
    }
}
