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

use super::lines::{line_len, lines, whole_lines};
use crate::buffers::{Buffers, Cursor, check_used, put_number, take_parameter};
use crate::estimate::entropy;
use presskit_core::{Result, common_prefix};

/// A sample with fewer lines does not show whether they are sorted.
const MIN_LINES: usize = 8;

/// What the varint before each line counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Kept,
    Dropped,
}

#[inline(always)]
fn shared(before: &[u8], line: &[u8]) -> usize {
    common_prefix(before, &line[..line.len() - 1])
}

/// Whether nearly all lines of `sample` are in order, in either case, and much of each is shared.
pub(crate) fn is_sorted(sample: &[u8]) -> bool {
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

/// The form of the varint that suits some samples of the text.
pub(crate) fn fit<'a>(samples: impl Iterator<Item = &'a [u8]>) -> Count {
    let (mut kept, mut dropped) = ([0; 256], [0; 256]);
    for sample in samples {
        for (before, line) in whole_lines(sample).zip(whole_lines(sample).skip(1)) {
            let len = shared(before, line);
            kept[len.min(255)] += 1;
            dropped[(before.len() - len).min(255)] += 1;
        }
    }
    // The next stage predicts a dropped count from the bytes around it, which is worth about a quarter.
    if entropy(&dropped) * 3 < entropy(&kept) * 4 { Count::Dropped } else { Count::Kept }
}

pub(crate) fn encode(input: &[u8], count: Count, output: &mut Buffers) {
    output.put_parameters(&[count as usize]);
    let mut before: &[u8] = &[];
    for line in lines(input) {
        let kept = shared(before, line);
        let number = if count == Count::Kept { kept } else { before.len() - kept };
        put_number(number as u64, &mut output.stream);
        output.stream.extend_from_slice(&line[kept..]);
        before = line;
    }
}

pub(crate) fn decode(mut stream: &[u8], mut side: &[u8], output: &mut [u8]) -> Result<()> {
    let count = [Count::Kept, Count::Dropped][take_parameter(&mut side, 0, 1)?];
    let mut output = Cursor::new(output);
    let mut before = 0;
    while !stream.is_empty() {
        let (start, before_len) = (output.at, output.at - before);
        let number = take_parameter(&mut stream, 0, before_len)?;
        output
            .copy_from(before, if count == Count::Kept { number } else { before_len - number })?;
        let len = line_len(stream);
        output.transfer(&mut stream, len)?;
        before = start;
    }
    check_used(&[side])?;
    output.finish()
}
