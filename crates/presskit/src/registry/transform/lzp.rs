//! The stages of `presskit-lzp`.

use crate::registry::{Param, Stage};
use presskit_lzp::{Lzp, LzpOptions};

pub(crate) const STAGES: &[Stage] =
    &[Stage::transform(23, "lzp", "removes long repeats, if there are enough", |args| {
        let options = LzpOptions::default()
            .min_match(args.number(&LzpOptions::MIN_MATCH))
            .gain(args.number(&LzpOptions::GAIN))
            .order(args.number(&LzpOptions::ORDER))
            .lengths(args.chosen(&LzpOptions::LENGTHS))
            .spacing(args.chosen(&LzpOptions::SPACING));
        Ok(Box::new(Lzp::new(options)?))
    })
    .with(&[
        Param::of_number(&LzpOptions::MIN_MATCH),
        Param::of_number(&LzpOptions::GAIN),
        Param::of_number(&LzpOptions::ORDER),
        Param::of_choice(&LzpOptions::LENGTHS),
        Param::of_choice(&LzpOptions::SPACING),
    ])];
