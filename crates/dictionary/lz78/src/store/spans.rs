//! The decoder's store: for each number, a place in the output where its phrase has been written.
//!
//! The single bytes may not have been written yet, so they are laid out beyond the end of the output.

use super::Store;
use crate::method::{Phrase, SINGLES};
use alloc::{format, vec::Vec};
use presskit_core::{Error, Result, cpu};

/// Short phrases are copied as this many bytes, whatever their length.
const STRIDE: usize = 16;
/// The length of a number that is not in use. No output has room for it.
const UNUSED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(crate) struct Spans {
    spans: Vec<Span>,
    /// How many phrases the dictionary starts with.
    roots: usize,
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    len: u32,
}

impl Spans {
    /// Makes `output` ready for `len` bytes, and enters the single bytes or else the empty phrase.
    pub(crate) fn prepare(&mut self, output: &mut Vec<u8>, len: usize, singles: bool) {
        cpu::reserve(output, len + SINGLES + 2 * STRIDE);
        output.resize(len + STRIDE, 0);
        if singles {
            let starts = output.len()..output.len() + SINGLES;
            self.spans.extend(starts.map(|start| Span { start: start as u32, len: 1 }));
            output.extend((0..=u8::MAX).chain([0; STRIDE]));
        } else {
            self.spans.push(Span { start: 0, len: 0 });
        }
        self.roots = self.spans.len();
    }

    /// Writes phrase `number` at `start`, if it ends by `len`.
    #[inline(always)]
    pub(crate) fn copy(
        &self,
        number: usize,
        output: &mut [u8],
        start: usize,
        len: usize,
    ) -> Result<Phrase> {
        let span = self.spans.get(number).copied().unwrap_or(Span { start: 0, len: UNUSED });
        let (from, count) = (span.start as usize, span.len as usize);
        if count > len - start {
            return Err(refusal(number, span));
        }
        if count <= STRIDE {
            output.copy_within(from..from + STRIDE, start);
        } else {
            output.copy_within(from..from + count, start);
        }
        // A phrase that is used as soon as it is added ends in its own first byte, which was not there yet.
        if from + count == start + 1 {
            output[start + count - 1] = output[start];
        }
        Ok(Phrase { start, len: count, number, node: 0 })
    }
}

#[cold]
fn refusal(number: usize, span: Span) -> Error {
    Error::corrupt(match span.len {
        UNUSED => format!("phrase {number} is not in the dictionary"),
        len => format!("phrase {number}, of {len} bytes, runs past the end of the block"),
    })
}

impl Store for Spans {
    fn memory(numbers: usize) -> usize {
        numbers * size_of::<Span>() + SINGLES + 2 * STRIDE
    }

    fn reset(&mut self, numbers: usize) {
        self.spans.clear();
        self.spans.reserve_exact(numbers);
    }

    fn clear(&mut self) {
        self.spans.truncate(self.roots);
    }

    #[inline(always)]
    fn add(&mut self, _: &[u8], base: Phrase, extra: usize, number: usize) -> u32 {
        let span = Span { start: base.start as u32, len: (base.len + extra) as u32 };
        match self.spans.get_mut(number) {
            Some(reused) => *reused = span,
            None => self.spans.push(span),
        }
        0
    }

    #[inline(always)]
    fn remove(&mut self, number: usize) {
        self.spans[number].len = UNUSED;
    }
}
