//! Tiny dictionaries, driven through many cycles beside the plain reference forms.

use crate::reference::{self, Adds, Parse};
use presskit_core::conformance::{bytes, config, samples};
use presskit_lz78::*;
use proptest::prelude::*;

/// Text that keeps changing its kind, with runs, and that ends in mid-phrase.
fn changing() -> Vec<u8> {
    let piece = |seed: u64| {
        let text = samples::text(2000, seed).into_iter().map(move |byte| byte ^ (seed as u8 * 37));
        let few = samples::random(1200, seed).into_iter().map(|byte| byte % 3);
        text.chain(few).chain([seed as u8; 90]).chain(samples::random(150, seed))
    };
    (0..6).flat_map(piece).chain(samples::fibonacci(1000)).collect()
}

/// Checks the tokens against `expected`, and the round trip. Returns the number of cycles.
fn agree<'a>(
    text: &[u8],
    tokens: impl Iterator<Item = Token<'a>>,
    parser: impl Transform + 'static,
    expected: Parse,
) -> usize {
    assert!(tokens.map(|token| (token.number, token.phrase.len())).eq(expected.phrases));
    let mut chain = crate::packed(Box::new(parser));
    let (mut code, mut restored) = (Vec::new(), Vec::new());
    chain.compress(text, &mut code).unwrap();
    chain.decompress(&code, &mut restored, Limits::default()).unwrap();
    assert!(restored == text);
    expected.cycles
}

macro_rules! check {
    ($stage:ident($options:expr), $text:expr, $expected:expr) => {{
        let parser = $stage::new($options.bits(9)).unwrap();
        agree($text, parser.tokens($text), parser, $expected)
    }};
}

fn appending(text: &[u8], full: Full) -> [usize; 4] {
    let expected = |adds| reference::appending(text, adds, full);
    [
        check!(Lz78(Lz78Options::default().full(full)), text, expected(Adds::SentByte)),
        check!(Lzw(LzwOptions::default().full(full)), text, expected(Adds::NextByte)),
        check!(Lzmw(LzmwOptions::default().full(full)), text, expected(Adds::Joined)),
        check!(Lzap(LzapOptions::default().full(full)), text, expected(Adds::AllPrefixes)),
    ]
}

fn lzt(text: &[u8]) -> usize {
    check!(Lzt(LztOptions::default()), text, reference::lzt(text))
}

fn lzj(text: &[u8], length: usize) -> usize {
    check!(Lzj(LzjOptions::default().length(length)), text, reference::lzj(text, length))
}

#[test]
fn clear() {
    assert!(appending(&changing(), Full::Clear).iter().all(|&cycles| cycles >= 10));
}

#[test]
fn freeze() {
    assert_eq!(appending(&changing(), Full::Freeze), [0; 4]);
}

#[test]
fn watch_the_ratio() {
    let text = &changing();
    assert!(appending(text, Full::Watch).iter().all(|&cycles| cycles >= 5));
    let expected = reference::appending(text, Adds::NextByte, Full::Watch);
    assert!(check!(Lzc(LzcOptions::default()), text, expected) >= 5);
}

/// The offsets at which a 12-bit LZC starts again.
fn clearings(text: &[u8]) -> Vec<usize> {
    let tokens: Vec<_> = Lzc::new(LzcOptions::default().bits(12)).unwrap().tokens(text).collect();
    let narrowed = tokens.windows(2).filter(|pair| pair[1].width < pair[0].width);
    narrowed.map(|pair| pair[1].phrase.as_ptr().addr() - text.as_ptr().addr()).collect()
}

#[test]
fn lzc_clears_only_once_the_ratio_worsens() {
    let steady = samples::text(100_000, 1);
    let changed: Vec<u8> = steady.iter().copied().chain(steady.to_ascii_uppercase()).collect();
    let found = clearings(&changed);
    assert!(matches!(found[..], [100_000..101_000]), "{found:?}");
}

#[test]
fn lzc_gives_up_a_dictionary_of_noise() {
    let found = clearings(&[samples::random(5_000, 1), samples::text(100_000, 1)].concat());
    assert!(matches!(found[..], [..25_000]), "{found:?}");
}

#[test]
fn drop_the_least_recently_used() {
    assert!(lzt(&changing()) > 5000);
}

#[test]
fn lzt_survives_one_phrase_that_fills_the_dictionary() {
    assert!(lzt(&[vec![0; 35_000], samples::text(1000, 1), vec![0; 1000]].concat()) > 256);
}

#[test]
fn prune() {
    for length in [2, 6, 16] {
        assert!(lzj(&changing(), length) >= 10);
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn any_input_parses_as_the_definitions_say(text in bytes(2500), length in 2..=16usize) {
        appending(&text, Full::Clear);
        lzt(&text);
        lzj(&text, length);
    }
}
