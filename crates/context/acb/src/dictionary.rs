//! The past positions, sorted by their contexts. Encoder and decoder keep the same one.

use crate::funnel::Funnel;
use crate::tree::{Entry, Hint, Tree};

/// The bytes of a context that decide its order.
pub(crate) const CONTEXT: usize = 8;
/// The first bytes of a position's content are kept beside it as a tag, so that a search seldom reads
/// the text. A position therefore joins only once this many bytes follow it.
pub(crate) const TAG: usize = 4;
/// What a position is charged against the budget: its entry in a half-full leaf, and a share of the rest.
const BYTES_PER_POSITION: usize = 34;
/// A position's leaf is fetched this many positions before it joins, if its context is known by then.
const AHEAD: usize = 12;
const HINTS: usize = (AHEAD + 1).next_power_of_two();

#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    tree: Tree,
    capacity: usize,
    /// The positions `oldest..next` are held.
    oldest: usize,
    next: usize,
    /// A ring with the hints of the positions `next..hinted`.
    hints: [Hint; HINTS],
    hinted: usize,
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
        self.hinted = 0;
        self.tree.reset(self.capacity);
    }

    /// Takes in what is new in `text[..at]`. Both sides call this before every token, so that they drop
    /// old positions at the same point. Any text after `at` serves only to fetch leaves early.
    #[inline(always)]
    pub(crate) fn update(&mut self, text: &[u8], at: usize) {
        let end = (at + 1).saturating_sub(TAG);
        if end - self.oldest > self.capacity {
            self.tree.reset(self.capacity);
            self.oldest = end - self.capacity / 4;
            (self.next, self.hinted) = (self.oldest, self.oldest);
        }
        for next in self.next..end {
            self.look_ahead(text, next);
            let entry =
                Entry { key: context(text, next), position: next as u32, tag: tag(text, next) };
            self.tree.insert(entry, self.hints[next % HINTS]);
        }
        self.next = end;
    }

    /// Takes hints as far as [`AHEAD`] positions after `next`.
    #[inline(always)]
    fn look_ahead(&mut self, text: &[u8], next: usize) {
        while self.hinted <= text.len().min(next + AHEAD) {
            self.hints[self.hinted % HINTS] = self.tree.hint(context(text, self.hinted));
            self.hinted += 1;
        }
    }

    /// Updates the dictionary, and finds the place of the context before `at`.
    #[inline(always)]
    pub(crate) fn funnel(&mut self, text: &[u8], at: usize) -> Funnel<'_> {
        if at < self.hinted {
            self.tree.prefetch_beside(self.hints[at % HINTS]);
        }
        self.update(text, at);
        self.look_ahead(text, self.next);
        let hint = self.hints[at % HINTS];
        self.tree.prefetch_beside(hint);
        Funnel::new(&self.tree, context(text, at), hint)
    }
}
