//! rANS under an adaptive model.
//!
//! rANS is a stack: the decoder gets the last symbol first. A model learns forwards, so the encoder holds
//! its decisions back and codes them in reverse, a chunk at a time.
//!
//! The stream is a series of chunks of 2¹⁸ decisions, the last one shorter. Each is a [state](crate::state)
//! followed by words in the order that the decoder needs them. Both ends of an interval are scaled to 2²⁶
//! slots, rounding down. A bit gives 1 the lower slots.

use crate::state::{self, LOWEST, Slots, WHAT, WORD_BITS};
use alloc::vec::Vec;
use core::hint::{cold_path, select_unpredictable};
use presskit_core::{Error, IntervalDecoder, IntervalEncoder, Observer, PROBABILITY_BITS, Result};

/// The decisions in a chunk. Its state costs about five bytes, and holding it takes 2 MiB.
pub(crate) const CHUNK: usize = 1 << 18;
/// Finer than the largest total, yet well below [`LOWEST`], which keeps the loss from rounding small.
const PRECISION: u32 = 26;
const SLOTS: u32 = 1 << PRECISION;

#[inline(always)]
fn interval_slots(low: u32, size: u32, total: u32) -> Slots {
    let scale = |count: u32| ((u64::from(count) << PRECISION) / u64::from(total)) as u32;
    Slots { start: scale(low), size: scale(low + size) - scale(low) }
}

#[inline(always)]
fn ones(p_one: u32) -> u32 {
    p_one << (PRECISION - PROBABILITY_BITS)
}

#[inline(always)]
fn bit_slots(bit: bool, p_one: u32) -> Slots {
    let ones = ones(p_one);
    Slots {
        start: select_unpredictable(bit, 0, ones),
        size: select_unpredictable(bit, ones, SLOTS - ones),
    }
}

/// Writes one message of intervals. [`Rans`](crate::Rans) makes it, and lends it a buffer.
#[derive(Debug)]
pub struct RansEncoder<'a> {
    held: &'a mut Vec<Slots>,
    output: &'a mut Vec<u8>,
}

impl<'a> RansEncoder<'a> {
    #[inline]
    pub(crate) fn new(held: &'a mut Vec<Slots>, output: &'a mut Vec<u8>) -> Self {
        held.clear();
        Self { held, output }
    }

    #[inline(always)]
    fn hold(&mut self, slots: Slots) {
        self.held.push(slots);
        if self.held.len() == CHUNK {
            write_chunk(self.held, self.output);
        }
    }
}

/// Writes the whole chunk backwards, and then turns it round.
#[cold]
fn write_chunk(held: &mut Vec<Slots>, output: &mut Vec<u8>) {
    let (start, mut state) = (output.len(), LOWEST);
    for slots in held.drain(..).rev() {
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
        debug_assert!(size > 0 && low + size <= total && total <= presskit_core::MAX_TOTAL);
        self.hold(interval_slots(low, size, total));
    }

    #[inline(always)]
    fn encode_bit(&mut self, bit: bool, p_one: u32) {
        debug_assert!(p_one > 0 && p_one < 1 << PROBABILITY_BITS);
        self.hold(bit_slots(bit, p_one));
    }

    fn finish(self) -> Result<()> {
        if !self.held.is_empty() {
            write_chunk(self.held, self.output);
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
    /// The first thing that went wrong.
    outcome: Result<()>,
}

impl<'a> RansDecoder<'a> {
    /// Starts on the message that fills `input`.
    #[inline]
    pub fn new(input: &'a [u8]) -> Self {
        Self { state: LOWEST, left: 0, input, outcome: Ok(()) }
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
            // Lending a copy, not the field, lets the decoder stay in registers.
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
    fn pop(&mut self, slots: Slots) {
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
        ((u64::from(self.slot() + 1) * u64::from(total) - 1) >> PRECISION) as u32
    }

    #[inline(always)]
    fn consume(&mut self, low: u32, size: u32, total: u32) {
        self.pop(interval_slots(low, size, total));
    }

    #[inline(always)]
    fn decode_bit(&mut self, p_one: u32) -> bool {
        let bit = self.slot() < ones(p_one);
        self.pop(bit_slots(bit, p_one));
        bit
    }

    #[inline(always)]
    fn check(&self) -> Result<()> {
        self.outcome.clone()
    }

    #[inline]
    fn finish(self) -> Result<()> {
        self.outcome?;
        state::check_end(self.state == LOWEST)?;
        if self.input.is_empty() {
            Ok(())
        } else {
            Err(Error::corrupt("bytes follow a rANS stream"))
        }
    }
}
