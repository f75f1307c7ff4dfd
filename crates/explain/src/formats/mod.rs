//! The tokens of other programs' formats, each with its bits.
//!
//! A format's own decoder reads many bits at a time and keeps no tokens, and it is not to be slowed or enlarged
//! for the sake of watching it. So it only supplies the text, and vouches for the data. A plain reader then goes
//! over the same bits one field at a time, and needs to check nothing.

mod dcl;
mod deflate;
mod reader;
mod v42bis;
mod z;

use crate::options::Options;
use crate::text::count;
use crate::trace::Trace;
use presskit::{DecodeOptions, EncodeOptions, Error, Flush, Format, Incremental, Result, Status};
use reader::{LOOK_AHEAD, Reader};

pub(crate) fn trace(format: &Format, input: &[u8], options: &Options) -> Result<Trace> {
    let name = format.name();
    let read: fn(&mut Reader<'_>) = match name {
        "deflate" => deflate::raw,
        "zlib" => deflate::zlib,
        "gzip" => deflate::gzip,
        "dcl" => dcl::read,
        "z" => z::read,
        "v42bis" => v42bis::read,
        _ => {
            return Err(Error::parameter(format!(
                "the tokens of the {name} format cannot be shown; those of deflate, zlib, gzip, dcl, z and v42bis can"
            )));
        }
    };
    let is_agreed = options.alphabet.is_some() || options.context.is_some();
    if is_agreed || options.tables || !options.prime.is_empty() {
        return Err(Error::parameter("a format has no priming text, alphabet, context or tables"));
    }
    let mut compressed = Vec::new();
    let data = if options.decode {
        input
    } else {
        let settings = options
            .dictionary
            .iter()
            .cloned()
            .fold(EncodeOptions::default(), EncodeOptions::dictionary);
        format.encoder(&settings)?.process_all(input, &mut compressed)?;
        &compressed
    };

    let settings = options
        .dictionary
        .iter()
        .cloned()
        .fold(DecodeOptions::default(), DecodeOptions::dictionary);
    let (mut decoder, most) = (format.decoder(&settings)?, options.most_in_detail());
    let text = decode_start(&mut *decoder, data, most + LOOK_AHEAD)?;
    decoder.reset();
    let mut reader = Reader::new(name, data, &text, most, &mut *decoder);
    read(&mut reader);

    let (passes, bits, len) = reader.finish();
    let part = if len < text.len() || len == most + LOOK_AHEAD { "the first " } else { "" };
    let verb = if options.decode { "reading" } else { "writing" };
    Ok(Trace {
        heading: format!("{verb} the {format} format"),
        remarks: vec![
            "bits are shown in the order in which they are read, so a number's lowest comes first"
                .into(),
        ],
        decodes: options.decode,
        in_detail: true,
        has_costs: true,
        passes,
        tables: Vec::new(),
        summary: ("sizes", vec![format!("{bits} bits for {part}{}", count(len, "byte"))]),
    })
}

/// The text of `data`, or its first `most` bytes.
fn decode_start(decoder: &mut dyn Incremental, mut data: &[u8], most: usize) -> Result<Vec<u8>> {
    let (mut text, mut len) = (vec![0; most], 0);
    while len < most {
        let progress = (decoder.process(data, &mut text[len..], Flush::Finish))
            .map_err(|error| error.within(format_args!("after {} of text", count(len, "byte"))))?;
        (data, len) = (&data[progress.consumed..], len + progress.written);
        if progress.status == Status::Done {
            break;
        }
    }
    text.truncate(len);
    Ok(text)
}
