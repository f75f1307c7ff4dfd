//! The static prefix coders: Huffman's (1952) and that of Shannon and Fano (1948, 1949). Both count
//! a block, send its code lengths and then its codes. They differ only in how they choose the
//! lengths.
//!
//! A stream is laid out by [`OrPlain`] and [`Blocks`]. A block's table holds its code lengths,
//! which must make a complete canonical code, and its symbols are laid out by [`interleaved`].

use crate::interleaved::{self, Codeword, FAST_MAX_LEN, FAST_MAX_SYMBOLS};
use crate::{Completeness, LengthBuilder, MsbTable, msb_codes, notes};
use alloc::vec::Vec;
use presskit_core::{Error, Event, Memory, Observer, Result, Symbol, note};
use presskit_histogram::{BlockCoder, Blocks, OrPlain};
use presskit_prefix::parts::refill;

/// The limit on code lengths for large alphabets and for order-1 codes. It leaves room for 65536
/// symbols with very uneven counts.
pub(crate) const MAX_LEN: u32 = 20;

/// The static Huffman coder: canonical, length-limited codes, with a new table wherever one pays.
#[doc(alias = "canonical Huffman")]
#[derive(Clone, Debug, Default)]
pub struct Huffman(OrPlain<Blocks<PrefixCoder>>);

/// Like [`Huffman`], with code lengths from Shannon–Fano's top-down splitting.
#[derive(Clone, Debug)]
pub struct ShannonFano(OrPlain<Blocks<PrefixCoder>>);

impl Default for ShannonFano {
    fn default() -> Self {
        Self(OrPlain(Blocks::new(PrefixCoder { is_shannon_fano: true, ..PrefixCoder::default() })))
    }
}

presskit_histogram::forward_stream_coder!(Huffman);
presskit_histogram::forward_stream_coder!(ShannonFano);

/// Codes one block with one prefix code.
#[derive(Clone, Debug, Default)]
struct PrefixCoder {
    is_shannon_fano: bool,
    builder: LengthBuilder,
    lengths: Vec<u8>,
    codes: Vec<u32>,
    codewords: Vec<Codeword>,
    scratch: Vec<u8>,
    table: MsbTable,
}

/// Copies the entries of `table` into `lengths`, and returns how many symbols are used.
pub(crate) fn to_lengths(table: &[u16], lengths: &mut Vec<u8>) -> usize {
    lengths.clear();
    lengths.extend(table.iter().map(|&len| len.min(255) as u8));
    lengths.iter().filter(|&&len| len > 0).count()
}

/// Builds `table` for `lengths`, which must make a complete code.
pub(crate) fn build_complete(table: &mut MsbTable, lengths: &[u8], root_bits: u32) -> Result<()> {
    match table.build(lengths, root_bits)? {
        Completeness::Complete => Ok(()),
        _ => Err(Error::corrupt("the code lengths are incomplete")),
    }
}

impl BlockCoder for PrefixCoder {
    const OVERHEAD_BITS: u64 = 80;

    fn design(&mut self, counts: &[u32], table: &mut Vec<u16>) -> Result<()> {
        refill(&mut self.lengths, counts.len(), 0);
        if self.is_shannon_fano {
            self.builder.build_shannon_fano(counts, MAX_LEN, &mut self.lengths)?;
        } else {
            let used = counts.iter().filter(|&&count| count > 0).count();
            let limit = if used <= FAST_MAX_SYMBOLS { FAST_MAX_LEN } else { MAX_LEN };
            self.builder.build(counts, limit, &mut self.lengths)?;
        }
        table.extend(self.lengths.iter().map(|&len| u16::from(len)));
        Ok(())
    }

    fn encode<S: Symbol>(&mut self, _: &[u16], symbols: &[S], output: &mut Vec<u8>) -> Result<()> {
        refill(&mut self.codes, self.lengths.len(), 0);
        msb_codes(&self.lengths, &mut self.codes)?;
        let pairs = self.codes.iter().zip(&self.lengths);
        self.codewords.clear();
        self.codewords.extend(pairs.map(|(&bits, &len)| Codeword { bits, len: len.into() }));
        self.codewords.resize(self.lengths.len().max(256), Codeword::default());
        let longest = self.lengths.iter().fold(0, |a, &b| a.max(b));
        interleaved::encode(symbols, &self.codewords, longest.into(), &mut self.scratch, output);
        Ok(())
    }

    fn decode<S: Symbol>(
        &mut self,
        table: &[u16],
        input: &mut &[u8],
        output: &mut [S],
    ) -> Result<()> {
        let used = to_lengths(table, &mut self.lengths);
        build_complete(&mut self.table, &self.lengths, interleaved::root_bits(output.len(), used))?;
        interleaved::decode(&self.table, input, output)
    }

    fn describe(&self, symbol: usize, name: &str, observer: &mut dyn Observer) -> f64 {
        let Codeword { bits, len } = self.codewords[symbol];
        note!(observer, "{name} is {bits:0width$b}", width = len as usize);
        observer.event(Event::Codeword { symbol, bits, len });
        len.into()
    }

    fn describe_design(&self, counts: &[u32], observer: &mut dyn Observer) {
        if self.is_shannon_fano {
            notes::splits(counts, &self.lengths, observer);
        } else {
            notes::merges(counts, &self.lengths, observer);
        }
        note!(observer, "a symbol's depth is its length; codewords go by length, then by symbol:");
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        let buffers = 2 * (13 * alphabet.max(256) + interleaved::scratch_len(len, MAX_LEN)) as u64;
        let root_bits = interleaved::root_bits(len, alphabet);
        Memory {
            compress: buffers + LengthBuilder::memory(alphabet.min(len)),
            decompress: 2 * alphabet as u64 + MsbTable::memory(alphabet, root_bits),
        }
    }
}
