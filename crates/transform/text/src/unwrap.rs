//! Removing the line breaks from text that is cut at a fixed width, such as FASTA sequences and Base64.
//!
//! Such a break falls at a different place in each copy of a repeat, so it hides the repeat and spoils the
//! contexts around it. A line of exactly `width` bytes and a line ending loses the ending. Any other line is
//! kept whole. The decoder knows a short one by a line feed among its first `width` bytes, and the rest, such
//! as long FASTA headers, are listed as exceptions.
//!
//! The side data is the width, 1 if lines end with CR LF or 0 if with LF, and the list of exceptions.

use crate::exceptions::{ExceptionReader, ExceptionWriter};
use alloc::vec::Vec;
use core::fmt;
use presskit_core::{Result, check_range};
use presskit_filter_kit::buffers::{Buffers, Cursor, take_parameter};
use presskit_filter_kit::lines::piece_len;
use presskit_filter_kit::lines::{find, line_len, lines, whole_lines};
use presskit_filter_kit::{Chunk, Filter, MAX_PIECE, Span, Verdict};

/// Shorter lines of one length are more likely a list than a wrapped sequence.
const MIN_WIDTH: usize = 40;
const MAX_WIDTH: usize = 255;
/// A sample that starts with more lines than this of other lengths is not read to its end.
const MAX_OTHERS: usize = 6;

/// Joins lines that are cut at a fixed width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unwrap {
    width: u8,
    crlf: bool,
}

impl Unwrap {
    /// The filter for lines with a `width` from 1 to 255, that end in LF or in CR LF.
    pub fn new(width: usize, crlf: bool) -> Result<Self> {
        Ok(Self { width: check_range("width", width, 1..=MAX_WIDTH)? as u8, crlf })
    }

    /// The shape of the lines that make up much of `sample`, if they have one length and only one field.
    fn find(sample: &[u8]) -> Option<Self> {
        let (mut full, mut bytes): (&[u8], _) = (&[], 0);
        let (mut before, mut others) = (0, 0);
        for line in whole_lines(sample) {
            let is_field = || !line.iter().any(|byte| b" \t,;|:".contains(byte));
            if line.len() == before && line.len() > MIN_WIDTH && is_field() {
                (full, bytes) = (line, bytes + line.len());
            }
            others += usize::from(line.len() != before);
            if others > MAX_OTHERS && bytes == 0 {
                return None;
            }
            before = line.len();
        }
        let crlf = full.ends_with(b"\r\n");
        let width = full.len().checked_sub(1 + usize::from(crlf))?.try_into().ok()?;
        (bytes * 3 >= sample.len()).then_some(Self { width, crlf })
    }

    fn ending(self) -> &'static [u8] {
        if self.crlf { b"\r\n" } else { b"\n" }
    }

    fn join(self, input: &[u8], output: &mut Buffers) {
        let width = usize::from(self.width);
        output.put_parameters(&[width, self.crlf.into()]);
        let mut exceptions = ExceptionWriter::default();
        for line in lines(input) {
            let full = line.strip_suffix(self.ending()).filter(|content| content.len() == width);
            let is_short = line.len() <= width && line.ends_with(b"\n");
            exceptions.line(full.is_none() && !is_short, &mut output.side);
            output.stream.extend_from_slice(full.unwrap_or(line));
        }
    }

    fn cut(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
        let width = take_parameter(&mut side, 1, MAX_WIDTH)?;
        let shape = Self { width: width as u8, crlf: take_parameter(&mut side, 0, 1)? == 1 };
        let mut exceptions = ExceptionReader::new(side)?;
        let mut output = Cursor::new(output);
        while !stream.is_empty() {
            let kept = match exceptions.line()? {
                true => Some(line_len(stream)),
                false => find(&stream[..width.min(stream.len())], b'\n').map(|at| at + 1),
            };
            output.transfer(&mut stream, kept.unwrap_or(width))?;
            if kept.is_none() {
                shape.ending().iter().try_for_each(|&byte| output.put(&[byte]))?;
            }
        }
        output.finish()
    }
}

impl Filter for Unwrap {
    fn glance(chunk: &Chunk<'_>) -> Verdict {
        let form = chunk.is_text().then(|| Self::find(chunk.counted())).flatten();
        form.map(|form| 2 * u32::from(form.width) + u32::from(form.crlf)).into()
    }

    fn fit(span: Span<'_>) -> Vec<(Self, usize)> {
        Self::new(span.clue as usize / 2, span.clue % 2 == 1)
            .into_iter()
            .map(|form| (form, 0))
            .collect()
    }

    fn encode(&self, input: &[u8], _: usize, output: &mut Buffers) {
        self.join(input, output);
    }

    fn decode(stream: &[u8], side: &[u8], output: &mut [u8]) -> Result<()> {
        Self::cut(stream, side, output)
    }

    fn piece_len(&self, input: &[u8]) -> usize {
        piece_len(input, MAX_PIECE)
    }
}

impl fmt::Display for Unwrap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "lines of {} bytes joined", self.width)
    }
}
