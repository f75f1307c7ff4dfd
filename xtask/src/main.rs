//! presskit's chores. `cargo xtask --help` lists them.

mod bench;
mod cargo;
mod conformance;
mod corpus;
mod cross;
mod freeze;
mod packages;
mod ratios;
mod release;
mod weight;

use clap::Parser;
use std::process::ExitCode;

#[global_allocator]
static HEAP: presskit_dev::heap::Counting = presskit_dev::heap::Counting;

/// presskit's chores.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Rank pairings, presets and formats by size, with their speed and memory
    Bench(Box<bench::Args>),
    /// List, fetch or verify the corpora
    #[command(subcommand)]
    Corpus(corpus::Task),
    /// Run the checks that need the corpora and other programs
    Conformance(conformance::Args),
    /// Check that other processors and systems read and write the same bytes
    Cross(cross::Args),
    /// Time each kernel beside its peer, and print the ratios against their targets, short ones first
    Ratios {
        /// Time only the kernels whose name contains this
        filter: Option<String>,
        /// Time only this crate's kernels, such as presskit-bwt
        #[arg(short, long, value_name = "CRATE")]
        package: Vec<String>,
    },
    /// Check each published crate's manifest and README, and that it exports the types in its signatures
    Packages,
    /// Say what has changed since a crate's last release, and what a new one takes. Nothing is published
    Release(release::Args),
    /// Write a frozen file for each stage and preset that has none yet
    Freeze,
    /// Measure the build time, size and crates of small programs that depend on presskit, beside flate2
    Weight(weight::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Corpus(task) => corpus::run(&task),
        Task::Conformance(args) => conformance::run(&args),
        Task::Cross(args) => cross::run(&args),
        Task::Ratios { filter, package } => ratios::run(filter.as_deref(), &package),
        Task::Packages => packages::run(),
        Task::Release(args) => release::run(&args),
        Task::Freeze => freeze::run(),
        Task::Weight(args) => weight::run(&args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|e| e.kind() == std::io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
