//! The Markov chain of dynamic Markov compression (DMC), as published by Cormack and Horspool.
//!
//! A state has an edge for 0 and an edge for 1, and counts how often each was taken. Those counts predict the
//! next bit. The chain grows by *cloning*: when a state is often reached both by the edge just taken and by
//! other ways, that edge gets a copy of the state for itself. The copy remembers how it was reached, and so
//! stands for a longer context.
//!
//! Cloning divides the counts of a state between it and its copy, so their sum is kept. Every edge leads to a
//! state that exists, and no count ever makes a bit impossible.

use crate::{DmcOptions, Start};
use alloc::vec::Vec;
use presskit_core::{Event, Observer, PROBABILITY_BITS, clone_in_place, cpu, note};

/// What one use of an edge adds to its count. Counts need fractions of a use, because cloning divides them.
const USE: u32 = 128;
/// The constant `c` in P(b) = (n_b + c) / (n_0 + n_1 + 2c).
const PRIOR: u32 = 2;
/// Each edge of a starting machine counts as used a fifth of a time. Cloning divides this like any count.
const FIRST_COUNT: u16 = 26;
/// A state whose count reaches this has both halved, so that they fit 16 bits.
const MAX_COUNT: u32 = u16::MAX as u32 - USE - PRIOR;
/// The byte machine has a root for each value of the previous byte, and this many states below each root.
pub(crate) const ROOTS: usize = 256;
pub(crate) const TREE_STATES: usize = 254;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    next: [u32; 2],
    counts: [u16; 2],
}

impl State {
    fn new(next: [u32; 2]) -> Self {
        Self { next, counts: [FIRST_COUNT; 2] }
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

#[derive(Debug)]
pub(crate) struct Machine {
    /// Empty until the first restart.
    states: Vec<State>,
    /// T1 and T2, in the units of the counts.
    thresholds: [u32; 2],
    /// Whether the states below each root exist yet. Only the byte machine ever lacks any.
    has_tree: [bool; ROOTS],
    /// The number of roots that the byte machine has, one for each string of a symbol's bits.
    roots: u32,
}

clone_in_place!(Machine { states, thresholds, has_tree, roots });

impl Default for Machine {
    fn default() -> Self {
        Self { states: Vec::new(), thresholds: [0; 2], has_tree: [false; ROOTS], roots: 0 }
    }
}

impl Machine {
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn clear(&mut self) {
        self.states.clear();
    }

    /// Makes room for `count` states in all, doubling but never passing `limit`.
    pub(crate) fn reserve(&mut self, count: usize, limit: usize) {
        if self.states.capacity() < count.min(limit) {
            let more = count.max(2 * self.states.capacity()).min(limit) - self.len();
            cpu::reserve(&mut self.states, more);
        }
    }

    /// Goes back to the starting machine for symbols of `width` bits, whose first state is 0.
    pub(crate) fn restart(&mut self, options: &DmcOptions, width: u32) {
        self.roots = 1 << width;
        self.thresholds = [options.t1 * USE, options.t2 * USE];
        self.states.clear();
        match options.start {
            Start::One => self.states.push(State::new([0, 0])),
            Start::Two => self.states.extend([State::new([0, 1]); 2]),
            Start::Byte => self.states.resize(1 << width, State::new([0, 0])),
        }
        self.has_tree = [options.start != Start::Byte; ROOTS];
        self.prepare_for(0);
    }

    /// Adds the tree of states that follows `byte`, if it is missing. Adding each tree on first use keeps short
    /// messages cheap.
    #[inline(always)]
    pub(crate) fn prepare_for(&mut self, byte: u8) {
        if !self.has_tree[usize::from(byte)] {
            self.add_tree(byte.into());
        }
    }

    /// Adds the tree below `root`, which has no counts yet and so no clones.
    #[cold]
    fn add_tree(&mut self, root: usize) {
        // Nodes are numbered as in a binary heap: a 1 followed by the bits of the byte so far. The last
        // bit completes a byte, and leads to the root of that byte.
        let (first, roots) = (self.len() as u32, self.roots);
        let number = |node: u32| if node < roots { first + node - 2 } else { node - roots };
        let state = |node: u32| State::new([number(2 * node), number(2 * node + 1)]);
        self.states.extend((2..roots).map(state));
        self.states[root] = state(1);
        self.has_tree[root] = true;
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
        note!(observer, "state {at} has the counts {zeros:.2} for 0 and {ones:.2} for 1");
    }

    /// Lists the states, of which `at` is the current one. A large machine's unused ones are only counted.
    pub(crate) fn list(&self, at: u32, observer: &mut dyn Observer) {
        let mut unused = 0;
        note!(observer, "state   count of 0  leads to   count of 1  leads to");
        for (number, state) in (0..).zip(&self.states) {
            if self.len() > ROOTS && number != at && state.counts == [FIRST_COUNT; 2] {
                unused += 1;
                continue;
            }
            let ([zeros, ones], [on_0, on_1]) = (state.counts.map(|n| uses(n.into())), state.next);
            let mark = if number == at { "  <- the current state" } else { "" };
            note!(observer, "{number:>5} {zeros:>12.2} {on_0:>9} {ones:>12.2} {on_1:>9}{mark}");
        }
        if unused > 0 {
            note!(observer, "{unused} more states still have the counts that they started with");
        }
    }

    /// Follows the edge for `bit` from state `at`, cloning its target if that is due, and returns the new state.
    #[inline(always)]
    pub(crate) fn follow(&mut self, at: u32, bit: bool, observer: &mut impl Observer) -> u32 {
        let from = &self.states[at as usize];
        let (mut next, edge) = (from.next[usize::from(bit)], from.count(bit));
        let (total, [t1, t2]) = (self.states[next as usize].total(), self.thresholds);
        let original = next;
        if (edge > t1) & (total > edge + t2) {
            let share = uses(edge) / uses(total) * 100.0;
            next = self.clone_target(at, bit, edge);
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
        if observer.wants_notes() {
            self.report(at, bit, original, observer);
        }
        next
    }

    /// Tells `observer` of the edge just followed, which led to `original` before, and of the states it touched.
    fn report(&self, from: u32, bit: bool, original: u32, observer: &mut impl Observer) {
        let to = self.states[from as usize].next[usize::from(bit)];
        let cloned = (to != original).then_some(original);
        observer.event(Event::Transition { from, bit, to, original: cloned });
        for number in [from, to].into_iter().chain(cloned) {
            let State { next, counts } = self.states[number as usize];
            let counts = counts.map(|count| uses(count.into()));
            observer.event(Event::State { number, next, counts });
        }
    }

    /// Gives the edge for `bit` from `at` a copy of its target, with the share of the counts that came that way.
    #[inline(always)]
    fn clone_target(&mut self, at: u32, bit: bool, edge: u32) -> u32 {
        let (number, next) = (self.len() as u32, self.states[at as usize].next[usize::from(bit)]);
        let original = &mut self.states[next as usize];
        let share = |bit| (original.count(bit) * edge / original.total()) as u16;
        let copy = State { next: original.next, counts: [share(false), share(true)] };
        original.counts = [0, 1].map(|bit| original.counts[bit] - copy.counts[bit]);
        self.states.push(copy);
        self.states[at as usize].next[usize::from(bit)] = number;
        number
    }

    /// Divides `probability` among `leaves`, which stand for the bit strings that may follow state `at`. Each
    /// edge is followed as coding would follow it and then undone, so the machine ends as it was.
    pub(crate) fn distribute(&mut self, at: u32, probability: f64, leaves: &mut [f64]) {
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
            self.distribute(next, probability * p, leaves);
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
        Machine { states, thresholds: [t1 * USE, t2 * USE], ..Machine::default() }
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
            assert!((1..65_536).contains(&Machine { states, ..Machine::default() }.p_one(0)));
        }
    }
}
