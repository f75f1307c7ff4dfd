//! The form in which a block is written. All numbers are varints.
//!
//! If one branch takes the whole block as it is, the code is twice the number of that branch, and then its code.
//! Otherwise it is:
//!
//! 1. Twice the number of *parts*, plus 1. A part is the streams of some pieces, which are coded together.
//! 2. The size of the *layout*, and for each part its number, its branch, its length and the size of its code. The
//!    numbers rise, and are below 16.
//! 3. The layout, and the code of each part.
//!
//! The layout has an entry for each piece of the block, in order. It starts with the piece's length and its *source*.
//!
//! | source | the piece | the entry goes on with |
//! |---|---|---|
//! | 0 | repeats earlier bytes of the block, which it may overlap | the distance back |
//! | 1 | is stored | the filter, and then the stream |
//! | 2 + *n* | takes its stream from part number *n* | the filter |
//!
//! The filter is 0 for none. Otherwise it is the filter's id, the length of the stream, the size of the side data,
//! and the side data. No stream is longer than its piece, so the parts are together no longer than the block.

use crate::Piece;
use alloc::vec::Vec;
use presskit_core::{Result, cpu, varint};
use presskit_filter_kit::Entry;
use presskit_filter_kit::buffers::{
    check_used, put_number, repeat_within, take_bytes, take_parameter, take_sized,
};

const REPEAT: usize = 0;
const STORED: usize = 1;
const FIRST_PART: usize = 2;
/// A code names at most this many branches.
pub(crate) const MAX_BRANCHES: usize = 16;

/// What one branch took of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The number of the branch.
    pub branch: usize,
    /// The bytes that it was given, after their filters.
    pub len: usize,
}

/// The parts of the block of `len` bytes whose code starts with `code`. Its first 256 bytes are enough.
pub fn parts(mut code: &[u8], len: usize) -> Result<Vec<Part>> {
    Ok(match read_head(&mut code, len)? {
        Head::Sole(part) => [part].into(),
        Head::Several { parts, .. } => parts.into_iter().map(|(_, part, _)| part).collect(),
    })
}

enum Head {
    Sole(Part),
    /// The size of the layout, and the parts with their numbers and the sizes of their codes.
    Several {
        layout: usize,
        parts: Vec<(usize, Part, usize)>,
    },
}

pub(crate) fn put(numbers: &[usize], output: &mut Vec<u8>) {
    numbers.iter().for_each(|&number| put_number(number as u64, output));
}

fn read_head(code: &mut &[u8], len: usize) -> Result<Head> {
    let head = take_parameter(code, 0, 2 * MAX_BRANCHES + 1)?;
    if head % 2 == 0 {
        return Ok(Head::Sole(Part { branch: head / 2, len }));
    }
    let (layout, mut parts, mut left) =
        (varint::read_len(code)?, Vec::<(usize, Part, usize)>::new(), len);
    for _ in 0..head / 2 {
        let least = parts.last().map_or(0, |(number, ..)| number + 1);
        let number = take_parameter(code, least, MAX_BRANCHES - 1)?;
        let branch = take_parameter(code, 0, MAX_BRANCHES - 1)?;
        let len = take_parameter(code, 1, left)?;
        parts.push((number, Part { branch, len }, varint::read_len(code)?));
        left -= len;
    }
    Ok(Head::Several { layout, parts })
}

/// Appends the entry of `piece`.
pub(crate) fn write_entry(piece: &Piece<'_>, layout: &mut Vec<u8>) {
    if let Some(distance) = piece.distance {
        return put(&[piece.range.len(), REPEAT, distance], layout);
    }
    put(&[piece.range.len(), piece.branch.map_or(STORED, |it| FIRST_PART + it)], layout);
    match piece.filter {
        Some((id, _)) => put(&[id.into(), piece.stream.len(), piece.side.len()], layout),
        None => layout.push(0),
    }
    layout.extend_from_slice(piece.side);
    if piece.branch.is_none() {
        layout.extend_from_slice(piece.stream);
    }
}

/// Fills the empty `output` with a block of `len` bytes. `decode` appends a part to an empty vector, given its code.
pub(crate) fn read_block(
    mut code: &[u8],
    len: usize,
    filters: &[Entry],
    output: &mut Vec<u8>,
    mut decode: impl FnMut(Part, &[u8], &mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    let (layout, parts) = match read_head(&mut code, len)? {
        Head::Sole(part) => return decode(part, code, output),
        Head::Several { layout, parts } => (layout, parts),
    };
    let mut layout = take_bytes(&mut code, layout)?;
    let mut decoded: [Vec<u8>; MAX_BRANCHES] = Default::default();
    for (number, part, size) in parts {
        decode(part, take_bytes(&mut code, size)?, &mut decoded[number])?;
    }
    let mut streams = decoded.each_ref().map(Vec::as_slice);
    cpu::reserve(output, len);
    while output.len() < len {
        let start = output.len();
        let size = take_parameter(&mut layout, 1, len - start)?;
        let source = take_parameter(&mut layout, 0, FIRST_PART + MAX_BRANCHES - 1)?;
        if source == REPEAT {
            repeat_within(output, take_parameter(&mut layout, 1, start)?, size);
            continue;
        }
        let (mut stream_len, mut filter) = (size, None);
        if let id @ 1.. = take_parameter(&mut layout, 0, u8::MAX.into())? {
            let entry = Entry::find(filters, id)?;
            stream_len = take_parameter(&mut layout, 0, size)?;
            filter = Some((entry.decode, take_sized(&mut layout)?));
        }
        let from = if source == STORED { &mut layout } else { &mut streams[source - FIRST_PART] };
        let stream = take_bytes(from, stream_len)?;
        match filter {
            Some((decode, side)) => {
                output.resize(start + size, 0);
                decode(stream, side, &mut output[start..])?;
            }
            None => output.extend_from_slice(stream),
        }
    }
    check_used(&streams).and(check_used(&[layout, code]))
}
