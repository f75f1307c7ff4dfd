//! Optimal parsing, as a shortest path: positions are the nodes of a graph, and literals and
//! matches are its edges. The idea is Schuegraf and Heaps's, and Storer and Szymanski applied it to
//! LZSS.
//!
//! Finding the matches is the slow part and does not depend on prices, so it is done once and the
//! matches are cached. Dynamic programming then runs backwards: the cost from a position to the end
//! is the minimum, over the tokens that start there, of the token's price plus the cost from where
//! it ends. That is exact as long as a token's price does not depend on the tokens before it.

use crate::finder::{Index, Structure, with_index};
use crate::{Match, MatchFinder, Sink};
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::cpu;

/// What each token costs, in any unit, such as sixteenths of a bit. The literals of a whole range must
/// add up to less than `u32::MAX`.
pub trait Prices {
    /// The price of a literal.
    fn literal(&self, byte: u8) -> u32;

    /// The price of a match, or `u32::MAX` if it must not be used.
    fn copy(&self, found: Match) -> u32;
}

/// A match cache for optimal parsing: every match in a stretch of data, ready to be parsed any
/// number of times under different prices.
///
/// The best prices depend on the parse, so a coder parses under a guess, builds its codes from the
/// result, and parses again under their lengths.
///
/// ```
/// use presskit_matcher::{Finder, FinderOptions, Lattice, Match, MatchFinder, Prices, Token};
///
/// struct Flat;
/// impl Prices for Flat {
///     fn literal(&self, _: u8) -> u32 { 9 }
///     fn copy(&self, _: Match) -> u32 { 17 }
/// }
///
/// let data = b"abcd.cdefg.abcdefg";
/// let mut finder = MatchFinder::new(FinderOptions::default().finder(Finder::Trees))?;
/// let (mut lattice, mut tokens) = (Lattice::default(), Vec::<Token>::new());
/// lattice.fill(&mut finder, data, 0..data.len());
/// assert_eq!(lattice.parse(data, 0..data.len(), &Flat, &mut tokens), 11 * 9 + 2 * 17);
/// # Ok::<(), presskit_matcher::Error>(())
/// ```
#[doc(alias = "match cache", alias = "optimal parser")]
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    start: usize,
    min_match: usize,
    /// For each position, the index in `edges` of its first edge. One more entry marks the end.
    firsts: Vec<u32>,
    edges: Vec<Edge>,
    /// For each position, the cost from there to the end, and the token that starts that path.
    costs: Vec<u32>,
    choices: Vec<Match>,
}

/// The range of match lengths for which `distance` is the nearest that was found.
#[derive(Clone, Copy, Debug)]
struct Edge {
    distance: u32,
    shortest: u16,
    longest: u16,
}

/// A position keeps at most this many matches, which bounds the memory.
const MAX_EDGES: usize = 12;
/// The most positions in a lattice, so that edges can be counted in 32 bits.
const MAX_LEN: usize = 1 << 28;

impl Lattice {
    /// Finds the matches that start in `range`, in place of those that were held.
    ///
    /// # Panics
    /// If `range` ends past `data`, or is longer than 256 MiB.
    #[inline]
    pub fn fill(&mut self, finder: &mut MatchFinder, data: &[u8], range: Range<usize>) {
        self.clear(finder, data, &range);
        with_index!(finder, |index| self.search(index, data, range));
    }

    /// [`fill`](Self::fill), compiled only for the structure `S`, which must be the one that the options name.
    #[doc(hidden)]
    pub fn fill_as<S: Structure>(
        &mut self,
        finder: &mut MatchFinder,
        data: &[u8],
        range: Range<usize>,
    ) {
        self.clear(finder, data, &range);
        cpu::dispatch(
            #[inline(always)]
            || self.search(&mut finder.index::<S>(), data, range),
        );
    }

    fn clear(&mut self, finder: &MatchFinder, data: &[u8], range: &Range<usize>) {
        assert!(range.end <= data.len(), "the range to search ends past the data");
        assert!(range.len() <= MAX_LEN, "a lattice holds at most 256 MiB");
        (self.start, self.min_match) = (range.start, finder.options.min_match);
        self.edges.clear();
        self.firsts.clear();
        self.firsts.reserve_exact(range.len() + 1);
        self.firsts.push(0);
    }

    #[inline(always)]
    fn search<S: Structure>(&mut self, index: &mut Index<'_, S>, data: &[u8], range: Range<usize>) {
        let options = index.options;
        let mut at = range.start;
        while at < range.end {
            let (full, mut last) = (self.edges.len() + MAX_EDGES, Match::default());
            let mut shortest = options.min_match as u16;
            index.search(data, at, options.min_match, options.depth, |found| {
                if self.edges.len() == full {
                    shortest = self.edges.pop().map_or(shortest, |edge| edge.shortest);
                }
                let longest = found.len.min(options.nice_len as u32) as u16;
                self.edges.push(Edge { distance: found.distance, shortest, longest });
                (shortest, last) = (longest + 1, found);
            });
            let mut next = at + 1;
            if last.len as usize >= options.nice_len {
                next = range.end.min(at + last.len as usize);
                self.add_tails(last, next - at);
            } else {
                self.firsts.push(self.edges.len() as u32);
            }
            at = next;
        }
    }

    /// Handles a match of the nice length or more, inside which no search is made: each of its
    /// first `count` positions gets a single edge that runs to the end of the match.
    fn add_tails(&mut self, Match { distance, len }: Match, count: usize) {
        for left in (0..=len as u16).rev().take(count) {
            self.edges.push(Edge { distance, shortest: left, longest: left });
            self.firsts.push(self.edges.len() as u32);
        }
    }

    /// Gives `sink` the cheapest tokens that cover exactly `range`, and returns their price.
    ///
    /// # Panics
    /// If `range` is not within the one that was last filled, or ends past `data`.
    pub fn parse(
        &mut self,
        data: &[u8],
        range: Range<usize>,
        prices: &impl Prices,
        sink: &mut impl Sink,
    ) -> u32 {
        if range.is_empty() {
            return 0;
        }
        let filled = self.start..self.start + self.firsts.len();
        assert!(
            filled.contains(&range.start) && filled.contains(&range.end),
            "the range to parse was not filled"
        );
        let text = &data[range.clone()];
        cpu::dispatch(
            #[inline(always)]
            || self.choose(text, range.start - self.start, prices),
        );
        let mut at = 0;
        while let Some(&choice) = self.choices.get(at) {
            if choice.len == 1 {
                sink.literal(text[at])
            } else {
                sink.copy(choice)
            }
            at += choice.len as usize;
        }
        self.costs[0]
    }

    /// Fills `costs` and `choices` for `text`, which starts `offset` positions into the lattice.
    #[inline(always)]
    fn choose(&mut self, text: &[u8], offset: usize, prices: &impl Prices) {
        self.costs.resize(text.len() + 1, 0);
        self.choices.resize(text.len(), Match::default());
        let (costs, choices) = (&mut self.costs[..], &mut self.choices[..]);
        let firsts = &self.firsts[offset..=offset + text.len()];
        costs[text.len()] = 0;
        for (at, &byte) in text.iter().enumerate().rev() {
            // The price goes in the high bits and the length in the low, so that one `min` selects
            // both without a branch.
            let rank = |price: u32, rest: u32, len: usize| {
                (u64::from(price) + u64::from(rest)) << 16 | len as u64
            };
            let ahead = &costs[at..];
            let (mut best, mut distance) = (rank(prices.literal(byte), ahead[1], 1), 0);
            for edge in &self.edges[firsts[at] as usize..firsts[at + 1] as usize] {
                let longest = usize::from(edge.longest).min(ahead.len() - 1);
                let shortest = usize::from(edge.shortest).min(longest).max(self.min_match);
                let before = best;
                for (len, &rest) in ahead[..longest + 1].iter().enumerate().skip(shortest) {
                    let price = prices.copy(Match { distance: edge.distance, len: len as u32 });
                    best = best.min(rank(price, rest, len));
                }
                distance = core::hint::select_unpredictable(best < before, edge.distance, distance);
            }
            costs[at] = (best >> 16) as u32;
            choices[at] = Match { distance, len: u32::from(best as u16) };
        }
    }

    /// A bound on the bytes of memory for ranges of up to `len` bytes. Text needs about 30 per byte.
    pub fn memory(len: usize) -> u64 {
        // Vectors that grow by doubling may hold twice what they use.
        2 * (len as u64 + 1) * (16 + (MAX_EDGES as u64 + 1) * size_of::<Edge>() as u64)
    }
}
