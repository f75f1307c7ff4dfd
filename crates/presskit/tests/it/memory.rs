//! What codecs allocate.

use crate::{options, presets};
use presskit::{
    DecodeOptions, Decoder, EncodeOptions, Encoder, Flush, Incremental, Limits, Threads, registry,
};
use presskit_core::conformance::samples;
use presskit_dev::heap::{check_running_out, measure};
use std::io::Cursor;
use std::sync::OnceLock;

#[test]
fn a_small_input_needs_little_when_fresh_and_nothing_when_reused() {
    let input = samples::text(1024, 1);
    let pairings = registry::pairings();
    let pipelines = pairings.iter().map(ToString::to_string).chain(presets().map(String::from));
    let pkit = pipelines.map(|name| (Default::default(), options(&name), name));
    let formats = registry::formats()
        .filter(presskit::Format::is_writable)
        .map(|format| (format.clone(), EncodeOptions::default(), format.to_string()));
    let mut faults = Vec::new();
    for (format, options, name) in pkit.chain(formats) {
        let (mut code, mut output) = (Vec::with_capacity(1 << 16), Vec::with_capacity(1 << 16));
        let (mut encoder, fresh) = measure(|| {
            let mut encoder = presskit::Format::encoder(&format, &options).unwrap();
            encoder.process_all(&input, &mut code).unwrap();
            encoder
        });
        let mut decoder = format.decoder(&DecodeOptions::default()).unwrap();
        decoder.process_all(&code, &mut output).unwrap();
        let (_, reused) = measure(|| {
            code.clear();
            output.clear();
            encoder.reset();
            decoder.reset();
            encoder
                .process_all(&input, &mut code)
                .and_then(|_| decoder.process_all(&code, &mut output))
                .unwrap()
        });
        if fresh.peak > 4 << 20 || reused.allocations > 0 {
            faults.push(format!(
                "{name}: {} bytes when fresh, {} allocations when reused",
                fresh.peak, reused.allocations
            ));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_stated_memory_is_a_bound() {
    let inputs = [samples::text(100_000, 1), samples::random(100_000, 1)];
    let pairings = registry::pairings().into_iter().map(|pipeline| pipeline.to_string());
    let chosen = pairings.filter(|name| {
        name.ends_with("+range") || name.starts_with("lzc+") || name.starts_with("ppm+")
    });
    Threads::new(0).for_each(
        chosen.chain(presets().map(String::from)).collect::<Vec<_>>(),
        |name| {
            let chain = || name.parse::<presskit::Pipeline>().unwrap().chain().unwrap();
            for input in &inputs {
                let (mut encoder, mut decoder, mut code) =
                    (chain(), chain(), Vec::with_capacity(4 * input.len()));
                let stated = encoder.memory(input.len());
                let (_, used) = measure(|| encoder.compress(input, &mut code).unwrap());
                assert!(
                    used.peak as u64 <= stated.compress,
                    "{name} compresses in {used:?}, not {stated:?}"
                );
                let (_, used) =
                    measure(|| decoder.decompress(&code, &mut Vec::new(), Limits::NONE).unwrap());
                assert!(
                    used.peak as u64 <= stated.decompress,
                    "{name} decompresses in {used:?}, not {stated:?}"
                );
            }
        },
    );
}

#[test]
fn ten_times_the_stream_needs_no_more_memory() {
    let piece = samples::text(50_000, 1);
    let peak = |pieces: usize| {
        let (_, usage) = measure(|| {
            let mut encoder = Encoder::new(&options("default").block_size(piece.len())).unwrap();
            let mut decoder = Decoder::new(&DecodeOptions::default());
            let (mut code, mut output) = (vec![0; 2 * piece.len()], vec![0; 2 * piece.len()]);
            for _ in 0..pieces {
                let written = encoder.process(&piece, &mut code, Flush::None).unwrap().written;
                assert_eq!(
                    decoder.process(&code[..written], &mut output, Flush::None).unwrap().consumed,
                    written
                );
            }
        });
        usage.peak
    };
    assert_eq!(peak(40), peak(4));
}

#[test]
fn running_out_of_memory_is_an_error_in_every_preset() {
    let input = [samples::text(20_000, 1), vec![0; 1 << 20]].concat().repeat(2);
    let long = options("fastest").block_size(1 << 20).long(4 << 20).verify(true);
    let all = presets().map(|name| options(name).block_size(3 << 19)).chain([long]);
    Threads::new(0).for_each(all.collect::<Vec<_>>(), |options| {
        let code = OnceLock::new();
        check_running_out(|| presskit::compress(&input, &options).map(|it| code.set(it)));
        let (code, options) = (code.get().unwrap(), DecodeOptions::default());
        check_running_out(|| presskit::decompress(code, &options));
        check_running_out(|| {
            let outcome = presskit::recover(Cursor::new(code), std::io::sink(), &options);
            assert!(outcome.as_ref().map_or(true, Vec::is_empty), "it was taken for damage");
            outcome.map_err(|error| error.downcast().unwrap())
        });
    });
}

#[test]
fn running_out_of_memory_is_an_error_in_a_bare_chain() {
    let (input, code) = (samples::periodic(1 << 20, 1000), OnceLock::new());
    let chain = || "bwt+rle+huffman".parse::<presskit::Pipeline>().unwrap().chain().unwrap();
    check_running_out(|| {
        let mut output = Vec::new();
        chain().compress(&input, &mut output).map(|()| code.set(output))
    });
    check_running_out(|| chain().decompress(code.get().unwrap(), &mut Vec::new(), Limits::NONE));
}
