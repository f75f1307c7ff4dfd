//! Parses that can be followed by hand.

use presskit_core::{Streams, conformance::samples};
use presskit_dev::notes::Notes;
use presskit_lz78::*;

fn spelt<'a>(tokens: impl Iterator<Item = Token<'a>>) -> String {
    let spell = |token: Token| String::from_utf8([token.phrase, token.literal.as_slice()].concat());
    tokens.map(|token| spell(token).unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn lz78_ends_in_a_phrase_with_no_byte() {
    let tokens: Vec<_> = Lz78::default().tokens(b"aa-bbb--fffffffggggggg").collect();
    assert_eq!(spelt(tokens.iter().copied()), "a a- b bb - -f f ff fff g gg ggg g");
    let numbers: Vec<_> = tokens.iter().map(|token| token.number).collect();
    assert_eq!(numbers, [0, 1, 0, 3, 0, 5, 0, 7, 8, 0, 10, 11, 10]);
    assert_eq!(tokens[12].literal, None);
}

#[test]
fn lzw_numbers_its_phrases_from_256() {
    let numbers = Lzw::default().tokens(b"TOBEORNOTTOBEORTOBEORNOT").map(|token| token.number);
    let expected = [84, 79, 66, 69, 79, 82, 78, 79, 84, 256, 258, 260, 265, 259, 261, 263];
    assert_eq!(numbers.collect::<Vec<_>>(), expected);
}

#[test]
fn plain_lzw_is_twelve_bits_a_phrase() {
    let mut block = Vec::new();
    crate::packed(Box::new(Lzw::default())).encode_block(b"abababa", &mut block).unwrap();
    // The chain's mark and count, then 0x061, 0x062, 0x100 and 0x102.
    assert_eq!(block, [1, 4, 0x61, 0x20, 0x06, 0x00, 0x21, 0x10]);
}

#[test]
fn phrases_grow_at_each_method_s_own_pace() {
    let run = [b'a'; 20];
    assert_eq!(spelt(Lzw::default().tokens(&run)), "a aa aaa aaaa aaaaa aaaaa");
    assert_eq!(spelt(Lzmw::default().tokens(&run)), "a a aa aaa aaaaa aaaaaaaa");
    assert_eq!(spelt(Lzj::default().tokens(&run)), "a a aa aaaa aaaaaa aaaaaa");
    // LZMW lacks the prefix "aba" of "abab". Only LZJ has "bcab", which spans three phrases.
    assert_eq!(spelt(Lzmw::default().tokens(b"ababab-aba")), "a b ab ab - ab a");
    assert_eq!(spelt(Lzap::default().tokens(b"ababab-aba")), "a b ab ab - aba");
    assert_eq!(spelt(Lzap::default().tokens(b"abcab-bcab")), "a b c ab - bc ab");
    assert_eq!(spelt(Lzj::default().tokens(b"abcab-bcab")), "a b c ab - bcab");
}

#[test]
fn lzc_widens_when_a_number_would_not_fit() {
    let input = samples::random(100_000, 1);
    let widths: Vec<_> = Lzc::default().tokens(&input).map(|token| token.width).collect();
    let runs: Vec<_> = widths.chunk_by(u32::eq).map(|run| (run[0], run.len())).collect();
    assert_eq!(runs[..3], [(9, 257), (10, 512), (11, 1024)]);
    assert_eq!((runs.len(), runs[7].0), (8, 16));
}

#[test]
fn notes_tell_what_is_sent_and_added() {
    let (mut parser, mut notes) = (Lz78::default(), Notes::default());
    let mut streams = Streams::new(&parser.alphabets(256).unwrap());
    parser.explain(b"\n\n"[..].into(), &mut streams, &mut notes).unwrap();
    assert_eq!(
        notes.0,
        [
            r#""" is code 0 in 9 bits, then the byte '\n'"#,
            r#"add "\n" as code 1"#,
            r#""\n" is code 1 in 9 bits"#
        ]
    );
}
