//! `-l`: what compressed files hold.

use crate::coder::{Coder, Sink};
use crate::decompress::{self, Trailer};
use crate::input::Input;
use crate::settings::{Settings, is_pkit};
use crate::source::Source;
use anyhow::Result;
use presskit::SeekReader;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::io::{self, Seek};

pub(crate) fn heading() -> String {
    line([&"compressed", &"original", &"ratio", &"blocks", &"method", &"name"])
}

/// The line for one input, and what follows its compressed data.
///
/// A `.pkit` is listed from its headers. Other formats have no size to trust, so they are decoded.
pub(crate) fn row(
    input: &Input,
    source: &mut Source,
    coder: &mut Coder,
    settings: &Settings,
) -> Result<(String, Option<Trailer>)> {
    let row = |compressed: u64, original: u64, blocks: &dyn Display, method: &str| {
        let ratio = format!("{:.3}", original as f64 / compressed.max(1) as f64);
        line([&compressed, &original, &ratio, blocks, &method, input])
    };
    let format = decompress::format_of(input, source, settings)?;
    if !is_pkit(&format) {
        let mut nowhere = io::sink();
        let mut sink = Sink::new(&mut nowhere, settings.limits(coder.budget));
        let trailer = decompress::run(&format, source, &mut sink, coder, settings)?;
        let compressed = trailer.map_or(source.position(), |trailer| trailer.at);
        return Ok((row(compressed, sink.written, &"-", format.name()), trailer));
    }
    let mut file = source.seekable()?;
    let start = file.stream_position()?;
    let mut reader = SeekReader::new(file, &settings.decode_options(coder.budget))?;
    let blocks = reader.blocks().to_vec();
    let (mut pipelines, mut seen) = (Vec::new(), HashSet::new());
    let mut chosen = BTreeMap::new();
    for block in &blocks {
        // A damaged payload is for `-t` to report.
        for (branch, len) in reader.branches(block).unwrap_or_default() {
            *chosen.entry(branch).or_insert(0) += len as u64;
        }
        let dictionary = block.dictionary.map(|id| format!(", dictionary {id:08x}"));
        let pipeline = format!("{}{}", reader.pipeline(block)?, dictionary.unwrap_or_default());
        if seen.insert(pipeline.clone()) {
            pipelines.push(pipeline);
        }
    }
    let end = blocks.last().map_or(start, |block| block.compressed.end);
    let mut method = pipelines.join(";");
    // The last stage but the coder says most about a branch.
    let short = |branch: &&'static str| branch.rsplit('+').nth(1)?.split(':').next();
    let names: Vec<_> = chosen.keys().filter_map(short).collect();
    if !names.is_empty() {
        method += &format!("({})", names.join(","));
    }
    let mut text = row(end - start, reader.original_len(), &blocks.len(), &method);
    if settings.args.verbose {
        chosen.iter().for_each(|(branch, len)| text += &format!("{len:>25}{:17}{branch}\n", ""));
    }
    Ok((text, None))
}

fn line([compressed, original, ratio, blocks, method, name]: [&dyn Display; 6]) -> String {
    format!("{compressed:>12} {original:>12} {ratio:>7} {blocks:>6}  {method:<32} {name}\n")
}
