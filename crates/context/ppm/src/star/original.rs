//! PPM* as first published. Coding starts at the shortest deterministic context, or at the longest
//! context that has occurred before if none is deterministic. From there it is classic PPM with
//! exclusion. Every context counts every byte that follows it, so there is no update exclusion.
//!
//! # Format
//!
//! Each context from the starting one down gives an interval as in [classic PPM](crate::classic).
//! The contexts that share a state of the [automaton](super::automaton) have the same counts. After
//! one of them has escaped, the others have no symbol left and code nothing, so the model takes one
//! step for each state.

use super::automaton::SuffixAutomaton;
use crate::alphabet::{Alphabet, OrderMinusOne};
use crate::byte_model::ByteModel;
use crate::direction::Direction;
use crate::escape::Escape;
use crate::list_coder::{List, ListCoder};
use crate::notes;
use crate::tree::MAX_ORDER;
use presskit_core::{Agreed, Observer, Result, clone_in_place, note};

/// PPM* in the form [`Original`](crate::StarForm::Original).
#[derive(Debug)]
pub(super) struct OriginalStar {
    automaton: SuffixAutomaton,
    list_coder: ListCoder,
    order_minus_one: OrderMinusOne,
    /// Space for the symbols and the counts of the context that is being tried.
    symbols: [u8; 256],
    counts: [u32; 256],
}

clone_in_place!(OriginalStar { automaton, list_coder, order_minus_one, symbols, counts });

impl OriginalStar {
    pub(super) fn new(escape: Escape, memory: usize) -> Self {
        Self {
            automaton: SuffixAutomaton::new(memory),
            list_coder: ListCoder::new(escape, true, false),
            order_minus_one: OrderMinusOne::new(Alphabet::All),
            symbols: [0; 256],
            counts: [0; 256],
        }
    }

    /// Codes `byte` and returns it. Returns `None` only for damaged input.
    fn descend(&mut self, coder: &mut impl Direction, byte: u8) -> Option<u8> {
        self.list_coder.start_byte();
        let mut next = self.automaton.start();
        while let Some((state, order)) = next {
            let mut len = 0;
            for follower in self.automaton.followers(state) {
                (self.symbols[len], self.counts[len]) = follower;
                len += 1;
            }
            let list = List {
                context: self.automaton.context(order),
                symbols: &self.symbols[..len],
                counts: &self.counts[..len],
                escape_count: None,
            };
            if let Some(byte) = self.list_coder.code(coder, list, byte) {
                return Some(byte);
            }
            next = self.automaton.suffix(state);
        }
        self.order_minus_one.code(coder, |byte| self.list_coder.is_excluded(byte), byte)
    }
}

impl ByteModel for OriginalStar {
    fn prepare(&mut self, len: usize) {
        self.automaton.prepare(len);
    }

    fn forget(&mut self) {
        self.automaton.clear();
    }

    fn alphabet(&self) -> usize {
        self.order_minus_one.size
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.order_minus_one.agree(agreed).map(|()| self.forget())
    }

    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        notes::rows(observer, self.automaton.rows(MAX_ORDER));
        note!(observer, "left out: what extends a unique context, and orders above {MAX_ORDER}");
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.automaton.heap_bound(len)
    }

    fn code<C: Direction>(&mut self, coder: &mut C, byte: u8) -> u8 {
        let Some(byte) = self.descend(coder, byte) else { return 0 };
        if C::LEARNS {
            self.automaton.push(byte);
        }
        byte
    }
}
