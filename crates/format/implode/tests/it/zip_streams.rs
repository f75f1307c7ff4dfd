//! ZIP method 6, against streams built bit by bit from the steps in PKWARE's APPNOTE.

use crate::archive;
use presskit_core::bits::LsbWriter;
use presskit_core::conformance::{Detects, bytes, check_format, config, samples};
use presskit_implode::zip::{self, Decoder, Encoder, ZipOptions};
use presskit_implode::{ErrorKind, Incremental, Limits, Result};
use presskit_matcher::{Match, Token};
use proptest::prelude::*;

/// The flags of the four combinations of window and trees.
pub(crate) const FLAGS: [u16; 4] = [0, 2, 4, 6];

/// Each symbol's word and its length, by APPNOTE's loop from the longest word to the shortest.
fn shannon_fano_words(lengths: &[u8]) -> Vec<(u64, u32)> {
    let mut order: Vec<usize> = (0..lengths.len()).collect();
    order.sort_by_key(|&symbol| lengths[symbol]);
    let (mut words, mut code, mut increment) = (vec![(0, 0); lengths.len()], 0u16, 0);
    for &symbol in order.iter().rev() {
        code += increment;
        increment = 1 << (16 - lengths[symbol]);
        words[symbol] = (code.reverse_bits().into(), lengths[symbol].into());
    }
    words
}

/// A tree that is 16 deep: a ladder of short words, and a thick bottom.
fn deep_tree(symbols: usize) -> Vec<u8> {
    let ladder = 16 - symbols.ilog2() as u8;
    let mut lengths = [(1..=ladder).collect(), vec![15; ladder.into()]].concat();
    lengths.resize(symbols, 16);
    lengths.rotate_left(3);
    lengths
}

fn stream(flags: u16, min_match: u32, tokens: &[Token]) -> Vec<u8> {
    let (low_bits, has_literal_tree) = (6 + u32::from(flags & 2 != 0), flags & 4 != 0);
    let (literal_tree, tree) = (deep_tree(256), deep_tree(64));
    let mut code = Vec::new();
    for lengths in [&literal_tree, &tree, &tree].into_iter().skip(usize::from(!has_literal_tree)) {
        code.push((lengths.len() - 1) as u8);
        code.extend(lengths.iter().map(|length| length - 1));
    }
    let (literal_words, words) = (shannon_fano_words(&literal_tree), shannon_fano_words(&tree));
    let mut bits = LsbWriter::new(&mut code);
    for &token in tokens {
        match token {
            Token::Literal(byte) if has_literal_tree => {
                bits.write_all([(1, 1), literal_words[usize::from(byte)]])
            }
            Token::Literal(byte) => bits.write_all([(1, 1), (byte.into(), 8)]),
            Token::Match(Match { distance, len }) => {
                let (offset, len) = (distance as usize - 1, (len - min_match) as usize);
                let low = (offset as u64 % (1 << low_bits), low_bits);
                bits.write_all([(0, 1), low, words[offset >> low_bits], words[len.min(63)]]);
                bits.write_all(len.checked_sub(63).map(|extra| (extra as u64, 8)));
            }
        }
    }
    bits.finish();
    code
}

fn expand(tokens: &[Token]) -> Vec<u8> {
    let mut output = Vec::<u8>::new();
    for &token in tokens {
        match token {
            Token::Literal(byte) => output.push(byte),
            Token::Match(Match { distance, len }) => (0..len).for_each(|_| {
                output.push(
                    output.len().checked_sub(distance as usize).map_or(0, |from| output[from]),
                );
            }),
        }
    }
    output
}

fn copy(distance: u32, len: u32) -> Token {
    Token::Match(Match { distance, len })
}

fn decode(code: &[u8], options: ZipOptions) -> Result<Vec<u8>> {
    zip::decompress(code, options, Limits::default())
}

#[test]
fn a_match_before_the_start_reads_zeros() {
    let code = stream(0, 2, &[copy(4096, 2), Token::Literal(b'a'), copy(5, 7)]);
    assert_eq!(
        decode(&code, ZipOptions::from_flags(0).expected_size(10)).unwrap(),
        b"\0\0a\0\0\0\0a\0\0"
    );
}

#[test]
fn pkzip_101_ties_the_shortest_match_to_the_window() {
    for (flags, min_match) in [(0, 2), (2, 3), (4, 2), (6, 3)] {
        let code = stream(flags, min_match, &[Token::Literal(b'a'), copy(1, 4)]);
        let options = ZipOptions::from_flags(flags);
        assert_eq!(decode(&code, options.pkzip101(true)).unwrap(), b"aaaaa");
        assert_eq!(decode(&code, options).unwrap() == b"aaaaa", flags == 0 || flags == 6);
    }
}

#[test]
fn the_example_reads_its_archives_and_those_of_pkzip_101() {
    let text = samples::text(3000, 1);
    for (flags, is_old) in FLAGS.into_iter().flat_map(|flags| [(flags, false), (flags, true)]) {
        let file = archive::create(b"NAME", &text, ZipOptions::from_flags(flags).pkzip101(is_old))
            .unwrap();
        let members = archive::imploded_members(&file).unwrap();
        assert_eq!((members.len(), members[0].name, members[0].flags), (1, &b"NAME"[..], flags));
        assert!(members[0].extract().unwrap() == text);
    }
}

#[test]
fn it_conforms_without_a_size() {
    for options in [ZipOptions::default(), ZipOptions::from_flags(0).level(3)] {
        let decoder = |limits| Decoder::new(options, limits).unwrap();
        check_format(|| Encoder::new(options).unwrap(), decoder, Detects::Nothing);
    }
}

#[test]
fn with_a_size_every_cut_is_noticed_and_nothing_after_is_consumed() {
    let input = samples::small();
    for flags in FLAGS {
        let options = ZipOptions::from_flags(flags).expected_size(input.len() as u64);
        let code = zip::compress(&input, options).unwrap();
        for len in 0..code.len() {
            let error = decode(&code[..len], options).unwrap_err();
            assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(len as u64)));
        }
        let (mut decoder, mut output) =
            (Decoder::new(options, Limits::default()).unwrap(), Vec::new());
        assert_eq!(
            decoder.process_all(&[&code[..], b"PK\x01\x02"].concat(), &mut output),
            Ok(code.len())
        );
        assert_eq!(output, input);
    }
}

#[test]
fn without_a_size_a_cut_inside_a_token_is_noticed() {
    let code = stream(0, 2, &[Token::Literal(b'a'), Token::Literal(b'b')]);
    let error = decode(&code[..code.len() - 1], ZipOptions::from_flags(0)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Truncated);
}

#[test]
fn without_a_size_the_padding_of_pkzip_is_no_literal() {
    let mut code = stream(0, 2, &[Token::Literal(b'a')]);
    *code.last_mut().unwrap() |= 0b10;
    assert_eq!(decode(&code, ZipOptions::from_flags(0)).unwrap(), b"a");
}

#[test]
fn bad_input_is_named() {
    let options = ZipOptions::from_flags(0);
    for (code, cause) in [
        (&[0, 0xf5][..], "the length tree: it has 16 symbols, not 64"),
        (&[4, 0xf5, 0xf5, 0xf5, 0xf5, 0xf5], "it has 80 symbols"),
        (&[3, 0xf5, 0xf5, 0xf5, 0xf6], "gaps"),
        (&[3, 0xf5, 0xf5, 0xf5, 0xf5, 3, 0xf5, 0xf5, 0xf5, 0xf4], "the distance tree"),
        (&stream(0, 2, &[copy(1, 9)]), "past the stated size of 5 bytes"),
    ] {
        let error = decode(code, options.expected_size(5)).unwrap_err();
        assert!(error.kind() == ErrorKind::Corrupt && error.to_string().contains(cause), "{error}");
        assert_eq!(error.offset(), Some(code.len() as u64 - 1));
    }
}

#[test]
fn bad_options_are_named() {
    let message = |options| decode(&[], options).unwrap_err().to_string();
    assert_eq!(
        message(ZipOptions::default().window(1024)),
        "window must be 4096 or 8192, not 1024"
    );
    assert_eq!(message(ZipOptions::default().trees(1)), "trees must be from 2 to 3, not 1");
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn deep_trees_are_read_in_all_four_forms(
        form in 0..4usize,
        fields in prop::collection::vec((any::<bool>(), 0..8192u32, 0..=318u32), 0..300),
    ) {
        let flags = FLAGS[form];
        let (window, min_match) = (4096 << (form % 2), 2 + form as u32 / 2);
        let token = |&(is_literal, offset, len)| match is_literal {
            true => Token::Literal(offset as u8),
            false => copy(1 + offset % window, min_match + len),
        };
        let tokens: Vec<_> = fields.iter().map(token).collect();
        let (code, expected) = (stream(flags, min_match, &tokens), expand(&tokens));
        let options = ZipOptions::from_flags(flags);
        prop_assert!(decode(&code, options.expected_size(expected.len() as u64)).unwrap() == expected);
        prop_assert!(decode(&code, options).unwrap() == expected);
    }

    #[test]
    fn any_options_round_trip(input in bytes(9000), form in 0..4usize, is_old: bool, level in 1..=9u32) {
        let options = ZipOptions::from_flags(FLAGS[form]).pkzip101(is_old).level(level);
        prop_assert_eq!(decode(&zip::compress(&input, options).unwrap(), options), Ok(input));
    }
}
