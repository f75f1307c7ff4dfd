//! `--auto`: choosing a pipeline by trying several on a sample.

use crate::input::Input;
use crate::pump::Source;
use crate::settings::Settings;
use anyhow::{Context, Result};
use presskit::{Pipeline, registry};
use std::io::{Read, Seek, SeekFrom};
use std::time::{Duration, Instant};

/// The sample is this many pieces, evenly spread. Each is long enough for models to learn from.
const PIECES: usize = 4;
const PIECE: usize = 384 << 10;
/// How much of a pipe is held back to take the pieces from.
const PIPE_HEAD: usize = 16 << 20;
/// A trial is repeated until it has taken this long, so that a short sample can be timed.
const MIN_TRIAL: Duration = Duration::from_millis(20);

/// Tried after the presets. They fill gaps in speed, or win on some kinds of data.
const OTHERS: [&str; 4] =
    ["lzss+huffman", "bwt+mtf+zrle+huffman", "ppm:order=2+range", "ppm:order=4+range"];

struct Trial {
    name: &'static str,
    pipeline: Pipeline,
    size: usize,
    /// In MB/s.
    speed: f64,
}

pub(crate) fn choose(source: &mut Source, input: &Input, settings: &Settings) -> Result<Pipeline> {
    let args = &settings.args;
    let sample = sample(source)?;
    let presets =
        registry::aliases().filter(|alias| !alias.levels().is_empty()).map(|alias| alias.name());
    let mut trials = Vec::new();
    for name in presets.chain(OTHERS) {
        let pipeline: Pipeline = name.parse()?;
        let block_size = settings.block_size(&pipeline);
        let block =
            block_size.min(source.file.metadata()?.len().max(source.head.len() as u64) as usize);
        let needed = pipeline.chain()?.memory(block).compress + block as u64;
        if args.max_memory.is_none_or(|limit| needed <= limit) {
            let trial = Trial::run(name, pipeline, &sample, block_size)?;
            if args.verbose {
                settings.warn(input, format_args!("tried {name}: {}", trial.figures(&sample)));
            }
            trials.push(trial);
        }
    }
    let min_speed = args.min_speed.unwrap_or(0.0);
    let smallest =
        trials.iter().filter(|trial| trial.speed >= min_speed).min_by_key(|trial| trial.size);
    let fastest = trials.iter().max_by(|a, b| a.speed.total_cmp(&b.speed));
    let chosen = smallest.or(fastest).context("no pipeline fits --max-memory")?;
    if smallest.is_none() {
        settings.warn(
            input,
            format_args!("no pipeline reaches {min_speed} MB/s, so the fastest is used"),
        );
    }
    crate::say(format_args!("{input}: chose -p {} ({})", chosen.name, chosen.figures(&sample)));
    Ok(chosen.pipeline.clone())
}

impl Trial {
    fn run(
        name: &'static str,
        pipeline: Pipeline,
        sample: &[u8],
        block_size: usize,
    ) -> Result<Self> {
        let (mut chain, mut code) = (pipeline.chain()?, Vec::new());
        let (start, mut best) = (Instant::now(), Duration::MAX);
        while best == Duration::MAX || start.elapsed() < MIN_TRIAL {
            let round = Instant::now();
            code.clear();
            sample.chunks(block_size).try_for_each(|block| chain.encode_block(block, &mut code))?;
            best = best.min(round.elapsed());
        }
        let speed = sample.len().max(1) as f64 / 1e6 / best.as_secs_f64();
        // A block that grows is stored, so all such pipelines tie, and the first wins.
        Ok(Self { name, pipeline, size: code.len().min(sample.len()), speed })
    }

    fn figures(&self, sample: &[u8]) -> String {
        let bpc = 8.0 * self.size as f64 / sample.len().max(1) as f64;
        format!("{bpc:.3} bits per byte at {:.1} MB/s on the sample", self.speed)
    }
}

/// Takes the pieces, and leaves `source` ready to be read from its start.
fn sample(source: &mut Source) -> Result<Vec<u8>> {
    let metadata = source.file.metadata()?;
    if !metadata.is_file() {
        let head = source.look_ahead(PIPE_HEAD)?;
        return pieces(&mut std::io::Cursor::new(head), head.len() as u64);
    }
    pieces(&mut source.file, metadata.len())
}

fn pieces(source: &mut (impl Read + Seek), end: u64) -> Result<Vec<u8>> {
    let start = source.stream_position()?;
    let share = end.saturating_sub(start).div_ceil(PIECES as u64);
    let mut sample = Vec::new();
    for piece in 0..PIECES as u64 {
        let len = share.min(PIECE as u64);
        source.seek(SeekFrom::Start(start + piece * share + (share - len) / 2))?;
        source.take(len).read_to_end(&mut sample)?;
    }
    source.seek(SeekFrom::Start(start))?;
    Ok(sample)
}
