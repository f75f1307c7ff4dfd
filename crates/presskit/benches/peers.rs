//! The targets that hold for whole pipelines: threads, the slowest pairing, and growth.
//!
//! The sweeps cover every pairing or front end, and report the worst case as their ratio.

use presskit::{DecodeOptions, EncodeOptions, Limits, Pipeline, Threads, registry};
use presskit_core::conformance::samples;
use presskit_dev::duel::{Arena, Duel, time};
use presskit_dev::{data, tool};
use std::time::Duration;

const DIRECTIONS: [&str; 2] = ["compress", "decompress"];

fn main() {
    let mut arena = Arena::from_args();
    let files = data::silesia4();
    if arena.wants("two threads") {
        threads(
            &mut arena,
            &files.iter().flat_map(|(_, bytes)| bytes).copied().collect::<Vec<_>>(),
        );
    }
    if arena.wants("slowest pairing") {
        slowest_pairing(
            &files
                .iter()
                .map(|(_, bytes)| &bytes[bytes.len() / 2..][..512 << 10])
                .collect::<Vec<_>>(),
        );
    }
    if arena.wants("growth") {
        growth(&files[0].1);
    }
    if arena.wants("bare chain") {
        bare_chain(&files[0].1);
    }
}

fn threads(arena: &mut Arena, input: &[u8]) {
    let encode = |count| EncodeOptions::default().block_size(2 << 20).threads(Threads::new(count));
    let compress = |count| presskit::compress(input, &encode(count)).unwrap();
    let code = compress(1);
    let decompress = |count| {
        presskit::decompress(&code, &DecodeOptions::default().threads(Threads::new(count))).unwrap()
    };
    let duel = |ours| Duel { ours, peer: "one thread", target: 1.7, bytes: input.len() };
    arena.run(duel("two threads, `default` compress"), || compress(2), || compress(1));
    arena.run(duel("two threads, `default` decompress"), || decompress(2), || decompress(1));

    let block = &input[..10 << 20];
    let compress = |count| {
        presskit::compress(block, &EncodeOptions::default().threads(Threads::new(count))).unwrap()
    };
    let code = compress(1);
    let decompress = |count| {
        presskit::decompress(&code, &DecodeOptions::default().threads(Threads::new(count))).unwrap()
    };
    let duel = |ours, target| Duel { ours, peer: "one thread", target, bytes: block.len() };
    arena.run(
        duel("two threads in one block, `default` compress", 1.5),
        || compress(2),
        || compress(1),
    );
    arena.run(
        duel("two threads in one block, `default` decompress", 1.7),
        || decompress(2),
        || decompress(1),
    );
}

/// The time to compress and to decompress with a fresh codec.
fn once(options: &EncodeOptions, input: &[u8]) -> [Duration; 2] {
    let mut code = Vec::new();
    let compress = time(&mut || code = presskit::compress(input, options).unwrap());
    [compress, time(&mut || presskit::decompress(&code, &DecodeOptions::default()).unwrap())]
}

/// Like [`once`], but a short time is the best of three.
fn round_trip(options: &EncodeOptions, input: &[u8]) -> [Duration; 2] {
    let mut best = once(options, input);
    for _ in 0..2 {
        if best[0] + best[1] <= Duration::from_millis(20) {
            let again = once(options, input);
            best = [best[0].min(again[0]), best[1].min(again[1])];
        }
    }
    best
}

fn options(pipeline: &Pipeline) -> EncodeOptions {
    EncodeOptions::default().pipeline(pipeline.clone())
}

fn has_stage(pipeline: &Pipeline, prefix: &str) -> bool {
    pipeline.stages().any(|stage| stage.name().starts_with(prefix))
}

/// `xz` is faster on short pieces than on whole files, so they make this harder, not easier.
fn slowest_pairing(pieces: &[&[u8]]) {
    let staged: Vec<_> = pieces.iter().map(|piece| tool::Input::new(piece)).collect();
    let xz =
        || time(&mut || staged.iter().for_each(|piece| piece.discard("xz", &["-9", "-T1", "-c"])));
    let xz = xz().min(xz()).min(xz());
    let mut worst = [(Duration::ZERO, String::new()), (Duration::ZERO, String::new())];
    for pipeline in registry::pairings().iter().filter(|pipeline| !has_stage(pipeline, "mix")) {
        let times: Vec<_> =
            pieces.iter().map(|piece| round_trip(&options(pipeline), piece)).collect();
        for (direction, worst) in worst.iter_mut().enumerate() {
            let total: Duration = times.iter().map(|time| time[direction]).sum();
            if total > xz {
                eprintln!(
                    "{pipeline} takes {:.2} times as long as xz to {}",
                    total.div_duration_f64(xz),
                    DIRECTIONS[direction]
                );
            }
            *worst = worst.clone().max((total, pipeline.to_string()));
        }
    }
    let bytes = pieces.iter().map(|piece| piece.len()).sum();
    for (direction, (time, name)) in DIRECTIONS.iter().zip(worst) {
        let ours = &format!("slowest pairing to {direction} (`{name}`)");
        Duel { ours, peer: "`xz -9` compressing", target: 1.0, bytes }.report(time, xz);
    }
}

/// The worst ratio of times that a sweep has met.
struct Worst {
    what: &'static str,
    beside: &'static str,
    most: f64,
    found: Option<(String, [Duration; 2])>,
}

impl Worst {
    fn note(&mut self, pipeline: &Pipeline, times: [Duration; 2], usual: [Duration; 2]) {
        for (direction, (time, usual)) in DIRECTIONS.iter().zip(times.into_iter().zip(usual)) {
            let factor = time.div_duration_f64(usual);
            if factor > self.most {
                eprintln!(
                    "{pipeline} takes {factor:.1} times as long per byte to {direction} {}",
                    self.what
                );
            }
            if self
                .found
                .as_ref()
                .is_none_or(|(_, [time, usual])| factor > time.div_duration_f64(*usual))
            {
                self.found = Some((format!("`{pipeline}` {direction}"), [time, usual]));
            }
        }
    }

    fn report(self, bytes: usize) {
        let (case, [time, usual]) = self.found.expect("the sweep is not empty");
        let ours = &format!("growth, {} (worst: {case})", self.what);
        Duel { ours, peer: self.beside, target: (1000.0 / self.most).round() / 1000.0, bytes }
            .report(time, usual);
    }
}

fn growth(text: &[u8]) {
    const LEN: usize = 2 << 20;
    const BLOCK: usize = 256 << 10;
    let worst = |what, beside, most| Worst { what, beside, most, found: None };
    let mut inputs = [
        (worst("zeros", "text", 3.0), vec![0; LEN]),
        (worst("a short period", "text", 3.0), samples::periodic(LEN, 7)),
        (worst("a long period", "text", 3.0), samples::periodic(LEN, 10_007)),
        (worst("a Fibonacci word", "text", 3.0), samples::fibonacci(LEN)),
        (worst("random bytes", "text", 3.0), samples::random(LEN, 1)),
    ];
    let mut longer = worst("ten blocks", "each block alone", 1.5);

    // Each front end with `range`, each coder after `lzss`, and the presets.
    let is_chosen =
        |pipeline: &Pipeline| has_stage(pipeline, "range") || has_stage(pipeline, "lzss");
    let presets = registry::aliases()
        .filter(|alias| alias.is_preset())
        .map(|alias| alias.name().parse().unwrap());
    for pipeline in registry::pairings().into_iter().filter(is_chosen).chain(presets) {
        let options = options(&pipeline);
        let usual = round_trip(&options, &text[..LEN]);
        for (worst, input) in &mut inputs {
            worst.note(&pipeline, round_trip(&options, input), usual);
        }
        let [together, alone] = ten_blocks(&options.block_size(BLOCK), &text[..10 * BLOCK]);
        longer.note(&pipeline, together, alone);
    }
    inputs.into_iter().for_each(|(worst, _)| worst.report(LEN));
    longer.report(10 * BLOCK);
}

/// The container stores what does not shrink, so only a bare chain shows what decoding makes of noise.
fn bare_chain(text: &[u8]) {
    const LEN: usize = 2 << 20;
    let noise = samples::random(LEN, 1);
    let mut worst =
        [("random bytes in a bare chain", 3.0), ("random bytes in a bare chain with PPM", 10.0)]
            .map(|(what, most)| Worst { what, beside: "text", most, found: None });
    let settings = [
        "ppm:order=2",
        "ppm:order=3",
        "markov:mode=static",
        "markov:mode=decrement",
        "lzt",
        "lzmw",
    ];
    let settings = settings.map(|front| format!("{front}+range").parse().unwrap());
    for pipeline in registry::pairings()
        .into_iter()
        .filter(|pipeline| has_stage(pipeline, "range"))
        .chain(settings)
    {
        let times = |input: &[u8]| {
            let (mut code, chain) = (Vec::new(), || pipeline.chain().unwrap());
            let compress = time(&mut || chain().compress(input, &mut code).unwrap());
            [
                compress,
                time(&mut || chain().decompress(&code, &mut Vec::new(), Limits::NONE).unwrap()),
            ]
        };
        worst[usize::from(has_stage(&pipeline, "ppm"))].note(
            &pipeline,
            times(&noise),
            times(&text[..LEN]),
        );
    }
    worst.into_iter().for_each(|worst| worst.report(LEN));
}

/// The times for `input` as one stream, and for each tenth of it alone. Both sides thus have the same
/// bytes and about the same time in which to be disturbed, and each gets the better of two turns.
fn ten_blocks(options: &EncodeOptions, input: &[u8]) -> [[Duration; 2]; 2] {
    let mut best = [[Duration::MAX; 2]; 2];
    for (side, piece) in [(0, input.len()), (1, input.len() / 10)].repeat(2) {
        let times: Vec<_> = input.chunks(piece).map(|piece| once(options, piece)).collect();
        for (direction, best) in best[side].iter_mut().enumerate() {
            *best = times.iter().map(|time| time[direction]).sum::<Duration>().min(*best);
        }
    }
    best
}
