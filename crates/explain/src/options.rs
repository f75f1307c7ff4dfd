//! What to explain, and in how much detail.

use crate::stages::Stages;
use presskit::{Chain, Dictionary, Pipeline, Result};
use std::sync::Arc;

/// The options of an [`Explanation`](crate::Explanation).
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) prime: Vec<u8>,
    pub(crate) alphabet: Option<Vec<u8>>,
    pub(crate) context: Option<Vec<u8>>,
    pub(crate) tables: bool,
    pub(crate) row: Option<usize>,
    pub(crate) length: Option<usize>,
    pub(crate) decode: bool,
    pub(crate) verbose: bool,
    pub(crate) dictionary: Option<Arc<Dictionary>>,
    pub(crate) block_size: Option<usize>,
}

impl Options {
    /// Steps are shown for an input of up to this many bytes. A longer one gets only sizes and costs.
    pub const SHORT: usize = 256;
    /// With [`verbose`](Self::verbose), steps are shown for up to this many bytes. No more than this is ever
    /// shaded by cost.
    pub const MOST_SHOWN: usize = 64 << 10;

    /// Has the pipeline's probability model read `text` first, or if there is none, its `symrank` or LZ78 method.
    /// The text goes to that stage as it is, and not through those before it. Unless it is empty, a pipeline with
    /// no such stage is an error.
    #[must_use]
    pub fn prime(self, text: &[u8]) -> Self {
        Self { prime: text.to_vec(), ..self }
    }

    /// Both sides know that the text has only these `symbols`, in this order. See
    /// [`Chain::with_alphabet`](presskit::Chain::with_alphabet).
    #[must_use]
    pub fn alphabet(self, symbols: &[u8]) -> Self {
        Self { alphabet: Some(symbols.to_vec()), ..self }
    }

    /// Has `ppm` or `markov` start in `context`, which is not counted. It comes after the priming text.
    #[must_use]
    pub fn context(self, context: &[u8]) -> Self {
        Self { context: Some(context.to_vec()), ..self }
    }

    /// Also shows all that the stages hold at the end: contexts and counts, states, or a dictionary. A pipeline
    /// with none of these is an error.
    #[must_use]
    pub fn tables(self, tables: bool) -> Self {
        Self { tables, ..self }
    }

    /// For [`Explanation::given`](crate::Explanation::given), the row of the original among the sorted rotations.
    #[must_use]
    pub fn row(self, row: usize) -> Self {
        Self { row: Some(row), ..self }
    }

    /// For [`Explanation::given`](crate::Explanation::given), the number of symbols in the text. Bits need it.
    #[must_use]
    pub fn length(self, length: usize) -> Self {
        Self { length: Some(length), ..self }
    }

    /// Shows decoding. A pipeline first compresses its input unobserved, and a format takes it as compressed data.
    #[must_use]
    pub fn decode(self, decode: bool) -> Self {
        Self { decode, ..self }
    }

    /// Shows steps for up to [`MOST_SHOWN`](Self::MOST_SHOWN) bytes instead of [`SHORT`](Self::SHORT).
    #[must_use]
    pub fn verbose(self, verbose: bool) -> Self {
        Self { verbose, ..self }
    }

    /// Gives a trained dictionary to the stages that take one.
    #[must_use]
    pub fn dictionary(self, dictionary: Arc<Dictionary>) -> Self {
        Self { dictionary: Some(dictionary), ..self }
    }

    /// Only the first block of the input is explained. By default it has the
    /// [pipeline's size](presskit::Pipeline::block_size).
    #[must_use]
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes), ..self }
    }

    /// The most bytes whose steps are shown.
    pub(crate) fn most_in_detail(&self) -> usize {
        if self.verbose { Self::MOST_SHOWN } else { Self::SHORT }
    }

    /// The chain of `pipeline`, which has been told all that both sides know beforehand.
    pub(crate) fn chain(&self, pipeline: &Pipeline) -> Result<Chain> {
        let mut chain = match &self.dictionary {
            Some(dictionary) => pipeline.chain_with(dictionary)?,
            None => pipeline.chain()?,
        };
        if let Some(symbols) = &self.alphabet {
            chain = chain.with_alphabet(symbols)?;
            Stages::of(pipeline, self).check_alphabet()?;
        }
        if !self.prime.is_empty() {
            chain.prime(&self.prime)?;
        }
        if let Some(context) = &self.context {
            chain.start_in(context)?;
        }
        Ok(chain)
    }
}
