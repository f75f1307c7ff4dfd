//! The filter as a stage.
//!
//! It yields one stream of bytes. If one filter covers the block, the stream is as long as the block and the raw
//! data is the [`Recipe`], which is empty for a block that is passed on unchanged. Otherwise the raw data is a list
//! of [regions], and the stream may be shorter.

use super::choose::Chooser;
use super::regions;
use crate::{FilterOptions, Kind, Recipe};
use alloc::{vec, vec::Vec};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, Streams, Symbols, Threads, Transform, check_bytes,
    note,
};

/// The bytes that one step of an explanation shows.
const SHOWN: usize = 16;

/// Examines each block, and applies the filter that helps it most, or one for each of its regions.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    options: FilterOptions,
    chooser: Chooser,
    threads: Threads,
}

impl Filter {
    /// Checks the options.
    pub fn new(options: FilterOptions) -> Result<Self> {
        FilterOptions::WIDTH.check(options.width)?;
        Ok(Self { options, ..Self::default() })
    }

    /// The filter that the stage would apply to `input`.
    ///
    /// A recipe covers a whole block, so for [`Kind::Regions`] this is the one that [`Kind::Auto`] would apply.
    pub fn choose(&mut self, input: &[u8]) -> Recipe {
        self.chooser.choose(input, self.options, &mut ())
    }
}

fn apply(recipe: Recipe, input: &[u8], output: &mut Streams) {
    recipe.write(&mut output.raw);
    recipe.forward_into(input, output.streams[0].bytes_mut());
}

impl Transform for Filter {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("filter", alphabet)?;
        Ok(vec![256])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        match self.options.kind {
            Kind::Regions => {
                regions::encode(input.bytes(), self.options.next, self.threads, output, &mut ())?
            }
            _ => apply(self.choose(input.bytes()), input.bytes(), output),
        }
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        let filtered = input.streams[0].symbols().bytes();
        if let [regions::LIST, entries @ ..] = &input.raw[..] {
            return regions::decode(entries, filtered, len, output.bytes_mut());
        }
        if filtered.len() != len {
            return Err(Error::corrupt("a filter changed the length of its block"));
        }
        Recipe::read(&input.raw)?.inverse_into(filtered, output.bytes_mut());
        Ok(())
    }

    fn has_declined(&self, raw: &[u8]) -> bool {
        raw.is_empty()
    }

    fn memory(&self, len: usize) -> Memory {
        let regions =
            if self.options.kind == Kind::Regions { regions::memory(len, self.threads) } else { 0 };
        Memory { compress: Chooser::memory(len) + regions as u64, decompress: 0 }
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let input = input.bytes();
        if self.options.kind == Kind::Regions {
            return regions::encode(input, self.options.next, self.threads, output, observer);
        }
        let recipe = self.chooser.choose(input, self.options, observer);
        apply(recipe, input, output);
        note!(observer, "taken: {recipe}");
        observer.spend(8.0 * output.raw.len() as f64);
        observer.step(0);
        let filtered = output.streams[0].symbols().bytes();
        for (before, after) in input.chunks(SHOWN).zip(filtered.chunks(SHOWN)) {
            if before != after {
                note!(observer, "{} becomes {}", before.escape_ascii(), after.escape_ascii());
            }
            // Each byte is a step of its own, so that the cost of later stages can be traced back to it.
            for _ in after {
                observer.emit(0, 1);
                observer.step(1);
            }
        }
        Ok(())
    }
}
