//! The four modes against their definitions, with each coder, and within their budget.

use presskit_ans::Rans;
use presskit_arith::{Arith, Range};
use presskit_core::conformance::{check_chain, samples};
use presskit_core::{IntervalCoder, Meter, Observer};
use presskit_dev::notes::Notes;
use presskit_dev::{heap, models};
use presskit_markov::{Chain, Markov, MarkovOptions, Mode, Model, Modelled};
use std::collections::HashMap;

#[global_allocator]
static ALLOCATOR: heap::Counting = heap::Counting;

const EXAMPLE: &[u8] = b"aaaccbacabaaabcbcaaa";
const MODES: [Mode; 4] = [Mode::Fixed, Mode::Static, Mode::Decrement, Mode::Adaptive];

fn markov(mode: Mode, order: usize) -> Markov {
    Markov::new(MarkovOptions::default().mode(mode).order(order)).unwrap()
}

fn conforms(model: Markov, coder: impl IntervalCoder + Clone + 'static) {
    check_chain(|| Chain::builder().coder(Modelled::new(model.clone(), coder.clone())).unwrap());
}

#[test]
fn every_mode_conforms() {
    for (mode, order) in MODES.into_iter().zip([1, 2, 1, 2]) {
        let mut model = markov(mode, order);
        assert_eq!(model.train(&samples::text(5_000, 7)).is_ok(), mode == Mode::Fixed);
        conforms(model, Range::default());
    }
}

#[test]
fn extreme_orders_conform_with_the_other_coders() {
    conforms(markov(Mode::Adaptive, 8), Arith::default());
    conforms(markov(Mode::Static, 0), Rans::default());
}

#[test]
fn the_worked_example_has_its_counts() {
    for mode in [Mode::Fixed, Mode::Static, Mode::Adaptive] {
        let mut model = markov(mode, 1);
        if mode == Mode::Fixed {
            model.train(EXAMPLE).unwrap();
        }
        model.cost(EXAMPLE).unwrap();
        let rows = [b"a", b"b", b"c"].map(|context| model.counts(context)[97..100].to_vec());
        assert_eq!(rows, [[6, 2, 2], [2, 0, 2], [2, 2, 1]], "{mode:?}");
    }
}

#[test]
fn the_notes_show_the_table_and_not_the_bits_that_send_it() {
    let mut notes = Notes::default();
    markov(Mode::Static, 1).encode(EXAMPLE, &mut Meter::observed(&mut notes)).unwrap();
    let expected = [
        "a first pass over 20 bytes gives this table:",
        r#"  after "\x00": 'a' 1"#,
        r#"  after "a": 'a' 6, 'b' 2, 'c' 2"#,
        r#"  after "b": 'a' 2, 'c' 2"#,
        r#"  after "c": 'a' 2, 'b' 2, 'c' 1"#,
        r#"the counts after "\x00" are sent, as they are needed next"#,
        r#"after "\x00", 'a' has 1 of 1"#,
        "  interval [0, 1) of 1: 0.00 bits",
    ];
    assert_eq!(notes.0[..8], expected);
    assert_eq!(notes.0.len(), 5 + 4 + 2 * EXAMPLE.len());
}

/// Adds up the bits of the steps that code a byte, leaving out tables.
#[derive(Default)]
struct Payload {
    step: f64,
    bits: f64,
}

impl Observer for Payload {
    fn spend(&mut self, bits: f64) {
        self.step += bits;
    }

    fn step(&mut self, consumed: usize) {
        self.bits += std::mem::take(&mut self.step) * consumed as f64;
    }
}

/// The cost of `text` from the definition of `mode`. A fixed model is trained on `sample`.
fn plain_cost(mode: Mode, order: usize, sample: &[u8], text: &[u8]) -> f64 {
    let padded = |text| [&vec![0; order][..], text].concat();
    let counted = padded([sample, text, text, &[]][MODES.iter().position(|&m| m == mode).unwrap()]);
    let mut table = HashMap::<&[u8], HashMap<u8, f64>>::new();
    for window in counted.windows(order + 1) {
        *table.entry(&window[..order]).or_default().entry(window[order]).or_default() += 1.0;
    }
    let (text, mut bits) = (padded(text), 0.0);
    for window in text.windows(order + 1) {
        let (row, byte) = (table.entry(&window[..order]).or_default(), window[order]);
        let (seen, distinct) = (row.values().sum::<f64>(), row.len() as f64);
        bits -= f64::log2(match (mode, row.get(&byte)) {
            (Mode::Static | Mode::Decrement, Some(count)) => count / seen,
            (_, Some(count)) => count / (seen + distinct),
            (_, None) if row.is_empty() => 1.0 / 256.0,
            (_, None) => distinct / (seen + distinct) / (256.0 - distinct),
        });
        match mode {
            Mode::Adaptive => *row.entry(byte).or_default() += 1.0,
            Mode::Decrement => *row.entry(byte).or_default() -= 1.0,
            _ => {}
        }
    }
    bits
}

#[test]
fn every_mode_costs_what_its_definition_says() {
    let (sample, text) =
        (samples::text(3_000, 1), [samples::text(5_000, 2), samples::small()].concat());
    for (mode, order) in MODES.into_iter().flat_map(|mode| [0, 1, 3, 8].map(|order| (mode, order)))
    {
        let (mut model, mut payload) = (markov(mode, order), Payload::default());
        if mode == Mode::Fixed {
            model.train(&sample).unwrap();
        }
        model.encode(&text, &mut Meter::observed(&mut payload)).unwrap();
        let expected = plain_cost(mode, order, &sample, &text);
        assert!((payload.bits - expected).abs() < 1e-6, "{mode:?} at order {order}");
    }
}

#[test]
fn decrementing_uses_up_every_count() {
    let mut model = markov(Mode::Decrement, 1);
    assert!(model.cost(EXAMPLE).unwrap() < markov(Mode::Static, 1).cost(EXAMPLE).unwrap());
    assert_eq!(model.counts(b"a"), [0; 256]);
}

#[test]
fn every_mode_keeps_to_its_budget() {
    let input = [samples::random(100_000, 2), samples::text(100_000, 1)].concat();
    for (mode, order) in MODES.into_iter().flat_map(|mode| [1, 4].map(|order| (mode, order))) {
        let options = MarkovOptions::default().mode(mode).order(order).memory(128 << 10);
        let mut model = Markov::new(options).unwrap();
        if mode == Mode::Fixed {
            model.train(&input).unwrap();
        }
        for len in [1, 300, input.len()] {
            models::check_budget(&model, &mut Range::default(), &input[..len], 128 << 10);
        }
    }
}

#[test]
fn it_predicts_and_can_be_primed() {
    let mut fixed = markov(Mode::Fixed, 1);
    fixed.train(&samples::text(2_000, 1)).unwrap();
    models::check_distribution(fixed);
    models::check_distribution(markov(Mode::Adaptive, 1));
    models::check_priming(Markov::default());
    MODES.into_iter().for_each(|mode| models::check_small_input(markov(mode, 2)));
}

#[test]
fn options_out_of_range_give_the_range() {
    let error = Markov::new(MarkovOptions::default().order(9)).unwrap_err();
    assert_eq!(error.to_string(), "order must be from 0 to 8, not 9");
}
