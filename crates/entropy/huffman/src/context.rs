//! Order-1 Huffman coding: the previous symbol is the context that selects the code.
//!
//! A context gets a code of its own only if that saves more than its table costs. All other
//! contexts use one shared code.
//!
//! A stream is laid out by [`OrPlain`]. It is cut into blocks of 2²⁰ symbols, which follow one another
//! with no padding, highest bit first. A block has, in the form of [`table`]:
//!
//! 1. A table with 2 for each symbol whose successors have a code of their own, and 1 for every other
//!    symbol that occurs. The later tables list only the symbols that occur.
//! 2. The lengths of the shared code, which serves the other symbols' successors and the block's first symbol.
//! 3. The lengths of each symbol's own code, with the shared code as the reference.
//!
//! The symbols' codes come next. A code with one symbol takes no bits.

use crate::static_coder::{MAX_LEN, build_complete, to_lengths};
use crate::{LengthBuilder, MsbTable, msb_codes};
use alloc::vec::Vec;
use presskit_core::bits::{MsbReader, MsbWriter};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, StreamCoder, Symbol, Symbols, note, with_stream,
    with_symbols,
};
use presskit_histogram::{OrPlain, table};
use presskit_prefix::parts::refill;

const BLOCK: usize = 1 << 20;
/// The codes of a block have at most this many entries together, which bounds memory on large alphabets.
const MAX_CELLS: usize = 1 << 20;
const MAX_CODES: usize = 1024;
/// A symbol that is rarer than this in a block has no code of its own.
const MIN_COUNT: usize = 16;
const ROOT_BITS: u32 = 9;
const WHAT: &str = "an order-1 Huffman stream";

/// The entries of the first table: a context uses the shared code, or has its own.
const SHARES: u16 = 1;
const OWNS: u16 = 2;

/// The order-1 Huffman coder: each symbol's successors get a code of their own, if that pays for its table.
#[derive(Clone, Debug, Default)]
pub struct ContextHuffman(OrPlain<Coder>);

presskit_histogram::forward_stream_coder!(ContextHuffman);

/// How many codes a block may have beside the shared one.
fn max_own_codes(len: usize, used: usize) -> usize {
    (len / MIN_COUNT).min(MAX_CELLS / used.max(1) - 1).min(MAX_CODES).min(used)
}

/// The order-1 coder without the fallback on packing. A symbol's *rank* is its place among the
/// symbols that occur in the block.
#[derive(Clone, Debug, Default)]
struct Coder {
    marks: Vec<u16>,
    /// By rank: the symbol, and which code follows it. Code 0 is the shared one.
    contexts: Vec<(u16, u16)>,
    lengths: Vec<u8>,
    table: Vec<u16>,
    shared: Vec<u16>,

    builder: LengthBuilder,
    /// Each symbol's count, and then its rank.
    ranks: Vec<u32>,
    /// The count and rank of the symbols that may get a code.
    candidates: Vec<(u32, u16)>,
    /// A row for each code, by rank: first counts, then `code << 8 | length`.
    cells: Vec<u32>,
    trial: Vec<u8>,

    /// For each code, its decoding table, or the rank of its only symbol if it has just one.
    readers: Vec<(MsbTable, Option<u16>)>,
}

impl Coder {
    /// Ranks the symbols, and counts the successors of each of the commonest in a row of its own.
    /// Row 0 counts every symbol, until `choose_codes` subtracts the rows that it keeps.
    fn count<S: Symbol>(&mut self, block: &[S]) {
        let Self { ranks, contexts, candidates, cells, .. } = self;
        refill(ranks, block.iter().fold(S::default(), |a, &b| a.max(b)).index() + 1, 0);
        block.iter().for_each(|symbol| ranks[symbol.index()] += 1);
        contexts.clear();
        candidates.clear();
        cells.clear();
        for (symbol, slot) in ranks.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
            if *slot as usize >= MIN_COUNT {
                candidates.push((*slot, contexts.len() as u16));
            }
            cells.push(*slot);
            *slot = contexts.len() as u32;
            contexts.push((symbol as u16, 0));
        }
        let used = contexts.len();
        candidates.sort_unstable_by(|a, b| b.cmp(a));
        candidates.truncate(max_own_codes(block.len(), used));
        for (&(_, rank), code) in candidates.iter().zip(1..) {
            contexts[usize::from(rank)].1 = code;
        }
        cells.resize((candidates.len() + 1) * used, 0);
        let mut row = 0;
        for symbol in block {
            let rank = ranks[symbol.index()] as usize;
            cells[row * used + rank] += u32::from(row > 0);
            row = contexts[rank].1.into();
        }
    }

    /// Puts the best code for `row` in `lengths` and `table`, and returns the bits that its symbols take.
    fn design(&mut self, row: usize) -> Result<u64> {
        let counts = &self.cells[row * self.contexts.len()..][..self.contexts.len()];
        refill(&mut self.lengths, counts.len(), 0);
        let bits = self.builder.build(counts, MAX_LEN, &mut self.lengths)?;
        self.table.clear();
        self.table.extend(self.lengths.iter().map(|&len| u16::from(len)));
        Ok(if is_lone(&self.lengths) { 0 } else { bits })
    }

    /// Keeps the codes that beat an order-0 code, and takes their symbols out of the shared row.
    fn choose_codes(&mut self) -> Result<()> {
        let used = self.contexts.len();
        let order_0_is_free = self.design(0)? == 0;
        self.shared.clone_from(&self.table);
        refill(&mut self.marks, self.ranks.len(), 0);
        for rank in 0..used {
            let (symbol, row) = (self.contexts[rank].0, usize::from(self.contexts[rank].1));
            let pays = row > 0 && !order_0_is_free && self.pays(row)?;
            self.marks[usize::from(symbol)] = if pays { OWNS } else { SHARES };
            if pays {
                (0..used).for_each(|next| self.cells[next] -= self.cells[row * used + next]);
            } else {
                self.contexts[rank].1 = 0;
            }
        }
        Ok(())
    }

    /// Whether a code for `row`, with its table, is shorter than the order-0 code for the same
    /// symbols.
    fn pays(&mut self, row: usize) -> Result<bool> {
        let own = self.design(row)?;
        self.trial.clear();
        let mut bits = MsbWriter::new(&mut self.trial);
        table::write(&self.table, &self.shared, &mut bits);
        let counts = &self.cells[row * self.contexts.len()..];
        let shared =
            counts.iter().zip(&self.shared).map(|(&n, &len)| u64::from(n) * u64::from(len));
        Ok(own + bits.position() < shared.sum())
    }

    /// Writes the table of `row`, and turns its counts into codes.
    fn write_code(&mut self, row: usize, bits: &mut MsbWriter<'_>) -> Result<()> {
        let is_free = self.design(row)? == 0;
        table::write(&self.table, if row == 0 { &[] } else { &self.shared }, bits);
        if row == 0 {
            self.shared.clone_from(&self.table);
        }
        let cells = &mut self.cells[row * self.contexts.len()..][..self.contexts.len()];
        msb_codes(&self.lengths, cells)?;
        for (cell, &len) in cells.iter_mut().zip(&self.lengths) {
            *cell = if is_free { 0 } else { *cell << 8 | u32::from(len) };
        }
        Ok(())
    }

    fn write<S: Symbol, O: Observer + ?Sized>(
        &mut self,
        symbols: &[S],
        output: &mut Vec<u8>,
        observer: &mut O,
    ) -> Result<()> {
        let mut bits = MsbWriter::new(output);
        for block in symbols.chunks(BLOCK) {
            let start = bits.position();
            self.count(block);
            self.choose_codes()?;
            table::write(&self.marks, &[], &mut bits);
            self.write_code(0, &mut bits)?;
            for rank in 0..self.contexts.len() {
                if let row @ 1.. = self.contexts[rank].1 {
                    self.write_code(row.into(), &mut bits)?;
                }
            }
            let owners = self.contexts.iter().filter(|(_, row)| *row > 0);
            note!(
                observer,
                "{} symbols get a code for what follows them, and the rest share one",
                owners.count()
            );
            observer.spend((bits.position() - start) as f64);
            observer.step(0);
            self.write_symbols(block, &mut bits, observer);
        }
        bits.finish();
        Ok(())
    }

    fn write_symbols<S: Symbol, O: Observer + ?Sized>(
        &self,
        block: &[S],
        bits: &mut MsbWriter<'_>,
        observer: &mut O,
    ) {
        let (mut before, mut row) = (0, 0);
        for symbol in block {
            let rank = self.ranks[symbol.index()] as usize;
            let cell = self.cells[usize::from(row) * self.contexts.len() + rank];
            let (code, len) = (cell >> 8, cell as u8 as usize);
            bits.write(code.into(), len as u32);
            if observer.wants_notes() {
                let (before, this) =
                    (observer.name_symbol(before.into()), observer.name_symbol(symbol.index()));
                match (row, len) {
                    (0, 0) => note!(observer, "{this} is all that the shared code has"),
                    (_, 0) => note!(observer, "after {before}, {this} is certain"),
                    (0, _) => note!(observer, "in the shared code, {this} is {code:0len$b}"),
                    _ => note!(observer, "after {before}, {this} is {code:0len$b}"),
                }
            }
            observer.spend(len as f64);
            observer.step(1);
            (before, row) = self.contexts[rank];
        }
    }

    fn read_codes(&mut self, bits: &mut MsbReader<'_>, len: usize, alphabet: usize) -> Result<()> {
        table::read(bits, &[], alphabet, &mut self.marks)?;
        self.contexts.clear();
        let mut owners = 0;
        for (symbol, &mark) in self.marks.iter().enumerate().filter(|(_, mark)| **mark > 0) {
            owners += usize::from(mark >= OWNS);
            self.contexts.push((symbol as u16, if mark >= OWNS { owners as u16 } else { 0 }));
        }
        let used = self.contexts.len();
        if owners > max_own_codes(len, used) {
            return Err(Error::corrupt("a block has more codes than its length allows"));
        }
        self.readers.resize_with(self.readers.len().max(owners + 1), Default::default);
        self.shared.clear();
        for (row, (reader, lone)) in self.readers[..=owners].iter_mut().enumerate() {
            table::read(bits, &self.shared, used, &mut self.table)?;
            to_lengths(&self.table, &mut self.lengths);
            *lone = is_lone(&self.lengths).then(|| (self.lengths.len() - 1) as u16);
            if lone.is_none() {
                let longest = self.lengths.iter().fold(1, |a, &b| a.max(b));
                build_complete(reader, &self.lengths, root_bits(row, used).min(longest.into()))?;
            }
            if row == 0 {
                self.shared.clone_from(&self.table);
            }
        }
        Ok(())
    }

    fn read<S: Symbol>(
        &mut self,
        input: &[u8],
        len: usize,
        alphabet: usize,
        output: &mut Vec<S>,
    ) -> Result<()> {
        let mut bits = MsbReader::new(input);
        for start in (0..len).step_by(BLOCK) {
            let len = BLOCK.min(len - start);
            self.read_codes(&mut bits, len, alphabet)?;
            let mut row = 0;
            output.extend((0..len).map(|_| {
                let (reader, lone) = &self.readers[usize::from(row)];
                bits.refill();
                let rank = lone.or_else(|| reader.decode(&mut bits)).unwrap_or(0);
                let symbol;
                (symbol, row) = self.contexts[usize::from(rank)];
                S::from_index(symbol.into())
            }));
            bits.check(WHAT)?;
        }
        crate::padding::check_end(&bits, input, WHAT)
    }
}

/// The shared code of a large alphabet has mostly long codes, and so gets a larger table.
fn root_bits(row: usize, used: usize) -> u32 {
    if row == 0 { (used.max(1).ilog2() + 2).clamp(ROOT_BITS, 16) } else { ROOT_BITS }
}

/// Whether the code has exactly one symbol.
fn is_lone(lengths: &[u8]) -> bool {
    lengths.iter().filter(|&&len| len > 0).count() == 1
}

impl StreamCoder for Coder {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        with_symbols!(input, |symbols| self.write(symbols, output, &mut ()))
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        let alphabet = output.alphabet();
        with_stream!(output, |symbols| self.read(input, len, alphabet, symbols))
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        let codes = (len / MIN_COUNT).min(MAX_CODES).min(alphabet) + 1;
        let (common, cells) =
            (32 * alphabet as u64 + 256, (codes * alphabet).min(MAX_CELLS) as u64);
        let reader = 2 * size_of::<MsbTable>() as u64 + MsbTable::memory(0, ROOT_BITS);
        // Each reader keeps the largest list that it ever had, and lists shrink as codes grow in number.
        let lists: u64 = (1..=codes).map(|nth| 4 * alphabet.min(MAX_CELLS / nth) as u64).sum();
        let shared = MsbTable::memory(0, root_bits(0, alphabet));
        Memory {
            compress: 2 * common + 8 * cells + LengthBuilder::memory(alphabet.min(len)),
            decompress: common + codes as u64 * reader + lists + shared,
        }
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        with_symbols!(input, |symbols| self.write(symbols, output, observer))
    }
}
