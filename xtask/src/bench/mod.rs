//! `cargo xtask bench`.

mod baseline;
mod html;
mod inputs;
mod library;
mod peers;
mod process;
mod progress;
mod report;
mod table;

pub(crate) use library::Method;
pub(crate) use peers::PRESET_TARGETS;

use anyhow::{Context, Result, bail, ensure};
use presskit::registry;
use presskit_dev::data::File;
use progress::Progress;
use report::{Class, Report, Row};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Debug, Default, clap::Args)]
pub(crate) struct Args {
    /// Your own files and folders
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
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
    /// Run the presets and the installed peers as whole processes, in turn; the pairings too only with --html
    #[arg(long)]
    pub(crate) peers: bool,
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

pub(crate) fn run(args: &Args) -> Result<()> {
    // Whatever can be found wrong at once is, before minutes of work.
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
    let methods = methods(args)?;
    let (title, files) = inputs::gather(args)?;

    let (rows, failures) = measure(methods, &files, args)?;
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
    let printed = table::write(out, &report).and_then(|()| peers::write_ratios(out, &report));
    if !failures.is_empty() {
        bail!("{}", failures.join("\nerror: "));
    }
    baseline.map_or(Ok(()), |baseline| baseline::compare(&baseline, &report))?;
    Ok(printed?)
}

fn methods(args: &Args) -> Result<Vec<Method>> {
    let presets = registry::aliases()
        .filter(|alias| !alias.levels().is_empty())
        .map(|alias| alias.name().into());
    let mut names: Vec<String> =
        if args.pipeline.is_empty() { presets.collect() } else { args.pipeline.clone() };
    if args.pipeline.is_empty() && (!args.peers || args.html.is_some()) {
        names.extend(registry::pairings().iter().map(ToString::to_string));
        for format in registry::formats().skip(1) {
            let levels = [format.clone().level(1)?, format.clone(), format.level(9)?];
            names.extend(levels.iter().map(ToString::to_string));
        }
    }
    let mut seen = std::collections::HashSet::new();
    names.retain(|name| is_wanted(name, args) && seen.insert(name.clone()));
    ensure!(!names.is_empty() || args.peers, "no name contains any of: {}", args.filter.join(", "));
    names.iter().map(|name| Method::parse(name)).collect()
}

fn is_wanted(name: &str, args: &Args) -> bool {
    args.filter.is_empty() || args.filter.iter().any(|text| name.contains(text))
}

/// Returns the rows, and a message for each method that failed.
fn measure(
    mut methods: Vec<Method>,
    files: &[File],
    args: &Args,
) -> Result<(Vec<Row>, Vec<String>)> {
    let mut outcomes = Vec::new();
    if args.peers {
        let as_process =
            |method: &mut Method| method.class == Class::Preset || !args.pipeline.is_empty();
        let ours: Vec<_> = methods.extract_if(.., as_process).collect();
        outcomes = process::race(&peers::programs(&ours, |name| is_wanted(name, args))?, files)?;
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
