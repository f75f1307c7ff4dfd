//! A suffix automaton, also known as a directed acyclic word graph (DAWG; Blumer and others, 1985).
//! It holds the counts of all contexts of every length in linear space.
//!
//! A *state* stands for all the strings that end at the same set of positions in the text. These
//! are the suffixes of one string down to some length, and as contexts they have all been followed
//! by the same bytes equally often. A state has a *transition* for each of those bytes, which leads
//! to the state of the strings extended by that byte. Its *suffix link* leads to the state of the
//! next shorter suffix.
//!
//! The count of a byte in a context is thus the number of times that the target of its transition
//! has occurred. Each new byte of text is one more occurrence of every state on a path of suffix
//! links. In repetitive text that path is as long as the text, so the numbers are kept in a
//! [link-cut tree](super::link_cut), which updates a whole path in logarithmic time.
//!
//! When the memory is spent, the automaton starts again empty.

use super::link_cut::LinkCutTree;
use crate::notes::Row;
use alloc::{vec, vec::Vec};
use presskit_core::{MAX_TOTAL, clone_in_place, cpu};

/// The index of a state.
pub(super) type StateId = u32;

/// The state of the empty string, which is order 0.
const ROOT: StateId = 0;
/// The automaton restarts after this many bytes at the latest. That keeps the weights within the
/// coder's range under every escape method, and the index of a state within 24 bits.
const MAX_TEXT: usize = MAX_TOTAL as usize / 4;
/// A text has at most this many states for each byte.
const STATES_PER_BYTE: usize = 2;
/// The slots for transitions that are budgeted for each byte. A text has at most three transitions
/// for each byte, but spare and outgrown slots can bring that up to twelve slots. In that rare case
/// the automaton restarts early.
const SLOTS_PER_BYTE: usize = 6;
/// The memory that is budgeted for each byte of text.
const BYTE_SIZE: usize = 1
    + STATES_PER_BYTE * (size_of::<State>() + LinkCutTree::NODE_SIZE)
    + SLOTS_PER_BYTE * size_of::<u32>();

#[derive(Clone, Copy, Debug)]
struct State {
    /// The length of the state's longest string.
    len: u32,
    suffix: StateId,
    /// The state has `degree` transitions, in the slots from `first` on. The number of slots set
    /// aside for them is `degree` rounded up to a power of two.
    first: u32,
    degree: u32,
}

impl State {
    fn slots(self) -> core::ops::Range<usize> {
        self.first as usize..(self.first + self.degree) as usize
    }
}

/// All contexts of the text so far.
#[derive(Debug)]
pub(super) struct SuffixAutomaton {
    text: Vec<u8>,
    states: Vec<State>,
    /// Each holds a byte in its low eight bits and the target state above them. Those of one state
    /// are in the order first seen.
    transitions: Vec<u32>,
    /// The tree of suffix links, with the number of occurrences of each state.
    occurrences: LinkCutTree,
    /// The state of the whole text.
    last: StateId,
    max_text: usize,
}

clone_in_place!(SuffixAutomaton { text, states, transitions, occurrences, last, max_text });

impl SuffixAutomaton {
    pub(super) fn new(memory: usize) -> Self {
        Self {
            text: Vec::new(),
            states: Vec::new(),
            transitions: Vec::new(),
            occurrences: LinkCutTree::default(),
            last: ROOT,
            max_text: (memory / BYTE_SIZE).min(MAX_TEXT),
        }
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.states.clear();
        self.transitions.clear();
        self.occurrences.clear();
    }

    /// The number of bytes to reserve memory for, given a text of `len` bytes. It is twice as many,
    /// to cover the worst case of [`SLOTS_PER_BYTE`].
    fn capacity_for(&self, len: usize) -> usize {
        len.saturating_mul(2).clamp(1, self.max_text).next_power_of_two().min(self.max_text)
    }

    pub(super) fn heap_bound(&self, len: usize) -> usize {
        self.capacity_for(len) * BYTE_SIZE
    }

    /// Reserves memory for `len` more bytes.
    pub(super) fn prepare(&mut self, len: usize) {
        let capacity = self.capacity_for(self.text.len().saturating_add(len));
        let (text, states, slots) = (
            capacity - self.text.len(),
            STATES_PER_BYTE * capacity - self.states.len(),
            (SLOTS_PER_BYTE * capacity).saturating_sub(self.transitions.len()),
        );
        cpu::reserve(&mut self.text, text);
        cpu::reserve(&mut self.states, states);
        self.occurrences.reserve(states);
        cpu::reserve(&mut self.transitions, slots);
        if self.states.is_empty() {
            self.restart();
        }
    }

    fn restart(&mut self) {
        self.clear();
        self.states.push(State { len: 0, suffix: ROOT, first: 0, degree: 0 });
        self.occurrences.push_root();
        self.last = ROOT;
    }

    /// The state and the order of the context at which PPM* starts, or `None` if the text is empty.
    pub(super) fn start(&mut self) -> Option<(StateId, usize)> {
        let (longest, len) = self.suffix(self.last)?;
        let is_deterministic = |state: StateId| self.states[state as usize].degree == 1;
        if !is_deterministic(longest) {
            return Some((longest, len));
        }
        let shortest = self.occurrences.highest(longest, is_deterministic);
        Some((shortest, self.suffix(shortest).map_or(0, |(_, len)| len + 1)))
    }

    /// The state that the suffix link of `state` leads to, and the order of its longest context.
    /// The root has none.
    pub(super) fn suffix(&self, state: StateId) -> Option<(StateId, usize)> {
        let suffix = self.states[state as usize].suffix;
        (state != ROOT).then(|| (suffix, self.states[suffix as usize].len as usize))
    }

    /// The latest `order` bytes.
    pub(super) fn context(&self, order: usize) -> &[u8] {
        &self.text[self.text.len() - order..]
    }

    /// The bytes that have followed the contexts of `state`, with their counts.
    pub(super) fn followers(&mut self, state: StateId) -> impl Iterator<Item = (u8, u32)> {
        let transitions = self.transitions[self.states[state as usize].slots()].iter();
        transitions.map(|&transition| (transition as u8, self.occurrences.count(transition >> 8)))
    }

    /// The contexts of up to `order` bytes with their counts. One that has occurred only once is not
    /// made longer.
    pub(super) fn rows(&mut self, order: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut open = if self.text.is_empty() { vec![] } else { vec![(vec![], ROOT)] };
        while let Some((bytes, state)) = open.pop() {
            let counts: Vec<_> = self.followers(state).collect();
            let is_unique = !bytes.is_empty() && self.occurrences.count(state) == 1;
            if bytes.len() < order && !is_unique {
                let longer = |&next: &u32| ([&bytes[..], &[next as u8]].concat(), next >> 8);
                open.extend(
                    self.transitions[self.states[state as usize].slots()].iter().map(longer),
                );
            }
            if !counts.is_empty() {
                rows.push((bytes, counts));
            }
        }
        rows
    }

    /// Appends `byte` to the text, or restarts if the memory is spent.
    pub(super) fn push(&mut self, byte: u8) {
        if self.text.len() + 1 == self.max_text || self.extend(byte).is_none() {
            self.restart();
        }
    }

    /// Does one step of the standard online construction. A state is added for the whole text, and
    /// each suffix that `byte` had never followed gets a transition to it. Returns `None` if the
    /// slots run out.
    fn extend(&mut self, byte: u8) -> Option<()> {
        self.text.push(byte);
        let new = self.states.len() as StateId;
        self.states.push(State { len: self.text.len() as u32, suffix: ROOT, first: 0, degree: 0 });
        self.occurrences.push_root();

        let mut state = Some(self.last);
        while let Some(from) = state
            && self.find(from, byte).is_none()
        {
            self.add_transition(from, new << 8 | u32::from(byte))?;
            state = self.suffix(from).map(|(suffix, _)| suffix);
        }
        let suffix = match state {
            Some(from) => self.split(from, byte)?,
            None => ROOT,
        };
        self.states[new as usize].suffix = suffix;
        self.occurrences.attach(new, suffix);
        self.occurrences.increment_path(new);
        self.last = new;
        Some(())
    }

    /// Returns the state whose longest string is that of `from` extended by `byte`. If that string
    /// shares a state with longer ones, which do not end at the new position, it is split off into
    /// a clone together with its suffixes.
    fn split(&mut self, from: StateId, byte: u8) -> Option<StateId> {
        let transition = self.transitions[self.find(from, byte)?];
        let (target, len) = (transition >> 8, self.states[from as usize].len + 1);
        let original = self.states[target as usize];
        if original.len == len {
            return Some(target);
        }
        let clone = self.states.len() as StateId;
        let first = self.copy_transitions(original, original.degree.next_power_of_two())?;
        self.states.push(State { len, first, ..original });
        self.states[target as usize].suffix = clone;
        self.occurrences.push_above(target);

        let mut state = Some(from);
        while let Some(from) = state
            && let Some(slot) = self.find(from, byte)
            && self.transitions[slot] == transition
        {
            self.transitions[slot] = clone << 8 | u32::from(byte);
            state = self.suffix(from).map(|(suffix, _)| suffix);
        }
        Some(clone)
    }

    /// The slot of the transition from `state` on `byte`.
    fn find(&self, state: StateId, byte: u8) -> Option<usize> {
        self.states[state as usize].slots().find(|&slot| self.transitions[slot] as u8 == byte)
    }

    fn add_transition(&mut self, from: StateId, transition: u32) -> Option<()> {
        let mut state = self.states[from as usize];
        if state.degree == 0 || state.degree.is_power_of_two() {
            state.first = self.copy_transitions(state, (2 * state.degree).max(1))?;
        }
        self.transitions[state.slots().end] = transition;
        self.states[from as usize] = State { degree: state.degree + 1, ..state };
        Some(())
    }

    /// Copies the transitions of `state` to `capacity` new slots, and returns the first of those.
    fn copy_transitions(&mut self, state: State, capacity: u32) -> Option<u32> {
        let first = self.transitions.len();
        let end = first + capacity as usize;
        (end <= SLOTS_PER_BYTE * self.max_text).then(|| {
            self.transitions.extend_from_within(state.slots());
            self.transitions.resize(end, 0);
            first as u32
        })
    }
}
