//! `corpus/NAME.toml`: what a corpus holds, and where it comes from.

use anyhow::{Context, Result, bail, ensure};
use presskit_dev::data::{File, root, sha256};
use serde::Deserialize;
use std::fs;
use std::path::Path;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manifest {
    pub(super) about: String,
    /// The official archive. The sample set has none.
    pub(super) url: Option<String>,
    #[serde(default)]
    pub(super) files: Vec<Entry>,
    /// Makes this the files of another corpus, less those in `without`.
    pub(super) part_of: Option<String>,
    #[serde(default)]
    pub(super) without: Vec<String>,
}

#[derive(Debug, Deserialize)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) size: usize,
    pub(super) sha256: String,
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

    /// Reads and checks every file.
    pub(super) fn read(&self, folder: &Path) -> Result<Vec<File>> {
        let read = |entry: &Entry| {
            let path = folder.join(&entry.name);
            let bytes = fs::read(&path)
                .with_context(|| format!("corpus file {} is missing", path.display()))?;
            entry
                .check(&bytes)
                .with_context(|| format!("corpus file {} is altered", path.display()))?;
            Ok((entry.name.clone(), bytes))
        };
        self.files.iter().map(read).collect()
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
