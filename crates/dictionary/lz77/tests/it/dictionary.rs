//! Preset dictionaries, which work alike in every stage that takes one.

use crate::plain::expand;
use crate::stages::{compress, double_hash};
use presskit_core::conformance::samples;
use presskit_dev::heap::measure;
use presskit_lz77::*;

const FINDERS: [Finder; 4] = [Finder::Buckets, Finder::Chains, Finder::LongChains, Finder::Trees];

/// A chain for each stage and finder, with `dictionary`.
fn chains(dictionary: &[u8]) -> Vec<Chain> {
    let lzss = |options| Lzss::new(options).unwrap().with_dictionary(dictionary);
    let usual = LzssOptions::default();
    let mut stages: Vec<Box<dyn Transform>> = vec![
        Box::new(LzFast::default().with_dictionary(dictionary)),
        Box::new(double_hash().with_dictionary(dictionary)),
        Box::new(LzRep::default().with_dictionary(dictionary)),
        Box::new(lzss(usual.parse(Parse::Optimal))),
        Box::new(lzss(usual.form(LzssForm::Original).window(32 << 10).max_match(18))),
    ];
    stages.extend(FINDERS.map(|finder| Box::new(lzss(usual.finder(finder))) as Box<dyn Transform>));
    let chain = |stage| Chain::builder().boxed_transform(stage).coder(Plain).unwrap();
    stages.into_iter().map(chain).collect()
}

#[test]
fn a_dictionary_serves_every_message() {
    let dictionary = samples::text(30_000, 1);
    for (nth, (mut bare, mut primed)) in
        chains(&[]).into_iter().zip(chains(&dictionary)).enumerate()
    {
        for seed in 2..6 {
            let message = samples::text(400, seed);
            let code = compress(&mut primed, &message);
            assert!(code.len() < compress(&mut bare, &message).len() * 5 / 6, "chain {nth}");
            let mut output = Vec::new();
            assert!(bare.decompress(&code, &mut output, Limits::default()).is_err());
            primed.decompress(&code, &mut output, Limits::default()).unwrap();
            assert_eq!(output, message);
        }
    }
}

#[test]
fn a_message_does_not_depend_on_those_before_it() {
    let dictionary = samples::text(9_000, 1);
    let mut reused = chains(&dictionary);
    // The long ones overflow the undo log, or need larger tables.
    for (seed, len) in (2..).zip([100, 700, 1, 100, 8_000, 100, 30_000, 100]) {
        let message = samples::text(len, seed);
        for (nth, (reused, mut fresh)) in reused.iter_mut().zip(chains(&dictionary)).enumerate() {
            assert!(compress(reused, &message) == compress(&mut fresh, &message), "{nth}: {len}");
        }
    }
}

#[test]
fn the_parse_is_that_of_a_finder_that_starts_after_the_dictionary() {
    let (dictionary, message) = (samples::text(5_000, 1), samples::text(600, 2));
    let joined = [&dictionary[..], &message].concat();
    for kind in FINDERS {
        // From five bytes up, every match saves space.
        let options = FinderOptions::default().finder(kind).window(128 << 10).min_match(5);
        let (mut finder, mut expected) =
            (MatchFinder::new(options.enough(128)).unwrap(), Vec::new());
        finder.reset(joined.len());
        finder.lazy(&joined, dictionary.len()..joined.len(), &mut expected);
        let options = LzssOptions::default().finder(kind).min_match(5);
        let mut stage = Lzss::new(options).unwrap().with_dictionary(&dictionary);
        for _ in 0..2 {
            assert_eq!(stage.tokens(&message).collect::<Vec<_>>(), expected, "{kind:?}");
        }
    }
}

#[test]
fn another_dictionary_replaces_the_first() {
    let (first, second) = (samples::random(3_000, 1), samples::random(3_000, 2));
    let message = &second[1_000..1_200];
    macro_rules! check {
        ($stage:expr) => {
            let mut stage = $stage.with_dictionary(&first);
            assert_eq!(stage.tokens(message).count(), message.len());
            let tokens: Vec<Token> = stage.with_dictionary(&second).tokens(message).collect();
            assert_eq!(tokens, [Token::Match(Match { distance: 2_000, len: 200 })]);
            let mut output = second.clone();
            expand(tokens, &mut output);
            assert_eq!(&output[second.len()..], message);
        };
    }
    check!(Lzss::default());
    check!(LzFast::default());
    check!(double_hash());
    check!(LzRep::default());
}

#[test]
fn later_messages_allocate_nothing() {
    let message = samples::text(300, 2);
    for mut chain in chains(&samples::text(30_000, 1)) {
        let (mut code, mut output) = (Vec::with_capacity(1000), Vec::with_capacity(1000));
        let mut round_trip = || {
            code.clear();
            output.clear();
            chain.compress(&message, &mut code).unwrap();
            chain.decompress(&code, &mut output, Limits::default()).unwrap();
        };
        round_trip();
        assert_eq!(measure(round_trip).1.allocations, 0);
    }
}
