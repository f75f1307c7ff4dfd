//! The methods that give out numbers in order and never take a single phrase back.
//!
//! Each is a [`Growth`], which says what is added, and a [`Full`], which says what happens at the end.

use crate::method::{Dictionary, Method, Phrase, SINGLES, width_for};
use crate::{store::Index, store::Store, watch::Watch};
use core::{marker::PhantomData, ops::RangeInclusive};
use presskit_core::{Observer, note};

/// What to do once every number is in use.
///
/// The decoder follows the same rule, so nothing is sent to mark a clearing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Full {
    /// Send one phrase from the full dictionary, and start again.
    Clear,
    /// Keep the dictionary as it is.
    Freeze,
    /// Keep the dictionary until the ratio worsens, and then start again.
    Watch,
}

/// What a method adds after each phrase.
pub(crate) trait Growth: Clone + Send {
    /// The encoder's store.
    type Index: Index;

    /// As [`Method::SENDS_BYTES`].
    const SENDS_BYTES: bool = false;

    /// Calls `add` with a phrase and a count, to add it with that many of the bytes after it. That returns
    /// the new phrase, or `None` once the dictionary is full.
    fn grow(
        previous: Option<Phrase>,
        current: Phrase,
        add: impl FnMut(Phrase, usize) -> Option<Phrase>,
    );
}

#[derive(Clone)]
pub(crate) struct Appending<G> {
    narrowest: u32,
    bits: u32,
    full: Full,
    /// The first number not in use.
    next: usize,
    previous: Option<Phrase>,
    watch: Watch,
    growth: PhantomData<G>,
}

impl<G: Growth> Appending<G> {
    pub(crate) fn new(widths: RangeInclusive<u32>, full: Full) -> Self {
        let (narrowest, bits) = widths.into_inner();
        let next = if G::SENDS_BYTES { 1 } else { SINGLES };
        let watch = Watch::new(1 << bits);
        Self { narrowest, bits, full, next, previous: None, watch, growth: PhantomData }
    }
}

impl<G: Growth> Method for Appending<G> {
    type Index = G::Index;

    const SENDS_BYTES: bool = G::SENDS_BYTES;

    fn fresh(&self) -> Self {
        Self::new(self.widths(), self.full)
    }

    fn widths(&self) -> RangeInclusive<u32> {
        self.narrowest..=self.bits
    }

    fn memory(_: usize) -> usize {
        0
    }

    fn restart(&mut self) {
        *self = self.fresh();
    }

    #[inline(always)]
    fn width(&self) -> u32 {
        width_for(self.next).max(self.narrowest)
    }

    #[inline(always)]
    fn longest(&self, index: &G::Index, text: &[u8], start: usize) -> Phrase {
        let len = usize::from(!G::SENDS_BYTES);
        index.longest(text, start, len)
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
            self.watch.filling(bits, bytes);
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
            Full::Watch if self.watch.is_stale_after(1, bits, bytes) => {
                note!(dictionary.observer, "the ratio has worsened: clear the dictionary");
            }
            Full::Watch | Full::Freeze => return,
        }
        dictionary.store.clear();
        self.restart();
    }
}
