//! Decompressing one input: choosing its format, and dealing with what follows the compressed data.

use crate::coder::{Codec, Coder, Sink};
use crate::detect::{self, HEAD_LEN};
use crate::endings;
use crate::input::Input;
use crate::messages;
use crate::settings::{Settings, is_pkit};
use crate::source::Source;
use anyhow::{Result, anyhow, bail, ensure};
use presskit::{Error, Format};

/// Bytes after the compressed data that are not just padding, and that were not decoded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trailer {
    /// The offset at which the compressed data ends.
    pub(crate) at: u64,
    looks_compressed: bool,
}

impl Trailer {
    /// Prints a warning, even under `-q`. If the bytes look like more compressed data, it fails instead.
    pub(crate) fn report(self, input: &Input) -> Result<()> {
        let at = self.at;
        ensure!(
            !self.looks_compressed,
            "damaged data: what follows byte {at} looks like more compressed data, and was not decoded"
        );
        messages::say(format_args!(
            "{input}: the bytes after the compressed data (from byte {at}) are ignored"
        ));
        Ok(())
    }
}

/// The format that was asked for, or else the one that the input starts like, or else that of its name.
pub(crate) fn format_of(input: &Input, source: &mut Source, settings: &Settings) -> Result<Format> {
    let head = source.look_ahead(HEAD_LEN)?;
    // A bare magic number comes last. Its decoder will then say what is wrong with the header.
    guess_format(input, head, settings).or_else(|| Format::detect(head)).ok_or_else(|| {
        anyhow!(match head.len() {
            0 => "truncated data: the input is empty",
            1..Format::MAGIC_LEN =>
                "truncated data, or not compressed: the input is too short for any format",
            _ => "not in .pkit, gzip, bzip2 or .Z format; --format names one that has no magic number",
        })
    })
}

fn guess_format(input: &Input, head: &[u8], settings: &Settings) -> Option<Format> {
    let by_name = || input.path().and_then(endings::format_of);
    (settings.format.clone())
        .or_else(|| by_name().filter(detect::starts_with_original))
        .or_else(|| detect::recognise(head))
        .or_else(by_name)
}

/// Decodes `source` as `format`, with any streams of the same format that are joined to the first.
pub(crate) fn run(
    format: &Format,
    source: &mut Source,
    sink: &mut Sink<'_>,
    coder: &mut Coder,
    settings: &Settings,
) -> Result<Option<Trailer>> {
    let head: Vec<_> = source.look_ahead(HEAD_LEN)?.iter().copied().take(HEAD_LEN).collect();
    let mut decoder = match coder.reuse(format) {
        Some(decoder) => decoder,
        None => format.decoder(&settings.decode_options(coder.budget))?,
    };
    coder.pump(source, &mut decoder, sink, |_| None)?;

    let at = source.position();
    let is_damaged = detect::looks_compressed(source.look_ahead(HEAD_LEN)?, format, &head);
    source.skip_while(|byte| decoder.is_padding(byte))?;
    coder.keep(format, decoder);
    let tail = source.look_ahead(HEAD_LEN)?;
    if tail.is_empty() {
        return Ok(None);
    }
    // The bytes may be a concatenated file whose start is damaged.
    if is_pkit(format) {
        bail!(
            "damaged data: other bytes follow the end mark (at byte {at}); --recover saves the blocks"
        );
    }
    let looks_compressed = is_damaged || detect::looks_compressed(tail, format, &head);
    Ok(Some(Trailer { at, looks_compressed }))
}

/// Does as `zcat -f` does: decodes the streams at the start of `source`, if any, and copies the rest.
pub(crate) fn run_or_copy(
    input: &Input,
    source: &mut Source,
    sink: &mut Sink<'_>,
    coder: &mut Coder,
    settings: &Settings,
) -> Result<Option<Trailer>> {
    let head = source.look_ahead(HEAD_LEN)?;
    let mut next = guess_format(input, head, settings).filter(|f| detect::can_start(f, head));
    while let Some(format) = next {
        decode_exactly(&format, source, sink, coder, settings)?;
        let at = source.position();
        let zeros = source.skip_while(|byte| byte == 0)?;
        let tail = source.look_ahead(HEAD_LEN)?;
        next = detect::recognise(tail);
        if next.is_none() {
            if detect::looks_compressed(tail, &format, &[]) {
                return Ok(Some(Trailer { at, looks_compressed: true }));
            }
            // Zeros are padding only between two streams.
            write_zeros(sink, zeros)?;
        }
    }
    while let bytes @ [_, ..] = source.look_ahead(1)? {
        let len = bytes.len();
        sink.write(bytes)?;
        source.consume(len);
    }
    Ok(None)
}

/// Decodes a stream, and leaves `source` exactly at its end.
///
/// A decoder that looks for a further stream may consume padding, and it fails if the input ends in the
/// first bytes of a magic number. So the streams are decoded one at a time.
fn decode_exactly(
    format: &Format,
    source: &mut Source,
    sink: &mut Sink<'_>,
    coder: &mut Coder,
    settings: &Settings,
) -> Result<()> {
    let mut decoder: Codec = match coder.reuse(format) {
        Some(decoder) => decoder,
        None => format.decoder(&settings.decode_options(coder.budget).concatenated(false))?,
    };
    let start = source.position();
    let outcome = coder.pump(source, &mut decoder, sink, |_| None);
    match outcome.map_err(anyhow::Error::downcast::<Error>) {
        Ok(()) => coder.keep(format, decoder),
        // The decoder counts from the start of its own stream.
        Err(Ok(error)) if let Some(offset) = error.offset() => bail!(error.at(start + offset)),
        Err(Ok(error)) => bail!(error),
        Err(Err(other)) => return Err(other),
    }
    Ok(())
}

fn write_zeros(sink: &mut Sink<'_>, mut count: u64) -> Result<()> {
    let zeros = [0; 4096];
    while count > 0 {
        let len = count.min(zeros.len() as u64);
        sink.write(&zeros[..len as usize])?;
        count -= len;
    }
    Ok(())
}
