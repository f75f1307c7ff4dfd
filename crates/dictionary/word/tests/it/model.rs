//! The word model, and what each of its contexts is for.

use presskit_arith::Range;
use presskit_core::conformance::check_chain;
use presskit_core::conformance::samples::{random, text};
use presskit_core::{Chain, Limits, Modelled};
use presskit_dev::heap;
use presskit_word::{Model, Predict, Word, WordOptions};

pub(crate) fn chain(model: Word) -> Chain {
    Chain::builder().coder(Modelled::new(model, Range::default())).unwrap()
}

fn model(change: impl Fn(WordOptions) -> WordOptions) -> Word {
    Word::new(change(WordOptions::default())).unwrap()
}

/// The bits that each of the last half of `parts` costs.
fn cost_each(mut model: Word, parts: &[String]) -> f64 {
    let (first, second) = parts.split_at(parts.len() / 2);
    model.cost(first.concat().as_bytes()).unwrap();
    model.cost(second.concat().as_bytes()).unwrap() / second.len() as f64
}

fn generate(part: impl Fn(u8) -> String) -> Vec<String> {
    random(4000, 1).into_iter().map(part).collect()
}

#[test]
fn conforms() {
    check_chain(|| chain(Word::default()));
    check_chain(|| chain(model(|options| options.order(0).place(false))));
    let every_context = || model(|options| options.order(2).memory(256 << 10));
    check_chain(|| {
        chain(every_context().with_classes(|word, class| class ^ u32::from(word[0]) << 24))
    });
}

#[test]
fn options_out_of_range_are_refused() {
    let refusal = |options| Word::new(options).unwrap_err().to_string();
    assert_eq!(refusal(WordOptions::default().order(3)), "order must be from 0 to 2, not 3");
    assert!(refusal(WordOptions::default().memory(1)).contains("from 262144 to 1073741824"));
}

#[test]
fn a_known_word_costs_the_same_at_any_length() {
    let cost = |len| cost_each(Word::default(), &generate(|x| format!("{:x<len$} ", x % 8)));
    assert_eq!((cost(2) * 10.0).round(), (cost(30) * 10.0).round());
    assert!(cost(30) < 3.2);
}

#[test]
fn previous_words_predict_the_next() {
    // Four bits choose the first word, which settles the other.
    let near = generate(|x| format!("a{0} b{0} ", x % 16));
    assert!(cost_each(Word::default(), &near) < 4.4);
    assert!(cost_each(model(|options| options.order(0)), &near) > 9.0);
    let far = generate(|x| format!("a{0} and b{0} ", x % 16));
    assert!(cost_each(model(|options| options.order(2)), &far) < 4.8);
    assert!(cost_each(Word::default(), &far) > 7.9);
}

#[test]
fn the_place_in_the_sentence_and_the_line_counts() {
    let cost =
        |place, parts: &[String]| cost_each(model(|options| options.order(0).place(place)), parts);
    let sentences = generate(|x| format!("Start{} end{}. ", x % 4, x / 4 % 4));
    assert!(cost(true, &sentences) < 4.4 && cost(false, &sentences) > 7.9);
    let lines = generate(|_| "word ".repeat(12) + "word\n");
    assert!(cost(true, &lines) < 1.0 && cost(false, &lines) > 4.0);
}

#[test]
fn the_callers_class_reaches_further_back() {
    // The verb agrees with a noun that is three words before it.
    let clauses =
        generate(|x| ["cat over there sits ", "cats over there sit "][usize::from(x % 2)].into());
    let number = |word: &[u8], class: u32| match word {
        b"cat" => 10,
        b"cats" => 20,
        b"sit" | b"sits" => 0,
        _ => class + 1,
    };
    let plain = || model(|options| options.order(0).place(false));
    assert!(cost_each(plain().with_classes(number), &clauses) < 1.2);
    assert!(cost_each(Word::default(), &clauses) > 1.9);
}

#[test]
fn noise_hardly_grows() {
    let cost = Word::default().cost(&random(20 * 2048, 1)).unwrap();
    assert!(cost < 8.001 * 20.0 * 2048.0);
}

#[test]
fn input_beyond_the_budget_comes_back() {
    let letters = random(100_000, 1).into_iter().map(|x| x % 64 + 16);
    let input: Vec<u8> = text(200_000, 1).into_iter().chain(letters).collect();
    for budget in [256 << 10, 1 << 20, 128 << 20] {
        let mut model = model(|options| options.order(2).memory(budget));
        let (bound, peak) =
            (model.memory(input.len()).compress, heap::measure(|| model.cost(&input)).1.peak);
        assert!(peak as u64 <= bound && bound <= budget as u64 * 11 / 10, "{peak} {bound}");
        let (mut chain, mut code, mut output) = (chain(model), Vec::new(), Vec::new());
        chain.compress(&input, &mut code).unwrap();
        chain.decompress(&code, &mut output, Limits::default()).unwrap();
        assert!(output == input);
    }
}

#[test]
fn priming_pays_and_is_restored_without_allocating() {
    presskit_dev::models::check_priming(Word::default());
}

#[test]
fn the_distribution_follows_the_words() {
    let mut model = Word::default();
    assert!(model.distribution().iter().all(|&p| (p - 1.0 / 256.0).abs() < 1e-9));
    let pairs = generate(|x| ["to go ", "to be ", "to bed ", "to buy "][usize::from(x % 4)].into());
    model.cost((pairs.concat() + "to ").as_bytes()).unwrap();
    let shares = model.distribution();
    assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    assert!((shares[usize::from(b'b')] - 0.75).abs() < 0.06, "{}", shares[usize::from(b'b')]);
    assert!((shares[usize::from(b'g')] - 0.25).abs() < 0.06);
}
