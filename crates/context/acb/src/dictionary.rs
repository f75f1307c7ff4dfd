//! The past positions, sorted by their contexts. Encoder and decoder keep the same one.

use crate::funnel::Funnel;
use crate::tree::{Entry, Tree};

/// The bytes of a context that decide its order.
pub(crate) const CONTEXT: usize = 8;
/// The first bytes of a position's content are kept beside it as a tag, so that a search seldom reads
/// the text. A position therefore joins only once this many bytes follow it.
pub(crate) const TAG: usize = 4;
/// What a position is charged against the budget: its entry in a half-full leaf, and a share of the rest.
const BYTES_PER_POSITION: usize = 34;

#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    tree: Tree,
    capacity: usize,
    /// The positions `oldest..next` are held.
    oldest: usize,
    next: usize,
}

/// The bytes before `at` as a number, the nearest highest, so that contexts compare right to left.
#[inline(always)]
fn context(text: &[u8], at: usize) -> u64 {
    match text[..at].last_chunk::<CONTEXT>() {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => text[..at].iter().fold(0, |key, &byte| key >> 8 | u64::from(byte) << 56),
    }
}

/// The first bytes from `at`, the first lowest, with zeros for any past the end.
#[inline(always)]
pub(crate) fn tag(text: &[u8], at: usize) -> u32 {
    match text[at..].first_chunk::<TAG>() {
        Some(&bytes) => u32::from_le_bytes(bytes),
        None => text[at..].iter().rfold(0, |tag, &byte| tag << 8 | u32::from(byte)),
    }
}

impl Dictionary {
    fn capacity(budget: usize, len: usize) -> usize {
        len.min(budget / BYTES_PER_POSITION)
    }

    pub(crate) fn memory(budget: usize, len: usize) -> u64 {
        Tree::memory(Self::capacity(budget, len))
    }

    /// Empties the dictionary for a text of `len` bytes.
    pub(crate) fn reset(&mut self, budget: usize, len: usize) {
        (self.capacity, self.oldest, self.next) = (Self::capacity(budget, len), 0, 0);
        self.tree.reset(self.capacity);
    }

    /// Takes in what is new in `past`. Both sides call this before every token, so that they drop old
    /// positions at the same point.
    #[inline(always)]
    pub(crate) fn update(&mut self, past: &[u8]) {
        let end = (past.len() + 1).saturating_sub(TAG);
        if end - self.oldest > self.capacity {
            self.tree.reset(self.capacity);
            self.oldest = end - self.capacity / 4;
            self.next = self.oldest;
        }
        let entry = |at| Entry { key: context(past, at), position: at as u32, tag: tag(past, at) };
        self.tree.extend(self.next..end, entry);
        self.next = end;
    }

    /// Updates the dictionary, and finds the place of the context at the end of `past`.
    #[inline(always)]
    pub(crate) fn funnel(&mut self, past: &[u8]) -> Funnel<'_> {
        self.update(past);
        Funnel::new(&self.tree, context(past, past.len()))
    }
}
