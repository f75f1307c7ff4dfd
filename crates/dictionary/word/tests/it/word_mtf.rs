//! Move-to-front over words.

use crate::{plain_chain, refusal};
use presskit_core::conformance::{bytes, check_chain, config, samples};
use presskit_core::{ErrorKind, Streams, Transform};
use presskit_dev::notes::Notes;
use presskit_word::{TokenKind, WordMtf, WordMtfOptions};
use proptest::prelude::*;

fn with_words(words: usize) -> WordMtf {
    WordMtf::new(WordMtfOptions::default().words(words)).unwrap()
}

#[test]
fn conforms() {
    check_chain(|| plain_chain(WordMtf::default()));
    for words in [1, 20, 1 << 24] {
        check_chain(|| plain_chain(with_words(words)));
    }
}

#[test]
fn the_worked_example() {
    let mut stage = WordMtf::default();
    let words = stage
        .tokens(b"the car on the left hit the car I left")
        .filter(|t| t.kind == TokenKind::Word);
    let shown = words.map(|token| match token.is_new {
        true => format!("{} {}", token.rank, token.text.escape_ascii()),
        false => token.rank.to_string(),
    });
    assert_eq!(
        shown.collect::<Vec<_>>().join(", "),
        "1 the, 2 car, 3 on, 3, 4 left, 5 hit, 3, 5, 6 I, 5"
    );
}

#[test]
fn the_notes_say_how_a_rank_is_sent() {
    let (mut stage, mut notes) = (WordMtf::default(), Notes::default());
    let mut output = Streams::new(&stage.alphabets(256).unwrap());
    let text = b"a b c d e f g h i j k l m n o p q a";
    stage.explain(text[..].into(), &mut output, &mut notes).unwrap();
    let Notes(notes) = notes;
    assert_eq!(notes[4], "word \"b\" is new, so its rank is 2, the list's length + 1");
    assert_eq!(notes[5], "that rank is always sent as symbol 0; the spelling follows");
    assert_eq!(notes.last().unwrap(), "that rank is sent as symbol 16 and 2 extra bits");
}

#[test]
fn words_and_gaps_alternate_whatever_the_bytes() {
    let input = [b"  d\xc3\xa9j\xc3\xa0\r\n", &[b'x'; 33][..]].concat();
    let texts: Vec<_> = WordMtf::default().tokens(&input).map(|token| token.text).collect();
    assert_eq!(texts, [b"", &b"  "[..], "déjà".as_bytes(), b"\r\n", &[b'x'; 32], b"", b"x"]);
}

#[test]
fn bad_streams_and_options_are_errors() {
    let refusal = |streams: &[&[usize]], len| refusal(WordMtf::default(), streams, &[], len);
    assert_eq!(refusal(&[&[1]], 1), ErrorKind::Corrupt, "a rank beyond the list");
    assert_eq!(refusal(&[&[0], &[], &[2], &[97]], 2), ErrorKind::Truncated, "a short spelling");
    assert_eq!(refusal(&[&[0], &[], &[2], &[97, 97]], 1), ErrorKind::Corrupt, "a word too long");
    assert_eq!(refusal(&[&[0], &[0], &[0, 0]], 1), ErrorKind::Corrupt, "no progress");
    assert_eq!(refusal(&[&[0, 1], &[], &[1], &[97]], 1), ErrorKind::Corrupt, "a rank left over");
    let error = WordMtf::new(WordMtfOptions::default().words(0)).unwrap_err();
    assert_eq!(error.to_string(), "words must be from 1 to 16777216, not 0");
}

/// Checks every rank against lists that are searched and shifted.
fn check_against_plain_lists(input: &[u8], limit: usize) {
    let (mut lists, mut joined) = ([Vec::new(), Vec::new()], Vec::new());
    for (token, turn) in with_words(limit).tokens(input).zip(0..) {
        let list: &mut Vec<&[u8]> = &mut lists[turn % 2];
        let place = list.iter().position(|&text| text == token.text);
        assert_eq!((token.rank, token.is_new), (place.unwrap_or(list.len()) + 1, place.is_none()));
        match place {
            Some(place) => drop(list.remove(place)),
            None if list.len() == limit => list.clear(),
            None => {}
        }
        list.insert(0, token.text);
        joined.extend_from_slice(token.text);
    }
    assert_eq!(joined, input);
}

#[test]
fn ranks_are_right_through_many_restarts() {
    for limit in [1, 2, 7, 100, 5000] {
        check_against_plain_lists(&samples::text(20_000, 1), limit);
    }
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn ranks_are_right_for_any_bytes(input in bytes(2000), limit in 1..60usize) {
        check_against_plain_lists(&input, limit);
    }
}
