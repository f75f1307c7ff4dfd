//! The dictionary methods. Ids 48 to 79.

use super::{Args, Param, Stage};
use presskit_lz77::{
    Finder, Lz77, Lz77Options, LzFast, Lzfg, LzfgOptions, Lzss, LzssOptions, Parse, Pricing,
};
use presskit_lz78::{
    Full, Lz78, Lz78Options, Lzap, LzapOptions, Lzc, LzcOptions, Lzj, LzjOptions, Lzmw,
    LzmwOptions, Lzt, LztOptions, Lzw, LzwOptions,
};
use presskit_word::{Digram, DigramOptions, Word, WordMtf, WordMtfOptions, WordOptions};

const DEPTH: Param = Param::number("depth", 1, 65536, 32);

const fn window(default: u64) -> Param {
    Param::size("window", 256, 64 << 20, default)
}

const fn bits(default: u64) -> Param {
    Param::number("bits", 9, 16, default)
}

const fn when_full(default: Full) -> Param {
    Param::choice("full", &["clear", "freeze", "watch"], default as u64)
}

fn full(args: &Args) -> Full {
    args.choice("full", [Full::Clear, Full::Freeze, Full::Watch])
}

/// A block starts with an empty window, so it should be a few windows long.
fn around_window(args: &Args) -> usize {
    2 * args.get::<usize>("window")
}

fn lzss(args: &Args) -> LzssOptions {
    args.options(|o: LzssOptions| {
        let finder = args.choice(
            "finder",
            [
                None,
                Some(Finder::Buckets),
                Some(Finder::Chains),
                Some(Finder::LongChains),
                Some(Finder::Trees),
            ],
        );
        finder
            .map_or(o, |finder| o.finder(finder))
            .window(args.get("window"))
            .parse(args.choice("parse", [Parse::Greedy, Parse::Lazy, Parse::Optimal]))
            .min_match(args.get("min-match"))
            .max_match(args.get("max-match"))
            .depth(args.get("depth"))
            .enough(args.get("enough"))
            .pricing(args.choice("pricing", [Pricing::Entropy, Pricing::Plain]))
    })
}

pub(super) static STAGES: &[Stage] = &[
    Stage::parser(
        48,
        "lz77",
        "matches and literals in strict turn, over a sliding window",
        |args| {
            let set = |o: Lz77Options| {
                o.window(args.get("window"))
                    .max_match(args.get("max-match"))
                    .depth(args.get("depth"))
            };
            Ok(Box::new(Lz77::new(args.options(set))?))
        },
    )
    .with(&[window(32 << 10), Param::number("max-match", 2, 65535, 31), DEPTH])
    .block(around_window),
    Stage::parser(
        49,
        "lzss",
        "a match only where it saves space; greedy, lazy or optimal",
        |args| Ok(Box::new(Lzss::new(lzss(args))?)),
    )
    .with(&[
        window(128 << 10),
        Param::choice("parse", &["greedy", "lazy", "optimal"], 1),
        Param::number("min-match", 2, 16, 3),
        Param::number("max-match", 16, 65535, 65535),
        Param::choice("finder", &["auto", "buckets", "chains", "long-chains", "trees"], 0),
        DEPTH,
        Param::number("enough", 2, 1024, 128),
        Param::choice("pricing", &["entropy", "plain"], 0),
    ])
    .block(around_window),
    Stage::parser(
        50,
        "lzfg",
        "matches from phrase boundaries, named by their place in a trie",
        |args| {
            Ok(Box::new(Lzfg::new(args.options(|o: LzfgOptions| o.phrases(args.get("phrases"))))?))
        },
    )
    .with(&[Param::size("phrases", 2, 4 << 20, 64 << 10)]),
    Stage::parser(
        51,
        "lz-fast",
        "runs of literals and matches in byte streams, made for speed",
        |_| Ok(Box::<LzFast>::default()),
    ),
    Stage::parser(52, "lz78", "the longest known phrase and the next byte", |args| {
        Ok(Box::new(Lz78::new(
            args.options(|o: Lz78Options| o.bits(args.get("bits")).full(full(args))),
        )?))
    })
    .with(&[bits(16), when_full(Full::Clear)]),
    Stage::parser(53, "lzw", "phrase numbers alone, all of one width", |args| {
        Ok(Box::new(Lzw::new(
            args.options(|o: LzwOptions| o.bits(args.get("bits")).full(full(args))),
        )?))
    })
    .with(&[bits(12), when_full(Full::Freeze)]),
    Stage::parser(54, "lzc", "LZW with growing widths, cleared when the ratio worsens", |args| {
        Ok(Box::new(Lzc::new(args.options(|o: LzcOptions| o.bits(args.get("bits"))))?))
    })
    .with(&[bits(16)]),
    Stage::parser(55, "lzt", "LZC that drops the least recently used phrase", |args| {
        Ok(Box::new(Lzt::new(args.options(|o: LztOptions| o.bits(args.get("bits"))))?))
    })
    .with(&[bits(16)]),
    Stage::parser(56, "lzmw", "adds the last two phrases joined", |args| {
        Ok(Box::new(Lzmw::new(
            args.options(|o: LzmwOptions| o.bits(args.get("bits")).full(full(args))),
        )?))
    })
    .with(&[bits(16), when_full(Full::Watch)]),
    Stage::parser(57, "lzap", "adds the last phrase joined with each prefix of this one", |args| {
        Ok(Box::new(Lzap::new(
            args.options(|o: LzapOptions| o.bits(args.get("bits")).full(full(args))),
        )?))
    })
    .with(&[bits(16), when_full(Full::Watch)]),
    Stage::parser(58, "lzj", "every short past substring, pruned when full", |args| {
        Ok(Box::new(Lzj::new(
            args.options(|o: LzjOptions| o.bits(args.get("bits")).length(args.get("length"))),
        )?))
    })
    .with(&[bits(13), Param::number("length", 2, 16, 6)]),
    Stage::parser(59, "digram", "the commonest pairs and triples as symbols", |args| {
        Ok(Box::new(Digram::new(args.options(|o: DigramOptions| o.symbols(args.get("symbols"))))?))
    })
    .with(&[Param::number("symbols", 257, 65536, 1024)]),
    Stage::parser(60, "word-mtf", "move-to-front over words", |args| {
        Ok(Box::new(WordMtf::new(args.options(|o: WordMtfOptions| o.words(args.get("words"))))?))
    })
    .with(&[Param::size("words", 1, 16 << 20, 128 << 10)]),
    Stage::model(
        61,
        "word",
        "words and the gaps between them, in the context of earlier words",
        |args, coder| {
            let set = |o: WordOptions| {
                o.order(args.get("order")).place(args.flag("place")).memory(args.get("memory"))
            };
            Ok(coder.pair(Word::new(args.options(set))?))
        },
    )
    .with(&[
        Param::number("order", 0, 2, 1),
        Param::flag("place", true),
        Param::size("memory", 256 << 10, 1 << 30, 128 << 20),
    ]),
];
