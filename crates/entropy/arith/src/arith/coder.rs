//! The classic integer arithmetic coder of Witten, Neal and Cleary.
//!
//! The message is a number between the bounds `l` and `u`, inclusive, and each symbol narrows them to its
//! share. Top bits that the bounds have in common are final and are shifted out, which textbooks call the E1
//! and E2 mappings. When the bounds straddle the middle closely (`01…` and `10…`), their second bits are
//! dropped and counted as *pending*: each will be the opposite of the next final bit. That is the E3 mapping,
//! or underflow handling.
//!
//! So between symbols the bounds always span more than a quarter of the word. A total larger than their span
//! could leave a symbol no room. Both sides then widen the word until a quarter of it holds that total, and
//! it stays that wide for the rest of the message.
//!
//! The stream is those bits, highest first, then a 1, then zeros for the pending bits and up to a whole
//! byte. A bit is an interval out of 65536, in which 1 has the lower part.

use super::notes::Narrowing;
use crate::options::ArithOptions;
use alloc::{string::String, vec::Vec};
use core::hint::select_unpredictable;
use presskit_core::bits::{MsbReader, MsbWriter};
use presskit_core::{
    Decision, DecisionGuard, Error, IntervalDecoder, IntervalEncoder, Observer, PROBABILITY_BITS,
    Result,
};

const BIT_TOTAL: u32 = 1 << PROBABILITY_BITS;
/// A note shows no more than this many of the last bits that were sent.
const BITS_SHOWN: usize = 48;
const WHAT: &str = "an arithmetic-coded stream";

/// What the encoder and the decoder both keep: `l`, and `u - l + 1`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    low: u64,
    span: u64,
    width: u32,
}

impl Bounds {
    pub(super) fn whole(width: u32) -> Self {
        Self { low: 0, span: 1 << width, width }
    }

    pub(super) fn checked(width: u32) -> Result<Self> {
        Ok(Self::whole(ArithOptions::WIDTH.check(width)?))
    }

    /// Makes room for `total`, and returns by how many bits the word grew.
    #[inline(always)]
    fn widen(&mut self, total: u32) -> u32 {
        if self.span >= total.into() {
            return 0;
        }
        core::hint::cold_path();
        let more = total.next_power_of_two().ilog2() + 2 - self.width;
        *self = Self { low: self.low << more, span: self.span << more, width: self.width + more };
        more
    }

    /// The distance above `l` at which the cumulative count `count` out of `total` falls.
    #[inline(always)]
    fn scale(&self, count: u32, total: u32) -> u64 {
        self.span * u64::from(count) / u64::from(total)
    }

    /// Narrows to `from..to` above `l`, and does all the shifts at once. Returns the final bits, their
    /// number, and the number of new pending bits.
    #[inline(always)]
    fn narrow(&mut self, from: u64, to: u64) -> (u64, u32, u32) {
        let (low, high, unused) = (self.low + from, self.low + to - 1, 64 - self.width);
        // The bounds are moved to the top of 64 bits. Below them are the bits that shifting brings in:
        // zeros for `l` and ones for `u`.
        let (l, u) = (low << unused, !(!high << unused));
        let shared = (l ^ u).leading_zeros();
        let straddling = ((l & !u) << shared << 1).leading_ones();
        self.low = (l << (shared + straddling) << 1 >> 1) >> unused;
        self.span = (to - from) << (shared + straddling);
        (low >> (self.width - shared), shared, straddling)
    }

    /// What the interval would do to these bounds.
    fn narrowing(mut self, (low, size, total): (u32, u32, u32)) -> Narrowing {
        let ends = |bounds: Self| [bounds.low, bounds.low + bounds.span - 1];
        let widened = self.widen(total);
        let (from, to) = (self.scale(low, total), self.scale(low + size, total));
        let (before, narrowed) = (ends(self), [self.low + from, self.low + to - 1]);
        let (bits, count, straddling) = self.narrow(from, to);
        let (width, after) = (self.width, ends(self));
        Narrowing { width, widened, before, narrowed, after, shared: (bits, count), straddling }
    }
}

/// Writes one arithmetic-coded message.
#[derive(Debug)]
pub struct ArithEncoder<'a> {
    bounds: Bounds,
    pending: u64,
    /// The last `count < 32` final bits, which are not yet in `output`.
    word: u64,
    count: u32,
    output: &'a mut Vec<u8>,
    start: usize,
    guard: DecisionGuard,
}

impl<'a> ArithEncoder<'a> {
    /// Starts a message at the end of `output`, with a word of `width` bits. See
    /// [`ArithOptions::WIDTH`].
    pub fn new(output: &'a mut Vec<u8>, width: u32) -> Result<Self> {
        Ok(Self::start(output, Bounds::checked(width)?))
    }

    #[inline]
    pub(super) fn start(output: &'a mut Vec<u8>, bounds: Bounds) -> Self {
        Self {
            bounds,
            pending: 0,
            word: 0,
            count: 0,
            start: output.len(),
            output,
            guard: DecisionGuard::default(),
        }
    }

    /// The bounds `l` and `u`.
    pub fn bounds(&self) -> (u32, u32) {
        (self.bounds.low as u32, (self.bounds.low + self.bounds.span - 1) as u32)
    }

    /// The bits that are final so far. Pending bits are not among them.
    pub fn bits(&self) -> impl Iterator<Item = bool> {
        self.bits_from(self.start)
    }

    /// The final bits from the byte at `start` of the output on.
    fn bits_from(&self, start: usize) -> impl Iterator<Item = bool> {
        let digits = |word: u64, count: u32| (0..count).rev().map(move |at| word >> at & 1 == 1);
        let written = self.output[start..].iter().flat_map(move |&byte| digits(byte.into(), 8));
        written.chain(digits(self.word, self.count))
    }

    /// Writes `count <= 32` bits.
    #[inline(always)]
    fn put(&mut self, bits: u64, count: u32) {
        (self.word, self.count) = (self.word << count | bits, self.count + count);
        if self.count >= 32 {
            self.count -= 32;
            self.output.extend_from_slice(&((self.word >> self.count) as u32).to_be_bytes());
        }
    }

    /// Writes `count > 0` final bits, with a run of pending bits too long for one `put` after the first.
    #[inline(always)]
    fn put_slowly(&mut self, bits: u64, count: u32) {
        let first = bits >> (count - 1);
        self.put(first, 1);
        for _ in 0..core::mem::take(&mut self.pending) {
            self.put(first ^ 1, 1);
        }
        self.put(bits ^ first << (count - 1), count - 1);
    }

    #[inline(always)]
    fn narrow(&mut self, from: u64, to: u64) {
        let (bits, count, straddling) = self.bounds.narrow(from, to);
        let released = select_unpredictable(count > 0, self.pending, 0);
        if released + u64::from(count) <= 32 {
            // The pending bits follow the first final bit and are its opposite. Adding as many ones at the
            // place of that bit does both cases at once: it turns a 0 into 01…1 and a 1 into 10…0.
            self.put(bits + (((1 << released) - 1) << count >> 1), count + released as u32);
            self.pending -= released;
        } else {
            core::hint::cold_path();
            self.put_slowly(bits, count);
        }
        self.pending += u64::from(straddling);
    }
}

impl Observer for ArithEncoder<'_> {}

impl IntervalEncoder for ArithEncoder<'_> {
    #[inline(always)]
    fn encode(&mut self, low: u32, size: u32, total: u32) {
        if !self.guard.admits(Decision::Interval(low, size, total)) {
            return;
        }
        self.bounds.widen(total);
        self.narrow(self.bounds.scale(low, total), self.bounds.scale(low + size, total));
    }

    #[inline(always)]
    fn encode_bit(&mut self, bit: bool, p_one: u32) {
        if !self.guard.admits(Decision::Bit(bit, p_one)) {
            return;
        }
        let (low, size) = select_unpredictable(bit, (0, p_one), (p_one, BIT_TOTAL - p_one));
        self.encode(low, size, BIT_TOTAL);
    }

    fn explain(&mut self, decision: Decision, observer: &mut dyn Observer) {
        let (before, interval @ (low, size, total)) = (self.bounds, decision.interval());
        self.encode(low, size, total);
        if observer.wants_notes() {
            let start = self.output.len().saturating_sub(BITS_SHOWN / 8 + 1).max(self.start);
            let mut sent: String =
                self.bits_from(start).map(|bit| if bit { '1' } else { '0' }).collect();
            if sent.len() > BITS_SHOWN {
                sent.replace_range(..sent.len() - BITS_SHOWN, "…");
            }
            before.narrowing(interval).show_encoded(self.pending, &sent, observer);
        }
    }

    fn finish(mut self) -> Result<()> {
        self.guard.check()?;
        // The middle of the word, a 1 and then zeros, always lies between the bounds, so it ends the message.
        self.put_slowly(1, 1);
        let mut bits = MsbWriter::new(self.output);
        bits.write(self.word & ((1 << self.count) - 1), self.count);
        bits.finish();
        Ok(())
    }
}

/// Reads one arithmetic-coded message.
#[derive(Clone, Debug)]
pub struct ArithDecoder<'a> {
    bounds: Bounds,
    /// The message's distance above `l`. Every kind of shift just doubles it and adds a bit.
    code: u64,
    bits: MsbReader<'a>,
    input_bits: u64,
    guard: DecisionGuard,
}

impl<'a> ArithDecoder<'a> {
    /// Starts on the message that fills `input`, with the encoder's `width`.
    pub fn new(input: &'a [u8], width: u32) -> Result<Self> {
        Ok(Self::start(input, Bounds::checked(width)?))
    }

    #[inline]
    pub(super) fn start(input: &'a [u8], bounds: Bounds) -> Self {
        let mut bits = MsbReader::new(input);
        Self {
            bounds,
            code: bits.read(bounds.width),
            bits,
            input_bits: input.len() as u64 * 8,
            guard: DecisionGuard::default(),
        }
    }

    #[inline(always)]
    fn widen(&mut self, total: u32) {
        if let more @ 1.. = self.bounds.widen(total) {
            self.code = self.code << more | self.bits.read(more);
        }
    }

    #[inline(always)]
    fn narrow(&mut self, from: u64, to: u64) {
        let (_, shared, straddling) = self.bounds.narrow(from, to);
        self.code =
            (self.code - from) << (shared + straddling) | self.bits.read(shared + straddling);
    }

    /// The bits that an encoder has written if it ends here.
    fn written(&self) -> u64 {
        self.bits.position() - u64::from(self.bounds.width) + 1
    }
}

impl IntervalDecoder for ArithDecoder<'_> {
    #[inline(always)]
    fn target(&mut self, total: u32) -> u32 {
        if !self.guard.admits(Decision::Interval(0, total, total)) {
            return 0;
        }
        self.widen(total);
        (((self.code + 1) * u64::from(total) - 1) / self.bounds.span) as u32
    }

    #[inline(always)]
    fn consume(&mut self, low: u32, size: u32, total: u32) {
        if !self.guard.admits(Decision::Interval(low, size, total)) {
            return;
        }
        let (from, to) = (self.bounds.scale(low, total), self.bounds.scale(low + size, total));
        if !(from..to).contains(&self.code) {
            return self.guard.refuse(Decision::Interval(low, size, total));
        }
        self.narrow(from, to);
    }

    #[inline(always)]
    fn decode_bit(&mut self, p_one: u32) -> bool {
        if !self.guard.admits(Decision::Bit(false, p_one)) {
            return false;
        }
        self.widen(BIT_TOTAL);
        let ones = self.bounds.scale(p_one, BIT_TOTAL);
        let bit = self.code < ones;
        self.narrow(
            select_unpredictable(bit, 0, ones),
            select_unpredictable(bit, ones, self.bounds.span),
        );
        bit
    }

    fn explain(&mut self, decision: Decision, observer: &mut dyn Observer) {
        let (before, interval @ (low, size, total)) = (self.bounds, decision.interval());
        let target = self.target(total);
        let tag = self.bounds.low + self.code;
        self.consume(low, size, total);
        if observer.wants_notes() {
            let tags = [tag, self.bounds.low + self.code];
            before.narrowing(interval).show_decoded(tags, (target, total), observer);
        }
    }

    #[inline]
    fn check(&self) -> Result<()> {
        self.guard.check()?;
        if self.written() > self.input_bits { Err(Error::truncated(WHAT)) } else { Ok(()) }
    }

    fn finish(self) -> Result<()> {
        self.check()?;
        if self.written().next_multiple_of(8) < self.input_bits {
            return Err(Error::corrupt("bytes follow an arithmetic-coded stream"));
        }
        if self.bounds.low + self.code != 1 << (self.bounds.width - 1) {
            return Err(Error::corrupt("an arithmetic-coded stream does not end as it should"));
        }
        Ok(())
    }
}
