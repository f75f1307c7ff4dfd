//! Running Cargo and other programs.

use anyhow::{Context, Result, ensure};
use presskit_dev::data::root;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Cargo with `args`, at the root of the checkout.
pub(crate) fn cargo(args: &[&str]) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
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

/// Runs `command`, which must succeed.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run `{}`", spelling(command)))?;
    ensure!(status.success(), "`{}` failed ({status})", spelling(command));
    Ok(())
}

/// Runs `command`, which must succeed, and returns its standard output.
pub(crate) fn read(command: &mut Command) -> Result<String> {
    let output =
        command.stdout(Stdio::piped()).spawn().and_then(std::process::Child::wait_with_output);
    let output = output.with_context(|| format!("cannot run `{}`", spelling(command)))?;
    ensure!(output.status.success(), "`{}` failed ({})", spelling(command), output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

fn spelling(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

/// Builds the optimised `presskit` command, and returns its path.
pub(crate) fn build_command() -> Result<PathBuf> {
    let messages = read(&mut cargo(&[
        "build",
        "--release",
        "-p",
        "presskit-cli",
        "--message-format=json-render-diagnostics",
    ]))?;
    let executable = cargo_metadata::Message::parse_stream(messages.as_bytes()).find_map(
        |message| match message {
            Ok(cargo_metadata::Message::CompilerArtifact(artifact)) => artifact.executable,
            _ => None,
        },
    );
    Ok(executable.context("Cargo built no `presskit`")?.into())
}
