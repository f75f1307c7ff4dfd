//! The two ways in which running totals learn.

use crate::cdf::{spike, uniform};
use crate::lanes::{LANES, Lanes, Vector, table};

/// The rule of a table that starts empty: each event shrinks all its weights and then adds to one.
///
/// Such tables are mixed by adding them, so one that has seen little has little say.
#[derive(Clone, Copy)]
pub(crate) struct Fading {
    /// What an event takes away, over 65536.
    fade: u16,
    gain: u16,
}

impl Fading {
    /// For a table that remembers about `span` events, and whose total settles near `share`.
    pub(crate) const fn new(span: u32, share: u32) -> Self {
        Self { fade: (65536 / span) as u16, gain: (share / span) as u16 }
    }

    /// The same, with each event counting `quarters / 4` times.
    #[inline(always)]
    pub(crate) const fn weighted(self, quarters: u16) -> Self {
        Self { gain: self.gain / 4 * quarters, ..self }
    }

    /// A bound on the table's total.
    pub(crate) const fn most(self) -> u32 {
        ((self.gain as u32 + 1) * 65536).div_ceil(self.fade as u32)
    }

    #[inline(always)]
    pub(crate) fn count<V: Vector>(self, totals: &mut Lanes, outcome: usize) {
        let old = V::load(totals);
        *totals = old.add(spike(outcome, self.gain)).sub(old.scale(V::splat(self.fade))).store();
    }
}

/// The total that [`Settling`] tables are coded with.
pub(crate) const TOTAL: u16 = 1 << 15;
/// The part of [`TOTAL`] that is spread evenly, so that no outcome is ever impossible.
pub(crate) const EVEN_PART: Lanes = uniform(4);
/// The part that the tables share.
pub(crate) const LEARNT_PART: u16 = TOTAL - EVEN_PART.0[LANES - 1];

/// A table whose total is always `SHARE`. It learns quickly at first, and slows until it remembers about
/// `SPAN` events.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settling<const SHARE: u16, const SPAN: u32> {
    pub totals: Lanes,
    /// The part of the way to each new outcome that the table moves, over 65536.
    rate: u16,
}

impl<const SHARE: u16, const SPAN: u32> Settling<SHARE, SPAN> {
    /// Outcome `n` starts with a weight of about 1 / (`n` + 1)(`n` + 2).
    pub(crate) const NEW: Self = Self {
        totals: table!(|_, n| (SHARE as usize * (n + 1) * (LANES + 1) / ((n + 2) * LANES)) as u16; 1)
            [0],
        rate: 1 << 13,
    };

    #[inline(always)]
    pub(crate) fn count<V: Vector>(&mut self, outcome: usize) {
        let old = V::load(&self.totals);
        let excess = old.sub(spike(outcome, SHARE));
        self.totals = old.sub(excess.scale_signed(V::splat(self.rate))).store();
        let rate = u32::from(self.rate);
        if rate > 65536 / SPAN {
            // From 1/n to about 1/(n + 1).
            self.rate -= (rate * rate).div_ceil(65536) as u16;
        }
    }
}
