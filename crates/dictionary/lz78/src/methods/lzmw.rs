//! LZMW (Victor Miller and Mark Wegman, 1985).
//!
//! Each step adds the previous phrase joined with the whole of the current one. After `ab` and then `cde`, the
//! new phrase is `abcde`. Phrases therefore grow much faster than in LZW, which adds one byte at a time. A prefix
//! of a phrase need not be a phrase itself, so the encoder needs a [`Patricia`] trie.

use crate::append_only::{AppendOnly, Full, UpdateRule};
use crate::phrase::{MIN_WIDTH, Phrase};
use crate::{Result, parser::Parser, settings::impl_options, stage::impl_stage, store::Patricia};

/// Adds the previous phrase joined with the current one.
#[derive(Clone)]
struct Joined;

impl UpdateRule for Joined {
    type EncoderStore = Patricia;

    const LOOKS_AHEAD: bool = false;

    #[inline(always)]
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        mut add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    ) {
        if let Some(previous) = previous {
            add(previous, current.len);
        }
    }
}

/// LZMW: adds the last two phrases joined, so that phrases can double in length.
///
/// Codes grow from 9 bits. A phrase that is added twice takes two codes, and the first is sent.
#[derive(Clone, Debug)]
pub struct Lzmw(Parser<AppendOnly<Joined>>);

impl Lzmw {
    /// A parser with these options, if they are in range.
    pub fn new(options: LzmwOptions) -> Result<Self> {
        Ok(Self(Parser::new(AppendOnly::new(
            MIN_WIDTH..=LzmwOptions::BITS.check(options.bits)?,
            options.full,
        ))))
    }
}

impl_stage!(Lzmw);

/// The options of [`Lzmw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzmwOptions {
    bits: u32,
    full: Full,
}

impl_options!(LzmwOptions, bits = 16, full = "watch");
