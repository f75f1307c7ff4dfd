//! A `Quantiser` and `range` beside `constriction`, with a new distribution for every symbol.
//!
//! The distributions are softmaxes of random logits, as a neural network gives them. `constriction` has its
//! fastest model for this job, the lazy one. It runs once summing the weights, as we do, and once told that they add
//! up to 1, when it reads them only as far as the symbol.

use constriction::stream::model::DefaultLazyContiguousCategoricalEntropyModel as Lazy;
use constriction::stream::queue::{DefaultRangeEncoder, RangeDecoder as TheirDecoder};
use constriction::stream::{Decode, Encode};
use presskit_arith::{IntervalDecoder, IntervalEncoder, Quantiser, RangeDecoder, RangeEncoder};
use presskit_core::conformance::samples;
use presskit_dev::duel::{Arena, Duel};

/// The distributions take turns, and hold this many weights in all, so that they stay in the cache.
const POOL: usize = 1 << 17;

struct Case {
    alphabet: usize,
    pool: Vec<f32>,
    /// Each is drawn from its own distribution.
    symbols: Vec<u16>,
}

/// `len` numbers from 0 up to 1.
fn uniform(len: usize, seed: u64) -> Vec<f64> {
    let fraction = |&bytes| f64::from(u32::from_le_bytes(bytes)) / 2f64.powi(32);
    samples::random(4 * len, seed).as_chunks().0.iter().map(fraction).collect()
}

impl Case {
    fn new(alphabet: usize, len: usize) -> Self {
        // A sum of three uniform numbers is nearly normal. These logits have a standard deviation of 3.
        let odds = |three: &[f64]| (6.0 * three.iter().sum::<f64>()).exp();
        let odds: Vec<_> = uniform(3 * POOL, 1).chunks(3).map(odds).collect();
        let normalised = |odds: &[f64]| {
            let sum: f64 = odds.iter().sum();
            odds.iter().map(|odds| (odds / sum) as f32).collect::<Vec<_>>()
        };
        let pool = odds.chunks_exact(alphabet).flat_map(normalised).collect();
        let mut case = Self { alphabet, pool, symbols: Vec::new() };
        let draw = |(mut left, weights): (f64, &[f32])| {
            let symbol = weights.iter().position(|&weight| {
                left -= f64::from(weight);
                left < 0.0
            });
            symbol.unwrap_or(0) as u16
        };
        case.symbols = uniform(len, 2).into_iter().zip(case.distributions()).map(draw).collect();
        case
    }

    fn distributions(&self) -> impl Iterator<Item = &[f32]> {
        self.pool.chunks_exact(self.alphabet).cycle()
    }

    fn encode(&self) -> Vec<u8> {
        let mut code = Vec::new();
        let mut encoder = RangeEncoder::new(&mut code);
        for (&symbol, weights) in self.symbols.iter().zip(self.distributions()) {
            Quantiser::new(weights).unwrap().encode(symbol.into(), &mut encoder).unwrap();
        }
        encoder.finish().unwrap();
        code
    }

    fn decode(&self, code: &[u8]) {
        let mut decoder = RangeDecoder::new(code);
        for (&symbol, weights) in self.symbols.iter().zip(self.distributions()) {
            assert!(Quantiser::new(weights).unwrap().decode(&mut decoder) == symbol.into());
        }
        decoder.finish().unwrap();
    }

    fn their_encode(&self, sum: Option<f32>) -> Vec<u32> {
        let mut encoder = DefaultRangeEncoder::new();
        for (&symbol, weights) in self.symbols.iter().zip(self.distributions()) {
            encoder.encode_symbol(usize::from(symbol), lazy(weights, sum)).unwrap();
        }
        encoder.into_compressed().unwrap()
    }

    fn their_decode(&self, code: &[u32], sum: Option<f32>) {
        let mut decoder = TheirDecoder::<u32, u64, _>::from_compressed(code).unwrap();
        for (&symbol, weights) in self.symbols.iter().zip(self.distributions()) {
            assert!(decoder.decode_symbol(lazy(weights, sum)).unwrap() == symbol.into());
        }
    }
}

fn lazy(weights: &[f32], sum: Option<f32>) -> Lazy<f32, &[f32]> {
    Lazy::from_floating_point_probabilities_fast(weights, sum).unwrap()
}

pub(crate) fn race(arena: &mut Arena) {
    for (alphabet, len) in
        [(2, 200_000), (10, 200_000), (50, 100_000), (256, 50_000), (4096, 10_000), (65_536, 2000)]
    {
        let names = ["encode", "decode"].map(|way| format!("quantiser, {alphabet} symbols, {way}"));
        if !names.iter().any(|name| arena.wants(name)) {
            continue;
        }
        let case = Case::new(alphabet, len);
        let ours = case.encode();
        for (peer, sum) in [("constriction", None), ("constriction, given the sum", Some(1.0))] {
            let theirs = case.their_encode(sum);
            let [our_size, their_size] = [ours.len(), size_of_val(&theirs[..])];
            println!("{len} symbols of {alphabet} take {our_size} bytes; {peer}: {their_size}");
            let duel = |ours| Duel { ours, peer, target: 1.0, bytes: 2 * len };
            arena.run(duel(&names[0]), || case.encode(), || case.their_encode(sum));
            arena.run(duel(&names[1]), || case.decode(&ours), || case.their_decode(&theirs, sum));
        }
    }
}
