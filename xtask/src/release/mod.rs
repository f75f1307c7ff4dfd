//! `cargo xtask release`: says what a release of some crates, or of all, would take. It changes nothing.

mod history;
mod plan;
mod rehearsal;

use crate::cargo;
use anyhow::{Result, ensure};
use cargo_metadata::{Dependency, DependencyKind, Package};
use presskit_dev::data::root;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The crates, such as presskit-mtf or mtf [default: all]
    #[arg(value_name = "CRATE")]
    names: Vec<String>,
    /// Plan a version that is not compatible with the last
    #[arg(long, requires = "names")]
    breaking: bool,
    /// First package the crate, and outside the checkout run its tests and build a new project on it
    #[arg(long)]
    rehearse: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let packages = cargo::published(root())?;
    let is_named = |package: &Package, name: &str| {
        package.name == name || package.name.strip_prefix("presskit-") == Some(name)
    };
    for name in &args.names {
        let is_known = packages.iter().any(|package| is_named(package, name));
        ensure!(is_known, "no crate named `{name}` is published");
    }
    let is_wanted = |package: &&Package| {
        args.names.is_empty() || args.names.iter().any(|name| is_named(package, name))
    };
    let wanted: Vec<_> = packages.iter().filter(is_wanted).collect();
    if args.rehearse {
        let packaged = with_dependencies(&wanted, &packages, |_, _| true);
        rehearsal::run(&packaged, &wanted)?;
    }
    print!("{}", plan::write(root(), &wanted, &packages, args.breaking)?);
    Ok(())
}

/// The dependencies that stay in a package's manifest. Packaging drops one for tests that has no version.
fn requirements(package: &Package) -> impl Iterator<Item = &Dependency> {
    let is_kept =
        |it: &&Dependency| it.kind != DependencyKind::Development || !it.req.comparators.is_empty();
    package.dependencies.iter().filter(is_kept)
}

/// `wanted`, and those of `packages` that they reach through requirements that `follow` accepts.
fn with_dependencies<'a>(
    wanted: &[&'a Package],
    packages: &'a [Package],
    follow: impl Fn(&Dependency, &Package) -> bool,
) -> Vec<&'a Package> {
    let mut found = wanted.to_vec();
    let mut next = 0;
    while let Some(&package) = found.get(next) {
        for other in packages {
            let is_needed = |it: &Dependency| other.name == it.name && follow(it, other);
            if !found.contains(&other) && requirements(package).any(is_needed) {
                found.push(other);
            }
        }
        next += 1;
    }
    found
}
