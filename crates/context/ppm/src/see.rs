//! Secondary escape estimation: the walk down the contexts, with escapes learnt from similar contexts.
//!
//! At each context that has anything to offer comes one bit, which is 1 for an escape. A context with all
//! 256 bytes has none. After a 0 comes the symbol's interval among the counts that are not excluded.

use crate::odds::{Evidence, Odds, class, log};
use crate::offer::{Offer, Scratch};
use crate::side::{Side, clone_by_field};
use crate::tree::{Excluded, Place, Tree};
use presskit_core::note;

/// What one occurrence adds to a count. The fractions let counts be inherited.
pub(crate) const UNIT: u32 = 16;

/// The logarithm of a count, or of a sum of counts.
#[inline(always)]
pub(crate) fn log_count(count: u32) -> i32 {
    log(count / 4)
}

/// The sum of counts at which a context of `len` symbols halves them. Few symbols need little memory
/// of the past, and so can follow a change sooner.
#[inline(always)]
pub(crate) fn count_limit(len: usize) -> u32 {
    UNIT * (125 + 5 * len as u32)
}

/// Where a byte was coded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) place: Place,
    pub(crate) index: u8,
    /// Its count there, and the sum of the counts that it was chosen from.
    pub(crate) count: u32,
    pub(crate) sum: u32,
}

type EscapeOdds = Odds<2, 3>;

#[derive(Debug)]
pub(crate) struct See {
    odds: EscapeOdds,
    scratch: Scratch,
}

clone_by_field!(See { odds, scratch });

impl See {
    pub(crate) const HEAP: usize = EscapeOdds::HEAP;

    pub(crate) fn new() -> Self {
        Self { odds: Odds::default(), scratch: Scratch::NEW }
    }

    pub(crate) fn clear(&mut self) {
        self.odds.clear();
    }

    pub(crate) fn prepare(&mut self) {
        self.odds.prepare([12, 4]);
    }

    /// Codes `byte` at `place` or below. `recent` has the latest bytes, the last one lowest.
    #[inline(always)]
    pub(crate) fn code<S: Side>(
        &mut self,
        side: &mut S,
        tree: &mut Tree,
        (mut place, mut excluded): (Place, Excluded),
        recent: u32,
        byte: u8,
    ) -> Found {
        // One escape teaches the next, even within a byte, so a trial works on a copy.
        let mut copy = (!S::LEARNS).then(|| self.odds.clone());
        let odds = copy.as_mut().unwrap_or(&mut self.odds);
        loop {
            let suffix = tree.suffix(place.node);
            let offer = tree.offer(place, excluded, &mut self.scratch);
            if offer.sum > 0 {
                let context = tree.context(place.node);
                let index = if S::DECODES { None } else { context.find(byte) };
                note!(side, "{}", tree.narrate(place, offer.excluded, index));
                let escaped = matches!(excluded, Excluded::AllOf(_));
                let evidence = evidence(offer, tree.context(suffix).len(), place, escaped, recent);
                if offer.len == 256 || !odds.code(side, evidence, index.is_none(), true) {
                    let index = side.choose(offer, 0, index).expect("there is no escape interval");
                    tree.prefetch_successor(context, index);
                    return Found { place, index, count: offer.weight(index), sum: offer.sum };
                }
            } else {
                note!(side, "{}: nothing to offer, so no escape", tree.describe(place));
            }
            excluded = Excluded::AllOf(place.node);
            place = tree.descend(place);
        }
    }
}

/// An escape is likely where counts are low, and where the suffix knows many more symbols.
#[inline(always)]
fn evidence(
    offer: Offer<'_>,
    suffix_len: usize,
    place: Place,
    escaped: bool,
    recent: u32,
) -> Evidence<2, 3> {
    let (left, unseen) = (offer.len - offer.excluded, suffix_len - offer.len);
    let (escaped, log_left) = (usize::from(escaped), log_count(left as u32 * UNIT));
    Evidence {
        set: class(left) / 2 + 8 * escaped + 16 * usize::from(unseen == 0),
        measures: [log_left - log_count(offer.sum), log(2 * unseen as u32 + 1) - log_left],
        traits: [
            class(left) + 16 * place.depth.min(15) + 256 * escaped,
            (recent & 0xff) as usize + 256 * escaped,
            (recent >> 8 & 0xff) as usize,
        ],
    }
}
