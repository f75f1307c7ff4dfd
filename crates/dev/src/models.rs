//! Shared tests for an adaptive model of bytes. [`heap::Counting`] must be the global allocator.

use crate::heap;
use presskit_core::conformance::samples;
use presskit_core::{IntervalCoder, IntervalDecoder, IntervalEncoder, Model, Predict, Primed};

/// Checks that `model` round-trips `input` within the memory that it declares, and that this is at most 10%
/// above `budget`. Returns the size of the code.
pub fn check_budget<M: Model + Clone>(
    model: &M,
    coder: &mut impl IntervalCoder,
    input: &[u8],
    budget: usize,
) -> usize {
    let bound = model.memory(input.len());
    assert!(bound.compress.max(bound.decompress) as usize <= budget + budget / 10, "{bound:?}");
    let mut code = Vec::with_capacity(4 * input.len() + 64);
    let mut encoder = coder.encoder(&mut code);
    let (outcome, usage) = heap::measure(|| model.clone().encode(input, &mut encoder));
    assert_eq!(outcome.and(encoder.finish()), Ok(()));
    assert!(usage.peak as u64 <= bound.compress, "{usage:?} passes {bound:?}");

    let (mut decoder, mut output) = (coder.decoder(&code), Vec::with_capacity(input.len()));
    let (outcome, usage) =
        heap::measure(|| model.clone().decode(&mut decoder, input.len(), &mut output));
    assert_eq!(outcome.and(decoder.finish()), Ok(()));
    assert!(usage.peak as u64 <= bound.decompress, "{usage:?} passes {bound:?}");
    assert!(output == input, "the round trip changed the data");
    code.len()
}

/// Checks that the predicted probabilities add up to one, that they agree with what each byte then costs,
/// and that asking for them does not change the model.
pub fn check_distribution(mut model: impl Predict + Clone) {
    let mut unasked = model.clone();
    for byte in samples::small() {
        let distribution = model.distribution();
        assert!((distribution.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        let cost = model.cost(&[byte]).expect("any byte has a cost");
        assert!((cost + distribution[usize::from(byte)].log2()).abs() < 1e-6);
        assert_eq!(unasked.cost(&[byte]), Ok(cost), "asking changed the model");
    }
}

/// Checks that priming helps, that scoring teaches nothing, and that a reset restores the primed state
/// without allocating.
pub fn check_priming(mut model: impl Model + Clone) {
    let message = samples::text(200, 2);
    let mut primed =
        Primed::new(model.clone(), &samples::text(30_000, 1)).expect("any text trains");
    let scores = [primed.score(&message), primed.score(&message)];
    let cost = primed.cost(&message).expect("any text has a cost");
    assert_eq!(scores, [Ok(cost), Ok(cost)], "scoring changed the model");
    assert!(cost < 0.7 * model.cost(&message).expect("any text has a cost"));
    let (again, usage) = heap::measure(|| {
        primed.reset();
        primed.cost(&message)
    });
    assert_eq!((again, usage.allocations), (Ok(cost), 0));
}

/// Checks that 1 KB takes little memory when the model is fresh, and no allocation when it is reused.
pub fn check_small_input(mut model: impl Model) {
    let text = samples::text(1024, 1);
    let (cost, usage) = heap::measure(|| model.cost(&text));
    assert!(usage.peak < 1 << 20, "{usage:?}");
    model.reset();
    let (again, usage) = heap::measure(|| model.cost(&text));
    assert_eq!((again, usage.allocations), (cost, 0));
}
