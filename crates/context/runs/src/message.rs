//! Coding a message as a sequence of runs. This part is the same for every grade.
//!
//! A run is a maximal sequence of equal bytes. Each is coded as its symbol, which differs from the one before,
//! and its length. The length is left out when only one byte of the message remains.
//!
//! A model lives on from one message to the next, so a message may begin in the middle of a run. Its first bit
//! therefore says whether it begins with the symbol of the last run, which is 0 in a fresh model. If so, the
//! number of those bytes follows in Elias's gamma code.

use crate::simd::{self, Kernel, Vector};
use crate::{cdf::CdfCoder, contexts::ContextTables, lengths::code_unbounded};
use alloc::{boxed::Box, format, vec::Vec};
use presskit_core::{
    Decoding, Encoding, Error, IntervalDecoder, IntervalEncoder, MAX_BLOCK, Memory, Observer,
    Result, check_range, cpu, note,
};

/// A run to be coded. A decoder passes zeros for the symbol and the length, and gets the true ones
/// back.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub symbol: u8,
    pub len: usize,
    /// Whether the run starts at the last byte of the message, so that its length is left out.
    pub is_last_byte: bool,
}

/// The model of one grade. Encoder and decoder run the same code, so they cannot drift apart.
///
/// It owns no heap, so copying it allocates nothing. Its tables for each symbol are kept apart, in
/// [`ContextTables`].
pub(crate) trait RunModel: Clone + Default {
    /// The type of the tables whose context is the last run's symbol.
    type AfterLast: Copy + Default;
    /// The type of the tables whose context is the symbol of the run before the last.
    type AfterSecond: Copy + Default;

    /// The symbol of the last run.
    fn last(&self) -> u8;

    /// Codes the next run, learns it, and returns its symbol and length.
    fn code<V: Vector, C: CdfCoder>(
        &mut self,
        tables: &mut TablesOf<Self>,
        coder: &mut C,
        run: Run,
    ) -> (u8, usize);

    /// The probability that the next run is of `symbol`.
    fn probability(&self, tables: &mut TablesOf<Self>, symbol: u8) -> f64;
}

/// The context tables of the model `M`.
pub(crate) type TablesOf<M> =
    ContextTables<<M as RunModel>::AfterLast, <M as RunModel>::AfterSecond>;

/// A probability of one half, over 65536.
const EVEN: u32 = 1 << 15;
/// Bytes decoded between checks of the decoder.
const CHECK_EVERY: usize = 4096;
/// A run up to this long is written with one store.
const SHORT_RUN: usize = 32;

/// A model with everything that it has learnt.
pub(crate) struct MessageCoder<M: RunModel> {
    model: Box<M>,
    tables: TablesOf<M>,
    /// The probability, over 65536, that a message begins with the symbol of the last run.
    p_more: u32,
}

impl<M: RunModel> MessageCoder<M> {
    pub(crate) fn new() -> Self {
        Self { model: Box::default(), tables: ContextTables::new(), p_more: EVEN }
    }

    pub(crate) fn reset(&mut self) {
        *self.model = M::default();
        self.tables.reset();
        self.p_more = EVEN;
    }

    pub(crate) fn memory(&self, len: usize) -> Memory {
        Memory::both((size_of::<M>() + TablesOf::<M>::memory(len)) as u64)
    }

    /// Codes `more`, the number of bytes at the start of a message of `len` that continue the last run,
    /// and returns it.
    #[inline(always)]
    fn code_opening<C: CdfCoder>(&mut self, coder: &mut C, more: usize, len: usize) -> usize {
        note!(coder, "does it open with {}?", coder.name_symbol(self.model.last().into()));
        let goes_on = coder.code(more > 0, self.p_more);
        self.p_more = (15 * self.p_more + if goes_on { 65_000 } else { 500 }) / 16;
        if goes_on && len > 1 { code_unbounded(coder, more, 0) } else { goes_on.into() }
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
        let (model, tables) = (&mut *self.model, &mut self.tables);
        simd::run(EncodeRuns { model, tables, encoder: to, input: &input[more..] });
        Ok(())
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
        simd::run(DecodeRuns { model: &mut *self.model, tables: &mut self.tables, decoder, rest })
    }

    /// The probability of each byte as the first of a message.
    pub(crate) fn distribution(&mut self) -> [f64; 256] {
        let last = usize::from(self.model.last());
        let mut shares =
            core::array::from_fn(|s| self.model.probability(&mut self.tables, s as u8));
        shares[last] = 0.0;
        let (p_more, sum) = (f64::from(self.p_more) / 65536.0, shares.iter().sum::<f64>());
        shares.iter_mut().for_each(|share| *share *= (1.0 - p_more) / sum);
        shares[last] = p_more;
        shares
    }
}

/// The encoder's loop, as a kernel that is compiled once for each instruction set.
struct EncodeRuns<'a, M: RunModel, E> {
    model: &'a mut M,
    tables: &'a mut TablesOf<M>,
    encoder: &'a mut E,
    input: &'a [u8],
}

impl<M: RunModel, E: IntervalEncoder> Kernel for EncodeRuns<'_, M, E> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let (coder, mut left) = (&mut Encoding(self.encoder), self.input.len());
        for (symbol, len) in presskit_mtf::runs(self.input) {
            note!(coder, "a run of {len} × {}", coder.name_symbol(symbol.into()));
            self.model.code::<V, _>(
                self.tables,
                coder,
                Run { symbol, len, is_last_byte: left == 1 },
            );
            coder.step(len);
            left -= len;
        }
    }
}

/// The decoder's loop, as a kernel that is compiled once for each instruction set.
struct DecodeRuns<'a, M: RunModel, D> {
    model: &'a mut M,
    tables: &'a mut TablesOf<M>,
    decoder: &'a mut D,
    /// The part of the output still to be filled.
    rest: &'a mut [u8],
}

impl<M: RunModel, D: IntervalDecoder> Kernel for DecodeRuns<'_, M, D> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Result<()> {
        let Self { model, tables, decoder, mut rest } = self;
        while !rest.is_empty() {
            let pause = rest.len().saturating_sub(CHECK_EVERY);
            while rest.len() > pause {
                let left = rest.len();
                let unknown = Run { symbol: 0, len: 0, is_last_byte: left == 1 };
                let (symbol, len) = model.code::<V, _>(tables, &mut Decoding(decoder), unknown);
                match rest.first_chunk_mut() {
                    Some(chunk) if len <= SHORT_RUN => *chunk = [symbol; SHORT_RUN],
                    _ => rest.get_mut(..len).ok_or_else(|| overrun(len, left))?.fill(symbol),
                }
                rest = &mut rest[len..];
            }
            decoder.check()?;
        }
        Ok(())
    }
}

#[cold]
fn overrun(len: usize, left: usize) -> Error {
    Error::corrupt(format!("a run of {len} bytes where {left} remain"))
}

presskit_core::clone_in_place!(<M: RunModel> MessageCoder { model, tables, p_more });
