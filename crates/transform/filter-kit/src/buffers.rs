//! What filters write to and read from.
//!
//! A filter turns a region into two things: a *stream* for the next stage to compress, and *side data*
//! that is stored as it is. Its decoder is given both, and a slice of the region's length to fill.

use alloc::vec::Vec;
use presskit_core::{Error, Result, varint};

/// The most parts that a filter may sort its stream into.
pub const PARTS: usize = 16;
/// Strings up to this long are copied as one vector, whatever their length.
const SHORT: usize = 32;

/// The output of an encoder for one region.
#[derive(Clone, Debug, Default)]
pub struct Buffers {
    /// What the next stage is to compress.
    pub stream: Vec<u8>,
    /// What is stored as it is: parameters, and whatever the filter has coded itself.
    pub side: Vec<u8>,
    /// Bytes of different kinds are gathered here, and then follow one another in the stream.
    pub parts: [Vec<u8>; PARTS],
}

impl Buffers {
    /// Empties the stream and the side data.
    pub fn clear(&mut self) {
        self.stream.clear();
        self.side.clear();
    }

    /// Appends `input` to the stream, and returns the copy for a filter to change in place.
    pub fn copy(&mut self, input: &[u8]) -> &mut [u8] {
        let start = self.stream.len();
        self.stream.extend_from_slice(input);
        &mut self.stream[start..]
    }

    /// Appends parameters to the side data, as varints.
    pub fn put_parameters(&mut self, parameters: &[usize]) {
        parameters.iter().for_each(|&number| put_number(number as u64, &mut self.side));
    }

    /// Moves the first `count` parts to the end of the stream, and appends their lengths to the side data.
    pub fn join_parts(&mut self, count: usize) {
        for part in &mut self.parts[..count] {
            put_number(part.len() as u64, &mut self.side);
            self.stream.append(part);
        }
    }
}

/// Undoes [`Buffers::join_parts`]. `stream` keeps what came before the parts.
pub fn split_parts<'a, const N: usize>(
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
pub fn put_number(number: u64, output: &mut Vec<u8>) {
    if number < 0x80 { output.push(number as u8) } else { varint::write(number, output) }
}

/// Takes a varint off the front of `input`.
#[inline(always)]
pub fn take_number(input: &mut &[u8]) -> Result<u64> {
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
pub fn take_parameter(input: &mut &[u8], least: usize, most: usize) -> Result<usize> {
    match take_number(input)? {
        value if (least as u64..=most as u64).contains(&value) => Ok(value as usize),
        value => Err(out_of_range(value, least, most)),
    }
}

/// Takes one byte off the front of `input`.
#[inline(always)]
pub fn take_byte(input: &mut &[u8]) -> Result<u8> {
    input.split_off_first().copied().ok_or_else(short)
}

/// Takes `len` bytes off the front of `input`.
#[inline(always)]
pub fn take_bytes<'a>(input: &mut &'a [u8], len: usize) -> Result<&'a [u8]> {
    input.split_off(..len).ok_or_else(short)
}

/// Takes a varint off the front of `input`, and then so many bytes.
pub fn take_sized<'a>(input: &mut &'a [u8]) -> Result<&'a [u8]> {
    let len = varint::read_len(input)?;
    take_bytes(input, len)
}

/// Appends `len` bytes that repeat those from `distance` before the end, which is from 1 to the whole length.
pub fn repeat_within(output: &mut Vec<u8>, distance: usize, len: usize) {
    let (from, end) = (output.len() - distance, output.len() + len);
    while output.len() < end {
        output.extend_from_within(from..output.len().min(from + end - output.len()));
    }
}

/// Fails unless a decoder has read all of each of its inputs.
pub fn check_used(inputs: &[&[u8]]) -> Result<()> {
    if inputs.iter().all(|input| input.is_empty()) { Ok(()) } else { Err(misfit()) }
}

/// Copies the stream of a filter that keeps the length into `output`. All of the `side` data must have been read.
pub fn copy_back(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
    if stream.len() != output.len() {
        return Err(misfit());
    }
    output.copy_from_slice(stream);
    check_used(&[side])
}

/// Fills the output of a decoder from its start, and fails rather than pass its end.
#[derive(Debug)]
pub struct Cursor<'a> {
    /// The whole output.
    pub output: &'a mut [u8],
    /// The number of bytes written. Those after them may hold anything.
    pub at: usize,
}

impl<'a> Cursor<'a> {
    /// Starts at the first byte of `output`.
    pub fn new(output: &'a mut [u8]) -> Self {
        Self { output, at: 0 }
    }

    /// Returns the next `len` bytes of the output, for the caller to fill.
    #[inline(always)]
    pub fn advance(&mut self, len: usize) -> Result<&mut [u8]> {
        let bytes = self.output[self.at..].get_mut(..len).ok_or_else(misfit)?;
        self.at += len;
        Ok(bytes)
    }

    /// Writes `bytes`.
    #[inline(always)]
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.advance(bytes.len()).map(|target| target.copy_from_slice(bytes))
    }

    /// Moves `len` bytes from the front of `input` to the output.
    #[inline(always)]
    pub fn transfer(&mut self, input: &mut &[u8], len: usize) -> Result<()> {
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
    pub fn repeat(&mut self, byte: u8, len: usize) -> Result<()> {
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
    pub fn copy_from(&mut self, from: usize, len: usize) -> Result<()> {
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
    pub fn finish(self) -> Result<()> {
        if self.at == self.output.len() { Ok(()) } else { Err(misfit()) }
    }
}

#[cold]
fn short() -> Error {
    Error::truncated("a filtered region")
}

/// The error for data that decodes to more or fewer bytes than its region has.
#[cold]
pub fn misfit() -> Error {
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
pub fn zigzag(number: i32) -> u32 {
    (number << 1 ^ number >> 31).cast_unsigned()
}

/// Undoes [`zigzag`].
#[inline(always)]
pub fn unzigzag(code: u32) -> i32 {
    (code >> 1).cast_signed() ^ -(code & 1).cast_signed()
}
