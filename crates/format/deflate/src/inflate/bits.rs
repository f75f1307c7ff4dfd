//! A bit reader that can stop at the end of one piece of input and go on in the next.
//!
//! The decoder works in steps of at most 49 bits. A step that lacks bits takes none, and the bit buffer
//! keeps all that is left of the input for the next try. When decoding stops for any other reason, whole
//! bytes that were read ahead go back to the input. So no byte after the end of the stream is consumed.

use crate::halt::{Halt, Step};
use presskit_core::bits::BURST;

/// The bits that are kept between two pieces of input.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BitBuffer {
    word: u64,
    count: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bits<'a> {
    piece: &'a [u8],
    /// The part of `piece` that is not yet counted in `word`.
    rest: &'a [u8],
    /// The next bits, lowest first. Beyond `count` they are zeros or the start of `rest`.
    word: u64,
    count: u32,
}

impl<'a> Bits<'a> {
    pub(super) fn resume(piece: &'a [u8], held: BitBuffer) -> Self {
        Self { piece, rest: piece, word: held.word, count: held.count }
    }

    /// Returns the input that is left, and the bits to resume with.
    pub(super) fn suspend(self) -> (&'a [u8], BitBuffer) {
        (self.rest, BitBuffer { word: low_bits(self.word, self.count), count: self.count })
    }

    /// Returns the whole bytes that were read ahead to the input.
    pub(super) fn give_back(&mut self) {
        let taken = self.piece.len() - self.rest.len();
        let bytes = taken.min(self.count as usize / 8);
        self.rest = &self.piece[taken - bytes..];
        self.count -= 8 * bytes as u32;
        self.word = low_bits(self.word, self.count);
    }

    /// The bytes of this piece of input that have not been read.
    pub(super) fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    /// Whether [`refill_word`](Self::refill_word) would succeed.
    pub(super) fn has_word(&self) -> bool {
        self.rest.len() >= size_of::<u64>()
    }

    /// Makes all 64 bits of the word valid, or returns false if the input is too near its end.
    #[inline(always)]
    pub(super) fn refill_word(&mut self) -> bool {
        let Some(bytes) = self.rest.first_chunk() else { return false };
        self.word |= u64::from_le_bytes(*bytes).wrapping_shl(self.count);
        self.rest = &self.rest[(!self.count >> 3 & 7) as usize..];
        self.count |= BURST;
        true
    }

    /// Makes at least [`BURST`] bits ready, or all that there are.
    #[inline(always)]
    pub(super) fn refill(&mut self) {
        if self.refill_word() {
            return;
        }
        while let (..BURST, [byte, rest @ ..]) = (self.count, self.rest) {
            self.word |= u64::from(*byte) << self.count;
            self.count += 8;
            self.rest = rest;
        }
    }

    /// The next bits. Past the end of the input they are zeros.
    #[inline(always)]
    pub(super) fn word(&self) -> u64 {
        self.word
    }

    /// Passes `count` bits that are known to be ready.
    #[inline(always)]
    pub(super) fn skip(&mut self, count: u32) {
        self.word >>= count;
        self.count -= count;
    }

    /// Like [`skip`](Self::skip), with `count` taken modulo 64. Until [`tidy`](Self::tidy) is called, the only other
    /// things that work are [`word`](Self::word) and [`refill_word`](Self::refill_word).
    #[inline(always)]
    pub(super) fn skip_modulo_64(&mut self, count: u32) {
        self.word = self.word.wrapping_shr(count);
        self.count = self.count.wrapping_sub(count);
    }

    #[inline(always)]
    pub(super) fn tidy(&mut self) {
        self.count %= u64::BITS;
    }

    /// Passes `count` bits after a [`refill`](Self::refill), or halts if the input has too few.
    #[inline(always)]
    pub(super) fn try_skip(&mut self, count: u32) -> Step {
        if count > self.count {
            return Err(Halt::Input);
        }
        self.skip(count);
        Ok(())
    }

    /// Reads a field of at most [`BURST`] bits, or halts if the input has too few.
    #[inline(always)]
    pub(super) fn take(&mut self, count: u32) -> Step<u64> {
        self.refill();
        let value = low_bits(self.word, count);
        self.try_skip(count).map(|()| value)
    }

    /// Skips to the next whole byte.
    pub(super) fn align(&mut self) {
        self.skip(self.count % 8);
    }

    /// Reads up to `most` bytes, straight after a step that ended on a whole byte.
    pub(super) fn take_bytes(&mut self, most: usize) -> &'a [u8] {
        self.give_back();
        let (bytes, rest) = self.rest.split_at(most.min(self.rest.len()));
        self.rest = rest;
        bytes
    }
}

#[inline(always)]
pub(super) fn low_bits(word: u64, count: u32) -> u64 {
    word & !(u64::MAX << count)
}
