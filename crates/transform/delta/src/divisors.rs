//! Finding the [divisor](crate::scale) of some floats. Only the encoder does this.
//!
//! Every divisor up to 65,536 is tried on a few values, and the smallest that fits them is taken. The divisor of a
//! mean changes with the number of its terms, so the latest few are remembered.

use crate::scale::{MAX_NUMERATOR, SIGN, Scale, unpack};
use presskit_core::cpu;

/// Every divisor up to this is searched for, and above it only the powers of ten.
const SEARCHED: u32 = 1 << 16;
/// The sieve takes this many divisors at a time, in a loop that is vectorised.
const BATCH: u32 = 64;
/// A divisor is judged on this many values, of which all but one must fit it.
const WITNESSES: usize = 10;
/// A search is slow, so after the first few only one is allowed in this many frames.
const FIRST_SEARCHES: usize = 3;
const FRAMES_PER_SEARCH: usize = 24;

/// The sizes of some distinct values of a frame, in rising order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Witnesses([u32; WITNESSES]);

impl Witnesses {
    /// Takes the last values of `floats`, or returns `None` if too few of them differ.
    pub(super) fn of(floats: &[u32]) -> Option<Self> {
        let (mut sizes, mut count) = ([0; WITNESSES], 0);
        for size in floats.iter().rev().map(|float| float & !SIGN) {
            if !sizes.contains(&size) && unpack(size).1 < 64 {
                sizes[count] = size;
                count += 1;
                if count == WITNESSES {
                    sizes.sort_unstable();
                    return Some(Self(sizes));
                }
            }
        }
        None
    }

    /// Whether all but one are within a rounding error of a numerator that is clearly shorter than a mantissa.
    fn accept(&self, scale: Scale) -> bool {
        let misses = self.0.iter().map(|&float| scale.split(float)).filter(|(numerator, error)| {
            error.unsigned_abs() > 1 || numerator.unsigned_abs() > MAX_NUMERATOR / 16
        });
        misses.take(2).count() < 2
    }

    /// Finds the smallest divisor that they accept.
    pub(super) fn search(&self) -> Option<Scale> {
        // A value times the divisor must be nearly whole. That takes one multiplication to test, so three values serve
        // as a sieve. Their fractions and tolerances have 32 bits after the point.
        let sieves = [3, 4, 5].map(|index| {
            let (mantissa, shift) = unpack(self.0[index]);
            ((mantissa << 32 >> shift) as u32, (3u64 << 31 >> shift).min(1 << 29) as u32 + 1)
        });
        let passes = |divisor: u32| {
            sieves.iter().fold(true, |passes, &(fraction, tolerance)| {
                let off = fraction.wrapping_mul(divisor).cast_signed().unsigned_abs();
                passes & (off <= tolerance.wrapping_mul(divisor))
            })
        };
        let last = ((1 << 29) / sieves[2].1).min(SEARCHED);
        let accepted = |divisor: u32| Some(Scale::new(divisor)).filter(|&scale| self.accept(scale));
        let found = cpu::dispatch(
            #[inline(always)]
            || {
                for first in (1..=last).step_by(BATCH as usize) {
                    if (0..BATCH).fold(false, |any, offset| any | passes(first + offset))
                        && let Some(scale) = (first..first + BATCH)
                            .filter(|&divisor| passes(divisor))
                            .find_map(accepted)
                    {
                        return Some(scale);
                    }
                }
                None
            },
        );
        found.or_else(|| [100_000, 1_000_000].into_iter().find_map(accepted))
    }
}

/// The encoder's latest divisors, the one in use first.
#[derive(Debug)]
pub(super) struct Divisors {
    recent: [Scale; 8],
    searches: usize,
}

impl Divisors {
    pub(super) fn new() -> Self {
        Self { recent: [Scale::new(1); _], searches: 0 }
    }

    pub(super) fn current(&self) -> Scale {
        self.recent[0]
    }

    /// Looks for another divisor that fits frame number `index`, and returns whether one was found.
    pub(super) fn change(&mut self, floats: &[u32], index: usize) -> bool {
        let Some(witnesses) = Witnesses::of(floats) else { return false };
        let last = self.recent.len() - 1;
        let place = self.recent.iter().position(|&scale| witnesses.accept(scale)).or_else(|| {
            (self.searches < FIRST_SEARCHES + index / FRAMES_PER_SEARCH)
                .then(|| self.searches += 1)?;
            self.recent[last] = witnesses.search()?;
            Some(last)
        });
        place.inspect(|&place| self.recent[..=place].rotate_right(1)).is_some_and(|place| place > 0)
    }
}
