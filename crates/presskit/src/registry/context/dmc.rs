//! The stages of `presskit-dmc`.

use crate::registry::{Param, Stage};
use presskit_dmc::{Dmc, DmcOptions};

pub(crate) const STAGES: &[Stage] = &[Stage::model(
    88,
    "dmc",
    "dynamic Markov coding: a bit-level machine that clones its states",
    |args, coder| {
        let options = DmcOptions::default()
            .t1(args.number(&DmcOptions::T1))
            .t2(args.number(&DmcOptions::T2))
            .start(args.chosen(&DmcOptions::START))
            .memory(args.number(&DmcOptions::MEMORY));
        Ok(coder.pair(Dmc::new(options)?))
    },
)
.with(&[
    Param::of_number(&DmcOptions::T1),
    Param::of_number(&DmcOptions::T2),
    Param::of_choice(&DmcOptions::START),
    Param::of_number(&DmcOptions::MEMORY),
])];
