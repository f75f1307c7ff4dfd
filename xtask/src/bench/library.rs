//! Measuring a pipeline or a format in this process, container and checksum included.

use super::report::{Class, FileResult, Row, StageTime, Timing};
use anyhow::{Context, Result, anyhow, ensure};
use presskit::registry::{self, Kind};
use presskit::{DecodeOptions, EncodeOptions, Format, Incremental, Limits, Pipeline, Threads};
use presskit_dev::data::File;
use presskit_dev::heap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

/// How much to repeat a measurement. Each direction on each file is repeated until it has had both this
/// many rounds and this many seconds. Repeating stops early once [`LONG_ROUND`] seconds have been spent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    rounds: usize,
    seconds: f64,
}

/// The effort when there are too many methods to dwell on each.
pub(super) const BRISK: Effort = Effort { rounds: 1, seconds: 0.008 };
/// The effort when there are few methods.
pub(super) const THOROUGH: Effort = Effort { rounds: 3, seconds: 0.04 };
const LONG_ROUND: f64 = 3.0;
/// More files than this share the seconds that this many would get.
const MANY_FILES: f64 = 32.0;

/// A format, a preset or a pipeline that can be measured.
#[derive(Debug)]
pub(crate) struct Method {
    pub(super) name: String,
    pub(super) class: Class,
    format: Format,
    pipeline: Option<Pipeline>,
}

impl Method {
    /// Reads a format, a preset or a pipeline.
    pub(crate) fn parse(name: &str) -> Result<Self> {
        if registry::formats().any(|format| name.split(':').next() == Some(format.name())) {
            return Ok(Self {
                name: name.into(),
                class: Class::Format,
                format: name.parse()?,
                pipeline: None,
            });
        }
        let is_preset = registry::aliases().any(|alias| alias.name() == name && alias.is_preset());
        let class = if is_preset { Class::Preset } else { Class::Pairing };
        Ok(Self {
            name: name.into(),
            class,
            format: Format::default(),
            pipeline: Some(name.parse()?),
        })
    }

    fn encoder(&self) -> Result<Box<dyn Incremental + Send>> {
        let options = self
            .pipeline
            .clone()
            .into_iter()
            .fold(EncodeOptions::default(), EncodeOptions::pipeline);
        Ok(self.format.encoder(&options)?)
    }

    /// The compressed size of `input`, untimed.
    pub(crate) fn size(&self, input: &[u8]) -> Result<usize> {
        let mut code = Vec::new();
        self.encoder()?.process_all(input, &mut code)?;
        Ok(code.len())
    }

    pub(super) fn measure(&self, files: &[File], effort: Effort) -> Result<Row> {
        let share = (MANY_FILES / files.len() as f64).min(1.0);
        let effort = Effort { seconds: effort.seconds * share, ..effort };
        let measure_file = |(name, input): &File| {
            let decoder = self
                .format
                .decoder(&DecodeOptions::default().limits(Limits::NONE).max_stages(usize::MAX))?;
            let encoder = self.encoder()?;
            let outcome =
                catch_unwind(AssertUnwindSafe(|| round_trip(encoder, decoder, input, effort)));
            let result = outcome.unwrap_or_else(|_| Err(anyhow!("it panicked")));
            let result =
                result.with_context(|| format!("{} failed its round trip on {name}", self.name))?;
            Ok(FileResult { file: name.clone(), ..result })
        };
        let results = files.iter().map(measure_file).collect::<Result<_>>()?;
        let stages = self
            .pipeline
            .as_ref()
            .map_or(Ok(Vec::new()), |pipeline| stage_times(pipeline, files))?;
        Ok(Row {
            name: self.name.clone(),
            class: self.class,
            whole_process: false,
            files: results,
            stages,
        })
    }
}

fn round_trip(
    encoder: impl Incremental,
    decoder: impl Incremental,
    input: &[u8],
    effort: Effort,
) -> Result<FileResult> {
    // The buffers are made beforehand, so that they do not count as the codec's memory.
    let room = || Vec::with_capacity(2 * input.len() + (1 << 20));
    let (mut code, mut output) = (room(), room());
    let (compress, compress_peak) = time(encoder, input, &mut code, effort)?;
    let (decompress, decompress_peak) = time(decoder, &code, &mut output, effort)?;
    ensure!(output == input, "the bytes that came back are not the original");
    Ok(FileResult {
        file: String::new(),
        original_bytes: input.len(),
        compressed_bytes: code.len(),
        compress,
        decompress,
        peak_memory_bytes: Some(compress_peak.max(decompress_peak)),
    })
}

/// Times `codec` on `input`, and returns the timing with the peak heap in bytes. The first round has a fresh
/// codec, and the rest reuse it.
fn time(
    mut codec: impl Incremental,
    input: &[u8],
    output: &mut Vec<u8>,
    effort: Effort,
) -> Result<(Timing, usize)> {
    let mut rounds = Vec::with_capacity(1 << 12);
    let (outcome, usage) = heap::measure(|| {
        let mut spent = 0.0;
        while (rounds.len() < effort.rounds && spent < LONG_ROUND)
            || (spent < effort.seconds && rounds.len() < rounds.capacity())
        {
            let start = Instant::now();
            output.clear();
            codec.reset();
            codec.process_all(input, output)?;
            rounds.push(start.elapsed().as_secs_f64());
            spent += rounds[rounds.len() - 1];
        }
        Ok::<_, presskit::Error>(())
    });
    outcome?;
    Ok((Timing::of(rounds), usage.peak))
}

/// The time that each stage takes over all of `files`. A model and its coder work together, so they count as one.
fn stage_times(pipeline: &Pipeline, files: &[File]) -> Result<Vec<StageTime>> {
    let transforms = pipeline
        .stages()
        .filter(|stage| matches!(stage.kind(), Kind::Transform | Kind::Parser))
        .count();
    if transforms == 0 {
        return Ok(Vec::new());
    }
    let names: Vec<_> = pipeline.stages().map(|stage| stage.name()).collect();
    let names =
        names[..transforms].iter().map(ToString::to_string).chain([names[transforms..].join("+")]);
    let mut times: Vec<_> = names
        .map(|stage| StageTime { stage, compress_seconds: 0.0, decompress_seconds: 0.0 })
        .collect();
    let mut chain = pipeline.chain()?;
    for block in files.iter().flat_map(|(_, bytes)| bytes.chunks(pipeline.block_size())) {
        let (mut start, mut laps) = (Instant::now(), 0);
        chain.profile(block, &mut |stage| {
            let time = &mut times[stage];
            let seconds = if laps <= transforms {
                &mut time.compress_seconds
            } else {
                &mut time.decompress_seconds
            };
            *seconds += std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
            laps += 1;
        })?;
    }
    Ok(times)
}

/// A name, and the mean bits per byte at each order from 0.
pub(super) type OrderCurve = (String, Vec<f64>);

/// The size of `ppm` at orders 0 to 8 under each escape method.
pub(super) fn ppm_orders(files: &[File]) -> Result<Vec<OrderCurve>> {
    eprintln!("Measuring PPM at each order");
    let files: Vec<_> =
        files.iter().map(|(_, bytes)| bytes).filter(|bytes| !bytes.is_empty()).collect();
    let curve = |escape: char| {
        let mean = |order| {
            let method = Method::parse(&format!("ppm:order={order},escape={escape}+range"))?;
            let each =
                files.iter().map(|bytes| Ok(8.0 * method.size(bytes)? as f64 / bytes.len() as f64));
            Ok(each.sum::<Result<f64>>()? / files.len() as f64)
        };
        Ok((format!("escape={escape}"), (0..=8).map(mean).collect::<Result<_>>()?))
    };
    let mut curves = ['a', 'b', 'c', 'd', 'x'].map(|escape| (escape, None));
    Threads::new(0).for_each(&mut curves, |(escape, slot)| *slot = Some(curve(*escape)));
    curves.into_iter().filter_map(|(_, curve)| curve).collect()
}

#[test]
fn wrong_bytes_fail_the_round_trip() {
    let encoder = || Method::parse("lzw+plain").unwrap().encoder().unwrap();
    let error = round_trip(encoder(), encoder(), b"not its own inverse", BRISK).unwrap_err();
    assert_eq!(error.to_string(), "the bytes that came back are not the original");
}
