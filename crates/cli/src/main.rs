//! The `presskit` command.

mod args;
mod attributes;
mod auto;
mod convert;
mod explain;
mod input;
mod list;
mod names;
mod output;
mod pump;
mod settings;
mod signals;
mod stages;

use anyhow::Result;
use args::Args;
use input::Input;
use settings::Settings;
use std::io::{self, Write};
use std::process::ExitCode;

const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    let settings = match Settings::new(Args::read()) {
        Ok(settings) => settings,
        Err(error) => {
            say(format_args!("{error:#}"));
            return ExitCode::from(WRONG_USAGE);
        }
    };
    let mut failed = false;
    let mut report = |error: anyhow::Error| {
        say(format_args!("{error:#}"));
        failed = true;
    };
    if let Err(error) = run(&settings, &mut report)
        && !is_closed_pipe(&error)
    {
        report(error);
    }
    if failed { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

/// Gives `report` each failure that leaves the other files to be done, and returns one that does not.
fn run(settings: &Settings, report: &mut impl FnMut(anyhow::Error)) -> Result<()> {
    let args = &settings.args;
    if let Some(text) = description(args)? {
        return Ok(io::stdout().write_all(&text)?);
    }
    let inputs = input::gather(settings, report);
    let mut protected =
        inputs.iter().filter_map(Input::identity).map(|id| (id, "an input")).collect();
    if args.list {
        list::heading()?;
    }
    for input in &inputs {
        let outcome = match args {
            Args { explain: true, .. } => explain::run(input, settings),
            Args { list: true, .. } => list::row(input, settings),
            _ => convert::run(input, settings, &mut protected),
        };
        match outcome {
            Err(error) if is_closed_pipe(&error) => return Err(error),
            Err(error) => report(error.context(input.to_string())),
            Ok(()) => {}
        }
    }
    Ok(())
}

/// What the command says of itself, if that is what was asked for.
fn description(args: &Args) -> Result<Option<Vec<u8>>> {
    let mut text = Vec::new();
    match args {
        Args { stages: true, .. } => stages::write(&mut text)?,
        Args { man: true, .. } => clap_mangen::Man::new(Args::definition()).render(&mut text)?,
        Args { completions: Some(shell), .. } => {
            clap_complete::generate(*shell, &mut Args::definition(), "presskit", &mut text);
        }
        _ => return Ok(None),
    }
    Ok(Some(text))
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Prints one line on standard error. If that is closed, there is nobody to tell.
fn say(message: std::fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "presskit: {message}");
}
