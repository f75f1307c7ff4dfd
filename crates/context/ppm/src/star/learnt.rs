//! PPM* with a learnt probability for its [deterministic contexts](crate::deterministic), and PPM
//! of a bounded order to fall back on.
//!
//! # Format
//!
//! If a deterministic context is longer than the order, a byte starts with one binary decision,
//! which is 1 if that context's symbol is right. Unless it is, the intervals of [classic
//! PPM](crate::classic) follow, with that symbol excluded.

use crate::byte_model::ByteModel;
use crate::classic::{LinkedPpm, PpmOptions};
use crate::deterministic::{DeterministicContexts, Outcome};
use crate::direction::Direction;
use crate::escape::Escape;
use presskit_core::{Agreed, Observer, Result, clone_in_place, note};

/// PPM* in the form [`Learnt`](crate::StarForm::Learnt).
#[derive(Debug)]
pub(super) struct LearntStar {
    bounded: LinkedPpm,
    deterministic: DeterministicContexts,
}

clone_in_place!(LearntStar { bounded, deterministic });

impl LearntStar {
    pub(super) fn new(order: usize, escape: Escape, memory: usize) -> Self {
        let options = PpmOptions::default().order(order).escape(escape).memory(memory / 2);
        Self {
            bounded: LinkedPpm::new(options),
            deterministic: DeterministicContexts::new(order + 1, memory / 2),
        }
    }
}

impl ByteModel for LearntStar {
    fn prepare(&mut self, len: usize) {
        self.bounded.prepare(len);
        self.deterministic.prepare(&self.bounded.tree, len);
    }

    fn forget(&mut self) {
        self.bounded.forget();
        self.deterministic.clear();
    }

    fn alphabet(&self) -> usize {
        self.bounded.alphabet()
    }

    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        self.bounded.agree(agreed).map(|()| self.forget())
    }

    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        self.bounded.explain_tables(observer);
        note!(observer, "longer contexts keep no counts; they are found in the text");
    }

    fn heap_bound(&self, len: usize) -> usize {
        self.bounded.heap_bound(len) + self.deterministic.heap_bound(len)
    }

    #[inline(always)]
    fn code<C: Direction>(&mut self, coder: &mut C, byte: u8) -> u8 {
        let longest = self.bounded.tree.longest();
        let found = match self.deterministic.code(coder, &self.bounded.tree, longest, byte) {
            Outcome::Hit(index) => Some((longest, index)),
            Outcome::Miss(ruled_out) => self.bounded.descend(coder, byte, ruled_out),
        };
        let Some((id, index)) = found else { return 0 };
        let byte = self.bounded.tree.context(id.node).symbol(index);
        if C::LEARNS {
            self.bounded.learn(id, index);
            self.deterministic.update(&self.bounded.tree);
        }
        byte
    }
}
