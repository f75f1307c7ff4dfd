//! The dictionary of LZ78, LZW, LZC, LZMW and LZAP, which only ever gains phrases.
//!
//! Codes are given out in order until all are in use. No single phrase is ever removed: a full dictionary is
//! either kept or cleared as a whole. So each of these methods is just two choices. An [`UpdateRule`] says
//! which phrases are added after each step, and a [`Full`] says what happens when there is no more room.

use crate::method::{Dictionary, Method};
use crate::phrase::{Phrase, SINGLE_BYTES, width_for};
use crate::ratio_monitor::RatioMonitor;
use crate::store::{Search, Store};
use core::{marker::PhantomData, ops::RangeInclusive};
use presskit_core::{Observer, note};

/// What to do when the dictionary is full, that is, once every code is in use.
///
/// The decoder follows the same rule, so no clear code is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Full {
    /// Reset the dictionary, after sending one more phrase from it.
    #[doc(alias = "reset")]
    Clear,
    /// Keep the dictionary as it is.
    Freeze,
    /// Reset the dictionary when the compression ratio worsens, as Unix `compress` does.
    #[doc(alias = "adaptive reset")]
    Watch,
}

/// Which phrases a method adds to its dictionary after each step.
pub(crate) trait UpdateRule: Clone + Send {
    /// As [`Method::EncoderStore`].
    type EncoderStore: Search;

    /// As [`Method::SENDS_BYTES`].
    const SENDS_BYTES: bool = false;

    /// As [`Method::LOOKS_AHEAD`].
    const LOOKS_AHEAD: bool = true;

    /// Adds the new phrases after `current` was sent. `previous` is the phrase before it, if the dictionary
    /// has not been cleared in between.
    ///
    /// `add(base, extra)` adds the string that is `base` and the `extra` bytes after it in the text. It
    /// returns the new phrase, or `None` if the dictionary is full.
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    );
}

#[derive(Clone)]
pub(crate) struct AppendOnly<G> {
    min_width: u32,
    /// The greatest width. The dictionary holds 2^`bits` phrases.
    bits: u32,
    full: Full,
    /// The number of phrases that it starts with.
    first: usize,
    /// The first code not in use.
    next: usize,
    previous: Option<Phrase>,
    monitor: RatioMonitor,
    rule: PhantomData<G>,
}

impl<G: UpdateRule> AppendOnly<G> {
    pub(crate) fn new(widths: RangeInclusive<u32>, full: Full) -> Self {
        let (min_width, bits) = widths.into_inner();
        let next = if G::SENDS_BYTES { 1 } else { SINGLE_BYTES };
        let monitor = RatioMonitor::new(1 << bits);
        Self {
            min_width,
            bits,
            full,
            first: next,
            next,
            previous: None,
            monitor,
            rule: PhantomData,
        }
    }
}

impl<G: UpdateRule> Method for AppendOnly<G> {
    type EncoderStore = G::EncoderStore;

    const SENDS_BYTES: bool = G::SENDS_BYTES;

    const LOOKS_AHEAD: bool = G::LOOKS_AHEAD;

    fn set_singles(&mut self, singles: usize) {
        self.first = if G::SENDS_BYTES { 1 } else { singles };
    }

    fn fresh(&self) -> Self {
        Self { first: self.first, next: self.first, ..Self::new(self.widths(), self.full) }
    }

    fn widths(&self) -> RangeInclusive<u32> {
        self.min_width..=self.bits
    }

    fn memory(_: usize) -> usize {
        0
    }

    fn restart(&mut self) {
        *self = self.fresh();
    }

    #[inline(always)]
    fn width(&self) -> u32 {
        width_for(self.next).max(self.min_width)
    }

    #[inline(always)]
    fn longest(&self, index: &G::EncoderStore, text: &[u8], start: usize) -> Phrase {
        let len = usize::from(!G::SENDS_BYTES);
        index.longest(text, start, len)
    }

    #[inline(always)]
    fn frozen_codes(&self) -> usize {
        match self.full {
            _ if G::SENDS_BYTES || self.next < 1 << self.bits => 0,
            Full::Clear => 0,
            Full::Freeze => usize::MAX,
            Full::Watch => self.monitor.codes_until_check() - 1,
        }
    }

    fn skip(&mut self, codes: usize, bytes: usize) {
        if self.full == Full::Watch {
            // There are too few codes to reach the next check, so the answer is always no.
            let bits = codes as u64 * u64::from(self.bits);
            self.monitor.should_clear_after(codes, bits, bytes as u64);
        }
    }

    #[inline(always)]
    fn learn<S: Store, O: Observer + ?Sized>(
        &mut self,
        dictionary: &mut Dictionary<'_, S, O>,
        phrase: Phrase,
    ) {
        let size = 1 << self.bits;
        let sent = u64::from(G::SENDS_BYTES);
        let (bits, bytes) = (u64::from(self.width()) + 8 * sent, phrase.len as u64 + sent);
        if self.next < size {
            self.monitor.count_while_filling(bits, bytes);
            G::grow(self.previous.replace(phrase), phrase, |base, extra| {
                (self.next < size).then(|| {
                    self.next += 1;
                    dictionary.add(base, extra, self.next - 1)
                })
            });
            if self.next == size {
                note!(dictionary.observer, "the dictionary is full");
            }
            return;
        }
        match self.full {
            Full::Clear => note!(dictionary.observer, "clear the dictionary"),
            Full::Watch if self.monitor.should_clear_after(1, bits, bytes) => {
                note!(dictionary.observer, "the ratio has worsened: clear the dictionary");
            }
            Full::Watch | Full::Freeze => return,
        }
        dictionary.store.clear();
        self.restart();
    }
}
