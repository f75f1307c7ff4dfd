//! Decoding a short stream over a large alphabet with no tree.
//!
//! Building the tree takes time in proportion to the alphabet, which a file of tiny blocks would have a decoder
//! spend on each. But a move-to-front list is always the symbols that were used, newest first, and then all the
//! others in order. So only the used ones need to be kept.

use alloc::vec::Vec;

/// A step takes time in proportion to the symbols used, so beyond this length the tree is quicker.
const MAX_LEN: usize = 1024;

/// Whether `len` ranks over `alphabet` symbols are too few to pay for a tree.
pub(super) fn suits(len: usize, alphabet: usize) -> bool {
    len <= MAX_LEN.min(alphabet / 16)
}

/// Appends the symbols that `ranks` stand for. Their number must [suit](suits) their alphabet.
pub(super) fn decode(ranks: &[u16], symbols: &mut Vec<u16>) {
    let (mut newest_first, mut sorted, mut used) = ([0; MAX_LEN], [0; MAX_LEN], 0);
    for &rank in ranks {
        let place = usize::from(rank).min(used);
        if place == used {
            // Count along the unused symbols, stepping over each used one.
            let (mut symbol, mut passed) = (rank - used as u16, 0);
            while passed < used && sorted[passed] <= symbol {
                (symbol, passed) = (symbol + 1, passed + 1);
            }
            (newest_first[used], sorted[used]) = (symbol, symbol);
            sorted[passed..=used].rotate_right(1);
            used += 1;
        }
        newest_first[..=place].rotate_right(1);
        symbols.push(newest_first[0]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SplayList;

    #[test]
    fn it_gives_the_symbols_of_the_tree() {
        for modulus in [3, 700, 1 << 16] {
            let ranks = (1..=MAX_LEN).map(|step| ((1 << 20) - step * step) % modulus);
            let (mut tree, mut symbols) = (SplayList::new(1 << 16), Vec::new());
            decode(&ranks.clone().map(|rank| rank as u16).collect::<Vec<_>>(), &mut symbols);
            let expected = ranks.map(|rank| tree.decode(rank).unwrap() as u16);
            assert!(expected.eq(symbols));
        }
    }
}
