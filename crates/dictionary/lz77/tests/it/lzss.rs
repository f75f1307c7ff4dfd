//! What sets LZ77 and LZSS apart.

use crate::plain::{expand, plain_longest};
use crate::stages::{chain, compress};
use presskit_core::Streams;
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

/// Greedy LZSS from its definition, with offsets of 8 bits and lengths of 4 to 19 in 4 bits: the
/// value and the width of each field.
fn plain_original(input: &[u8]) -> Vec<(usize, usize)> {
    let (mut fields, mut at) = (Vec::new(), 0);
    while at < input.len() {
        let Match { distance, len } = plain_longest(input, at, 256, 19);
        if len >= 4 {
            fields.extend([(1, 1), (distance as usize - 1, 8), (len as usize - 4, 4)]);
            at += len as usize;
        } else {
            fields.extend([(0, 1), (input[at].into(), 8)]);
            at += 1;
        }
    }
    fields
}

#[test]
fn the_original_form_sends_the_published_fields() {
    let original = LzssOptions::default().form(LzssForm::Original).parse(Parse::Greedy);
    let options = original.window(256).min_match(4).max_match(19).depth(256);
    for input in [samples::text(5000, 1), samples::fibonacci(1000), samples::small()] {
        let mut stage = Lzss::new(options).unwrap();
        let mut output = Streams::new(&stage.alphabets(256).unwrap());
        stage.forward(input[..].into(), &mut output).unwrap();
        let [mut literals, flags, mut offsets, mut lengths] = [0, 1, 2, 3].map(|n| {
            let symbols = output.streams[n].symbols();
            symbols.iter().map(move |symbol| (symbol, symbols.alphabet().ilog2() as usize))
        });
        let fields = flags.flat_map(|flag| match flag {
            (0, _) => vec![flag, literals.next().unwrap()],
            _ => vec![flag, offsets.next().unwrap(), lengths.next().unwrap()],
        });
        let expected = plain_original(&input);
        assert_eq!(fields.collect::<Vec<_>>(), expected);

        // A chain adds only its lengths, and the padding of each stream.
        let published = expected.iter().map(|field| field.1).sum::<usize>().div_ceil(8);
        let size = compress(&mut chain(stage), &input).len();
        assert!((published..published + 22).contains(&size), "{size} for {published}");
    }
}

#[test]
fn the_original_form_uses_a_match_only_where_its_fixed_width_saves_space() {
    let options = LzssOptions::default().form(LzssForm::Original).min_match(2).max_match(17);
    for parse in [Parse::Greedy, Parse::Lazy, Parse::Optimal] {
        // Two literals take 18 bits. A match takes 17 in the smaller window and 19 in the larger.
        let last = |window| tokens(options.parse(parse).window(window), b"ab-ab").pop();
        assert_eq!((last(4096), last(16384)), (Some(copy(3, 2)), Some(Token::Literal(b'b'))));
    }
}
