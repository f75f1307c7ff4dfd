//! What sets PPM with inherited counts apart.

use crate::support::{intervals, notes, trained};
use presskit_arith::Range;
use presskit_core::conformance::samples;
use presskit_ppm::*;

#[test]
fn it_is_smaller_than_classic_ppm_on_text() {
    let text = samples::text(50_000, 1);
    assert!(Ppmii::default().cost(&text).unwrap() < 0.95 * Ppm::default().cost(&text).unwrap());
}

#[test]
fn a_new_context_inherits_from_its_suffix() {
    // "ab" is new, and has seen only `c`. What `b` has seen differs.
    let count_after = |followers: &[u8]| {
        let past = followers.iter().zip(b'A'..).flat_map(|(&byte, before)| [before, b'b', byte]);
        let text: Vec<u8> = past.chain(*b"1abc2ab").collect();
        let note = notes(&mut trained(Ppmii::default(), &text), b"c").remove(0);
        let count =
            note.strip_prefix("order 2 \"ab\" has the weights 'c':").unwrap().split(':').next();
        count.unwrap().parse::<u32>().unwrap()
    };
    assert!(count_after(b"cccccccx") > 4 * count_after(b"xxxxxxxx"));
}

#[test]
fn a_context_with_one_symbol_takes_one_binary_decision() {
    let code = intervals(&mut trained(Ppmii::default(), b"xyz xy"), b"z");
    assert!(matches!(code[..], [(0, _, 65536)]));
}

#[test]
fn a_long_repeat_skips_the_contexts_and_finds_them_again() {
    let text = samples::text(2000, 1);
    let mut model = trained(Ppmii::default(), &[&text[..], &text[..500]].concat());
    assert!(model.cost(&text[500..1000]).unwrap() < 10.0);
    let notes = notes(&mut model, &[text[1000], b'#']);
    assert!(notes[0].starts_with("a repeat of ") && notes[1].starts_with("a repeat of "));
    let context = format!("\"{}\"", text[997..=1000].escape_ascii());
    assert!(notes.iter().any(|note| note.contains(&context)), "{notes:?}");
}

#[test]
fn long_binary_data_is_held_to_order_4() {
    let mut chain =
        Chain::builder().coder(Modelled::new(Ppmii::default(), Range::default())).unwrap();
    let binary = samples::periodic(300_000, 5000);
    let text = samples::text(5000, 1).repeat(60);
    let utf16 = text[..150_000].iter().flat_map(|&byte| [byte, 4]).collect();
    for (input, held) in [(binary, 1), (text, 0), (utf16, 0)] {
        assert_eq!(intervals(&mut Ppmii::default(), &input)[0], (held, 1, 2));

        let (mut code, mut output) = (Vec::new(), Vec::new());
        chain.compress(&input, &mut code).unwrap();
        Chain::builder()
            .coder(Modelled::new(Ppmii::default(), Range::default()))
            .and_then(|mut fresh| fresh.decompress(&code, &mut output, Limits::default()))
            .unwrap();
        assert!(output == input);
    }
}

#[test]
fn a_low_text_divisor_keeps_a_longer_text() {
    // The run makes few contexts, and overflows an eighth of the budget but not a quarter.
    let passage = samples::text(1000, 1);
    let text = [&passage[..], &[b' '; 200_000]].concat();
    let cost = |divisor| {
        let options = PpmiiOptions::default().memory(1 << 20).text_divisor(divisor);
        trained(Ppmii::new(options).unwrap(), &text).cost(&passage).unwrap()
    };
    assert!(cost(4) < cost(8) / 4.0);
    let error = Ppmii::new(PpmiiOptions::default().text_divisor(0)).unwrap_err();
    assert_eq!(error.to_string(), "text-divisor must be from 4 to 64, not 0");
}
