//! A bound on the one kind of set-up that is far longer than a small block.
//!
//! `markov:mode=fixed` counts the whole content of its dictionary when it is built, and a chain is built anew
//! whenever the pipeline changes. Headers that keep changing it would cost milliseconds each, for no output.

use super::header::Header;
use crate::pipeline::wire;
use crate::{DecodeOptions, Error, Limit, Result};

/// Counting may go on as if there had been this much output already.
const HEAD_START: u64 = 1 << 20;

/// The work of the blocks that a decoder has admitted.
#[derive(Debug, Default)]
pub(super) struct Recounts {
    last: (Vec<u8>, Option<u32>),
    /// How often the dictionary has been counted.
    count: u64,
    output: u64,
}

impl Recounts {
    /// Fails if counting the dictionary again for this block would pass the limit on growth.
    pub(super) fn admit(&mut self, header: &Header, options: &DecodeOptions) -> Result<()> {
        let Some(dictionary) = &options.dictionary else { return Ok(()) };
        self.output = self.output.saturating_add(header.len as u64);
        if self.last.0 == header.pipeline() && self.last.1 == header.prefix.dictionary {
            return Ok(());
        }
        header.pipeline().clone_into(&mut self.last.0);
        self.last.1 = header.prefix.dictionary;
        if self.last.1 != Some(dictionary.id())
            || !wire::read(header.pipeline(), &options.registry)?
                .stages()
                .any(|it| it.name() == "markov")
        {
            return Ok(());
        }
        let recounted = self.count.saturating_mul(dictionary.content().len() as u64);
        let growth = recounted.div_ceil(self.output.saturating_add(HEAD_START));
        self.count += 1;
        if growth <= options.limits.growth() {
            return Ok(());
        }
        let message =
            "the pipeline changes so often that the dictionary is counted out of all proportion";
        // The blocks to come are not known, so the advice leaves room for many more.
        Err(Error::over_limit(Limit::Growth, growth.saturating_mul(16), message))
    }

    pub(super) fn reset(&mut self) {
        (self.count, self.output) = (0, 0);
    }
}
