//! The stages of `presskit-lz78`.

use crate::registry::{Param, Stage};
use presskit_lz78::{
    Lz78, Lz78Options, Lzap, LzapOptions, Lzc, LzcOptions, Lzj, LzjOptions, Lzmw, LzmwOptions, Lzt,
    LztOptions, Lzw, LzwOptions,
};

pub(crate) const STAGES: &[Stage] = &[
    Stage::parser(52, "lz78", "the longest known phrase and the next byte", |args| {
        let options = Lz78Options::default()
            .bits(args.number(&Lz78Options::BITS))
            .full(args.chosen(&Lz78Options::FULL));
        Ok(Box::new(Lz78::new(options)?))
    })
    .with(&[Param::of_number(&Lz78Options::BITS), Param::of_choice(&Lz78Options::FULL)]),
    Stage::parser(53, "lzw", "phrase numbers alone, all of one width", |args| {
        let options = LzwOptions::default()
            .bits(args.number(&LzwOptions::BITS))
            .full(args.chosen(&LzwOptions::FULL));
        Ok(Box::new(Lzw::new(options)?))
    })
    .with(&[Param::of_number(&LzwOptions::BITS), Param::of_choice(&LzwOptions::FULL)]),
    Stage::parser(54, "lzc", "LZW with growing widths, cleared when the ratio worsens", |args| {
        let options = LzcOptions::default().bits(args.number(&LzcOptions::BITS));
        Ok(Box::new(Lzc::new(options)?))
    })
    .with(&[Param::of_number(&LzcOptions::BITS)]),
    Stage::parser(55, "lzt", "LZC that drops the least recently used phrase", |args| {
        let options = LztOptions::default().bits(args.number(&LztOptions::BITS));
        Ok(Box::new(Lzt::new(options)?))
    })
    .with(&[Param::of_number(&LztOptions::BITS)]),
    Stage::parser(56, "lzmw", "adds the last two phrases joined", |args| {
        let options = LzmwOptions::default()
            .bits(args.number(&LzmwOptions::BITS))
            .full(args.chosen(&LzmwOptions::FULL));
        Ok(Box::new(Lzmw::new(options)?))
    })
    .with(&[Param::of_number(&LzmwOptions::BITS), Param::of_choice(&LzmwOptions::FULL)]),
    Stage::parser(57, "lzap", "adds the last phrase joined with each prefix of this one", |args| {
        let options = LzapOptions::default()
            .bits(args.number(&LzapOptions::BITS))
            .full(args.chosen(&LzapOptions::FULL));
        Ok(Box::new(Lzap::new(options)?))
    })
    .with(&[Param::of_number(&LzapOptions::BITS), Param::of_choice(&LzapOptions::FULL)]),
    Stage::parser(58, "lzj", "every short past substring, pruned when full", |args| {
        let options = LzjOptions::default()
            .bits(args.number(&LzjOptions::BITS))
            .length(args.number(&LzjOptions::LENGTH));
        Ok(Box::new(Lzj::new(options)?))
    })
    .with(&[Param::of_number(&LzjOptions::BITS), Param::of_number(&LzjOptions::LENGTH)]),
];
