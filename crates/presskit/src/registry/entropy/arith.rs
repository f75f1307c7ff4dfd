//! The stages of `presskit-arith`.

use crate::Result;
use crate::registry::{Args, Intervals, Param, Stage};
use presskit_arith::{Arith, ArithOptions, Range, RangeOptions};

fn arith(args: &Args) -> Result<Arith> {
    Arith::new(
        ArithOptions::default()
            .width(args.number(&ArithOptions::WIDTH))
            .decay(args.number(&ArithOptions::DECAY)),
    )
}

fn range(args: &Args) -> Result<Range> {
    Range::new(RangeOptions::default().decay(args.number(&RangeOptions::DECAY)))
}

pub(crate) const STAGES: &[Stage] = &[
    Stage::coder(
        6,
        "arith",
        "the classic bitwise arithmetic coder; adaptive on streams",
        |args| Ok(Box::new(arith(args)?)),
        Some(|args| arith(args).map(Intervals::Arith)),
    )
    .with(&[Param::of_number(&ArithOptions::WIDTH), Param::of_number(&ArithOptions::DECAY)]),
    Stage::coder(
        7,
        "range",
        "the range coder; adaptive on streams",
        |args| Ok(Box::new(range(args)?)),
        Some(|args| range(args).map(Intervals::Range)),
    )
    .with(&[Param::of_number(&RangeOptions::DECAY)]),
];
