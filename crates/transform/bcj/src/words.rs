//! The loop over instructions of 32 bits.

use presskit_core::cpu;

/// Replaces each instruction of `data`, whose first byte has the address `origin`, by what `map` makes of it and
/// its address. Instructions lie at multiples of 4.
pub(crate) fn rewrite(data: &mut [u8], origin: usize, map: impl Fn([u8; 4], u32) -> [u8; 4]) {
    let lead = origin.wrapping_neg() % 4;
    let words = data.get_mut(lead..).unwrap_or_default().as_chunks_mut().0;
    cpu::dispatch(
        #[inline(always)]
        || {
            for (index, word) in words.iter_mut().enumerate() {
                *word = map(*word, (origin + lead + 4 * index) as u32);
            }
        },
    );
}
