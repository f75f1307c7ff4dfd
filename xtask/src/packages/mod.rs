//! `cargo xtask packages`: checks that each published crate stands alone, on the registry and in a program.

mod reach;
mod readme;

use crate::cargo;
use anyhow::{Context, Result, ensure};
use cargo_metadata::Package;

pub(crate) fn run() -> Result<()> {
    let packages = cargo::published(presskit_dev::data::root())?;
    let mut faults = Vec::new();
    for package in &packages {
        let outcome = check_manifest(package)
            .and_then(|()| check_shipped_code(package))
            .and_then(|()| readme::check(package, &packages));
        faults.extend(outcome.err().map(|error| format!("{}: {error:#}", package.name)));
    }
    faults.extend(reach::faults(&packages)?);
    ensure!(faults.is_empty(), "{}", faults.join("\nerror: "));
    println!("ok   the manifests, READMEs and signatures of {} crates", packages.len());
    Ok(())
}

fn check_manifest(package: &Package) -> Result<()> {
    let manifest = std::fs::read_to_string(&package.manifest_path)?;
    for key in ["rust-version", "license", "repository", "exclude"] {
        let line = format!("{key}.workspace = true");
        ensure!(manifest.lines().any(|it| it == line), "its manifest needs `{line}`");
    }
    package.description.as_ref().context("it needs a description")?;
    ensure!((1..=5).contains(&package.keywords.len()), "it needs one to five keywords");
    for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
        ensure!(package.manifest_path.with_file_name(file).is_file(), "it has no {file}");
    }
    Ok(())
}

/// Packaging drops a dependency that has no version, so the code that a package ships cannot use one.
fn check_shipped_code(package: &Package) -> Result<()> {
    let dropped = package.dependencies.iter().filter(|it| it.req.comparators.is_empty());
    let dropped: Vec<_> = dropped.map(|it| &it.name).filter(|name| package.name != *name).collect();
    let places =
        ["src", "examples", "README.md"].map(|it| package.manifest_path.with_file_name(it));
    for entry in places.iter().flat_map(walkdir::WalkDir::new).flatten() {
        let text = std::fs::read_to_string(entry.path()).unwrap_or_default();
        for name in &dropped {
            let is_used = text.contains(&format!("{}::", name.replace('-', "_")));
            ensure!(!is_used, "{} uses {name}, which its package lacks", entry.path().display());
        }
    }
    Ok(())
}
