//! Building a corpus file from one that is published outside Debian.
//!
//! | source | what it names |
//! |---|---|
//! | `github:OWNER/NAME@COMMIT` | a repository |
//! | `hf:OWNER/NAME` | a model on Hugging Face |
//! | `pypi:NAME==VERSION` | a Python source package, which `pip` fetches |

use super::fetch::{download, from_tar, from_zip};
use super::manifest::Entry;
use super::unpack::decode;
use crate::cargo;
use anyhow::{Context, Result, bail};
use std::fs;
use std::path::Path;
use std::process::Command;

/// Makes the file that `entry` describes, and checks it. `copies` is the user's folder of corpora.
pub(super) fn build(entry: &Entry, source: &str, copies: Option<&Path>) -> Result<Vec<u8>> {
    let copy =
        copies.zip(entry.copy.as_ref()).and_then(|(folder, it)| fs::read(folder.join(it)).ok());
    let bytes = copy.map_or_else(|| obtain(source, &entry.path), Ok);
    let bytes = bytes.and_then(|bytes| super::form::apply(entry, bytes));
    let checked = bytes.and_then(|bytes| entry.check(&bytes).map(|()| bytes));
    checked.with_context(|| format!("cannot build {} from {source}", entry.name))
}

fn obtain(source: &str, path: &str) -> Result<Vec<u8>> {
    let escaped = path.replace(' ', "%20");
    match source.split_once(':') {
        Some(("github", commit)) => download(&format!(
            "https://raw.githubusercontent.com/{}/{escaped}",
            commit.replace('@', "/")
        )),
        Some(("hf", model)) => {
            download(&format!("https://huggingface.co/{model}/resolve/main/{escaped}"))
        }
        Some(("pypi", package)) => {
            let folder = tempfile::tempdir()?;
            let mut pip = Command::new(cargo::find("python3")?);
            pip.args(["-m", "pip", "download", "--quiet", "--no-deps", package, "--dest"]);
            cargo::run(pip.arg(folder.path()))?;
            let archive = fs::read_dir(folder.path())?.next().context("pip left no file")??;
            let name = path.rsplit('/').next().unwrap_or(path);
            let bytes = from_tar(&decode("gzip", &fs::read(archive.path())?)?, name)?;
            name.strip_suffix(".zip").map(|inner| from_zip(&bytes, inner)).unwrap_or(Ok(bytes))
        }
        _ => bail!("no such kind of source is known"),
    }
}
