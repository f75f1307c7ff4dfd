//! The stages of `presskit-rle`.

use crate::registry::Stage;
use presskit_rle::{Rle, Zrle};

pub(crate) const STAGES: &[Stage] = &[
    Stage::transform(21, "rle", "byte runs as four bytes and a count", |_| {
        Ok(Box::<Rle>::default())
    }),
    Stage::transform(22, "zrle", "runs of zeros as bijective base-2 digits", |_| {
        Ok(Box::<Zrle>::default())
    }),
];
