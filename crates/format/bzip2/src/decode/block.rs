//! Decoding one block from its symbols: the zero runs are expanded, and then move-to-front, the
//! Burrows–Wheeler transform (BWT) and run-length coding are undone.
//!
//! A block owns its input, its output and its buffers, so that it can be given to any thread. Runs can expand
//! fiftyfold, so they stay coded until the caller has room for them.

use super::randomised;
use crate::{crc::Crc, jobs::BlockJob};
use alloc::{boxed::Box, format, vec::Vec};
use core::hint::{cold_path, select_unpredictable};
use presskit_bwt::{Bwt, Transform};
use presskit_core::pool::Job;
use presskit_core::{Error, Result};
use presskit_mtf::MtfList;
use presskit_rle::RunDecoder;

/// What a block's fields say.
#[derive(Debug, Default)]
pub(super) struct CodedBlock {
    /// Where in the input it starts.
    pub(super) offset: u64,
    /// The most bytes that it may hold.
    pub(super) size: usize,
    pub(super) checksum: u32,
    pub(super) randomised: bool,
    pub(super) primary_index: usize,
    /// For each range of 16 byte values, those that are used. The highest bit is for the first.
    pub(super) used: [u16; 16],
    /// The Huffman-decoded symbols, without the end mark.
    pub(super) symbols: Vec<u16>,
}

impl CodedBlock {
    /// Adds symbols. Each stands for at least one byte, so there can be no more than `size`.
    #[inline]
    pub(super) fn push(&mut self, symbols: &[u16]) -> Result<()> {
        grow(&mut self.symbols, symbols.len(), self.size)?;
        self.symbols.extend_from_slice(symbols);
        Ok(())
    }

    /// A bound on the bytes that the symbols stand for. Only a short block is worth adding up.
    pub(super) fn max_len(&self) -> usize {
        if self.symbols.len() > 1 << 12 {
            return self.size;
        }
        // Each digit of a zero run counts at most twice its weight.
        let runs = self.symbols.split(|&symbol| symbol > 1);
        runs.fold(0, |len, digits| self.size.min(len + (2 << digits.len().min(20))))
    }
}

#[cold]
fn too_large(size: usize) -> Error {
    Error::corrupt(format!("a block holds more than the {size} bytes of its level"))
}

/// Makes room for `more` items by doubling, but never for more than `limit` in all.
#[inline]
fn grow<T>(vec: &mut Vec<T>, more: usize, limit: usize) -> Result<()> {
    let len = Some(vec.len() + more).filter(|&len| len <= limit).ok_or_else(|| too_large(limit))?;
    if len > vec.capacity() {
        vec.try_reserve_exact((2 * len).max(2048).min(limit) - vec.len())?;
    }
    Ok(())
}

#[derive(Debug, Default)]
pub(super) struct Block {
    pub(super) coded: CodedBlock,
    last_column: Vec<u8>,
    bwt: Bwt,
    /// The output with its runs still coded, of which `runs` has read `read` bytes.
    text: Vec<u8>,
    runs: RunDecoder,
    read: usize,
    failure: Option<Error>,
}

impl Block {
    /// A bound on the heap used for a block of up to `size` bytes.
    pub(super) fn memory(size: usize) -> u64 {
        (4 * size + size_of::<Self>()) as u64 + Bwt::default().memory(size).decompress
    }

    /// Gets ready for the fields of a new block.
    pub(super) fn begin(&mut self, offset: u64, size: usize, checksum: u32) {
        let mut symbols = core::mem::take(&mut self.coded.symbols);
        symbols.clear();
        self.coded = CodedBlock { offset, size, checksum, symbols, ..CodedBlock::default() };
    }

    /// Whether the job found the block sound.
    pub(super) fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), |error| Err(error.at(self.coded.offset)))
    }

    /// Writes the next bytes of output, and returns how many.
    pub(super) fn write(&mut self, output: &mut [u8]) -> usize {
        let (read, written) = self.runs.decode(&self.text[self.read..], output);
        self.read += read;
        written
    }

    pub(super) fn has_output(&self) -> bool {
        // If all that is left is a run's count of 0, it stands for no more bytes.
        let rest = &self.text[self.read..];
        self.runs.has_output() || !(rest.is_empty() || self.runs.needs_count() && rest == [0])
    }

    fn decode(&mut self) -> Result<()> {
        let (coded, ranks) = (&self.coded, &mut self.text);
        expand_zero_runs(&coded.symbols, coded.size, ranks)?;
        if ranks.is_empty() {
            return Err(Error::corrupt("a block is empty"));
        }
        let used = core::array::from_fn(|byte| coded.used[byte / 16] << (byte % 16) >= 0x8000);
        self.last_column.clear();
        MtfList::of_used(&used).inverse_into(ranks, &mut self.last_column);
        self.text.clear();
        self.bwt.inverse_into(&self.last_column, coded.primary_index, &mut self.text)?;
        if self.coded.randomised {
            randomised::undo(&mut self.text);
        }
        self.verify()
    }

    /// Expands the runs once just for the checksum, so that no byte of a damaged block is handed over.
    fn verify(&mut self) -> Result<()> {
        let (mut crc, mut buffer) = (Crc::default(), [0; 4096]);
        (self.runs, self.read) = Default::default();
        while let written @ 1.. = self.write(&mut buffer) {
            crc.update(&buffer[..written]);
        }
        let computed = crc.finish();
        if computed != self.coded.checksum {
            return Err(Error::checksum("a block's CRC", self.coded.checksum, computed));
        }
        if self.runs.needs_count() {
            return Err(Error::corrupt("a block ends before the length of its last run"));
        }
        (self.runs, self.read) = Default::default();
        Ok(())
    }
}

impl Job for Box<Block> {
    fn run(&mut self) {
        self.failure = self.decode().err();
    }
}

impl BlockJob for Block {
    fn is_large(&self) -> bool {
        self.coded.symbols.len() >= 1 << 11
    }
}

/// Replaces `ranks` with the move-to-front ranks that `symbols` stand for, unless they pass `size`.
///
/// The buffer starts as zeros, so RUNA and RUNB only have to move on in it. That lets the loop treat them
/// and the other symbols alike, with no branch.
fn expand_zero_runs(symbols: &[u16], size: usize, ranks: &mut Vec<u8>) -> Result<()> {
    ranks.clear();
    let (mut len, mut weight) = (0, 1);
    for &symbol in symbols {
        if len >= ranks.len() {
            cold_path();
            grow(ranks, len + 1 - ranks.len(), size)?;
            ranks.resize(ranks.capacity().min(size).min(2 * len + 1024), 0);
        }
        ranks[len] = symbol.saturating_sub(1) as u8;
        // The weight cannot overflow, because the length grows with it.
        let digit = weight << (symbol & 1);
        len += select_unpredictable(symbol < 2, digit, 1);
        weight = select_unpredictable(symbol < 2, 2 * weight, 1);
    }
    grow(ranks, len.saturating_sub(ranks.len()), size)?;
    ranks.resize(len, 0);
    Ok(())
}
