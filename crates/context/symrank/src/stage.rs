//! The `symrank` stage. It yields one stream of ranks over the input's alphabet, and no raw data.

use crate::{contexts::Contexts, guesser::Guesser};
use alloc::{vec, vec::Vec};
use presskit_core::{
    Memory, Observer, Result, Stream, Streams, Symbols, Transform, check_bytes, check_range, cpu,
};

/// The options of [`Symrank`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymrankOptions {
    order: usize,
    window: usize,
}

impl Default for SymrankOptions {
    fn default() -> Self {
        Self { order: 20, window: 256 << 10 }
    }
}

impl SymrankOptions {
    /// The longest context that is compared, from 1 to 64 bytes. The default is 20.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// How far back guesses are taken from, from 256 bytes to 8 MiB. The default is 256 KiB.
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
    }
}

/// Symbol ranking: each byte becomes the number of wrong guesses made before it.
#[derive(Clone, Debug, Default)]
pub struct Symrank {
    options: SymrankOptions,
    guesser: Guesser,
}

impl Symrank {
    /// The stage with `options`, or the reason why one is out of range.
    pub fn new(options: SymrankOptions) -> Result<Self> {
        check_range("order", options.order, 1..=64)?;
        check_range("window", options.window, 256..=8 << 20)?;
        Ok(Self { options, ..Self::default() })
    }

    /// Appends the rank of each byte of `input` to `ranks`.
    pub fn forward_into(&mut self, input: &[u8], ranks: &mut Vec<u8>) {
        self.rank_observed(input, ranks, &mut ());
    }

    /// Undoes [`forward_into`](Self::forward_into), appending the bytes to `output`. Any ranks stand for some bytes.
    pub fn inverse_into(&mut self, ranks: &[u8], output: &mut Vec<u8>) {
        self.start(ranks.len(), output);
        let start = output.len();
        for (at, &rank) in ranks.iter().enumerate() {
            output.push(self.guesser.guess(at, &mut (), |_, wrong| wrong == rank).0);
            self.guesser.learn(&output[start..]);
        }
    }

    fn start(&mut self, len: usize, output: &mut Vec<u8>) {
        self.guesser.reset(self.options.order as u16, self.options.window, len);
        cpu::reserve(output, len);
    }

    fn rank_observed<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        ranks: &mut Vec<u8>,
        observer: &mut O,
    ) {
        self.start(input.len(), ranks);
        for (at, &byte) in input.iter().enumerate() {
            ranks.push(self.guesser.guess(at, observer, |guess, _| guess == byte).1);
            self.guesser.learn(&input[..=at]);
            observer.emit(0, 1);
            observer.step(1);
        }
    }
}

impl Transform for Symrank {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("symrank", alphabet)?;
        Ok(vec![alphabet])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        self.forward_into(input.bytes(), output.streams[0].bytes_mut());
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, _: usize, output: &mut Stream) -> Result<()> {
        self.inverse_into(input.streams[0].symbols().bytes(), output.bytes_mut());
        Ok(())
    }

    fn memory(&self, len: usize) -> Memory {
        let SymrankOptions { order, window } = self.options;
        Memory::both(Contexts::memory(Guesser::span(order as u16, window, len)))
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.rank_observed(input.bytes(), output.streams[0].bytes_mut(), observer);
        Ok(())
    }
}
