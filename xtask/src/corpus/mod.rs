//! `cargo xtask corpus`, and finding a corpus for the other tasks.

mod fetch;
mod manifest;

use anyhow::{Context, Result, bail};
use manifest::Manifest;
use presskit_dev::data::{File, root};
use std::path::PathBuf;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Task {
    /// Show each corpus, and where it was found
    List,
    /// Download corpora into corpus/NAME, from $PRESSKIT_CORPUS_URL if that is set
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

fn report(name: &str, offline: bool) -> Result<()> {
    println!("{name}: {} files match the manifest", load(name, offline)?.len());
    Ok(())
}

pub(crate) fn is_present(name: &str) -> bool {
    locate(name).is_some()
}

fn locate(name: &str) -> Option<PathBuf> {
    let chosen = std::env::var_os("PRESSKIT_CORPUS_DIR").map(PathBuf::from);
    chosen
        .into_iter()
        .chain([root().join("corpus")])
        .map(|place| place.join(name))
        .find(|folder| folder.is_dir())
}

/// The files of a corpus, checked against its manifest. A missing one is downloaded unless `offline`.
pub(crate) fn load(name: &str, offline: bool) -> Result<Vec<File>> {
    let manifest = Manifest::named(name)?;
    if let Some(whole) = &manifest.part_of {
        return Ok(load(whole, offline)?
            .into_iter()
            .filter(|(file, _)| !manifest.without.contains(file))
            .collect());
    }
    let folder = match (locate(name), &manifest.url) {
        (Some(folder), _) => folder,
        (None, Some(url)) if !offline => {
            let url = fetch::mirrored(url, std::env::var("PRESSKIT_CORPUS_URL").ok().as_deref());
            let folder = root().join("corpus").join(name);
            fetch::fetch(&url, &manifest, &folder)
                .with_context(|| format!("cannot fetch `{name}` from {url}"))?;
            folder
        }
        _ => bail!(
            "the corpus `{name}` is missing: set PRESSKIT_CORPUS_DIR, or run `cargo xtask corpus fetch {name}`"
        ),
    };
    manifest.read(&folder)
}
