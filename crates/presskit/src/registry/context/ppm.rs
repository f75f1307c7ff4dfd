//! The stages of `presskit-ppm`.

use crate::registry::{Param, Stage};
use presskit_ppm::{
    Ppm, PpmOptions, PpmStar, PpmStarOptions, Ppmii, PpmiiOptions, Ppmz, PpmzOptions, Scm,
    ScmOptions,
};

pub(crate) const STAGES: &[Stage] = &[
    Stage::model(83, "ppm", "prediction by partial matching", |args, coder| {
        let options = PpmOptions::default()
            .order(args.number(&PpmOptions::ORDER))
            .escape(args.chosen(&PpmOptions::ESCAPE))
            .exclusion(args.chosen(&PpmOptions::EXCLUSION))
            .update_exclusion(args.chosen(&PpmOptions::UPDATE_EXCLUSION))
            .count_excluded(args.chosen(&PpmOptions::COUNT_EXCLUDED))
            .memory(args.number(&PpmOptions::MEMORY))
            .alphabet(args.chosen(&PpmOptions::ALPHABET))
            .layout(args.chosen(&PpmOptions::LAYOUT))
            .uniform_zero(args.chosen(&PpmOptions::UNIFORM_ZERO));
        Ok(coder.pair(Ppm::new(options)?))
    })
    .with(&[
        Param::of_number(&PpmOptions::ORDER),
        Param::of_choice(&PpmOptions::ESCAPE),
        Param::of_choice(&PpmOptions::EXCLUSION),
        Param::of_choice(&PpmOptions::UPDATE_EXCLUSION),
        Param::of_choice(&PpmOptions::COUNT_EXCLUDED),
        Param::of_number(&PpmOptions::MEMORY),
        Param::of_choice(&PpmOptions::ALPHABET),
        Param::of_choice(&PpmOptions::LAYOUT),
        Param::of_choice(&PpmOptions::UNIFORM_ZERO),
    ]),
    Stage::model(84, "ppm-star", "PPM with deterministic contexts of any length", |args, coder| {
        let options = PpmStarOptions::default()
            .order(args.number(&PpmStarOptions::ORDER))
            .escape(args.chosen(&PpmStarOptions::ESCAPE))
            .memory(args.number(&PpmStarOptions::MEMORY))
            .form(args.chosen(&PpmStarOptions::FORM));
        Ok(coder.pair(PpmStar::new(options)?))
    })
    .with(&[
        Param::of_number(&PpmStarOptions::ORDER),
        Param::of_choice(&PpmStarOptions::ESCAPE),
        Param::of_number(&PpmStarOptions::MEMORY),
        Param::of_choice(&PpmStarOptions::FORM),
    ]),
    Stage::model(
        85,
        "ppmz",
        "PPM* with learnt escapes, starting at the most confident order",
        |args, coder| {
            let options = PpmzOptions::default()
                .order(args.number(&PpmzOptions::ORDER))
                .memory(args.number(&PpmzOptions::MEMORY));
            Ok(coder.pair(Ppmz::new(options)?))
        },
    )
    .with(&[Param::of_number(&PpmzOptions::ORDER), Param::of_number(&PpmzOptions::MEMORY)]),
    Stage::model(86, "ppmii", "PPM with learnt escapes and inherited counts", |args, coder| {
        let options = PpmiiOptions::default()
            .order(args.number(&PpmiiOptions::ORDER))
            .memory(args.number(&PpmiiOptions::MEMORY))
            .text_divisor(args.number(&PpmiiOptions::TEXT_DIVISOR));
        Ok(coder.pair(Ppmii::new(options)?))
    })
    .with(&[
        Param::of_number(&PpmiiOptions::ORDER),
        Param::of_number(&PpmiiOptions::MEMORY),
        Param::of_number(&PpmiiOptions::TEXT_DIVISOR),
    ]),
    Stage::model(87, "scm", "orders 3, 1 and 0 in small hash tables that forget", |args, coder| {
        let options = ScmOptions::default()
            .memory(args.number(&ScmOptions::MEMORY))
            .counts(args.chosen(&ScmOptions::COUNTS));
        Ok(coder.pair(Scm::new(options)?))
    })
    .with(&[Param::of_number(&ScmOptions::MEMORY), Param::of_choice(&ScmOptions::COUNTS)]),
];
