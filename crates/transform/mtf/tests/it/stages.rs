use crate::plain_ranks;
use presskit_core::conformance::{bytes, check_chain, config};
use presskit_core::{Chain, Plain, Stream, Streams, Symbols, Transform};
use presskit_dev::notes::Notes;
use presskit_mtf::{Mtf, Mtf1, MtfOptions, MtfSplay, Start};
use proptest::prelude::*;

fn ranks(mut stage: impl Transform, input: Symbols<'_>) -> Vec<usize> {
    let mut output = Streams::new(&stage.alphabets(input.alphabet()).unwrap());
    stage.forward(input, &mut output).unwrap();
    let mut restored = Stream::new(input.alphabet());
    stage.inverse(&output, input.len(), &mut restored).unwrap();
    assert_eq!(restored.symbols(), input);
    output.streams[0].symbols().iter().collect()
}

fn conforms(stage: impl Transform + Clone + 'static) {
    check_chain(|| Chain::builder().transform(stage.clone()).coder(Plain).unwrap());
}

#[test]
fn every_stage_conforms() {
    for start in [Start::Alphabet, Start::Used] {
        conforms(Mtf::new(MtfOptions::default().start(start)).unwrap());
        conforms(Mtf1::new(MtfOptions::default().start(start)).unwrap());
    }
    conforms(MtfSplay::default());
}

#[test]
fn the_list_can_start_with_the_symbols_that_occur() {
    let stage = Mtf::new(MtfOptions::default().start(Start::Used)).unwrap();
    assert_eq!(ranks(stage, b"spsssoe"[..].into()), [3, 3, 1, 0, 0, 3, 3]);
}

#[test]
fn mtf1_keeps_the_front_across_a_lone_symbol() {
    assert_eq!(ranks(Mtf1::default(), [0, 5, 0, 5, 5, 0][..].into()), [0, 5, 0, 1, 0, 1]);
}

#[test]
fn wide_symbols_are_sent_to_the_splay_tree() {
    assert!(Mtf::default().alphabets(257).unwrap_err().to_string().contains("mtf-splay"));
    assert!(Mtf1::default().alphabets(257).unwrap_err().to_string().contains("mtf-splay"));
}

#[test]
fn the_notes_list_only_the_symbols_that_occur() {
    let mut stage = Mtf::new(MtfOptions::default().start(Start::Used)).unwrap();
    let mut notes = Notes::default();
    stage.explain(b"spsssoe"[..].into(), &mut Streams::new(&[256]), &mut notes).unwrap();
    assert_eq!(notes.0[1..3], ["'s' is at place 3 of \"eops\"", "'p' is at place 3 of \"seop\""]);
}

#[test]
fn the_notes_draw_the_splay_tree() {
    let (mut input, mut output) = (Stream::new(4), Streams::new(&[4]));
    input.bytes_mut().extend([3, 0]);
    let mut notes = Notes::default();
    MtfSplay::default().explain(input.symbols(), &mut output, &mut notes).unwrap();
    let first = [
        r"root: '\x00' at time 4",
        r"└ older: '\x02' at time 1",
        r"  ├ newer: '\x01' at time 2",
        r"  └ older: '\x03' at time 0 ← found",
        r"'\x03' has 3 newer symbols, and becomes the root",
        r"root: '\x03' at time 5",
    ];
    assert_eq!(notes.0[..6], first);
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn mtf1_matches_the_plain_loop(input in bytes(1000)) {
        let expected = plain_ranks((0..=255).collect(), &input, |rank| usize::from(rank > 1));
        prop_assert_eq!(ranks(Mtf1::default(), input[..].into()), expected);
    }

    #[test]
    fn the_splay_stage_ranks_bytes_alike_with_and_without_its_tree(input in bytes(1000)) {
        let expected = plain_ranks((0..=255).collect(), &input, |_| 0);
        let mut explained = Streams::new(&[256]);
        MtfSplay::default().explain(input[..].into(), &mut explained, &mut ()).unwrap();
        prop_assert!(explained.streams[0].symbols().iter().eq(expected.iter().copied()));
        prop_assert_eq!(ranks(MtfSplay::default(), input[..].into()), expected);
    }

    #[test]
    fn the_splay_tree_ranks_wide_symbols(input in prop::collection::vec(0..1000u16, 0..500)) {
        let mut stream = Stream::new(1000);
        stream.wide_mut().extend(&input);
        let expected = plain_ranks((0..1000).collect(), &input, |_| 0);
        prop_assert_eq!(ranks(MtfSplay::default(), stream.symbols()), expected);
    }
}
