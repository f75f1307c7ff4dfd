//! Reading the fields of a block, as far as its symbols.
//!
//! Only this tells where the next block starts, so it is the part of decoding that threads cannot share.

use super::bits::{Bits, Halt};
use super::block::CodedBlock;
use crate::format::{GROUP, MAX_CODE_LEN, MAX_SYMBOLS, MAX_TABLES, MIN_TABLES};
use alloc::{format, vec::Vec};
use presskit_core::{Error, cpu};
use presskit_prefix::MsbTable;

/// Codes of up to this many bits take one look-up.
const ROOT_BITS: u32 = 10;

#[derive(Clone, Copy, Debug, Default)]
enum Field {
    #[default]
    PrimaryIndex,
    Ranges,
    /// The map of used bytes for each range of 16 whose bit is still set here.
    Bytes(u16),
    Counts,
    Selectors,
    FirstLength,
    /// The steps up or down from this code length to that of the next symbol.
    Lengths(u32),
    Symbols,
}

#[derive(Debug, Default)]
pub(super) struct FieldReader {
    next: Field,
    alphabet: usize,
    table_count: usize,
    selector_count: usize,
    /// The move-to-front list of tables, by which selectors are coded.
    recent: [u8; MAX_TABLES],
    selectors: Vec<u8>,
    lengths: Vec<u8>,
    /// How many of the tables have been read.
    tables_read: usize,
    tables: Vec<Table>,
}

#[derive(Debug)]
struct Table {
    codes: MsbTable,
    /// Lengths that make no code are a fault only if the table is selected.
    fault: Option<Error>,
}

impl Table {
    /// A table whose buffers suit any code, so that a later block never allocates.
    fn full_size() -> Self {
        let mut codes = MsbTable::default();
        let fault = codes.build(&[ROOT_BITS as u8; MAX_SYMBOLS], ROOT_BITS).err();
        Self { codes, fault }
    }
}

impl FieldReader {
    /// A bound on the heap used.
    pub(super) const MEMORY: u64 = 128 << 10;

    /// Gets ready for a new block.
    pub(super) fn reset(&mut self) {
        self.next = Field::PrimaryIndex;
    }

    /// The name of the field that is being read, for the error if the input ends here.
    pub(super) fn place(&self) -> &'static str {
        match self.next {
            Field::PrimaryIndex | Field::Ranges | Field::Bytes(_) | Field::Counts => {
                "a block's header"
            }
            Field::Selectors => "a block's selectors",
            Field::FirstLength | Field::Lengths(_) => "a block's Huffman tables",
            Field::Symbols => "a block's symbols",
        }
    }

    /// Reads on into `block`, up to its end mark.
    pub(super) fn read(&mut self, bits: &mut Bits<'_>, block: &mut CodedBlock) -> Result<(), Halt> {
        loop {
            self.next = match self.next {
                Field::PrimaryIndex => {
                    let field = bits.read(25)?;
                    (block.randomised, block.primary_index) =
                        (field >> 24 == 1, field as usize & 0xff_ffff);
                    Field::Ranges
                }
                Field::Ranges => Field::Bytes(bits.read(16)? as u16),
                Field::Bytes(0) => Field::Counts,
                Field::Bytes(ranges) => {
                    let range = ranges.leading_zeros() as usize;
                    block.used[range] = bits.read(16)? as u16;
                    Field::Bytes(ranges & !(0x8000 >> range))
                }
                Field::Counts => self.read_counts(bits, block)?,
                Field::Selectors => self.read_selectors(bits)?,
                Field::FirstLength => Field::Lengths(bits.read(5)? as u32),
                Field::Lengths(len) => self.read_step(bits, len)?,
                Field::Symbols => {
                    // The loop works on a copy of the bit reader, which stays in registers.
                    return cpu::dispatch(
                        #[inline(always)]
                        || {
                            let mut copy = *bits;
                            let outcome = self.read_symbols(&mut copy, block);
                            *bits = copy;
                            outcome
                        },
                    );
                }
            };
        }
    }

    fn read_counts(&mut self, bits: &mut Bits<'_>, block: &CodedBlock) -> Result<Field, Halt> {
        self.alphabet = block.used.iter().map(|map| map.count_ones() as usize).sum::<usize>() + 2;
        if self.alphabet == 2 {
            return Err(Error::corrupt("a block uses no byte values").into());
        }
        let field = bits.read(18)? as usize;
        (self.table_count, self.selector_count) = (field >> 15, field & 0x7fff);
        if !(MIN_TABLES..=MAX_TABLES).contains(&self.table_count) {
            let message = format!("a block has {} Huffman tables, not 2 to 6", self.table_count);
            return Err(Error::corrupt(message).into());
        }
        self.recent = core::array::from_fn(|table| table as u8);
        self.selectors.clear();
        self.selectors.reserve_exact(self.selector_count.max(32));
        self.lengths.clear();
        self.lengths.reserve_exact(MAX_SYMBOLS);
        self.tables.resize_with(MAX_TABLES, Table::full_size);
        self.tables_read = 0;
        Ok(Field::Selectors)
    }

    fn read_selectors(&mut self, bits: &mut Bits<'_>) -> Result<Field, Halt> {
        while self.selectors.len() < self.selector_count {
            bits.refill();
            let rank = bits.window().leading_ones() as usize;
            if rank >= self.table_count {
                return Err(Error::corrupt("a selector names a table that does not exist").into());
            }
            bits.skip(rank as u32 + 1)?;
            let (recent, table) = (self.recent, self.recent[rank]);
            self.recent = core::array::from_fn(|place| match place {
                0 => table,
                _ => recent[place - usize::from(place <= rank)],
            });
            self.selectors.push(table);
        }
        Ok(Field::FirstLength)
    }

    /// Reads one step up or down from `len`, or the bit that gives it to the next symbol.
    fn read_step(&mut self, bits: &mut Bits<'_>, len: u32) -> Result<Field, Halt> {
        if !(1..=MAX_CODE_LEN).contains(&len) {
            return Err(
                Error::corrupt(format!("a code length of {len} is not from 1 to 20")).into()
            );
        }
        bits.refill();
        match bits.window() >> 30 {
            0b10 => return bits.skip(2).map(|()| Field::Lengths(len + 1)),
            0b11 => return bits.skip(2).map(|()| Field::Lengths(len - 1)),
            _ => bits.skip(1)?,
        }
        self.lengths.push(len as u8);
        if self.lengths.len() < self.alphabet {
            return Ok(Field::Lengths(len));
        }
        let table = &mut self.tables[self.tables_read];
        table.fault = table.codes.build(&self.lengths, ROOT_BITS).err();
        self.lengths.clear();
        self.tables_read += 1;
        Ok(if self.tables_read < self.table_count { Field::FirstLength } else { Field::Symbols })
    }

    #[inline(always)]
    fn read_symbols(&self, bits: &mut Bits<'_>, block: &mut CodedBlock) -> Result<(), Halt> {
        let end_mark = self.alphabet as u16 - 1;
        loop {
            let done = block.symbols.len();
            let Some(&selector) = self.selectors.get(done / GROUP) else {
                return Err(Error::corrupt("a block has too few selectors").into());
            };
            let Table { codes, fault } = &self.tables[usize::from(selector)];
            fault.clone().map_or(Ok(()), Err)?;
            let mut group = [0; GROUP];
            let (count, outcome) = read_group(bits, codes, end_mark, &mut group[done % GROUP..]);
            block.push(&group[done % GROUP..][..count])?;
            if outcome? {
                return Ok(());
            }
        }
    }
}

/// Fills `group`. Returns how many symbols it got, and whether the end mark came after them.
#[inline(always)]
fn read_group(
    bits: &mut Bits<'_>,
    codes: &MsbTable,
    end_mark: u16,
    group: &mut [u16],
) -> (usize, Result<bool, Halt>) {
    for (count, slot) in group.iter_mut().enumerate() {
        if count % 2 == 0 {
            bits.refill();
        }
        // An incomplete canonical code lacks only its highest codewords. So the zeros that are read past
        // the end of the input cannot turn the start of a valid codeword into an invalid one.
        let Some((symbol, len)) = codes.lookup(bits.window()) else {
            return (count, Err(Error::corrupt("the bits match no Huffman code").into()));
        };
        let outcome = bits.skip(len);
        if outcome.is_err() || symbol == end_mark {
            return (count, outcome.map(|()| true));
        }
        *slot = symbol;
    }
    (group.len(), Ok(false))
}
