//! The test for noise: compressed, encrypted or random data.
//!
//! It only sets such chunks apart from the rest. Whether they are stored is then measured like everything else.

use presskit_filter_kit::Chunk;
use presskit_filter_kit::chunk::{GLANCE, within};

/// The counts of bytes that are drawn evenly at random have a chi-squared statistic of 255 ± 23. At this limit
/// their order-0 entropy is 7.95 bits.
const MAX_CHI_SQUARED: usize = 540;

/// Whether all byte values are about equally common.
pub(crate) fn is_noise(chunk: &Chunk<'_>) -> bool {
    // Small numbers of either sign are an eighth of noise, and more of nearly all other binary data.
    if chunk.is_text() || chunk.count(|bytes| within(bytes, 0xf0, 0x0f)) >= GLANCE / 6 {
        return false;
    }
    let (bytes, mut counts) = (chunk.bytes(), [[0u16; 256]; 2]);
    for &[a, b] in bytes.as_chunks().0 {
        counts[0][usize::from(a)] += 1;
        counts[1][usize::from(b)] += 1;
    }
    let squares: u32 = counts[0].iter().zip(&counts[1]).map(|(a, b)| u32::from(a + b).pow(2)).sum();
    squares as usize <= (bytes.len() + MAX_CHI_SQUARED) * bytes.len() / 256
}
