//! The four stream coders.

use presskit_core::conformance::{check_chain, samples};
use presskit_dev::streams::{check_coder, generated, round_trip};
use presskit_huffman::{
    AdaptiveHuffman, Chain, ContextHuffman, Huffman, LengthBuilder, ShannonFano, Stream,
    StreamCoder,
};

fn conforms<C: StreamCoder + Default + 'static>() {
    check_chain(|| Chain::builder().coder(C::default()).unwrap());
    check_coder(C::default);
}

fn code<C: StreamCoder + Default>(bytes: &[u8]) -> Vec<u8> {
    let mut stream = Stream::new(256);
    stream.extend(bytes.into());
    round_trip(&mut C::default(), &stream)
}

#[test]
fn huffman_conforms() {
    conforms::<Huffman>();
}

#[test]
fn shannon_fano_conforms() {
    conforms::<ShannonFano>();
}

#[test]
fn adaptive_huffman_conforms() {
    conforms::<AdaptiveHuffman>();
}

#[test]
fn context_huffman_conforms() {
    conforms::<ContextHuffman>();
}

#[test]
fn huffman_costs_little_more_than_its_codes() {
    for (alphabet, overhead) in [(256, 1.003), (4096, 1.02)] {
        let stream = generated(alphabet, 100_000, 12);
        let mut counts = vec![0; alphabet];
        stream.symbols().iter().for_each(|symbol| counts[symbol] += 1);
        let bits = LengthBuilder::default().build(&counts, 24, &mut vec![0; alphabet]).unwrap();
        let size = round_trip(&mut Huffman::default(), &stream).len() as f64;
        assert!((1.0..overhead).contains(&(8.0 * size / bits as f64)), "{size} for {bits} bits");
    }
}

#[test]
fn a_new_table_starts_where_the_symbols_change() {
    let bits = samples::random(1 << 15, 1);
    let halves = bits.iter().enumerate().map(|(at, bit)| (at >> 14) as u8 * 2 + bit % 2);
    assert!(code::<Huffman>(&halves.collect::<Vec<_>>()).len() < (1 << 15) / 8 + 40);
}

#[test]
fn streams_longer_than_a_block_come_back() {
    let text = samples::text(1_100_000, 4);
    assert!(code::<ContextHuffman>(&text).len() < code::<Huffman>(&text).len());
}

#[test]
fn nothing_costs_more_than_packing() {
    for len in [1, 5, 300, 10_000] {
        assert_eq!(code::<Huffman>(&samples::random(len, 1)).len(), len);
        assert_eq!(code::<ContextHuffman>(&samples::random(len, 1)).len(), len);
    }
    assert_eq!(code::<Huffman>(&[7; 10_000]).len(), 2);
}

#[test]
fn top_down_splitting_loses_to_huffman_on_the_classic_example() {
    let (counts, mut lengths) = ([15, 7, 6, 6, 5], [0; 5]);
    let mut builder = LengthBuilder::default();
    assert_eq!(builder.build_shannon_fano(&counts, 15, &mut lengths), Ok(89));
    lengths.sort();
    assert_eq!(lengths, [2, 2, 2, 3, 3]);
    assert_eq!(builder.build(&counts, 15, &mut lengths), Ok(87));
    assert_eq!(lengths, [1, 3, 3, 3, 3]);

    let text = (0..).zip(counts).flat_map(|(symbol, count)| vec![symbol; count as usize]);
    let text = text.collect::<Vec<_>>().repeat(40);
    assert!(code::<ShannonFano>(&text).len() >= code::<Huffman>(&text).len() + 8);
}

#[test]
fn top_down_splitting_keeps_to_the_limit() {
    let mut lengths = [0; 8];
    let counts = [1, 2, 4, 8, 16, 32, 64, 128];
    LengthBuilder::default().build_shannon_fano(&counts, 4, &mut lengths).unwrap();
    assert_eq!(lengths, [4, 4, 4, 4, 4, 4, 3, 1]);
}

#[test]
fn the_adaptive_tree_learns_as_it_goes() {
    // `a` is spelt out. It is then the lighter leaf (1) twice, until it passes the escape and becomes 0.
    assert_eq!(code::<AdaptiveHuffman>(b"aaaaaaaaa"), [b'a', 0b1100_0000]);
}

#[test]
fn a_symbol_that_its_predecessor_fixes_is_free() {
    let cycle = b"abcdefgh".repeat(2_000);
    assert!(code::<Huffman>(&cycle).len() >= 6_000);
    assert!(code::<ContextHuffman>(&cycle).len() < 40);
}

#[test]
fn the_code_is_shown_even_when_storing_is_cheaper() {
    #[derive(Default)]
    struct Log(Vec<String>, f64);
    impl presskit_core::Observer for Log {
        fn wants_notes(&self) -> bool {
            true
        }
        fn note(&mut self, text: std::fmt::Arguments<'_>) {
            self.0.push(text.to_string());
        }
        fn spend(&mut self, bits: f64) {
            self.1 += bits;
        }
    }
    let (text, mut output, mut log) = (b"abac", Vec::new(), Log::default());
    Huffman::default().explain(text[..].into(), &mut output, &mut log).unwrap();
    assert_eq!((&output[..], log.1), (&text[..], 32.0));
    let notes = log.0.join("; ");
    assert!(
        notes.contains("'a' is 0; 'b' is 10; 'c' is 11; in this code the block takes 6 bits"),
        "{notes}"
    );
    assert!(notes.ends_with("stored in 8 bits; in the unsent code: 'c' is 11"), "{notes}");
}
