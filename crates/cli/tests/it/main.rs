//! The command, run as a user would run it.
#![cfg(unix)]

mod habits;
mod large;
mod learning;
mod safety;

use presskit_core::conformance::samples;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A scratch folder that starts with the file `a`, in which shell lines are run with `presskit` on the path.
struct Folder(tempfile::TempDir);

#[derive(Debug)]
struct Ran {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

fn text() -> Vec<u8> {
    samples::text(30_000, 1)
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("a", &text());
        folder
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|e| e.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_presskit")).parent().unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).stdin(Stdio::null());
        command.env("PATH", format!("{}:{}", programs.display(), std::env::var("PATH").unwrap()));
        command
    }

    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into();
        Ran { status: output.status.code().unwrap(), stdout: output.stdout, stderr }
    }

    /// Runs a line that must succeed in silence, and returns its output.
    fn ok(&self, line: &str) -> Vec<u8> {
        let ran = self.run(line);
        assert!(ran.status == 0 && ran.stderr.is_empty(), "{line}: {} {}", ran.status, ran.stderr);
        ran.stdout
    }

    fn text(&self, line: &str) -> String {
        String::from_utf8(self.ok(line)).unwrap()
    }

    /// Runs a line that must end with `status` and a one-line message that contains `cause`.
    fn says(&self, line: &str, status: i32, cause: &str) {
        let Ran { status: found, stderr, .. } = self.run(line);
        assert!(
            found == status && stderr.contains(cause) && stderr.lines().count() == 1,
            "{line}: {found} {stderr}"
        );
    }
}
