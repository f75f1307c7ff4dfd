//! The stage of `presskit-ans`.

use crate::registry::{Intervals, Stage};
use presskit_ans::Rans;

pub(crate) const STAGES: &[Stage] = &[Stage::coder(
    8,
    "rans",
    "interleaved asymmetric numeral systems; static on streams",
    |_| Ok(Box::<Rans>::default()),
    Some(|_| Ok(Intervals::Rans(Rans::default()))),
)];
