//! LZ78 (Jacob Ziv and Abraham Lempel, 1978).
//!
//! The dictionary starts with only the empty phrase. Each step sends the code of the longest matching phrase
//! and the byte that follows it, and adds the two joined as a new phrase. The next step starts after that byte.
//! So `aababc` is parsed as `a`, `ab`, `abc`.

use super::lzw::NextByte;
use crate::append_only::{AppendOnly, Full, UpdateRule};
use crate::phrase::{MIN_WIDTH, Phrase};
use crate::{
    Result, open_trie::OpenTrie, parser::Parser, settings::impl_options, stage::impl_stage,
};

/// Adds the phrase with the byte that follows it, as LZW does. That byte is sent as a literal, whereas LZW
/// starts its next phrase with it.
#[derive(Clone)]
struct SentByte;

impl UpdateRule for SentByte {
    type EncoderStore = OpenTrie;

    const SENDS_BYTES: bool = true;

    #[inline(always)]
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        NextByte::grow(previous, current, add);
    }
}

/// LZ78: sends the longest known phrase and the next byte, and adds the two joined.
///
/// The dictionary starts with the empty phrase, as code 0. Codes grow from 9 bits.
#[derive(Clone, Debug)]
pub struct Lz78(Parser<AppendOnly<SentByte>>);

impl Lz78 {
    /// A parser with these options, if they are in range.
    pub fn new(options: Lz78Options) -> Result<Self> {
        Ok(Self(Parser::new(AppendOnly::new(
            MIN_WIDTH..=Lz78Options::BITS.check(options.bits)?,
            options.full,
        ))))
    }
}

impl_stage!(Lz78);

/// The options of [`Lz78`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lz78Options {
    bits: u32,
    full: Full,
}

impl_options!(Lz78Options, bits = 16, full = "clear");
