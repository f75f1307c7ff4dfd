//! What git knows about a crate's last release, which is its highest tag of the form `NAME-vVERSION`.

use super::requirements;
use crate::cargo;
use anyhow::Result;
use cargo_metadata::Package;
use cargo_metadata::semver::{Version, VersionReq};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

#[derive(Debug)]
pub(super) struct Release {
    pub(super) version: Version,
    /// What the workspace's manifest then required of each crate.
    pub(super) requirements: BTreeMap<String, VersionReq>,
    /// A line for each later commit, uncommitted file and new requirement that alters the package.
    pub(super) changes: Vec<String>,
}

pub(super) fn tag(package: &Package, version: &Version) -> String {
    format!("{}-v{version}", package.name)
}

/// The last release of `package`, whose workspace is at `root`.
pub(super) fn last_release(root: &Path, package: &Package) -> Result<Option<Release>> {
    let folder = package.manifest_path.with_file_name("");
    let git = |args: &[&str]| cargo::read(Command::new("git").current_dir(&folder).args(args));
    let prefix = format!("{}-v", package.name);
    let tags = git(&["tag", "--merged", "HEAD"])?;
    let versions = tags.lines().filter_map(|tag| Version::parse(tag.strip_prefix(&prefix)?).ok());
    let Some(version) = versions.max() else { return Ok(None) };
    let tag = tag(package, &version);

    let shipped = ["--", ".", ":!tests", ":!benches"];
    let commits = git(&[&["log", "--format=%h %s", &format!("{tag}..")][..], &shipped].concat())?;
    let edits = git(&[&["status", "--porcelain"][..], &shipped].concat())?;
    let mut changes: Vec<_> = commits.lines().map(String::from).collect();
    changes.extend(edits.lines().map(|line| format!("not committed: {}", &line[3..])));

    let mut show = Command::new("git");
    show.current_dir(root).args(["show", &format!("{tag}:./Cargo.toml")]);
    let then = workspace_requirements(&cargo::read(&mut show)?)?;
    let now = workspace_requirements(&std::fs::read_to_string(root.join("Cargo.toml"))?)?;
    for (name, requirement) in &now {
        let is_used = requirements(package).any(|it| it.name == *name);
        if let Some(old) = then.get(name).filter(|old| is_used && *old != requirement) {
            changes.push(format!("it requires {name} {requirement}, not {old}"));
        }
    }
    Ok(Some(Release { version, requirements: then, changes }))
}

fn workspace_requirements(manifest: &str) -> Result<BTreeMap<String, VersionReq>> {
    let manifest: toml::Table = manifest.parse()?;
    let table = manifest.get("workspace").and_then(|it| it.get("dependencies")?.as_table());
    let versions = table
        .into_iter()
        .flatten()
        .filter_map(|(name, value)| Some((name, value.get("version").unwrap_or(value).as_str()?)));
    versions.map(|(name, text)| Ok((name.clone(), text.parse()?))).collect()
}
