//! The two codes of a block, and the header of a dynamic block that gives their lengths.

use super::bits::Bits;
use super::table::Shortcuts;
use super::{Halt, Step};
use crate::alphabet::{
    END_OF_BLOCK, FIRST_LENGTH, FIRST_REPEAT, FIXED_DISTANCE_BITS, FIXED_LITLEN_BITS, HEADER_ORDER,
    LITLEN_SYMBOLS, REPEATS,
};
use alloc::{format, vec::Vec};
use presskit_core::{Error, Result};
use presskit_huffman::{Completeness, LsbTable};

/// The shortcuts cover nearly all short words, so the plain tables can be small.
const TABLE_BITS: u32 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Codes {
    pub(super) litlen: LsbTable,
    pub(super) distance: LsbTable,
    pub(super) shortcuts: Shortcuts,
    header: LsbTable,
    /// The code lengths read so far: of the header's own code, and then of the block's two.
    lengths: Vec<u8>,
    header_count: usize,
    litlen_count: usize,
    distance_count: usize,
    /// Whether the tables hold the fixed codes, which a stream of many small blocks need not rebuild.
    is_fixed: bool,
}

impl Codes {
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
        Ok(build_table(&mut self.header, "code length", &lengths)?)
    }

    /// Reads the lengths of the block's codes as one sequence, so a run may reach from one into the other.
    pub(super) fn read_lengths(&mut self, bits: &mut Bits<'_>) -> Step {
        let count = self.litlen_count + self.distance_count;
        while self.lengths.len() < count {
            bits.refill();
            let Some((symbol, used)) = self.header.lookup(bits.word() as u32) else {
                bits.take(1).ok_or(Halt::Input)?;
                return Err(Error::corrupt("a block header uses a code that is not defined").into());
            };
            let kind = usize::from(symbol).checked_sub(FIRST_REPEAT);
            let extra_bits = kind.map_or(0, |kind| REPEATS[kind].extra_bits.into());
            let extra = bits.take(used + extra_bits).ok_or(Halt::Input)? >> used;
            match kind {
                None => self.lengths.push(symbol as u8),
                Some(kind) => self.repeat(kind, extra as usize, count)?,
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
        build_table(&mut self.litlen, "literal and length", litlen)?;
        build_table(&mut self.distance, "distance", distance)?;
        self.shortcuts.build(litlen, distance)
    }
}

/// Every string of bits must start with exactly one word. The format makes two exceptions, for blocks with
/// at most one class of distance: no word at all, and a single word of one bit.
fn build_table(table: &mut LsbTable, name: &str, lengths: &[u8]) -> Result<()> {
    let fault = match table.build(lengths, TABLE_BITS) {
        Ok(Completeness::Incomplete) if table.longest() > 1 => "gaps",
        Ok(_) => return Ok(()),
        Err(_) => "more words than its lengths allow",
    };
    Err(Error::corrupt(format!("the {name} code has {fault}")))
}
