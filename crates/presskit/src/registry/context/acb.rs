//! The stages of `presskit-acb`.

use crate::registry::{Intervals, Param, Stage};
use presskit_acb::{Acb, AcbFull, AcbFullOptions, AcbOptions};
use presskit_core::Modelled;

pub(crate) const STAGES: &[Stage] = &[
    Stage::parser(81, "acb", "Buyanovsky's associative coder", |args| {
        let options = AcbOptions::default()
            .neighbours(args.number(&AcbOptions::NEIGHBOURS))
            .memory(args.number(&AcbOptions::MEMORY));
        Ok(Box::new(Acb::new(options)?))
    })
    .with(&[Param::of_number(&AcbOptions::NEIGHBOURS), Param::of_number(&AcbOptions::MEMORY)]),
    Stage::model(
        91,
        "acb-full",
        "ACB with contexts of any length, and neighbours weighted by how far they agree",
        |args, coder| {
            let options = AcbFullOptions::default()
                .neighbours(args.number(&AcbFullOptions::NEIGHBOURS))
                .memory(args.number(&AcbFullOptions::MEMORY));
            let model = AcbFull::new(options)?;
            Ok(match coder {
                // This is the slowest pairing but for `mix`, so it cannot spare the time for indirect calls.
                Intervals::Arith(coder) => Box::new(Modelled::new(model, coder)),
                other => other.pair(model),
            })
        },
    )
    .with(&[
        Param::of_number(&AcbFullOptions::NEIGHBOURS),
        Param::of_number(&AcbFullOptions::MEMORY),
    ]),
];
