//! Running other programs, as oracles in tests and as peers in benchmarks.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Runs `program` with `input` as its standard input, and returns its standard output.
///
/// This writes a temporary file, so a benchmark must not time it. Time [`Input::discard`] instead.
///
/// Panics if the program is missing, or its exit status is not 0.
pub fn filter(program: &str, args: &[&str], input: &[u8]) -> Vec<u8> {
    Input::new(input).run(program, args, Stdio::piped())
}

/// The standard input for a program, written to a temporary file before any timing starts.
#[derive(Debug)]
pub struct Input(File);

impl Input {
    /// Writes `bytes` to the file.
    pub fn new(bytes: &[u8]) -> Self {
        let mut file = tempfile::tempfile().expect("a temporary file can be made");
        file.write_all(bytes).expect("a temporary file can be written");
        Self(file)
    }

    /// Runs `program` on the input and sends its output to the null device, so that the time is the
    /// program's own. It panics as [`filter`] does.
    pub fn discard(&self, program: &str, args: &[&str]) {
        self.run(program, args, Stdio::null());
    }

    fn run(&self, program: &str, args: &[&str], stdout: Stdio) -> Vec<u8> {
        let mut stdin = self.0.try_clone().expect("a file can be opened twice");
        stdin.rewind().expect("a temporary file can be rewound");
        let output = Command::new(program).args(args).stdin(stdin).stdout(stdout).output();
        let output = output
            .unwrap_or_else(|error| panic!("cannot run `{program}`; is it installed? {error}"));
        assert!(
            output.status.success(),
            "`{program} {}` failed: {}",
            args.join(" "),
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    }
}

/// A C program that drives a system library, deleted on drop.
#[derive(Debug)]
pub struct Driver {
    path: PathBuf,
    _folder: tempfile::TempDir,
}

impl Driver {
    /// Compiles `source` with `cc`, and links it with `libraries` such as `-lstorm`.
    pub fn compile(source: &str, libraries: &[&str]) -> Self {
        let folder = tempfile::tempdir().expect("a temporary folder can be made");
        let driver = Self { path: folder.path().join("driver"), _folder: folder };
        filter(
            "cc",
            &[&["-O1", "-x", "c", "-", "-o", driver.program()], libraries].concat(),
            source.as_bytes(),
        );
        driver
    }

    /// Runs the program as [`filter`] does.
    pub fn filter(&self, args: &[&str], input: &[u8]) -> Vec<u8> {
        filter(self.program(), args, input)
    }

    fn program(&self) -> &str {
        self.path.to_str().expect("the temporary folder has a UTF-8 name")
    }
}
