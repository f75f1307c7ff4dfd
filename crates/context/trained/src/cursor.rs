//! Coding one symbol after another: the match model's guess first, and then PPM with escapes and exclusion.

use crate::automaton::{Automaton, Cell, Context, ROOT, State, SymbolSet, TOTAL};
use crate::match_model::{self, Boosts, Matcher};
use presskit_core::{Error, IntervalDecoder, IntervalEncoder, Result};

/// Everything that changes while a message is coded. It lives on the stack.
#[derive(Clone, Debug)]
pub(crate) struct Cursor<'a> {
    automaton: &'a Automaton,
    boosts: &'a Boosts,
    state: State,
    matcher: Matcher,
}

/// The byte that the match model predicts, and what the automaton thinks of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guess {
    pub(crate) symbol: u16,
    pub(crate) class: usize,
    /// Its probability in the automaton, out of [`TOTAL`].
    pub(crate) frequency: u32,
    /// Its cell, and the escapes that lead there, unless it lies further away than is looked.
    found: Option<(Cell, usize)>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(automaton: &'a Automaton, boosts: &'a Boosts) -> Self {
        Self { automaton, boosts, state: automaton.start, matcher: Matcher::new() }
    }

    /// Codes the `symbol` that follows `past`.
    #[inline(always)]
    pub(crate) fn encode(&mut self, past: &[u8], symbol: u16, encoder: &mut impl IntervalEncoder) {
        let mut walk = Walk::new(self.automaton, self.state);
        if let Some((guess, probability)) = self.boosted_guess(past) {
            encoder.encode_bit(symbol == guess.symbol, probability);
            if symbol == guess.symbol {
                return self.follow_guess(guess);
            }
            walk.wrong_guess = guess.found;
        }
        loop {
            let total = walk.enter();
            match walk.seek(|cell, _| cell.symbol == symbol) {
                (low, Some(cell)) => {
                    encoder.encode_unchecked(low, cell.frequency.into(), total);
                    return self.state = cell.next;
                }
                (low, None) => encoder.encode_unchecked(low, total - low, total),
            }
            walk.escape();
        }
    }

    /// Decodes the symbol that follows `past`.
    #[inline(always)]
    pub(crate) fn decode(
        &mut self,
        past: &[u8],
        decoder: &mut impl IntervalDecoder,
    ) -> Result<u16> {
        let mut walk = Walk::new(self.automaton, self.state);
        if let Some((guess, probability)) = self.boosted_guess(past) {
            if decoder.decode_bit(probability) {
                self.follow_guess(guess);
                return Ok(guess.symbol);
            }
            walk.wrong_guess = guess.found;
        }
        loop {
            let total = walk.enter();
            let target = decoder.target_unchecked(total);
            match walk.seek(|_, high| high > target) {
                (low, Some(cell)) => {
                    decoder.consume_unchecked(low, cell.frequency.into(), total);
                    self.state = cell.next;
                    return Ok(cell.symbol);
                }
                (_, None) if walk.state == ROOT => {
                    return Err(Error::corrupt("the code stands for no symbol"));
                }
                (low, None) => decoder.consume_unchecked(low, total - low, total),
            }
            walk.escape();
        }
    }

    /// Tells the match model of the byte just coded, which is the last of `past`.
    #[inline(always)]
    pub(crate) fn advance(&mut self, past: &[u8]) {
        self.automaton.prefetch(self.state);
        self.matcher.advance(past);
    }

    /// What the match model predicts after `past`.
    #[inline(always)]
    pub(crate) fn guess(&self, past: &[u8]) -> Option<Guess> {
        /// The probability that stands in for that of a byte which was not found.
        const UNLIKELY: u32 = TOTAL >> 10;
        let (byte, len) = self.matcher.prediction(past)?;
        let (symbol, context) = (u16::from(byte), self.automaton.context(self.state));
        let (mut found, mut frequency) = (None, UNLIKELY);
        if let Some(cell) = context.find(symbol) {
            (found, frequency) = (Some((cell, 0)), cell.frequency.into());
        } else {
            // Only the suffix is tried. Shorter contexts are slow to search, and the byte is unlikely anyway.
            let escape = TOTAL
                - context.predictions.iter().map(|cell| u32::from(cell.frequency)).sum::<u32>();
            if let Some(cell) = self.automaton.context(context.suffix).find(symbol) {
                frequency =
                    (escape * u32::from(cell.frequency) / context.total_after_escape).max(1);
                found = Some((cell, 1));
            }
        }
        Some(Guess { symbol, class: match_model::class(len, frequency), frequency, found })
    }

    /// The guess and the probability that it is right, if it is worth a decision of its own.
    #[inline(always)]
    fn boosted_guess(&self, past: &[u8]) -> Option<(Guess, u32)> {
        let guess = self.guess(past)?;
        let boost = self.boosts[guess.class];
        (boost != 0).then(|| (guess, match_model::boosted(guess.frequency, boost)))
    }

    #[inline(always)]
    fn follow_guess(&mut self, guess: Guess) {
        if let Some((cell, _)) = guess.found {
            return self.state = cell.next;
        }
        self.state = loop {
            let context = self.automaton.context(self.state);
            match context.find(guess.symbol) {
                Some(cell) => break cell.next,
                None => self.state = context.suffix,
            }
        };
    }
}

/// The way from a context down through its suffixes, with the symbols that have been ruled out.
struct Walk<'a> {
    automaton: &'a Automaton,
    state: State,
    context: Context<'a>,
    total: u32,
    escapes: usize,
    excluded: SymbolSet,
    /// The cell of a guess that was wrong, and the number of escapes after which it comes up.
    wrong_guess: Option<(Cell, usize)>,
}

impl<'a> Walk<'a> {
    #[inline(always)]
    fn new(automaton: &'a Automaton, state: State) -> Self {
        let (context, excluded) = (automaton.context(state), SymbolSet::default());
        automaton.prefetch(context.suffix);
        Self { automaton, state, context, total: TOTAL, escapes: 0, excluded, wrong_guess: None }
    }

    /// The total of the present context's symbols that are not excluded, and its escape.
    #[inline(always)]
    fn enter(&mut self) -> u32 {
        match self.wrong_guess {
            // Further down it is excluded like any other symbol of this context.
            Some((cell, escapes)) if escapes == self.escapes => {
                self.excluded.insert(cell.symbol);
                self.total - u32::from(cell.frequency)
            }
            _ => self.total,
        }
    }

    /// The first symbol that is not excluded and that `is_wanted`, given its cell and the top of its
    /// interval, and the bottom of that interval. If there is none, it is the bottom of the escape's.
    #[inline(always)]
    fn seek(&self, is_wanted: impl Fn(Cell, u32) -> bool) -> (u32, Option<Cell>) {
        let has_exclusions = self.escapes > 0 || self.wrong_guess.is_some();
        let mut low = 0;
        for &cell in self.context.predictions {
            let is_excluded = has_exclusions && self.excluded.contains(cell.symbol);
            let high =
                low + core::hint::select_unpredictable(is_excluded, 0, u32::from(cell.frequency));
            if is_wanted(cell, high) {
                return (low, Some(cell));
            }
            low = high;
        }
        (low, None)
    }

    #[inline(always)]
    fn escape(&mut self) {
        self.context.predictions.iter().for_each(|cell| self.excluded.insert(cell.symbol));
        (self.state, self.total) = (self.context.suffix, self.context.total_after_escape);
        self.context = self.automaton.context(self.state);
        self.automaton.prefetch(self.context.suffix);
        self.escapes += 1;
    }
}
