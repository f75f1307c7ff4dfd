//! The match finders and parsers, against exhaustive search.

mod plain;

use plain::{expand, plain_longest};
use presskit_core::conformance::{bytes, config, samples};
use presskit_matcher::{Finder, FinderOptions, Lattice, Match, MatchFinder, Prices, Sink, Token};
use proptest::prelude::*;

const FINDERS: [Finder; 4] = [Finder::Buckets, Finder::Chains, Finder::LongChains, Finder::Trees];

fn exhaustive(finder: Finder) -> MatchFinder {
    let options = FinderOptions::default().finder(finder).window(256).min_match(4).max_match(20);
    MatchFinder::new(options.depth(1000)).unwrap()
}

struct Flat;

impl Prices for Flat {
    fn literal(&self, _: u8) -> u32 {
        9
    }

    fn copy(&self, found: Match) -> u32 {
        if found.len == 2 && found.distance > 16 { u32::MAX } else { 15 }
    }
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn chains_and_trees_find_the_nearest_longest_match(data in bytes(900)) {
        for kind in [Finder::Chains, Finder::Trees] {
            let mut finder = exhaustive(kind);
            for at in (0..data.len()).filter(|at| at % 7 < 4) {
                let mut found = Vec::new();
                finder.matches(&data, at, |next| found.push(next));
                prop_assert!(found.is_sorted_by(|a, b| a.len < b.len && a.distance < b.distance));
                let expected = Some(plain_longest(&data, at, 256, 20)).filter(|m| m.len >= 4);
                prop_assert_eq!(found.pop(), expected, "{:?} at {}", kind, at);
            }
        }
    }

    #[test]
    fn the_optimal_parse_is_the_cheapest(data in bytes(600)) {
        // A match that is long enough is taken as it is, so none may be.
        let data: Vec<u8> = data.chunks(19).zip(100..).flat_map(|(c, n)| [c, &[n]].concat()).collect();
        prop_assume!((0..data.len()).all(|at| plain_longest(&data, at, 256, 20).len < 20));
        let mut costs = vec![0; data.len() + 1];
        for at in (0..data.len()).rev() {
            let lens = 4..=plain_longest(&data, at, 256, 20).len as usize;
            costs[at] = lens.map(|len| 15 + costs[at + len]).fold(9 + costs[at + 1], u32::min);
        }
        let mut lattice = Lattice::default();
        lattice.fill(&mut exhaustive(Finder::Trees), &data, 0..data.len());
        prop_assert_eq!(lattice.parse(&data, 0..data.len(), &Flat, &mut Vec::new()), costs[0]);
    }

    #[test]
    fn a_slice_may_grow_and_slide(data in bytes(3000), step in 1..400usize, min in 2..7usize) {
        for (kind, parse) in FINDERS.into_iter().flat_map(|kind| [0, 1, 2].map(|n| (kind, n))) {
            let options = FinderOptions::default().finder(kind).window(300).min_match(min);
            let mut finder = MatchFinder::new(options.max_match(40).enough(24).lookahead(2)).unwrap();
            let (mut held, mut tokens, mut lattice) = (Vec::new(), Vec::new(), Lattice::default());
            for piece in data.chunks(step) {
                let range = held.len()..held.len() + piece.len();
                held.extend_from_slice(piece);
                match parse {
                    0 => prop_assert_eq!(finder.greedy(&held, range, &mut tokens), held.len()),
                    1 => prop_assert_eq!(finder.lazy(&held, range, &mut tokens), held.len()),
                    _ => {
                        let middle = range.start + piece.len() / 2;
                        lattice.fill(&mut finder, &held, range.clone());
                        lattice.parse(&held, range.start..middle, &Flat, &mut tokens);
                        lattice.parse(&held, middle..range.end, &Flat, &mut tokens);
                    }
                }
                finder.slide(held.drain(..held.len().saturating_sub(350)).len());
            }
            for token in &tokens {
                if let Token::Match(found) = *token {
                    prop_assert!(found.distance <= 300 && (min..=40).contains(&(found.len as usize)));
                    prop_assert!(parse < 2 || Flat.copy(found) < u32::MAX);
                }
            }
            let mut output = Vec::new();
            expand(tokens, &mut output);
            prop_assert_eq!(&output, &data);
        }
    }
}

#[test]
fn long_chains_find_every_match_of_six_bytes() {
    let (data, mut finder) = (samples::text(5000, 1), exhaustive(Finder::LongChains));
    let mut long = 0;
    for at in 0..data.len() {
        let (expected, mut found) = (plain_longest(&data, at, 256, 20), Match::default());
        finder.matches(&data, at, |next| found = next);
        assert!(found.len <= expected.len && (expected.len < 6 || found == expected), "at {at}");
        long += usize::from(expected.len >= 6);
    }
    assert!(long > 100);
}

#[test]
fn sliding_past_four_gigabytes_loses_no_match() {
    let data = samples::text(3000, 1);
    for kind in FINDERS {
        let parses = [0, u32::MAX as usize - 1000].map(|slid| {
            let (mut finder, mut tokens) = (exhaustive(kind), Vec::new());
            finder.reset(usize::MAX);
            finder.slide(slid);
            finder.lazy(&data, 0..data.len(), &mut tokens);
            tokens
        });
        assert_eq!(parses[0], parses[1], "{kind:?}");
    }
}

#[test]
fn lazy_parsing_waits_for_a_better_match() {
    let data = b"abc.bcdefg.abcdefg";
    let (mut greedy, mut lazy) = (Vec::new(), Vec::new());
    MatchFinder::default().greedy(data, 11..data.len(), &mut greedy);
    MatchFinder::default().lazy(data, 11..data.len(), &mut lazy);
    let copy = |distance, len| Token::Match(Match { distance, len });
    assert_eq!(greedy, [copy(11, 3), copy(8, 4)]);
    assert_eq!(lazy, [Token::Literal(b'a'), copy(8, 6)]);
}

#[test]
fn a_sink_can_refuse_matches_and_stop_the_parse() {
    struct Choosy(Vec<Token>);
    impl Sink for Choosy {
        fn literal(&mut self, byte: u8) {
            self.0.literal(byte);
        }
        fn copy(&mut self, found: Match) {
            assert!(found.len >= 5 && found.distance.is_multiple_of(2));
            self.0.copy(found);
        }
        fn min_match(&self) -> usize {
            5
        }
        fn accepts(&self, found: Match) -> bool {
            found.distance.is_multiple_of(2)
        }
        fn is_full(&self) -> bool {
            self.0.len() >= 1000
        }
    }
    let (data, mut sink, mut output) = (samples::text(9000, 1), Choosy(Vec::new()), Vec::new());
    let end = MatchFinder::default().lazy(&data, 0..data.len(), &mut sink);
    expand(sink.0, &mut output);
    assert!((1001..9000).contains(&end));
    assert_eq!(output, data[..end]);
}
