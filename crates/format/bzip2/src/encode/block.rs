//! Compressing one block: run-length coding, the Burrows–Wheeler transform (BWT), move-to-front, the coding
//! of zero runs, and Huffman codes.
//!
//! A block owns its input, its output and its buffers, so that it can be given to any thread.

use super::{tables::Tables, write};
use crate::{crc::Crc, jobs::BlockJob};
use alloc::{boxed::Box, vec::Vec};
use presskit_bwt::{Bwt, Transform};
use presskit_core::pool::Job;
use presskit_core::{Error, Result, bits::MsbWriter, cpu};
use presskit_mtf::{MtfList, runs};
use presskit_rle::{RunEncoder, write_zero_run};

#[derive(Debug, Default)]
pub(super) struct Block {
    runs: RunEncoder,
    crc: Crc,
    /// The input with its runs coded.
    text: Vec<u8>,
    bwt: Bwt,
    last_column: Vec<u8>,
    symbols: Vec<u16>,
    tables: Tables,
    code: Vec<u8>,
    failure: Option<Error>,
}

impl Block {
    /// A bound on the heap that this block uses once it has been offered `more` bytes, if `size` is the most that
    /// it holds. It rises in few steps, so that small writes do not each ask for memory.
    pub(super) fn memory(&self, more: usize, size: usize) -> u64 {
        let len = size.min((self.text.len() + more.min(size) * 5 / 4).next_power_of_two());
        // The text, the last column, the symbols, and the code here and as pending output, all of which may double.
        12 * len as u64 + self.bwt.memory(len).compress
    }

    pub(super) fn clear(&mut self) {
        (self.runs, self.crc) = Default::default();
        self.text.clear();
    }

    /// Takes as much of `input` as fits a block of `size`, and returns how much that is.
    pub(super) fn fill(&mut self, input: &[u8], size: usize) -> usize {
        let taken = self.runs.encode(input, &mut self.text, size);
        self.crc.update(&input[..taken]);
        taken
    }

    /// The code and the checksum, once the job has run.
    pub(super) fn result(&self) -> Result<(&[u8], u32)> {
        self.failure.clone().map_or(Ok((&self.code, self.crc.clone().finish())), Err)
    }

    fn compress(&mut self) -> Result<()> {
        self.last_column.clear();
        let primary_index = self.bwt.forward_into(&self.text, &mut self.last_column)?;
        let mut used = [false; 256];
        self.text.iter().for_each(|&byte| used[usize::from(byte)] = true);
        let alphabet = used.iter().filter(|&&used| used).count() + 2;
        let symbols = rank(&self.last_column, MtfList::of_used(&used), alphabet, &mut self.symbols);
        self.tables.choose(symbols, alphabet)?;

        self.code.clear();
        self.code.reserve(self.text.len().min(4096) * 2);
        let mut bits = MsbWriter::new(&mut self.code);
        write::header(&mut bits, self.crc.clone().finish(), primary_index, &used);
        write::tables(&mut bits, &self.tables);
        write::symbols(bits, &self.tables, symbols)
    }
}

impl Job for Box<Block> {
    fn run(&mut self) {
        self.failure = self.compress().err();
    }
}

impl BlockJob for Block {
    fn is_large(&self) -> bool {
        self.text.len() >= 1 << 13
    }
}

/// Applies move-to-front and the coding of zero runs to the BWT's output, and adds the end mark.
///
/// A run of equal bytes has one rank for its first byte and zeros for the rest, so it is coded in one step.
fn rank<'a>(
    last_column: &[u8],
    mut list: MtfList,
    alphabet: usize,
    buffer: &'a mut Vec<u16>,
) -> &'a [u16] {
    if buffer.len() <= last_column.len() {
        buffer.resize(last_column.len() + 1, 0);
    }
    let symbols = &mut buffer[..];
    let count = cpu::dispatch(
        #[inline(always)]
        || {
            // Only the first run can have rank 0.
            let zeros = last_column.iter().take_while(|&&byte| byte == list.get(0)).count();
            let mut count = write_zero_run(zeros, symbols);
            for (byte, len) in runs(&last_column[zeros..]) {
                symbols[count] = u16::from(list.encode(byte)) + 1;
                count += 1 + write_zero_run(len - 1, &mut symbols[count + 1..]);
            }
            count
        },
    );
    symbols[count] = alphabet as u16 - 1;
    &symbols[..=count]
}
