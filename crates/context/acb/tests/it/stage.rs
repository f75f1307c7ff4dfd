//! ACB in chains: conformance, options, memory and bad input.

use presskit_acb::{Acb, AcbOptions, Chain, Limits, Transform};
use presskit_arith::Range;
use presskit_core::conformance::{check_chain, samples};
use presskit_core::{Plain, Stream, Streams};
use presskit_dev::heap::{Counting, measure};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn conforms() {
    check_chain(|| Chain::builder().transform(Acb::default()).coder(Range::default()).unwrap());
    for neighbours in [1, 65536] {
        let acb = Acb::new(AcbOptions::default().neighbours(neighbours).memory(64 << 10)).unwrap();
        check_chain(|| Chain::builder().transform(acb.clone()).coder(Plain).unwrap());
    }
}

#[test]
fn stays_within_its_budget() {
    const BUDGET: usize = 512 << 10;
    // Equal and ascending contexts leave every leaf half full.
    let rising = (0..40_000u32).flat_map(u32::to_be_bytes).collect();
    for text in [samples::text(200_000, 1), samples::random(100_000, 1), vec![0; 400_000], rising] {
        let mut acb = Acb::new(AcbOptions::default().memory(BUDGET)).unwrap();
        let (_, usage) = measure(|| acb.tokens(&text).count());
        let bound = acb.memory(text.len()).compress as usize;
        assert!(usage.peak <= bound && bound <= BUDGET + BUDGET / 10, "{usage:?} of {bound}");

        let mut chain = Chain::builder().transform(acb).coder(Plain).unwrap();
        let (mut code, mut restored) = (Vec::new(), Vec::new());
        chain.compress(&text, &mut code).unwrap();
        chain.decompress(&code, &mut restored, Limits::default()).unwrap();
        assert!(restored == text);
    }
}

#[test]
fn small_inputs_cost_little() {
    let (text, mut code) = (samples::text(1024, 1), Vec::with_capacity(4096));
    let mut chain = Chain::builder().transform(Acb::default()).coder(Plain).unwrap();
    assert!(measure(|| chain.compress(&text, &mut code)).1.peak < 64 << 10);
    assert_eq!(measure(|| chain.compress(&text, &mut code)).1.allocations, 0);
}

#[test]
fn errors_name_their_cause() {
    let message = |options| Acb::new(options).unwrap_err().to_string();
    let options = AcbOptions::default();
    assert_eq!(message(options.neighbours(0)), "neighbours must be from 1 to 65536, not 0");
    assert_eq!(message(options.memory(9)), "memory must be from 65536 to 1073741824, not 9");
    assert!(Acb::default().alphabets(257).unwrap_err().to_string().contains("takes bytes"));

    let mut streams = Streams::new(&Acb::default().alphabets(256).unwrap());
    streams.streams[0].push(1);
    streams.streams[1].push(0);
    let error = Acb::default().inverse(&streams, 5, &mut Stream::new(256)).unwrap_err();
    assert!(error.to_string().contains("no neighbour at +0"), "{error}");
}
