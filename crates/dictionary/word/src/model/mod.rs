//! The word model, after Moffat.
//!
//! A message is its tokens in turn, with no header. Each is coded down a [`ladder`] of contexts, and
//! one that none of them has is spelt out (see [`spelling`]). Stretches of [`noise`] are sent as they are.
//! When the budget is spent, the model finishes its token and then starts again with no words.

mod counts;
mod ladder;
mod noise;
mod options;
mod situation;
mod spelling;
mod store;

pub use options::WordOptions;

use crate::lexicon::Lexicon;
use crate::split::{MAX_TOKEN, Remainder};
use alloc::{sync::Arc, vec::Vec};
use core::fmt;
use ladder::{Ladder, Statistics};
use noise::{Noise, STRETCH};
use presskit_core::{IntervalDecoder, IntervalEncoder, Memory, Model, Predict, Result, note};
use situation::Situation;
use store::Store;

/// A byte of input adds a symbol to no more contexts than this: those of a token, its spelling and its end,
/// and as many for an empty token before it.
const ADDITIONS_PER_BYTE: usize = 2 * (5 + 3) + 3;

type Classifier = dyn Fn(&[u8], u32) -> u32 + Send + Sync;

/// A probability model whose symbols are words and the gaps between them.
///
/// A message ends with a token, so a word that is cut between two messages counts as two.
pub struct Word {
    options: WordOptions,
    classifier: Option<Arc<Classifier>>,
    lexicon: Lexicon,
    statistics: Statistics,
    situation: Situation,
}

impl Default for Word {
    fn default() -> Self {
        Self::unchecked(WordOptions::default())
    }
}

impl Clone for Word {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.classifier.clone_from(&source.classifier);
        self.lexicon.clone_from(&source.lexicon);
        self.statistics.clone_from(&source.statistics);
        (self.options, self.situation) = (source.options, source.situation);
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Word")
            .field("options", &self.options)
            .field("tokens", &self.lexicon.len())
            .finish_non_exhaustive()
    }
}

impl Word {
    /// Checks the options.
    pub fn new(options: WordOptions) -> Result<Self> {
        options.check().map(|()| Self::unchecked(options))
    }

    fn unchecked(options: WordOptions) -> Self {
        Self {
            options,
            classifier: None,
            lexicon: Lexicon::default(),
            statistics: Statistics::new(Store::new(options.max_cells())),
            situation: Situation::start(false),
        }
    }

    /// Adds a context that the caller derives from past words, such as a part of speech, and resets the model.
    ///
    /// `classify` is given each word and the class so far, which is 0 at the start, and returns the class
    /// in which the next gap and word are predicted. It must give the same answers on both sides.
    #[must_use]
    pub fn with_classes(
        mut self,
        classify: impl Fn(&[u8], u32) -> u32 + Send + Sync + 'static,
    ) -> Self {
        self.classifier = Some(Arc::new(classify));
        self.reset();
        self
    }

    /// Learns from a token that was coded down `ladder`. `number` is its number, if it has one yet.
    fn learn(&mut self, ladder: &Ladder, text: &[u8], number: Option<u32>) {
        let number = number.unwrap_or_else(|| self.lexicon.add(text));
        self.statistics.learn(ladder, number);
        if let (Some(classify), Some(class)) = (&self.classifier, &mut self.situation.class)
            && self.situation.kind == crate::TokenKind::Word
            && !text.is_empty()
        {
            *class = classify(text, *class);
        }
        self.situation.pass(text, number);
        if self.statistics.store.is_full
            || self.lexicon.len() == self.options.max_tokens()
            || self.lexicon.spelt() + MAX_TOKEN > self.options.max_spelt()
        {
            self.lexicon.clear();
            self.statistics.store.clear();
        }
    }

    /// Adds to `shares` the chance of each first byte of a token in `situation`, times `weight`.
    /// Returns the chance that the token is empty.
    fn first_bytes(&self, situation: &Situation, weight: f64, shares: &mut [f64; 256]) -> f64 {
        let mut empty = 0.0;
        let mut share = |first: Option<u8>, p: f64| match first {
            Some(byte) => shares[usize::from(byte)] += weight * p,
            None => empty += p,
        };
        let new = self.statistics.distribute(&situation.ladder(&self.options), |number, p| {
            share(self.lexicon.spelling(number).first().copied(), p);
        });
        let mut spell = |symbol: u32, p: f64| share(u8::try_from(symbol).ok(), new * p);
        let unseen = self.statistics.distribute(&spelling::ladder(situation.kind, &[]), &mut spell);
        (0..spelling::SYMBOLS)
            .for_each(|symbol| spell(symbol, unseen / f64::from(spelling::SYMBOLS)));
        empty
    }
}

impl Model for Word {
    fn encode<E: IntervalEncoder>(&mut self, mut input: &[u8], encoder: &mut E) -> Result<()> {
        self.statistics.prepare();
        let mut noise = Noise::new(input.len());
        while !input.is_empty() {
            if noise.encode(input, encoder) {
                input = &input[STRETCH..];
                continue;
            }
            let kind = self.situation.kind;
            let text = kind.token(input);
            note!(encoder, "{} \"{}\"", kind.name(), text.escape_ascii());
            let (number, mut ladder) =
                (self.lexicon.find(text), self.situation.ladder(&self.options));
            if !self.statistics.encode(&mut ladder, number, encoder) {
                spelling::encode(&mut self.statistics, kind, text, encoder);
            }
            self.learn(&ladder, text, number);
            encoder.step(text.len());
            input = &input[text.len()..];
        }
        Ok(())
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.statistics.prepare();
        output.reserve(len);
        let (mut noise, mut remainder, mut buffer) =
            (Noise::new(len), Remainder::new(len), [0; MAX_TOKEN]);
        while remainder.len > 0 {
            decoder.check()?;
            if noise.decode(remainder.len, decoder, output) {
                remainder.take(STRETCH)?;
                continue;
            }
            let mut ladder = self.situation.ladder(&self.options);
            let known = self.statistics.decode(&mut ladder, decoder);
            let text = match known {
                Some(number) => self.lexicon.spelling(number),
                None => spelling::decode(
                    &mut self.statistics,
                    self.situation.kind,
                    &mut buffer,
                    decoder,
                ),
            };
            remainder.take(text.len())?;
            let (start, number) = (output.len(), known.or_else(|| self.lexicon.find(text)));
            output.extend_from_slice(text);
            self.learn(&ladder, &output[start..], number);
        }
        Ok(())
    }

    fn reset(&mut self) {
        self.lexicon.clear();
        self.statistics.clear();
        self.situation = Situation::start(self.classifier.is_some());
    }

    fn memory(&self, len: usize) -> Memory {
        let tokens = len.saturating_add(1).min(self.options.max_tokens());
        let lexicon = Lexicon::bytes_for(tokens, len.min(self.options.max_spelt()));
        let store = self.statistics.store.bytes_for(len.saturating_mul(ADDITIONS_PER_BYTE));
        Memory::both(lexicon + store + Statistics::FIXED_BYTES)
    }
}

impl Predict for Word {
    /// The first byte of the next token, or if that is empty, of the one after it.
    fn distribution(&mut self) -> [f64; 256] {
        self.statistics.prepare();
        let (mut shares, mut after_empty) = ([0.0; 256], self.situation);
        after_empty.pass(&[], self.lexicon.find(&[]).unwrap_or(self.lexicon.len() as u32));
        let empty = self.first_bytes(&self.situation, 1.0, &mut shares);
        self.first_bytes(&after_empty, empty, &mut shares);
        // Two empty tokens never follow each other.
        let total: f64 = shares.iter().sum();
        shares.map(|share| share / total)
    }
}
