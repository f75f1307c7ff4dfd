//! The flags that go with `--explain`.

use presskit_explain::Options;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[group(id = "explanation", requires = "explain")]
#[command(next_help_heading = "Learning")]
pub(crate) struct ExplainArgs {
    /// With --explain, both sides know that the text has only these SYMBOLS, in this order
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<OsString>,
    /// With --explain, have the model, symrank or the LZ78 method read TEXT first
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    prime: Option<OsString>,
    /// With --explain, have ppm or markov start in the context TEXT, which is not counted
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    context: Option<OsString>,
    /// With --explain, also show all that the stages hold at the end: counts, states or a dictionary
    #[arg(long)]
    tables: bool,
    /// With --explain, decode the input, which is what the last stage yields: bits, a last column, ranks, tokens or codes
    #[arg(long, requires = "pipeline", conflicts_with = "format")]
    pub(crate) given: bool,
    /// With --given, the row of the original among the sorted rotations, counting from 0
    #[arg(long, value_name = "N", requires = "given")]
    row: Option<usize>,
    /// With --given, the number of symbols in the text
    #[arg(long, value_name = "N", requires = "given")]
    length: Option<usize>,
    /// With --explain, write a page to step through to PAGE, in place of the text
    #[arg(long, value_name = "PAGE")]
    pub(crate) html: Option<PathBuf>,
}

impl ExplainArgs {
    /// The library's options for these flags.
    pub(crate) fn options(&self) -> Options {
        let text = |options, flag: &Option<OsString>, set: fn(Options, &[u8]) -> Options| {
            flag.iter().map(|text| text.as_encoded_bytes()).fold(options, set)
        };
        let options = Options::default().tables(self.tables);
        let options = text(options, &self.alphabet, Options::alphabet);
        let options = text(options, &self.prime, Options::prime);
        let options = text(options, &self.context, Options::context);
        let options = self.row.into_iter().fold(options, Options::row);
        self.length.into_iter().fold(options, Options::length)
    }
}
