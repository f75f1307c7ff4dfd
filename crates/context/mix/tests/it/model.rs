//! Distributions, priming and runs of messages.

use crate::{SHORTCUTS, with};
use presskit_arith::{RangeDecoder, RangeEncoder};
use presskit_core::conformance::samples;
use presskit_core::{IntervalDecoder, IntervalEncoder, Observer, Result};
use presskit_dev::models::check_priming;
use presskit_mix::{Mix, Model, Predict, Shortcut};

#[test]
fn the_distribution_is_what_coding_would_charge() {
    SHORTCUTS.into_iter().for_each(check_distribution);
}

fn check_distribution(shortcut: Shortcut) {
    // These inputs end in the predictor, in a long match, and in the bypass.
    for input in [samples::text(3100, 1), samples::periodic(3100, 7), samples::random(9100, 1)] {
        let (past, rest) = input.split_at(input.len() - 100);
        let mut model = with(shortcut);
        model.cost(past).unwrap();
        let mut unasked = model.clone();
        let (mut foretold, mut charged) = (0.0, 0.0);
        for &byte in rest {
            let shares = model.distribution();
            assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
            foretold -= shares[usize::from(byte)].log2();
            let cost = model.cost(&[byte]).unwrap();
            assert_eq!(cost, unasked.cost(&[byte]).unwrap());
            charged += cost;
        }
        assert!((foretold - charged).abs() < 0.01 * charged + 0.01, "{charged} for {foretold}");
    }
}

#[test]
fn priming_pays_and_is_restored_without_allocating() {
    SHORTCUTS.into_iter().map(with).for_each(check_priming);
}

#[test]
fn what_one_message_taught_survives_the_growth_for_the_next() {
    let first = samples::text(300, 1);
    let messages = [first.clone(), vec![], samples::text(20_000, 2), first];
    let (mut sender, mut receiver) = (Mix::default(), Mix::default());
    let sizes = messages.map(|message| {
        let (mut code, mut output) = (Vec::new(), Vec::new());
        let mut encoder = RangeEncoder::new(&mut code);
        sender.encode(&message, &mut encoder).unwrap();
        encoder.finish().unwrap();
        let mut decoder = RangeDecoder::new(&code);
        receiver.decode(&mut decoder, message.len(), &mut output).unwrap();
        decoder.finish().unwrap();
        assert!(output == message);
        code.len()
    });
    assert!(sizes[3] * 3 < sizes[0], "{sizes:?}");
}

#[test]
fn the_likely_shortcut_covers_the_fixed_parts_of_short_records() {
    /// Counts the decisions that a model codes.
    struct Decisions(usize);

    impl Observer for Decisions {}

    impl IntervalEncoder for Decisions {
        fn encode(&mut self, _: u32, _: u32, _: u32) {
            self.0 += 1;
        }

        fn encode_bit(&mut self, _: bool, _: u32) {
            self.0 += 1;
        }

        fn finish(self) -> Result<()> {
            Ok(())
        }
    }

    let record = |number| format!("<item><name>widget</name><count>{number}</count></item>\n");
    let text: String = samples::random(1000, 1).into_iter().map(record).collect();
    let [long, likely] = SHORTCUTS.map(|shortcut| {
        let mut decisions = Decisions(0);
        with(shortcut).encode(text.as_bytes(), &mut decisions).unwrap();
        (decisions.0, with(shortcut).cost(text.as_bytes()).unwrap())
    });
    assert!(likely.0 < long.0 / 3 && likely.1 < 1.05 * long.1, "{likely:?} beside {long:?}");
}
