//! Shared tests for an interval coder, such as an arithmetic, range or rANS coder.

use presskit_core::conformance::samples;
use presskit_core::{
    Decision, ErrorKind, IntervalCoder, IntervalDecoder, IntervalEncoder, MAX_TOTAL, Meter, Result,
};

/// One step of a test message: a symbol's interval out of `total`, followed by one binary decision.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are the arguments of `IntervalEncoder`")]
pub struct Step {
    pub low: u32,
    pub size: u32,
    pub total: u32,
    pub bit: bool,
    pub p_one: u32,
}

/// `len` steps, with totals of every magnitude up to `max_total` and with extreme probabilities.
pub fn steps(len: usize, max_total: u32, seed: u64) -> Vec<Step> {
    let noise = samples::random(20 * len, seed);
    let step = |bytes: &[u8]| {
        let [a, b, c, d, e] = std::array::from_fn(|i| u32::from_le_bytes(bytes.as_chunks().0[i]));
        let total = (max_total - a % 2 * (a % max_total)).checked_shr(e % 24).unwrap_or(0).max(1);
        let low = b % total;
        let size = 1 + ((c % (total - low)) >> ((e >> 8) % 24));
        let p_one = [1, 0xffff, 1 + d % 0xffff][(e >> 16) as usize % 3];
        Step { low, size, total, bit: e >> 31 == 1, p_one }
    };
    noise.chunks(20).map(step).collect()
}

/// Checks that `steps` decode, and that the code is refused with one byte more or one byte less. Returns
/// the bytes that the code takes beyond the information content of the steps.
pub fn excess(coder: &mut impl IntervalCoder, steps: &[Step]) -> f64 {
    fn write(steps: &[Step], encoder: &mut impl IntervalEncoder) {
        for step in steps {
            encoder.encode(step.low, step.size, step.total);
            encoder.encode_bit(step.bit, step.p_one);
        }
    }
    let (mut code, mut meter) = (vec![0xff], Meter::default());
    let mut encoder = coder.encoder(&mut code);
    write(steps, &mut encoder);
    write(steps, &mut meter);
    encoder.finish().expect("any steps can be coded");
    assert_eq!(code.remove(0), 0xff, "the encoder must append");

    let mut comes_back = |code: &[u8]| {
        let mut decoder = coder.decoder(code);
        let all_match = steps.iter().all(|&Step { low, size, total, bit, p_one }| {
            let target = decoder.target(total);
            assert!(target < total, "a target must lie below its total");
            (low..low + size).contains(&target) && {
                decoder.consume(low, size, total);
                decoder.decode_bit(p_one) == bit && decoder.check().is_ok()
            }
        });
        all_match && decoder.finish().is_ok()
    };
    assert!(comes_back(&code), "the steps did not come back");
    assert!(!comes_back(&[&code[..], &[0]].concat()), "a byte after the code went unnoticed");
    assert!(code.is_empty() || !comes_back(&code[..code.len() - 1]), "a cut went unnoticed");
    code.len() as f64 - meter.bits() / 8.0
}

/// Checks many short messages, none of which may cost more than `overhead` bytes beyond the ideal, and that
/// bad decisions are errors.
pub fn check_coder(coder: &mut impl IntervalCoder, overhead: f64) {
    for seed in 0..400 {
        let excess = excess(coder, &steps(seed % 200, MAX_TOTAL, seed as u64));
        assert!(excess <= overhead, "seed {seed}: {excess} bytes beyond the ideal");
    }
    check_refusals(coder);
}

/// Checks that both sides go on after a bad decision, and then describe it from `finish`.
fn check_refusals(coder: &mut impl IntervalCoder) {
    let mut code = Vec::new();
    let mut encoder = coder.encoder(&mut code);
    (0..20).for_each(|_| encoder.encode(3, 1, 10));
    encoder.finish().expect("the intervals are valid");

    for (decision, message) in [
        (Decision::Interval(3, 0, 10), "[3, 3) of 10 is empty"),
        (Decision::Interval(3, 8, 10), "[3, 11) of 10 ends beyond its total"),
        (Decision::Interval(u32::MAX, 2, 10), "ends beyond its total"),
        (Decision::Interval(0, 0, 0), "has a total outside"),
        (Decision::Interval(0, 1, MAX_TOTAL + 1), "has a total outside"),
        (Decision::Interval(0, 1, u32::MAX), "has a total outside"),
        (Decision::Bit(true, 0), "probability 0 / 65536"),
        (Decision::Bit(false, 65_536), "probability 65536 / 65536"),
        (Decision::Bit(false, u32::MAX), "must be from 1 to 65535"),
        (Decision::Raw(0, 32), "has a total outside"),
    ] {
        fn write(decision: Decision, mut encoder: impl IntervalEncoder) -> Result<()> {
            match decision {
                Decision::Interval(low, size, total) => encoder.encode(low, size, total),
                Decision::Bit(bit, p_one) => encoder.encode_bit(bit, p_one),
                Decision::Raw(value, count) => encoder.encode_raw(value, count),
            }
            encoder.encode(3, 1, 10);
            encoder.finish()
        }
        let written = write(decision, coder.encoder(&mut Vec::new()));
        let mut decoder = coder.decoder(&code);
        match decision {
            Decision::Interval(low, size, total) => {
                decoder.target(total);
                decoder.consume(low, size, total);
            }
            Decision::Bit(_, p_one) => _ = decoder.decode_bit(p_one),
            Decision::Raw(_, count) => _ = decoder.decode_raw(count),
        }
        decoder.decode_raw(8);
        // A decoder that is told that a 1 is impossible just reads a 0.
        let read = (decision != Decision::Bit(true, 0)).then(|| decoder.finish());
        for outcome in [written, write(decision, Meter::default())].into_iter().chain(read) {
            let error = outcome.expect_err("a bad decision went unnoticed");
            assert_eq!(error.kind(), ErrorKind::Parameter);
            assert!(error.to_string().contains(message), "{decision:?}: {error}");
        }
    }
    let mut decoder = coder.decoder(&code);
    decoder.target(10);
    decoder.consume(5, 2, 10);
    assert!(decoder.finish().is_err(), "an interval that lacks the target went unnoticed");
}
