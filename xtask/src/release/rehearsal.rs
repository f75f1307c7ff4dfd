//! Trying the packaged crates as a new user or a distribution would, outside the checkout.

use crate::cargo::{self, cargo};
use anyhow::{Result, ensure};
use cargo_metadata::Package;
use presskit::{DecodeOptions, Format, Reader};
use presskit_dev::data::root;
use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::io::BufReader;
use std::path::Path;
use std::process::Command;

/// The folders of the algorithm crates, each of which may pull in `presskit-core` and two neighbours.
const FAMILIES: [&str; 4] = ["entropy", "transform", "context", "dictionary"];
/// This crate gathers the filters, which are crates of their own, and so has no such bound.
const GATHERER: &str = "presskit-filter";

/// Packages and unpacks `packaged`, and tries each of `wanted`.
pub(super) fn run(packaged: &[&Package], wanted: &[&Package]) -> Result<()> {
    // The builds below verify more than Cargo would.
    let mut package = cargo(&["package", "--quiet", "--no-verify", "--allow-dirty"]);
    let target = root().join("target/rehearsal");
    package.args(packaged.iter().flat_map(|package| ["-p", &package.name]));
    cargo::run(package.arg("--target-dir").arg(&target))?;

    let home = tempfile::tempdir()?;
    let home = home.path();
    // The crates share one build folder. It is new, because Cargo would take unpacked files for old ones.
    let mut config = String::from(
        "build.target-dir = \"target\"\nprofile.dev.debug = false\n[patch.crates-io]\n",
    );
    for package in packaged {
        let archive = fs::File::open(target.join(format!("package/{}.crate", stem(package))))?;
        let gzip = "gzip".parse::<Format>()?.decoder(&DecodeOptions::default())?;
        tar::Archive::new(Reader::new(BufReader::new(archive), gzip)).unpack(home)?;
        writeln!(config, "{} = {{ path = \"{}\" }}", package.name, stem(package))?;
    }
    fs::create_dir(home.join(".cargo"))?;
    fs::write(home.join(".cargo/config.toml"), config)?;

    let mut failed = Vec::new();
    for package in wanted {
        if let Err(error) = try_out(package, home) {
            eprintln!("error: {}: {error:#}", package.name);
            failed.push(package.name.as_str());
        }
    }
    ensure!(failed.is_empty(), "these crates fail the rehearsal: {}", failed.join(", "));
    Ok(())
}

fn try_out(package: &Package, home: &Path) -> Result<()> {
    cargo::run(cargo(&["test", "--quiet"]).current_dir(home.join(stem(package))))?;
    println!("ok   the tests of the unpacked {} pass", package.name);
    if package.name != "presskit-cli" {
        return depend_on(package, home);
    }
    install(home, &["--path", &stem(package)], "the packaged crates")?;
    let url = format!("file://{}", root().display());
    install(tempfile::tempdir()?.path(), &["--locked", "--git", &url, "presskit-cli"], "git")
}

fn stem(package: &Package) -> String {
    format!("{}-{}", package.name, package.version)
}

fn depend_on(package: &Package, home: &Path) -> Result<()> {
    let (name, project) = (package.name.as_str(), home.join("newcomer"));
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        "[package]\nname = \"newcomer\"\nedition = \"2024\"\n[dependencies]\n{name} = \"{}\"\n",
        package.version
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(
        project.join("src/main.rs"),
        format!("use {} as _;\nfn main() {{}}\n", name.replace('-', "_")),
    )?;
    // `--quiet` hides Cargo's warnings about the patches that this project does not use.
    cargo::run(
        cargo(&["build", "--quiet"]).current_dir(&project).env("CC", "false").env("CXX", "false"),
    )?;

    let tree = cargo::read(
        cargo(&["tree", "--quiet", "--prefix", "none", "--edges", "normal,build"])
            .current_dir(&project),
    )?;
    let is_algorithm = package
        .manifest_path
        .ancestors()
        .nth(2)
        .and_then(|folder| folder.file_name())
        .is_some_and(|family| FAMILIES.contains(&family));
    let names = tree.lines().filter_map(|line| line.split(' ').next());
    let others: BTreeSet<_> = names
        .filter(|other| other.starts_with("presskit") && ![name, "presskit-core"].contains(other))
        .collect();
    ensure!(!is_algorithm || name == GATHERER || others.len() <= 2, "{name} pulls in {others:?}");
    println!("ok   a new project builds with {name} and no C compiler");
    Ok(())
}

fn install(home: &Path, source: &[&str], from: &str) -> Result<()> {
    cargo::run(
        cargo(&["install", "--quiet", "--debug", "--root", "installed"])
            .args(source)
            .current_dir(home),
    )?;
    let original = fs::read(root().join("corpus/sample/prose.txt"))?;
    fs::write(home.join("prose"), &original)?;
    for args in [["--rm", "prose"], ["-d", "prose.pkit"]] {
        cargo::run(Command::new(home.join("installed/bin/presskit")).args(args).current_dir(home))?;
    }
    ensure!(
        fs::read(home.join("prose"))? == original,
        "the command installed from {from} changed a file"
    );
    println!("ok   the command installs from {from} and round-trips a file");
    Ok(())
}
