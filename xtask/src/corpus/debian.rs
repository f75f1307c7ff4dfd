//! Building a corpus from the files in Debian packages.
//!
//! The manifest pins each package's version, but Debian's archive drops a version once it is replaced. So a
//! package is looked for in three places: a folder of the user's, the pinned version in the archive, and
//! the archive's current version. The last is safe because every file is checked against the manifest, and
//! it usually works because an update seldom touches the file that we take.

use super::folder_tar;
use super::manifest::Entry;
use super::unpack::decode;
use crate::cargo;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The variable that names a folder of packages, which are used in place of a download.
pub(super) const FOLDER_VARIABLE: &str = "PRESSKIT_DEB_DIR";

/// Makes the file that `entry` describes, and checks it. `kept` is the user's folder of packages.
pub(super) fn build(entry: &Entry, kept: Option<&Path>) -> Result<Vec<u8>> {
    eprintln!("Building {} from {}", entry.name, entry.packages.join(", "));
    let bytes = extract(entry, kept).and_then(|bytes| entry.check(&bytes).map(|()| bytes));
    bytes.with_context(|| {
        format!(
            "cannot build {} from {}. If Debian has replaced that version, take it from Debian's \
             snapshot archive, and name its folder in {FOLDER_VARIABLE}. The cause",
            entry.name,
            entry.packages.join(", ")
        )
    })
}

fn extract(entry: &Entry, kept: Option<&Path>) -> Result<Vec<u8>> {
    let scratch = tempfile::tempdir()?;
    let tree = scratch.path().join("tree");
    for package in &entry.packages {
        let (name, version) = package.split_once('=').context("a package needs a version")?;
        let file = match kept.map(|folder| find(folder, name, Some(version))).transpose()? {
            Some(Some(file)) => file,
            _ => download(name, version, scratch.path())?,
        };
        cargo::run(Command::new("dpkg-deb").arg("--extract").arg(file).arg(&tree))?;
    }
    let path = tree.join(&entry.path);
    ensure!(path.exists(), "the package has no {}", entry.path);
    let bytes = match path.extension().and_then(|extension| extension.to_str()) {
        _ if path.is_dir() => folder_tar::pack(&path)?,
        // A `.dz` file is gzip with an index in its header.
        Some("gz" | "dz") => decode("gzip", &fs::read(&path)?)?,
        Some("xz") => cargo::read_bytes(Command::new("xz").arg("-dc").arg(&path))?,
        _ => fs::read(&path)?,
    };
    super::form::apply(entry, bytes)
}

/// The file in `folder` of the package `name`, which may end in `:ARCHITECTURE`.
fn find(folder: &Path, name: &str, version: Option<&str>) -> Result<Option<PathBuf>> {
    // A version's epoch, the `1:` of `1:3.0`, is `1%3a` in apt's file names and absent from the archive's.
    let without_epoch = |version: &str| {
        version.replace("%3a", ":").rsplit(':').next().unwrap_or_default().to_owned()
    };
    let listing = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()));
    for file in listing? {
        let file = file?;
        if let [package, found, ending] =
            file.file_name().to_string_lossy().split('_').collect::<Vec<_>>()[..]
            && ending.ends_with(".deb")
            && name.split(':').next() == Some(package)
            && version.is_none_or(|version| without_epoch(version) == without_epoch(found))
        {
            return Ok(Some(file.path()));
        }
    }
    Ok(None)
}

fn download(name: &str, version: &str, folder: &Path) -> Result<PathBuf> {
    let apt_get = |package: &str| {
        cargo::run(Command::new("apt-get").args(["download", "-qq", package]).current_dir(folder))
    };
    if apt_get(&format!("{name}={version}")).is_err() {
        eprintln!("apt does not offer {name} {version}, so its current version is tried");
        apt_get(name).context("this needs apt with Debian 12's lists (`apt-get update`)")?;
    }
    find(folder, name, None)?.with_context(|| format!("apt-get left no file for {name}"))
}

#[test]
fn a_kept_package_is_found_by_name_and_version() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["dict_1%3a3.0-37_all.deb", "dict-wn_2.0_all.deb", "rg_13+b2_amd64.deb"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    let is_found = |name, version| find(folder.path(), name, Some(version)).unwrap().is_some();
    assert!(is_found("dict", "1:3.0-37") && is_found("dict-wn", "4:2.0"));
    assert!(is_found("rg:amd64", "13+b2"));
    assert!(!is_found("dict", "2.0") && !is_found("rg:amd64", "13"));
}

#[test]
#[ignore = "needs dpkg-deb; run by `cargo xtask conformance`"]
fn a_file_is_cut_and_checked_and_a_changed_package_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    let tree = folder.path().join("tree");
    fs::create_dir_all(tree.join("DEBIAN")).unwrap();
    let control =
        "Package: toy\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: toy\n";
    fs::write(tree.join("DEBIAN/control"), control).unwrap();
    fs::write(tree.join("poem.gz"), presskit_dev::tool::filter("gzip", &[], b"abcdef")).unwrap();
    cargo::read(Command::new("dpkg-deb").arg("--build").arg(&tree).arg(folder.path())).unwrap();

    let entry = |bytes: &[u8]| Entry {
        name: "poem".into(),
        size: bytes.len(),
        sha256: presskit_dev::data::sha256(bytes),
        packages: vec!["toy=1".into()],
        path: "poem.gz".into(),
        ..Entry::default()
    };
    assert_eq!(build(&entry(b"abcd"), Some(folder.path())).unwrap(), b"abcd");
    let message = format!("{:#}", build(&entry(b"abcx"), Some(folder.path())).unwrap_err());
    assert!(message.contains("from toy=1") && message.contains("SHA-256"), "{message}");
}
