//! The command line of `cargo xtask bench`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

#[derive(Debug, Default, clap::Args)]
pub(crate) struct Args {
    /// Your own files and folders
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Measure an even sample of about this many megabytes if the PATHs hold more [default: 16]
    #[arg(long, value_name = "MB", requires = "paths", conflicts_with = "messages")]
    pub(crate) sample: Option<NonZeroU64>,
    /// Named corpora, downloaded if missing [default: calgary,canterbury if present, else sample]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub(crate) corpus: Vec<String>,
    /// Never download
    #[arg(long)]
    pub(crate) offline: bool,
    /// Run this pipeline, preset or format, not every pairing; may be repeated
    #[arg(short, long)]
    pub(crate) pipeline: Vec<String>,
    /// Run only those whose name contains one of these
    #[arg(long, value_name = "TEXT,…", value_delimiter = ',')]
    pub(crate) filter: Vec<String>,
    /// Race the presets and all installed peers as whole processes; the pairings run too only with --html
    #[arg(long)]
    pub(crate) peers: bool,
    /// Race each preset beside only the peers that its targets name [default corpus: modern]
    #[arg(long)]
    pub(crate) targets: bool,
    /// Race `fastest` and `default`, or those of -p, with and without --long [default corpus: versions]
    #[arg(long)]
    pub(crate) long: bool,
    /// Race trained dictionaries beside zstd's on small records; each line of a PATH is one [default corpus: messages]
    #[arg(long, conflicts_with_all = ["corpus", "pipeline", "peers", "targets", "long", "peer", "json", "csv", "html", "svg", "baseline"])]
    pub(crate) messages: bool,
    /// Race a program of your own; may be repeated
    ///
    /// Each command reads standard input and writes standard output, unless it has {in} for the name of its
    /// input, or {out} for the name of its output. Write {sink} in place of {out} if the output may be the null
    /// device, which keeps the writing of a file out of the time. Commands are split into words as a shell
    /// would split them, but no shell runs them.
    ///
    /// Example: --peer brotli 'brotli -c -q 9' 'brotli -d -c'
    #[arg(long, num_args = 3, value_names = ["NAME", "COMPRESS", "DECOMPRESS"], allow_hyphen_values = true)]
    pub(crate) peer: Vec<String>,
    /// Time each program of a race at most this often on each file [default: 5]
    #[arg(long, value_name = "N")]
    pub(crate) rounds: Option<NonZeroUsize>,
    /// Write per-file results as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) json: Option<PathBuf>,
    /// Write per-file results as CSV
    #[arg(long, value_name = "FILE")]
    pub(crate) csv: Option<PathBuf>,
    /// Write a self-contained page of charts and tables
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Option<PathBuf>,
    /// Write the chart of size against compression speed
    #[arg(long, value_name = "FILE")]
    pub(crate) svg: Option<PathBuf>,
    /// Compare with a saved --json, and fail if any size has grown
    #[arg(long, value_name = "FILE")]
    pub(crate) baseline: Option<PathBuf>,
}

impl Args {
    /// Whether whole programs are to be timed, and not only the library.
    pub(super) fn is_race(&self) -> bool {
        self.peers || self.targets || self.long || !self.peer.is_empty()
    }

    /// Whether `--filter` lets the method called `name` run.
    pub(super) fn wants(&self, name: &str) -> bool {
        self.filter.is_empty() || self.filter.iter().any(|text| name.contains(text))
    }
}
