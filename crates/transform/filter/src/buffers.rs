//! What the filters that change the length of their data write to and read from.
//!
//! Such a filter turns a region into two things: a *stream* for the next stage to compress, and *side data*
//! that is stored as it is. Its decoder is given both, and a slice of the region's length to fill.

use alloc::vec::Vec;
use presskit_core::{Error, Result, varint};

/// The most parts that a filter may sort its stream into.
pub(crate) const PARTS: usize = 16;
/// Strings up to this long are copied as one vector, whatever their length.
const SHORT: usize = 32;

/// The output of an encoder for one region.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buffers {
    pub(crate) stream: Vec<u8>,
    pub(crate) side: Vec<u8>,
    /// Bytes of different kinds are gathered here, and then follow one another in the stream.
    pub(crate) parts: [Vec<u8>; PARTS],
    /// Scratch space for a filter that needs a large table.
    pub(crate) table: Vec<u32>,
}

impl Buffers {
    pub(crate) fn clear(&mut self) {
        self.stream.clear();
        self.side.clear();
    }

    /// Appends parameters to the side data, as varints.
    pub(crate) fn put_parameters(&mut self, parameters: &[usize]) {
        parameters.iter().for_each(|&number| put_number(number as u64, &mut self.side));
    }

    /// Moves the first `count` parts to the end of the stream, and appends their lengths to the side data.
    pub(crate) fn join_parts(&mut self, count: usize) {
        for part in &mut self.parts[..count] {
            put_number(part.len() as u64, &mut self.side);
            self.stream.append(part);
        }
    }
}

/// Undoes [`Buffers::join_parts`]. `stream` keeps what came before the parts.
pub(crate) fn split_parts<'a, const N: usize>(
    stream: &mut &'a [u8],
    side: &mut &[u8],
) -> Result<[&'a [u8]; N]> {
    let mut lens = [0; N];
    for len in &mut lens {
        *len = varint::read_len(side)?;
    }
    let total = lens.iter().fold(0, |total: usize, &len| total.saturating_add(len));
    let (before, mut parts) = stream.split_at(stream.len().checked_sub(total).ok_or_else(short)?);
    *stream = before;
    Ok(lens.map(|len| parts.split_off(..len).unwrap_or_default()))
}

/// Appends a varint. Most are one byte, and those need no call.
#[inline(always)]
pub(crate) fn put_number(number: u64, output: &mut Vec<u8>) {
    if number < 0x80 { output.push(number as u8) } else { varint::write(number, output) }
}

/// Takes a varint off the front of `input`.
#[inline(always)]
pub(crate) fn take_number(input: &mut &[u8]) -> Result<u64> {
    let (number, len) = match **input {
        [low @ ..0x80, ..] => (u64::from(low), 1),
        [low, high @ 1..0x80, ..] => (u64::from(low & 0x7f) | u64::from(high) << 7, 2),
        _ => return varint::read(input),
    };
    *input = &input[len..];
    Ok(number)
}

/// Takes a varint that must be from `least` to `most`.
#[inline(always)]
pub(crate) fn take_parameter(input: &mut &[u8], least: usize, most: usize) -> Result<usize> {
    match take_number(input)? {
        value if (least as u64..=most as u64).contains(&value) => Ok(value as usize),
        value => Err(out_of_range(value, least, most)),
    }
}

#[inline(always)]
pub(crate) fn take_byte(input: &mut &[u8]) -> Result<u8> {
    input.split_off_first().copied().ok_or_else(short)
}

#[inline(always)]
pub(crate) fn take_bytes<'a>(input: &mut &'a [u8], len: usize) -> Result<&'a [u8]> {
    input.split_off(..len).ok_or_else(short)
}

/// Fails unless a decoder has read all of each of its inputs.
pub(crate) fn check_used(inputs: &[&[u8]]) -> Result<()> {
    if inputs.iter().all(|input| input.is_empty()) { Ok(()) } else { Err(misfit()) }
}

/// Fills the output of a decoder from its start, and fails rather than pass its end.
#[derive(Debug)]
pub(crate) struct Cursor<'a> {
    pub(crate) output: &'a mut [u8],
    /// The number of bytes written. Those after them may hold anything.
    pub(crate) at: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(output: &'a mut [u8]) -> Self {
        Self { output, at: 0 }
    }

    /// Returns the next `len` bytes of the output, for the caller to fill.
    #[inline(always)]
    pub(crate) fn advance(&mut self, len: usize) -> Result<&mut [u8]> {
        let bytes = self.output[self.at..].get_mut(..len).ok_or_else(misfit)?;
        self.at += len;
        Ok(bytes)
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.advance(bytes.len()).map(|target| target.copy_from_slice(bytes))
    }

    /// Moves `len` bytes from the front of `input` to the output.
    #[inline(always)]
    pub(crate) fn transfer(&mut self, input: &mut &[u8], len: usize) -> Result<()> {
        match (input.first_chunk::<SHORT>(), self.output[self.at..].first_chunk_mut()) {
            (Some(source), Some(target)) if len <= SHORT => {
                *target = *source;
                *input = &input[len..];
                self.at += len;
                Ok(())
            }
            _ => self.put(take_bytes(input, len)?),
        }
    }

    /// Writes `len` copies of `byte`.
    #[inline(always)]
    pub(crate) fn repeat(&mut self, byte: u8, len: usize) -> Result<()> {
        match self.output[self.at..].first_chunk_mut() {
            Some(target) if len <= SHORT => {
                *target = [byte; SHORT];
                self.at += len;
                Ok(())
            }
            _ => self.advance(len).map(|target| target.fill(byte)),
        }
    }

    /// Writes again the `len` bytes at `from`, which must all have been written.
    #[inline(always)]
    pub(crate) fn copy_from(&mut self, from: usize, len: usize) -> Result<()> {
        let at = self.at;
        self.advance(len)?;
        if len <= SHORT && at + SHORT <= self.output.len() {
            self.output.copy_within(from..from + SHORT, at);
        } else {
            self.output.copy_within(from..from + len, at);
        }
        Ok(())
    }

    /// Fails unless the output is full.
    pub(crate) fn finish(self) -> Result<()> {
        if self.at == self.output.len() { Ok(()) } else { Err(misfit()) }
    }
}

#[cold]
fn short() -> Error {
    Error::truncated("a filtered region")
}

/// The error for data that decodes to more or fewer bytes than its region has.
#[cold]
pub(crate) fn misfit() -> Error {
    Error::corrupt("a filtered region does not decode to its recorded length")
}

#[cold]
fn out_of_range(value: u64, least: usize, most: usize) -> Error {
    Error::corrupt(alloc::format!(
        "a filter's parameter is {value}, but must be from {least} to {most}"
    ))
}

/// Maps 0, −1, 1, −2, … to 0, 1, 2, 3, …
#[inline(always)]
pub(crate) fn zigzag(number: i32) -> u32 {
    (number << 1 ^ number >> 31).cast_unsigned()
}

#[inline(always)]
pub(crate) fn unzigzag(code: u32) -> i32 {
    (code >> 1).cast_signed() ^ -(code & 1).cast_signed()
}
