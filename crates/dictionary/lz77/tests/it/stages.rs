//! The four stages in chains: conformance, options, memory and bad input.

use presskit_core::conformance::{check_chain, samples};
use presskit_core::{Stream, Streams};
use presskit_dev::heap::{Counting, measure};
use presskit_huffman::{AdaptiveHuffman, Huffman};
use presskit_lz77::*;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub(crate) fn chain(stage: impl Transform + 'static) -> Chain {
    Chain::builder().transform(stage).coder(Plain).unwrap()
}

pub(crate) fn compress(chain: &mut Chain, input: &[u8]) -> Vec<u8> {
    let mut code = Vec::new();
    chain.compress(input, &mut code).unwrap();
    code
}

/// Each stage with its largest window.
fn widest_stages() -> Vec<Box<dyn Transform>> {
    let lzss = LzssOptions::default().window(64 << 20);
    vec![
        Box::new(Lz77::new(Lz77Options::default().window(64 << 20)).unwrap()),
        Box::new(Lzss::new(lzss).unwrap()),
        Box::new(Lzss::new(lzss.parse(Parse::Optimal)).unwrap()),
        Box::new(Lzss::new(lzss).unwrap().with_dictionary(&samples::text(500, 9))),
        Box::new(Lzfg::new(LzfgOptions::default().phrases(1 << 22)).unwrap()),
        Box::new(LzFast::default()),
    ]
}

#[test]
fn lz77_conforms() {
    let usual = Lz77Options::default();
    for options in
        [usual, usual.window(256).max_match(2).depth(1), usual.window(3000).max_match(65535)]
    {
        check_chain(|| chain(Lz77::new(options).unwrap()));
    }
}

#[test]
fn lzss_conforms() {
    let usual = LzssOptions::default();
    for options in [
        usual,
        usual.parse(Parse::Greedy).window(256).min_match(2).max_match(2),
        usual.parse(Parse::Greedy).finder(Finder::Trees).min_match(16).enough(2),
        usual.finder(Finder::Buckets).window(64 << 20).min_match(2),
        usual.finder(Finder::LongChains).min_match(2).depth(1),
        usual.parse(Parse::Optimal).finder(Finder::LongChains).window(256).min_match(9),
        usual.parse(Parse::Optimal),
        usual.parse(Parse::Optimal).finder(Finder::Chains).window(300).min_match(2).enough(2),
    ] {
        check_chain(|| chain(Lzss::new(options).unwrap()));
    }
    check_chain(|| {
        chain(Lzss::new(usual.window(999)).unwrap().with_dictionary(&samples::text(2000, 3)))
    });
}

#[test]
fn lzfg_conforms() {
    for phrases in [2, 7, 100, 1 << 16] {
        check_chain(|| chain(Lzfg::new(LzfgOptions::default().phrases(phrases)).unwrap()));
    }
}

#[test]
fn lz_fast_conforms() {
    check_chain(|| chain(LzFast::default()));
}

#[test]
fn they_pair_with_prefix_coders_and_with_each_other() {
    let start = Chain::builder;
    check_chain(|| start().transform(LzFast::default()).coder(Huffman::default()).unwrap());
    check_chain(|| start().transform(Lzss::default()).coder(AdaptiveHuffman::default()).unwrap());
    // The second stage takes the first one's alphabet of four.
    check_chain(|| {
        start().transform(Lzfg::default()).transform(Lz77::default()).coder(Plain).unwrap()
    });
}

#[test]
fn lz_fast_reaches_across_its_window_and_reuses_a_distance() {
    let record = samples::random(300, 1);
    let mut changed = record.clone();
    changed[150] ^= 1;
    for gap in [40, (4 << 20) - 300] {
        let input = [&record[..], &vec![0; gap], &changed].concat();
        let (mut stage, mut output) = (LzFast::default(), Stream::new(256));
        let tokens: Vec<Token> = stage.tokens(&input).collect();
        let copy = |len| Token::Match(Match { distance: 300 + gap as u32, len });
        assert!(tokens.ends_with(&[copy(150), Token::Literal(changed[150]), copy(149)]));

        let mut streams = Streams::new(&stage.alphabets(256).unwrap());
        stage.forward(input[..].into(), &mut streams).unwrap();
        assert_eq!(streams.streams[2].symbols().bytes().last(), Some(&0));
        stage.inverse(&streams, input.len(), &mut output).unwrap();
        assert!(output.symbols().bytes() == input);
    }
}

#[test]
fn memory_bounds_hold() {
    for input in [samples::text(100_000, 1), samples::random(100_000, 1), samples::fibonacci(9000)]
    {
        for mut stage in widest_stages() {
            // The streams are the caller's, so they are given room first.
            let mut streams = Streams::new(&stage.alphabets(256).unwrap());
            let mut output = Stream::new(256);
            for stream in streams.streams.iter_mut().chain([&mut output]) {
                (0..2 * input.len()).for_each(|_| stream.push(0));
                stream.clear();
            }
            streams.raw.reserve(4 * input.len());
            let bound = stage.memory(input.len());
            let (_, usage) = measure(|| stage.forward(input[..].into(), &mut streams).unwrap());
            assert!(usage.peak as u64 <= bound.compress, "{usage:?} of {bound:?}");
            let (_, usage) = measure(|| stage.inverse(&streams, input.len(), &mut output).unwrap());
            assert!(usage.peak as u64 <= bound.decompress, "{usage:?} of {bound:?}");
        }
    }
}

#[test]
fn small_inputs_cost_little() {
    let (input, mut code) = (samples::text(1024, 1), Vec::with_capacity(8192));
    for stage in widest_stages() {
        let mut chain = Chain::builder().boxed_transform(stage).coder(Plain).unwrap();
        assert!(measure(|| chain.compress(&input, &mut code)).1.peak < 160 << 10);
        assert_eq!(measure(|| chain.compress(&input, &mut code)).1.allocations, 0);
        code.clear();
    }
}

/// The error for hand-made streams that should give 20 bytes.
fn refusal(mut stage: impl Transform, symbols: &[&[usize]], raw: &[u8]) -> String {
    let mut streams = Streams::new(&stage.alphabets(256).unwrap());
    for (stream, symbols) in streams.streams.iter_mut().zip(symbols) {
        symbols.iter().for_each(|&symbol| stream.push(symbol));
    }
    streams.raw.extend(raw);
    stage.inverse(&streams, 20, &mut Stream::new(256)).unwrap_err().to_string()
}

#[test]
fn bad_tokens_are_errors_that_name_their_cause() {
    for (message, cause) in [
        (refusal(Lz77::default(), &[&[97], &[3], &[0]], &[0]), "starts 1 bytes back, but only 0"),
        (refusal(Lzss::default(), &[&[97, 256], &[1]], &[]), "starts 2 bytes back, but only 1"),
        (refusal(Lzss::default(), &[&[97, 280], &[0]], &[]), "runs past the end"),
        (refusal(Lzss::default(), &[&[97, 256], &[]], &[]), "ends inside the distances"),
        (refusal(Lzss::default(), &[&[97, 256], &[0]], &[]), "give 4 of 20 bytes"),
        (refusal(Lzss::default(), &[&[97, 272], &[0]], &[0]), "left over"),
        (refusal(Lzfg::default(), &[&[0, 1], &[97]], &[]), "does not exist"),
        (refusal(Lzfg::default(), &[&[2], &[], &[3]], &[0]), "does not exist"),
        (refusal(LzFast::default(), &[&[97], &[0x10], &[0]], &[]), "starts 0 bytes back"),
        (refusal(LzFast::default(), &[&[97], &[0x20], &[1]], &[]), "ends inside the literals"),
    ] {
        assert!(message.contains(cause), "`{message}` lacks `{cause}`");
    }
}

#[test]
fn bad_options_are_errors_that_give_the_range() {
    let lzss = |options| Lzss::new(options).unwrap_err().to_string();
    let usual = LzssOptions::default();
    assert_eq!(lzss(usual.window(255)), "window must be from 256 to 67108864, not 255");
    assert_eq!(lzss(usual.min_match(9).max_match(8)), "max-match must be from 9 to 65535, not 8");
    assert!(Lz77::new(Lz77Options::default().max_match(1)).is_err());
    assert!(Lzfg::new(LzfgOptions::default().phrases(1)).is_err());
    for stage in widest_stages() {
        assert!(stage.alphabets(257).unwrap_err().to_string().contains("takes bytes"));
    }
}
