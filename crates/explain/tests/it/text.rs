//! The explanation as text. The worked examples are in `docs/textbook.md`, which the command's tests run.

use crate::{decoding, explain};
use presskit_explain::{Explanation, Options};

const TEXT: &[u8] = b"the cat and the hat and the cat";

/// The sum of the bits of each pass's steps, by the pass's title.
fn step_bits(text: &str) -> std::collections::BTreeMap<&str, f64> {
    let bits = |line: &str| line.get(21..29)?.trim().parse::<f64>().ok();
    let passes = text.split("\n== ").filter_map(|pass| pass.split_once(" ==\n"));
    let passes = passes.filter(|(_, steps)| steps.contains("   at  "));
    passes
        .map(|(title, steps)| {
            (
                title,
                steps
                    .replace('…', ".")
                    .lines()
                    .filter(|line| line.starts_with(' '))
                    .filter_map(bits)
                    .sum(),
            )
        })
        .collect()
}

#[test]
fn every_pairing_shows_steps_that_cost_the_same_in_both_directions() {
    for pipeline in presskit::registry::pairings() {
        let [there, back] = [Options::default(), decoding()]
            .map(|options| Explanation::new(&pipeline, TEXT, &options).unwrap().text());
        assert!(!there.contains("no steps") && !back.contains("no steps"), "{there}{back}");
        assert!(!step_bits(&there).is_empty(), "{there}");
        assert_eq!(step_bits(&there), step_bits(&back), "{there}{back}");
    }
}

#[test]
fn every_preset_explains_empty_and_long_inputs_in_both_directions() {
    for level in [1, 3, 6, 9] {
        let pipeline = presskit::Pipeline::level(level).unwrap();
        for input in [&[][..], b"a", &TEXT.repeat(40)] {
            let mut code = Vec::new();
            pipeline.chain().unwrap().encode_block(input, &mut code).unwrap();
            for options in [Options::default(), decoding()] {
                let text = Explanation::new(&pipeline, input, &options).unwrap().text();
                assert!(text.contains(&format!("total: {} bytes", code.len())), "{text}");
            }
        }
    }
}

#[test]
fn the_arithmetic_coder_shows_pending_bits_and_then_sends_them() {
    let text = explain("ppm:order=0+arith:width=12", TEXT, &Options::default()).text();
    let mut code = Vec::new();
    let pipeline: presskit::Pipeline = "ppm:order=0+arith:width=12".parse().unwrap();
    pipeline.chain().unwrap().encode_block(TEXT, &mut code).unwrap();
    let code: String = code.iter().map(|byte| format!("{byte:08b}")).collect();
    assert!(text.contains("(E3)") && text.contains("pending bits: 1"), "{text}");
    for (_, sent) in text.lines().filter_map(|line| line.split_once("bits so far: ")) {
        match sent.strip_prefix('…') {
            Some(end) => assert!(code.contains(end), "{sent} is not in {code}"),
            None => {
                assert!(sent == "none" || code.starts_with(sent), "{sent} does not start {code}")
            }
        }
    }
}

#[test]
fn ranks_are_numbers_under_every_coder() {
    for coder in ["plain", "huffman", "huffman-adaptive", "huffman-context", "rans", "mtf+plain"] {
        let text = explain(&format!("bwt+mtf+{coder}"), b"possess", &Options::default()).text();
        let (_, ranks) = text.split_once(" on the ranks of mtf ==").unwrap();
        assert!(
            ranks.contains(" 115 ") && !ranks.contains("\"s\"") && !ranks.contains("'s'"),
            "{text}"
        );
    }
}

#[test]
fn the_streams_of_lz78_have_names() {
    let text = explain("lz78+plain", b"abababab", &Options::default()).text();
    assert!(text.contains("plain on the 9-bit codes of lz78"), "{text}");
    assert!(text.contains("5 codes of 9 bits") && !text.contains("stream 7"), "{text}");
}

#[test]
fn a_model_can_be_primed_and_a_window_cannot() {
    let options = Options::default().prime(TEXT);
    let error = Explanation::new(&"lzss+plain".parse().unwrap(), TEXT, &options).unwrap_err();
    assert!(error.to_string().contains("can be primed"), "{error}");
    let cost =
        |options: &Options| step_bits(&explain("dmc+range", TEXT, options).text())["dmc+range"];
    assert!(cost(&options) < cost(&Options::default()) / 2.0);
    assert_eq!(cost(&options), cost(&options.clone().decode(true)));
}

#[test]
fn a_symbol_that_is_stored_is_not_said_to_have_a_codeword() {
    let text = explain("bwt+mtf+huffman", b"banana", &Options::default()).text();
    let steps = crate::section(&text, "huffman").lines().filter(|line| line.contains(" 8.00 "));
    let says_stored = |line: &str| line.matches("stored in 8 bits; in the unsent code: ").count();
    assert_eq!(steps.map(says_stored).collect::<Vec<_>>(), [1; 6], "{text}");
    assert_eq!(text.matches("so the code is not sent").count(), 1, "{text}");
}

#[test]
fn no_stream_of_classes_or_top_bits_is_called_the_distances() {
    for stage in ["lz77", "lzss", "lzss:form=original", "lz-fast", "acb"] {
        let text = explain(&format!("{stage}+plain"), &TEXT.repeat(2), &Options::default()).text();
        assert!(!text.contains("the distances:") && text.contains("\n("), "{text}");
    }
}

#[test]
fn models_write_ranks_as_numbers() {
    for model in ["ppm", "ppmz", "ppmii", "markov", "runs"] {
        let text = explain(&format!("mtf+{model}+range"), b"possess", &Options::default()).text();
        let steps = crate::section(&text, &format!("{model}+range"));
        assert!(steps.contains("115") && !steps.contains("'s'"), "{text}");
    }
}

#[test]
fn the_sizes_say_what_a_preset_chose_even_for_a_long_input() {
    let input = presskit_core::conformance::samples::text(20_000, 1);
    let pipeline = "fast".parse().unwrap();
    let text = Explanation::new(&pipeline, &input, &Options::default()).unwrap().text();
    assert!(text.contains(&format!(" bytes to {}\n", pipeline.branches()[0])), "{text}");
}
