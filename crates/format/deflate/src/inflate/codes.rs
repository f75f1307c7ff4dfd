//! The two codes of a block, and the header of a dynamic block that gives their lengths.

use super::bits::Bits;
use super::table::{Entry, Table};
use super::{Halt, Step};
use crate::alphabet::{
    END_OF_BLOCK, FIRST_LENGTH, FIRST_REPEAT, FIXED_DISTANCE_BITS, FIXED_LITLEN_BITS, HEADER_ORDER,
    LITLEN_SYMBOLS, MAX_HEADER_CODE_BITS, REPEATS,
};
use alloc::vec::Vec;
use presskit_core::{Error, Result};

/// Together these tables take a little over half of the smallest common data cache.
pub(super) const LITLEN_TABLE: usize = 1 << 12;
pub(super) const DISTANCE_TABLE: usize = 1 << 9;

#[derive(Clone, Debug, Default)]
pub(super) struct Codes {
    pub(super) litlen: Table<LITLEN_TABLE>,
    pub(super) distance: Table<DISTANCE_TABLE>,
    header: Table<{ 1 << MAX_HEADER_CODE_BITS }>,
    /// The code lengths read so far: of the header's own code, and then of the block's two.
    lengths: Vec<u8>,
    header_count: usize,
    litlen_count: usize,
    distance_count: usize,
    /// Whether the tables hold the fixed codes, which a stream of many small blocks need not rebuild.
    is_fixed: bool,
}

impl Codes {
    /// The length of one literal's code.
    pub(super) fn literal_bits(&self, literal: u8) -> u32 {
        self.lengths[usize::from(literal)].into()
    }

    pub(super) fn use_fixed(&mut self) -> Result<()> {
        if !self.is_fixed {
            self.clear_lengths();
            self.lengths.extend(FIXED_LITLEN_BITS.iter().chain(&FIXED_DISTANCE_BITS));
            self.litlen_count = FIXED_LITLEN_BITS.len();
            self.build()?;
            self.is_fixed = true;
        }
        Ok(())
    }

    /// Reads how many symbols each of the three codes has.
    pub(super) fn read_counts(&mut self, bits: &mut Bits<'_>) -> Step {
        let counts = bits.take(14).ok_or(Halt::Input)? as usize;
        self.litlen_count = FIRST_LENGTH + counts % 32;
        self.distance_count = 1 + (counts >> 5) % 32;
        self.header_count = 4 + (counts >> 10);
        if self.litlen_count > LITLEN_SYMBOLS {
            return Err(
                Error::corrupt("a block declares more than 286 literals and lengths").into()
            );
        }
        self.is_fixed = false;
        self.clear_lengths();
        Ok(())
    }

    /// Reads the code in which the lengths of the other two are sent.
    pub(super) fn read_header_code(&mut self, bits: &mut Bits<'_>) -> Step {
        while self.lengths.len() < self.header_count {
            self.lengths.push(bits.take(3).ok_or(Halt::Input)? as u8);
        }
        let mut lengths = [0; HEADER_ORDER.len()];
        for (symbol, length) in HEADER_ORDER.into_iter().zip(self.lengths.drain(..)) {
            lengths[usize::from(symbol)] = length;
        }
        Ok(self.header.build("code length", &lengths, Entry::of_header)?)
    }

    /// Reads the lengths of the block's codes as one sequence, so a run may reach from one into the other.
    pub(super) fn read_lengths(&mut self, bits: &mut Bits<'_>) -> Step {
        let count = self.litlen_count + self.distance_count;
        while self.lengths.len() < count {
            bits.refill();
            let entry = self.header.look_up(bits.word());
            let word = bits.take(entry.bits()).ok_or(Halt::Input)?;
            if entry.is_rare() {
                return Err(Error::corrupt("a block header uses a code that is not defined").into());
            }
            match entry.value().checked_sub(FIRST_REPEAT) {
                None => self.lengths.push(entry.value() as u8),
                Some(kind) => self.repeat(kind, entry.extra(word), count)?,
            }
        }
        if self.lengths[END_OF_BLOCK] == 0 {
            return Err(Error::corrupt("a block has no code for its end").into());
        }
        Ok(self.build()?)
    }

    fn repeat(&mut self, kind: usize, extra: usize, count: usize) -> Result<()> {
        let length = if kind == 0 { self.lengths.last().copied() } else { Some(0) };
        let length = length.ok_or_else(|| Error::corrupt("the first code length is a repeat"))?;
        let end = self.lengths.len() + usize::from(REPEATS[kind].base) + extra;
        if end > count {
            return Err(Error::corrupt("a run of code lengths passes the last symbol"));
        }
        self.lengths.resize(end, length);
        Ok(())
    }

    fn clear_lengths(&mut self) {
        self.lengths.clear();
        self.lengths.reserve(FIXED_LITLEN_BITS.len() + FIXED_DISTANCE_BITS.len());
    }

    fn build(&mut self) -> Result<()> {
        let (litlen, distance) = self.lengths.split_at(self.litlen_count);
        self.litlen.build("literal and length", litlen, Entry::of_litlen)?;
        self.distance.build("distance", distance, Entry::of_distance)
    }
}
