//! Sixteen outcomes as fifteen binary decisions, one to a lane, all predicted at once.
//!
//! A prediction is a logit: the logarithm of the odds of a 1, signed, with 2520 to the nat. Logits from
//! several sources are added, and each source then moves against the error.
//!
//! A nibble is a balanced tree, in which node `n` has children `2n` and `2n + 1` and lane 0 is idle. A length
//! class is a ladder, in which lane `n` says whether the class is above `n` and lane 15 is idle.

use crate::lanes::{LANES, Lanes, table};
use presskit_core::BitCoder;

/// The lanes that are decided on the way to an outcome, and those among them that are 1, as masks.
#[derive(Clone, Copy)]
pub(crate) struct Path {
    pub taken: Lanes,
    pub ones: Lanes,
}

const fn mask(set: bool) -> u16 {
    if set { !0 } else { 0 }
}

/// The bit that `nibble` has at `node`, if it passes through. The nibble 16 passes through none.
const fn bit_at(nibble: usize, node: usize) -> Option<bool> {
    if node == 0 || nibble == LANES {
        return None;
    }
    let child = (LANES + nibble) >> (3 - node.ilog2());
    if child / 2 == node { Some(child % 2 == 1) } else { None }
}

impl Path {
    #[inline(always)]
    pub(crate) fn to_nibble(nibble: usize) -> Self {
        static TAKEN: [Lanes; LANES + 1] =
            table!(|nibble, node| mask(bit_at(nibble, node).is_some()); LANES + 1);
        static ONES: [Lanes; LANES + 1] =
            table!(|nibble, node| mask(matches!(bit_at(nibble, node), Some(true))); LANES + 1);
        Self { taken: TAKEN[nibble], ones: ONES[nibble] }
    }

    #[inline(always)]
    pub(crate) fn to_rung(class: usize) -> Self {
        static BELOW: [Lanes; LANES + 1] = table!(|class, rung| mask(rung < class); LANES + 1);
        Self { taken: BELOW[class + 1], ones: BELOW[class] }
    }

    #[inline(always)]
    pub(crate) fn zeros(self) -> Lanes {
        self.taken - self.ones
    }

    /// `value` where the path has a 1, its negative where it has a 0, and 0 elsewhere.
    #[inline(always)]
    pub(crate) fn signed(self, value: Lanes) -> Lanes {
        (value & self.ones) - (value & self.zeros())
    }
}

/// Logits that rule out `nibble` at its last node. The nibble 16 rules out nothing.
#[inline(always)]
pub(crate) fn bar(nibble: usize) -> Lanes {
    static BARS: [Lanes; LANES + 1] = table!(|nibble, node| match bit_at(nibble, node) {
        Some(bit) if node >= LANES / 2 => (if bit { -i16::MAX } else { i16::MAX }) as u16,
        _ => 0,
    }; LANES + 1);
    BARS[nibble]
}

/// The probability of a 1 in each lane, over 65536.
#[derive(Clone, Copy)]
pub(crate) struct Chances(Lanes);

impl Chances {
    const LEAST: u16 = 6;

    /// The less likely bit gets ½(1 − |logit| / 13 nats)⁸, which is close to the logistic curve.
    #[inline(always)]
    pub(crate) fn new(logits: Lanes) -> Self {
        let square = |lanes: Lanes| lanes.scale(lanes);
        let base = logits.zip_signed(logits, |logit, _| !((logit ^ logit >> 15) << 1));
        Self(square(square(square(base))).zip(logits, |power, logit| {
            let less = (power / 2).max(Self::LEAST);
            if (logit as i16) < 0 { less } else { !less }
        }))
    }

    #[inline(always)]
    pub(crate) fn code_nibble<C: BitCoder>(&self, coder: &mut C, nibble: usize) -> usize {
        let mut node = 1;
        for place in (0..4).rev() {
            let bit = coder.code(nibble >> place & 1 == 1, self.0.0[node].into());
            node = 2 * node + usize::from(bit);
        }
        node - LANES
    }

    #[inline(always)]
    pub(crate) fn code_rung<C: BitCoder>(&self, coder: &mut C, class: usize) -> usize {
        let mut rung = 0;
        while rung < LANES - 1 && coder.code(class > rung, self.0.0[rung].into()) {
            rung += 1;
        }
        rung
    }

    /// Each bit of `path` less its probability, signed, over 32768. It is 0 off the path.
    #[inline(always)]
    pub(crate) fn errors(&self, path: Path) -> Lanes {
        path.ones.zip(self.0, |one, chance| (one / 2).wrapping_sub(chance / 2)) & path.taken
    }

    pub(crate) fn probability(&self, path: Path) -> f64 {
        let miss = |error: &u16| f64::from((*error as i16).unsigned_abs()) / 32768.0;
        self.errors(path).0.iter().map(|error| 1.0 - miss(error)).product()
    }
}
