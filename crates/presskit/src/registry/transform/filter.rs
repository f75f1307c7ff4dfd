//! The stages of `presskit-filter`.

use crate::registry::{Param, Stage};
use presskit_filter::{Filter, FilterOptions};

pub(crate) const STAGES: &[Stage] = &[Stage::transform(
    24,
    "filter",
    "rewrites code, tables, sound, floats or text, where that helps",
    |args| {
        let options = FilterOptions::default()
            .kind(args.chosen(&FilterOptions::KIND))
            .next(args.chosen(&FilterOptions::NEXT))
            .width(args.number(&FilterOptions::WIDTH));
        Ok(Box::new(Filter::new(options)?))
    },
)
.with(&[
    Param::of_choice(&FilterOptions::KIND),
    Param::of_choice(&FilterOptions::NEXT),
    Param::of_number(&FilterOptions::WIDTH),
])];
