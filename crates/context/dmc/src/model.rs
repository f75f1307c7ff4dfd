//! DMC as a model of bytes, which keeps the [Markov chain](crate::machine) within a memory budget.
//!
//! Each byte is eight binary decisions, highest bit first, or as few as an agreed alphabet needs. When the next byte might not find room for its
//! states, the machine starts again and is trained on the most recent bytes. The decoder reaches that point
//! at the same byte, so nothing is sent about it.

use crate::machine::{Machine, ROOTS, State, TREE_STATES};
use crate::{DmcOptions, Start};
use alloc::vec::Vec;
use presskit_core::{
    Agreed, BitCoder, Decoding, Encoding, Error, IntervalDecoder, IntervalEncoder, Memory, Model,
    Observer, Predict, Result, check_symbols, clone_in_place, note,
};

/// Each bit clones at most one state.
const CLONES_PER_BYTE: usize = 8;
/// One byte of recent input is kept for this many states.
const STATES_PER_RECENT_BYTE: usize = 4 * CLONES_PER_BYTE;
/// The decoder looks for damage after this many bytes.
const CHECK_EVERY: usize = 4096;

/// Dynamic Markov compression (DMC).
#[doc(alias("dynamic Markov coding", "dynamic Markov compression"))]
#[derive(Debug, Default)]
pub struct Dmc {
    options: DmcOptions,
    machine: Machine,
    /// The current state.
    at: u32,
    /// A ring of the latest bytes. Once it is full, `oldest` is the next to be replaced.
    recent: Vec<u8>,
    oldest: usize,
    /// The size of the alphabet, if one is agreed.
    alphabet: Option<usize>,
}

clone_in_place!(Dmc { options, machine, at, recent, oldest, alphabet });

impl Dmc {
    /// Checks the options.
    pub fn new(options: DmcOptions) -> Result<Self> {
        Ok(Self { options: options.checked()?, ..Self::default() })
    }

    /// The number of states that the machine has now, which is 0 before the first message.
    pub fn states(&self) -> usize {
        self.machine.len()
    }

    fn alphabet(&self) -> usize {
        self.alphabet.unwrap_or(256)
    }

    /// The number of bits in a symbol.
    fn width(&self) -> u32 {
        self.alphabet().next_power_of_two().ilog2()
    }

    fn max_recent(&self) -> usize {
        self.options.memory / (STATES_PER_RECENT_BYTE * size_of::<State>() + 1)
    }

    fn max_states(&self) -> usize {
        self.max_recent() * STATES_PER_RECENT_BYTE
    }

    /// Makes room for `len` more bytes.
    fn prepare(&mut self, len: usize) {
        self.machine.reserve(self.states().saturating_add(most_new_states(len)), self.max_states());
        let (held, wanted) = (self.recent.len(), self.recent.len().saturating_add(len));
        if self.recent.capacity() < wanted {
            self.recent.reserve_exact(wanted.max(2 * held).min(self.max_recent()) - held);
        }
        if self.states() == 0 {
            self.machine.restart(&self.options, self.width());
        }
    }

    #[inline(always)]
    fn code_byte<C: BitCoder>(&mut self, byte: u8, width: u32, coder: &mut C) -> u8 {
        let (mut at, mut coded) = (self.at, 0);
        for shift in (0..width).rev() {
            if C::DECODES {
                self.machine.prefetch_successors(at);
            }
            if coder.wants_notes() {
                self.machine.describe(at, coder);
            }
            let bit = coder.code(byte >> shift & 1 == 1, self.machine.p_one(at));
            at = self.machine.follow(at, bit, coder);
            coded = coded << 1 | u8::from(bit);
        }
        self.at = at;
        self.machine.prepare_for(coded);
        self.remember(coded);
        if self.states() + CLONES_PER_BYTE + TREE_STATES > self.max_states() {
            let len = self.retrain();
            note!(coder, "the states ran out: restarted, and retrained on the last {len} bytes");
        }
        coded
    }

    #[inline(always)]
    fn remember(&mut self, byte: u8) {
        if self.recent.len() < self.max_recent() {
            self.recent.push(byte);
        } else {
            self.recent[self.oldest] = byte;
            self.oldest = if self.oldest + 1 == self.recent.len() { 0 } else { self.oldest + 1 };
        }
    }

    /// Restarts on as many recent bytes as are sure to leave half of the states free, and returns how many.
    #[cold]
    fn retrain(&mut self) -> usize {
        self.recent.rotate_left(core::mem::take(&mut self.oldest));
        let (mut seen, mut needed) =
            ([self.options.start != Start::Byte; ROOTS], most_new_states(0));
        let fits = |&&byte: &&u8| {
            let is_new = !core::mem::replace(&mut seen[usize::from(byte)], true);
            needed += CLONES_PER_BYTE + usize::from(is_new) * TREE_STATES;
            needed <= self.max_states() / 2
        };
        let len = self.recent.iter().rev().take_while(fits).count();
        self.machine.restart(&self.options, self.width());
        self.at = 0;
        for &byte in &self.recent[self.recent.len() - len..] {
            for shift in (0..self.width()).rev() {
                self.at = self.machine.follow(self.at, byte >> shift & 1 == 1, &mut ());
            }
            self.machine.prepare_for(byte);
        }
        len
    }
}

/// A bound on the states that a start and `len` bytes add.
fn most_new_states(len: usize) -> usize {
    let trees = len.min(ROOTS - 1) + 1;
    len.saturating_mul(CLONES_PER_BYTE).saturating_add(ROOTS + trees * TREE_STATES)
}

impl Model for Dmc {
    fn encode<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) -> Result<()> {
        check_symbols(input, self.alphabet())?;
        self.prepare(input.len());
        let (mut coder, width) = (Encoding(encoder), self.width());
        for &byte in input {
            self.code_byte(byte, width, &mut coder);
            coder.step(1);
        }
        Ok(())
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        self.prepare(len);
        let (before, width) = (output.len(), self.width());
        for start in (0..len).step_by(CHECK_EVERY) {
            for _ in 0..CHECK_EVERY.min(len - start) {
                output.push(self.code_byte(0, width, &mut Decoding(decoder)));
            }
            decoder.check()?;
        }
        check_symbols(&output[before..], self.alphabet())
            .map_err(|_| Error::corrupt("the bits of a symbol stand for none in the alphabet"))
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        let Agreed::Alphabet(size @ 2..=256) = agreed else { return Err(agreed.refusal()) };
        self.alphabet = Some(size);
        self.reset();
        Ok(())
    }

    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        self.prepare(0);
        self.machine.list(self.at, observer);
    }

    fn reset(&mut self) {
        self.machine.clear();
        self.recent.clear();
        (self.at, self.oldest) = (0, 0);
    }

    fn memory(&self, len: usize) -> Memory {
        let states = most_new_states(len.min(self.max_states())) as u64;
        let needed = states * size_of::<State>() as u64 + len.min(self.max_recent()) as u64;
        Memory::both((2 * needed).min(self.options.memory as u64))
    }
}

impl Predict for Dmc {
    fn distribution(&mut self) -> [f64; 256] {
        let mut probabilities = [0.0; 256];
        self.prepare(1);
        self.machine.distribute(self.at, 1.0, &mut probabilities[..1 << self.width()]);
        // Some strings of bits may stand for no symbol of an agreed alphabet.
        let (symbols, spare) = probabilities.split_at_mut(self.alphabet());
        let wasted: f64 = spare.iter_mut().map(core::mem::take).sum();
        symbols.iter_mut().for_each(|probability| *probability /= 1.0 - wasted);
        probabilities
    }
}
