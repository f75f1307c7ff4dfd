//! What has happened in one context, in a byte.
//!
//! A history stands for a count of zeros, a count of ones and the latest bits. A bit adds to its own
//! count and discounts the other, so the history favours what is recent. It is not a probability: what
//! follows each history is learnt, in [`cells`](crate::cells).
//!
//! The states are numbered in the order in which they can first be reached from the empty history 0.
//! A higher number therefore means a context that has been seen more often.

/// The most that the larger count may be, for each value of the smaller.
const BOUNDS: [u8; 6] = [40, 26, 12, 8, 6, 5];
/// A history of up to this many bits remembers the last two of them, and a longer one the last.
const DETAILED: u8 = 5;

#[derive(Clone, Copy)]
struct History {
    counts: [u8; 2],
    latest: u8,
}

impl History {
    const EMPTY: Self = Self { counts: [0, 0], latest: 0 };

    const fn after(self, bit: usize) -> Self {
        let mut same = self.counts[bit] + 1;
        let mut other = match self.counts[1 - bit] {
            few @ 0..=3 => few,
            some @ 4..=7 => some - 1,
            many => 5 + many / 5,
        };
        while !allowed(same, other) {
            if same <= other {
                other -= 1;
            } else if other <= 1 {
                same -= 1;
            } else {
                // Make room by scaling both counts down.
                same = (same * (other - 1) + other / 2) / other;
                other -= 1;
            }
        }
        let kept = if same + other <= DETAILED && other > 0 { 3 } else { 1 };
        let counts = if bit == 0 { [same, other] } else { [other, same] };
        Self { counts, latest: (self.latest << 1 | bit as u8) & kept }
    }

    const fn is(self, other: Self) -> bool {
        self.counts[0] == other.counts[0]
            && self.counts[1] == other.counts[1]
            && self.latest == other.latest
    }
}

const fn allowed(a: u8, b: u8) -> bool {
    let (smaller, larger) = if a < b { (a as usize, b) } else { (b as usize, a) };
    smaller < BOUNDS.len() && larger <= BOUNDS[smaller]
}

struct Machine {
    next: [[u8; 256]; 2],
    histories: [History; 256],
}

static MACHINE: Machine = {
    let mut machine = Machine { next: [[0; 256]; 2], histories: [History::EMPTY; 256] };
    let (mut edge, mut found) = (0, 1);
    while edge < 2 * found {
        let (state, bit) = (edge / 2, edge % 2);
        let history = machine.histories[state].after(bit);
        let mut number = 0;
        while number < found && !machine.histories[number].is(history) {
            number += 1;
        }
        if number == found {
            machine.histories[number] = history;
            found += 1;
        }
        machine.next[bit][state] = number as u8;
        edge += 1;
    }
    machine
};

/// The state that each state becomes after `bit`.
#[inline(always)]
pub(crate) fn successors(bit: bool) -> &'static [u8; 256] {
    &MACHINE.next[usize::from(bit)]
}

/// The zeros and ones that `state` stands for.
pub(crate) const fn counts(state: u8) -> [u8; 2] {
    MACHINE.histories[state as usize].counts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(bits: impl IntoIterator<Item = u8>) -> u8 {
        bits.into_iter().fold(0, |state, bit| successors(bit == 1)[usize::from(state)])
    }

    #[test]
    fn short_histories_are_counted_exactly_and_keep_their_order() {
        assert_eq!(counts(after([0, 1, 1, 0, 1])), [2, 3]);
        assert_ne!(after([0, 1, 1]), after([1, 0, 1]));
    }

    #[test]
    fn a_surprise_discounts_a_long_run() {
        assert_eq!(counts(after([1; 100])), [0, BOUNDS[0]]);
        assert_eq!(counts(after([1; 100].into_iter().chain([0]))), [1, 13]);
    }
}
