//! The tokens of the formats. Streams from other programs are in `docs/textbook.md`.

use crate::{decoding, sample};
use presskit::{EncodeOptions, Flush, Format};
use presskit_core::conformance::samples;
use presskit_explain::{Explanation, Options};

const FORMATS: [&str; 9] = [
    "deflate",
    "zlib",
    "gzip:level=10",
    "dcl:literals=raw,window=1k",
    "dcl:literals=coded",
    "z",
    "z:bits=9",
    "z:bits=10",
    "v42bis:codewords=1024",
];

/// `pieces` in `format`, with a full flush after each but the last.
fn compress(format: &Format, pieces: &[&[u8]]) -> Vec<u8> {
    let (mut encoder, mut data) = (format.encoder(&EncodeOptions::default()).unwrap(), Vec::new());
    let (last, earlier) = pieces.split_last().unwrap();
    for piece in earlier {
        let mut room = vec![0; 1 << 16];
        let progress = encoder.process(piece, &mut room, Flush::Full).unwrap();
        assert_eq!(progress.consumed, piece.len());
        data.extend_from_slice(&room[..progress.written]);
    }
    encoder.process_all(last, &mut data).unwrap();
    data
}

#[test]
fn the_tokens_account_for_every_bit_and_every_byte() {
    let (words, noise) = (samples::text(6000, 1), samples::random(700, 2));
    for format in FORMATS.map(|name| name.parse::<Format>().unwrap()) {
        let inputs: [&[&[u8]]; 3] =
            [&[b""], &[b"a"], &[&words, &noise, &[0; 600], &sample(b"ab\0", 900, 3)]];
        for pieces in inputs {
            let (text, data) = (pieces.concat(), compress(&format, pieces));
            let shown =
                Explanation::of_format(&format, &data, &decoding().verbose(true)).unwrap().text();
            let sizes = format!("\n{} bits for {} byte", 8 * data.len(), text.len());
            assert!(shown.contains(&sizes), "{format}: {:?}", shown.lines().last());

            // A match stands in the notes of the step that it covers.
            let mut at = 0;
            for line in shown.lines() {
                at = line.get(..5).and_then(|at| at.trim().parse().ok()).unwrap_or(at);
                if let Some((_, copy)) = line.split_once("so copy ") {
                    let numbers: Vec<usize> =
                        copy.split(' ').filter_map(|word| word.parse().ok()).collect();
                    assert!(
                        text[at..][..numbers[0]] == text[at - numbers[1]..][..numbers[0]],
                        "{line}"
                    );
                } else if let Some((_, literal)) = line.split_once(" literal '") {
                    assert_eq!(literal, format!("{}'", text[at].escape_ascii()));
                }
            }
        }
    }
}

#[test]
fn a_long_text_is_shown_only_at_its_start() {
    for text in [samples::text(9000, 4), samples::random(9000, 5)] {
        for format in FORMATS.map(|name| name.parse::<Format>().unwrap()) {
            let shown = Explanation::of_format(&format, &text, &Options::default()).unwrap().text();
            assert!(
                shown.contains("bits for the first ") && shown.lines().count() < 1200,
                "{format}"
            );
        }
    }
}

#[test]
fn damaged_data_is_shown_as_it_decodes_or_gets_the_decoders_error() {
    for format in FORMATS.map(|name| name.parse::<Format>().unwrap()) {
        let (data, mut errors) = (compress(&format, &[&sample(b"abc", 150, 6)]), 0);
        for at in 0..data.len() {
            let mut damaged = data.clone();
            damaged[at] ^= 1 << (at % 8);
            for data in [&damaged[..], &data[..at]] {
                if let Err(error) = Explanation::of_format(&format, data, &decoding()) {
                    assert!(error.to_string().contains("of text: "), "{error}");
                    errors += 1;
                }
            }
        }
        assert!(errors > 0, "{format}");
    }
}
