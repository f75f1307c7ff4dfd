//! The tests of `presskit-explain`.

mod agreed;
mod browser;
mod formats;
mod given;
mod text;

use presskit_explain::{Explanation, Options};

fn explain(pipeline: &str, input: &[u8], options: &Options) -> Explanation {
    Explanation::new(&pipeline.parse().unwrap(), input, options).unwrap()
}

fn decoding() -> Options {
    Options::default().decode(true)
}

/// `len` symbols from `alphabet`, the first ones commonest, with many repeats.
fn sample(alphabet: &[u8], len: usize, seed: u64) -> Vec<u8> {
    let noise = presskit_core::conformance::samples::random(2 * len, seed);
    let mut text = Vec::new();
    for pair in noise.chunks(2) {
        let place = usize::from(pair[0].min(pair[1])) * alphabet.len() / 256;
        let earlier = text.len().checked_sub(7).filter(|_| pair[0] % 3 == 0);
        text.push(earlier.map_or(alphabet[place], |at| text[at]));
    }
    text
}

/// What follows the `heading` of a section of `text`.
fn section<'a>(text: &'a str, heading: &str) -> &'a str {
    let (_, rest) = text.split_once(&format!("\n== {heading}")).unwrap_or_else(|| panic!("{text}"));
    rest.split_once(" ==\n").unwrap().1.split("\n== ").next().unwrap()
}
