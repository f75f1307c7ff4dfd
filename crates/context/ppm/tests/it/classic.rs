//! The worked examples of `ppm`.

use crate::support::{intervals, notes, trained};
use presskit_arith::{ArithEncoder, Range};
use presskit_core::conformance::check_chain_damage;
use presskit_ppm::{Chain, Escape, Model, Modelled, Ppm, PpmOptions};

fn model(options: PpmOptions, text: &[u8]) -> Ppm {
    trained(Ppm::new(options).unwrap(), text)
}

#[test]
fn counts_10_9_3_under_each_escape_method() {
    let text = [&[b'a'; 10][..], &[b'b'; 9], &[b'c'; 3]].concat();
    for (escape, weights, total) in [
        (Escape::A, [10, 9, 3, 1], 23),
        (Escape::B, [9, 8, 2, 3], 22),
        (Escape::C, [10, 9, 3, 3], 25),
        (Escape::D, [19, 17, 5, 3], 44),
        (Escape::X, [10, 9, 3, 1], 23),
    ] {
        let model = model(PpmOptions::default().order(0).escape(escape), &text);
        let mut low = 0;
        for (byte, weight) in b"abcz".iter().zip(weights) {
            assert_eq!(intervals(&mut model.clone(), &[*byte])[0], (low, weight, total));
            low += weight;
        }
    }
}

/// Leaves l 10, o 3 in context `ob`, and l 5, o 3, a 4, r 2, e 2 in context `b`.
///
/// `b` can hold fewer than `ob` only under update exclusion: a symbol counts there once for each
/// different byte before the `b`.
fn exclusion_text() -> Vec<u8> {
    let mut text = [b"obl.".repeat(10), b"obo.".repeat(3)].concat();
    let followers = b"llllooaaaarree";
    text.extend(followers.iter().zip(b'A'..).flat_map(|(&byte, before)| [before, b'b', byte]));
    text.extend(b".ob");
    text
}

#[test]
fn exclusion_raises_the_share_of_what_is_left() {
    let options = PpmOptions::default().order(2).escape(Escape::C);
    let code = |options| intervals(&mut model(options, &exclusion_text()), b"a");
    assert_eq!(code(options), [(13, 2, 15), (0, 4, 11)]);
    assert_eq!(code(options.exclusion(false)), [(13, 2, 15), (8, 4, 21)]);
}

#[test]
fn notes_show_contexts_exclusions_and_escapes() {
    let mut model = model(PpmOptions::default().order(2).escape(Escape::C), &exclusion_text());
    assert_eq!(
        notes(&mut model, b"a"),
        [
            "order 2 \"ob\" holds 'l':10 'o':3: escape",
            "order 1 \"b\" holds 'l':5 'o':3 'a':4 'r':2 'e':2 (2 excluded): code 'a'"
        ]
    );
}

#[test]
fn excluded_symbols_may_count_toward_the_escape() {
    let options = PpmOptions::default().order(2).escape(Escape::C).update_exclusion(false);
    let mut model = model(options.count_excluded(true), b"aaacc");
    assert_eq!(intervals(&mut model, b"a"), [(1, 1, 2), (0, 3, 5)]);
}

#[test]
fn this_is_th_with_the_arithmetic_coder_at_6_bits() {
    let options = PpmOptions::default().order(2).escape(Escape::A);
    let mut model = model(options.exclusion(false).update_exclusion(false), b"this is");
    let mut output = Vec::new();
    let mut encoder = ArithEncoder::new(&mut output, 6).unwrap();
    for (byte, expected, bits, bounds) in [
        (b" ", &[(0, 1, 2)][..], "0", (0, 63)),
        (b"t", &[(1, 1, 2), (1, 1, 2), (0, 1, 9)], "011000", (0, 55)),
        (b"h", &[(0, 1, 2)], "0110000", (0, 55)),
    ] {
        assert_eq!(intervals(&mut model.clone(), byte), expected);
        model.encode(byte, &mut encoder).unwrap();
        assert_eq!(encoder.bits().map(|bit| if bit { '1' } else { '0' }).collect::<String>(), bits);
        assert_eq!(encoder.bounds(), bounds);
    }
}

#[test]
fn counts_are_halved_before_they_overflow() {
    let mut model = model(PpmOptions::default().order(0), &[&b"b"[..], &[b'a'; 100_000]].concat());
    let [(0, 1, total)] = intervals(&mut model, b"b")[..] else { panic!("`b` was forgotten") };
    assert!((16_000..33_000).contains(&total));
    assert!(model.cost(&[b'a'; 1000]).unwrap() < 1.0);
}

#[test]
fn damage_is_survived_under_every_method_and_convention() {
    for escape in [Escape::A, Escape::B, Escape::C, Escape::X] {
        for on in [false, true] {
            let options = PpmOptions::default().order(3).escape(escape).exclusion(on);
            let model = Ppm::new(options.update_exclusion(on).count_excluded(on)).unwrap();
            let chain = Chain::builder().coder(Modelled::new(model, Range::default()));
            check_chain_damage(&mut chain.unwrap());
        }
    }
}
