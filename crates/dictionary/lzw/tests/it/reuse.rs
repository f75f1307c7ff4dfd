//! What the codecs take of the heap and the stack.

use presskit_core::conformance::samples;
use presskit_dev::heap::{Counting, measure};
use presskit_lzw::{Incremental, Limits, gif, tiff, v42bis, z};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

type Codec = Box<dyn Incremental + Send>;

/// An encoder and a decoder of each format, with the largest options.
fn pairs() -> [(Codec, Codec); 4] {
    let (limits, gif, tiff) = Default::default();
    let modem = v42bis::V42bisOptions::default().codewords(65535).max_string(250);
    [
        (Box::new(z::Encoder::new(Default::default()).unwrap()), Box::new(z::Decoder::new(limits))),
        (
            Box::new(gif::Encoder::new(gif).unwrap()),
            Box::new(gif::Decoder::new(gif, limits).unwrap()),
        ),
        (
            Box::new(tiff::Encoder::new(tiff).unwrap()),
            Box::new(tiff::Decoder::new(tiff, limits).unwrap()),
        ),
        (
            Box::new(v42bis::Encoder::new(modem).unwrap()),
            Box::new(v42bis::Decoder::new(modem, limits).unwrap()),
        ),
    ]
}

/// The most allocations and the highest peak of either end, in each of two round trips.
fn usage(pair: (Codec, Codec), input: &[u8]) -> [(usize, usize); 2] {
    let (mut encoder, mut decoder) = pair;
    let [mut code, mut output] = [(); 2].map(|()| Vec::with_capacity(2 * input.len() + (1 << 20)));
    [(); 2].map(|()| {
        let run = |codec: &mut Codec, input: &[u8], output: &mut Vec<u8>| {
            output.clear();
            codec.reset();
            measure(|| codec.process_all(input, output).unwrap()).1
        };
        let (there, back) =
            (run(&mut encoder, input, &mut code), run(&mut decoder, &code, &mut output));
        assert!(output == input);
        (there.allocations.max(back.allocations), there.peak.max(back.peak))
    })
}

#[test]
fn a_small_message_takes_little_memory_and_none_after_a_reset() {
    for pair in pairs() {
        let [(_, peak), (allocations, _)] = usage(pair, &samples::text(1024, 1));
        assert!(peak < 80_000 && allocations == 0, "{peak} bytes, then {allocations} allocations");
    }
}

#[test]
fn a_long_stream_takes_bounded_memory() {
    let input = [samples::random(300_000, 1), vec![0; 1 << 20]].concat();
    for pair in pairs() {
        let [(_, peak), _] = usage(pair, &input);
        assert!(peak < 2_500_000, "{peak} bytes");
    }
}

#[test]
fn a_small_stack_is_enough() {
    let work = || pairs().map(|pair| usage(pair, &samples::text(50_000, 1)));
    std::thread::Builder::new().stack_size(32 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_bomb_stops_at_the_output_limit() {
    // Each code is the one that the decoder is about to add, so each phrase is longer than the last.
    let codes =
        [(0, 9)].into_iter().chain((257..1 << 16).map(|code: usize| (code, code.ilog2() + 1)));
    let bomb = [vec![0x1f, 0x9d, 0x90], crate::pack::<false>(codes)].concat();
    let decoder = z::Decoder::new(Limits::default().with_output(1 << 20));
    assert_eq!(crate::fault(decoder, &bomb, presskit_lzw::ErrorKind::OutputLimit).0.len(), 1 << 20);
}
