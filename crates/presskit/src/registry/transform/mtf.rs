//! The stages of `presskit-mtf`.

use crate::registry::{Args, Param, Stage};
use presskit_mtf::{Mtf, Mtf1, MtfOptions, MtfSplay};

const START: &[Param] = &[Param::of_choice(&MtfOptions::START)];

fn list(args: &Args) -> MtfOptions {
    MtfOptions::default().start(args.chosen(&MtfOptions::START))
}

pub(crate) const STAGES: &[Stage] = &[
    Stage::transform(18, "mtf", "move-to-front ranks", |args| Ok(Box::new(Mtf::new(list(args))?)))
        .with(START),
    Stage::transform(
        19,
        "mtf-splay",
        "the same ranks from a splay tree, for large alphabets",
        |_| Ok(Box::<MtfSplay>::default()),
    ),
    Stage::transform(20, "mtf1", "move-to-front by way of the second place", |args| {
        Ok(Box::new(Mtf1::new(list(args))?))
    })
    .with(START),
];
