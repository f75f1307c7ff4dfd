//! The stage of `presskit-quickmix`.

use crate::registry::Stage;
use presskit_quickmix::QuickMix;

pub(crate) const STAGES: &[Stage] = &[Stage::model(
    93,
    "quickmix",
    "LZP before a small mixing model, for binary data",
    |_, coder| Ok(coder.pair(QuickMix::default())),
)];
