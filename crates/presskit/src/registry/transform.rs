//! The transforms. Ids 16 to 47.

use super::{Args, Param, Stage};
use presskit_bwt::{Bwt, St, StOptions};
use presskit_filter::{Filter, FilterOptions, Kind, Next};
use presskit_lzp::{Lzp, LzpOptions};
use presskit_mtf::{Mtf, Mtf1, MtfOptions, MtfSplay, Start};
use presskit_rle::{Rle, Zrle};

/// Sorting gains from every doubling of the block, and slows once the block outgrows the cache.
const SORTING_BLOCK: usize = 16 << 20;
const START: &[Param] = &[Param::choice("start", &["alphabet", "used"], 0)];

fn list(args: &Args) -> MtfOptions {
    args.options(|o: MtfOptions| o.start(args.choice("start", [Start::Alphabet, Start::Used])))
}

pub(super) static STAGES: &[Stage] = &[
    Stage::transform(16, "bwt", "the Burrows-Wheeler transform", |_| Ok(Box::<Bwt>::default()))
        .block(|_| SORTING_BLOCK),
    Stage::transform(17, "st", "block sorting on a limited context", |args| {
        Ok(Box::new(St::new(args.options(|o: StOptions| o.order(args.get("order"))))?))
    })
    .with(&[Param::number("order", 2, 8, 4)]),
    Stage::transform(18, "mtf", "move-to-front ranks", |args| Ok(Box::new(Mtf::new(list(args))?)))
        .with(START),
    Stage::transform(
        19,
        "mtf-splay",
        "the same ranks from a splay tree, for large alphabets",
        |_| Ok(Box::<MtfSplay>::default()),
    ),
    Stage::transform(20, "mtf1", "move-to-front by way of the second place", |args| {
        Ok(Box::new(Mtf1::new(list(args))?))
    })
    .with(START),
    Stage::transform(21, "rle", "byte runs as four bytes and a count", |_| {
        Ok(Box::<Rle>::default())
    }),
    Stage::transform(22, "zrle", "runs of zeros as bijective base-2 digits", |_| {
        Ok(Box::<Zrle>::default())
    }),
    Stage::transform(23, "lzp", "removes long repeats, if there are enough", |args| {
        Ok(Box::new(Lzp::new(
            args.options(|o: LzpOptions| o.min_match(args.get("min-match")).gain(args.get("gain"))),
        )?))
    })
    .with(&[Param::number("min-match", 16, 1024, 128), Param::number("gain", 0, 99, 1)]),
    Stage::transform(
        24,
        "filter",
        "rewrites x86 code, records or samples, if that helps",
        |args| {
            let kind = args.choice(
                "kind",
                [Kind::Auto, Kind::X86, Kind::Delta, Kind::Columns, Kind::Samples, Kind::Reverse],
            );
            let next = args.choice("next", [Next::Sort, Next::Lz, Next::Model, Next::Mix]);
            Ok(Box::new(Filter::new(
                args.options(|o: FilterOptions| o.kind(kind).next(next).width(args.get("width"))),
            )?))
        },
    )
    .with(&[
        Param::choice("kind", &["auto", "x86", "delta", "columns", "samples", "reverse"], 0),
        Param::choice("next", &["sort", "lz", "model", "mix"], 0),
        Param::number("width", 0, 16384, 0),
    ]),
];
