//! The `symrank` stage. It yields one stream over the input's alphabet, and no raw data.
//!
//! The stream has a rank for each byte, or with [`Guesses::One`] the outcome of its one guess.

use crate::{
    automaton::SuffixAutomaton,
    guesser::Guesser,
    notes,
    options::{Guesses, SymrankOptions},
};
use alloc::{vec, vec::Vec};
use presskit_core::{
    Agreed, Memory, Observer, Result, Stream, Streams, Symbols, Transform, check_bytes, cpu, note,
};

/// Symbol ranking: each byte becomes the number of wrong guesses made before it.
#[doc(alias("symbol ranking", "Shannon game"))]
#[derive(Clone, Debug, Default)]
pub struct Symrank {
    options: SymrankOptions,
    guesser: Guesser,
    /// What the guesser reads before each block.
    sample: Vec<u8>,
}

impl Symrank {
    /// The stage with `options`, or the reason why one is out of range.
    pub fn new(options: SymrankOptions) -> Result<Self> {
        Ok(Self { options: options.checked()?, ..Self::default() })
    }

    /// Appends the rank of each byte of `input` to `ranks`, or with [`Guesses::One`] what is sent for it.
    pub fn forward_into(&mut self, input: &[u8], ranks: &mut Vec<u8>) {
        self.rank_observed(input, ranks, &mut ());
    }

    /// Undoes [`forward_into`](Self::forward_into), appending the bytes to `output`. Any ranks stand
    /// for some bytes.
    pub fn inverse_into(&mut self, ranks: &[u8], output: &mut Vec<u8>) {
        self.start(ranks.len(), output);
        let start = output.len();
        output.extend_from_slice(&self.sample);
        for (at, &rank) in (self.sample.len()..).zip(ranks) {
            output.push(match self.options.guesses {
                Guesses::All => self.guesser.guess(at, &mut (), |_, wrong| wrong == rank).0,
                Guesses::One => swap_with_zero(rank, self.guesser.first_guess(at).0),
            });
            self.guesser.learn(&output[start..]);
        }
        output.drain(start..start + self.sample.len());
    }

    fn start(&mut self, len: usize, output: &mut Vec<u8>) {
        let len = self.sample.len() + len;
        self.guesser.reset(self.options.order as u16, self.options.window, len);
        (1..=self.sample.len()).for_each(|end| self.guesser.learn(&self.sample[..end]));
        cpu::reserve(output, len);
    }

    fn rank_observed<O: Observer + ?Sized>(
        &mut self,
        input: &[u8],
        ranks: &mut Vec<u8>,
        observer: &mut O,
    ) {
        self.start(input.len(), ranks);
        let joined = (!self.sample.is_empty()).then(|| [&self.sample, input].concat());
        let text = joined.as_deref().unwrap_or(input);
        for (at, &byte) in (self.sample.len()..).zip(input) {
            ranks.push(match self.options.guesses {
                Guesses::All => self.guesser.guess(at, observer, |guess, _| guess == byte).1,
                Guesses::One => self.guess_once(at, byte, observer),
            });
            self.guesser.learn(&text[..=at]);
            observer.emit(0, 1);
            observer.step(1);
        }
    }

    /// What the one-guess game sends for `byte`, which is at position `at`.
    #[inline]
    fn guess_once<O: Observer + ?Sized>(&self, at: usize, byte: u8, observer: &mut O) -> u8 {
        let (guess, order) = self.guesser.first_guess(at);
        let outcome = match byte {
            _ if byte == guess => "right, which is sent as 0",
            0 => "wrong, and as 0 would mean right, the guess is sent in its place",
            _ => "wrong, so the symbol itself is sent",
        };
        note!(observer, "{}: {outcome}", notes::guess(guess, order, observer));
        swap_with_zero(byte, guess)
    }
}

/// Exchanges `guess` and 0, and leaves every other symbol as it is. It is its own inverse.
#[inline]
fn swap_with_zero(symbol: u8, guess: u8) -> u8 {
    match symbol {
        _ if symbol == guess => 0,
        0 => guess,
        _ => symbol,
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
        let SymrankOptions { order, window, .. } = self.options;
        let len = len.saturating_add(self.sample.len());
        let joined = if self.sample.is_empty() { 0 } else { 2 * len as u64 };
        Memory::both(SuffixAutomaton::memory(Guesser::span(order as u16, window, len)) + joined)
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        let Agreed::Sample(sample) = agreed else { return Err(agreed.refusal()) };
        self.sample = sample.to_vec();
        Ok(())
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
