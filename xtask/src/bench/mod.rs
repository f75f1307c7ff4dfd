//! `cargo xtask bench`: measures methods on a set of files, and ranks them.
//!
//! A method is timed either as a library call in this process (`library`), or as a whole program in a race
//! with other programs (`process`). Both give rows of one `report`, which the other modules present.

mod args;
mod baseline;
mod comparison;
mod html;
mod inputs;
mod library;
#[cfg(feature = "zstd")]
mod messages;
mod own_files;
mod peers;
mod process;
mod progress;
mod report;
mod summary;
mod table;
mod targets;

pub(crate) use args::Args;
pub(crate) use library::Method;

use anyhow::{Context, Result, bail, ensure};
use presskit::{Format, registry};
use presskit_dev::data::File;
use process::Program;
use progress::Progress;
use report::{Class, Report, Row};
use std::fs;
use std::path::{Path, PathBuf};

/// How often each program of a race is timed on each file, unless `--rounds` says otherwise.
const USUAL_ROUNDS: usize = 5;

pub(crate) fn run(args: &Args) -> Result<()> {
    if args.messages {
        #[cfg(feature = "zstd")]
        return messages::run(args);
        #[cfg(not(feature = "zstd"))]
        return crate::cargo::rerun_with("zstd");
    }
    // Mistakes in the arguments are looked for first, because measuring takes minutes.
    let baseline = args.baseline.as_deref().map(Report::read).transpose()?;
    for path in [&args.json, &args.csv, &args.html, &args.svg].into_iter().flatten() {
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        ensure!(
            folder.is_dir() && !path.is_dir(),
            "cannot write {}: it is not a file in a folder that exists",
            path.display()
        );
        let is_same = |input: &PathBuf| {
            path.canonicalize()
                .is_ok_and(|path| input.canonicalize().is_ok_and(|input| input == path))
        };
        ensure!(!args.paths.iter().any(is_same), "cannot write {}: it is an input", path.display());
    }
    ensure!(
        args.rounds.is_none() || args.is_race(),
        "--rounds needs --peers, --targets, --long or --peer"
    );
    let (methods, users_peers) = (methods(args)?, peers::users(&args.peer)?);
    let users_names: Vec<_> = users_peers.iter().map(|peer| peer.name.clone()).collect();
    let (title, files) = inputs::gather(args)?;

    let (rows, failures) = measure(methods, users_peers, &files, args)?;
    let report = Report::new(title, rows);
    let save = |path: &Option<PathBuf>, make: &dyn Fn() -> Result<String>| match path {
        Some(path) => {
            fs::write(path, make()?).with_context(|| format!("cannot write {}", path.display()))
        }
        None => Ok(()),
    };
    save(&args.json, &|| Ok(serde_json::to_string_pretty(&report)?))?;
    save(&args.csv, &|| report.to_csv())?;
    save(&args.svg, &|| Ok(html::headline_chart(&report)))?;
    save(&args.html, &|| Ok(html::page(&report, &library::ppm_orders(&files)?)))?;

    let out = &mut std::io::stdout().lock();
    let printed = table::write(out, &report)
        .and_then(|()| comparison::write_per_file(out, &report, &users_names))
        .and_then(|()| summary::write(out, &report))
        .and_then(|()| comparison::write_totals(out, &report, &users_names));
    if !failures.is_empty() {
        bail!("{}", failures.join("\nerror: "));
    }
    baseline.map_or(Ok(()), |baseline| baseline::compare(&baseline, &report))?;
    Ok(printed?)
}

fn methods(args: &Args) -> Result<Vec<Method>> {
    let presets =
        registry::aliases().filter(|alias| alias.is_preset()).map(|alias| alias.name().into());
    let mut names: Vec<String> = match &args.pipeline[..] {
        [] if args.long => vec!["fastest".into(), "default".into()],
        [] => presets.collect(),
        chosen => chosen.to_vec(),
    };
    if args.pipeline.is_empty() && (!args.is_race() || args.html.is_some()) {
        names.extend(registry::pairings().iter().map(ToString::to_string));
        // The first format is `.pkit`, which the rest measure. Some formats can only be read.
        let formats = registry::formats().skip(1);
        for format in formats.filter(Format::is_writable) {
            let levels = [format.clone().level(1)?, format.clone(), format.level(9)?];
            names.extend(levels.iter().map(ToString::to_string));
        }
    }
    let mut seen = std::collections::HashSet::new();
    names.retain(|name| args.wants(name) && seen.insert(name.clone()));
    ensure!(!names.is_empty() || args.peers, "no name contains any of: {}", args.filter.join(", "));
    names.iter().map(|name| Method::parse(name)).collect()
}

/// Returns the rows, and a message for each method that failed.
fn measure(
    mut methods: Vec<Method>,
    users_peers: Vec<Program>,
    files: &[File],
    args: &Args,
) -> Result<(Vec<Row>, Vec<String>)> {
    let mut outcomes = Vec::new();
    if args.is_race() {
        let as_process =
            |method: &mut Method| method.class == Class::Preset || !args.pipeline.is_empty();
        let ours: Vec<_> = methods.extract_if(.., as_process).collect();
        let mut programs = peers::ours(&ours, args.long)?;
        programs.extend(peers::well_known(&programs, args));
        for peer in users_peers {
            let mut taken =
                programs.iter().map(|it| &it.name).chain(methods.iter().map(|it| &it.name));
            ensure!(
                taken.all(|name| *name != peer.name),
                "--peer: the name `{}` is taken",
                peer.name
            );
            programs.push(peer);
        }
        outcomes = process::race(&programs, files, args.rounds.map_or(USUAL_ROUNDS, usize::from))?;
    }
    let progress = Progress::new(methods.len());
    let effort = if methods.len() > 20 { library::BRISK } else { library::THOROUGH };
    for method in &methods {
        progress.start(&method.name);
        outcomes.push(method.measure(files, effort));
    }
    let failures = outcomes
        .iter()
        .filter_map(|outcome| outcome.as_ref().err())
        .map(|error| format!("{error:#}"))
        .collect();
    Ok((outcomes.into_iter().flatten().collect(), failures))
}
