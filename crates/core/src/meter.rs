//! Measuring a model's decisions, and showing them to an observer.

use crate::{Decision, DecisionGuard, Event, IntervalEncoder, Observer, Result, note};
use core::fmt;

/// Hands a decision to a real encoder or decoder, which shows its working.
type Coder<'a> = &'a mut dyn FnMut(Decision, &mut dyn Observer);

/// An encoder that writes nothing and adds up what an ideal coder would spend.
#[derive(Default)]
pub struct Meter<'a> {
    bits: f64,
    observer: Option<&'a mut dyn Observer>,
    coder: Option<Coder<'a>>,
    /// Whether intervals are only added up, with no note for each.
    is_summing: bool,
    guard: DecisionGuard,
}

impl fmt::Debug for Meter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Meter").field("bits", &self.bits).finish_non_exhaustive()
    }
}

impl<'a> Meter<'a> {
    /// A meter that tells `observer` each interval and its cost, among the model's notes and steps.
    pub fn observed(observer: &'a mut dyn Observer) -> Self {
        Self { observer: Some(observer), ..Self::default() }
    }

    /// Passes each decision on to `coder`, which should call [`IntervalEncoder::explain`] or
    /// [`IntervalDecoder::explain`](crate::IntervalDecoder::explain). This takes a function so that a model is
    /// compiled once for all observed coders.
    #[must_use]
    pub fn with_coder(self, coder: Coder<'a>) -> Self {
        Self { coder: Some(coder), ..self }
    }

    /// The cost so far.
    pub fn bits(&self) -> f64 {
        self.bits
    }

    fn take(&mut self, decision: Decision) {
        if !self.guard.admits(decision) {
            return;
        }
        let (low, size, total) = decision.interval();
        let bits = crate::cost_in_bits(size, total);
        self.spend(bits);
        let mut nobody = ();
        let observer: &mut dyn Observer = match &mut self.observer {
            Some(observer) if !self.is_summing => &mut **observer,
            _ => &mut nobody,
        };
        if let Decision::Bit(bit, _) = decision {
            let percent = f64::from(size) * 100.0 / f64::from(total);
            note!(observer, "  bit {} at {percent:.1}%: {bits:.2} bits", u8::from(bit));
        } else {
            note!(observer, "  interval [{low}, {}) of {total}: {bits:.2} bits", low + size);
        }
        observer.event(Event::Interval { low, size, total });
        if let Some(coder) = &mut self.coder {
            coder(decision, observer);
        }
    }
}

impl Observer for Meter<'_> {
    fn wants_notes(&self) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.wants_notes())
    }

    fn note(&mut self, text: fmt::Arguments<'_>) {
        if let Some(observer) = &mut self.observer {
            observer.note(text);
        }
    }

    fn is_text(&self) -> bool {
        self.observer.as_ref().is_none_or(|observer| observer.is_text())
    }

    fn byte_of(&self, symbol: u8) -> u8 {
        self.observer.as_ref().map_or(symbol, |observer| observer.byte_of(symbol))
    }

    fn event(&mut self, event: Event<'_>) {
        if let Some(observer) = &mut self.observer {
            observer.event(event);
        }
    }

    fn spend(&mut self, bits: f64) {
        self.bits += bits;
        if let Some(observer) = &mut self.observer {
            observer.spend(bits);
        }
    }

    fn step(&mut self, consumed: usize) {
        if let Some(observer) = &mut self.observer {
            observer.step(consumed);
        }
    }
}

impl IntervalEncoder for Meter<'_> {
    fn encode(&mut self, low: u32, size: u32, total: u32) {
        self.take(Decision::Interval(low, size, total));
    }

    fn encode_bit(&mut self, bit: bool, p_one: u32) {
        self.take(Decision::Bit(bit, p_one));
    }

    fn encode_raw(&mut self, value: u32, count: u32) {
        self.take(Decision::Raw(value, count));
    }

    fn itemise(&mut self, on: bool) {
        self.is_summing = !on;
    }

    fn finish(self) -> Result<()> {
        self.guard.check()
    }
}
