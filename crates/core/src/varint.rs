//! Unsigned LEB128: seven bits to a byte, low bits first, the top bit set on all bytes but the last.

use crate::{Error, Result};
use alloc::vec::Vec;

/// Appends `value`.
pub fn write(mut value: u64, output: &mut Vec<u8>) {
    while value >= 0x80 {
        output.push(value as u8 | 0x80);
        value >>= 7;
    }
    output.push(value as u8);
}

/// Takes a value off the front of `input`. Only the shortest spelling of a value is accepted.
pub fn read(input: &mut &[u8]) -> Result<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *input.split_off_first().ok_or_else(|| Error::truncated("a number"))?;
        value |= u64::from(byte & 0x7f) << shift;
        match (byte, shift) {
            (0, 1..) => return Err(Error::corrupt("a number is padded with zeros")),
            (2.., 63) => break,
            (..0x80, _) => return Ok(value),
            _ => {}
        }
    }
    Err(Error::corrupt("a number does not fit 64 bits"))
}

/// Like [`read`], for a length or an index. A value too large for `usize` comes back as `usize::MAX`.
pub fn read_len(input: &mut &[u8]) -> Result<usize> {
    Ok(usize::try_from(read(input)?).unwrap_or(usize::MAX))
}
