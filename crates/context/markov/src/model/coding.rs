//! How each mode turns a message into intervals for the coder.
//!
//! - **Fixed and adaptive.** A byte that the context has seen is an interval as wide as its count. After
//!   those comes the escape, as wide as the number of such bytes, which stands for all others. It is followed
//!   by the byte's rank among them. A context that has seen nothing sends only the rank.
//! - **Static and decrement.** The message is cut where a table would pass the budget or 2²⁴ − 1 bytes.
//!   Each part starts with a raw bit, 1 for the last part, or else 0 and its length in twice 12 raw bits.
//!   A context's counts are [sent](crate::row_coder) just before the first byte that it predicts, so the
//!   contexts themselves cost nothing. Each byte is an interval as wide as its count.

use super::{Markov, escape_weight};
use crate::row_coder::RowCoder;
use crate::table::Record;
use crate::{Mode, row};
use alloc::vec::Vec;
use presskit_core::{
    Agreed, BitCoder, Decoding, Encoding, Error, IntervalDecoder, IntervalEncoder, Memory, Model,
    Observer, Result, check_symbols,
};

const HALF_LEN_BITS: u32 = 12;
/// The decoder looks for damage after this many bytes.
const CHECK_EVERY: usize = 4096;

impl Markov {
    #[inline(always)]
    fn encode_part<E: IntervalEncoder>(&mut self, part: &[u8], encoder: &mut E) -> Result<()> {
        let is_two_pass = self.is_two_pass();
        for (at, &byte) in part.iter().enumerate() {
            self.prefetch(&part[at..]);
            let record = self.table.find(self.context);
            if is_two_pass && record.is_some_and(|record| self.table.mark(record)) {
                self.send_row(record, encoder)?;
            }
            let row = self.table.row(record);
            let (seen, place) = (row::total(row), row::find(row, byte));
            let total = if is_two_pass { seen } else { seen + escape_weight(row, self.alphabet) };
            if encoder.wants_notes() {
                self.describe_byte(row, place, byte, encoder);
            }
            match place {
                Ok(place) => {
                    let (low, size) = row::interval(row, place);
                    encoder.encode(low, size, total);
                }
                Err(place) => {
                    if total > 0 {
                        encoder.encode(seen, total - seen, total);
                    }
                    encoder.encode(
                        u32::from(byte) - place as u32,
                        1,
                        (self.alphabet - row.len()) as u32,
                    );
                }
            }
            self.update(record, place, byte);
            encoder.step(1);
        }
        Ok(())
    }

    #[inline(always)]
    fn send_row<E: IntervalEncoder>(
        &mut self,
        record: Option<Record>,
        encoder: &mut E,
    ) -> Result<()> {
        if encoder.wants_notes() {
            self.describe_sending(encoder);
        }
        encoder.itemise(false);
        self.rows.encode(self.table.row(record), encoder)?;
        encoder.itemise(true);
        encoder.step(0);
        Ok(())
    }

    /// Decodes a byte in the fixed or the adaptive mode.
    #[inline(always)]
    fn decode_one_pass(&mut self, decoder: &mut impl IntervalDecoder) -> u8 {
        let record = self.table.find(self.context);
        let row = self.table.row(record);
        let (seen, total) = (row::total(row), row::total(row) + escape_weight(row, self.alphabet));
        if total > 0 {
            let target = decoder.target(total);
            if target < seen {
                return self.take(record, target, total, decoder);
            }
            decoder.consume(seen, total - seen, total);
        }
        let rank = decoder.target((self.alphabet - row.len()) as u32);
        decoder.consume(rank, 1, (self.alphabet - row.len()) as u32);
        let (byte, place) = row::find_missing(row, rank as usize);
        self.update(record, Err(place), byte);
        byte
    }

    /// Decodes a byte in a two-pass mode.
    #[inline(always)]
    fn decode_two_pass(&mut self, decoder: &mut impl IntervalDecoder) -> Result<u8> {
        let mut record = self.table.find(self.context);
        if record.is_none() {
            record = self.table.create(self.context, self.rows.decode(decoder)?);
        }
        let total = row::total(self.table.row(record));
        if total == 0 {
            decoder.check()?;
            return Err(Error::corrupt("the counts that were sent do not fit the message"));
        }
        let target = decoder.target(total);
        // The byte is one of those in the row, so the next record can be on its way before it is known.
        let bytes = self.table.row(record).iter().map(|&entry| row::byte(entry));
        self.table.prefetch_each(bytes.map(|byte| self.after(self.context, byte)));
        Ok(self.take(record, target, total, decoder))
    }

    /// Decodes the byte whose interval holds `target`.
    #[inline(always)]
    fn take(
        &mut self,
        record: Option<Record>,
        target: u32,
        total: u32,
        decoder: &mut impl IntervalDecoder,
    ) -> u8 {
        let row = self.table.row(record);
        let place = row::find_target(row, target);
        let ((low, size), byte) = (row::interval(row, place), row::byte(row[place]));
        decoder.consume(low, size, total);
        self.update(record, Ok(place), byte);
        byte
    }
}

/// Codes the length of the next part of a message that has `left` bytes to go.
fn code_part_len(len: usize, left: usize, coder: &mut impl BitCoder) -> usize {
    if coder.code_raw(u32::from(len == left), 1) == 1 {
        return left;
    }
    let high = coder.code_raw(len as u32 >> HALF_LEN_BITS, HALF_LEN_BITS);
    (high << HALF_LEN_BITS | coder.code_raw(len as u32 % (1 << HALF_LEN_BITS), HALF_LEN_BITS))
        as usize
}

impl Model for Markov {
    fn encode<E: IntervalEncoder>(&mut self, mut input: &[u8], encoder: &mut E) -> Result<()> {
        check_symbols(input, self.alphabet)?;
        while !input.is_empty() {
            let mut len = input.len();
            if self.is_two_pass() {
                len = self.first_pass(input);
                self.rows.reset();
                if encoder.wants_notes() {
                    self.describe_table(len, encoder);
                }
                encoder.itemise(false);
                code_part_len(len, input.len(), &mut Encoding(encoder));
                encoder.itemise(true);
                encoder.step(0);
            }
            self.encode_part(&input[..len], encoder)?;
            input = &input[len..];
        }
        Ok(())
    }

    fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        mut left: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        let (is_two_pass, before) = (self.is_two_pass(), output.len());
        while left > 0 {
            let mut len = left;
            if is_two_pass {
                self.table.clear();
                self.rows.reset();
                len = code_part_len(0, left, &mut Decoding(decoder));
                self.table.reserve(len.min(left));
            }
            if !(1..=left).contains(&len) {
                return Err(Error::corrupt("a part of a message has an impossible length"));
            }
            for start in (0..len).step_by(CHECK_EVERY) {
                for _ in 0..CHECK_EVERY.min(len - start) {
                    output.push(if is_two_pass {
                        self.decode_two_pass(decoder)?
                    } else {
                        self.decode_one_pass(decoder)
                    });
                }
                decoder.check()?;
            }
            left -= len;
        }
        check_symbols(&output[before..], self.alphabet)
            .map_err(|_| Error::corrupt("counts were sent for a symbol outside the alphabet"))
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        match agreed {
            // A table that has been trained may hold any byte.
            Agreed::Alphabet(size @ 2..=256)
                if self.options.mode != Mode::Fixed || self.table.contexts().is_empty() =>
            {
                self.alphabet = size;
                self.reset();
            }
            Agreed::Context(context) => {
                check_symbols(context, self.alphabet)?;
                self.context = context.iter().fold(0, |context, &byte| self.after(context, byte));
            }
            _ => return Err(agreed.refusal()),
        }
        Ok(())
    }

    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        self.describe_rows(observer);
    }

    fn reset(&mut self) {
        self.context = 0;
        if self.options.mode != Mode::Fixed {
            self.table.clear();
        }
    }

    fn memory(&self, len: usize) -> Memory {
        let counted = self.table.memory(len) + RowCoder::MEMORY;
        match self.options.mode {
            Mode::Fixed => Memory::both(self.table.held()),
            Mode::Adaptive => Memory::both(counted),
            // Damaged input can give every context a full row.
            _ => Memory {
                compress: counted,
                decompress: self.table.memory(len.saturating_mul(64)) + RowCoder::MEMORY,
            },
        }
    }
}
