//! The context methods. Ids 80 to 111.

use super::{Args, Intervals, Param, Stage};
use crate::Result;
use presskit_acb::{Acb, AcbOptions};
use presskit_core::{Segmented, StreamCoder};
use presskit_dmc::{Dmc, DmcOptions, Start};
use presskit_markov::{Markov, MarkovOptions, Mode};
use presskit_mix::{Mix, MixOptions};
use presskit_ppm::{
    Escape, Ppm, PpmOptions, PpmStar, PpmStarOptions, Ppmii, PpmiiOptions, Ppmz, PpmzOptions, Scm,
    ScmOptions,
};
use presskit_runs::{Grade, Runs, RunsOptions};
use presskit_symrank::{Symrank, SymrankOptions};

const K: u64 = 1 << 10;
const M: u64 = 1 << 20;
const G: u64 = 1 << 30;

const ESCAPE: Param = Param::choice("escape", &["a", "b", "c", "d", "x"], 3);

const fn memory(min: u64, max: u64, default: u64) -> Param {
    Param::size("memory", min, max, default)
}

const fn ppm_order(default: u64) -> Param {
    Param::number("order", 0, 64, default)
}

fn escape(args: &Args) -> Escape {
    args.choice("escape", [Escape::A, Escape::B, Escape::C, Escape::D, Escape::X])
}

fn ppm(args: &Args) -> PpmOptions {
    args.options(|o: PpmOptions| {
        o.order(args.get("order"))
            .escape(escape(args))
            .exclusion(args.flag("exclusion"))
            .update_exclusion(args.flag("update-exclusion"))
            .count_excluded(args.flag("count-excluded"))
            .memory(args.get("memory"))
    })
}

/// A run model adapts so quickly that starting afresh costs little, so threads can share its work.
fn runs(args: &Args, coder: Intervals) -> Result<Box<dyn StreamCoder>> {
    use presskit_core::Modelled;
    let grade = args.choice("grade", [Grade::Ranks, Grade::Light, Grade::Mixed]);
    let (model, segment) =
        (Runs::new(args.options(|o: RunsOptions| o.grade(grade)))?, args.get("segment"));
    Ok(match coder {
        Intervals::Arith(coder) => Box::new(Segmented::new(Modelled::new(model, coder), segment)),
        Intervals::Range(coder) => Box::new(Segmented::new(Modelled::new(model, coder), segment)),
        Intervals::Rans(coder) => Box::new(Segmented::new(Modelled::new(model, coder), segment)),
    })
}

pub(super) static STAGES: &[Stage] = &[
    Stage::parser(
        80,
        "symrank",
        "the number of wrong guesses, from ever shorter contexts",
        |args| {
            Ok(Box::new(Symrank::new(args.options(|o: SymrankOptions| {
                o.order(args.get("order")).window(args.get("window"))
            }))?))
        },
    )
    .with(&[Param::number("order", 1, 64, 20), Param::size("window", 256, 8 * M, 256 * K)])
    .block(|args| 2 * args.get::<usize>("window")),
    Stage::parser(81, "acb", "Buyanovsky's associative coder", |args| {
        Ok(Box::new(Acb::new(args.options(|o: AcbOptions| {
            o.neighbours(args.get("neighbours")).memory(args.get("memory"))
        }))?))
    })
    .with(&[Param::number("neighbours", 1, 65536, 128), memory(64 * K, G, 32 * M)]),
    Stage::model(82, "markov", "a pure order-k model", |args, coder| {
        // `Mode::Fixed` needs a table that the caller trained, and a pipeline has nowhere to keep one.
        let mode = args.choice("mode", [Mode::Adaptive, Mode::Static, Mode::Decrement]);
        let set =
            |o: MarkovOptions| o.order(args.get("order")).mode(mode).memory(args.get("memory"));
        Ok(coder.pair(Markov::new(args.options(set))?))
    })
    .with(&[
        Param::number("order", 0, 8, 2),
        Param::choice("mode", &["adaptive", "static", "decrement"], 0),
        memory(128 * K, G, 8 * M),
    ]),
    Stage::model(83, "ppm", "prediction by partial matching", |args, coder| {
        Ok(coder.pair(Ppm::new(ppm(args))?))
    })
    .with(&[
        ppm_order(5),
        ESCAPE,
        Param::flag("exclusion", true),
        Param::flag("update-exclusion", true),
        Param::flag("count-excluded", false),
        memory(64 * K, 2 * G, 256 * M),
    ]),
    Stage::model(84, "ppm-star", "PPM with deterministic contexts of any length", |args, coder| {
        let set = |o: PpmStarOptions| {
            o.order(args.get("order")).escape(escape(args)).memory(args.get("memory"))
        };
        Ok(coder.pair(PpmStar::new(args.options(set))?))
    })
    .with(&[ppm_order(4), ESCAPE, memory(128 * K, 2 * G, 256 * M)]),
    Stage::model(
        85,
        "ppmz",
        "PPM* with learnt escapes, starting at the most confident order",
        |args, coder| {
            Ok(coder.pair(Ppmz::new(
                args.options(|o: PpmzOptions| {
                    o.order(args.get("order")).memory(args.get("memory"))
                }),
            )?))
        },
    )
    .with(&[ppm_order(6), memory(128 * K, 2 * G, 256 * M)]),
    Stage::model(86, "ppmii", "PPM with learnt escapes and inherited counts", |args, coder| {
        Ok(coder.pair(Ppmii::new(
            args.options(|o: PpmiiOptions| o.order(args.get("order")).memory(args.get("memory"))),
        )?))
    })
    .with(&[ppm_order(6), memory(128 * K, 2 * G, 256 * M)]),
    Stage::model(87, "scm", "orders 3, 1 and 0 in small hash tables that forget", |args, coder| {
        Ok(coder.pair(Scm::new(args.options(|o: ScmOptions| o.memory(args.get("memory"))))?))
    })
    .with(&[memory(16 * K, 64 * M, 100_000)]),
    Stage::model(
        88,
        "dmc",
        "dynamic Markov coding: a bit-level machine that clones its states",
        |args, coder| {
            let start = args.choice("start", [Start::One, Start::Byte]);
            let set = |o: DmcOptions| {
                o.t1(args.get("t1")).t2(args.get("t2")).start(start).memory(args.get("memory"))
            };
            Ok(coder.pair(Dmc::new(args.options(set))?))
        },
    )
    .with(&[
        Param::number("t1", 1, 128, 2),
        Param::number("t2", 1, 128, 2),
        Param::choice("start", &["one", "byte"], 1),
        memory(64 * K, G, 16 * M),
    ]),
    Stage::model(
        89,
        "mix",
        "several models, combined bit by bit with learnt weights",
        |args, coder| {
            Ok(coder.pair(Mix::new(args.options(|o: MixOptions| o.memory(args.get("memory"))))?))
        },
    )
    .with(&[memory(M, G, 256 * M)]),
    Stage::model(90, "runs", "runs and ranks of sorted data", runs).with(&[
        Param::choice("grade", &["ranks", "light", "mixed"], 1),
        Param::size("segment", 4 * K, G, 2 * M),
    ]),
];
