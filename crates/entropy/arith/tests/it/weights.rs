//! The quantiser, and the models that are made from weights.

use presskit_arith::{
    Arith, Callback, Categorical, Chain, ErrorKind, IntervalCoder, IntervalDecoder,
    IntervalEncoder, Limits, Model, Modelled, Predict, Quantiser, Range, RangeDecoder,
    RangeEncoder, Result, Weight,
};
use presskit_core::MAX_TOTAL;
use presskit_core::conformance::{check_chain, samples};

fn widths<W: Weight>(weights: &[W]) -> Vec<u32> {
    Quantiser::new(weights).unwrap().widths().collect()
}

/// Weights over many orders of magnitude, some of them 0.
fn spread(count: usize) -> Vec<f32> {
    let weight = |byte: u8| f32::from(byte % 16) / (1u64 << (byte / 16 * 3)) as f32;
    let mut weights: Vec<_> =
        samples::random(count, count as u64).into_iter().map(weight).collect();
    weights[count / 2] = 1.0;
    weights
}

#[test]
fn widths_follow_the_definition() {
    // Four symbols share 2²⁴ − 4 − 16 = 16,777,196 units, and each gets one more.
    let expected = [8_388_599, 4_194_300, 1, 4_194_300];
    assert_eq!(widths(&[0.5f32, 0.25, 0.0, 0.25]), expected);
    assert_eq!(widths(&[2u32, 1, 0, 1]), expected);
    assert_eq!(widths(&[2f64.powi(-600), 2f64.powi(-601), -0.0, 2f64.powi(-601)]), expected);

    for count in [1, 2, 7, 8, 9, 100, 65_536] {
        let weights = spread(count);
        let (whole, rest) = weights.as_chunks::<8>();
        let lane = |lane: usize| whole.iter().fold(0.0, |sum, eight| sum + eight[lane]);
        let pair = |first: usize| lane(first) + lane(first + 4);
        let sum = (pair(0) + pair(2)) + (pair(1) + pair(3));
        let sum = rest.iter().fold(sum, |sum, weight| sum + weight);
        let scale = ((1 << 24) - count - count / 8 - 16) as f32 / sum;
        let plain: Vec<_> = weights.iter().map(|weight| (weight * scale) as u32 + 1).collect();
        assert!(widths(&weights) == plain, "{count} symbols");
    }
}

#[test]
fn the_total_fits_even_when_the_sum_loses_every_small_weight() {
    for count in [2, 15, 64, 1000, 65_536] {
        for large in [1, 8] {
            let mut weights = vec![f32::EPSILON / 2.0; count];
            weights[..large.min(count)].fill(1.0);
            assert!(widths(&weights).iter().sum::<u32>() <= MAX_TOTAL, "{count}, {large}");
        }
    }
}

#[test]
fn every_symbol_comes_back_and_a_table_gives_the_same_code() {
    fn check(coder: &mut impl IntervalCoder, weights: &[impl Weight]) {
        let count = weights.len();
        let symbols = (0..count).step_by(1 + count / 40).chain([count - 1]);
        let symbols: Vec<_> = symbols.map(|symbol| symbol as u16).collect();
        let (quantiser, table) =
            (Quantiser::new(weights).unwrap(), Categorical::new(weights).unwrap());
        let (mut code, mut same, mut restored) = (Vec::new(), Vec::new(), Vec::<u16>::new());

        let mut encoder = coder.encoder(&mut code);
        symbols.iter().for_each(|&symbol| quantiser.encode(symbol.into(), &mut encoder).unwrap());
        encoder.finish().unwrap();
        let mut encoder = coder.encoder(&mut same);
        table.encode_symbols(&symbols, &mut encoder).and(encoder.finish()).unwrap();
        assert_eq!(code, same, "{count} symbols");

        let mut decoder = coder.decoder(&code);
        assert!(symbols.iter().all(|&symbol| quantiser.decode(&mut decoder) == symbol.into()));
        decoder.finish().unwrap();
        let mut decoder = coder.decoder(&code);
        table.decode_symbols(&mut decoder, symbols.len(), &mut restored).unwrap();
        assert_eq!((decoder.finish(), restored), (Ok(()), symbols));
    }
    for count in (1..40).chain([257, 65_536]) {
        let weights = spread(count);
        check(&mut Range::default(), &weights);
        check(&mut Arith::default(), &weights.into_iter().map(f64::from).collect::<Vec<_>>());
    }
}

#[test]
fn bad_weights_and_symbols_are_errors_that_say_why() {
    fn says<T: std::fmt::Debug>(outcome: Result<T>, message: &str) {
        let error = outcome.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Parameter && error.to_string().contains(message),
            "{error}"
        );
    }
    for place in [0, 5, 10] {
        for bad in [-1e-9, f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
            let mut weights = [1.0; 11];
            weights[place] = bad;
            says(Categorical::new(&weights), &format!("the weight of symbol {place} is"));
            says(Categorical::new(&weights.map(f64::from)), &format!("symbol {place} is"));
        }
    }
    says(Categorical::new(&[0u32; 9]), "add up to 0");
    says(Categorical::new(&[f32::MAX; 2]), "cannot be scaled");
    says(Categorical::new(&[1e-40f32; 2]), "cannot be scaled");
    says(Categorical::new(&[1u32; 0]), "from 1 to 65536, not 0");
    says(Categorical::new(&vec![1u32; 65_537]), "not 65537");
    says(Callback::new(0, |_, _| ()), "from 1 to 65536, not 0");

    says(
        Categorical::new(&[1u32; 3]).unwrap().cost(&[3]),
        "symbol 3 lies outside the alphabet of 3",
    );
    says(Callback::new(3, |_, _| ()).unwrap().cost(&[0, 3]), "position 1: symbol 3 lies outside");
    let mut wide = Callback::new(257, |_, _| ()).unwrap();
    says(wide.cost(&[0]), "does not fit in bytes");
    says(wide.decode(&mut RangeDecoder::new(&[]), 1, &mut Vec::new()), "does not fit in bytes");
    let mut faulty =
        Callback::new(2, |before, weights| weights[1] = 1.0 - before.len() as f32).unwrap();
    says(faulty.cost(&[0; 5]), "position 2: the weight of symbol 1 is -1");
}

#[test]
fn a_table_costs_what_its_weights_say() {
    let mut table = Categorical::new(&[0.5, 0.25, 0.25, 0.0]).unwrap();
    assert!((table.cost(&[0, 1, 2, 0, 3]).unwrap() - (6.0 + 24.0)).abs() < 1e-4);
    let distribution = table.distribution();
    assert!((distribution[1] - 0.25).abs() < 1e-6 && distribution[4] == 0.0);
}

/// Laplace's estimator: every count starts at 1.
fn count(before: &[u16], weights: &mut [f32]) {
    if let Some(&last) = before.last() {
        weights[usize::from(last)] += 1.0;
    }
}

#[test]
fn a_callback_sees_the_symbols_before_on_both_sides() {
    // The probabilities are 1/3, 2/4, 1/5 and 3/6.
    let cost = Callback::new(3, count).unwrap().cost(&[0, 0, 2, 0]).unwrap();
    assert!((cost - 60f64.log2()).abs() < 1e-4, "{cost}");

    let mut model = Callback::new(65_536, count).unwrap();
    let (symbols, mut code, mut restored) =
        ([65_535u16, 7, 65_535, 300], Vec::new(), Vec::<u16>::new());
    let mut encoder = RangeEncoder::new(&mut code);
    model.encode_symbols(&symbols, &mut encoder).and(encoder.finish()).unwrap();
    model.reset();
    let mut decoder = RangeDecoder::new(&code);
    model.decode_symbols(&mut decoder, 4, &mut restored).and(decoder.finish()).unwrap();
    assert_eq!(restored, symbols);
}

#[test]
fn both_models_work_in_a_chain() {
    let table = Categorical::new(&spread(256)).unwrap();
    check_chain(|| Chain::builder().coder(Modelled::new(table.clone(), Range::default())).unwrap());

    let model = Modelled::indirect(Callback::new(256, count).unwrap(), Arith::default());
    let (mut chain, text) = (Chain::builder().coder(model).unwrap(), samples::text(2000, 1));
    for _reuse in 0..2 {
        let (mut code, mut restored) = (Vec::new(), Vec::new());
        chain.compress(&text, &mut code).unwrap();
        chain.decompress(&code, &mut restored, Limits::default()).unwrap();
        assert!(restored == text && code.len() < 1400, "{}", code.len());
    }
}
