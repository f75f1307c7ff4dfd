//! The range coder, after Martin: arithmetic coding that writes whole words instead of single bits.
//!
//! It keeps 64 bits of state, and renormalises a 32-bit word at a time.
//!
//! The message is a number in `low..low + range`. The range never falls below 2³², so even the largest
//! total leaves eight bits of precision, and renormalising is a rare, well-predicted branch. A carry out
//! of `low` is added to the bytes already written.
//!
//! The stream is the number's bytes, highest first. The decoder reads zeros past its end, so trailing bytes
//! that may be zero are left out. An interval takes whole units of ⌊`range` / total⌋. For a binary decision,
//! 1 takes the lower part of the range, and 0 takes all the rest.

use crate::options::RangeOptions;
use crate::stream::StreamModel;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use presskit_core::{
    Agreed, Decision, DecisionGuard, Error, IntervalCoder, IntervalDecoder, IntervalEncoder,
    Memory, Meter, Observer, PROBABILITY_BITS, Result, Stream, StreamCoder, Symbols,
};

const WORD_BITS: u32 = 32;
const MIN_RANGE: u64 = 1 << WORD_BITS;
const WHAT: &str = "a range-coded stream";

/// The range coder. It takes a model's intervals, or codes a symbol stream with an adaptive order-0 model.
#[derive(Clone, Debug, Default)]
pub struct Range {
    model: StreamModel,
}

impl Range {
    /// Checks the options.
    pub fn new(options: RangeOptions) -> Result<Self> {
        Ok(Self { model: StreamModel::new(options.decay)? })
    }
}

impl StreamCoder for Range {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        self.model.encode(input, RangeEncoder::new(output))
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        self.model.decode(RangeDecoder::new(input), len, output)
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        StreamModel::memory(alphabet, len)
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.model.agree(agreed)
    }

    fn explain_tables(&mut self, input: Symbols<'_>, observer: &mut dyn Observer) -> Result<()> {
        self.model.explain_tables(input, observer);
        Ok(())
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.model.encode(input, Meter::observed(observer))?;
        self.encode(input, output)
    }
}

impl IntervalCoder for Range {
    type Encoder<'a> = RangeEncoder<'a>;
    type Decoder<'a> = RangeDecoder<'a>;

    fn encoder<'a>(&'a mut self, output: &'a mut Vec<u8>) -> RangeEncoder<'a> {
        RangeEncoder::new(output)
    }

    fn decoder<'a>(&'a mut self, input: &'a [u8]) -> RangeDecoder<'a> {
        RangeDecoder::new(input)
    }
}

/// Writes one range-coded message.
#[derive(Debug)]
pub struct RangeEncoder<'a> {
    low: u64,
    range: u64,
    /// Whether `low` has wrapped since the last word was written. It cannot wrap twice.
    carry: bool,
    output: &'a mut Vec<u8>,
    guard: DecisionGuard,
}

impl<'a> RangeEncoder<'a> {
    /// Starts a message at the end of `output`.
    #[inline]
    pub fn new(output: &'a mut Vec<u8>) -> Self {
        Self { low: 0, range: u64::MAX, carry: false, output, guard: DecisionGuard::default() }
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64) {
        let (low, carry) = self.low.overflowing_add(offset);
        (self.low, self.range) = (low, range);
        self.carry |= carry;
        if range < MIN_RANGE {
            write_word(self.output, (low >> WORD_BITS) as u32, self.carry);
            (self.low, self.range, self.carry) = (low << WORD_BITS, range << WORD_BITS, false);
        }
    }
}

/// Adds the carry to the bytes already written, and appends `word`.
#[inline(never)]
fn write_word(output: &mut Vec<u8>, word: u32, carry: bool) {
    if carry {
        for byte in output.iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
    }
    output.extend_from_slice(&word.to_be_bytes());
}

impl Observer for RangeEncoder<'_> {}

impl IntervalEncoder for RangeEncoder<'_> {
    #[inline(always)]
    fn encode(&mut self, low: u32, size: u32, total: u32) {
        if self.guard.admits(Decision::Interval(low, size, total)) {
            self.encode_unchecked(low, size, total);
        }
    }

    #[inline(always)]
    fn encode_unchecked(&mut self, low: u32, size: u32, total: u32) {
        debug_assert!(size > 0 && low + size <= total && total <= presskit_core::MAX_TOTAL);
        let unit = self.range / u64::from(total);
        self.narrow(unit * u64::from(low), unit * u64::from(size));
    }

    #[inline(always)]
    fn encode_bit(&mut self, bit: bool, p_one: u32) {
        // This test costs nothing where the model's probabilities are 16-bit numbers. A 1 that had probability 0
        // leaves no range, which `finish` sees.
        if p_one >= 1 << PROBABILITY_BITS {
            return self.guard.refuse(Decision::Bit(bit, p_one));
        }
        let ones = (self.range >> PROBABILITY_BITS) * u64::from(p_one);
        self.narrow(
            select_unpredictable(bit, 0, ones),
            select_unpredictable(bit, ones, self.range - ones),
        );
    }

    fn finish(mut self) -> Result<()> {
        if self.range == 0 {
            self.guard.refuse(Decision::Bit(true, 0));
        }
        self.guard.check()?;
        // The decoder reads zeros past the end, so send the number in range that ends in the most zero bytes.
        let unsent = (self.range.ilog2() / 8).min(7);
        let (point, carry) = self.low.overflowing_add((1 << (8 * unsent)) - 1);
        write_word(self.output, (point >> WORD_BITS) as u32, self.carry | carry);
        self.output.truncate(self.output.len() + 4 - unsent as usize);
        Ok(())
    }
}

/// Reads one range-coded message.
#[derive(Clone, Debug)]
pub struct RangeDecoder<'a> {
    /// The message's distance above the encoder's `low`.
    code: u64,
    range: u64,
    /// `range / total` of the last target.
    unit: u64,
    input: &'a [u8],
    /// The next byte to read, which may lie past the end.
    next: usize,
    guard: DecisionGuard,
}

impl<'a> RangeDecoder<'a> {
    /// Starts on the message that fills `input`.
    #[inline]
    pub fn new(input: &'a [u8]) -> Self {
        let code = u64::from(padded_word(input, 0)) << WORD_BITS | u64::from(padded_word(input, 4));
        Self { code, range: u64::MAX, unit: 1, input, next: 8, guard: DecisionGuard::default() }
    }

    #[inline(always)]
    fn narrow(&mut self, offset: u64, range: u64) {
        (self.code, self.range) = (self.code.wrapping_sub(offset), range);
        if range < MIN_RANGE {
            let word = match self.input.get(self.next..).and_then(<[u8]>::first_chunk) {
                Some(bytes) => u32::from_be_bytes(*bytes),
                None => padded_word(self.input, self.next),
            };
            self.next += 4;
            (self.code, self.range) =
                (self.code << WORD_BITS | u64::from(word), range << WORD_BITS);
        }
    }
}

#[cold]
fn padded_word(input: &[u8], at: usize) -> u32 {
    u32::from_be_bytes(core::array::from_fn(|i| input.get(at + i).copied().unwrap_or(0)))
}

impl IntervalDecoder for RangeDecoder<'_> {
    #[inline(always)]
    fn target(&mut self, total: u32) -> u32 {
        if total == 0 {
            // `consume` refuses it.
            core::hint::cold_path();
            return 0;
        }
        self.target_unchecked(total)
    }

    #[inline(always)]
    fn target_unchecked(&mut self, total: u32) -> u32 {
        self.unit = self.range / u64::from(total);
        let target = self.code / self.unit;
        if target >= u64::from(total) {
            // Only damaged input gets here. `black_box` keeps this a branch, which is predicted, where a
            // conditional move would delay every symbol.
            core::hint::cold_path();
            return core::hint::black_box(total - 1);
        }
        target as u32
    }

    #[inline(always)]
    fn consume(&mut self, low: u32, size: u32, total: u32) {
        if self.guard.admits(Decision::Interval(low, size, total)) {
            self.consume_unchecked(low, size, total);
        }
    }

    #[inline(always)]
    fn consume_unchecked(&mut self, low: u32, size: u32, total: u32) {
        debug_assert!(size > 0 && low + size <= total && total <= presskit_core::MAX_TOTAL);
        self.narrow(self.unit * u64::from(low), self.unit * u64::from(size));
    }

    #[inline(always)]
    fn decode_bit(&mut self, p_one: u32) -> bool {
        if p_one >= 1 << PROBABILITY_BITS {
            self.guard.refuse(Decision::Bit(false, p_one));
            return false;
        }
        let ones = (self.range >> PROBABILITY_BITS) * u64::from(p_one);
        let bit = self.code < ones;
        self.narrow(
            select_unpredictable(bit, 0, ones),
            select_unpredictable(bit, ones, self.range - ones),
        );
        bit
    }

    #[inline]
    fn check(&self) -> Result<()> {
        self.guard.check()?;
        // The encoder leaves out at most seven of the eight bytes that the decoder holds.
        if self.next > self.input.len() + 7 {
            return Err(Error::truncated(WHAT));
        }
        if self.code >= self.range {
            return Err(Error::corrupt("a range-coded stream lies outside every interval"));
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        self.check()?;
        match (self.next - (self.range.ilog2() / 8) as usize).cmp(&self.input.len()) {
            core::cmp::Ordering::Equal => Ok(()),
            core::cmp::Ordering::Greater => Err(Error::truncated(WHAT)),
            core::cmp::Ordering::Less => Err(Error::corrupt("bytes follow a range-coded stream")),
        }
    }
}
