//! Compiling for another target.
//!
//! The project's own toolchain is used if rustup has installed the target's standard library. Otherwise
//! Debian's `rustc-web` compiles that library from the source in `rust-web-src`, with Cargo's unstable
//! `-Zbuild-std`. Debian's compiler is needed there because the source only builds with its own version.

use super::target::{Runner, Target};
use crate::cargo;
use anyhow::{Context, Result, ensure};
use presskit_dev::data::root;
use std::path::{Path, PathBuf};
use std::process::Command;

const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";

/// The target's own folder in `$PRESSKIT_CROSS_DIR`, or else in `target/other-targets`. Cargo locks a
/// folder while it builds, so separate ones let several targets be checked at once.
pub(super) fn build_folder(target: Target) -> PathBuf {
    let folder = std::env::var_os("PRESSKIT_CROSS_DIR").unwrap_or("target/other-targets".into());
    root().join(folder).join(target.name())
}

/// Cargo's `subcommand`, set up to compile and link for `target`.
pub(super) fn cargo_for(target: Target, subcommand: &str) -> Result<Command> {
    let mut command = if library_folder(Some(target))?.is_dir() {
        cargo::cargo(&[subcommand])
    } else {
        debian_cargo(target, subcommand)?
    };
    command.args(["--locked", "--profile", "cross", "--target", target.triple()]);
    command.arg("--target-dir").arg(build_folder(target));
    let linker = match target.runner() {
        Some(Runner::Qemu { gnu_triple, .. }) => cargo::find(&format!("{gnu_triple}-gcc"))?,
        // MinGW is already the default.
        Some(Runner::Wine) => return mingw_gcc().and(Ok(command)),
        // Debian's compiler comes without a linker for WebAssembly, but rustup's has one.
        Some(Runner::Node) => library_folder(None)?.with_file_name("bin").join("rust-lld"),
        None => return Ok(command),
    };
    command.env(variable(target, "LINKER"), linker);
    Ok(command)
}

/// MinGW's C compiler, which links Windows programs. Its package brings the `dlltool` that Rust needs too.
pub(super) fn mingw_gcc() -> Result<PathBuf> {
    cargo::find("x86_64-w64-mingw32-gcc")
}

/// The environment variable for one of Cargo's settings for `target`, such as `LINKER`.
pub(super) fn variable(target: Target, setting: &str) -> String {
    format!("CARGO_TARGET_{}_{setting}", target.triple().to_uppercase().replace('-', "_"))
}

/// Where the project's toolchain would keep the standard library of `target`, or else of this machine.
fn library_folder(target: Option<Target>) -> Result<PathBuf> {
    let mut rustc = Command::new("rustc");
    rustc.current_dir(root()).args(["--print", "target-libdir"]);
    rustc.args(target.into_iter().flat_map(|target| ["--target", target.triple()]));
    Ok(cargo::read(&mut rustc)?.trim_end().into())
}

fn debian_cargo(target: Target, subcommand: &str) -> Result<Command> {
    ensure!(
        [DEBIAN_CARGO, DEBIAN_RUSTC, DEBIAN_SOURCE].iter().all(|path| Path::new(path).exists()),
        "run `rustup target add {}`, or install Debian's rustc-web, cargo-web and rust-web-src",
        target.triple()
    );
    let mut command = cargo::cargo_at(DEBIAN_CARGO.as_ref(), &[subcommand]);
    command.env("RUSTC", DEBIAN_RUSTC).env("RUSTC_BOOTSTRAP", "1");
    // Cargo points this at rustup's libraries when it runs xtask.
    command.env_remove("LD_LIBRARY_PATH");
    command.arg(format!("-Zbuild-std={}", target.standard_crates()));
    // Judging files by content, not by time, lets several checkouts share one build folder.
    command.arg("-Zchecksum-freshness");
    Ok(command)
}

/// Type-checks for `target` every published crate that is meant to work there.
pub(super) fn type_check(target: Target) -> Result<()> {
    let mut command = cargo_for(target, "check")?;
    for package in cargo::published(root())? {
        let library = std::fs::read_to_string(package.manifest_path.with_file_name("src/lib.rs"));
        if target != Target::Thumbv6m || library.is_ok_and(|source| source.contains("no_std")) {
            command.args(["-p", &package.name]);
        }
    }
    if target == Target::Thumbv6m {
        command.arg("--no-default-features");
    }
    // Clippy sees only the code for x86-64 Linux, so what is unused elsewhere is caught here.
    command.env(variable(target, "RUSTFLAGS"), "-D unused");
    cargo::run(command.arg("--keep-going")).context("it does not type-check")
}
