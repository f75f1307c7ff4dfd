//! The stages of `presskit-bwt`.

use crate::registry::{Param, Stage};
use presskit_bwt::{Bwt, BwtOptions, St, StOptions};

/// Sorting gains from every doubling of the block, and slows once the block outgrows the cache.
const SORTING_BLOCK: usize = 16 << 20;

pub(crate) const STAGES: &[Stage] = &[
    Stage::transform(16, "bwt", "the Burrows-Wheeler transform", |args| {
        Ok(Box::new(Bwt::new(BwtOptions::default().reorder(args.chosen(&BwtOptions::REORDER)))?))
    })
    .with(&[Param::of_choice(&BwtOptions::REORDER)])
    .block(|_| SORTING_BLOCK),
    Stage::transform(17, "st", "block sorting on a limited context", |args| {
        Ok(Box::new(St::new(StOptions::default().order(args.number(&StOptions::ORDER)))?))
    })
    .with(&[Param::of_number(&StOptions::ORDER)]),
];
