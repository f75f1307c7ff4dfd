//! Phrases, their codes, and the width of those codes.
//!
//! A *phrase* is a string in the dictionary, and its *code* is the number that is sent for it. Every phrase
//! of every method is a piece of the text that has already been coded, so a place in that text describes it.

use alloc::{format, string::String};
use presskit_core::Observer;

/// The number of phrases of one byte. All methods but LZ78 start with these, each with its byte as its code.
/// Under an agreed alphabet there are fewer.
pub(crate) const SINGLE_BYTES: usize = 256;
/// The width in bits at which codes start, in the methods whose codes grow.
pub(crate) const MIN_WIDTH: u32 = 9;

/// The width in bits that holds every code below `count`, but at least [`MIN_WIDTH`].
#[inline(always)]
pub(crate) fn width_for(count: usize) -> u32 {
    ((count - 1) | SINGLE_BYTES).ilog2() + 1
}

/// One occurrence of a phrase in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Phrase {
    pub(crate) start: usize,
    pub(crate) len: usize,
    pub(crate) code: usize,
    /// Its node in the encoder's trie, so that a longer phrase can be added without searching again.
    pub(crate) node: u32,
}

impl Phrase {
    pub(crate) fn end(&self) -> usize {
        self.start + self.len
    }
}

/// Shows a phrase in a note to `observer`, cut short if it is long.
pub(crate) fn quoted<O: Observer + ?Sized>(phrase: &[u8], observer: &O) -> String {
    const SHOWN: usize = 40;
    match phrase.len() {
        ..=SHOWN => observer.name_string(phrase),
        len => format!("{}… ({len} bytes)", observer.name_string(&phrase[..SHOWN])),
    }
}
