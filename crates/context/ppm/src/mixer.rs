//! How the models of this crate describe a decision, such as "is this an escape?", to the logistic
//! [mixer](presskit_core::mixer) that learns its probability.

use presskit_core::log2_table;
use presskit_core::mixer::{BIT, CONTEXT_VALUES};
pub(crate) use presskit_core::mixer::{Features, Mixer};

/// The base-2 logarithm of `value` on the scale of an input. `value` must be less than 2¹³, and the
/// result for 0 is 0.
#[inline(always)]
pub(crate) fn log(value: u32) -> i32 {
    static LOGS: [u16; 8192] = log2_table(BIT.ilog2());
    LOGS[value as usize % LOGS.len()].into()
}

/// The logarithm of a match length. It is a fair estimate of the log-odds that the match continues.
#[inline(always)]
pub(crate) fn log_len(len: usize) -> i32 {
    log(len.min(4096) as u32)
}

/// Hashes `value` to a context for the mixer.
#[inline(always)]
pub(crate) fn hash_context(value: u32) -> usize {
    (value.wrapping_mul(0x9e37_79b1) >> (32 - CONTEXT_VALUES.ilog2())) as usize
}

/// Maps a number to one of 16 levels on a roughly logarithmic scale. The numbers 0 to 3 have a
/// level each, and after that there are two levels for each doubling.
#[inline(always)]
pub(crate) fn quantize(value: usize) -> usize {
    static CLASSES: [u8; 256] = {
        let (mut table, mut value) = ([0; 256], 0usize);
        while value < table.len() {
            table[value] = match value {
                0..4 => value,
                _ => 2 * value.ilog2() as usize + (value >> (value.ilog2() - 1)) % 2,
            } as u8;
            value += 1;
        }
        table
    };
    CLASSES[value.min(255)].into()
}
