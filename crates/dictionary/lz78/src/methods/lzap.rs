//! LZAP, for "all prefixes" (James Storer, 1988).
//!
//! Each step adds the previous phrase joined with every prefix of the current one. After `ab` and then `cde`, the
//! new phrases are `abc`, `abcd` and `abcde`. Phrases grow as quickly as in LZMW, but every prefix of a phrase
//! is a phrase too, so a plain trie finds the longest without backing up.

use crate::append_only::{AppendOnly, Full, UpdateRule};
use crate::phrase::{MIN_WIDTH, Phrase};
use crate::{
    Result, open_trie::OpenTrie, parser::Parser, settings::impl_options, stage::impl_stage,
};

/// Adds the previous phrase joined with each prefix of the current one.
#[derive(Clone)]
struct AllPrefixes;

impl UpdateRule for AllPrefixes {
    type EncoderStore = OpenTrie;

    const LOOKS_AHEAD: bool = false;

    #[inline(always)]
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        mut add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        if let Some(previous) = previous {
            (0..current.len).try_fold(previous, |joined, _| add(joined, 1));
        }
    }
}

/// LZAP: adds the previous phrase joined with each prefix of the current one.
///
/// Codes grow from 9 bits. A phrase that is added twice takes two codes, and the first is sent.
#[derive(Clone, Debug)]
pub struct Lzap(Parser<AppendOnly<AllPrefixes>>);

impl Lzap {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzapOptions) -> Result<Self> {
        Ok(Self(Parser::new(AppendOnly::new(
            MIN_WIDTH..=LzapOptions::BITS.check(options.bits)?,
            options.full,
        ))))
    }
}

impl_stage!(Lzap);

/// The options of [`Lzap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzapOptions {
    bits: u32,
    full: Full,
}

impl_options!(LzapOptions, bits = 16, full = "watch");
