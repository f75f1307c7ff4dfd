//! The block layout that the static coders share: a stream is a series of blocks, each coded with a
//! table of its own. The `split` module chooses where blocks end.
//!
//! A block starts with a header, highest bit first, in the [numbers](table::write_number) of [`table`]:
//!
//! 1. 0 if it is the last block, and otherwise its length in units of 256 symbols.
//! 2. Its kind, with what that needs:
//!    - 0, coded: its table, with the table of the last coded block as the reference;
//!    - 1, constant: its one symbol, in as many bits as the alphabet needs;
//!    - 2, stored: how many bits narrower than that its symbols are.
//! 3. Zeros up to a whole byte.
//!
//! Then comes what the [`BlockCoder`] wrote, or the stored symbols padded to a whole byte.

use crate::split::{MAX_WINDOW, Splitter, UNIT};
use crate::stored::{Unsent, store, unstore, width};
use crate::table::{self, read_number, write_number};
use alloc::{format, vec::Vec};
use bytemuck::Pod;
use presskit_core::bits::{MsbReader, MsbWriter};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, StreamCoder, Symbol, Symbols, cpu, note, with_stream,
    with_symbols,
};

const CODED: u32 = 0;
const CONSTANT: u32 = 1;
const STORED: u32 = 2;

/// An entropy coder for one block with one fixed table. The table has an entry for each symbol,
/// such as its code length or its frequency, and 0 for a symbol that does not occur.
pub trait BlockCoder: Send {
    /// About how many bits a block costs beyond its symbols and its table's entries.
    const OVERHEAD_BITS: u64;

    /// Fills the empty `table` for a block with these `counts`, of which two or more are not 0.
    fn design(&mut self, counts: &[u32], table: &mut Vec<u16>) -> Result<()>;

    /// Appends the code of `symbols`, for which `table` was just designed.
    fn encode<S: Symbol + Pod>(
        &mut self,
        table: &[u16],
        symbols: &[S],
        output: &mut Vec<u8>,
    ) -> Result<()>;

    /// Takes a block's code off the front of `input`, and fills `output`. The table may be damaged.
    fn decode<S: Symbol + Pod>(
        &mut self,
        table: &[u16],
        input: &mut &[u8],
        output: &mut [S],
    ) -> Result<()>;

    /// Tells `observer` how `symbol`, shown as `name`, was coded in the block that was just
    /// encoded, and returns its cost in bits.
    fn describe(&self, symbol: usize, name: &str, observer: &mut dyn Observer) -> f64;

    /// Tells `observer` how the table of the block that was just encoded follows from its `counts`.
    fn describe_design(&self, counts: &[u32], observer: &mut dyn Observer) {
        let _ = (counts, observer);
    }

    /// A bound on the coder's memory for blocks of up to `len` symbols.
    fn memory(&self, alphabet: usize, len: usize) -> Memory;
}

/// A [`StreamCoder`] that splits its input into blocks wherever a new table pays, and codes each
/// with a [`BlockCoder`].
#[derive(Clone, Debug, Default)]
pub struct Blocks<C> {
    coder: C,
    splitter: Splitter,
    counts: Vec<u32>,
    table: Vec<u16>,
    /// The table of the last coded block.
    reference: Vec<u16>,
}

/// How a block was written.
#[derive(Clone, Copy)]
enum Written {
    Coded,
    Constant,
    /// With this many bits for each symbol.
    Stored(u32),
}

impl<C: BlockCoder> Blocks<C> {
    /// Wraps `coder`.
    pub fn new(coder: C) -> Self {
        let (counts, table, reference) = Default::default();
        Self { coder, splitter: Splitter::default(), counts, table, reference }
    }

    fn encode_all<S: Symbol + Pod>(
        &mut self,
        symbols: &[S],
        alphabet: usize,
        output: &mut Vec<u8>,
        mut observer: Option<&mut dyn Observer>,
    ) -> Result<()> {
        let span = match alphabet {
            ..=256 => alphabet,
            _ => symbols.iter().fold(S::default(), |a, &b| a.max(b)).index() + 1,
        };
        self.reference.clear();
        let mut left = symbols.len();
        for window in symbols.chunks(self.splitter.start(span, left, C::OVERHEAD_BITS)) {
            for index in 0..self.splitter.split(window) {
                let block = &window[self.splitter.block(index, &mut self.counts)];
                left -= block.len();
                let (start, units) = (output.len(), if left > 0 { block.len() / UNIT } else { 0 });
                let written = self.encode_block(block, units as u32, alphabet, output)?;
                if let Some(observer) = &mut observer {
                    self.explain_block(block, written, output.len() - start, *observer);
                }
            }
        }
        Ok(())
    }

    fn encode_block<S: Symbol + Pod>(
        &mut self,
        block: &[S],
        units: u32,
        alphabet: usize,
        output: &mut Vec<u8>,
    ) -> Result<Written> {
        let (start, largest) = (output.len(), self.counts.len() - 1);
        if self.counts[largest] as usize == block.len() {
            let mut bits = write_header(units, CONSTANT, output);
            bits.write(largest as u64, width(alphabet));
            bits.finish();
            return Ok(Written::Constant);
        }
        let stored_width = width(largest + 1);
        self.table.clear();
        self.coder.design(&self.counts, &mut self.table)?;
        let mut bits = write_header(units, CODED, output);
        table::write(&self.table, &self.reference, &mut bits);
        bits.finish();
        self.coder.encode(&self.table, block, output)?;
        if (output.len() - start) * 8 <= block.len() * stored_width as usize {
            self.reference.clone_from(&self.table);
            return Ok(Written::Coded);
        }
        output.truncate(start);
        let mut bits = write_header(units, STORED, output);
        write_number(width(alphabet) - stored_width, &mut bits);
        bits.finish();
        store(block, stored_width, output);
        Ok(Written::Stored(stored_width))
    }

    fn explain_block<S: Symbol>(
        &self,
        block: &[S],
        written: Written,
        bytes: usize,
        observer: &mut dyn Observer,
    ) {
        let (len, wants_notes) = (block.len(), observer.wants_notes());
        // A block that was stored had a code designed for it all the same, and that code is shown.
        let describe = |symbol: usize, observer: &mut dyn Observer| match written {
            Written::Constant => 0.0,
            _ if wants_notes => {
                self.coder.describe(symbol, &observer.name_symbol(symbol), observer)
            }
            _ => self.coder.describe(symbol, "", observer),
        };
        let used = self.counts.iter().enumerate().filter(|(_, count)| **count > 0);
        if matches!(written, Written::Constant) {
            note!(observer, "a block of {len} equal symbols, so the symbol is sent just once");
        } else if wants_notes {
            let name = |(symbol, count)| format!("{} {count}", observer.name_symbol(symbol));
            let counts: Vec<_> = used.clone().map(name).collect();
            note!(observer, "a block of {len} symbols, with the counts {}", counts.join(", "));
            self.coder.describe_design(&self.counts, observer);
        }
        let mut payload: f64 =
            used.map(|(s, &count)| f64::from(count) * describe(s, observer)).sum();
        if !matches!(written, Written::Constant) {
            note!(observer, "in this code the block takes {payload:.0} bits, besides its table");
        }
        let mut unsent;
        let mut observer: &mut dyn Observer = observer;
        if let Written::Stored(width) = written {
            payload = len as f64 * f64::from(width);
            observer.spend((bytes as f64 * 8.0 - payload).max(0.0));
            unsent = Unsent::new(observer, width);
            observer = &mut unsent;
        }
        observer.spend((bytes as f64 * 8.0 - payload).max(0.0));
        observer.step(0);
        for symbol in block {
            let bits = describe(symbol.index(), observer);
            observer.spend(bits);
            observer.step(1);
        }
    }

    fn decode_all<S: Symbol + Pod>(
        &mut self,
        mut input: &[u8],
        mut left: usize,
        alphabet: usize,
        output: &mut Vec<S>,
    ) -> Result<()> {
        self.reference.clear();
        cpu::reserve(output, left);
        while left > 0 {
            let mut bits = MsbReader::new(input);
            let len = match read_number(&mut bits)? as usize {
                0 => left,
                units => units.saturating_mul(UNIT),
            };
            if len > left.min(MAX_WINDOW) {
                return Err(Error::corrupt("a block of symbols is too long"));
            }
            let start = output.len();
            output.resize(start + len, S::default());
            self.decode_block(bits, &mut input, alphabet, &mut output[start..])?;
            left -= len;
        }
        if input.is_empty() { Ok(()) } else { Err(Error::corrupt("bytes follow the last block")) }
    }

    /// Reads the rest of the header from `bits`, which started at `input`, and then the block.
    fn decode_block<S: Symbol + Pod>(
        &mut self,
        mut bits: MsbReader<'_>,
        input: &mut &[u8],
        alphabet: usize,
        output: &mut [S],
    ) -> Result<()> {
        match read_number(&mut bits)? {
            CODED => {
                table::read(&mut bits, &self.reference, alphabet, &mut self.table)?;
                self.reference.clone_from(&self.table);
                skip_header(&bits, input)?;
                self.coder.decode(&self.reference, input, output)
            }
            CONSTANT => {
                output.fill(S::from_index(bits.read(width(alphabet)) as usize));
                skip_header(&bits, input)?;
                check_alphabet(&output[..1], alphabet)
            }
            STORED => {
                let width = width(alphabet).checked_sub(read_number(&mut bits)?);
                let width = width.ok_or_else(|| Error::corrupt("stored symbols have no width"))?;
                skip_header(&bits, input)?;
                unstore(input, width, output)?;
                check_alphabet(output, alphabet)
            }
            _ => Err(Error::corrupt("a block of symbols is of an unknown kind")),
        }
    }
}

fn write_header(units: u32, kind: u32, output: &mut Vec<u8>) -> MsbWriter<'_> {
    let mut bits = MsbWriter::new(output);
    write_number(units, &mut bits);
    write_number(kind, &mut bits);
    bits
}

/// Advances `input` past the bytes that `bits` has read from it.
fn skip_header(bits: &MsbReader<'_>, input: &mut &[u8]) -> Result<()> {
    let rest = input.get(bits.position().div_ceil(8) as usize..);
    *input = rest.ok_or_else(|| Error::truncated("a block of symbols"))?;
    Ok(())
}

fn check_alphabet<S: Symbol>(symbols: &[S], alphabet: usize) -> Result<()> {
    match symbols.iter().fold(S::default(), |a, &b| a.max(b)).index() < alphabet {
        true => Ok(()),
        false => Err(Error::corrupt("a stored symbol is outside the alphabet")),
    }
}

impl<C: BlockCoder> StreamCoder for Blocks<C> {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        with_symbols!(input, |symbols| self.encode_all(symbols, input.alphabet(), output, None))
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        let alphabet = output.alphabet();
        with_stream!(output, |symbols| self.decode_all(input, len, alphabet, symbols))
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        let tables = 8 * alphabet as u64;
        let compress = 2 * tables + Splitter::memory(alphabet, len);
        Memory { compress, decompress: tables } + self.coder.memory(alphabet, len.min(MAX_WINDOW))
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let alphabet = input.alphabet();
        with_symbols!(input, |symbols| self.encode_all(symbols, alphabet, output, Some(observer)))
    }
}
