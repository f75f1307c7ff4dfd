//! Fading counts over a nibble's tree, read as odds.

use super::tree::Path;
use crate::lanes::{LANES, Lanes, Vector};

/// How one set of counts learns and is read.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// What is left of a count after an event, over 65536.
    keep: u16,
    gain: u16,
    /// Added to both sides of every node before their ratio is taken.
    prior: u16,
}

impl Rule {
    /// For counts that remember about `span` events, with a prior of `prior` hundredths of an event.
    pub(super) const fn new(span: u32, prior: u32) -> Self {
        // Counts settle near 50,000, which leaves room for the prior.
        let gain = 50_000 / span;
        Self {
            keep: (65536 - 65536 / span) as u16,
            gain: gain as u16,
            prior: (gain * prior / 100) as u16,
        }
    }
}

/// For each node, the count of zeros and the count of ones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts([Lanes; 2]);

impl Counts {
    /// The binary logarithm of ones over zeros, times 2048, with the count of `barred` left out.
    #[inline(always)]
    pub(super) fn odds<V: Vector>(&self, rule: Rule, barred: Option<usize>) -> V {
        let (mut zeros, mut ones) = (V::load(&self.0[0]), V::load(&self.0[1]));
        if let Some(nibble) = barred {
            let own = V::splat(self.0[nibble % 2].0[(LANES + nibble % LANES) / 2]);
            let path = Path::to_nibble(nibble);
            (zeros, ones) = (zeros.reduce(own.and(path.zeros)), ones.reduce(own.and(path.ones)));
        }
        let prior = V::splat(rule.prior);
        ones.add(prior).log_ratio(zeros.add(prior))
    }

    #[inline(always)]
    pub(super) fn count<V: Vector>(&mut self, rule: Rule, path: Path<V>) {
        let (keep, gain) = (V::splat(rule.keep), V::splat(rule.gain));
        self.0[0] = V::load(&self.0[0]).scale(keep).add(gain.and(path.zeros)).store();
        self.0[1] = V::load(&self.0[1]).scale(keep).add(gain.and(path.ones)).store();
    }
}
