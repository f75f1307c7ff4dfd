//! The interval interface, where a probability model meets an arithmetic, range or ANS coder.
//!
//! No call in the hot loop can fail. A coder remembers trouble and reports it from `finish`, and a
//! decoder that is fed garbage still returns values in range, so a model needs no error paths for them.

use crate::{Error, Event, Memory, Observer, Result, note};
use alloc::{format, vec::Vec};
use core::fmt;

/// The largest `total` of an interval.
pub const MAX_TOTAL: u32 = 1 << 24;

/// The probability of a bit is given out of `1 << PROBABILITY_BITS`, and is never 0 or all of it.
pub const PROBABILITY_BITS: u32 = 16;

/// One call of a model to its coder, as a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// The `low`, `size` and `total` of [`IntervalEncoder::encode`].
    Interval(u32, u32, u32),
    /// The `bit` and `p_one` of [`IntervalEncoder::encode_bit`].
    Bit(bool, u32),
    /// The `value` and `count` of [`IntervalEncoder::encode_raw`].
    Raw(u32, u32),
}

impl Decision {
    /// The decision as `low`, `size` and `total`. A bit is an interval in which 1 has the lower part.
    pub fn interval(self) -> (u32, u32, u32) {
        const TOTAL: u32 = 1 << PROBABILITY_BITS;
        match self {
            Self::Interval(low, size, total) => (low, size, total),
            Self::Bit(true, p_one) => (0, p_one, TOTAL),
            Self::Bit(false, p_one) => (p_one, TOTAL.saturating_sub(p_one), TOTAL),
            Self::Raw(value, count) => (value, 1, 1u32.unbounded_shl(count)),
        }
    }

    #[inline(always)]
    fn is_valid(self) -> bool {
        let fits = |low: u32, size: u32, total: u32| {
            let end = low.wrapping_add(size);
            low < end && end <= total && total <= MAX_TOTAL
        };
        match self {
            Self::Interval(low, size, total) => fits(low, size, total),
            Self::Bit(_, p_one) => p_one > 0 && p_one < 1 << PROBABILITY_BITS,
            Self::Raw(value, count) => fits(value, 1, 1u32.unbounded_shl(count)),
        }
    }
}

/// Lets a coder pass over a model's bad decisions, and report the first of them from `finish`.
#[derive(Clone, Copy, Debug, Default)]
pub struct DecisionGuard(Option<Decision>);

impl DecisionGuard {
    /// Whether `decision` lies within the ranges that [`IntervalEncoder`] states. If not, it is refused.
    #[inline(always)]
    pub fn admits(&mut self, decision: Decision) -> bool {
        let is_valid = decision.is_valid();
        if !is_valid {
            self.refuse(decision);
        }
        is_valid
    }

    /// Notes that `decision` was not coded. A decoder does this to an interval that does not hold its target.
    #[inline(always)]
    pub fn refuse(&mut self, decision: Decision) {
        core::hint::cold_path();
        self.0.get_or_insert(decision);
    }

    /// Fails if a decision was refused, and says what was wrong with it.
    #[inline(always)]
    pub fn check(self) -> Result<()> {
        self.0.map_or(Ok(()), |decision| Err(refusal(decision)))
    }
}

#[cold]
fn refusal(decision: Decision) -> Error {
    if let Decision::Bit(_, p_one) = decision {
        return Error::parameter(format!(
            "the model gave a bit the probability {p_one} / 65536, which must be from 1 to 65535"
        ));
    }
    let (low, size, total) = decision.interval();
    let end = u64::from(low) + u64::from(size);
    let fault = match () {
        _ if total == 0 || total > MAX_TOTAL => "has a total outside 1 to 16777216",
        _ if size == 0 => "is empty",
        _ if end > total.into() => "ends beyond its total",
        _ => "does not hold the decoder's target",
    };
    Error::parameter(format!("the model's interval [{low}, {end}) of {total} {fault}"))
}

/// Takes a model's decisions. As an [`Observer`] it also takes the model's notes and steps.
///
/// A decision outside the stated ranges, such as an interval of size 0, is a bug in the model. If it would spoil the
/// code, [`finish`](Self::finish) returns an error that describes it. The same holds for an [`IntervalDecoder`].
pub trait IntervalEncoder: Observer {
    /// Codes the interval `low..low + size` out of `total`, where `size > 0` and
    /// `low + size <= total <= MAX_TOTAL`.
    fn encode(&mut self, low: u32, size: u32, total: u32);

    /// Like [`encode`](Self::encode), for a model whose intervals are right by construction. A coder may then save
    /// the few instructions that check them, and a bad one may panic or give a code that does not decode.
    #[inline(always)]
    fn encode_unchecked(&mut self, low: u32, size: u32, total: u32) {
        self.encode(low, size, total);
    }

    /// Codes `bit`, which is 1 with probability `p_one / 65536`, where `0 < p_one < 65536`.
    fn encode_bit(&mut self, bit: bool, p_one: u32);

    /// Codes `value < 1 << count` at a cost of `count` bits, where `count <= 16`.
    #[inline]
    fn encode_raw(&mut self, value: u32, count: u32) {
        self.encode(value, 1, 1u32.unbounded_shl(count));
    }

    /// Says whether an encoder that writes notes should write one for each interval that follows. It does until
    /// it is told otherwise. A model turns this off while it sends a table.
    #[inline(always)]
    fn itemise(&mut self, on: bool) {
        let _ = on;
    }

    /// Codes `decision`, and shows `observer` the coder's own working, if it has any to show.
    fn explain(&mut self, decision: Decision, observer: &mut dyn Observer) {
        let _ = observer;
        match decision {
            Decision::Interval(low, size, total) => self.encode(low, size, total),
            Decision::Bit(bit, p_one) => self.encode_bit(bit, p_one),
            Decision::Raw(value, count) => self.encode_raw(value, count),
        }
    }

    /// Writes what is still held back, or fails if a decision was out of range.
    fn finish(self) -> Result<()>;
}

/// Gives a model's decisions back, when asked in the order and with the numbers that the encoder had.
pub trait IntervalDecoder {
    /// A point in the next interval, always below `total`. [`consume`](Self::consume) must follow.
    fn target(&mut self, total: u32) -> u32;

    /// Like [`target`](Self::target), on the terms of [`IntervalEncoder::encode_unchecked`].
    #[inline(always)]
    fn target_unchecked(&mut self, total: u32) -> u32 {
        self.target(total)
    }

    /// Passes the interval that holds the last [`target`](Self::target).
    fn consume(&mut self, low: u32, size: u32, total: u32);

    /// Like [`consume`](Self::consume), on the terms of [`IntervalEncoder::encode_unchecked`].
    #[inline(always)]
    fn consume_unchecked(&mut self, low: u32, size: u32, total: u32) {
        self.consume(low, size, total);
    }

    /// Undoes [`IntervalEncoder::encode_bit`].
    fn decode_bit(&mut self, p_one: u32) -> bool;

    /// Undoes [`IntervalEncoder::encode_raw`].
    #[inline]
    fn decode_raw(&mut self, count: u32) -> u32 {
        let total = 1u32.unbounded_shl(count);
        let value = self.target(total);
        self.consume(value, 1, total);
        value
    }

    /// Reads the next decision, which the caller knows to be `decision`, and shows `observer` how it is found.
    fn explain(&mut self, decision: Decision, observer: &mut dyn Observer) {
        match decision {
            Decision::Interval(low, size, total) => {
                let target = self.target(total);
                note!(observer, "    the code points at {target} of {total}");
                self.consume(low, size, total);
            }
            Decision::Bit(_, p_one) => _ = self.decode_bit(p_one),
            Decision::Raw(_, count) => _ = self.decode_raw(count),
        }
    }

    /// Fails if the input is already known to be too short or damaged. A model calls this every few
    /// thousand symbols, so that a few bytes of garbage cannot keep it busy for a whole block.
    fn check(&self) -> Result<()>;

    /// Fails if the input was too short, too long or damaged, as far as the coder can tell.
    fn finish(self) -> Result<()>;
}

/// A kind of interval coder, with its options and any buffers that it reuses.
pub trait IntervalCoder: Send {
    /// The encoder for one message.
    type Encoder<'a>: IntervalEncoder
    where
        Self: 'a;
    /// The decoder for one message.
    type Decoder<'a>: IntervalDecoder
    where
        Self: 'a;

    /// Starts a message that is appended to `output`.
    fn encoder<'a>(&'a mut self, output: &'a mut Vec<u8>) -> Self::Encoder<'a>;

    /// Starts reading the message that fills `input`.
    fn decoder<'a>(&'a mut self, input: &'a [u8]) -> Self::Decoder<'a>;

    /// A bound on the coder's own buffers, whatever the message.
    fn buffers(&self) -> Memory {
        Memory::default()
    }
}

/// Either direction of binary coding, so that a bit model is written once and its two sides cannot drift.
pub trait BitCoder: Observer {
    /// Whether the `bit` given to [`code`](Self::code) is ignored and the true one returned.
    const DECODES: bool;

    /// Codes one decision and returns it. `p_one` is as for [`IntervalEncoder::encode_bit`].
    fn code(&mut self, bit: bool, p_one: u32) -> bool;

    /// Codes `count <= 16` bits at face value and returns them.
    fn code_raw(&mut self, value: u32, count: u32) -> u32;
}

/// An [`IntervalEncoder`] as a [`BitCoder`].
#[derive(Debug)]
pub struct Encoding<'a, E>(pub &'a mut E);

impl<E: IntervalEncoder> BitCoder for Encoding<'_, E> {
    const DECODES: bool = false;

    #[inline(always)]
    fn code(&mut self, bit: bool, p_one: u32) -> bool {
        self.0.encode_bit(bit, p_one);
        bit
    }

    #[inline(always)]
    fn code_raw(&mut self, value: u32, count: u32) -> u32 {
        self.0.encode_raw(value, count);
        value
    }
}

impl<E: Observer> Observer for Encoding<'_, E> {
    #[inline(always)]
    fn wants_notes(&self) -> bool {
        self.0.wants_notes()
    }

    #[inline(always)]
    fn note(&mut self, text: fmt::Arguments<'_>) {
        self.0.note(text);
    }

    #[inline(always)]
    fn is_text(&self) -> bool {
        self.0.is_text()
    }

    #[inline(always)]
    fn byte_of(&self, symbol: u8) -> u8 {
        self.0.byte_of(symbol)
    }

    #[inline(always)]
    fn event(&mut self, event: Event<'_>) {
        self.0.event(event);
    }

    #[inline(always)]
    fn step(&mut self, consumed: usize) {
        self.0.step(consumed);
    }
}

/// An [`IntervalDecoder`] as a [`BitCoder`].
#[derive(Debug)]
pub struct Decoding<'a, D>(pub &'a mut D);

impl<D: IntervalDecoder> BitCoder for Decoding<'_, D> {
    const DECODES: bool = true;

    #[inline(always)]
    fn code(&mut self, _: bool, p_one: u32) -> bool {
        self.0.decode_bit(p_one)
    }

    #[inline(always)]
    fn code_raw(&mut self, _: u32, count: u32) -> u32 {
        self.0.decode_raw(count)
    }
}

impl<D> Observer for Decoding<'_, D> {}
