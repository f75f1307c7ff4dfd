//! Secondary escape estimation (SEE), which Charles Bloom introduced in PPMZ.
//!
//! Classic PPM computes the probability of an escape from a context's own counts, which say little
//! while they are low. SEE instead learns how often similar contexts have really escaped. Here a
//! [logistic mixer](crate::mixer) does that learning. PPMZ and PPMII both use this module to walk
//! from a starting context down to the one that codes the byte.
//!
//! # Format
//!
//! Each context on the way that has a symbol which is not excluded codes one binary decision, which
//! is 1 for an escape. A context that holds all 256 bytes cannot escape and leaves the decision
//! out. A 0 is followed by the symbol's interval among the counts that are not excluded.

use crate::direction::Direction;
use crate::frequencies::{ExclusionBuffer, FrequencyTable};
use crate::mixer::{Features, Mixer, log, quantize};
use crate::notes;
use crate::tree::{ContextId, Excluded, Tree};
use presskit_core::clone_in_place;

/// What one occurrence adds to a count. Counts are in sixteenths, so that an inherited count can be
/// a fraction of an occurrence.
pub(crate) const UNIT: u32 = 16;

/// The logarithm of a count or of a sum of counts, as an input for a mixer. Only differences of
/// these are used, so the scale does not matter.
#[inline(always)]
pub(crate) fn log_count(count: u32) -> i32 {
    log(count / 4)
}

/// The sum of counts beyond which a context of `len` symbols halves them. A context with few
/// symbols can estimate them from few occurrences, so it gets a lower limit and adapts sooner to
/// change.
#[inline(always)]
pub(crate) fn count_limit(len: usize) -> u32 {
    UNIT * (125 + 5 * len as u32)
}

/// The context that coded a byte, and the byte's index in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub(crate) id: ContextId,
    pub(crate) index: u8,
    /// The byte's count in that context.
    pub(crate) count: u32,
    /// The sum of the counts there that were not excluded.
    pub(crate) sum: u32,
}

type EscapeMixer = Mixer<2, 3>;

/// The escape estimator.
#[derive(Debug)]
pub(crate) struct See {
    mixer: EscapeMixer,
    exclusion_buffer: ExclusionBuffer,
}

clone_in_place!(See { mixer, exclusion_buffer });

impl See {
    pub(crate) const HEAP: usize = EscapeMixer::HEAP;

    pub(crate) fn new() -> Self {
        Self { mixer: Mixer::default(), exclusion_buffer: ExclusionBuffer::NEW }
    }

    pub(crate) fn clear(&mut self) {
        self.mixer.clear();
    }

    pub(crate) fn prepare(&mut self) {
        self.mixer.prepare([12, 4]);
    }

    /// Codes `byte` in the context `id` without its `excluded` symbols, or else escapes to shorter
    /// contexts until one has the byte. `recent` holds the latest bytes, with the last in its low
    /// bits.
    #[inline(always)]
    pub(crate) fn code<C: Direction>(
        &mut self,
        coder: &mut C,
        tree: &mut Tree,
        (mut id, mut excluded): (ContextId, Excluded),
        recent: u32,
        byte: u8,
    ) -> Found {
        // The mixer learns from each escape before it predicts the next, even within one byte. A
        // dry run must do the same and yet leave no trace, so it works on a copy.
        let mut copy = (!C::LEARNS).then(|| self.mixer.clone());
        let mixer = copy.as_mut().unwrap_or(&mut self.mixer);
        loop {
            let suffix = tree.suffix(id.node);
            let table = tree.frequencies(id, excluded, &mut self.exclusion_buffer);
            tree.note_table(coder, id, excluded, "weight", None);
            if table.sum > 0 {
                let context = tree.context(id.node);
                let index = if C::DECODES { None } else { context.find(byte) };

                let escaped = matches!(excluded, Excluded::AllOf(_));
                let features = features(table, tree.context(suffix).len(), id, escaped, recent);
                if table.len == tree.alphabet || !mixer.code(coder, features, index.is_none(), true)
                {
                    let index =
                        coder.code_symbol(table, 0, index).expect("there is no escape interval");
                    tree.prefetch_successor(context, index);
                    notes::outcome(coder, Some(context.symbol(index)));
                    return Found { id, index, count: table.weight(index), sum: table.sum };
                }
                notes::outcome(coder, None);
            }
            excluded = Excluded::AllOf(id.node);
            id = tree.descend(id);
        }
    }
}

/// Describes a context to the mixer. The two inputs say that an escape is likely when the mean
/// count is low, and when the suffix context has many symbols that this one lacks. `escaped` tells
/// whether a longer context has already escaped for this byte.
#[inline(always)]
fn features(
    table: FrequencyTable<'_>,
    suffix_len: usize,
    id: ContextId,
    escaped: bool,
    recent: u32,
) -> Features<2, 3> {
    let (left, unseen) = (table.len - table.excluded, suffix_len - table.len);
    let (escaped, log_left) = (usize::from(escaped), log_count(left as u32 * UNIT));
    Features {
        weight_set: quantize(left) / 2 + 8 * escaped + 16 * usize::from(unseen == 0),
        inputs: [log_left - log_count(table.sum), log(2 * unseen as u32 + 1) - log_left],
        contexts: [
            quantize(left) + 16 * id.depth.min(15) + 256 * escaped,
            (recent & 0xff) as usize + 256 * escaped,
            (recent >> 8 & 0xff) as usize,
        ],
    }
}
