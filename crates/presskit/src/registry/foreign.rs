//! The formats of other programs.

use super::{Args, Param};
use crate::format::Entry;
use crate::{EncodeOptions, Threads};
use presskit_bzip2::{self as bzip2, Bzip2Options};
use presskit_deflate::{DeflateOptions, gzip, raw, zlib};
use presskit_implode::dcl::{self, DclOptions, Literals};
use presskit_implode::zip::{self, ZipOptions};
use presskit_lzw::gif::{self, GifOptions};
use presskit_lzw::tiff::{self, TiffOptions};
use presskit_lzw::v42bis::{self, V42bisOptions};
use presskit_lzw::z::{self, ZOptions};

const ONE_TO_NINE: Option<(&str, [u64; 9])> = Some(("level", [1, 2, 3, 4, 5, 6, 7, 8, 9]));
const DEFLATE_LEVELS: Option<(&str, [u64; 9])> = Some(("level", [1, 2, 3, 4, 5, 6, 7, 8, 10]));
const DEFLATE: &[Param] =
    &[Param::number("level", 0, 10, 6), Param::size("window", 256, 32 << 10, 32 << 10)];
const IMPLODE_LEVEL: Param = Param::number("level", 1, 9, 6);
/// The decoded size, for formats whose container holds it. 0 stands for "not known".
const SIZE: Param = Param::size("size", 0, u32::MAX as u64, 0);

/// More than any of these encoders needs for one thread, at any level.
const MEMORY_PER_THREAD: u64 = 32 << 20;

fn threads(options: &EncodeOptions) -> Threads {
    let fitting = options.max_memory.map_or(u64::MAX, |bytes| (bytes / MEMORY_PER_THREAD).max(1));
    Threads::new(fitting.min(options.threads.count() as u64) as usize)
}

fn size(args: &Args) -> Option<u64> {
    Some(args.get("size")).filter(|&size| size > 0)
}

fn deflate(args: &Args, options: &EncodeOptions) -> DeflateOptions {
    args.options(|o: DeflateOptions| o.level(args.get("level")).window(args.get("window")))
        .threads(threads(options))
}

fn gif(args: &Args) -> GifOptions {
    args.options(|o: GifOptions| {
        let o = o.min_code_size(args.get("min-code-size")).require_end(args.flag("require-end"));
        size(args).map_or(o, |size| o.expected_size(size))
    })
}

fn tiff(args: &Args) -> TiffOptions {
    args.options(|o: TiffOptions| size(args).map_or(o, |size| o.expected_size(size)))
}

fn zip(args: &Args) -> ZipOptions {
    args.options(|o: ZipOptions| {
        let o = o
            .level(args.get("level"))
            .window(args.choice("window", [4096, 8192]))
            .trees(args.get("trees"));
        size(args).map_or(o, |size| o.expected_size(size)).pkzip101(args.flag("pkzip101"))
    })
}

fn v42bis(args: &Args) -> V42bisOptions {
    args.options(|o: V42bisOptions| {
        o.codewords(args.get("codewords")).max_string(args.get("max-string"))
    })
}

pub(crate) static FORMATS: &[Entry] = &[
    Entry {
        name: "gzip",
        extension: "gz",
        summary: "RFC 1952; level 10 is optimal parsing",
        magic: &[0x1f, 0x8b],
        params: DEFLATE,
        levels: DEFLATE_LEVELS,
        encoder: |args, options| Ok(Box::new(gzip::Encoder::new(deflate(args, options))?)),
        decoder: |_, options| Ok(Box::new(gzip::Decoder::new(options.limits))),
    },
    Entry {
        name: "zlib",
        extension: "zz",
        summary: "RFC 1950",
        magic: &[],
        params: DEFLATE,
        levels: DEFLATE_LEVELS,
        encoder: |args, options| Ok(Box::new(zlib::Encoder::new(deflate(args, options))?)),
        decoder: |_, options| Ok(Box::new(zlib::Decoder::new(options.limits))),
    },
    Entry {
        name: "deflate",
        extension: "deflate",
        summary: "RFC 1951, with no framing",
        magic: &[],
        params: DEFLATE,
        levels: DEFLATE_LEVELS,
        encoder: |args, options| Ok(Box::new(raw::Encoder::new(deflate(args, options))?)),
        decoder: |_, options| Ok(Box::new(raw::Decoder::new(options.limits))),
    },
    Entry {
        name: "bzip2",
        extension: "bz2",
        summary: "block sorting and Huffman codes",
        magic: b"BZh",
        params: &[Param::number("level", 1, 9, 9)],
        levels: ONE_TO_NINE,
        encoder: |args, options| {
            let settings = args.options(|o: Bzip2Options| o.level(args.get("level")));
            Ok(Box::new(bzip2::Encoder::new(settings.threads(threads(options)))?))
        },
        decoder: |_, options| {
            Ok(Box::new(bzip2::Decoder::new(options.limits).with_threads(options.threads)))
        },
    },
    Entry {
        name: "z",
        extension: "Z",
        summary: "Unix compress",
        magic: &[0x1f, 0x9d],
        params: &[Param::number("bits", 9, 16, 16)],
        levels: None,
        encoder: |args, _| {
            Ok(Box::new(z::Encoder::new(args.options(|o: ZOptions| o.bits(args.get("bits"))))?))
        },
        decoder: |_, options| Ok(Box::new(z::Decoder::new(options.limits))),
    },
    Entry {
        name: "gif-lzw",
        extension: "gif-lzw",
        summary: "a GIF image's codes, without sub-block framing",
        magic: &[],
        params: &[
            Param::number("min-code-size", 1, 11, 8),
            SIZE,
            Param::flag("require-end", false),
        ],
        levels: None,
        encoder: |args, _| Ok(Box::new(gif::Encoder::new(gif(args))?)),
        decoder: |args, options| Ok(Box::new(gif::Decoder::new(gif(args), options.limits)?)),
    },
    Entry {
        name: "tiff-lzw",
        extension: "tiff-lzw",
        summary: "one LZW strip or tile of a TIFF",
        magic: &[],
        params: &[SIZE],
        levels: None,
        encoder: |args, _| Ok(Box::new(tiff::Encoder::new(tiff(args))?)),
        decoder: |args, options| Ok(Box::new(tiff::Decoder::new(tiff(args), options.limits)?)),
    },
    Entry {
        name: "dcl",
        extension: "dcl",
        summary: "the PKWARE Data Compression Library",
        magic: &[],
        params: &[
            IMPLODE_LEVEL,
            Param::choice("window", &["1k", "2k", "4k"], 2),
            Param::choice("literals", &["auto", "raw", "coded"], 0),
        ],
        levels: ONE_TO_NINE,
        encoder: |args, _| {
            let literals =
                args.choice("literals", [Literals::Auto, Literals::Raw, Literals::Coded]);
            let set = |o: DclOptions| {
                o.level(args.get("level"))
                    .window(args.choice("window", [1024, 2048, 4096]))
                    .literals(literals)
            };
            Ok(Box::new(dcl::Encoder::new(args.options(set))?))
        },
        decoder: |_, options| Ok(Box::new(dcl::Decoder::new(options.limits))),
    },
    Entry {
        name: "zip-implode",
        extension: "implode",
        summary: "the data of one ZIP member of method 6",
        magic: &[],
        params: &[
            IMPLODE_LEVEL,
            Param::choice("window", &["4k", "8k"], 1),
            Param::number("trees", 2, 3, 3),
            SIZE,
            Param::flag("pkzip101", false),
        ],
        levels: ONE_TO_NINE,
        encoder: |args, _| Ok(Box::new(zip::Encoder::new(zip(args))?)),
        decoder: |args, options| Ok(Box::new(zip::Decoder::new(zip(args), options.limits)?)),
    },
    Entry {
        name: "v42bis",
        extension: "v42",
        summary: "the ITU-T modem standard",
        magic: &[],
        params: &[
            Param::number("codewords", 512, 65535, 2048),
            Param::number("max-string", 6, 250, 32),
        ],
        levels: None,
        encoder: |args, _| Ok(Box::new(v42bis::Encoder::new(v42bis(args))?)),
        decoder: |args, options| Ok(Box::new(v42bis::Decoder::new(v42bis(args), options.limits)?)),
    },
];
