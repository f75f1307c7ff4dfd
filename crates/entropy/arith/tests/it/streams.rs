//! The adaptive model of symbol streams.

use presskit_arith::{Arith, ArithOptions, Chain, Range, RangeOptions, Stream};
use presskit_core::conformance::{check_chain, samples};
use presskit_dev::streams::{check_coder, generated, round_trip};

fn size(decay: u32, stream: &Stream) -> usize {
    round_trip(&mut Range::new(RangeOptions::default().decay(decay)).unwrap(), stream).len()
}

#[test]
fn range_conforms() {
    check_chain(|| Chain::builder().coder(Range::default()).unwrap());
    check_coder(Range::default);
}

#[test]
fn arith_conforms() {
    check_chain(|| Chain::builder().coder(Arith::default()).unwrap());
    check_coder(Arith::default);
}

#[test]
fn extreme_options_conform() {
    for (width, decay) in [(4, 16_384), (12, 2)] {
        let coder = Arith::new(ArithOptions::default().width(width).decay(decay)).unwrap();
        check_chain(|| Chain::builder().coder(coder.clone()).unwrap());
    }
}

#[test]
fn steady_symbols_cost_their_entropy() {
    let stream = generated(300, 100_000, 8);
    let mut counts = [0.0f64; 300];
    stream.symbols().iter().for_each(|symbol| counts[symbol] += 1.0);
    let entropy: f64 =
        counts.iter().filter(|&&n| n > 0.0).map(|n| n * (1e5 / n).log2() / 8.0).sum();
    assert!((1.0..1.005).contains(&(size(16_384, &stream) as f64 / entropy)));
    assert!(size(16_384, &stream) < size(50, &stream));
}

#[test]
fn decay_follows_changing_statistics() {
    let mut stream = Stream::new(256);
    for (at, noise) in samples::random(40_000, 1).into_iter().enumerate() {
        stream.push(at / 2_000 % 8 * 2 + usize::from(noise % 2));
    }
    assert!(size(50, &stream) * 2 < size(16_384, &stream));
}

#[test]
fn options_out_of_range_give_the_range() {
    let error = Range::new(RangeOptions::default().decay(1)).unwrap_err();
    assert_eq!(error.to_string(), "decay must be from 2 to 16384, not 1");
    let error = Arith::new(ArithOptions::default().width(33)).unwrap_err();
    assert_eq!(error.to_string(), "width must be from 4 to 32, not 33");
}
