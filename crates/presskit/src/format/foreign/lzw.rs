//! The formats of `presskit-lzw`.

use super::{Entry, SIZE, size};
use crate::registry::{Args, Param};
use presskit_lzw::gif::{self, GifOptions};
use presskit_lzw::pdf::{self, PdfOptions};
use presskit_lzw::tiff::{self, TiffOptions};
use presskit_lzw::v42bis::{self, V42bisOptions};
use presskit_lzw::z::{self, ZOptions};

fn gif(args: &Args) -> GifOptions {
    let options = GifOptions::default()
        .min_code_size(args.number(&GifOptions::MIN_CODE_SIZE))
        .require_end(args.chosen(&GifOptions::REQUIRE_END));
    size(args).map_or(options, |size| options.expected_size(size))
}

fn tiff(args: &Args) -> TiffOptions {
    let options = TiffOptions::default();
    size(args).map_or(options, |size| options.expected_size(size))
}

fn pdf(args: &Args) -> PdfOptions {
    PdfOptions::default().early_change(args.chosen(&PdfOptions::EARLY_CHANGE))
}

fn v42bis(args: &Args) -> V42bisOptions {
    V42bisOptions::default()
        .codewords(args.number(&V42bisOptions::CODEWORDS))
        .max_string(args.number(&V42bisOptions::MAX_STRING))
}

pub(super) const Z: Entry = Entry {
    name: "z",
    extension: "Z",
    summary: "Unix compress",
    magic: &[0x1f, 0x9d],
    params: &[Param::of_number(&ZOptions::BITS)],
    levels: None,
    takes_dictionary: false,
    encoder: Some(|args, _| {
        let options = ZOptions::default().bits(args.number(&ZOptions::BITS));
        Ok(Box::new(z::Encoder::new(options)?))
    }),
    decoder: |_, options| Ok(Box::new(z::Decoder::new(options.limits))),
};

pub(super) const GIF_LZW: Entry = Entry {
    name: "gif-lzw",
    extension: "gif-lzw",
    summary: "a GIF image's codes, without sub-block framing",
    magic: &[],
    params: &[
        Param::of_number(&GifOptions::MIN_CODE_SIZE),
        Param::of_number(&SIZE),
        Param::of_choice(&GifOptions::REQUIRE_END),
    ],
    levels: None,
    takes_dictionary: false,
    encoder: Some(|args, _| Ok(Box::new(gif::Encoder::new(gif(args))?))),
    decoder: |args, options| Ok(Box::new(gif::Decoder::new(gif(args), options.limits)?)),
};

pub(super) const TIFF_LZW: Entry = Entry {
    name: "tiff-lzw",
    extension: "tiff-lzw",
    summary: "one LZW strip or tile of a TIFF",
    magic: &[],
    params: &[Param::of_number(&SIZE)],
    levels: None,
    takes_dictionary: false,
    encoder: Some(|args, _| Ok(Box::new(tiff::Encoder::new(tiff(args))?))),
    decoder: |args, options| Ok(Box::new(tiff::Decoder::new(tiff(args), options.limits)?)),
};

pub(super) const V42BIS: Entry = Entry {
    name: "v42bis",
    extension: "v42",
    summary: "the ITU-T modem standard",
    magic: &[],
    params: &[
        Param::of_number(&V42bisOptions::CODEWORDS),
        Param::of_number(&V42bisOptions::MAX_STRING),
    ],
    levels: None,
    takes_dictionary: false,
    encoder: Some(|args, _| Ok(Box::new(v42bis::Encoder::new(v42bis(args))?))),
    decoder: |args, options| Ok(Box::new(v42bis::Decoder::new(v42bis(args), options.limits)?)),
};

pub(super) const PDF_LZW: Entry = Entry {
    name: "pdf-lzw",
    extension: "pdf-lzw",
    summary: "the data of one LZWDecode stream of a PDF",
    magic: &[],
    params: &[Param::of_choice(&PdfOptions::EARLY_CHANGE)],
    levels: None,
    takes_dictionary: false,
    encoder: Some(|args, _| Ok(Box::new(pdf::Encoder::new(pdf(args))?))),
    decoder: |args, options| Ok(Box::new(pdf::Decoder::new(pdf(args), options.limits)?)),
};
