//! Where phrases are kept.

mod patricia;
mod spans;
mod tries;

pub(crate) use patricia::Patricia;
pub(crate) use spans::Spans;

use crate::method::Phrase;

/// The phrases at one end.
pub(crate) trait Store: Clone + Default + Send {
    /// A bound on the heap for that many numbers.
    fn memory(numbers: usize) -> usize;

    /// Gets ready for a text that uses at most that many numbers.
    fn reset(&mut self, numbers: usize);

    /// Drops every phrase that was added.
    fn clear(&mut self);

    /// Adds `base` and the `extra` bytes that follow it in `text` as phrase `number`. Returns its node.
    fn add(&mut self, text: &[u8], base: Phrase, extra: usize, number: usize) -> u32;

    /// Drops a phrase. Only the methods that use numbers again call this, with stores that can.
    fn remove(&mut self, number: usize) {
        unreachable!("phrase {number} is in a store that only grows");
    }
}

/// A store that can be searched.
pub(crate) trait Index: Store {
    /// The longest phrase at `start`. The dictionary began with phrases of `root_len` bytes: every single
    /// byte under its own number, or the empty phrase as number 0.
    fn longest(&self, text: &[u8], start: usize, root_len: usize) -> Phrase;
}

/// The number of the phrase from which a search at `start` sets out.
#[inline(always)]
fn root(text: &[u8], start: usize, root_len: usize) -> u8 {
    if root_len == 0 { 0 } else { text[start] }
}

/// For a method that keeps its own index.
impl Store for () {
    fn memory(_: usize) -> usize {
        0
    }

    fn reset(&mut self, _: usize) {}

    fn clear(&mut self) {}

    fn add(&mut self, _: &[u8], _: Phrase, _: usize, _: usize) -> u32 {
        0
    }

    fn remove(&mut self, _: usize) {}
}
