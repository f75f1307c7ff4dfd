//! Delta coding of indentation, for source code and markup.
//!
//! The same lines occur at many depths, and a context model sees only the last few spaces of an indentation,
//! so it cannot tell how many more will come. The change of depth from the line before is far easier to
//! predict.
//!
//! The *depth* of a line is the number of times that the indentation byte, a space or a tab, starts it. Those
//! bytes are removed, and a marker takes their place:
//!
//! | marker | meaning |
//! |---|---|
//! | `80` to `BE` | the depth changes by 0, −1, 1, −2, … 31 |
//! | `BF` and a varint | the depth is that number |
//! | none, before a CR or LF | the line is empty, and the depth stays for the next one |
//! | none, before any other byte | the depth is unchanged |
//!
//! No line of valid UTF-8 starts with one of the markers. A line that does is given a marker even if its depth
//! is unchanged, and so is a line of nothing but indentation. The depth starts at 0. The side data is the
//! indentation byte.

use crate::sample::samples;
use alloc::{vec, vec::Vec};
use core::fmt;
use presskit_core::{MAX_BLOCK, Result};
use presskit_filter_kit::buffers::{
    Buffers, Cursor, check_used, put_number, take_byte, take_parameter, unzigzag, zigzag,
};
use presskit_filter_kit::lines::piece_len;
use presskit_filter_kit::lines::{leading, line_len, lines, whole_lines};
use presskit_filter_kit::{Chunk, Filter, MAX_PIECE, Span, Verdict};

const FIRST_MARKER: u8 = 0x80;
const ABSOLUTE: u8 = 0xbf;

fn is_empty(line: &[u8]) -> bool {
    matches!(line, [b'\r' | b'\n', ..])
}

/// Delta coding of the indentation of lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indent {
    /// The byte that indents, which is usually a space or a tab.
    pub byte: u8,
}

fn encode(input: &[u8], unit: u8, output: &mut Buffers) {
    output.side.push(unit);
    let (stream, mut before) = (&mut output.stream, 0);
    for line in lines(input) {
        let depth = leading(line, unit);
        let rest = &line[depth..];
        let needs_marker = matches!(rest, [] | [b'\r' | b'\n' | FIRST_MARKER..=ABSOLUTE, ..]);
        if !is_empty(line) && (depth != before || needs_marker) {
            let change = zigzag(depth as i32 - before as i32);
            stream.push(FIRST_MARKER + change.min((ABSOLUTE - FIRST_MARKER).into()) as u8);
            if stream.last() == Some(&ABSOLUTE) {
                put_number(depth as u64, stream);
            }
            before = depth;
        }
        stream.extend_from_slice(rest);
    }
}

fn decode(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
    let unit = take_byte(&mut side)?;
    let (mut output, mut depth) = (Cursor::new(output), 0usize);
    while let [first, rest @ ..] = stream {
        if !is_empty(stream) {
            if let FIRST_MARKER..=ABSOLUTE = *first {
                stream = rest;
                depth = match *first {
                    ABSOLUTE => take_parameter(&mut stream, 0, MAX_BLOCK)?,
                    // A depth below 0 wraps to one that the output has no room for.
                    _ => {
                        depth.wrapping_add_signed(unzigzag((first - FIRST_MARKER).into()) as isize)
                    }
                };
            }
            output.repeat(unit, depth)?;
        }
        let len = line_len(stream);
        output.transfer(&mut stream, len)?;
    }
    check_used(&[side])?;
    output.finish()
}

impl Filter for Indent {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        if chunk.is_text() { Verdict::Maybe } else { Verdict::No }
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        let lines = || samples(span.bytes).flat_map(whole_lines);
        let indented = |byte: u8| lines().filter(|line| line[0] == byte).count();
        let byte = if indented(b'\t') > indented(b' ') { b'\t' } else { b' ' };
        if indented(byte) * 4 > lines().count() { vec![(Self { byte }, 0)] } else { vec![] }
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        encode(input, self.byte, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        decode(stream, side, output)
    }

    fn piece_len(&self, input: &[u8]) -> usize {
        piece_len(input, MAX_PIECE)
    }
}

impl fmt::Display for Indent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("changes of indentation")
    }
}
