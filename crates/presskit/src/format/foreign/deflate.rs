//! The formats of `presskit-deflate`.

use super::{Entry, threads};
use crate::registry::{Args, Param};
use crate::{Dictionary, EncodeOptions};
use presskit_deflate::{DeflateOptions, deflate64, gzip, raw, zlib};
use std::sync::Arc;

const LEVELS: Option<(&str, [u64; 9])> =
    Some((DeflateOptions::LEVEL.name, [1, 2, 3, 4, 5, 6, 7, 8, DeflateOptions::LEVEL.max]));
const PARAMS: &[Param] =
    &[Param::of_number(&DeflateOptions::LEVEL), Param::of_number(&DeflateOptions::WINDOW)];

/// `codec`, after `set` has given it the content of `dictionary` as its preset dictionary, if there is one.
fn with_content<C>(codec: C, set: fn(C, &[u8]) -> C, dictionary: &Option<Arc<Dictionary>>) -> C {
    match dictionary {
        Some(dictionary) => set(codec, dictionary.content()),
        None => codec,
    }
}

fn deflate(args: &Args, options: &EncodeOptions) -> DeflateOptions {
    DeflateOptions::default()
        .level(args.number(&DeflateOptions::LEVEL))
        .window(args.number(&DeflateOptions::WINDOW))
        .threads(threads(options))
}

pub(super) const GZIP: Entry = Entry {
    name: "gzip",
    extension: "gz",
    summary: "RFC 1952; level 10 is optimal parsing",
    magic: &[0x1f, 0x8b],
    params: PARAMS,
    levels: LEVELS,
    takes_dictionary: false,
    encoder: Some(|args, options| Ok(Box::new(gzip::Encoder::new(deflate(args, options))?))),
    decoder: |_, options| {
        let decoder = gzip::Decoder::new(options.limits);
        Ok(Box::new(if options.concatenated { decoder } else { decoder.single_member() }))
    },
};

pub(super) const ZLIB: Entry = Entry {
    name: "zlib",
    extension: "zz",
    summary: "RFC 1950",
    magic: &[],
    params: &[
        Param::of_number(&DeflateOptions::LEVEL),
        Param::of_number(&DeflateOptions::WINDOW),
        Param::of_choice(&zlib::Decoder::CHECKSUM),
    ],
    levels: LEVELS,
    takes_dictionary: true,
    encoder: Some(|args, options| {
        let encoder = zlib::Encoder::new(deflate(args, options))?;
        Ok(Box::new(with_content(encoder, zlib::Encoder::with_dictionary, &options.dictionary)))
    }),
    decoder: |args, options| {
        let is_checked = args.chosen(&zlib::Decoder::CHECKSUM);
        let decoder = zlib::Decoder::new(options.limits).with_checksum(is_checked);
        Ok(Box::new(with_content(decoder, zlib::Decoder::with_dictionary, &options.dictionary)))
    },
};

pub(super) const DEFLATE: Entry = Entry {
    name: "deflate",
    extension: "deflate",
    summary: "RFC 1951, with no framing",
    magic: &[],
    params: PARAMS,
    levels: LEVELS,
    takes_dictionary: true,
    encoder: Some(|args, options| {
        let encoder = raw::Encoder::new(deflate(args, options))?;
        Ok(Box::new(with_content(encoder, raw::Encoder::with_dictionary, &options.dictionary)))
    }),
    decoder: |_, options| {
        let decoder = raw::Decoder::new(options.limits);
        Ok(Box::new(with_content(decoder, raw::Decoder::with_dictionary, &options.dictionary)))
    },
};

pub(super) const DEFLATE64: Entry = Entry {
    name: "deflate64",
    extension: "deflate64",
    summary: "the data of one ZIP member of method 9; read only",
    magic: &[],
    params: &[],
    levels: None,
    takes_dictionary: false,
    encoder: None,
    decoder: |_, options| Ok(Box::new(deflate64::Decoder::new(options.limits))),
};
