//! Near-optimal parsing in one pass, which levels 4 to 9 use.
//!
//! The data goes through in chunks of 4 KiB. For each, the [`CandidateFinder`] gives every position a few
//! candidates, [`shortest_path`] finds the cheapest mix of literals and matches, and that path is followed
//! to collect the tokens. The prices come from the tokens so far, of which the recent ones count most.
//!
//! The parser keeps nothing between calls but its memory. It indexes the history anew each time, so it
//! suits only input that is not much shorter than that.

use super::candidates::{CHUNK, CandidateFinder, Chunk, VIEW};
use super::histogram::Histogram;
use super::prices::PriceList;
use super::shortest_path::{self, Choices, Costs, PriceTables};
use super::tokens::Tokens;
use crate::alphabet::{FIRST_LENGTH, MAX_MATCH, MIN_MATCH, WINDOW};
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::cpu;
use presskit_matcher::Match;

/// After a chunk whose tokens cover this many bytes on average, the next does without the shortest key.
/// In such repetitive data, filling its table takes much of the time and finds little.
const LONG_TOKENS: usize = 14;

/// After a span with few matches of three bytes, the lower levels do without that key for so many spans.
const SPANS_WITHOUT: u32 = 7;

/// How hard the parser works.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// The key lengths of the match finder, in rising order.
    pub(super) keys: &'static [usize],
    /// The shortest key is put aside when matches of three bytes are less than this percentage of a span's tokens.
    pub(super) least_percent: usize,
    /// How far the chain is followed from a long match.
    pub(super) depth: usize,
    /// [`choose`] for all the keys, and for those that repetitive data gets.
    pub(super) choose: Choose,
    pub(super) choose_without_shortest: Choose,
}

type Choose = fn(Chunk<'_>, Range<usize>, &PriceTables, &mut Costs, &mut Choices);

/// [`shortest_path::choose`], for the candidates of so many keys.
pub(super) fn choose<const KEYS: usize>(
    chunk: Chunk<'_>,
    range: Range<usize>,
    prices: &PriceTables,
    costs: &mut Costs,
    choices: &mut Choices,
) {
    cpu::dispatch(
        #[inline(always)]
        || shortest_path::choose::<KEYS>(chunk, range, prices, costs, choices),
    );
}

#[derive(Clone, Debug, Default)]
pub(super) struct NearOptimalParser {
    finder: CandidateFinder,
    costs: Vec<u32>,
    choices: Vec<u32>,
}

impl NearOptimalParser {
    /// Whether `len` bytes are enough to repay clearing the tables and indexing the history.
    pub(super) fn suits(len: usize) -> bool {
        len >= WINDOW / 2
    }

    /// Parses the rest of `data`, which is not empty, into spans of `span` tokens. The prices are updated
    /// after each.
    pub(super) fn parse(
        &mut self,
        data: &[u8],
        effort: Effort,
        window: usize,
        span: usize,
        tokens: &mut Tokens,
    ) {
        let Self { finder, costs, choices } = self;
        costs.resize(size_of::<Costs>() / size_of::<u32>(), 0);
        choices.resize(CHUNK, 0);
        let (Some(costs), Some(choices)) = (costs.first_chunk_mut(), choices.first_chunk_mut())
        else {
            unreachable!("both have just been sized");
        };
        let start = tokens.start();
        let mut prices =
            PriceTables::new(&PriceList::guess(&data[start..data.len().min(start + CHUNK)]));
        let (mut recent, mut keys) = (Histogram::default(), effort.keys);
        let mut spans_without = 0;
        // Where in the data the view starts, and where the next token does.
        let (mut view, mut at) = (start.saturating_sub(WINDOW), start);
        finder.reset(keys.len(), &data[view..]);

        for chunk in (view..data.len()).step_by(CHUNK) {
            if chunk == view + VIEW {
                view += WINDOW;
                finder.slide(&data[view..]);
            }
            let found = finder.find(chunk - view, keys, window, effort.depth);
            let range = at - chunk..CHUNK.min(data.len() - chunk);
            if range.is_empty() {
                continue;
            }
            let mut parse_chunk = |prices: &PriceTables, tokens: &mut Tokens| {
                let has_all = keys.len() == effort.keys.len();
                let choose = if has_all { effort.choose } else { effort.choose_without_shortest };
                choose(found, range.clone(), prices, costs, choices);
                chunk + follow_path(&data[chunk..], range.clone(), choices, tokens)
            };
            if at == start {
                // The first prices are a guess, so the first chunk is parsed once just to improve them.
                let end = parse_chunk(&prices, tokens);
                recent = tokens.close_span(end).counts.clone();
                prices = PriceTables::new(&PriceList::ideal(&recent));
                tokens.clear(start);
            }
            let before = tokens.open_len();
            at = parse_chunk(&prices, tokens);
            let is_repetitive = (tokens.open_len() - before) * LONG_TOKENS < range.len();
            if tokens.open_len() >= span || at == data.len() {
                recent.decay();
                let closed = tokens.close_span(at);
                let threes = closed.counts.litlen[FIRST_LENGTH] as usize;
                spans_without = match spans_without {
                    0 if 100 * threes < effort.least_percent * closed.tokens.len() => SPANS_WITHOUT,
                    left => left.saturating_sub(1),
                };
                recent.add(&closed.counts);
                prices = PriceTables::new(&PriceList::ideal(&recent));
            }
            keys = &effort.keys[usize::from(is_repetitive || spans_without > 0)..];
        }
    }
}

/// Adds the tokens of the path that starts where `range` does, and returns where the last one ends.
fn follow_path(data: &[u8], range: Range<usize>, choices: &Choices, tokens: &mut Tokens) -> usize {
    let choice = |index: usize| {
        let choice = choices[index % CHUNK];
        Match { len: choice >> 16, distance: (choice & 0xffff) + 1 }
    };
    cpu::dispatch(
        #[inline(always)]
        || {
            let mut index = range.start;
            while index < range.end.min(data.len().saturating_sub(MAX_MATCH)) {
                let found = choice(index);
                tokens.literal_or_match(data[index], found);
                index += found.len as usize;
            }
            // Near the end of the data, a match may have run on into the zeros that pad the view.
            while index < range.end {
                let len = (data.len() - index).min(choice(index).len as usize);
                let len = if len < MIN_MATCH { 1 } else { len };
                tokens.literal_or_match(data[index], Match { len: len as u32, ..choice(index) });
                index += len;
            }
            index
        },
    )
}
