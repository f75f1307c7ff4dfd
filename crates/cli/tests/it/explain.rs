//! `--explain`.

use crate::folder::{Folder, compressed};

/// The bits of each step of the first stage.
fn step_bits(explanation: &str) -> Vec<f64> {
    let steps = explanation.split("\n== ").nth(1).unwrap().lines().skip(2);
    steps
        .filter_map(|line| line.chars().skip(21).take(8).collect::<String>().trim().parse().ok())
        .collect()
}

#[test]
fn a_parsers_steps_cost_what_the_coder_spent_on_them() {
    let explanation = Folder::new().pipe(b"abababab", "--explain -p lzw+plain").text();
    let bits: Vec<_> = step_bits(&explanation).into_iter().filter(|&bits| bits > 0.0).collect();
    assert_eq!(bits, [12.0; 5], "{explanation}");
    assert!(explanation.contains("\"aba\""), "{explanation}");
}

#[test]
fn decoding_takes_a_plain_text_or_a_pkit_with_its_own_pipeline() {
    let (folder, text) = (Folder::new(), b"abracadabra ".repeat(10));
    let of_text = folder.pipe(&text, "--explain -d -p lzw+plain").text();
    assert!(of_text.contains("code 97 in 12 bits is \"a\""), "{of_text}");
    let pkit = folder.pipe(&text, "-p lzw+plain").ok();
    assert_eq!(folder.pipe(&pkit, "--explain -d").text(), of_text);
    let gzip = folder.pipe(&compressed("gzip", &text), "--explain -d").text();
    assert!(gzip.contains("literal 'a'") && gzip.contains("for 120 bytes"), "{gzip}");
    folder
        .pipe(&compressed("bzip2", &text), "--explain -d")
        .says(1, "bzip2 format cannot be shown");
}

#[test]
fn the_flags_of_an_explanation_need_it() {
    let folder = Folder::new();
    let lines = ["--alphabet ab a", "--tables a", "--prime x a", "--html p a", "--given -p bwt a"];
    for line in lines.into_iter().chain(["--explain --row 1 a", "--explain --given a"]) {
        assert_eq!(folder.run(line).status.code(), Some(2), "{line}");
    }
}

#[test]
fn a_page_replaces_a_file_only_by_force_and_never_the_input() {
    let folder = Folder::new();
    assert_eq!(folder.ok("--explain --html page -p ppm+range a"), b"");
    assert!(folder.read("page").starts_with(b"<!doctype html>"));
    folder.run("--explain --html page a").says(1, "exists");
    folder.ok("--explain -f --html page a");
    assert_eq!(folder.ok("--explain --html - a"), folder.read("page"));
    folder.run("--explain -f --html a a").says(1, "an input");
}

#[test]
fn a_long_input_gets_sizes_and_shading() {
    let folder = Folder::new();
    let sorted = folder.run("--explain -p bwt+mtf+huffman a").text();
    assert!(
        sorted.contains("bwt: 30000 symbols -> 30000 symbols of 256")
            && sorted.lines().count() < 10,
        "{sorted}"
    );
    assert!(folder.run("--explain -p ppm+range a").text().contains("▓"));
}
