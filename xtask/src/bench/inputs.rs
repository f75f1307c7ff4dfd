//! The files to measure on.

use super::args::Args;
use super::{own_files, targets};
use crate::corpus;
use anyhow::{Result, ensure};
use presskit_dev::data::File;

const USUAL: [&str; 2] = ["calgary", "canterbury"];
/// The megabytes of a user's own files that are measured, unless `--sample` says otherwise.
const USUAL_SAMPLE_MB: u64 = 16;

/// A title for the set, and its files.
pub(super) fn gather(args: &Args) -> Result<(String, Vec<File>)> {
    let mut names: Vec<&str> = args.corpus.iter().map(String::as_str).collect();
    if names.is_empty() && args.paths.is_empty() && (args.long || args.targets) {
        names.push(if args.long { targets::VERSIONS } else { targets::MODERN });
    } else if names.is_empty() && args.paths.is_empty() {
        names.extend(USUAL.into_iter().filter(|name| corpus::is_present(name)));
        if names.len() < USUAL.len() {
            eprintln!(
                "Using the sample set; `cargo xtask corpus fetch calgary canterbury` gets the real corpora."
            );
            names = vec!["sample"];
        }
    }
    let mut files = Vec::new();
    for name in &names {
        files.extend(
            corpus::load(name, args.offline)?
                .into_iter()
                .map(|(file, bytes)| (format!("{name}/{file}"), bytes)),
        );
    }
    let budget = args.sample.map_or(USUAL_SAMPLE_MB, u64::from).saturating_mul(1_000_000);
    files.extend(own_files::read(&args.paths, budget, &mut |note| eprintln!("{note}"))?);
    ensure!(files.iter().any(|(_, bytes)| !bytes.is_empty()), "there is no data to measure on");
    let parts = names
        .iter()
        .map(ToString::to_string)
        .chain(args.paths.iter().map(|path| path.display().to_string()));
    Ok((parts.collect::<Vec<_>>().join(", "), files))
}
