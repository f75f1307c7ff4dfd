//! Greedy and lazy parsing. Greedy parsing is lazy parsing that looks no bytes ahead.

use crate::finder::{Index, Structure, with_index};
use crate::{Match, MatchFinder, Sink};
use core::ops::Range;

/// About what a byte costs when a match does not cover it, in bits.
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
pub(crate) fn parse<S: Structure>(
    index: &mut Index<'_, S>,
    data: &[u8],
    Range { start: mut at, end }: Range<usize>,
    lookahead: usize,
    sink: &mut impl Sink,
) -> usize {
    index.options.min_match = index.options.min_match.max(sink.min_match());
    let options = index.options;
    while at < end && !sink.is_full() {
        let barren = index.barren(at).min(end - 1 - at);
        sink.literals(&data[at..at + barren]);
        at += barren;
        let mut held = longest(index, data, at, options.min_match, options.depth);
        if held.len == 0 || !sink.accepts(held) {
            sink.literal(data[at]);
            at += 1;
            continue;
        }
        // The next position to search is `at + ahead`. It always lies inside the held match.
        let mut ahead = 1;
        while ahead <= lookahead && (ahead + 1..options.enough).contains(&(held.len as usize)) {
            let depth = (options.depth >> ahead).max(1);
            let rival = longest(index, data, at + ahead, held.len as usize, depth);
            if rival.len > 0 && is_better(rival, held, ahead) && sink.accepts(rival) {
                sink.literals(&data[at..at + ahead]);
                (at, held, ahead) = (at + ahead, rival, 0);
            }
            ahead += 1;
        }
        sink.copy(held);
        at += held.len as usize;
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

/// Whether `rival` saves enough bits over `held` to pay for the `literals` before it.
#[inline(always)]
fn is_better(rival: Match, held: Match, literals: usize) -> bool {
    let worth =
        |found: Match| BITS_PER_BYTE * found.len as i32 - (found.distance | 1).ilog2() as i32;
    worth(rival) - worth(held) > BITS_PER_BYTE * literals as i32 - BITS_PER_BYTE / 2
}
