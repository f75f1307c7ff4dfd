//! `cargo xtask corpus`, and finding a corpus for the other tasks.

mod debian;
mod fetch;
mod folder_tar;
mod form;
mod manifest;
mod published;
mod unpack;

use anyhow::{Context, Result, ensure};
use manifest::Manifest;
use presskit_dev::data::{File, root};
use std::path::PathBuf;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Task {
    /// Show each corpus, and where it was found
    List,
    /// Download corpora into corpus/NAME
    ///
    /// Archives come from $PRESSKIT_CORPUS_URL if that is set. Debian packages come from the
    /// folder $PRESSKIT_DEB_DIR if they are there, and from apt if not.
    Fetch {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
        /// Fail rather than download
        #[arg(long)]
        offline: bool,
    },
    /// Check corpora against their manifests
    Verify {
        /// [default: all that are present]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
    },
}

pub(crate) fn run(task: &Task) -> Result<()> {
    match task {
        Task::List => Manifest::names()?.iter().try_for_each(|name| {
            let manifest = Manifest::named(name)?;
            let found = locate(manifest.part_of.as_ref().unwrap_or(name));
            let place = found.map_or("not present".into(), |folder| folder.display().to_string());
            println!("{name:<11} {}\n{:<11} {place}", manifest.about, "");
            Ok(())
        }),
        Task::Fetch { names, offline } => names.iter().try_for_each(|name| report(name, *offline)),
        Task::Verify { names } if names.is_empty() => Manifest::names()?
            .iter()
            .filter(|name| is_present(name))
            .try_for_each(|name| report(name, true)),
        Task::Verify { names } => names.iter().try_for_each(|name| report(name, true)),
    }
}

/// Checks a corpus, along with any files in its folder that it does not measure.
fn report(name: &str, offline: bool) -> Result<()> {
    let manifest = Manifest::named(name)?;
    let files = match manifest.part_of {
        Some(_) => load(name, offline)?,
        None => manifest.read(&folder(name, &manifest, offline)?, &Manifest::default())?,
    };
    println!("{name}: {} files match the manifest", files.len());
    Ok(())
}

pub(crate) fn is_present(name: &str) -> bool {
    locate(name).is_some()
}

fn chosen_folder() -> Option<PathBuf> {
    std::env::var_os("PRESSKIT_CORPUS_DIR").map(PathBuf::from)
}

/// A folder that has none of the corpus's files is some other folder of that name.
fn locate(name: &str) -> Option<PathBuf> {
    let files = Manifest::named(name).ok()?.files;
    chosen_folder()
        .into_iter()
        .chain([root().join("corpus")])
        .map(|place| place.join(name))
        .find(|folder| files.iter().any(|entry| folder.join(&entry.name).exists()))
}

/// The files of a corpus, checked against its manifest. A missing one is downloaded unless `offline`.
pub(crate) fn load(name: &str, offline: bool) -> Result<Vec<File>> {
    let measured = Manifest::named(name)?;
    let name = measured.part_of.as_deref().unwrap_or(name);
    let whole = Manifest::named(name)?;
    whole.read(&folder(name, &whole, offline)?, &measured)
}

/// The folder of a whole corpus, which is fetched first if it is missing.
fn folder(name: &str, manifest: &Manifest, offline: bool) -> Result<PathBuf> {
    if let Some(folder) = locate(name) {
        return Ok(folder);
    }
    let is_packaged = manifest.files.iter().all(|entry| !entry.path.is_empty());
    ensure!(
        !offline && (manifest.url.is_some() || is_packaged),
        "the corpus `{name}` is missing: set PRESSKIT_CORPUS_DIR, or run `cargo xtask corpus fetch {name}`"
    );
    let folder = root().join("corpus").join(name);
    if let Some(url) = &manifest.url {
        let url = fetch::mirrored(url, std::env::var("PRESSKIT_CORPUS_URL").ok().as_deref());
        fetch::fetch(&url, manifest, &folder)
            .with_context(|| format!("cannot fetch `{name}` from {url}"))?;
    } else {
        let kept = std::env::var_os(debian::FOLDER_VARIABLE).map(PathBuf::from);
        manifest.write(&folder, |entry| match &entry.source {
            Some(source) => published::build(entry, source, chosen_folder().as_deref()),
            None => debian::build(entry, kept.as_deref()),
        })?;
    }
    Ok(folder)
}
