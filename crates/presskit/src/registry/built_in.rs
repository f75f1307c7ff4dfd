//! The list of the built-in stages, with the Cargo feature that each needs.

use super::Stage;
use presskit_core::Plain;

/// Each line has a feature, the file that makes its stages, and their ids and names. A build without the feature
/// still knows the ids and names, so that it can say what it lacks.
///
/// This and each file's `STAGES` are constants, because a `static` would be compiled, with every model that it
/// reaches, into the unit tests as well.
const CRATES: &[Crate] = &[
    of_crate!("bwt", transform::bwt: 16 "bwt", 17 "st"),
    of_crate!("mtf", transform::mtf: 18 "mtf", 19 "mtf-splay", 20 "mtf1"),
    of_crate!("rle", transform::rle: 21 "rle", 22 "zrle"),
    of_crate!("lzp", transform::lzp: 23 "lzp"),
    of_crate!("filter", transform::filter: 24 "filter"),
    of_crate!("lz77", dictionary::lz77: 48 "lz77", 49 "lzss", 50 "lzfg", 51 "lz-fast", 62 "lz-rep"),
    of_crate!("lz78", dictionary::lz78:
        52 "lz78", 53 "lzw", 54 "lzc", 55 "lzt", 56 "lzmw", 57 "lzap", 58 "lzj"),
    of_crate!("word", dictionary::word: 59 "digram", 60 "word-mtf", 61 "word"),
    of_crate!("symrank", context::symrank: 80 "symrank"),
    of_crate!("acb", context::acb: 81 "acb", 91 "acb-full"),
    of_crate!("markov", context::markov: 82 "markov"),
    of_crate!("ppm", context::ppm: 83 "ppm", 84 "ppm-star", 85 "ppmz", 86 "ppmii", 87 "scm"),
    of_crate!("dmc", context::dmc: 88 "dmc"),
    of_crate!("mix", context::mix: 89 "mix"),
    of_crate!("quickmix", context::quickmix: 93 "quickmix"),
    of_crate!("runs", context::runs: 90 "runs"),
    of_crate!("trained", context::trained: 92 "trained"),
    Crate { feature: "", names: &[], stages: &[PLAIN] },
    of_crate!("huffman", entropy::huffman:
        2 "huffman", 3 "huffman-adaptive", 4 "huffman-context", 5 "shannon-fano"),
    of_crate!("arith", entropy::arith: 6 "arith", 7 "range"),
    of_crate!("ans", entropy::ans: 8 "rans"),
    of_crate!("switch", transform::switch: 9 "switch"),
];

/// The one stage that needs no feature.
const PLAIN: Stage = Stage::coder(
    1,
    "plain",
    "fixed-width packing, as the original papers did it",
    |_| Ok(Box::new(Plain)),
    None,
);

struct Crate {
    feature: &'static str,
    names: &'static [(u8, &'static str)],
    /// Empty in a build without the feature.
    stages: &'static [Stage],
}

macro_rules! of_crate {
    ($feature:literal, $family:ident::$file:ident: $($id:literal $name:literal),+) => {
        Crate {
            feature: $feature,
            names: &[$(($id, $name)),+],
            stages: cfg_select! { feature = $feature => super::$family::$file::STAGES, _ => &[] },
        }
    };
}
use of_crate;

/// Every built-in stage.
pub fn stages() -> impl Iterator<Item = &'static Stage> {
    crates().iter().flat_map(|of_crate| of_crate.stages)
}

/// The name and the feature of the stage whose id and name are `wanted`, whether or not this build has it.
pub(crate) fn find(wanted: impl Fn(u8, &str) -> bool) -> Option<(&'static str, &'static str)> {
    crates().iter().find_map(|of_crate| {
        let &(_, name) = of_crate.names.iter().find(|&&(id, name)| wanted(id, name))?;
        Some((name, of_crate.feature))
    })
}

/// A crate that inlined this would compile every stage again.
#[inline(never)]
fn crates() -> &'static [Crate] {
    CRATES
}

/// The end of an error's sentence about something that a build without `feature` lacks.
pub(crate) fn needs(feature: &str) -> String {
    format!("needs the feature `{feature}`, which this build of presskit does not have")
}
