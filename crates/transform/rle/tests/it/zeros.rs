use presskit_core::conformance::{check_chain, config};
use presskit_core::{Chain, Plain, Stream, Streams};
use presskit_rle::{Transform, Zrle};
use proptest::prelude::*;

fn plain(ranks: &[u8]) -> Vec<usize> {
    let mut code = Vec::new();
    for run in ranks.chunk_by(|&a, &b| a == 0 && b == 0) {
        let mut zeros = if run[0] == 0 { run.len() } else { 0 };
        code.extend((zeros == 0).then_some(usize::from(run[0]) + 1));
        while zeros > 0 {
            code.push((zeros - 1) % 2);
            zeros = (zeros - 1) / 2;
        }
    }
    code
}

fn encode(ranks: &[u8]) -> Vec<usize> {
    let mut output = Streams::new(&[257]);
    Zrle::default().forward(ranks.into(), &mut output).unwrap();
    output.streams[0].symbols().iter().collect()
}

#[test]
fn the_stage_conforms_on_bytes_and_on_wide_symbols() {
    let once = || Chain::builder().transform(Zrle::default());
    check_chain(|| once().coder(Plain).unwrap());
    check_chain(|| once().transform(Zrle::default()).coder(Plain).unwrap());
}

#[test]
fn lengths_are_bijective_digits() {
    let expected: [&[usize]; 7] = [&[0], &[1], &[0, 0], &[1, 0], &[0, 1], &[1, 1], &[0, 0, 0]];
    for (len, digits) in (1..).zip(expected) {
        assert_eq!(encode(&vec![0; len]), digits);
    }
}

#[test]
fn endless_digits_are_an_error() {
    let mut code = Streams::new(&[257]);
    code.streams[0].wide_mut().extend([1; 200]);
    let error = Zrle::default().inverse(&code, 1000, &mut Stream::new(256)).unwrap_err();
    assert_eq!(error.to_string(), "damaged data: the zero runs do not add up to 1000 symbols");
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn the_code_is_the_plain_one(ranks in crate::runs()) {
        prop_assert_eq!(encode(&ranks), plain(&ranks));
    }
}
