//! From sorting rotations to sorting suffixes.
//!
//! The least rotation of a text is some number of copies of a Lyndon word: a word smaller than all its
//! other rotations. The rotations of a Lyndon word are in the same order as its suffixes.

/// Where the first least rotation of `text` starts, and the length of the word that it repeats.
pub(crate) fn least_rotation(text: &[u8]) -> (usize, usize) {
    let len = text.len();
    let at = |index: usize| text[if index < len { index } else { index - len }];
    // Every start before `rival`, other than `best`, has lost to another.
    let (mut best, mut rival) = (0, 1);
    loop {
        rival = skip_larger(text, best, rival);
        if rival >= len {
            return (best, len);
        }
        let shared = shared_prefix(text, best, rival);
        if shared == len {
            return (best, rival - best);
        }
        // The starts within the loser's shared prefix lose to those within the winner's.
        if at(best + shared) < at(rival + shared) {
            rival += shared + 1;
        } else {
            best = rival.max(best + shared + 1);
            rival = best + 1;
        }
    }
}

/// Passes the starts from `rival` on whose first eight bytes are larger than those of `best`.
fn skip_larger(text: &[u8], best: usize, mut rival: usize) -> usize {
    const STRIDE: usize = 32;
    let word = |at: usize| Some(u64::from_be_bytes(*text.get(at..)?.first_chunk()?));
    let Some(least) = word(best) else { return rival };
    loop {
        for _ in 0..STRIDE {
            if word(rival).is_none_or(|word| word <= least) {
                return rival;
            }
            rival += 1;
        }
        let all_larger =
            |bytes: &&[u8; STRIDE]| bytes.iter().fold(255, |a, &b| b.min(a)) > text[best];
        rival += STRIDE * text[rival..].as_chunks().0.iter().take_while(all_larger).count();
    }
}

/// How many bytes the rotations at `a` and `b` have in common at their start.
fn shared_prefix(text: &[u8], mut a: usize, mut b: usize) -> usize {
    let mut shared = 0;
    while shared < text.len() {
        let span = (text.len() - a.max(b)).min(text.len() - shared);
        let (x, y) = (&text[a..a + span], &text[b..b + span]);
        let words = x.as_chunks::<8>().0.iter().zip(y.as_chunks::<8>().0);
        let whole = 8 * words.take_while(|(x, y)| x == y).count();
        let equal = whole + x[whole..].iter().zip(&y[whole..]).take_while(|(x, y)| x == y).count();
        shared += equal;
        if equal < span {
            break;
        }
        (a, b) = ((a + span) % text.len(), (b + span) % text.len());
    }
    shared
}
