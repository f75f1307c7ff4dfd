//! The stages of `presskit-symrank`.

use crate::registry::{Param, Stage};
use presskit_symrank::{Symrank, SymrankOptions};

pub(crate) const STAGES: &[Stage] = &[Stage::parser(
    80,
    "symrank",
    "the number of wrong guesses, from ever shorter contexts",
    |args| {
        let options = SymrankOptions::default()
            .order(args.number(&SymrankOptions::ORDER))
            .window(args.number(&SymrankOptions::WINDOW))
            .guesses(args.chosen(&SymrankOptions::GUESSES));
        Ok(Box::new(Symrank::new(options)?))
    },
)
.with(&[
    Param::of_number(&SymrankOptions::ORDER),
    Param::of_number(&SymrankOptions::WINDOW),
    Param::of_choice(&SymrankOptions::GUESSES),
])
.block(|args| 2 * args.number(&SymrankOptions::WINDOW))];
