//! Where encoders and decoders put their output. A sink takes what it can, and returns how much that was.

use alloc::vec::Vec;

/// Writes to `output` from `written` on, while there is room.
pub(crate) fn fill(output: &mut [u8], written: &mut usize) -> impl FnMut(&[u8]) -> usize {
    |data| {
        let count = data.len().min(output.len() - *written);
        output[*written..][..count].copy_from_slice(&data[..count]);
        *written += count;
        count
    }
}

/// Appends everything to `output`.
pub(crate) fn append(output: &mut Vec<u8>) -> impl FnMut(&[u8]) -> usize {
    |data| {
        output.extend_from_slice(data);
        data.len()
    }
}
