//! Order −1, the context of last resort, in which every byte of the alphabet has count 1.
//!
//! # Format
//!
//! A byte is one interval of size 1 among the bytes of the alphabet that are not excluded. There is
//! no escape.
//!
//! Under [`Alphabet::Used`], the first such interval of a message comes after a list of the bytes
//! that the message adds to the alphabet, unless that is already complete. The list starts with its
//! length, as one of the values from 0 to the number of bytes not yet in the alphabet. Each byte
//! follows as its rank among those. All values are equally likely.

use crate::direction::Direction;
use crate::notes;
use alloc::vec::Vec;
use presskit_core::{Agreed, Result, note};

/// Which bytes the order −1 context of [`Ppm`](crate::Ppm) holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// All 256, in numerical order.
    All,
    /// Only those that occur, in the order first seen, as in the textbooks' examples.
    ///
    /// The decoder has to be told them. The first time that a message reaches order −1, it lists
    /// those of its bytes that no earlier message had. A message that never gets there, as can happen
    /// after [priming](crate::Primed), pays nothing. Nor does one whose alphabet is
    /// [agreed](crate::Chain::with_alphabet), which takes the place of this option.
    Used,
}

/// The order −1 context.
#[derive(Clone, Debug)]
pub(crate) struct OrderMinusOne {
    alphabet: Alphabet,
    /// How many symbols a message can have: 256, unless an alphabet is agreed.
    pub(crate) size: usize,
    /// What notes call this order: −1, or 0 if it stands in for that.
    pub(crate) order: i32,
    /// The `known` bytes of the alphabet, and after them all the others in numerical order.
    bytes: [u8; 256],
    known: usize,
    /// The first `upcoming_len` of these are the bytes that the current message adds. Only an
    /// encoder knows them in advance.
    upcoming: [u8; 256],
    upcoming_len: usize,
    /// Whether the current message has sent its list.
    has_listed: bool,
}

impl OrderMinusOne {
    pub(crate) fn new(alphabet: Alphabet) -> Self {
        let known = if alphabet == Alphabet::All { 256 } else { 0 };
        let bytes = core::array::from_fn(|index| index as u8);
        Self {
            alphabet,
            size: 256,
            order: -1,
            bytes,
            known,
            upcoming: [0; 256],
            upcoming_len: 0,
            has_listed: false,
        }
    }

    pub(crate) fn clear(&mut self) {
        if self.alphabet == Alphabet::Used {
            *self = Self { order: self.order, ..Self::new(self.alphabet) };
        }
    }

    /// Takes an agreed alphabet. The model must then forget what it has seen.
    pub(crate) fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        let Agreed::Alphabet(size @ 2..=256) = agreed else { return Err(agreed.refusal()) };
        *self = Self { size, known: size, order: self.order, ..Self::new(Alphabet::All) };
        Ok(())
    }

    /// Starts a message, and finds the bytes that are new in it. When decoding, `message` is empty.
    pub(crate) fn begin(&mut self, message: &[u8]) {
        (self.upcoming_len, self.has_listed) = (0, false);
        if self.known < self.size {
            let mut is_listed = [false; 256];
            self.bytes[..self.known].iter().for_each(|&byte| is_listed[usize::from(byte)] = true);
            for &byte in message {
                if !core::mem::replace(&mut is_listed[usize::from(byte)], true) {
                    self.upcoming[self.upcoming_len] = byte;
                    self.upcoming_len += 1;
                }
            }
        }
    }

    /// Codes `byte` and returns it. Returns `None` if every byte is excluded, which only damaged
    /// input can bring about.
    #[cold]
    pub(crate) fn code<C: Direction>(
        &mut self,
        coder: &mut C,
        is_excluded: impl Fn(u8) -> bool,
        byte: u8,
    ) -> Option<u8> {
        let mut copy = (!C::LEARNS).then(|| self.clone());
        let this = copy.as_mut().unwrap_or(self);
        if this.known < this.size && !core::mem::replace(&mut this.has_listed, true) {
            this.list_new_bytes(coder);
        }
        let alphabet = this.bytes[..this.known].iter().copied();
        if coder.wants_notes() {
            let columns = alphabet.clone().map(|symbol| (symbol, 1, is_excluded(symbol)));
            notes::uniform(coder, this.order, &columns.collect::<Vec<_>>());
        }
        let found = code_one_of(coder, alphabet.filter(|&symbol| !is_excluded(symbol)), byte);
        notes::outcome(coder, found);
        found
    }

    /// Codes the bytes that the current message adds to the alphabet, and adds them.
    fn list_new_bytes(&mut self, coder: &mut impl Direction) {
        note!(coder, "the bytes that are new in this message are listed for order -1");
        let count = code_uniform(coder, self.upcoming_len, 256 - self.known + 1);
        for number in 0..count {
            let unlisted = &mut self.bytes[self.known..];
            let index = unlisted.iter().position(|&byte| byte == self.upcoming[number]);
            let index = code_uniform(coder, index.unwrap_or(0), unlisted.len());
            unlisted[..=index].rotate_right(1);
            self.known += 1;
        }
    }
}

/// Codes `byte` as one of some equally likely `choices`, if there are any, and returns it.
fn code_one_of(
    coder: &mut impl Direction,
    mut choices: impl Iterator<Item = u8> + Clone,
    byte: u8,
) -> Option<u8> {
    let total = Some(choices.clone().count()).filter(|&total| total > 0)?;
    let index = choices.clone().position(|choice| choice == byte).unwrap_or(0);
    choices.nth(code_uniform(coder, index, total))
}

/// Codes `value` as one of the equally likely numbers below `total`, and returns it.
fn code_uniform(coder: &mut impl Direction, value: usize, total: usize) -> usize {
    coder.interval(total as u32, || (value, value as u32, 1), |target| (target as usize, target, 1))
}
