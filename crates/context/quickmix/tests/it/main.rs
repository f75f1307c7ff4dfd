//! The model as a codec, and what each of its parts is there to find.

use presskit_arith::Range;
use presskit_core::conformance::{check_chain, samples};
use presskit_quickmix::{Chain, Model, Modelled, QuickMix};

/// The bits for each byte of `later`, after `earlier` has been learnt.
fn rate(earlier: &[u8], later: &[u8]) -> f64 {
    let cost = |text: &[u8]| QuickMix::default().cost(text).unwrap();
    (cost(&[earlier, later].concat()) - cost(earlier)) / later.len() as f64
}

#[test]
fn it_conforms() {
    check_chain(|| {
        Chain::builder().coder(Modelled::new(QuickMix::default(), Range::default())).unwrap()
    });
}

#[test]
fn a_model_that_knows_nothing_gives_every_byte_eight_bits() {
    for byte in [0, b'a', 255] {
        assert!((rate(&[], &[byte]) - 8.0).abs() < 0.01);
    }
}

#[test]
fn bytes_of_a_known_entropy_cost_little_more() {
    let noise = samples::random(200_000, 1);
    for bits in [2, 5, 8] {
        let text: Vec<u8> = noise.iter().map(|byte| byte >> (8 - bits)).collect();
        let found = rate(&text[..140_000], &text[140_000..]) - f64::from(bits);
        assert!((0.0..0.15).contains(&found), "{bits} bits cost {found} more");
    }
}

#[test]
fn a_copy_is_followed_across_its_edits() {
    let noise = samples::random(70_000, 1);
    let mut edited = noise[..50_000].to_vec();
    edited.iter_mut().step_by(50).for_each(|byte| *byte ^= 0x55);
    // Finding the place again after each edit would cost seven whole bytes in fifty, which is 1.1 bits.
    assert!(rate(&noise, &edited) < 0.5);
}

#[test]
fn the_place_in_a_word_is_a_context() {
    // Three bytes in four have one bit of noise, and the fourth has four, which is 1.75 on average.
    let noise = samples::random(100_000, 1).into_iter().enumerate();
    let words: Vec<u8> = noise.map(|(at, byte)| byte & [1, 1, 1, 15][at % 4]).collect();
    // Their order-0 entropy is 2.0 bits.
    let found = rate(&words[..70_000], &words[70_000..]);
    assert!((1.75..1.95).contains(&found), "{found}");
}

#[test]
fn the_stated_memory_is_a_bound() {
    #[global_allocator]
    static ALLOCATOR: presskit_dev::heap::Counting = presskit_dev::heap::Counting;
    for len in [100, 300_000] {
        let (text, mut model) = (samples::text(len, 1), QuickMix::default());
        let used = presskit_dev::heap::measure(|| model.cost(&text).unwrap()).1;
        assert!(used.peak as u64 <= model.memory(len).compress, "{used:?}");
    }
}
