//! The adaptive order-0 model of symbol streams.
//!
//! Counts are kept in a tree of tables with 16 slots each, and a symbol is one interval for each table on
//! its path. That keeps the work small on any alphabet. And since each table halves its own counts when
//! the largest passes `decay`, common symbols are tracked closely while rare ones keep a long memory.
//!
//! An alphabet of up to 16 symbols is one table. Otherwise the root's slots start at [`ROOT_STARTS`], so
//! that the smallest symbols, which are the commonest ranks, take one step. Within a slot, a symbol's
//! offset is spelt in hexadecimal digits, highest first. Slots outside the alphabet have no count.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use presskit_core::{
    IntervalDecoder, IntervalEncoder, Memory, Result, Stream, Symbol, Symbols, check_range, cpu,
    note, with_stream, with_symbols,
};

pub(crate) const DEFAULT_DECAY: u32 = 100;

const SLOTS: usize = 16;
const DIGIT_BITS: u32 = SLOTS.ilog2();
const ROOT_STARTS: [u32; SLOTS] = [0, 1, 2, 3, 4, 5, 16, 32, 48, 64, 80, 96, 112, 128, 384, 4480];

/// Counts are kept in fractions of an occurrence, so that halving leaves unused slots next to nothing.
const OCCURRENCE: u32 = 32;
const FIRST_COUNT: u32 = OCCURRENCE / 2;
const CHECK_EVERY: usize = 4096;

/// For each slot, what one occurrence adds to the running sums.
static INCREMENTS: [[u32; SLOTS]; SLOTS] = {
    let mut rows = [[0; SLOTS]; SLOTS];
    let mut cell = 0;
    while cell < SLOTS * SLOTS {
        rows[cell / SLOTS][cell % SLOTS] =
            if cell % SLOTS >= cell / SLOTS { OCCURRENCE } else { 0 };
        cell += 1;
    }
    rows
};

#[derive(Clone, Debug)]
struct Table {
    /// The sum of the counts up to and including each slot.
    ends: [u32; SLOTS],
    /// The table below each slot, or 0 if it has not been needed yet.
    children: [u16; SLOTS],
}

impl Table {
    fn new(slots: u32) -> Self {
        let ends = core::array::from_fn(|slot| (slot as u32 + 1).min(slots) * FIRST_COUNT);
        Self { ends, children: [0; SLOTS] }
    }

    #[inline(always)]
    fn total(&self) -> u32 {
        self.ends[SLOTS - 1]
    }

    /// The start and size of a slot's interval.
    #[inline(always)]
    fn interval(&self, slot: usize) -> (u32, u32) {
        let low = select_unpredictable(slot > 0, self.ends[slot.wrapping_sub(1) % SLOTS], 0);
        (low, self.ends[slot % SLOTS] - low)
    }

    /// Counts an occurrence of `slot`, whose count was `size`.
    #[inline(always)]
    fn update(&mut self, slot: usize, size: u32, limit: u32) {
        let increments = &INCREMENTS[slot % SLOTS];
        self.ends = core::array::from_fn(|at| self.ends[at] + increments[at]);
        if size + OCCURRENCE > limit {
            self.halve();
        }
    }

    #[cold]
    fn halve(&mut self) {
        let (mut old, mut new) = (0, 0);
        for end in &mut self.ends {
            new += (*end - old).div_ceil(2);
            old = core::mem::replace(end, new);
        }
    }

    #[inline(always)]
    fn encode(&mut self, slot: usize, limit: u32, encoder: &mut impl IntervalEncoder) {
        let (low, size) = self.interval(slot);
        encoder.encode(low, size, self.total());
        self.update(slot, size, limit);
    }

    #[inline(always)]
    fn decode(&mut self, limit: u32, decoder: &mut impl IntervalDecoder) -> usize {
        let target = decoder.target(self.total());
        let slot = rank(&self.ends, target);
        let (low, size) = self.interval(slot);
        decoder.consume(low, size, self.total());
        self.update(slot, size, limit);
        slot
    }
}

/// How many of `values` are at most `limit`. All are below 2³¹, and signed comparisons suit vector units.
#[inline(always)]
fn rank(values: &[u32; SLOTS], limit: u32) -> usize {
    values.iter().map(|&value| u32::from(value as i32 <= limit as i32)).sum::<u32>() as usize
}

#[derive(Clone, Debug)]
pub(crate) struct StreamModel {
    /// `decay`, in the units of the counts.
    limit: u32,
    /// The root comes first.
    tables: Vec<Table>,
    /// The first symbol of each slot of the root.
    starts: [u32; SLOTS],
    /// The largest offset within each slot of the root.
    last_offsets: [u32; SLOTS],
}

impl Default for StreamModel {
    fn default() -> Self {
        let (tables, starts, last_offsets) = Default::default();
        Self { limit: DEFAULT_DECAY * OCCURRENCE, tables, starts, last_offsets }
    }
}

/// The bits of the hexadecimal digits that spell offsets up to `last`.
#[inline(always)]
fn offset_bits(last: u32) -> u32 {
    (u32::BITS - last.leading_zeros()).next_multiple_of(DIGIT_BITS)
}

impl StreamModel {
    pub(crate) fn new(decay: u32) -> Result<Self> {
        Ok(Self { limit: check_range("decay", decay, 2..=16_384)? * OCCURRENCE, ..Self::default() })
    }

    pub(crate) fn memory(alphabet: usize, len: usize) -> Memory {
        let tables = (alphabet / (SLOTS - 1)).min(len.saturating_mul(4)) + SLOTS;
        Memory::both((2 * tables * size_of::<Table>()) as u64)
    }

    fn reset(&mut self, alphabet: usize) {
        let last = alphabet as u32 - 1;
        self.starts =
            if alphabet <= SLOTS { core::array::from_fn(|slot| slot as u32) } else { ROOT_STARTS };
        self.last_offsets = core::array::from_fn(|slot| {
            let slot_last = self.starts.get(slot + 1).map_or(last, |next| last.min(next - 1));
            slot_last.saturating_sub(self.starts[slot])
        });
        self.tables.clear();
        self.tables.push(Table::new(rank(&self.starts, last) as u32));
    }

    /// The table below `slot` of `table`. A new one has no slot past `last_digit`.
    #[inline(always)]
    fn child(&mut self, table: usize, slot: usize, last_digit: impl FnOnce() -> u32) -> usize {
        if self.tables[table].children[slot % SLOTS] == 0 {
            core::hint::cold_path();
            self.tables[table].children[slot % SLOTS] = self.tables.len() as u16;
            self.tables.push(Table::new(last_digit() + 1));
        }
        self.tables[table].children[slot % SLOTS].into()
    }

    /// Walks from `slot` of the root to a symbol. `digit` codes one digit, given its table and its shift.
    #[inline(always)]
    fn descend(
        &mut self,
        mut slot: usize,
        mut digit: impl FnMut(&mut Table, u32) -> usize,
    ) -> usize {
        let (start, last) = (self.starts[slot % SLOTS], self.last_offsets[slot % SLOTS]);
        let (mut table, mut offset, mut shift) = (0, 0, offset_bits(last));
        while shift > 0 {
            shift -= DIGIT_BITS;
            table = self.child(table, slot, || (last - offset) >> shift);
            slot = digit(&mut self.tables[table], shift);
            offset |= (slot as u32) << shift;
        }
        (start + offset) as usize
    }

    pub(crate) fn encode(
        &mut self,
        input: Symbols<'_>,
        encoder: impl IntervalEncoder,
    ) -> Result<()> {
        self.reset(input.alphabet());
        with_symbols!(input, |symbols| cpu::dispatch(
            #[inline(always)]
            || self.encode_all(symbols, encoder)
        ))
    }

    #[inline(always)]
    fn encode_all<S: Symbol>(
        &mut self,
        symbols: &[S],
        mut encoder: impl IntervalEncoder,
    ) -> Result<()> {
        let limit = self.limit;
        for symbol in symbols.iter().map(|symbol| symbol.index() as u32) {
            let slot = rank(&self.starts, symbol) - 1;
            let (start, last) = (self.starts[slot % SLOTS], self.last_offsets[slot % SLOTS]);
            match last {
                0 => note!(encoder, "symbol {symbol}"),
                _ => note!(
                    encoder,
                    "symbol {symbol}: the group {start} to {}, then its place",
                    start + last
                ),
            }
            self.tables[0].encode(slot, limit, &mut encoder);
            self.descend(
                slot,
                #[inline(always)]
                |table, shift| {
                    let digit = ((symbol - start) >> shift) as usize % SLOTS;
                    table.encode(digit, limit, &mut encoder);
                    digit
                },
            );
            encoder.step(1);
        }
        encoder.finish()
    }

    pub(crate) fn decode(
        &mut self,
        decoder: impl IntervalDecoder,
        len: usize,
        output: &mut Stream,
    ) -> Result<()> {
        self.reset(output.alphabet());
        with_stream!(output, |symbols| cpu::dispatch(
            #[inline(always)]
            || self.decode_all(decoder, len, symbols)
        ))
    }

    #[inline(always)]
    fn decode_all<S: Symbol>(
        &mut self,
        mut decoder: impl IntervalDecoder,
        len: usize,
        output: &mut Vec<S>,
    ) -> Result<()> {
        let limit = self.limit;
        cpu::reserve(output, len);
        for start in (0..len).step_by(CHECK_EVERY) {
            for _ in 0..CHECK_EVERY.min(len - start) {
                let slot = self.tables[0].decode(limit, &mut decoder);
                let symbol = self.descend(
                    slot,
                    #[inline(always)]
                    |table, _| table.decode(limit, &mut decoder),
                );
                output.push(S::from_index(symbol));
            }
            decoder.check()?;
        }
        decoder.finish()
    }
}
