//! Runs the examples in the manual, and compares what they print with what the pages show.

use crate::folder::{Folder, PRESSKIT, Ran};

/// What `printf` prints for `format`, which has no escapes but `\n` and octal ones.
fn printf(format: &str) -> Vec<u8> {
    let mut pieces = format.split('\\');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for piece in pieces {
        match piece.strip_prefix('n') {
            Some(rest) => bytes.extend(format!("\n{rest}").bytes()),
            None => bytes.push(u8::from_str_radix(piece, 8).unwrap()),
        }
    }
    bytes
}

/// Runs each `$ printf TEXT | presskit …` of `page`, and returns how many there were. The lines under a command
/// must follow one another in its output, except that a line of `…` stands for any number of lines. A line that
/// starts with `presskit:` is the message with which the command must fail.
fn run_examples(page: &str) -> usize {
    let folder = Folder::new();
    let examples: Vec<_> = page.split("\n$ printf ").skip(1).collect();
    for example in &examples {
        let mut lines = example.lines().take_while(|line| !line.starts_with("```"));
        let line = lines.next().unwrap();
        let words = shlex::split(line).unwrap();
        assert_eq!(words[1..3], ["|", "presskit"], "{line}");
        folder.write("input", &printf(&words[0]));
        let mut command = folder.program(PRESSKIT);
        command.args(&words[3..]).stdin(std::fs::File::open(folder.path("input")).unwrap());
        let ran = Ran::of(line, command.spawn().unwrap());
        if let Some(message) = lines.clone().find(|line| line.starts_with("presskit: ")) {
            assert_eq!(ran.says(1, message), b"");
            continue;
        }
        let output = ran.text();

        let (shown, printed): (Vec<_>, Vec<_>) = (lines.collect(), output.lines().collect());
        assert!(!shown.is_empty(), "{line} shows nothing");
        let mut rest = &printed[..];
        for part in shown.split(|line| *line == "…").filter(|part| !part.is_empty()) {
            let at = rest.windows(part.len()).position(|window| window == part);
            let at = at.unwrap_or_else(|| panic!("{line} does not print {part:#?}:\n{output}"));
            rest = &rest[at + part.len()..];
        }
    }
    examples.len()
}

#[test]
fn the_textbook_prints_what_it_shows() {
    assert!(run_examples(include_str!("../../../../docs/textbook.md")) >= 80);
}

#[test]
fn the_page_on_the_command_prints_what_it_shows() {
    assert!(run_examples(include_str!("../../../../docs/command.md")) >= 1);
}
