//! Running Cargo and other programs.

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Message, MetadataCommand, Package};
use presskit_dev::data::root;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Cargo with `args`, at the root of the checkout.
pub(crate) fn cargo(args: &[&str]) -> Command {
    cargo_at(&std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()), args)
}

/// Like [`cargo`], but runs the Cargo at `program`.
pub(crate) fn cargo_at(program: &OsStr, args: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root()).args(args);
    // These describe xtask's own package, and some build scripts rerun when they change.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command
}

/// The crates of the workspace at `root` that are meant for the registry.
pub(crate) fn published(root: &Path) -> Result<Vec<Package>> {
    let packages = MetadataCommand::new().current_dir(root).no_deps().exec()?.packages;
    Ok(packages.into_iter().filter(|package| package.publish.is_none()).collect())
}

/// The path of a program that CI installs.
pub(crate) fn find(program: &str) -> Result<PathBuf> {
    which::which(program)
        .ok()
        .with_context(|| format!("`{program}` is missing (.ci/run installs it)"))
}

/// Runs `command`, which must succeed.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run `{}`", spelling(command)))?;
    ensure!(status.success(), "`{}` failed ({status})", spelling(command));
    Ok(())
}

/// Runs `command`, which must succeed, and returns its standard output as text.
pub(crate) fn read(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8_lossy(&read_bytes(command)?).into())
}

/// Runs `command`, which must succeed, and returns its standard output.
pub(crate) fn read_bytes(command: &mut Command) -> Result<Vec<u8>> {
    let output =
        command.stdout(Stdio::piped()).spawn().and_then(std::process::Child::wait_with_output);
    let output = output.with_context(|| format!("cannot run `{}`", spelling(command)))?;
    ensure!(output.status.success(), "`{}` failed ({})", spelling(command), output.status);
    Ok(output.stdout)
}

fn spelling(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

/// Builds the optimised `presskit` command, and returns its path.
pub(crate) fn build_command() -> Result<PathBuf> {
    // With `xtask` named too, the libraries keep the features that they were just built with, and are not built again.
    let build = ["build", "--release", "-p", "presskit-cli", "-p", "xtask", "--bin", "presskit"];
    executable(&mut cargo(&build), "presskit")
}

/// Runs `build`, which is a `cargo build`, and returns the path of the program `name` that it made.
pub(crate) fn executable(build: &mut Command, name: &str) -> Result<PathBuf> {
    let messages = read(build.arg("--message-format=json-render-diagnostics"))?;
    let path = Message::parse_stream(messages.as_bytes()).find_map(|message| match message {
        Ok(Message::CompilerArtifact(built))
            if built.target.name == name && !built.profile.test =>
        {
            built.executable
        }
        _ => None,
    });
    Ok(path.with_context(|| format!("Cargo built no `{name}`"))?.into())
}

/// Builds this program again with `feature`, and runs that with the same arguments.
#[cfg(not(feature = "zstd"))]
pub(crate) fn rerun_with(feature: &str) -> Result<()> {
    let mut build = cargo(&["build", "--release", "-p", "xtask", "--features", feature]);
    // Windows does not let a running program be replaced.
    if cfg!(windows) {
        build.args(["--target-dir", "target/rerun"]);
    }
    let program = executable(&mut build, "xtask")?;
    let status = Command::new(program).args(std::env::args_os().skip(1)).status()?;
    std::process::exit(status.code().unwrap_or(1))
}
