//! The changes, edits and commands of a release, as text for the maintainer.

use super::history::{Release, last_release, tag};
use super::{requirements, with_dependencies};
use anyhow::{Result, ensure};
use cargo_metadata::Package;
use cargo_metadata::semver::Version;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

/// Plans the release of `wanted`, which are among the `packages` of the workspace at `root`.
pub(super) fn write(
    root: &Path,
    wanted: &[&Package],
    packages: &[Package],
    is_breaking: bool,
) -> Result<String> {
    let mut releases = BTreeMap::new();
    for package in packages {
        releases.extend(last_release(root, package)?.map(|it| (package.name.as_str(), it)));
    }
    let last = |package: &Package| releases.get(package.name.as_str());
    let is_changed = |package: &Package| last(package).is_none_or(|it| !it.changes.is_empty());
    let changed: Vec<_> = wanted.iter().copied().filter(|it| is_changed(it)).collect();
    if changed.is_empty() {
        return Ok("Nothing has changed since the last release.\n".into());
    }
    // A dependency goes out too only if the registry has no version of it that will do.
    let released = with_dependencies(&changed, packages, |requirement, package| {
        last(package).is_none_or(|it| !requirement.req.matches(&it.version))
    });
    let is_released = |package: &Package| released.contains(&package);

    let (mut text, mut edits, mut tags) = (String::new(), Vec::new(), Vec::new());
    if released.iter().any(|it| it.repository.as_deref().is_none_or(str::is_empty)) {
        edits.push("fill in `repository` in Cargo.toml".into());
    }
    for &package in &released {
        let name = &package.name;
        let Some(release) = last(package) else {
            writeln!(text, "{name} {} has never been released.", package.version)?;
            tags.push(tag(package, &package.version));
            continue;
        };
        let version = next_version(package, release, is_breaking && wanted.contains(&package))?;
        writeln!(text, "{name} {version}, since {}:", tag(package, &release.version))?;
        release.changes.iter().try_for_each(|change| writeln!(text, "  {change}"))?;
        tags.push(tag(package, &version));
        if version != package.version {
            let manifest = package.manifest_path.strip_prefix(root)?;
            edits.push(format!("set `version = \"{version}\"` in {manifest}"));
        }

        let uses = || packages.iter().flat_map(requirements).filter(|it| *name == it.name);
        if uses().any(|it| !it.req.matches(&version)) {
            edits.push(format!("require {name} {version} in Cargo.toml and in the READMEs"));
        }
        let is_left_behind = |other: &&Package| {
            let then = last(other).and_then(|it| it.requirements.get(name.as_str()));
            then.is_some_and(|it| !it.matches(&version))
                && requirements(other).any(|it| *name == it.name)
                && !is_released(other)
        };
        let behind: Vec<_> = packages.iter().filter(is_left_behind).map(|it| &**it.name).collect();
        match &behind[..] {
            [] => writeln!(text, "No other crate needs a new requirement on it.")?,
            _ => writeln!(
                text,
                "These need a new requirement on it, and then a release of their own: {}",
                behind.join(", ")
            )?,
        }
    }
    for package in with_dependencies(&released, packages, |_, _| true) {
        if !is_released(package) && is_changed(package) {
            let advice = "If those changes are needed, release it first and require that version";
            writeln!(text, "{} has changed too, and is left out. {advice}.", package.name)?;
        }
    }

    if !edits.is_empty() {
        writeln!(text, "\nFirst edit and commit:\n  {}", edits.join("\n  "))?;
    }
    // Cargo verifies the packages, and uploads each after its dependencies.
    let names: String = released.iter().map(|package| format!(" -p {}", package.name)).collect();
    writeln!(text, "\nNothing was published. To release, run:\n  cargo publish{names}")?;
    tags.iter().try_for_each(|tag| writeln!(text, "  git tag {tag}"))?;
    writeln!(text, "  git push origin {}", tags.join(" "))?;
    Ok(text)
}

/// The version in the manifest if it has been raised enough, or else the least that will do.
fn next_version(package: &Package, release: &Release, is_breaking: bool) -> Result<Version> {
    let Version { major, minor, patch, .. } = release.version;
    ensure!(package.version >= release.version, "{} is older than its last tag", package.name);
    let least = match (is_breaking, major) {
        (false, _) if package.version > release.version => package.version.clone(),
        (false, _) => Version::new(major, minor, patch + 1),
        (true, 0) => Version::new(0, minor + 1, 0),
        (true, _) => Version::new(major + 1, 0, 0),
    };
    Ok(least.max(package.version.clone()))
}

#[test]
#[ignore = "needs git; run by `cargo xtask conformance`"]
fn only_what_is_needed_is_released() {
    use crate::cargo;
    let folder = tempfile::tempdir().unwrap();
    let root = &folder.path().canonicalize().unwrap();
    let put = |path: &str, text: &str| {
        std::fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        std::fs::write(root.join(path), text).unwrap();
    };
    let git = |args: &str| {
        let line = format!("-c user.name=test -c user.email=test@example.invalid {args}");
        cargo::read(std::process::Command::new("git").current_dir(root).args(line.split(' ')))
            .unwrap();
    };
    let commit =
        |subject: &str| ["add .", &format!("commit -m {subject}")].into_iter().for_each(git);
    let set_versions = |base: &str, required: &str| {
        let line = format!("base = {{ version = '{required}', path = 'base' }}");
        put("Cargo.toml", &format!("workspace.members = ['leaf']\nworkspace.dependencies.{line}"));
        put("base/Cargo.toml", &format!("package = {{ name = 'base', version = '{base}' }}"));
    };
    let plan = |name: &str, is_breaking| {
        let packages = cargo::published(root).unwrap();
        let wanted = packages.iter().find(|package| package.name == name).unwrap();
        write(root, &[wanted], &packages, is_breaking).unwrap()
    };
    let expect = |text: String, parts: &[&str]| {
        parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
    };
    set_versions("0.1.0", "0.1.0");
    let leaf = "package = { name = 'leaf', version = '2.0.0' }\ndependencies.base.workspace = true";
    put("leaf/Cargo.toml", leaf);
    let sources = ["base/src/lib.rs", "leaf/src/lib.rs"];
    sources.iter().for_each(|path| put(path, ""));
    git("init -q");
    commit("start");
    expect(plan("leaf", false), &["fill in `repository`", "publish -p leaf -p base\n"]);

    ["tag base-v0.1.0", "tag leaf-v2.0.0"].into_iter().for_each(git);
    put("base/tests/it.rs", "");
    commit("test");
    expect(plan("base", false), &["Nothing has changed"]);

    sources.iter().for_each(|path| put(path, "\n"));
    commit("mend");
    expect(plan("base", false), &[" mend\n", "No other crate", "-p base\n", "tag base-v0.1.1\n"]);
    expect(plan("leaf", false), &["base has changed too", "publish -p leaf\n", "leaf-v2.0.1\n"]);
    expect(
        plan("base", true),
        &["of their own: leaf\n", "require base 0.2.0", "publish -p base\n"],
    );

    set_versions("0.2.0", "0.2.0");
    commit("raise");
    expect(plan("leaf", false), &["requires base ^0.2.0, not ^0.1.0", "-p leaf -p base\n"]);
}
