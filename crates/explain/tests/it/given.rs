//! Decoding what a reader was given. The worked examples are in `docs/textbook.md`.

use crate::{explain, sample, section};
use presskit::registry::{self, Kind};
use presskit_explain::{Explanation, Options};

const TEXT: &str = "the cat, the \"hat\" (and the cat)\n11111";

fn decoded(pipeline: &str, given: &str, options: &Options) -> Result<String, String> {
    match Explanation::given(pipeline, given.as_bytes(), options) {
        Ok(explanation) => Ok(section(&explanation.text(), "the text").trim_end().into()),
        Err(error) => Err(error.to_string()),
    }
}

fn quoted(text: &[u8]) -> Result<String, String> {
    Ok(format!("\"{}\"", text.escape_ascii()))
}

/// What follows `start` on the last line of `text` that has it.
fn after<'a>(text: &'a str, start: &str) -> Option<&'a str> {
    text.lines().rev().find_map(|line| Some(line.split_once(start)?.1))
}

#[test]
fn every_transform_and_parser_takes_the_lines_that_it_prints() {
    let is_transform =
        |stage: &&registry::Stage| matches!(stage.kind(), Kind::Transform | Kind::Parser);
    let forms =
        ["mtf:start=used", "bwt:reorder=on", "lzss:form=original", "bwt+mtf+zrle", "st+lz78"];
    for stages in registry::stages().filter(is_transform).map(|stage| stage.name()).chain(forms) {
        let text = explain(&format!("{stages}+plain"), TEXT.as_bytes(), &Options::default()).text();
        let row = after(&text, "row of the original: ").filter(|_| !stages.contains("reorder"));
        let options = row
            .into_iter()
            .fold(Options::default(), |options, row| options.row(row.parse().unwrap()));
        let last = text.split("\n== ").filter(|pass| pass.contains("\nyields")).last().unwrap();
        let lines: Vec<_> = last.lines().filter(|line| line.starts_with("yields")).collect();
        for lines in [&lines[..], &lines[usize::from(lines[0].contains("tokens"))..]] {
            assert_eq!(
                decoded(stages, &lines.join("\n"), &options),
                quoted(TEXT.as_bytes()),
                "{text}"
            );
        }
    }
}

#[test]
fn every_pairing_takes_the_bits_that_it_prints() {
    for pipeline in registry::pairings().iter().map(ToString::to_string) {
        let text = explain(&pipeline, b"abbab", &Options::default()).text();
        let mut options = Options::default().length(5);
        let mut block = Vec::new();
        pipeline
            .parse::<presskit::Pipeline>()
            .unwrap()
            .chain()
            .unwrap()
            .encode_block(b"abbab", &mut block)
            .unwrap();
        let mut bits: String = block.iter().map(|byte| format!("{byte:08b}")).collect();
        if let Some(printed) = after(&text, "the coder's output is ") {
            bits = printed.into();
            let row = after(&text, "row of the original: ");
            options =
                row.into_iter().fold(options, |options, row| options.row(row.parse().unwrap()));
        }
        assert_eq!(decoded(&pipeline, &bits, &options), quoted(b"abbab"), "{text}");
    }
}

#[test]
fn the_bits_so_far_stand_for_the_text_so_far() {
    let (pipeline, options) = ("ppm:order=1+arith:width=8", Options::default().alphabet(b"abc"));
    for seed in 0..30 {
        let text = sample(b"abc", 9, seed);
        let there = explain(pipeline, &text, &options).text();
        let bits = after(&there, "bits so far: ").unwrap();
        let back = Explanation::given(pipeline, bits.as_bytes(), &options.clone().length(9))
            .unwrap()
            .text();
        // The same bits may also be another text's whole code, and then both are named.
        let text = quoted(&text).unwrap();
        assert!(
            back.ends_with(&format!("{text}\n")) || after(&back, "they stand for ") == Some(&text),
            "{back}"
        );
    }
}

#[test]
fn symbols_that_the_bits_do_not_settle_are_said_to_be_so() {
    let options = Options::default().alphabet(b"abc").length(9);
    let text = Explanation::given("arith", b"00", &options).unwrap().text();
    assert!(text.contains("the bits settle 1 of the 9 symbols"), "{text}");
}

#[test]
fn impossible_input_says_at_which_step_it_fails() {
    let abc = || Options::default().alphabet(b"abc");
    let cases = [
        ("mtf", "0 1 3", abc(), "at step 3, the ranks go up to 2, so 3 is none"),
        ("symrank", "0 x", abc(), "at step 2, `x` is not a number"),
        ("bwt", "abd", abc().row(0), "at step 3, 'd' is not in the alphabet"),
        ("bwt", "bab", abc().row(1), "step 2 of 3 leads back to row 1"),
        ("bwt", "ba", abc().row(2), "row 2 lies outside"),
        ("bwt", "ba", abc(), "the row of the original is needed"),
        ("st:order=2", "abc", abc().row(0), "at step 1 of 3"),
        ("lz78", "(0,a) (2,b)", abc(), "at step 2: code 2 is not in the dictionary"),
        ("lz78", "(0,a) (1,b", abc(), "at step 2, the brackets do not match"),
        ("lzss", "a (1,99999999)", Options::default(), "at step 2, a length must be"),
        ("lzw", "0 1", abc().length(3), "at step 3: the codes run out"),
        ("lzw+plain", "97 98", Options::default().length(2), "leave the coder out"),
        ("arith", "0101", abc(), "give its length"),
        ("arith", "", Options::default().alphabet(b"ab").length(9), "at step 1, the bits run out"),
        ("huffman-adaptive", "11", abc().length(1), "at step 1"),
        ("dmc+arith", "0000000000000", abc().length(2), "at step 1, the bits lead to no symbol"),
        (
            "ppm:order=0+arith",
            &"1".repeat(40),
            abc().length(5),
            "at step 4, the bits lead to no symbol",
        ),
        ("mtf", "0", abc().row(0), "a row is of no use"),
    ];
    for (pipeline, given, options, cause) in cases {
        let outcome = decoded(pipeline, given, &options);
        assert!(
            outcome.as_ref().is_err_and(|error| error.contains(cause)),
            "{pipeline}: {outcome:?}"
        );
    }
}

#[test]
fn a_last_column_is_taken_just_if_some_text_has_it() {
    let texts =
        || (0..64u8).map(|bits| (0..6).map(|at| b'a' + (bits >> at & 1)).collect::<Vec<_>>());
    for (stage, order) in [("bwt", 6), ("st:order=2", 2)] {
        let sorted = |text: &[u8]| {
            let mut starts: Vec<_> = (0..6).collect();
            starts.sort_by_key(|&start| text.repeat(2)[start..start + order].to_vec());
            starts
        };
        for (column, row) in texts().flat_map(|column| [0, 3].map(|row| (column.clone(), row))) {
            let has_it = |text: &Vec<u8>| {
                let starts = sorted(text);
                let is_original = starts[row] == 0
                    || (order == 6 && text.repeat(2)[starts[row]..].starts_with(text));
                is_original
                    && starts.iter().map(|start| text[(start + 5) % 6]).eq(column.iter().copied())
            };
            let found =
                decoded(stage, str::from_utf8(&column).unwrap(), &Options::default().row(row));
            assert_eq!(
                found.ok(),
                texts().find(has_it).and_then(|text| quoted(&text).ok()),
                "{stage} {row}"
            );
        }
    }
}

#[test]
fn noise_is_decoded_or_refused_and_never_panics() {
    let pairings = registry::pairings();
    for (seed, pipeline) in (0..).zip(pairings.iter().map(ToString::to_string)) {
        let bits = String::from_utf8(sample(b"10", 1 + seed as usize % 90, seed)).unwrap();
        if let Ok(text) = decoded(&pipeline, &bits, &Options::default().length(4)) {
            assert!(text.len() >= 6, "{pipeline}: {text}");
        }
    }
}
