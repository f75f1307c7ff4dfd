//! `--explain` and `--auto`.

use crate::{Folder, text};

/// The bits of each step of the first stage.
fn step_bits(explanation: &str) -> Vec<f64> {
    let steps = explanation.split("\n== ").nth(1).unwrap().lines().skip(2);
    steps
        .filter_map(|line| line.chars().skip(21).take(8).collect::<String>().trim().parse().ok())
        .collect()
}

#[test]
fn a_parsers_steps_cost_what_the_coder_spent_on_them() {
    let explanation = Folder::new().text("printf abababab | presskit --explain -p lzw+plain");
    let bits: Vec<_> = step_bits(&explanation).into_iter().filter(|&bits| bits > 0.0).collect();
    assert_eq!(bits, [12.0; 5], "{explanation}");
    assert!(explanation.contains("\"aba\""), "{explanation}");
}

#[test]
fn every_front_end_explains_its_steps() {
    let folder = Folder::new();
    for pipeline in presskit::registry::pairings()
        .iter()
        .map(ToString::to_string)
        .filter(|name| name.ends_with("range"))
    {
        let explanation = folder
            .text(&format!("printf 'the cat and the hat' | presskit --explain -p {pipeline}"));
        assert!(
            !explanation.contains("no steps") && !step_bits(&explanation).is_empty(),
            "{explanation}"
        );
    }
    assert!(folder.text("printf possess | presskit --explain -p bwt+plain").contains("esspos"));
    assert!(folder.text("printf possess | presskit --explain -p ppm+arith").contains("interval ["));
}

#[test]
fn a_long_input_gets_sizes_and_shading() {
    let folder = Folder::new();
    let sorted = folder.text("presskit --explain -p bwt+mtf+huffman a");
    assert!(
        sorted.contains("bwt: 30000 symbols -> 30000 symbols of 256")
            && sorted.lines().count() < 10,
        "{sorted}"
    );
    assert!(folder.text("presskit --explain -p ppm+range a").contains("▓"));
}

#[test]
fn auto_prints_a_choice_that_can_be_reused() {
    let folder = Folder::new();
    for (flags, expected) in [("", None), ("--min-speed 1e9", Some("no pipeline reaches"))] {
        let ran = folder.run(&format!("cat a | presskit --auto {flags}"));
        assert!(
            ran.status == 0 && expected.is_none_or(|warning| ran.stderr.contains(warning)),
            "{}",
            ran.stderr
        );
        let choice = ran.stderr.split("chose -p ").nth(1).unwrap().split(' ').next().unwrap();
        assert!(folder.ok(&format!("presskit -p {choice} <a")) == ran.stdout);
    }
    let best =
        (1..=9).map(|level| folder.ok(&format!("presskit -{level} <a")).len()).min().unwrap();
    assert!(folder.ok("presskit --auto a 2>/dev/null && presskit -dc a.pkit") == text());
    assert!(folder.read("a.pkit").len() <= best + best / 50);
}
