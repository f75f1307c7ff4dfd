//! `corpus/NAME.toml`: what a corpus holds, and where it comes from.

use anyhow::{Context, Result, bail, ensure};
use presskit_dev::data::{File, root, sha256};
use serde::Deserialize;
use std::fs;
use std::path::Path;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manifest {
    pub(super) about: String,
    /// The official archive. The sample set has none, and nor has a corpus built from packages.
    pub(super) url: Option<String>,
    #[serde(default)]
    pub(super) files: Vec<Entry>,
    /// Another corpus, whose files and folder this one uses.
    pub(super) part_of: Option<String>,
    /// The files that are left out when this corpus is measured.
    #[serde(default)]
    pub(super) without: Vec<String>,
    /// If this is given, these are the only files that are measured.
    pub(super) only: Option<Vec<String>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) size: usize,
    pub(super) sha256: String,
    /// The Debian packages that the file is built from, each as `NAME[:ARCHITECTURE]=VERSION`.
    #[serde(default)]
    pub(super) packages: Vec<String>,
    /// Or else where it is [published](super::published).
    pub(super) source: Option<String>,
    /// A copy of the published file under `$PRESSKIT_CORPUS_DIR`, which is used if it is there.
    pub(super) copy: Option<String>,
    /// The file or folder within those packages or that source.
    #[serde(default)]
    pub(super) path: String,
    /// The [form](super::form) that it is then given.
    #[serde(default)]
    pub(super) form: String,
}

impl Manifest {
    pub(super) fn names() -> Result<Vec<String>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(root().join("corpus"))? {
            names.extend(
                entry?
                    .file_name()
                    .to_str()
                    .and_then(|name| name.strip_suffix(".toml"))
                    .map(String::from),
            );
        }
        names.sort();
        Ok(names)
    }

    pub(super) fn named(name: &str) -> Result<Self> {
        let names = Self::names()?;
        ensure!(
            names.iter().any(|known| known == name),
            "unknown corpus `{name}`; there are {}",
            names.join(", ")
        );
        let text = fs::read_to_string(root().join(format!("corpus/{name}.toml")))?;
        toml::from_str(&text).with_context(|| format!("corpus/{name}.toml"))
    }

    /// Whether the file called `name` is measured as part of this corpus.
    pub(super) fn includes(&self, name: &str) -> bool {
        let is_in = |names: &Vec<String>| names.iter().any(|listed| listed == name);
        !is_in(&self.without) && self.only.as_ref().is_none_or(is_in)
    }

    /// Makes `folder` from the bytes that `make` gives for each file. The folder appears only when all are there.
    pub(super) fn write(
        &self,
        folder: &Path,
        mut make: impl FnMut(&Entry) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let staging = tempfile::tempdir_in(folder.parent().context("the folder has no parent")?)?;
        let unfinished = staging.path().join("files");
        fs::create_dir(&unfinished)?;
        for entry in &self.files {
            fs::write(unfinished.join(&entry.name), make(entry)?)?;
        }
        Ok(fs::rename(unfinished, folder)?)
    }

    /// Reads and checks the files that `measured` includes.
    pub(super) fn read(&self, folder: &Path, measured: &Self) -> Result<Vec<File>> {
        let read = |entry: &Entry| {
            let path = folder.join(&entry.name);
            let bytes = fs::read(&path)
                .with_context(|| format!("corpus file {} is missing", path.display()))?;
            entry
                .check(&bytes)
                .with_context(|| format!("corpus file {} is altered", path.display()))?;
            Ok((entry.name.clone(), bytes))
        };
        self.files.iter().filter(|entry| measured.includes(&entry.name)).map(read).collect()
    }
}

impl Entry {
    pub(super) fn check(&self, bytes: &[u8]) -> Result<()> {
        let line_ends = bytes.iter().filter(|&&byte| byte == b'\n').count();
        if bytes.len() != self.size {
            let hint = if bytes.len().abs_diff(self.size) == line_ends {
                " (its line ends were converted)"
            } else {
                ""
            };
            bail!("it has {} bytes, not {}{hint}", bytes.len(), self.size);
        }
        ensure!(sha256(bytes) == self.sha256, "its SHA-256 is not the manifest's");
        Ok(())
    }
}

#[test]
fn versions_is_built_with_modern_but_measured_alone() {
    let [modern, versions] = ["modern", "versions"].map(|name| Manifest::named(name).unwrap());
    let count = |part: &Manifest| modern.files.iter().filter(|it| part.includes(&it.name)).count();
    assert_eq!((count(&modern), count(&versions)), (15, 1));
    assert!(versions.includes("versions") && !modern.includes("versions"));
}
