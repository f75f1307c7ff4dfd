//! Parsing a block piece by piece, while the cost model learns from each piece for the next.

use super::arrivals::Problem;
use super::fields::Sequence;
use super::literals::{self, LONG_RUN, Mode};
use super::log2::PRICE_BITS;
use super::model::{CONTEXT_PENALTY, Model};
use super::parse::Parse;
use super::search::{Search, State};
use super::symbols::Cursor;
use crate::dictionary::stable_len;
use crate::{FinderOptions, MatchFinder};
use alloc::vec::Vec;
use core::ops::Range;
use presskit_core::{Result, cpu};
use presskit_matcher::parts::MatchTable;

/// The most bytes that are parsed under one set of prices. It is a quarter of the smallest window,
/// and small enough that the cost of a path through it fits the 27 bits that the search has for it.
const PIECE: usize = 16 << 10;
/// How often the first piece is parsed. Each pass has the prices that the one before it learnt.
const FIRST_PASSES: usize = 3;
/// A shorter block pays for no tables, so it is parsed once, with each symbol at its fixed width.
const MIN_LEARNING_LEN: usize = 512;
/// A shorter block has too few symbols to pay for contexts.
pub(super) const MIN_CONTEXT_LEN: usize = 4096;

/// What it costs to change the mode of the literals, and so start a segment.
const SEGMENT_PRICE: u32 = 32 << PRICE_BITS;

/// The parser of `lz-rep`, with its buffers.
#[derive(Clone, Debug)]
pub(super) struct Parser {
    pub(super) finder: MatchFinder,
    matches: MatchTable,
    search: Search,
    model: Model,
    /// The sequences of the current piece.
    piece: Vec<Sequence>,
    parse: Parse,
}

impl Parser {
    pub(super) fn new(options: FinderOptions) -> Result<Self> {
        let (matches, search, model, piece, parse) = Default::default();
        Ok(Self { finder: MatchFinder::new(options)?, matches, search, model, piece, parse })
    }

    pub(super) fn memory(&self, start: usize, len: usize) -> u64 {
        let piece = len.min(PIECE);
        self.finder.memory_after(start, stable_len(start, len))
            + MatchTable::memory(piece)
            + Search::memory(piece)
            + Model::MEMORY
            + ((piece + 8) * size_of::<Sequence>()) as u64
            + Parse::memory(len, len / PIECE + 1)
    }

    /// The parse of `data` after its first `start` bytes, which are the dictionary.
    pub(super) fn parse(&mut self, data: &[u8], start: usize) -> &Parse {
        let len = data.len() - start;
        self.finder.restart(&data[..start], stable_len(start, len));
        self.model.reset();
        self.parse.reset(len);
        let modes = if len < MIN_CONTEXT_LEN { &Mode::ALL[..1] } else { &Mode::ALL };
        let (mut at, mut state, mut mode) = (start, State::default(), Mode::Plain);
        while at < data.len() {
            let piece = at..data.len().min(at + PIECE);
            self.matches.fill(&mut self.finder, data, piece.clone());
            let (before, is_first) = (state, at == start && len >= MIN_LEARNING_LEN);
            for _ in 0..if is_first { FIRST_PASSES } else { 1 } {
                state = before;
                self.piece.clear();
                self.search.prepare(&self.model, piece.len(), self.finder.options.nice_len);
                let problem = Problem { data, matches: &self.matches, model: &self.model, mode };
                at = cpu::dispatch(
                    #[inline(always)]
                    || self.search.parse(problem, piece.clone(), &mut state, &mut self.piece),
                );
                if is_first {
                    self.model.clear_counts(if modes.len() > 1 { literals::CONTEXTS } else { 1 });
                }
                if len >= MIN_LEARNING_LEN {
                    mode = self.learn(data, piece.start..at, &before, modes, mode);
                }
            }
            self.parse.extend(&self.piece, mode);
        }
        &self.parse
    }

    /// Counts the symbols of the current piece, which covers `range`, and updates the prices.
    /// Returns the best of `modes` for its literals.
    fn learn(
        &mut self,
        data: &[u8],
        range: Range<usize>,
        before: &State,
        modes: &[Mode],
        current: Mode,
    ) -> Mode {
        let State { repeats, symbol, run } = *before;
        let mut cursor = Cursor { at: range.start - run as usize, repeats, symbol };
        let (model, mut costs) = (&mut self.model, [0; Mode::ALL.len()]);
        // Each mode pays for a literal at its price so far, and then learns it. The part of a run that
        // lies before the piece has been learnt already.
        let mut learn_run = |model: &mut Model, cursor: &Cursor, run: usize| {
            let (is_short, distance) = (run < LONG_RUN, cursor.repeats.0[0]);
            for (&mode, cost) in
                modes.iter().zip(&mut costs).take(if is_short { modes.len() } else { 1 })
            {
                for at in cursor.at.max(range.start)..cursor.at + run {
                    if is_short {
                        *cost += model.literal(mode, data, at, distance);
                    }
                    let (context, symbol) = mode.encode(data, at, distance);
                    model.count_literal(context, symbol);
                }
                // Contexts slow the decoding of every sequence, even of one without literals.
                *cost += if mode == Mode::Plain { 0 } else { CONTEXT_PENALTY };
            }
        };
        for sequence in &self.piece {
            learn_run(model, &cursor, sequence.run as usize);
            model.count_fields(cursor.symbol, &cursor.pass(sequence));
        }
        learn_run(model, &cursor, range.end - cursor.at);
        model.update_prices();
        costs[current as usize] = costs[current as usize].saturating_sub(SEGMENT_PRICE);
        modes.iter().copied().min_by_key(|&mode| costs[mode as usize]).unwrap_or(current)
    }
}
