//! The `presskit` command.
//!
//! [`args`] and [`settings`] read the command line, [`gather`] lists the inputs, and [`batch`] takes each of
//! them through [`convert`]. All that differs between Unix and Windows is in [`os`].

mod advice;
mod args;
mod auto;
mod batch;
mod coder;
mod compress;
mod convert;
mod decompress;
mod detect;
mod dictionary;
mod endings;
mod explain;
mod explain_args;
mod gather;
mod input;
mod level;
mod list;
mod messages;
mod names;
mod os;
mod output;
mod rsyncable;
mod settings;
mod source;
mod stages;
mod stored_name;
mod train;

use anyhow::Result;
use args::Args;
use settings::Settings;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    let outcome = match Args::read() {
        Ok(args) => match set_up(args) {
            Ok(settings) => settings.and_then(run),
            Err(error) => {
                messages::fail(&error);
                return ExitCode::from(WRONG_USAGE);
            }
        },
        Err(error) if error.use_stderr() => error.exit(),
        Err(help) => print_help(&help),
    };
    messages::end_progress();
    match outcome {
        Err(error) if output::is_broken_pipe(&error) && !os::is_sigpipe_ignored() => {
            os::end_by_sigpipe();
            return ExitCode::FAILURE;
        }
        Err(error) => messages::fail(&error),
        Ok(()) => {}
    }
    if messages::has_failed() { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

/// The outer error is wrong usage, and the inner one a dictionary that cannot be loaded.
fn set_up(args: Args) -> Result<Result<Settings>> {
    let settings = Settings::new(args)?;
    match dictionary::load(&settings) {
        Ok(dictionary) => settings.with_dictionary(dictionary).map(Ok),
        Err(error) => Ok(Err(error)),
    }
}

/// Does what was asked. A failure of one input is reported at once, and one that ends the run is returned.
fn run(settings: Settings) -> Result<()> {
    let mut text = Vec::new();
    match &settings.args {
        Args { stages: true, .. } => stages::write(&mut text)?,
        Args { man: true, .. } => clap_mangen::Man::new(Args::definition()).render(&mut text)?,
        Args { completions: Some(shell), .. } => {
            clap_complete::generate(*shell, &mut Args::definition(), "presskit", &mut text);
        }
        Args { train: true, .. } => return train::run(&gather::inputs(&settings), &settings),
        _ => return batch::run(&gather::inputs(&settings), settings),
    }
    Ok(output::print(&text)?)
}

/// Prints the text of `--help` or `--version`. clap's own way of doing so ignores a failed write.
fn print_help(help: &clap::Error) -> Result<()> {
    if io::stdout().is_terminal() {
        return Ok(help.print()?);
    }
    Ok(output::print(help.render().to_string().as_bytes())?)
}
