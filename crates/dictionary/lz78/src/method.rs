//! What a member of the family has to say for itself.
//!
//! Every phrase of every method is a piece of the text already passed. A [`Method`] decides which pieces
//! get which numbers, and the same code does so at both ends. Only the [`Store`] differs: the encoder's
//! finds a number from text, and the decoder's finds text from a number.

use crate::store::Store;
use core::{fmt, ops::RangeInclusive};
use presskit_core::{Observer, Result, check_range, note};

/// The single bytes, which most methods start with.
pub(crate) const SINGLES: usize = 256;
/// The width at which numbers start, where they grow.
pub(crate) const NARROWEST: u32 = 9;

/// Checks the option `bits`. Numbers are symbols, which have at most 16 bits.
pub(crate) fn check_bits(bits: u32) -> Result<u32> {
    check_range("bits", bits, NARROWEST..=16)
}

/// The bits for numbers below `count`, where they grow.
#[inline(always)]
pub(crate) fn width_for(count: usize) -> u32 {
    ((count - 1) | SINGLES).ilog2() + 1
}

/// A phrase of the dictionary, at one place in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Phrase {
    pub(crate) start: usize,
    pub(crate) len: usize,
    pub(crate) number: usize,
    /// Where the store keeps it.
    pub(crate) node: u32,
}

impl Phrase {
    pub(crate) fn end(&self) -> usize {
        self.start + self.len
    }
}

/// The rules of one method.
pub(crate) trait Method: Clone + Send {
    /// The encoder's store.
    type Index: Store;

    /// Whether a byte is sent after each phrase. Such a method starts with the empty phrase alone.
    const SENDS_BYTES: bool = false;

    /// A method with the same options, that has allocated nothing.
    fn fresh(&self) -> Self;

    /// The widths that numbers may have.
    fn widths(&self) -> RangeInclusive<u32>;

    /// A bound on the numbers that are given out over `len` bytes, with those there at the start.
    fn numbers(&self, len: usize) -> usize {
        len.saturating_add(SINGLES).min(1 << self.widths().end())
    }

    /// A bound on the method's own heap with that many numbers.
    fn memory(numbers: usize) -> usize;

    /// Gets ready for a new text.
    fn restart(&mut self);

    /// The width of the next number.
    fn width(&self) -> u32;

    /// The longest phrase at `start`, which is inside `text`.
    fn longest(&self, index: &Self::Index, text: &[u8], start: usize) -> Phrase;

    /// Updates the dictionary after `phrase` was sent. More text follows.
    fn learn<S: Store, O: Observer + ?Sized>(
        &mut self,
        dictionary: &mut Dictionary<'_, S, O>,
        phrase: Phrase,
    );
}

/// Either end's store as a method sees it. It tells the observer of each change.
pub(crate) struct Dictionary<'a, S, O: ?Sized> {
    pub(crate) store: &'a mut S,
    /// The decoder's is good only to the end of the last phrase.
    pub(crate) text: &'a [u8],
    pub(crate) observer: &'a mut O,
}

impl<S: Store, O: Observer + ?Sized> Dictionary<'_, S, O> {
    /// Adds `base` and the `extra` bytes that follow it in the text, as phrase `number`.
    #[inline(always)]
    pub(crate) fn add(&mut self, base: Phrase, extra: usize, number: usize) -> Phrase {
        let node = self.store.add(self.text, base, extra, number);
        let added = Phrase { len: base.len + extra, number, node, ..base };
        note!(self.observer, "add {} as {number}", Quoted(&self.text[added.start..added.end()]));
        added
    }
}

/// Shows a phrase in a note, cut short if it is long.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 40;
        match self.0.len() {
            ..=SHOWN => write!(f, "\"{}\"", self.0.escape_ascii()),
            len => write!(f, "\"{}…\" ({len} bytes)", self.0[..SHOWN].escape_ascii()),
        }
    }
}
