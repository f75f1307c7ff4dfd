//! The tests marked `#[ignore]`. The reason that each gives says what it needs.

use super::CORPORA;
use crate::{cargo, corpus};
use anyhow::{Result, ensure};

/// The programs that the tests run. `.ci/run` installs them.
const TOOLS: &str = "gzip pigz libdeflate-gzip zopfli bzip2 lbzip2 pbzip2 compress gif2rgb tiffcp unzip \
                     tar script setfacl cc 7zz qpdf strace dpkg-deb curl git";

/// Runs the tests, but for those that need the data which is lacking.
pub(super) fn check(lacks_corpora: bool, lacks_files: bool) -> Result<()> {
    let missing: Vec<_> = TOOLS.split(' ').filter(|tool| which::which(tool).is_err()).collect();
    ensure!(
        missing.is_empty(),
        "these programs are missing (.ci/run installs them): {}",
        missing.join(", ")
    );
    if !lacks_corpora {
        CORPORA.iter().try_for_each(|name| corpus::load(name, true).map(drop))?;
    }
    let test = |args: &[&str]| {
        let mut command = cargo::cargo(&["test", "--workspace", "--tests", "--no-fail-fast", "--"]);
        command.args(args);
        command
    };
    let mut command = test(&["--ignored", "--exact"]);
    if lacks_corpora || lacks_files {
        // A test program gives the reasons only as it passes over the tests.
        let list = cargo::read(&mut test(&["--ignored", "--list", "--format=terse"]))?;
        let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
        for (name, reason) in
            reasons(&cargo::read(test(&["--exact", "--format=pretty"]).args(names))?)
        {
            if lacks_corpora && reason.contains("corp") || lacks_files && reason.contains("files") {
                println!("left out: the test {name} ({reason})");
                command.args(["--skip", name]);
            }
        }
    }
    for name in ["PRESSKIT_CORPUS_DIR", "PRESSKIT_FORMATS_DIR"] {
        if let Some(folder) = std::env::var_os(name) {
            command.env(name, std::path::absolute(folder)?);
        }
    }
    cargo::run(&mut command)
}

/// The name of each ignored test in a test program's `output`, and what it needs.
fn reasons(output: &str) -> impl Iterator<Item = (&str, &str)> {
    output.lines().filter_map(|line| {
        let (name, reason) = line.strip_prefix("test ")?.split_once(" ... ignored, ")?;
        Some((name, reason.split(';').next()?))
    })
}

#[test]
fn reasons_are_read_from_a_test_programs_output() {
    let output =
        "running 2 tests\ntest a ... ok\ntest b::c ... ignored, needs the corpora; run it\n";
    assert_eq!(Vec::from_iter(reasons(output)), [("b::c", "needs the corpora")]);
}
