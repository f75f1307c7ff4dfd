//! Front coding of sorted lines, also called incremental encoding.
//!
//! Each line is written as a varint that says how much it shares with the line before, and then the rest of
//! it, up to and including its line feed. The last byte of a line is never counted as shared. The line before
//! the first is empty.
//!
//! The varint has two forms, and the side data is one byte that says which:
//!
//! - 0: the number of bytes *kept* from the line before. That is steady if lines start with a key.
//! - 1: the number of bytes *dropped* from the end of the line before. In a list of words this depends only on
//!   their endings, so `walk, walked, walking` and `jump, jumped, jumping` end in the same code.

use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::{Result, common_prefix};
use presskit_filter_kit::buffers::{Buffers, Cursor, check_used, put_number, take_parameter};
use presskit_filter_kit::lines::piece_len;
use presskit_filter_kit::lines::{line_len, lines, whole_lines};
use presskit_filter_kit::{Chunk, Filter, MAX_PIECE, Span, Verdict};

/// A sample with fewer lines does not show whether they are sorted.
const MIN_LINES: usize = 8;

/// Front coding of sorted lines, by what the number before each line counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Front {
    /// The bytes that are kept from the line before.
    Kept,
    /// The bytes that are dropped from its end.
    Dropped,
}

#[inline(always)]
fn shared(before: &[u8], line: &[u8]) -> usize {
    common_prefix(before, &line[..line.len() - 1])
}

/// Whether nearly all lines of `sample` are in order, in either case, and much of each is shared.
fn is_sorted(sample: &[u8]) -> bool {
    let (mut count, mut unsorted, mut kept, mut total) = (0, 0, 0, 0);
    let mut before: &[u8] = &[];
    for line in whole_lines(sample) {
        let len = shared(before, line);
        let (old, new) = (before.get(len).copied().unwrap_or(0), line[len]);
        let rises = old < new || old.to_ascii_lowercase() < new.to_ascii_lowercase();
        // Indentation is shared too, but is no sign of sorting.
        unsorted += usize::from(!rises || line[0] <= b' ');
        (count, kept, total, before) = (count + 1, kept + len, total + line.len(), line);
        if unsorted > 2 + count / 4 {
            return false;
        }
    }
    count >= MIN_LINES && kept * 2 >= total
}

fn encode(input: &[u8], count: Front, output: &mut Buffers) {
    output.put_parameters(&[count as usize]);
    let mut before: &[u8] = &[];
    for line in lines(input) {
        let kept = shared(before, line);
        let number = if count == Front::Kept { kept } else { before.len() - kept };
        put_number(number as u64, &mut output.stream);
        output.stream.extend_from_slice(&line[kept..]);
        before = line;
    }
}

fn decode(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
    let count = [Front::Kept, Front::Dropped][take_parameter(&mut side, 0, 1)?];
    let mut output = Cursor::new(output);
    let mut before = 0;
    while !stream.is_empty() {
        let (start, before_len) = (output.at, output.at - before);
        let number = take_parameter(&mut stream, 0, before_len)?;
        output
            .copy_from(before, if count == Front::Kept { number } else { before_len - number })?;
        let len = line_len(stream);
        output.transfer(&mut stream, len)?;
        before = start;
    }
    check_used(&[side])?;
    output.finish()
}

impl Filter for Front {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let bytes = chunk.bytes();
        (chunk.is_text() && is_sorted(&bytes[..bytes.len().min(2048)])).then_some(0).into()
    }

    fn fit(_: Span<'_>) -> Vec<(Self, usize)> {
        vec![(Self::Kept, 0), (Self::Dropped, 0)]
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        encode(input, *self, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        decode(stream, side, output)
    }

    fn piece_len(&self, input: &[u8]) -> usize {
        piece_len(input, MAX_PIECE)
    }
}

impl fmt::Display for Front {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("front coding of sorted lines")
    }
}
