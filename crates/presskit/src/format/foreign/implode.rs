//! The formats of `presskit-implode`.

use super::{Entry, ONE_TO_NINE, SIZE, size};
use crate::registry::{Args, Param};
use presskit_implode::dcl::{self, DclOptions};
use presskit_implode::zip::{self, ZipOptions};

fn dcl(args: &Args) -> DclOptions {
    DclOptions::default()
        .level(args.number(&DclOptions::LEVEL))
        .window(args.chosen(&DclOptions::WINDOW))
        .literals(args.chosen(&DclOptions::LITERALS))
}

fn zip(args: &Args) -> ZipOptions {
    let options = ZipOptions::default()
        .level(args.number(&ZipOptions::LEVEL))
        .window(args.chosen(&ZipOptions::WINDOW))
        .trees(args.number(&ZipOptions::TREES))
        .pkzip101(args.chosen(&ZipOptions::PKZIP101));
    size(args).map_or(options, |size| options.expected_size(size))
}

pub(super) const DCL: Entry = Entry {
    name: "dcl",
    extension: "dcl",
    summary: "the PKWARE Data Compression Library",
    magic: &[],
    params: &[
        Param::of_number(&DclOptions::LEVEL),
        Param::of_choice(&DclOptions::WINDOW),
        Param::of_choice(&DclOptions::LITERALS),
    ],
    levels: Some((DclOptions::LEVEL.name, ONE_TO_NINE)),
    takes_dictionary: false,
    encoder: Some(|args, _| Ok(Box::new(dcl::Encoder::new(dcl(args))?))),
    decoder: |_, options| Ok(Box::new(dcl::Decoder::new(options.limits))),
};

pub(super) const ZIP_IMPLODE: Entry = Entry {
    name: "zip-implode",
    extension: "implode",
    summary: "the data of one ZIP member of method 6",
    magic: &[],
    params: &[
        Param::of_number(&ZipOptions::LEVEL),
        Param::of_choice(&ZipOptions::WINDOW),
        Param::of_number(&ZipOptions::TREES),
        Param::of_number(&SIZE),
        Param::of_choice(&ZipOptions::PKZIP101),
    ],
    levels: Some((ZipOptions::LEVEL.name, ONE_TO_NINE)),
    takes_dictionary: false,
    encoder: Some(|args, _| Ok(Box::new(zip::Encoder::new(zip(args))?))),
    decoder: |args, options| Ok(Box::new(zip::Decoder::new(zip(args), options.limits)?)),
};
