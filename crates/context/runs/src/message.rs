//! A message as a sequence of runs, whatever the grade.
//!
//! One bit says whether the message opens with more of the last run, whose symbol is 0 in a fresh model.
//! If so, the number of further bytes follows in Elias's gamma code. Then comes each run: its symbol, which
//! differs from the one before, and its length. A length is left out when only one byte remains.

use crate::{cdf::Coder, lengths::code_unbounded, rows::Rows};
use alloc::{boxed::Box, format, vec::Vec};
use presskit_core::{
    Decoding, Encoding, Error, IntervalDecoder, IntervalEncoder, MAX_BLOCK, Memory, Observer,
    Result, check_range, cpu, note,
};

/// What a grade knows. It owns no heap, so copying it allocates nothing.
pub(crate) trait RunModel: Clone + Default {
    /// What it keeps for each symbol that has occurred.
    type Row: Copy + Default;

    /// The symbol of the last run.
    fn last(&self) -> u8;

    /// Codes the symbol of the next run, learns it, and returns it.
    fn code_symbol<C: Coder>(
        &mut self,
        rows: &mut Rows<Self::Row>,
        coder: &mut C,
        symbol: u8,
    ) -> u8;

    /// Codes the length of that run, learns it, and returns it.
    fn code_len<C: Coder>(&mut self, coder: &mut C, len: usize) -> usize;

    /// The probability that the next run is of `symbol`.
    fn probability(&self, rows: &Rows<Self::Row>, symbol: u8) -> f64;
}

const EVEN: u32 = 1 << 15;
/// Bytes decoded between checks of the decoder.
const CHECK_EVERY: usize = 4096;
/// A run up to this long is written with one store.
const SHORT_RUN: usize = 32;

/// A grade with all that it has learnt.
pub(crate) struct Messages<M: RunModel> {
    model: Box<M>,
    rows: Rows<M::Row>,
    /// The probability that a message opens with more of the last run, over 65536.
    p_more: u32,
}

impl<M: RunModel> Messages<M> {
    pub(crate) fn new() -> Self {
        Self { model: Box::default(), rows: Rows::new(), p_more: EVEN }
    }

    pub(crate) fn reset(&mut self) {
        *self.model = M::default();
        self.rows.reset();
        self.p_more = EVEN;
    }

    pub(crate) fn memory(&self, len: usize) -> Memory {
        Memory::both((size_of::<M>() + Rows::<M::Row>::memory(len)) as u64)
    }

    /// Codes how many of the `len` bytes of a message go on with the last run, and returns that.
    #[inline(always)]
    fn code_opening<C: Coder>(&mut self, coder: &mut C, more: usize, len: usize) -> usize {
        note!(coder, "does it open with '{}'?", self.model.last().escape_ascii());
        let goes_on = coder.code(more > 0, self.p_more);
        self.p_more = (15 * self.p_more + if goes_on { 65_000 } else { 500 }) / 16;
        if goes_on && len > 1 { code_unbounded(coder, more, 0) } else { goes_on.into() }
    }

    #[inline(always)]
    fn code_run<C: Coder>(&mut self, coder: &mut C, run: (u8, usize), left: usize) -> (u8, usize) {
        note!(coder, "a run of {} × '{}'", run.1, run.0.escape_ascii());
        let symbol = self.model.code_symbol(&mut self.rows, coder, run.0);
        if left == 1 {
            return (symbol, 1);
        }
        note!(coder, "its length");
        (symbol, self.model.code_len(coder, run.1))
    }

    pub(crate) fn encode<E: IntervalEncoder>(&mut self, input: &[u8], to: &mut E) -> Result<()> {
        check_range("the length of a message", input.len(), 0..=MAX_BLOCK)?;
        if input.is_empty() {
            return Ok(());
        }
        let opening = presskit_mtf::runs(input).next().filter(|run| run.0 == self.model.last());
        let more =
            self.code_opening(&mut Encoding(to), opening.map_or(0, |run| run.1), input.len());
        to.step(more);
        cpu::dispatch(
            #[inline(always)]
            || self.encode_runs(&input[more..], to),
        );
        Ok(())
    }

    #[inline(always)]
    fn encode_runs<E: IntervalEncoder>(&mut self, input: &[u8], encoder: &mut E) {
        let (coder, mut left) = (&mut Encoding(encoder), input.len());
        for run in presskit_mtf::runs(input) {
            self.code_run(coder, run, left);
            coder.step(run.1);
            left -= run.1;
        }
    }

    pub(crate) fn decode<D: IntervalDecoder>(
        &mut self,
        decoder: &mut D,
        len: usize,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        if check_range("the length of a message", len, 0..=MAX_BLOCK)? == 0 {
            return Ok(());
        }
        let start = output.len();
        cpu::reserve(output, len);
        output.resize(start + len, self.model.last());
        let more = self.code_opening(&mut Decoding(decoder), 0, len);
        let rest = output[start..].get_mut(more..).ok_or_else(|| overrun(more, len))?;
        cpu::dispatch(
            #[inline(always)]
            || self.decode_runs(decoder, rest),
        )
    }

    #[inline(always)]
    fn decode_runs<D: IntervalDecoder>(&mut self, from: &mut D, mut rest: &mut [u8]) -> Result<()> {
        while !rest.is_empty() {
            let pause = rest.len().saturating_sub(CHECK_EVERY);
            while rest.len() > pause {
                let left = rest.len();
                let (symbol, len) = self.code_run(&mut Decoding(from), (0, 0), left);
                match rest.first_chunk_mut() {
                    Some(chunk) if len <= SHORT_RUN => *chunk = [symbol; SHORT_RUN],
                    _ => rest.get_mut(..len).ok_or_else(|| overrun(len, left))?.fill(symbol),
                }
                rest = &mut rest[len..];
            }
            from.check()?;
        }
        Ok(())
    }

    pub(crate) fn distribution(&self) -> [f64; 256] {
        let last = usize::from(self.model.last());
        let mut shares = core::array::from_fn(|s| self.model.probability(&self.rows, s as u8));
        shares[last] = 0.0;
        let (p_more, sum) = (f64::from(self.p_more) / 65536.0, shares.iter().sum::<f64>());
        shares.iter_mut().for_each(|share| *share *= (1.0 - p_more) / sum);
        shares[last] = p_more;
        shares
    }
}

#[cold]
fn overrun(len: usize, left: usize) -> Error {
    Error::corrupt(format!("a run of {len} bytes where {left} remain"))
}

impl<M: RunModel> Clone for Messages<M> {
    fn clone(&self) -> Self {
        Self { model: self.model.clone(), rows: self.rows.clone(), p_more: self.p_more }
    }

    fn clone_from(&mut self, source: &Self) {
        self.model.clone_from(&source.model);
        self.rows.clone_from(&source.rows);
        self.p_more = source.p_more;
    }
}
