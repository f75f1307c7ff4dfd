//! What sets LZ77 and LZSS apart.

use crate::finders::{expand, plain_longest};
use crate::stages::{chain, compress};
use presskit_core::conformance::samples;
use presskit_lz77::*;

fn copy(distance: u32, len: u32) -> Token {
    Token::Match(Match { distance, len })
}

fn tokens(options: LzssOptions, input: &[u8]) -> Vec<Token> {
    Lzss::new(options).unwrap().tokens(input).collect()
}

#[test]
fn the_worked_example() {
    let options = LzssOptions::default().parse(Parse::Greedy).min_match(2);
    let literals = b"abba".map(Token::Literal);
    let expected = [&literals[..], &[copy(4, 3), copy(5, 2), copy(2, 3)]].concat();
    assert_eq!(tokens(options, b"abbaabbbabab"), expected);
}

#[test]
fn a_match_is_used_only_where_it_saves_space() {
    for (gap, is_used) in [(10, true), (50_000, false)] {
        let input = [&b"abc"[..], &vec![0; gap], b"abc"].concat();
        let last = tokens(LzssOptions::default(), &input).pop();
        assert_eq!(last, Some(if is_used { copy(13, 3) } else { Token::Literal(b'c') }));
    }
}

#[test]
fn a_match_reaches_to_the_edge_of_the_window_and_no_further() {
    for finder in [Finder::Buckets, Finder::Chains, Finder::Trees] {
        for window in [256, 1000, 1 << 18] {
            let options = LzssOptions::default().window(window).finder(finder);
            let last = |distance: usize| {
                tokens(options, &[&b"the edge"[..], &vec![0; distance - 8], b"the edge"].concat())
                    .pop()
            };
            assert_eq!(last(window), Some(copy(window as u32, 8)));
            assert_eq!(last(window + 1), Some(Token::Literal(b'e')));
        }
    }
}

#[test]
fn each_parse_beats_the_one_before() {
    let input = samples::text(150_000, 1);
    let sizes = [Parse::Greedy, Parse::Lazy, Parse::Optimal].map(|parse| {
        let options = LzssOptions::default().parse(parse);
        let mut output = Vec::new();
        expand(tokens(options, &input), &mut output);
        assert!(output == input, "{parse:?}");
        compress(&mut chain(Lzss::new(options.pricing(Pricing::Plain)).unwrap()), &input).len()
    });
    assert!(sizes[0] > sizes[1] && sizes[1] > sizes[2], "{sizes:?}");
}

#[test]
fn a_dictionary_serves_every_message() {
    let dictionary = samples::text(30_000, 1);
    let mut bare = chain(Lzss::default());
    let mut primed = chain(Lzss::new(LzssOptions::default()).unwrap().with_dictionary(&dictionary));
    for seed in 2..6 {
        let message = samples::text(200, seed);
        let code = compress(&mut primed, &message);
        assert!(code.len() < compress(&mut bare, &message).len() * 3 / 4);
        let mut output = Vec::new();
        assert!(bare.decompress(&code, &mut output, Limits::default()).is_err());
        primed.decompress(&code, &mut output, Limits::default()).unwrap();
        assert_eq!(output, message);
    }
}

#[test]
fn lz77_takes_the_longest_match_and_then_a_literal() {
    let input: Vec<u8> =
        samples::random(3000, 1).iter().map(|byte| byte.leading_zeros() as u8).collect();
    let mut lz77 = Lz77::new(Lz77Options::default().window(256).max_match(9).depth(256)).unwrap();
    let mut at = 0;
    for Lz77Token { distance, len, literal } in lz77.tokens(&input) {
        let longest = plain_longest(&input[..input.len() - 1], at, 256, 9);
        // A hash collision can hide a match of two or three bytes.
        assert!(Match { distance, len } == longest || longest.len < 4, "at {at}");
        assert_eq!(len > 0, longest.len > 0);
        at += len as usize + 1;
        assert_eq!(literal, input[at - 1]);
    }
    assert_eq!(at, input.len());
}
