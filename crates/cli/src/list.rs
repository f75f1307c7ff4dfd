//! `-l`: what compressed files hold.

use crate::input::{self, Input};
use crate::pump::Source;
use crate::settings::Settings;
use anyhow::Result;
use presskit::{Format, SeekReader};
use std::fmt::Display;
use std::io::{self, Seek, SeekFrom, Write};

pub(crate) fn heading() -> io::Result<()> {
    line([&"compressed", &"original", &"ratio", &"blocks", &"method", &"name"])
}

/// A `.pkit` is listed from its headers. Other formats have no size to trust, so they are decoded.
pub(crate) fn row(input: &Input, settings: &Settings) -> Result<()> {
    let mut source = Source::new(input::seekable(input.open(settings)?)?);
    let start = source.file.stream_position()?;
    let format = source.format(input, settings)?;
    let (compressed, original, blocks, method) = if format == Format::default() {
        source.file.seek(SeekFrom::Start(start))?;
        let mut reader = SeekReader::new(source.file, &settings.decode)?;
        let blocks = reader.blocks().to_vec();
        let mut pipelines = Vec::new();
        for block in &blocks {
            let pipeline = reader.pipeline(block)?.to_string();
            if !pipelines.contains(&pipeline) {
                pipelines.push(pipeline);
            }
        }
        let end = blocks.last().map_or(start, |block| block.compressed.end);
        (end - start, reader.original_len(), blocks.len().to_string(), pipelines.join(";"))
    } else {
        let moved = source.decode(&format, &mut io::sink(), settings)?;
        (moved.read, moved.written, "-".into(), format.name().into())
    };
    let ratio = format!("{:.3}", original as f64 / compressed.max(1) as f64);
    Ok(line([&compressed, &original, &ratio, &blocks, &method, input])?)
}

fn line([compressed, original, ratio, blocks, method, name]: [&dyn Display; 6]) -> io::Result<()> {
    writeln!(
        io::stdout(),
        "{compressed:>12} {original:>12} {ratio:>7} {blocks:>6}  {method:<32} {name}"
    )
}
