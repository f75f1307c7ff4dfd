//! LZFG against a plain form that keeps a list of boundaries and no trie.

use presskit_core::conformance::{bytes, config};
use presskit_lz77::{Lzfg, LzfgOptions, LzfgToken};
use proptest::prelude::*;

/// The phrase at `at`. The numbers of nodes depend on the trie's history, so they are left at 0.
fn plain_phrase(text: &[u8], at: usize, boundaries: &[usize]) -> LzfgToken {
    let shared = |a: usize, b: usize| {
        text[a..].iter().zip(&text[b..]).take_while(|(a, b)| a == b).count() as u32
    };
    let lens: Vec<u32> = boundaries.iter().rev().map(|&start| shared(start, at)).collect();
    let len = lens.iter().copied().max().unwrap_or(0);
    // The arc starts where the last of the other texts parts from the phrase.
    let along =
        len.saturating_sub(lens.iter().copied().filter(|&other| other < len).fold(1, u32::max));
    match (0..lens.len()).filter(|&age| lens[age] == len).collect::<Vec<_>>()[..] {
        _ if len < 2 => LzfgToken::Literal(text[at]),
        [age] => LzfgToken::Leaf { age: age as u32, along, len },
        _ => LzfgToken::Node { number: 0, along, len },
    }
}

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn phrases_are_the_longest_from_a_boundary(text in bytes(1500), window in 2..80usize) {
        let mut lzfg = Lzfg::new(LzfgOptions::default().phrases(window)).unwrap();
        let (mut at, mut boundaries) = (0, Vec::new());
        for mut phrase in lzfg.tokens(&text) {
            if let LzfgToken::Node { number, .. } = &mut phrase {
                prop_assert!((*number as usize) < window, "numbers are reused");
                *number = 0;
            }
            let recent = &boundaries[boundaries.len().saturating_sub(window)..];
            prop_assert_eq!(phrase, plain_phrase(&text, at, recent), "at {}", at);
            boundaries.push(at);
            at += match phrase {
                LzfgToken::Literal(_) => 1,
                LzfgToken::Node { len, .. } | LzfgToken::Leaf { len, .. } => len as usize,
            };
        }
        prop_assert_eq!(at, text.len());
    }
}
