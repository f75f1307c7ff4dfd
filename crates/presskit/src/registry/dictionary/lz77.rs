//! The stages of `presskit-lz77`.

use crate::registry::{Args, DictionaryUse, Param, Stage};
use presskit_lz77::{
    Lz77, Lz77Options, LzFast, LzFastOptions, LzRep, LzRepOptions, Lzfg, LzfgOptions, Lzss,
    LzssOptions,
};

fn lz77(args: &Args) -> Lz77Options {
    Lz77Options::default()
        .window(args.number(&Lz77Options::WINDOW))
        .max_match(args.number(&Lz77Options::MAX_MATCH))
        .depth(args.number(&Lz77Options::DEPTH))
}

fn lzss(args: &Args) -> LzssOptions {
    let options = LzssOptions::default()
        .window(args.number(&LzssOptions::WINDOW))
        .parse(args.chosen(&LzssOptions::PARSE))
        .min_match(args.number(&LzssOptions::MIN_MATCH))
        .max_match(args.number(&LzssOptions::MAX_MATCH))
        .depth(args.number(&LzssOptions::DEPTH))
        .enough(args.number(&LzssOptions::ENOUGH))
        .pricing(args.chosen(&LzssOptions::PRICING))
        .form(args.chosen(&LzssOptions::FORM));
    args.chosen(&LzssOptions::FINDER).map_or(options, |finder| options.finder(finder))
}

fn lzfg(args: &Args) -> LzfgOptions {
    LzfgOptions::default().phrases(args.number(&LzfgOptions::PHRASES))
}

fn lz_fast(args: &Args) -> LzFastOptions {
    LzFastOptions::default().finder(args.chosen(&LzFastOptions::FINDER))
}

fn lz_rep(args: &Args) -> LzRepOptions {
    LzRepOptions::default()
        .window(args.number(&LzRepOptions::WINDOW))
        .depth(args.number(&LzRepOptions::DEPTH))
        .enough(args.number(&LzRepOptions::ENOUGH))
}

/// The bytes that count as coming before each block: the trained dictionary's content, if there is one.
fn content(args: &Args) -> &[u8] {
    args.dictionary.as_ref().map_or(&[], |dictionary| dictionary.content())
}

/// Each block starts with an empty window, so a block should be longer than the window.
const WINDOWS_PER_BLOCK: usize = 2;

pub(crate) const STAGES: &[Stage] = &[
    Stage::parser(
        48,
        "lz77",
        "matches and literals in strict turn, over a sliding window",
        |args| Ok(Box::new(Lz77::new(lz77(args))?)),
    )
    .with(&[
        Param::of_number(&Lz77Options::WINDOW),
        Param::of_number(&Lz77Options::MAX_MATCH),
        Param::of_number(&Lz77Options::DEPTH),
    ])
    .block(|args| WINDOWS_PER_BLOCK * args.number(&Lz77Options::WINDOW)),
    Stage::parser(
        49,
        "lzss",
        "a match only where it saves space; greedy, lazy or optimal",
        |args| Ok(Box::new(Lzss::new(lzss(args))?.with_dictionary(content(args)))),
    )
    .with(&[
        Param::of_number(&LzssOptions::WINDOW),
        Param::of_choice(&LzssOptions::PARSE),
        Param::of_number(&LzssOptions::MIN_MATCH),
        Param::of_number(&LzssOptions::MAX_MATCH),
        Param::of_choice(&LzssOptions::FINDER),
        Param::of_number(&LzssOptions::DEPTH),
        Param::of_number(&LzssOptions::ENOUGH),
        Param::of_choice(&LzssOptions::PRICING),
        Param::of_choice(&LzssOptions::FORM),
    ])
    .dictionary(|_| DictionaryUse::Optional)
    .block(|args| WINDOWS_PER_BLOCK * args.number(&LzssOptions::WINDOW)),
    Stage::parser(
        50,
        "lzfg",
        "matches from phrase boundaries, named by their place in a trie",
        |args| Ok(Box::new(Lzfg::new(lzfg(args))?)),
    )
    .with(&[Param::of_number(&LzfgOptions::PHRASES)]),
    Stage::parser(
        51,
        "lz-fast",
        "runs of literals and matches in byte streams, made for speed",
        |args| Ok(Box::new(LzFast::new(lz_fast(args)).with_dictionary(content(args)))),
    )
    .with(&[Param::of_choice(&LzFastOptions::FINDER)])
    .dictionary(|_| DictionaryUse::Optional),
    Stage::parser(
        62,
        "lz-rep",
        "optimal parsing with repeated offsets, and symbols in context",
        |args| Ok(Box::new(LzRep::new(lz_rep(args))?.with_dictionary(content(args)))),
    )
    .with(&[
        Param::of_number(&LzRepOptions::WINDOW),
        Param::of_number(&LzRepOptions::DEPTH),
        Param::of_number(&LzRepOptions::ENOUGH),
    ])
    .dictionary(|_| DictionaryUse::Optional)
    .block(|args| args.number(&LzRepOptions::WINDOW)),
];
