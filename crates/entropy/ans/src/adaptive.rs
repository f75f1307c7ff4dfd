//! rANS under an adaptive model.
//!
//! rANS is a stack: the decoder gets the last symbol first. An adaptive model must see the symbols
//! in order, so the encoder buffers the model's intervals and binary decisions, and encodes them in
//! reverse, a chunk at a time.
//!
//! The stream is a series of chunks of 2¹⁸ decisions, the last one shorter. Each is a [state](crate::state)
//! followed by words in the order that the decoder needs them. Both ends of an interval are scaled to 2²⁶
//! slots, rounding down. A bit gives 1 the lower slots.

use crate::state::{self, LOWEST, SlotRange, WHAT, WORD_BITS};
use alloc::vec::Vec;
use core::hint::{cold_path, select_unpredictable};
use presskit_core::{
    Decision, DecisionGuard, Error, IntervalDecoder, IntervalEncoder, Observer, PROBABILITY_BITS,
    Result,
};

/// The number of decisions in a chunk. Each chunk costs about five bytes for its final state, and
/// buffering one takes 2 MiB.
pub(crate) const CHUNK: usize = 1 << 18;
/// The bits of a slot number. There are more slots than any model's total, and far fewer than
/// [`LOWEST`], which keeps the loss from rounding small.
const PRECISION: u32 = 26;
const SLOTS: u32 = 1 << PRECISION;

#[inline(always)]
fn interval_slots(low: u32, size: u32, total: u32) -> SlotRange {
    let scale = |count: u32| ((u64::from(count) << PRECISION) / u64::from(total)) as u32;
    SlotRange { start: scale(low), size: scale(low + size) - scale(low) }
}

#[inline(always)]
fn ones(p_one: u32) -> u32 {
    p_one << (PRECISION - PROBABILITY_BITS)
}

#[inline(always)]
fn bit_slots(bit: bool, p_one: u32) -> SlotRange {
    let ones = ones(p_one);
    SlotRange {
        start: select_unpredictable(bit, 0, ones),
        size: select_unpredictable(bit, ones, SLOTS - ones),
    }
}

/// Writes one message of intervals. [`Rans`](crate::Rans) makes it, and lends it a buffer.
#[derive(Debug)]
pub struct RansEncoder<'a> {
    buffered: &'a mut Vec<SlotRange>,
    output: &'a mut Vec<u8>,
    guard: DecisionGuard,
}

impl<'a> RansEncoder<'a> {
    #[inline]
    pub(crate) fn new(buffered: &'a mut Vec<SlotRange>, output: &'a mut Vec<u8>) -> Self {
        buffered.clear();
        Self { buffered, output, guard: DecisionGuard::default() }
    }

    #[inline(always)]
    fn buffer(&mut self, slots: SlotRange) {
        self.buffered.push(slots);
        if self.buffered.len() == CHUNK {
            write_chunk(self.buffered, self.output);
        }
    }
}

/// Encodes the buffered decisions from last to first, and then reverses the bytes so that the
/// decoder can read forwards.
#[cold]
fn write_chunk(buffered: &mut Vec<SlotRange>, output: &mut Vec<u8>) {
    let (start, mut state) = (output.len(), LOWEST);
    for slots in buffered.drain(..).rev() {
        if state >= slots.ceiling(PRECISION) {
            output.extend_from_slice(&(state as u32).to_be_bytes());
            state >>= WORD_BITS;
        }
        let size = u64::from(slots.size);
        state = ((state / size) << PRECISION) + state % size + u64::from(slots.start);
    }
    let (bytes, len) = state::to_bytes(state);
    output.extend(bytes[..len].iter().rev());
    output[start..].reverse();
}

impl Observer for RansEncoder<'_> {}

impl IntervalEncoder for RansEncoder<'_> {
    #[inline(always)]
    fn encode(&mut self, low: u32, size: u32, total: u32) {
        if !self.guard.admits(Decision::Interval(low, size, total)) {
            return;
        }
        self.buffer(interval_slots(low, size, total));
    }

    #[inline(always)]
    fn encode_bit(&mut self, bit: bool, p_one: u32) {
        if !self.guard.admits(Decision::Bit(bit, p_one)) {
            return;
        }
        self.buffer(bit_slots(bit, p_one));
    }

    fn finish(self) -> Result<()> {
        self.guard.check()?;
        if !self.buffered.is_empty() {
            write_chunk(self.buffered, self.output);
        }
        Ok(())
    }
}

/// Reads one message of intervals.
#[derive(Clone, Debug)]
pub struct RansDecoder<'a> {
    state: u64,
    /// The decisions that the chunk still has room for.
    left: usize,
    input: &'a [u8],
    /// The first thing that was wrong with the input.
    outcome: Result<()>,
    guard: DecisionGuard,
}

impl<'a> RansDecoder<'a> {
    /// Starts on the message that fills `input`.
    #[inline]
    pub fn new(input: &'a [u8]) -> Self {
        Self { state: LOWEST, left: 0, input, outcome: Ok(()), guard: DecisionGuard::default() }
    }

    #[inline(always)]
    fn fail(&mut self, error: Error) {
        self.outcome = core::mem::replace(&mut self.outcome, Ok(())).and(Err(error));
        self.state = LOWEST;
    }

    /// The slot of the next decision.
    #[inline(always)]
    fn slot(&mut self) -> u32 {
        if self.left == 0 {
            cold_path();
            // Passing a copy of the slice, not a reference to the field, lets the compiler keep the
            // decoder in registers.
            let mut input = self.input;
            match state::check_end(self.state == LOWEST).and_then(|()| state::read(&mut input)) {
                Ok(state) => (self.state, self.input) = (state, input),
                Err(error) => self.fail(error),
            }
            self.left = CHUNK;
        }
        self.state as u32 % SLOTS
    }

    #[inline(always)]
    fn pop(&mut self, slots: SlotRange) {
        self.left -= 1;
        self.state = slots.pop(self.state, PRECISION);
        if self.state < LOWEST {
            if let Some((word, rest)) = self.input.split_first_chunk() {
                self.state = self.state << WORD_BITS | u64::from(u32::from_le_bytes(*word));
                self.input = rest;
            } else {
                self.fail(Error::truncated(WHAT));
            }
        }
    }
}

impl IntervalDecoder for RansDecoder<'_> {
    #[inline(always)]
    fn target(&mut self, total: u32) -> u32 {
        ((u64::from(self.slot() + 1) * u64::from(total)).saturating_sub(1) >> PRECISION) as u32
    }

    #[inline(always)]
    fn consume(&mut self, low: u32, size: u32, total: u32) {
        if !self.guard.admits(Decision::Interval(low, size, total)) {
            return;
        }
        let slots = interval_slots(low, size, total);
        if self.slot().wrapping_sub(slots.start) >= slots.size {
            return self.guard.refuse(Decision::Interval(low, size, total));
        }
        self.pop(slots);
    }

    #[inline(always)]
    fn decode_bit(&mut self, p_one: u32) -> bool {
        if !self.guard.admits(Decision::Bit(false, p_one)) {
            return false;
        }
        let bit = self.slot() < ones(p_one);
        self.pop(bit_slots(bit, p_one));
        bit
    }

    #[inline(always)]
    fn check(&self) -> Result<()> {
        self.guard.check()?;
        self.outcome.clone()
    }

    #[inline]
    fn finish(self) -> Result<()> {
        self.check()?;
        state::check_end(self.state == LOWEST)?;
        if self.input.is_empty() {
            Ok(())
        } else {
            Err(Error::corrupt("bytes follow a rANS stream"))
        }
    }
}
