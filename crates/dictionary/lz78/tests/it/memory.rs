//! What the parsers allocate.

use crate::{packed, parsers};
use presskit_core::{Limits, Stream, Streams, conformance::samples};
use presskit_dev::heap::{Counting, measure};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn the_stated_memory_is_a_bound_and_follows_the_input() {
    for (len, most) in [(1, 40_000), (1000, 400_000), (300_000, 5_000_000)] {
        let input = [samples::random(len / 2, 1), samples::text(len - len / 2, 1)].concat();
        for ((name, mut encoder), (_, mut decoder)) in
            parsers(Some(16)).into_iter().zip(parsers(Some(16)))
        {
            let stated = encoder.memory(len);
            assert!(stated.compress.max(stated.decompress) <= most, "{name}: {stated:?}");
            let mut streams = Streams::new(&encoder.alphabets(256).unwrap());
            for stream in &mut streams.streams {
                presskit_core::with_stream!(stream, |symbols| symbols.reserve(len));
            }
            let (_, usage) = measure(|| encoder.forward(input[..].into(), &mut streams).unwrap());
            assert!(usage.peak as u64 <= stated.compress, "{name}: {usage:?}, {stated:?}");
            let mut output = Stream::new(256);
            let (_, usage) = measure(|| decoder.inverse(&streams, len, &mut output).unwrap());
            assert!(
                (usage.peak - len) as u64 <= stated.decompress,
                "{name}: {usage:?}, {stated:?}"
            );
            assert!(*output.bytes_mut() == input, "{name}");
        }
    }
}

#[test]
fn a_reused_parser_allocates_nothing() {
    let input = samples::text(1024, 1);
    for (name, parser) in parsers(None) {
        let (mut chain, mut code, mut output) = (packed(parser), Vec::new(), Vec::new());
        let mut round_trip = || {
            code.clear();
            output.clear();
            chain.compress(&input, &mut code).unwrap();
            chain.decompress(&code, &mut output, Limits::default()).unwrap();
        };
        round_trip();
        assert_eq!(measure(round_trip).1.allocations, 0, "{name}");
    }
}
