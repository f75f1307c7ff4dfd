//! The deflate decoder.
//!
//! A stream is a series of blocks, packed lowest bit first. Each starts with a bit that marks the last
//! one and two bits of type. A stored block goes on at the next whole byte with its length, the
//! complement of that, and its bytes. The other types hold literals and matches up to an end symbol,
//! in fixed codes or in codes that the block's header gives.

mod bits;
mod codes;
mod symbols;
mod table;
mod window;

use crate::alphabet::{DYNAMIC, FIXED, STORED};
use bits::{Bits, Held};
use codes::Codes;
use presskit_core::Error;
use window::Window;

/// A bound on the decoder's heap: the window, and tables that never reach half its size.
pub(crate) const MEMORY: u64 = window::FULL_SIZE as u64 * 3 / 2;

/// Why decoding stopped before the end of the stream.
#[derive(Debug)]
pub(crate) enum Halt {
    /// All input is consumed, and more is needed.
    Input,
    /// The pending bytes must be handed over.
    Room,
    Fault(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

/// The outcome of work that can be taken up again after it halts.
pub(crate) type Step<T = ()> = Result<T, Halt>;

/// What is to be read next.
#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    BlockType,
    StoredLength,
    Stored {
        left: usize,
    },
    Counts,
    HeaderCode,
    CodeLengths,
    Symbols,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Inflater {
    pub(crate) window: Window,
    codes: Codes,
    held: Held,
    state: State,
    in_last_block: bool,
}

impl Inflater {
    /// Starts a stream, whose matches may reach into `dictionary`.
    pub(crate) fn start(&mut self, dictionary: &[u8]) {
        self.window.start(dictionary);
        (self.held, self.state, self.in_last_block) = Default::default();
    }

    /// Decodes from the front of `input` into the window, in which nothing may be pending.
    pub(crate) fn run(&mut self, input: &mut &[u8]) -> Step {
        self.window.make_room();
        let mut bits = Bits::resume(input, self.held);
        let outcome = self.read_blocks(&mut bits);
        if !matches!(outcome, Err(Halt::Input)) {
            bits.give_back();
        }
        (*input, self.held) = bits.suspend();
        outcome
    }

    fn read_blocks(&mut self, bits: &mut Bits<'_>) -> Step {
        loop {
            self.state = match self.state {
                State::BlockType if self.in_last_block => return Ok(()),
                State::BlockType => self.read_block_type(bits)?,
                State::StoredLength => read_stored_length(bits)?,
                State::Stored { left } => self.copy_stored(bits, left)?,
                State::Counts => self.codes.read_counts(bits).map(|()| State::HeaderCode)?,
                State::HeaderCode => {
                    self.codes.read_header_code(bits).map(|()| State::CodeLengths)?
                }
                State::CodeLengths => self.codes.read_lengths(bits).map(|()| State::Symbols)?,
                State::Symbols => {
                    symbols::decode(&self.codes, bits, &mut self.window)?;
                    State::BlockType
                }
            };
        }
    }

    fn read_block_type(&mut self, bits: &mut Bits<'_>) -> Step<State> {
        let header = bits.take(3).ok_or(Halt::Input)? as u32;
        self.in_last_block = header & 1 != 0;
        match header >> 1 {
            STORED => {
                bits.align();
                Ok(State::StoredLength)
            }
            FIXED => Ok(self.codes.use_fixed().map(|()| State::Symbols)?),
            DYNAMIC => Ok(State::Counts),
            _ => Err(Error::corrupt("a block has the reserved type 3").into()),
        }
    }

    fn copy_stored(&mut self, bits: &mut Bits<'_>, left: usize) -> Step<State> {
        let bytes = bits.take_bytes(left.min(self.window.room()));
        self.window.extend(bytes);
        self.state = State::Stored { left: left - bytes.len() };
        match (left - bytes.len(), self.window.room()) {
            (0, _) => Ok(State::BlockType),
            (_, 0) => Err(Halt::Room),
            _ => Err(Halt::Input),
        }
    }
}

fn read_stored_length(bits: &mut Bits<'_>) -> Step<State> {
    let both = bits.take(32).ok_or(Halt::Input)?;
    if both as u16 != !(both >> 16) as u16 {
        return Err(Error::corrupt("a stored block's length does not match its complement").into());
    }
    Ok(State::Stored { left: usize::from(both as u16) })
}
