//! The decoder's store: for each code, the place in the output where its phrase has already been written.
//!
//! Decoding a code is then one copy within the output, as in LZ77, with no chain of prefixes to follow. The
//! single bytes may not have been written yet, so all 256 are laid out beyond the end of the output, and cut
//! off again afterwards.

use super::traits::Store;
use crate::phrase::{Phrase, SINGLE_BYTES};
use alloc::{format, vec::Vec};
use presskit_core::{Error, Result, cpu};

/// A short phrase is copied as this many bytes, which is one vector move. The surplus is overwritten later.
const STRIDE: usize = 16;
/// The length of a code that is not in use. No output has room for that, so one test refuses both
/// an unknown code and a phrase that is too long.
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
    /// Makes `output` ready for `len` bytes, and enters that many single bytes or else the empty phrase.
    pub(crate) fn prepare(&mut self, output: &mut Vec<u8>, len: usize, singles: Option<usize>) {
        cpu::reserve(output, len + SINGLE_BYTES + 2 * STRIDE);
        output.resize(len + STRIDE, 0);
        if let Some(singles) = singles {
            let starts = output.len()..output.len() + singles;
            self.spans.extend(starts.map(|start| Span { start: start as u32, len: 1 }));
            output.extend((0..=u8::MAX).chain([0; STRIDE]));
        } else {
            self.spans.push(Span { start: 0, len: 0 });
        }
        self.roots = self.spans.len();
    }

    /// Each code that is in use, and its phrase in `output`.
    pub(crate) fn phrases<'a>(&self, output: &'a [u8]) -> impl Iterator<Item = (usize, &'a [u8])> {
        let used = self.spans.iter().enumerate().filter(|(_, span)| span.len != UNUSED);
        used.map(|(code, span)| (code, &output[span.start as usize..][..span.len as usize]))
    }

    /// Writes the phrases of `codes` one after another from `start`, and returns where they end.
    pub(crate) fn copy_all(
        &self,
        codes: &[u16],
        output: &mut [u8],
        start: usize,
        len: usize,
    ) -> Result<usize> {
        codes.iter().try_fold(start, |at, &code| Ok(self.copy(code.into(), output, at, len)?.end()))
    }

    /// Writes the phrase of `code` at `start`. It fails if there is none, or if it would end after `len`.
    #[inline(always)]
    pub(crate) fn copy(
        &self,
        code: usize,
        output: &mut [u8],
        start: usize,
        len: usize,
    ) -> Result<Phrase> {
        let span = self.spans.get(code).copied().unwrap_or(Span { start: 0, len: UNUSED });
        let (from, count) = (span.start as usize, span.len as usize);
        if count > len - start {
            return Err(invalid_code(code, span));
        }
        if count <= STRIDE {
            output.copy_within(from..from + STRIDE, start);
        } else {
            output.copy_within(from..from + count, start);
        }
        // The KwKwK case: a phrase that is used as soon as it is added ends in its own first byte, and that
        // byte had not been written when the copy read it.
        if from + count == start + 1 {
            output[start + count - 1] = output[start];
        }
        Ok(Phrase { start, len: count, code, node: 0 })
    }
}

#[cold]
fn invalid_code(code: usize, span: Span) -> Error {
    Error::corrupt(match span.len {
        UNUSED => format!("code {code} is not in the dictionary"),
        len => format!("the phrase of code {code}, of {len} bytes, runs past the end of the block"),
    })
}

impl Store for Spans {
    fn memory(codes: usize) -> usize {
        codes * size_of::<Span>() + SINGLE_BYTES + 2 * STRIDE
    }

    fn reset(&mut self, codes: usize) {
        self.spans.clear();
        self.spans.reserve_exact(codes);
    }

    fn clear(&mut self) {
        self.spans.truncate(self.roots);
    }

    #[inline(always)]
    fn add(&mut self, _: &[u8], base: Phrase, extra: usize, code: usize) -> u32 {
        let span = Span { start: base.start as u32, len: (base.len + extra) as u32 };
        match self.spans.get_mut(code) {
            Some(reused) => *reused = span,
            None => self.spans.push(span),
        }
        0
    }

    #[inline(always)]
    fn prefetch(&self, code: usize) {
        cpu::prefetch(&self.spans, code);
    }

    #[inline(always)]
    fn remove(&mut self, code: usize) {
        self.spans[code].len = UNUSED;
    }
}
