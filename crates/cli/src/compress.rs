//! Compressing one input.

use crate::coder::{Coder, Sink};
use crate::dictionary::Comparison;
use crate::input::Input;
use crate::os;
use crate::rsyncable::Chunker;
use crate::settings::{Settings, is_pkit};
use crate::source::Source;
use crate::stored_name::{HeaderWriter, Original};
use crate::{advice, auto};
use anyhow::Result;
use presskit::{DecodeOptions, Limit, Limits, Pipeline};
use std::io::Write;

/// Compresses all of `source`, and returns the number of bytes written. Any `warnings` are for the caller
/// to print.
pub(crate) fn run(
    input: &Input,
    source: &mut Source,
    output: &mut impl Write,
    coder: &mut Coder,
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<u64> {
    let (args, format) = (&settings.args, settings.written_format());
    let chosen = args.auto.then(|| auto::choose(source, input, settings)).transpose()?;
    let pipeline = chosen.as_ref().unwrap_or(&settings.pipeline);
    let mut encoder = match coder.reuse(&format) {
        Some(encoder) => encoder,
        None => format.encoder(&settings.encode_options(pipeline, coder.budget))?,
    };
    let original = args.name.then(|| original(input, source, warnings));
    let mut chunker = Chunker::new(&format, args.block_size).filter(|_| args.rsyncable);
    // A parser loses next to nothing by a dictionary that does not fit. A fixed model can lose a lot.
    let mut comparison =
        (is_pkit(&format) && pipeline.needs_dictionary() && !args.quiet).then(Comparison::default);
    let mut pump = |output: &mut dyn Write| {
        let mut sink = Sink::new(output, Limits::NONE);
        let next_flush = |bytes: &[u8]| {
            let boundary = chunker.as_mut().and_then(|chunker| chunker.next_boundary(bytes));
            if let Some(comparison) = &mut comparison {
                comparison.watch(&bytes[..boundary.unwrap_or(bytes.len())]);
            }
            boundary
        };
        coder.pump(source, &mut encoder, &mut sink, next_flush).map(|()| sink.written)
    };
    let written = match original {
        Some(original) => {
            let mut output = HeaderWriter::new(output, original);
            pump(&mut output)? + output.added_len()
        }
        None => pump(output)?,
    };
    // With `--auto`, the next input may get another pipeline.
    if !args.auto {
        coder.keep(&format, encoder);
    }
    warnings.extend(comparison.and_then(|it| it.warning(written, coder.budget.memory)));
    if is_pkit(&format) {
        let flags = flags_to_read(pipeline, source.position(), settings)?;
        warnings.extend(flags.iter().map(|flag| format!("decompressing this will need {flag}")));
    }
    Ok(written)
}

/// What `-N` stores. As with gzip, standard input has no name, and only a regular file has a time.
fn original(input: &Input, source: &Source, warnings: &mut Vec<String>) -> Original {
    let metadata = source.file().metadata().ok().filter(|_| os::is_regular(source.file()));
    let name = input.own_path().and_then(|path| path.file_name()).map(Into::into);
    Original::new(name, metadata.and_then(|metadata| metadata.modified().ok()), warnings)
}

/// The flags without which a `.pkit` of `len` original bytes is refused.
fn flags_to_read(pipeline: &Pipeline, len: u64, settings: &Settings) -> Result<Vec<String>> {
    let block_size = settings.block_size(pipeline);
    let (stages, block) = (pipeline.stages().count(), len.min(block_size as u64));
    // Building a chain takes longer than coding a small file, which no model needs much memory for.
    let memory = if block < 1 << 20 {
        0
    } else {
        settings.chain(pipeline)?.memory(block as usize).decompress + block
    };
    let needs = [
        (Limit::BlockSize, block_size as u64, DecodeOptions::USUAL_MAX_BLOCK as u64),
        (Limit::Stages, stages as u64, DecodeOptions::USUAL_MAX_STAGES as u64),
        (Limit::Memory, memory, Limits::default().memory()),
    ];
    let passed = needs.into_iter().filter(|(_, needed, usual)| needed > usual);
    Ok(passed.filter_map(|(limit, needed, _)| advice::flag_for(limit, needed)).collect())
}
