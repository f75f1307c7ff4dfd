//! The Markov chain, and how it grows.

use crate::{DmcOptions, Start};
use alloc::vec::Vec;
use presskit_core::{Observer, PROBABILITY_BITS, cpu, note};

/// Counts are kept in fractions of a use, because cloning splits them.
const USE: u32 = 128;
/// The constant `c` in P(b) = (n_b + c) / (n_0 + n_1 + 2c).
const PRIOR: u32 = 4;
/// A state whose count reaches this has both halved, so that they fit 16 bits.
const MAX_COUNT: u32 = u16::MAX as u32 - USE - PRIOR;
/// The states of the largest starting machine.
pub(crate) const MAX_FIRST_STATES: usize = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    next: [u32; 2],
    counts: [u16; 2],
}

impl State {
    fn new(next: [u32; 2]) -> Self {
        Self { next, counts: [0; 2] }
    }

    #[inline(always)]
    fn count(&self, bit: bool) -> u32 {
        self.counts[usize::from(bit)].into()
    }

    #[inline(always)]
    fn total(&self) -> u32 {
        self.count(false) + self.count(true)
    }
}

fn uses(count: u32) -> f64 {
    f64::from(count) / f64::from(USE)
}

#[derive(Debug, Default)]
pub(crate) struct Machine {
    /// Empty until the first restart.
    states: Vec<State>,
    /// T1 and T2, in the units of the counts.
    thresholds: [u32; 2],
}

impl Machine {
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn clear(&mut self) {
        self.states.clear();
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.states.clone_from(&other.states);
        self.thresholds = other.thresholds;
    }

    /// Makes room for `count` states in all, doubling but never passing `limit`.
    pub(crate) fn reserve(&mut self, count: usize, limit: usize) {
        if self.states.capacity() < count.min(limit) {
            let more = count.max(2 * self.states.capacity()).min(limit) - self.len();
            cpu::reserve(&mut self.states, more);
        }
    }

    /// Goes back to the starting machine, whose first state is 0.
    pub(crate) fn restart(&mut self, options: &DmcOptions) {
        self.thresholds = [options.t1 * USE, options.t2 * USE];
        self.states.clear();
        match options.start {
            Start::One => self.states.push(State::new([0; 2])),
            Start::Byte => self.states.extend((0..MAX_FIRST_STATES as u32).map(|at| {
                let is_leaf = at >= MAX_FIRST_STATES as u32 / 2;
                State::new(if is_leaf { [0; 2] } else { [2 * at + 1, 2 * at + 2] })
            })),
        }
    }

    /// The probability of a 1 in state `at`, out of 65536.
    #[inline(always)]
    pub(crate) fn p_one(&self, at: u32) -> u32 {
        let state = &self.states[at as usize];
        ((state.count(true) + PRIOR) << PROBABILITY_BITS) / (state.total() + 2 * PRIOR)
    }

    /// Starts loading both states that may follow `at`, for a decoder that does not know the bit yet.
    #[inline(always)]
    pub(crate) fn prefetch_successors(&self, at: u32) {
        for next in self.states[at as usize].next {
            cpu::prefetch(&self.states, next as usize);
        }
    }

    pub(crate) fn describe(&self, at: u32, observer: &mut impl Observer) {
        let [zeros, ones] = [false, true].map(|bit| uses(self.states[at as usize].count(bit)));
        note!(observer, "state {at} has seen {zeros:.1} zeros and {ones:.1} ones");
    }

    /// Follows the edge for `bit` from state `at`, cloning its end if that is due, and returns the new state.
    #[inline(always)]
    pub(crate) fn follow(&mut self, at: u32, bit: bool, observer: &mut impl Observer) -> u32 {
        let from = &self.states[at as usize];
        let (mut next, edge) = (from.next[usize::from(bit)], from.count(bit));
        let (total, [t1, t2]) = (self.states[next as usize].total(), self.thresholds);
        if (edge > t1) & (total > edge + t2) {
            let (original, share) = (next, uses(edge) / uses(total) * 100.0);
            next = self.split(at, bit, edge);
            note!(
                observer,
                "  state {original} is cloned as {next}, with {share:.0}% of its counts"
            );
        }
        let from = &mut self.states[at as usize];
        from.counts[usize::from(bit)] += USE as u16;
        if from.count(bit) >= MAX_COUNT {
            core::hint::cold_path();
            from.counts = from.counts.map(|count| count / 2);
        }
        next
    }

    /// Gives the edge for `bit` from `at` a copy of its end, with the share of the counts that came that way.
    #[inline(always)]
    fn split(&mut self, at: u32, bit: bool, edge: u32) -> u32 {
        let (number, next) = (self.len() as u32, self.states[at as usize].next[usize::from(bit)]);
        let original = &mut self.states[next as usize];
        let share = |bit| (original.count(bit) * edge / original.total()) as u16;
        let copy = State { next: original.next, counts: [share(false), share(true)] };
        original.counts = [0, 1].map(|bit| original.counts[bit] - copy.counts[bit]);
        self.states.push(copy);
        self.states[at as usize].next[usize::from(bit)] = number;
        number
    }

    /// Shares `probability` among `leaves`, the ways to go on from state `at`. It leaves the machine as it was.
    pub(crate) fn spread(&mut self, at: u32, probability: f64, leaves: &mut [f64]) {
        if let [leaf] = leaves {
            *leaf = probability;
            return;
        }
        let p_one = f64::from(self.p_one(at)) / f64::from(1 << PROBABILITY_BITS);
        let (zeros, ones) = leaves.split_at_mut(leaves.len() / 2);
        for (bit, p, leaves) in [(false, 1.0 - p_one, zeros), (true, p_one, ones)] {
            let touched = [at, self.states[at as usize].next[usize::from(bit)]];
            let (saved, len) = (touched.map(|at| (at, self.states[at as usize])), self.len());
            let next = self.follow(at, bit, &mut ());
            self.spread(next, probability * p, leaves);
            self.states.truncate(len);
            saved.into_iter().for_each(|(at, state)| self.states[at as usize] = state);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn state(next: [u32; 2], uses: [u32; 2]) -> State {
        State { next, counts: uses.map(|uses| (uses * USE) as u16) }
    }

    /// The machine that remembers the last bit. State 1 was entered 4 times from state 0, and 12 from itself.
    fn two_states(t1: u32, t2: u32) -> Machine {
        let states = alloc::vec![state([0, 1], [5, 4]), state([0, 1], [4, 12])];
        Machine { states, thresholds: [t1 * USE, t2 * USE] }
    }

    #[test]
    fn two_states_are_cloned_into_three() {
        let mut machine = two_states(3, 11);
        assert_eq!(machine.follow(0, true, &mut ()), 2);
        let expected = [state([0, 2], [5, 5]), state([0, 1], [3, 9]), state([0, 1], [1, 3])];
        assert_eq!(machine.states, expected);
    }

    #[test]
    fn both_thresholds_must_be_passed() {
        for mut machine in [two_states(4, 11), two_states(3, 12)] {
            assert_eq!((machine.follow(0, true, &mut ()), machine.len()), (1, 2));
        }
    }

    #[test]
    fn no_counts_make_a_bit_impossible() {
        for counts in [[MAX_COUNT as u16, 0], [0, MAX_COUNT as u16]] {
            let states = alloc::vec![State { next: [0; 2], counts }];
            assert!((1..65_536).contains(&Machine { states, thresholds: [0; 2] }.p_one(0)));
        }
    }
}
