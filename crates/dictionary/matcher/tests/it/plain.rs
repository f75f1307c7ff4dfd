//! The plain forms that parses are checked against, here and in `presskit-lz77`.

use presskit_matcher::{Match, Token};

/// Appends what `tokens` spell.
pub(crate) fn expand(tokens: impl IntoIterator<Item = Token>, output: &mut Vec<u8>) {
    for token in tokens {
        match token {
            Token::Literal(byte) => output.push(byte),
            Token::Match(Match { distance, len }) => {
                (0..len).for_each(|_| output.push(output[output.len() - distance as usize]));
            }
        }
    }
}

/// The longest match at `at` within the window, and the nearest of that length.
pub(crate) fn plain_longest(data: &[u8], at: usize, window: usize, max: usize) -> Match {
    let at_distance = |distance: usize| {
        let pairs = data[at..].iter().zip(&data[at - distance..]).take(max);
        Match { distance: distance as u32, len: pairs.take_while(|(a, b)| a == b).count() as u32 }
    };
    (1..=at.min(window)).rev().map(at_distance).max_by_key(|found| found.len).unwrap_or_default()
}
