//! The stage of `presskit-trained`.

use crate::registry::{DictionaryUse, Stage};
use presskit_trained::Trained;

pub(crate) const STAGES: &[Stage] =
    &[Stage::model(92, "trained", "the fixed PPM model of a trained dictionary", |args, coder| {
        Ok(coder.pair(Trained(args.required_dictionary()?.clone())))
    })
    .dictionary(|_| DictionaryUse::Required)];
