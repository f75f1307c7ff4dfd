//! What it costs to depend on presskit: small programs, built from nothing outside the checkout, beside one on flate2.

use crate::cargo;
use anyhow::{Context, Result};
use cargo_metadata::Message;
use presskit_dev::data::root;
use std::collections::HashSet;
use std::fs;
use std::process::Command;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Build only the programs whose name contains this, and flate2's
    filter: Option<String>,
    /// Build each program this many times, and report the least processor time
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
}

struct Program {
    name: &'static str,
    /// A line of the manifest, in which `ROOT` stands for the checkout.
    dependency: &'static str,
    /// Statements that compress `input` into `code`, and decompress that into `output`. They may use `level`.
    body: &'static str,
}

macro_rules! gzip_at {
    ($options:literal) => {
        concat!(
            "use presskit_deflate::{DeflateOptions, Limits, gzip};
            let mut writer = gzip::EncodeWriter::new(&mut code, gzip::Encoder::new(",
            $options,
            ")?);
            writer.write_all(&input)?;
            writer.finish()?;
            let decoder = gzip::Decoder::new(Limits::default());
            gzip::DecodeReader::new(&code[..], decoder).read_to_end(&mut output)?;"
        )
    };
}

const DEFLATE: &str = "presskit-deflate.path = 'ROOT/crates/format/deflate'";
const FASTEST: &str = r#"let options = presskit::EncodeOptions::default().pipeline("fastest".parse()?);
    code = presskit::compress(&input, &options)?;
    output = presskit::decompress(&code, &Default::default())?;"#;

const PEER: Program = Program {
    name: "flate2 on zlib-rs",
    dependency: "flate2 = { version = '1', default-features = false, features = ['zlib-rs', 'runtime_detection'] }",
    body:
        "let mut writer = flate2::write::GzEncoder::new(&mut code, flate2::Compression::new(level));
        writer.write_all(&input)?;
        writer.finish()?;
        flate2::bufread::MultiGzDecoder::new(&code[..]).read_to_end(&mut output)?;",
};

const OURS: &[Program] = &[
    Program {
        name: "deflate, default level",
        dependency: DEFLATE,
        body: gzip_at!("DeflateOptions::default()"),
    },
    Program {
        name: "deflate, any level",
        dependency: DEFLATE,
        body: gzip_at!("DeflateOptions::default().level(level)"),
    },
    Program {
        name: "mtf",
        dependency: "presskit-mtf.path = 'ROOT/crates/transform/mtf'",
        body: "presskit_mtf::MtfList::default().forward_into(&input, &mut code);
            presskit_mtf::MtfList::default().inverse_into(&code, &mut output);",
    },
    Program {
        name: "presskit, fastest only",
        dependency: "presskit = { path = 'ROOT/crates/presskit', default-features = false, features = ['preset-fastest'] }",
        body: FASTEST,
    },
    Program {
        name: "presskit, everything",
        dependency: "presskit.path = 'ROOT/crates/presskit'",
        body: FASTEST,
    },
];

struct Weight {
    seconds: f64,
    bytes: u64,
    crates: usize,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let is_wanted =
        |program: &&Program| program.name.contains(args.filter.as_deref().unwrap_or(""));
    let programs: Vec<_> = [&PEER].into_iter().chain(OURS.iter().filter(is_wanted)).collect();
    let mut weights = programs.iter().map(|program| weigh(program)).collect::<Result<Vec<_>>>()?;
    // The programs take turns, so that a busy spell of the machine does not fall on one of them.
    for _ in 1..args.rounds {
        for (program, weight) in programs.iter().zip(&mut weights) {
            weight.seconds = weight.seconds.min(weigh(program)?.seconds);
        }
    }
    println!("{:24}  processor time  × flate2  stripped size  beyond flate2  crates", "program");
    for (program, Weight { seconds, bytes, crates }) in programs.iter().zip(&weights) {
        let (ratio, size) = (seconds / weights[0].seconds, *bytes as f64 / 1e3);
        let beyond = size - weights[0].bytes as f64 / 1e3;
        println!(
            "{:24}  {seconds:12.1} s  {ratio:8.2}  {size:10.0} KB  {beyond:+10.0} KB  {crates:6}",
            program.name
        );
    }
    Ok(())
}

/// Builds `program` in a new folder, with the checkout's versions of other crates, and checks that it works.
fn weigh(program: &Program) -> Result<Weight> {
    eprintln!("building {}", program.name);
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name);
    let dependency = program.dependency.replace("ROOT", &root().to_string_lossy());
    let manifest = "package = { name = 'dependent', edition = '2024' }\nprofile.release.strip = true\n[workspace]";
    fs::write(path("Cargo.toml"), format!("{manifest}\n[dependencies]\n{dependency}\n"))?;
    fs::copy(root().join("Cargo.lock"), path("Cargo.lock"))?;
    fs::create_dir(path("src"))?;
    fs::write(path("src/main.rs"), source(program.body))?;
    cargo::run(cargo::cargo(&["fetch", "--quiet"]).current_dir(folder.path()))?;

    // The last line of the shell's `times` has the user and the system time of its children.
    let script = r#""${CARGO:-cargo}" build --quiet --release --target-dir target --message-format=json-render-diagnostics && times"#;
    let mut build = cargo::cargo_at("sh".as_ref(), &["-c", script]);
    let log =
        cargo::read(build.current_dir(folder.path()).env("RUSTC_WRAPPER", "").env("LC_ALL", "C"))?;
    let seconds = log.lines().last().and_then(total_seconds).context("`times` gave no times")?;
    let packages: HashSet<_> = Message::parse_stream(log.as_bytes())
        .filter_map(|message| match message {
            Ok(Message::CompilerArtifact(built)) => Some(built.package_id),
            _ => None,
        })
        .collect();

    let executable = path(&format!("target/release/dependent{}", std::env::consts::EXE_SUFFIX));
    cargo::run(Command::new(&executable).stdin(fs::File::open(path("Cargo.lock"))?))?;
    Ok(Weight { seconds, bytes: fs::metadata(executable)?.len(), crates: packages.len() - 1 })
}

fn source(body: &str) -> String {
    format!(
        "#![allow(unused)]
        use std::io::{{Read, Write}};
        fn main() -> Result<(), Box<dyn std::error::Error>> {{
            let level: u32 = std::env::args().nth(1).map_or(Ok(6), |text| text.parse())?;
            let (mut input, mut code, mut output) = (Vec::new(), Vec::<u8>::new(), Vec::<u8>::new());
            std::io::stdin().read_to_end(&mut input)?;
            {body}
            assert!(output == input);
            Ok(())
        }}"
    )
}

/// The sum of times such as `1m2.50s 0m0.25s`.
fn total_seconds(line: &str) -> Option<f64> {
    let seconds = |time: &str| {
        let (minutes, seconds) = time.strip_suffix('s')?.split_once('m')?;
        Some(60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?)
    };
    line.split(' ').map(seconds).sum()
}

#[test]
fn the_times_of_a_shell_are_added() {
    assert_eq!(total_seconds("1m2.50s 0m0.250000s"), Some(62.75));
    assert_eq!(total_seconds(r#"{"reason":"build-finished"}"#), None);
}
