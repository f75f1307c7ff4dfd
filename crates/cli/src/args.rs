//! The command line.

use crate::explain_args::ExplainArgs;
use crate::level;
use clap::error::ErrorKind;
use clap::{ArgGroup, CommandFactory, FromArgMatches, Parser};
use presskit::parse_size;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  presskit FILE                         write FILE.pkit, and keep FILE
  presskit -d FILE.pkit                 restore FILE; gzip, bzip2 and .Z are recognised too
  presskit -9 --rm -r DIR               compress each file under DIR with the `max` preset
  presskit -p bwt+mtf+zrle+range FILE   use a pipeline of your own (see --stages)
  presskit --format gzip -9 FILE        write FILE.gz
  presskit --train -r DIR -o DICT       train a dictionary for small files, to use with -D DICT
  tar -I presskit -cf x.tar.pkit DIR    as tar's compressor
  presskit --auto --min-speed 20 FILE   pick the smallest pipeline that does 20 MB/s
  printf banana | presskit --explain -p lzw+plain

Exit status: 0 success, 1 failure, 2 wrong usage.";

/// Compress or decompress files. With no FILE, or with -, filter standard input.
#[derive(Debug, Parser)]
#[command(name = "presskit", version, args_override_self = true, after_help = EXAMPLES)]
#[command(
    override_usage = "presskit [-1…-9 | -p PIPELINE] [OPTIONS] [FILE]...\n       presskit -d | -t | -l [OPTIONS] [FILE]..."
)]
#[command(group = ArgGroup::new("task").args(["test", "list", "stages", "explain", "train", "completions", "man"]))]
pub(crate) struct Args {
    /// Files to read
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,

    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    pub(crate) decompress: bool,
    /// Compress (the default)
    #[arg(short = 'z', long, overrides_with = "decompress")]
    pub(crate) compress: bool,
    /// Decompress and check, but write nothing
    #[arg(short, long)]
    pub(crate) test: bool,
    /// List the sizes and the pipeline of compressed files
    #[arg(short, long)]
    pub(crate) list: bool,
    /// Write every undamaged block of a .pkit, and report the byte ranges lost
    #[arg(long, conflicts_with = "task")]
    pub(crate) recover: bool,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub(crate) stdout: bool,
    /// Write to OUT
    #[arg(short, long, value_name = "OUT", conflicts_with_all = ["test", "list", "stages", "explain", "completions", "man"])]
    pub(crate) output: Option<PathBuf>,
    /// End the names of compressed files in SUFFIX, and know it when decompressing
    #[arg(short = 'S', long, allow_hyphen_values = true, value_parser = parse_suffix)]
    pub(crate) suffix: Option<String>,
    /// Store the file's name and time in a gzip header, or restore them from it
    #[arg(short = 'N', long, overrides_with = "no_name")]
    pub(crate) name: bool,
    /// Neither store nor restore the name and time (the default)
    #[arg(short, long)]
    pub(crate) no_name: bool,
    /// Wait until each output is on disk
    #[arg(long)]
    pub(crate) synchronous: bool,
    /// Write long runs of zeros in full when decompressing, and not as holes
    #[arg(long)]
    pub(crate) no_sparse: bool,
    /// Replace existing output, allow compressed data on a terminal, and with -dc pass other data through
    #[arg(short, long)]
    pub(crate) force: bool,
    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "rm")]
    pub(crate) keep: bool,
    /// Delete each input once its output file is safely on disk
    #[arg(long)]
    pub(crate) rm: bool,
    /// Take the files in each directory, at any depth
    #[arg(short, long)]
    pub(crate) recursive: bool,
    /// Print only errors, and warnings of data left out
    #[arg(short, long, overrides_with = "verbose")]
    pub(crate) quiet: bool,
    /// Print each file's sizes
    #[arg(short, long)]
    pub(crate) verbose: bool,
    /// Use up to THREADS threads; 0 is one for each processor [default: that, up to 8]
    #[arg(short = 'T', long)]
    pub(crate) threads: Option<usize>,
    /// The file format and its parameters, such as gzip or z:bits=12 [default: pkit, or what the input is]
    #[arg(long, value_name = "F")]
    pub(crate) format: Option<String>,

    /// A preset, or stages joined by +, such as ppm:order=5,escape=d+range
    #[arg(short, long, help_heading = "Compression")]
    pub(crate) pipeline: Option<String>,
    /// Bytes in each block of a .pkit, such as 900k or 16m
    #[arg(short = 'B', long, value_name = "SIZE", value_parser = parse_size, help_heading = "Compression")]
    pub(crate) block_size: Option<u64>,
    /// Remove repeats across a window of SIZE before the pipeline sees the data [default: 128m]
    #[arg(long, value_name = "SIZE", require_equals = true, value_parser = parse_size, help_heading = "Compression")]
    pub(crate) long: Option<Option<u64>>,
    /// Keep a change in the input from changing the rest of the output, for rsync and backups
    #[arg(long, help_heading = "Compression")]
    pub(crate) rsyncable: bool,
    /// Decompress what is written, and fail unless that gives the input back
    #[arg(long, help_heading = "Compression")]
    pub(crate) verify: bool,
    /// Try pipelines on samples of each input, print how they compare, and compress with the best
    #[arg(long, conflicts_with_all = ["pipeline", "format", "task"], help_heading = "Compression")]
    pub(crate) auto: bool,
    /// With --auto, the least compression speed on one thread, in MB/s
    #[arg(long, value_name = "MB/S", requires = "auto", value_parser = parse_speed, help_heading = "Compression")]
    pub(crate) min_speed: Option<f64>,
    /// With --auto, the least decompression speed on one thread, in MB/s
    #[arg(long, value_name = "MB/S", requires = "auto", value_parser = parse_speed, help_heading = "Compression")]
    pub(crate) min_decompress_speed: Option<f64>,
    /// The last of -1 to -9.
    #[arg(skip)]
    pub(crate) level: Option<u32>,

    /// Compress or decompress with the trained dictionary DICT
    #[arg(short = 'D', long, value_name = "DICT", conflicts_with_all = ["auto", "train"], help_heading = "Dictionaries")]
    pub(crate) dictionary: Option<PathBuf>,
    /// Train a dictionary with each FILE as a sample, and write it to OUT
    #[arg(long, conflicts_with_all = ["decompress", "pipeline", "format", "rm"], help_heading = "Dictionaries")]
    pub(crate) train: bool,
    /// With --train, make each line a sample
    #[arg(long, requires = "train", help_heading = "Dictionaries")]
    pub(crate) lines: bool,
    /// With --train, the most that the dictionary may take [default: 1000000]
    #[arg(long, value_name = "SIZE", requires = "train", value_parser = parse_size, help_heading = "Dictionaries")]
    pub(crate) max_dict: Option<u64>,

    /// Fail rather than decompress a file to more than SIZE
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    pub(crate) max_output: Option<u64>,
    /// Use fewer threads, and fail if a block still needs more memory than SIZE [default: 2g to decompress, 400m to train]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    pub(crate) max_memory: Option<u64>,
    /// Refuse a .pkit whose block size is above SIZE [default: 256m]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    pub(crate) max_block: Option<u64>,
    /// Refuse a .pkit whose pipeline has more than N stages [default: 16]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub(crate) max_stages: Option<usize>,
    /// Refuse a .pkit whose stages make a block more than N times as long [default: 8]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub(crate) max_growth: Option<u64>,

    /// List the stages, presets and formats
    #[arg(long, help_heading = "Learning")]
    pub(crate) stages: bool,
    /// Show the pipeline or format at work on one input, or with -d its decoding: each step if it is short or with -v, otherwise sizes and costs
    #[arg(long, help_heading = "Learning")]
    pub(crate) explain: bool,
    #[command(flatten)]
    pub(crate) explanation: ExplainArgs,
    /// Print a completion script
    #[arg(long, value_name = "SHELL", help_heading = "Learning")]
    pub(crate) completions: Option<clap_complete::Shell>,
    /// Print the manual page, in roff
    #[arg(long, help_heading = "Learning")]
    pub(crate) man: bool,
}

impl Args {
    /// The whole command line: the fields above, and `-1` to `-9`.
    pub(crate) fn definition() -> clap::Command {
        Self::command().args(level::flags())
    }

    /// Reads the command line. As is usual with clap, `--help` and `--version` come back as errors.
    pub(crate) fn read() -> Result<Self, clap::Error> {
        let words: Vec<_> = std::env::args_os().collect();
        let mut command = Self::definition();
        if let Some(number) = level::find_too_high(&command, words.get(1..).unwrap_or_default()) {
            let message = format!("there is no level -{number}; the levels are -1 to -9");
            return Err(command.error(ErrorKind::InvalidValue, message));
        }
        let matches = command.try_get_matches_from(words)?;
        Ok(Self { level: level::chosen(&matches), ..Self::from_arg_matches(&matches)? })
    }

    /// Whether the input is compressed data.
    pub(crate) fn decodes(&self) -> bool {
        self.decompress || self.test || self.list || self.recover
    }
}

fn parse_speed(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|speed: &f64| speed.is_finite() && *speed >= 0.0)
        .ok_or("expected a number of MB/s, such as 20")
}

fn parse_suffix(text: &str) -> Result<String, &'static str> {
    if text.is_empty() || text.contains(std::path::is_separator) {
        return Err("expected the end of a file's name, such as .gz");
    }
    Ok(text.into())
}
