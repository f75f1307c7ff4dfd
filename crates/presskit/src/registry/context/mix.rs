//! The stages of `presskit-mix`.

use crate::registry::{Param, Stage};
use presskit_mix::{Mix, MixOptions};

pub(crate) const STAGES: &[Stage] = &[Stage::model(
    89,
    "mix",
    "several models, combined bit by bit with learnt weights",
    |args, coder| {
        let options = MixOptions::default()
            .memory(args.number(&MixOptions::MEMORY))
            .shortcut(args.chosen(&MixOptions::SHORTCUT));
        Ok(coder.pair(Mix::new(options)?))
    },
)
.with(&[Param::of_number(&MixOptions::MEMORY), Param::of_choice(&MixOptions::SHORTCUT)])];
