//! Coders behind a pointer, so that one compiled copy of a model serves them all.
//!
//! A model is generic over its coder, and its loops are large. Compiling them again for each coder and each
//! observer would take most of a build's time, for the sake of pairings whose speed matters little.

use crate::{Event, IntervalDecoder, IntervalEncoder, Observer, Result};
use core::fmt;

/// Any encoder, called indirectly. Whoever owns that encoder finishes it.
pub(crate) struct AnyEncoder<'a> {
    inner: &'a mut dyn IntervalEncoder,
    /// False for a real coder, which ignores notes and steps, so that it is spared those calls.
    is_observer: bool,
}

impl<'a> AnyEncoder<'a> {
    /// Passes on the decisions alone.
    #[inline]
    pub(crate) fn coder(inner: &'a mut dyn IntervalEncoder) -> Self {
        Self { inner, is_observer: false }
    }

    /// Passes on everything.
    #[inline]
    pub(crate) fn observer(inner: &'a mut dyn IntervalEncoder) -> Self {
        Self { inner, is_observer: true }
    }
}

impl Observer for AnyEncoder<'_> {
    #[inline]
    fn wants_notes(&self) -> bool {
        self.is_observer && self.inner.wants_notes()
    }

    #[inline]
    fn note(&mut self, text: fmt::Arguments<'_>) {
        self.inner.note(text);
    }

    #[inline]
    fn is_text(&self) -> bool {
        self.inner.is_text()
    }

    #[inline]
    fn byte_of(&self, symbol: u8) -> u8 {
        self.inner.byte_of(symbol)
    }

    #[inline]
    fn event(&mut self, event: Event<'_>) {
        if self.is_observer {
            self.inner.event(event);
        }
    }

    #[inline]
    fn spend(&mut self, bits: f64) {
        self.inner.spend(bits);
    }

    #[inline]
    fn step(&mut self, consumed: usize) {
        if self.is_observer {
            self.inner.step(consumed);
        }
    }
}

impl IntervalEncoder for AnyEncoder<'_> {
    #[inline]
    fn encode(&mut self, low: u32, size: u32, total: u32) {
        self.inner.encode(low, size, total);
    }

    #[inline]
    fn encode_bit(&mut self, bit: bool, p_one: u32) {
        self.inner.encode_bit(bit, p_one);
    }

    #[inline]
    fn encode_raw(&mut self, value: u32, count: u32) {
        self.inner.encode_raw(value, count);
    }

    #[inline]
    fn itemise(&mut self, on: bool) {
        self.inner.itemise(on);
    }

    #[inline]
    fn finish(self) -> Result<()> {
        Ok(())
    }
}

/// Any decoder, called indirectly. Whoever owns that decoder finishes it.
pub(crate) struct AnyDecoder<'a>(pub(crate) &'a mut dyn IntervalDecoder);

impl IntervalDecoder for AnyDecoder<'_> {
    #[inline]
    fn target(&mut self, total: u32) -> u32 {
        self.0.target(total)
    }

    #[inline]
    fn consume(&mut self, low: u32, size: u32, total: u32) {
        self.0.consume(low, size, total);
    }

    #[inline]
    fn decode_bit(&mut self, p_one: u32) -> bool {
        self.0.decode_bit(p_one)
    }

    #[inline]
    fn decode_raw(&mut self, count: u32) -> u32 {
        self.0.decode_raw(count)
    }

    #[inline]
    fn check(&self) -> Result<()> {
        self.0.check()
    }

    #[inline]
    fn finish(self) -> Result<()> {
        self.0.check()
    }
}
