//! The format of `presskit-bzip2`.

use super::{Entry, ONE_TO_NINE, threads};
use crate::registry::Param;
use presskit_bzip2::{self as bzip2, Bzip2Options};

pub(super) const BZIP2: Entry = Entry {
    name: "bzip2",
    extension: "bz2",
    summary: "block sorting and Huffman codes",
    magic: b"BZh",
    params: &[Param::of_number(&Bzip2Options::LEVEL)],
    levels: Some((Bzip2Options::LEVEL.name, ONE_TO_NINE)),
    takes_dictionary: false,
    encoder: Some(|args, options| {
        let settings = Bzip2Options::default().level(args.number(&Bzip2Options::LEVEL));
        Ok(Box::new(bzip2::Encoder::new(settings.threads(threads(options)))?))
    }),
    decoder: |_, options| {
        let decoder = bzip2::Decoder::new(options.limits).with_threads(options.threads);
        Ok(Box::new(if options.concatenated { decoder } else { decoder.single_stream() }))
    },
};
