//! Greedy parsing, and lazy parsing (lazy matching, as gzip has it).
//!
//! A greedy parser takes the longest match at each position. A lazy parser keeps that match pending
//! and also searches the next one or two positions. If a better match starts there, the bytes
//! before it become literals and it becomes the pending match. One loop does both: greedy parsing
//! is a lookahead of 0.

use crate::finder::{Index, Structure, with_index};
use crate::{Match, MatchFinder, Sink};
use core::ops::Range;

/// The approximate cost in bits of a byte that a match does not cover.
const BITS_PER_BYTE: i32 = 4;

impl MatchFinder {
    /// Parses from `range.start`, taking the longest match at each step, and returns where it stopped.
    ///
    /// It stops once it has covered `range`, or `sink` is full. The last match may run past the range,
    /// so cut `data` itself for an exact end.
    ///
    /// # Panics
    /// If `range` ends past `data`.
    pub fn greedy(&mut self, data: &[u8], range: Range<usize>, sink: &mut impl Sink) -> usize {
        self.parse(data, range, 0, sink)
    }

    /// Like [`greedy`](Self::greedy), but sends a literal in place of a match if a better match starts
    /// just after it.
    ///
    /// # Panics
    /// If `range` ends past `data`.
    pub fn lazy(&mut self, data: &[u8], range: Range<usize>, sink: &mut impl Sink) -> usize {
        self.parse(data, range, self.options.lookahead, sink)
    }

    /// [`lazy`](Self::lazy), or with a `lookahead` of 0 [`greedy`](Self::greedy), compiled only for the structure
    /// `S`, which must be the one that the options name. The caller chooses the instruction set.
    #[doc(hidden)]
    #[inline(always)]
    pub fn parse_as<S: Structure>(
        &mut self,
        data: &[u8],
        range: Range<usize>,
        lookahead: usize,
        sink: &mut impl Sink,
    ) -> usize {
        parse(&mut self.index::<S>(), data, range, lookahead, sink)
    }

    fn parse(
        &mut self,
        data: &[u8],
        range: Range<usize>,
        lookahead: usize,
        sink: &mut impl Sink,
    ) -> usize {
        assert!(range.end <= data.len(), "the range to parse ends past the data");
        with_index!(self, |index| parse(index, data, range, lookahead, sink))
    }
}

#[inline(always)]
fn parse<S: Structure>(
    index: &mut Index<'_, S>,
    data: &[u8],
    Range { start: mut at, end }: Range<usize>,
    lookahead: usize,
    sink: &mut impl Sink,
) -> usize {
    index.options.min_match = index.options.min_match.max(sink.min_match());
    let options = index.options;
    while at < end && !sink.is_full() {
        let unmatched_run = index.unmatched_run(at).min(end - 1 - at);
        sink.literals(&data[at..at + unmatched_run]);
        at += unmatched_run;
        let mut pending = longest(index, data, at, options.min_match, options.depth);
        if pending.len == 0 || !sink.accepts(pending) {
            sink.literal(data[at]);
            at += 1;
            continue;
        }
        // The next position to search is `at + ahead`. It always lies inside the pending match.
        let mut ahead = 1;
        while ahead <= lookahead && (ahead + 1..options.nice_len).contains(&(pending.len as usize))
        {
            let depth = (options.depth >> ahead).max(1);
            let candidate = longest(index, data, at + ahead, pending.len as usize, depth);
            if candidate.len > 0 && is_better(candidate, pending, ahead) && sink.accepts(candidate)
            {
                sink.literals(&data[at..at + ahead]);
                (at, pending, ahead) = (at + ahead, candidate, 0);
            }
            ahead += 1;
        }
        sink.copy(pending);
        at += pending.len as usize;
    }
    at
}

/// The longest match at `at`, or one of length 0.
#[inline(always)]
fn longest<S: Structure>(
    index: &mut Index<'_, S>,
    data: &[u8],
    at: usize,
    shortest: usize,
    depth: usize,
) -> Match {
    let mut longest = Match::default();
    index.search(data, at, shortest, depth, |found| longest = found);
    longest
}

/// Whether `candidate` saves enough bits over `pending` to pay for the `literals` before it.
#[inline(always)]
fn is_better(candidate: Match, pending: Match, literals: usize) -> bool {
    let gain =
        |found: Match| BITS_PER_BYTE * found.len as i32 - (found.distance | 1).ilog2() as i32;
    gain(candidate) - gain(pending) > BITS_PER_BYTE * literals as i32 - BITS_PER_BYTE / 2
}
