//! LZW (Terry Welch, 1984).
//!
//! It is LZ78 without the literal bytes. The dictionary starts with all 256 single bytes, so some phrase always
//! matches and only codes are sent. Each step adds the phrase that it sent, followed by the first byte of the
//! next phrase. So `abababa` is parsed as `a`, `b`, `ab`, `aba`.

use crate::append_only::{AppendOnly, Full, UpdateRule};
use crate::phrase::Phrase;
use crate::{
    Result, open_trie::OpenTrie, parser::Parser, settings::impl_options, stage::impl_stage,
};

/// Adds the phrase with the byte that follows it.
#[derive(Clone)]
pub(super) struct NextByte;

impl UpdateRule for NextByte {
    type EncoderStore = OpenTrie;

    #[inline(always)]
    fn grow(
        _: Option<Phrase>,
        current: Phrase,
        mut add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        add(current, 1);
    }
}

/// LZW: starts with all single bytes, and sends only codes, all of one width.
///
/// Each phrase is added with the first byte of the next one, from code 256 on.
#[derive(Clone, Debug)]
pub struct Lzw(Parser<AppendOnly<NextByte>>);

impl Lzw {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzwOptions) -> Result<Self> {
        let bits = LzwOptions::BITS.check(options.bits)?;
        Ok(Self(Parser::new(AppendOnly::new(bits..=bits, options.full))))
    }
}

impl_stage!(Lzw);

/// The options of [`Lzw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzwOptions {
    bits: u32,
    full: Full,
}

impl_options!(LzwOptions, bits = 12, full = "freeze");
