//! What sets one method of the LZ78 family apart from the others.
//!
//! All of them repeat two steps: send the code of the longest phrase that matches the input, and then update
//! the dictionary. A [`Method`] is the second step: it decides which strings become phrases, and which
//! codes they get.
//!
//! The encoder and the decoder run the same `Method`, which is what keeps their dictionaries equal. Only
//! the [`Store`] differs: the encoder's finds a code from the text, and the decoder's finds the text from a
//! code.

use crate::phrase::{Phrase, SINGLE_BYTES, quoted};
use crate::store::Store;
use core::ops::RangeInclusive;
use presskit_core::{Observer, note};

/// The rules of one method.
pub(crate) trait Method: Clone + Send {
    /// The structure in which the encoder looks phrases up.
    type EncoderStore: Store;

    /// Whether a literal byte is sent after each code, as in LZ78. The dictionary then starts with only the
    /// empty phrase, since it need not hold the single bytes.
    const SENDS_BYTES: bool = false;

    /// Whether [`learn`](Self::learn) needs the byte after the phrase.
    const LOOKS_AHEAD: bool = true;

    /// Has the dictionary start with only this many single bytes, from the next restart on.
    fn set_singles(&mut self, singles: usize);

    /// A copy with the same options and an empty dictionary, which has allocated nothing.
    fn fresh(&self) -> Self;

    /// The least and the greatest width of a code, in bits.
    fn widths(&self) -> RangeInclusive<u32>;

    /// A bound on how many codes are in use after `len` bytes of text, the initial ones included.
    fn codes(&self, len: usize) -> usize {
        len.saturating_add(SINGLE_BYTES).min(1 << self.widths().end())
    }

    /// A bound on the method's own heap memory when that many codes are in use.
    fn memory(codes: usize) -> usize;

    /// Gets ready for a new text.
    fn restart(&mut self);

    /// The width of the next code.
    fn width(&self) -> u32;

    /// The longest phrase that matches `text` from `start`, which must lie inside it.
    fn longest(&self, index: &Self::EncoderStore, text: &[u8], start: usize) -> Phrase;

    /// Says that `code` will be decoded soon, so that what the method keeps for it can be brought into the cache.
    #[inline(always)]
    fn prefetch(&self, _code: usize) {}

    /// How many of the next codes are certain to leave the dictionary and the width as they are. The decoder
    /// takes that many in a tighter loop, and calls [`skip`](Self::skip) once in place of `learn` for each.
    #[inline(always)]
    fn frozen_codes(&self) -> usize {
        0
    }

    /// Counts `codes` of the frozen codes, which stood for `bytes` of text.
    fn skip(&mut self, _codes: usize, _bytes: usize) {}

    /// Updates the dictionary after `phrase` was sent. It is not called after the last phrase of a text.
    fn learn<S: Store, O: Observer + ?Sized>(
        &mut self,
        dictionary: &mut Dictionary<'_, S, O>,
        phrase: Phrase,
    );
}

/// What a method updates: the encoder's or the decoder's store, with the text and an observer to tell.
pub(crate) struct Dictionary<'a, S, O: ?Sized> {
    pub(crate) store: &'a mut S,
    pub(crate) text: &'a [u8],
    /// How much of `text` is known. The decoder has restored it only as far as the end of the last phrase.
    pub(crate) known: usize,
    pub(crate) observer: &'a mut O,
}

impl<S: Store, O: Observer + ?Sized> Dictionary<'_, S, O> {
    /// Adds the string that is `base` and the `extra` bytes after it in the text, under `code`.
    #[inline(always)]
    pub(crate) fn add(&mut self, base: Phrase, extra: usize, code: usize) -> Phrase {
        let node = self.store.add(self.text, base, extra, code);
        let added = Phrase { len: base.len + extra, code, node, ..base };
        let rest = if added.end() > self.known { " and the next phrase's first byte" } else { "" };
        note!(
            self.observer,
            "add {}{rest} as code {code}",
            quoted(&self.text[added.start..added.end().min(self.known)], self.observer)
        );
        added
    }
}
