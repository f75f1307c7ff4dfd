//! What makes ACB ACB, against a plain form that lists all past positions at every step.

use presskit_acb::{Acb, AcbOptions, ErrorKind, Limits, Token};
use presskit_core::conformance::{bytes, config, samples};
use proptest::prelude::*;
use std::{cmp::Reverse, collections::BTreeSet};

/// Positions in order of context, and then newest first.
type Sorted = BTreeSet<([u8; 8], Reverse<usize>)>;

/// The last eight bytes before `at`, right to left.
fn context(text: &[u8], at: usize) -> [u8; 8] {
    std::array::from_fn(|back| at.checked_sub(back + 1).map_or(0, |at| text[at]))
}

fn shared(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// The position at `delta`, and the most that a nearer neighbour has of its content.
fn plain_lookup(sorted: &Sorted, text: &[u8], delta: i32) -> (usize, usize) {
    let now = context(text, text.len());
    let (mut near, mut far): (Vec<_>, Vec<_>) = sorted.iter().partition(|entry| entry.0 >= now);
    far.reverse();
    let likeness = |side: &[&([u8; 8], _)]| side.first().map(|entry| shared(&entry.0, &now));
    if likeness(&far) > likeness(&near) {
        std::mem::swap(&mut near, &mut far);
    }
    let position = |delta: i32| {
        let entry = if delta >= 0 { near.get(delta as usize) } else { far.get(!delta as usize) };
        entry.map(|entry| entry.1.0)
    };
    let chosen = position(delta).expect("the neighbour exists");
    let nearer = (0..).flat_map(|n| [n, -1 - n]).take_while(|&other| other != delta);
    let lens = nearer.filter_map(position).map(|at| shared(&text[at..], &text[chosen..]));
    (chosen, lens.max().unwrap_or(0))
}

/// Decodes by the definition, and checks what each token claims to be implied.
fn plain_decode(tokens: impl Iterator<Item = Token>, capacity: usize) -> Vec<u8> {
    let (mut text, mut oldest, mut sorted) = (Vec::new(), 0, Sorted::new());
    for token in tokens {
        let end = text.len().saturating_sub(3);
        if end - oldest > capacity {
            oldest = end - capacity / 4;
            sorted.clear();
        }
        let new = oldest + sorted.len()..end;
        sorted.extend(new.map(|at| (context(&text, at), Reverse(at))));
        match token {
            Token::Literal(byte) => text.push(byte),
            Token::Phrase { delta, len, implied } => {
                let (chosen, known) = plain_lookup(&sorted, &text, delta);
                assert!(implied as usize == known && len > implied, "{token:?} after {known}");
                (chosen..chosen + len as usize).for_each(|at| text.push(text[at]));
            }
        }
    }
    text
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn tokens_mean_what_the_definition_says(text in bytes(1500), neighbours in 1..300usize) {
        let mut acb = Acb::new(AcbOptions::default().neighbours(neighbours)).unwrap();
        prop_assert_eq!(&plain_decode(acb.tokens(&text), usize::MAX), &text);
        let tokens: Vec<_> = acb.tokens(&text).collect();
        prop_assert_eq!(acb.restore(&tokens, Limits::default()), Ok(text));
    }
}

#[test]
fn so_they_do_in_a_deep_tree_and_in_a_full_one() {
    let text = [samples::text(6000, 1), vec![0; 3000], samples::text(500, 2)].concat();
    for memory in [64 << 10, 1 << 20] {
        let mut acb = Acb::new(AcbOptions::default().memory(memory)).unwrap();
        assert!(plain_decode(acb.tokens(&text), memory / 34) == text, "in {memory} bytes");
        let tokens: Vec<_> = acb.tokens(&text).collect();
        assert!(acb.restore(&tokens, Limits::default()).unwrap() == text, "in {memory} bytes");
    }
}

#[test]
fn a_neighbour_is_picked_when_the_anchor_leads_astray() {
    // Read right to left, the contexts sort as `#A`, `#C`, `#Z`. So after `Z#` the anchor is `C#`,
    // whose content has only `re` of what follows. The next neighbour has it all.
    let text = b"XY;A#remarkable;C#red;Z#remarkable";
    let last = Acb::new(AcbOptions::default().neighbours(2)).unwrap().tokens(text).last();
    assert_eq!(last, Some(Token::Phrase { delta: 1, len: 10, implied: 2 }));
}

#[test]
fn tokens_that_are_no_parse_are_refused_by_number() {
    let start = b"XY;A#remarkable;C#red;Z#".map(Token::Literal);
    let restore = |delta, len, implied, limits| {
        Acb::default()
            .restore(&[&start[..], &[Token::Phrase { delta, len, implied }]].concat(), limits)
    };
    assert_eq!(restore(1, 6, 2, Limits::default()).unwrap(), b"XY;A#remarkable;C#red;Z#remark");
    for (delta, len, implied, message) in [
        (100, 6, 2, "no neighbour at +100"),
        (i32::MIN, 6, 2, "no neighbour"),
        (1, 6, 0, "imply 2 bytes"),
        (1, 2, 2, "has 3 to 65536, not 2"),
        (1, 65_537, 2, "not 65537"),
    ] {
        let error = restore(delta, len, implied, Limits::default()).unwrap_err().to_string();
        assert!(error.contains("token 25: ") && error.contains(message), "{error}");
    }
    let too_long = restore(1, 6, 2, Limits::default().with_output(29));
    assert_eq!(too_long.unwrap_err().kind(), ErrorKind::OutputLimit);
    assert_eq!(restore(1, u32::MAX, 2, Limits::NONE).unwrap_err().kind(), ErrorKind::Corrupt);
}
