//! Files that are made to be costly: stacks of stages, many tiny blocks, and lengths that lie.
//!
//! Noise would hardly ever get past a header's check byte, so the headers here are sound.
#![no_main]

use presskit::registry::{self, Kind};
use presskit::{DecodeOptions, EncodeOptions, Pipeline};
use presskit_core::varint;
use presskit_fuzz::{choose, in_proportion, settings};

/// Up to three kinds of transform or parser, each repeated up to sixteen times, and then a model or a coder.
fn pipeline(choices: &[u8; 16]) -> Option<Pipeline> {
    let mut stages = Vec::new();
    for (place, &[which, count, low, high]) in choices.as_chunks().0.iter().enumerate() {
        let is_last = place == 3;
        let fitting = registry::stages()
            .filter(|it| matches!(it.kind(), Kind::Model | Kind::Coder) == is_last);
        let stage = choose(fitting, |stage| stage.name(), which);
        let text = format!(
            "{}{}",
            stage.name(),
            settings(stage.params(), u16::from_le_bytes([low, high]))
        );
        stages.extend(vec![
            text;
            if is_last { 1 } else { usize::from(count % 32).saturating_sub(15) }
        ]);
        stages.extend((stage.kind() == Kind::Model).then(|| "range".into()));
    }
    stages.join("+").parse().ok()
}

/// A file of one block that claims to hold `len` bytes. Its checksum is wrong, which shows only at the end.
fn forge(options: &EncodeOptions, len: usize, payload: &[u8]) -> Option<Vec<u8>> {
    // An empty block's header ends in a tag, a size, the checksum and the check byte.
    let mut file = presskit::compress(b"", options).ok()?;
    file.truncate(file.len() - 7);
    varint::write(len as u64 * 4 + 1, &mut file);
    varint::write(payload.len() as u64, &mut file);
    file.extend([0; 4]);
    file.push(!file.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)));
    Some([&file, payload].concat())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((choices, [mode, size, body @ ..])) = data.split_first_chunk() else { return };
    let Some(pipeline) = pipeline(choices) else { return };
    let (name, stages) = (pipeline.to_string(), pipeline.stages().count());
    let options = EncodeOptions::default().pipeline(pipeline).block_size(1 << 14);
    let decode = |file: &[u8], len| {
        in_proportion(
            &name,
            |_| file.len() + len,
            || presskit::decompress(file, &DecodeOptions::default()),
        )
    };

    if mode % 4 == 0 {
        // Tiny files in a row. With another pipeline between them, each has its stages built anew.
        let input = &body.repeat(8)[..(8 * body.len()).min(1 + usize::from(*size))];
        let Ok(mut file) = presskit::compress(input, &options) else { return };
        if mode % 8 == 0 {
            file.extend(
                presskit::compress(b"", &options.pipeline("plain".parse().unwrap())).unwrap(),
            );
        }
        match decode(&file.repeat(32), 32 * input.len()) {
            Ok(output) => assert!(output == input.repeat(32), "{name} changed the data"),
            Err(error) => assert!(error.exceeded().is_some(), "{name}: {error}"),
        }
        return;
    }
    let (len, mut payload) = (2 + 63 * usize::from(*size), Vec::new());
    if mode % 4 == 1 {
        // Each transform claims to yield one stream, of up to twice the length of its input.
        let mut claimed = len as u64;
        for _ in 0..stages.saturating_sub(1 + usize::from(mode / 4 % 2)) {
            claimed += claimed * u64::from(mode / 8 % 5) / 4;
            payload.push(1);
            varint::write(claimed, &mut payload);
        }
    }
    payload.extend(body);
    payload.resize(if *mode < 128 { len - 1 } else { payload.len().min(len - 1) }, 0);
    if let Some(file) = forge(&options, len, &payload) {
        let _ = decode(&file, len);
    }
});
