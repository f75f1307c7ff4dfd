//! The adaptive order-0 model of symbol streams.
//!
//! It is a hierarchical model, like Fenwick's structured model for block sorting. Counts are kept in a tree of
//! cumulative frequency tables with 16 slots each, and a symbol is coded as one interval for each table on its
//! path. That keeps the work small on any alphabet. And since each table halves its own counts when the
//! largest passes `decay`, common symbols are tracked closely while rare ones keep a long memory.
//!
//! An alphabet of up to 16 symbols is one table. Otherwise the root's slots start at [`ROOT_STARTS`], so
//! that the smallest symbols, which are the commonest ranks, take one step. Within a slot, a symbol's
//! offset is spelt in hexadecimal digits, highest first. Slots outside the alphabet have no count.
//!
//! Under an agreed alphabet, the [textbooks' model](crate::counted) takes its place.

use crate::counted::Counts;
use crate::options::RangeOptions;
use alloc::vec::Vec;
use bytemuck::{cast, cast_mut, cast_ref};
use core::hint::select_unpredictable;
use presskit_core::{
    Agreed, IntervalDecoder, IntervalEncoder, Memory, Observer, Result, Stream, Symbol, Symbols,
    cpu, note, with_stream, with_symbols,
};
use wide::{CmpGt, i32x4};

const SLOTS: usize = 16;
const DIGIT_BITS: u32 = SLOTS.ilog2();
const ROOT_STARTS: [u32; SLOTS] = [0, 1, 2, 3, 4, 5, 16, 32, 48, 64, 80, 96, 112, 128, 384, 4480];

/// Counts are kept in fractions of an occurrence, so that halving leaves unused slots next to nothing.
const OCCURRENCE: u32 = 32;
const FIRST_COUNT: u32 = OCCURRENCE / 2;
/// The decoder looks for damage after this many symbols.
const CHECK_EVERY: usize = 4096;

/// A number for each slot, as vectors. All numbers are below 2³¹.
type Vectors = [i32x4; SLOTS / 4];

/// An occurrence of a slot raises its cumulative count and all later ones. The 16 numbers that start `slot`
/// places before the middle of this table are the amounts to add.
static INCREMENTS: [[u32; SLOTS]; 2] = [[0; SLOTS], [OCCURRENCE; SLOTS]];

#[derive(Clone, Debug)]
struct FrequencyTable {
    /// The sum of the counts up to and including each slot.
    ends: Vectors,
    /// The table below each slot, or 0 if it has not been needed yet.
    children: [u16; SLOTS],
}

impl FrequencyTable {
    fn new(slots: u32) -> Self {
        let ends: [u32; SLOTS] =
            core::array::from_fn(|slot| (slot as u32 + 1).min(slots) * FIRST_COUNT);
        Self { ends: cast(ends), children: [0; SLOTS] }
    }

    #[inline(always)]
    fn total(&self) -> u32 {
        self.end(SLOTS - 1)
    }

    #[inline(always)]
    fn end(&self, slot: usize) -> u32 {
        cast_ref::<_, [u32; SLOTS]>(&self.ends)[slot % SLOTS]
    }

    /// The start and size of a slot's interval.
    #[inline(always)]
    fn interval(&self, slot: usize) -> (u32, u32) {
        let low = select_unpredictable(slot > 0, self.end(slot.wrapping_sub(1)), 0);
        (low, self.end(slot) - low)
    }

    /// Counts an occurrence of `slot`, whose count was `size`.
    #[inline(always)]
    fn update(&mut self, slot: usize, size: u32, limit: u32) {
        let increments = INCREMENTS.as_flattened()[SLOTS - slot % SLOTS..].as_chunks::<4>().0;
        for (ends, &increments) in self.ends.iter_mut().zip(increments) {
            *ends += cast::<_, i32x4>(increments);
        }
        if size + OCCURRENCE > limit {
            self.halve();
        }
    }

    #[cold]
    fn halve(&mut self) {
        let (mut old, mut new) = (0, 0);
        for end in cast_mut::<_, [u32; SLOTS]>(&mut self.ends) {
            new += (*end - old).div_ceil(2);
            old = core::mem::replace(end, new);
        }
    }

    #[inline(always)]
    fn encode(&mut self, slot: usize, limit: u32, encoder: &mut impl IntervalEncoder) {
        let (low, size) = self.interval(slot);
        encoder.encode_unchecked(low, size, self.total());
        self.update(slot, size, limit);
    }

    #[inline(always)]
    fn decode(&mut self, limit: u32, decoder: &mut impl IntervalDecoder) -> usize {
        let target = decoder.target_unchecked(self.total());
        let slot = rank(&self.ends, target);
        let (low, size) = self.interval(slot);
        decoder.consume_unchecked(low, size, self.total());
        self.update(slot, size, limit);
        slot
    }
}

/// How many of the ascending `values` are at most `limit`.
#[inline(always)]
fn rank(values: &Vectors, limit: u32) -> usize {
    let above = |vector: usize| {
        values[vector].cmp_gt(i32x4::splat(limit as i32)).move_mask() << (4 * vector)
    };
    ((above(0) | above(1)) | (above(2) | above(3)) | 1 << SLOTS).trailing_zeros() as usize
}

#[derive(Clone, Debug)]
pub(crate) struct StreamModel {
    /// `decay`, in the units of the counts.
    limit: u32,
    /// The root comes first.
    tables: Vec<FrequencyTable>,
    /// The first symbol of each slot of the root.
    starts: [u32; SLOTS],
    /// The largest offset within each slot of the root.
    last_offsets: [u32; SLOTS],
    /// The size of the alphabet, if one is agreed.
    agreed: Option<usize>,
}

impl Default for StreamModel {
    fn default() -> Self {
        let (tables, starts, last_offsets) = Default::default();
        Self {
            limit: RangeOptions::DECAY.default_value() * OCCURRENCE,
            tables,
            starts,
            last_offsets,
            agreed: None,
        }
    }
}

/// The bits of the hexadecimal digits that spell offsets up to `last`.
#[inline(always)]
fn offset_bits(last: u32) -> u32 {
    (u32::BITS - last.leading_zeros()).next_multiple_of(DIGIT_BITS)
}

impl StreamModel {
    pub(crate) fn new(decay: u32) -> Result<Self> {
        Ok(Self { limit: RangeOptions::DECAY.check(decay)? * OCCURRENCE, ..Self::default() })
    }

    pub(crate) fn memory(alphabet: usize, len: usize) -> Memory {
        let tables = (alphabet / (SLOTS - 1)).min(len.saturating_mul(4)) + SLOTS;
        Memory::both((2 * tables * size_of::<FrequencyTable>()) as u64)
    }

    pub(crate) fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        let Agreed::Alphabet(size @ 2..=256) = agreed else { return Err(agreed.refusal()) };
        self.agreed = Some(size);
        Ok(())
    }

    /// The textbooks' model, if `alphabet` is the agreed one.
    fn counts(&self, alphabet: usize) -> Option<Counts> {
        (self.agreed == Some(alphabet)).then(|| Counts::new(alphabet, self.limit / OCCURRENCE))
    }

    pub(crate) fn explain_tables(&self, input: Symbols<'_>, observer: &mut dyn Observer) {
        if let Some(counts) = self.counts(input.alphabet()) {
            counts.explain_table(input.bytes(), observer);
        }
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
        self.tables.push(FrequencyTable::new(rank(&cast(self.starts), last) as u32));
    }

    /// The table below `slot` of `table`. A new one has no slot past `last_digit`.
    #[inline(always)]
    fn child(&mut self, table: usize, slot: usize, last_digit: impl FnOnce() -> u32) -> usize {
        if self.tables[table].children[slot % SLOTS] == 0 {
            core::hint::cold_path();
            self.tables[table].children[slot % SLOTS] = self.tables.len() as u16;
            self.tables.push(FrequencyTable::new(last_digit() + 1));
        }
        self.tables[table].children[slot % SLOTS].into()
    }

    /// Walks from `slot` of the root to a symbol. `digit` codes one digit, given its table and its shift.
    #[inline(always)]
    fn descend(
        &mut self,
        mut slot: usize,
        mut digit: impl FnMut(&mut FrequencyTable, u32) -> usize,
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
        if let Some(counts) = self.counts(input.alphabet()) {
            return counts.encode(input.bytes(), encoder);
        }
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
            let slot = rank(&cast(self.starts), symbol) - 1;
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
        if let Some(counts) = self.counts(output.alphabet()) {
            return counts.decode(decoder, len, output);
        }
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
