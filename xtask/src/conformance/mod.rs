//! `cargo xtask conformance`: the checks that need the corpora or other programs. If anything
//! that they need is missing, they fail, unless they are told to leave out and name those that lack data.

mod browser;
mod sizes;
mod tests;

use crate::corpus;
use anyhow::{Result, ensure};
use clap::ValueEnum;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Run only these checks
    checks: Vec<Check>,
    /// Leave out, and name, the checks whose corpora or files of other tools are absent
    #[arg(long)]
    allow_missing_data: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Check {
    /// Every size target, through the real container
    Sizes,
    /// The tests marked `#[ignore]`: other tools' files, exchanges with those tools, and very large input
    Tests,
    /// The HTML report, in Chromium, light and dark
    Browser,
}

/// The corpora that the checks read.
const CORPORA: [&str; 4] = ["calgary", "canterbury", "artificial", "silesia"];

pub(crate) fn run(Args { checks, allow_missing_data }: &Args) -> Result<()> {
    let lacks_corpora = *allow_missing_data && !CORPORA.into_iter().all(corpus::is_present);
    let lacks_files = *allow_missing_data && !presskit_dev::data::has_foreign_files();
    let mut failed = Vec::new();
    for &check in if checks.is_empty() { Check::value_variants() } else { checks } {
        println!("== {check:?} ==");
        let outcome = match check {
            Check::Sizes if lacks_corpora => {
                println!("left out: the size limits (needs the corpora)");
                Ok(())
            }
            Check::Sizes => sizes::check(),
            Check::Tests => tests::check(lacks_corpora, lacks_files),
            Check::Browser => browser::check(),
        };
        if let Err(error) = outcome {
            eprintln!("error: {error:#}");
            failed.push(format!("{check:?}").to_lowercase());
        }
    }
    ensure!(failed.is_empty(), "conformance failed: {}", failed.join(", "));
    Ok(())
}
