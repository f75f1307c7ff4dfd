//! Sixteen outcomes as fifteen binary decisions, one to a lane, all predicted at once.
//!
//! A prediction is a logit: the logarithm of the odds of a 1, signed, with 2520 to the nat. Logits from
//! several sources are added, and each source then moves against the error.
//!
//! A nibble is a balanced tree, in which node `n` has children `2n` and `2n + 1` and lane 0 is idle. A length
//! class is a ladder, in which lane `n` says whether the class is above `n` and lane 15 is idle.

use crate::lanes::{LANES, Lanes, Vector, table};
use core::hint::select_unpredictable;
use presskit_core::BitCoder;

/// Masks of the lanes that are decided as 0 and as 1 on the way to an outcome.
#[derive(Clone, Copy)]
pub(super) struct Path<V> {
    pub zeros: V,
    pub ones: V,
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

const NIBBLE_ZEROS: &[Lanes; LANES + 1] =
    &table!(|nibble, node| mask(matches!(bit_at(nibble, node), Some(false))); LANES + 1);
const NIBBLE_ONES: &[Lanes; LANES + 1] =
    &table!(|nibble, node| mask(matches!(bit_at(nibble, node), Some(true))); LANES + 1);
const RUNG_ZEROS: &[Lanes; LANES] = &table!(|class, rung| mask(rung == class); LANES);
const RUNG_ONES: &[Lanes; LANES] = &table!(|class, rung| mask(rung < class); LANES);

/// For each nibble, logits that rule it out at its last node. The nibble 16 rules out nothing.
pub(super) const BARS: &[Lanes; LANES + 1] = &table!(|nibble, node| match bit_at(nibble, node) {
    Some(bit) if node >= LANES / 2 => (if bit { -i16::MAX } else { i16::MAX }) as u16,
    _ => 0,
}; LANES + 1);

impl<V: Vector> Path<V> {
    #[inline(always)]
    pub(super) fn to_nibble(nibble: usize) -> Self {
        Self { zeros: V::load(&NIBBLE_ZEROS[nibble]), ones: V::load(&NIBBLE_ONES[nibble]) }
    }

    #[inline(always)]
    pub(super) fn to_rung(class: usize) -> Self {
        Self { zeros: V::load(&RUNG_ZEROS[class]), ones: V::load(&RUNG_ONES[class]) }
    }

    /// `value` where the path has a 1, its negative where it has a 0, and 0 elsewhere.
    #[inline(always)]
    pub(super) fn signed(self, value: V) -> V {
        value.and(self.ones).sub(value.and(self.zeros))
    }
}

/// The probability of a 1 in each lane, over 65536.
#[derive(Clone, Copy)]
pub(super) struct Chances<V>(V);

impl<V: Vector> Chances<V> {
    const LEAST: u16 = 6;

    /// The less likely bit gets ½(1 − |logit| / 13 nats)⁸, which is close to the logistic curve.
    #[inline(always)]
    pub(super) fn new(logits: V) -> Self {
        let is_positive = logits.shift_down_signed::<15>().xor(V::splat(!0));
        let base = logits.add(logits).xor(is_positive);
        let square = base.scale(base);
        let fourth = square.scale(square);
        let less_likely = fourth.scale(fourth).shift_down::<1>().add(V::splat(Self::LEAST));
        Self(less_likely.xor(is_positive))
    }

    #[inline(always)]
    pub(super) fn code_nibble<C: BitCoder>(self, coder: &mut C, nibble: usize) -> usize {
        let chances = self.0.store().0;
        let (mut node, mut chance) = (1, chances[1]);
        for place in (0..4).rev() {
            // Both children are fetched ahead, so that a decoder does not wait for a load between bits.
            let [if_zero, if_one] = [chances[2 * node % LANES], chances[2 * node % LANES + 1]];
            let bit = coder.code(nibble >> place & 1 == 1, chance.into());
            node = 2 * node + usize::from(bit);
            chance = match C::DECODES {
                true => select_unpredictable(bit, if_one, if_zero),
                false => chances[node % LANES],
            };
        }
        node - LANES
    }

    #[inline(always)]
    pub(super) fn code_rung<C: BitCoder>(self, coder: &mut C, class: usize) -> usize {
        let (chances, mut rung) = (self.0.store().0, 0);
        while rung < LANES - 1 && coder.code(class > rung, chances[rung].into()) {
            rung += 1;
        }
        rung
    }

    /// Each bit of `path` less its probability, signed, over 32768. It is 0 off the path.
    #[inline(always)]
    pub(super) fn errors(self, path: Path<V>) -> V {
        let taken = path.zeros.xor(path.ones);
        path.ones.shift_down::<1>().sub(self.0.shift_down::<1>()).and(taken)
    }

    pub(super) fn probability(self, path: Path<V>) -> f64 {
        let miss = |error: &u16| f64::from((*error as i16).unsigned_abs()) / 32768.0;
        self.errors(path).store().0.iter().map(|error| 1.0 - miss(error)).product()
    }
}

/// A number that jumps about. Added before rounding down, it makes small steps count on average.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Dither(u16);

impl Dither {
    /// Moves on by 65536 over the golden ratio, whose multiples spread evenly.
    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.0 = self.0.wrapping_add(40_503);
    }

    /// `errors` times `rate` over 65536.
    #[inline(always)]
    pub(super) fn step<V: Vector>(self, errors: V, rate: u16) -> V {
        errors.add_signed(V::splat(self.0 / rate)).scale_signed(V::splat(rate))
    }
}

/// Adds `step` to signed lanes in memory.
#[inline(always)]
pub(super) fn nudge<V: Vector>(lanes: &mut Lanes, step: V) {
    *lanes = V::load(lanes).add_signed(step).store();
}
