//! A finite-context model of fixed order, also called an order-k Markov model, and how each mode counts.
//!
//! A byte's context is the `order` bytes before it, with zeros before the first message. Each context that has
//! occurred has one [row] of counts, and the byte is predicted from that row alone.

mod coding;
mod explain;

use crate::row_coder::RowCoder;
use crate::table::{Record, Table};
use crate::{MarkovOptions, Mode, row};
use presskit_core::{Error, Predict, Result, check_symbols, clone_in_place};

/// An adaptive context halves its counts at this total, so that it follows slow change.
const ADAPTIVE_TOTAL: u32 = 1 << 14;
/// Training halves them only when they, with the escape, would no longer fit.
const TRAINED_TOTAL: u32 = row::MAX_TOTAL - 256;
/// A two-pass table covers no more bytes than one row can count.
const MAX_PART: usize = row::MAX_TOTAL as usize;

/// A pure order-k Markov model: each byte is predicted from the counts of one context.
#[doc(alias("finite-context model", "order-k"))]
#[derive(Debug)]
pub struct Markov {
    options: MarkovOptions,
    table: Table,
    rows: RowCoder,
    /// The last `order` bytes, the newest lowest.
    context: u64,
    /// The number of different symbols: 256, unless an alphabet is agreed.
    alphabet: usize,
}

impl Default for Markov {
    fn default() -> Self {
        Self::unchecked(MarkovOptions::default())
    }
}

clone_in_place!(Markov { options, table, rows, context, alphabet });

/// The weight of the escape, which stands for all the bytes that `row` lacks. As in PPM's method C it is the
/// number of distinct bytes, but a full row needs no escape.
#[inline(always)]
fn escape_weight(row: &[u32], alphabet: usize) -> u32 {
    if row.len() < alphabet { row.len() as u32 } else { 0 }
}

impl Markov {
    /// Checks the options.
    pub fn new(options: MarkovOptions) -> Result<Self> {
        Ok(Self::unchecked(options.checked()?))
    }

    fn unchecked(options: MarkovOptions) -> Self {
        Self {
            options,
            table: Table::new(options.order, options.memory),
            rows: RowCoder::default(),
            context: 0,
            alphabet: 256,
        }
    }

    /// Adds the counts of `sample` to the table of a [`Mode::Fixed`] model. They survive
    /// [`reset`](crate::Model::reset).
    ///
    /// It fails in the other modes. An adaptive model is trained with [`Primed`](crate::Primed).
    pub fn train(&mut self, sample: &[u8]) -> Result<()> {
        if self.options.mode != Mode::Fixed {
            return Err(Error::parameter("only a Markov model in the fixed mode can be trained"));
        }
        check_symbols(sample, self.alphabet)?;
        let mut context = 0;
        for &byte in sample {
            self.count(context, byte, TRAINED_TOTAL);
            context = self.after(context, byte);
        }
        Ok(())
    }

    /// The count of each byte after the last `order` bytes of `text`.
    ///
    /// A two-pass model has the counts of the last table that it coded with, or what is left of them.
    pub fn counts(&self, text: &[u8]) -> [u32; 256] {
        let context = text.iter().fold(0, |context, &byte| self.after(context, byte));
        let mut counts = [0; 256];
        for (byte, count) in row::counts(self.table.row(self.table.find(context))) {
            counts[usize::from(byte)] = count;
        }
        counts
    }

    fn is_two_pass(&self) -> bool {
        matches!(self.options.mode, Mode::Static | Mode::Decrement)
    }

    #[inline(always)]
    fn after(&self, context: u64, byte: u8) -> u64 {
        (context << 8 | u64::from(byte)) & self.context_mask()
    }

    #[inline(always)]
    fn context_mask(&self) -> u64 {
        !u64::MAX.unbounded_shl(8 * self.options.order as u32)
    }

    /// Prefetches the record that is needed 8 bytes into `coming`, and the bucket that is needed 16 bytes in.
    #[inline(always)]
    fn prefetch(&self, coming: &[u8]) {
        if let Some(&[sooner, later]) = coming.as_chunks().0.first_chunk() {
            let context = |bytes| u64::from_be_bytes(bytes) & self.context_mask();
            self.table.prefetch(context(sooner), context(later));
        }
    }

    /// Counts `byte` after `context`, and returns whether there was room.
    #[inline(always)]
    fn count(&mut self, context: u64, byte: u8, max_total: u32) -> bool {
        let record = self.table.find(context);
        let place = row::find(self.table.row(record), byte);
        self.count_found(context, record, place, byte, max_total)
    }

    #[inline(always)]
    fn count_found(
        &mut self,
        context: u64,
        record: Option<Record>,
        place: Result<usize, usize>,
        byte: u8,
        max_total: u32,
    ) -> bool {
        let Some(record) = record else {
            return self.table.create(context, &[row::entry(byte, 1)]).is_some();
        };
        let row = self.table.row_mut(record);
        if row::total(row) >= max_total {
            row::halve(row);
        }
        match place {
            Ok(place) => row::add(row, place, 1),
            Err(place) => return self.table.insert(record, place, byte).is_some(),
        }
        true
    }

    /// Updates the counts for a byte that was just coded, as the mode requires, and moves to the next context.
    #[inline(always)]
    fn update(&mut self, record: Option<Record>, place: Result<usize, usize>, byte: u8) {
        match (self.options.mode, record, place) {
            (Mode::Adaptive, ..) => {
                let had_room = self.count_found(self.context, record, place, byte, ADAPTIVE_TOTAL);
                if !had_room {
                    self.table.clear();
                }
            }
            (Mode::Decrement, Some(record), Ok(place)) => {
                row::add(self.table.row_mut(record), place, -1)
            }
            _ => {}
        }
        self.context = self.after(self.context, byte);
    }

    /// Starts a new table with the counts of as much of `input` as fits, and returns how much that is.
    fn first_pass(&mut self, input: &[u8]) -> usize {
        self.table.clear();
        self.table.reserve(input.len());
        let mut context = self.context;
        let input = &input[..input.len().min(MAX_PART)];
        for (at, &byte) in input.iter().enumerate() {
            self.prefetch(&input[at..]);
            if !self.count(context, byte, row::MAX_TOTAL) {
                return at;
            }
            context = self.after(context, byte);
        }
        input.len()
    }
}

impl Predict for Markov {
    /// A two-pass model has not seen the next message, so it answers as a fixed model with its last table would.
    fn distribution(&mut self) -> [f64; 256] {
        let row = self.table.row(self.table.find(self.context));
        let mut probabilities = [0.0; 256];
        if row::total(row) == 0 {
            probabilities[..self.alphabet].fill(1.0 / self.alphabet as f64);
            return probabilities;
        }
        let escape = f64::from(escape_weight(row, self.alphabet));
        let total = f64::from(row::total(row)) + escape;
        let missing = self.alphabet.saturating_sub(row.len()).max(1) as f64;
        probabilities[..self.alphabet].fill(escape / total / missing);
        for (byte, count) in row::counts(row) {
            probabilities[usize::from(byte)] = f64::from(count) / total;
        }
        probabilities
    }
}
