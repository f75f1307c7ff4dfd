//! Telling machine code and measurements from text.
//!
//! Their long contexts predict no better than their short ones, and are so many that they take a third of
//! the time. Only the encoder asks this question, so its answer may improve without a change of format.

/// About this many bytes are looked at.
const SAMPLES: usize = 4096;

/// Whether `message` has many control bytes, of many kinds. Even UTF-16 has few kinds.
pub(super) fn looks_binary(message: &[u8]) -> bool {
    let sample = message.iter().step_by((message.len() / SAMPLES) | 1);
    let (len, mut controls, mut kinds) = (sample.len(), 0, 0u32);
    for &byte in sample.filter(|byte| (1..b' ').contains(byte) && !byte.is_ascii_whitespace()) {
        controls += 1;
        kinds |= 1 << byte;
    }
    controls > len / 16 && kinds.count_ones() >= 16
}
