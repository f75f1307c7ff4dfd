//! What sets `lz-fast` apart.

use crate::plain::expand;
use crate::stages::double_hash;
use presskit_core::conformance::samples;
use presskit_core::{Stream, Streams};
use presskit_lz77::*;

#[test]
fn lz_fast_reaches_across_its_window_and_reuses_a_distance() {
    let record = samples::random(300, 1);
    let mut changed = record.clone();
    changed[150] ^= 1;
    for gap in [40, (4 << 20) - 300] {
        let input = [&record[..], &vec![0; gap], &changed].concat();
        let (mut stage, mut output) = (LzFast::default(), Stream::new(256));
        let tokens: Vec<Token> = stage.tokens(&input).collect();
        let copy = |len| Token::Match(Match { distance: 300 + gap as u32, len });
        assert!(tokens.ends_with(&[copy(150), Token::Literal(changed[150]), copy(149)]));

        let mut streams = Streams::new(&stage.alphabets(256).unwrap());
        stage.forward(input[..].into(), &mut streams).unwrap();
        assert_eq!(streams.streams[2].symbols().bytes().last(), Some(&0));
        stage.inverse(&streams, input.len(), &mut output).unwrap();
        assert!(output.symbols().bytes() == input);
    }
}

#[test]
fn the_double_hash_reaches_to_the_edge_of_the_window_and_no_further() {
    let record = samples::random(300, 1);
    for (distance, is_found) in [(4 << 20, true), ((4 << 20) + 1, false)] {
        let input = [&[1][..], &record, &vec![0; distance - 300], &record].concat();
        let last = double_hash().tokens(&input).last();
        let copy = Token::Match(Match { distance: distance as u32, len: 300 });
        assert_eq!(last == Some(copy), is_found);
    }
}

#[test]
fn the_double_hash_recovers_the_start_of_a_match_that_it_stepped_into() {
    let noise = samples::random(20_000, 1);
    let input = [&noise[..], &noise[5_000..15_000]].concat();
    let tokens: Vec<Token> = double_hash().tokens(&input).collect();
    assert_eq!(tokens.last(), Some(&Token::Match(Match { distance: 15_000, len: 10_000 })));
    let mut output = Vec::new();
    expand(tokens, &mut output);
    assert!(output == input);
}
