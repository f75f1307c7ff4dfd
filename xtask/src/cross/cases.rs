//! What is compared. The cases come from the registry, so a stage, parameter, preset or format is covered
//! as soon as it is registered.

use anyhow::{Context, Result};
use presskit::registry::{self, Kind, Param, Stage};
use presskit::{EncodeOptions, Format, Pipeline, Threads};
use presskit_dev::data::{root, sample};
use presskit_dev::{frozen, shapes, synthetic};
use presskit_probe::{Codec, Job};
use std::fs;

/// A job, with the name by which it is reported and chosen.
pub(super) struct Case {
    pub(super) name: String,
    pub(super) job: Job,
}

/// An input, with the name by which a case refers to it.
type Input = (&'static str, Vec<u8>);

/// Long enough that the filter recognises each shape.
const SHAPE_LEN: usize = 24 << 10;
/// More than two, so that work is divided unevenly.
const THREADS: usize = 3;

/// The cases so far.
struct Plan<'a> {
    /// A case is left out unless its name contains this.
    filter: &'a str,
    cases: Vec<Case>,
}

/// Every case whose name contains `filter`, with the bytes that this machine writes on one thread.
pub(super) fn all(filter: &str) -> Result<Vec<Case>> {
    let mut plan = Plan { filter, cases: Vec::new() };
    let mixture = |name, each| -> Input {
        let text = ["prose.txt", "source.txt"].map(|name| sample(name)[..4 * each].to_vec());
        (name, [text.concat(), shapes::archive(each)].concat())
    };
    let (small, medium) = (mixture("a small mixture", 300), mixture("a mixture", 1500));
    let archive = ("an archive", synthetic::archive());
    let repeated = ("far repeats", [&small.1[..], &small.1[77..], &small.1].concat());
    let large = ("a large archive", shapes::archive(6 * SHAPE_LEN));
    let shapes = shapes::ALL.map(|(name, generate)| (name, generate(SHAPE_LEN)));

    for stage in registry::stages() {
        for pipeline in pipelines_around(stage) {
            let codec = Codec::Bare(pipeline);
            plan.add(&codec, 1, &medium)?;
            // A transform may choose what to do from the data, so it is shown every kind.
            if stage.kind() == Kind::Transform {
                shapes.iter().chain([&archive]).try_for_each(|shape| plan.add(&codec, 1, shape))?;
            }
        }
    }
    for pipeline in registry::pairings() {
        plan.add(&Codec::Bare(pipeline.to_string()), 1, &small)?;
    }

    let container =
        |pipeline: &str, block_size| Codec::Container { pipeline: pipeline.into(), block_size };
    let long = |pipeline: &str, window| Codec::Long { pipeline: pipeline.into(), window };
    for alias in registry::aliases() {
        // Under emulation, context mixing would take a minute over the archive.
        let is_slow = alias.name() == "max";
        plan.add(&container(alias.name(), 0), 1, if is_slow { &medium } else { &archive })?;
        plan.add(&container(alias.name(), 0), 1, &("nothing", Vec::new()))?;
        plan.add(&container(alias.name(), 2000), THREADS, &small)?;
        plan.add(&long(alias.name(), 64 << 10), 1, &repeated)?;
    }
    let processors = ("other processors", presskit_dev::processors::archive());
    plan.add(&container("default", 0), 1, &processors)?;
    // Threads share the work within a block only if it is large, which the slower presets cannot afford.
    for preset in ["fastest", "fast", "default"] {
        plan.add(&container(preset, 0), THREADS, &large)?;
    }
    plan.add(&long("fastest", EncodeOptions::USUAL_LONG_WINDOW), THREADS, &large)?;
    for pipeline in ["trained+range", "fastest", "dist", "lzss+huffman"] {
        plan.add(&Codec::WithDictionary(pipeline.into()), 1, &small)?;
    }
    plan.add(&Codec::Training, 1, &medium)?;

    for format in registry::formats().filter(Format::is_writable) {
        for spelling in spellings(format.name(), format.params()) {
            if spelling.parse::<Format>().is_ok_and(|format| format.is_writable()) {
                plan.add_format(spelling, &medium)?;
            }
        }
        if format != Format::default() {
            plan.add(&Codec::Format(format.to_string()), THREADS, &archive)?;
        }
    }
    // These two give each thread a piece of up to a megabyte.
    for format in ["gzip", "bzip2"] {
        plan.add(&Codec::Format(format.into()), THREADS, &large)?;
    }
    plan.add_frozen_files()?;
    Ok(plan.cases)
}

/// `name` alone, then with each choice of each parameter, and with both ends of each range.
fn spellings(name: &str, params: &[Param]) -> Vec<String> {
    let settings = params.iter().flat_map(|param| {
        param.extremes().into_iter().map(move |value| format!("{name}:{}={value}", param.key()))
    });
    std::iter::once(name.into()).chain(settings).collect()
}

/// The shortest pipelines that have `stage` in each of its spellings. A coder follows a parser, which gives
/// it several alphabets, and also a model if it takes intervals.
fn pipelines_around(stage: &Stage) -> Vec<String> {
    let around = |spelling| match stage.kind() {
        _ if stage.name() == "switch" => vec![spelling],
        Kind::Coder => vec![format!("lzss+{spelling}"), format!("markov+{spelling}")],
        _ => vec![format!("{spelling}+range")],
    };
    // Parsing drops what the registry refuses, and spells a default value as the stage alone.
    let pipelines = spellings(stage.name(), stage.params()).into_iter().flat_map(around);
    pipelines.filter_map(|text| Some(text.parse::<Pipeline>().ok()?.to_string())).collect()
}

impl Plan<'_> {
    fn wants(&self, name: &str) -> bool {
        name.contains(self.filter) && self.cases.iter().all(|case| case.name != name)
    }

    fn add(&mut self, codec: &Codec, threads: usize, (input, original): &Input) -> Result<()> {
        let name = format!("{codec} -T{threads} on {input}");
        if self.wants(&name) {
            let code = codec.compress(original, Threads::ONE).with_context(|| name.clone())?;
            let (codec, original) = (codec.clone(), original.clone());
            let job = Job { codec, threads, decode_only: false, original, code };
            self.cases.push(Case { name, job });
        }
        Ok(())
    }

    /// A format with a small alphabet, such as GIF with few colours, refuses `input` and gets its low bits.
    fn add_format(&mut self, spelling: String, input: &Input) -> Result<()> {
        // The parameter `size` tells the decoder how long the original is, so only one value can be right.
        let codec = Codec::Format(match spelling.split_once(":size=") {
            Some((name, _)) => format!("{name}:size={}", input.1.len()),
            None => spelling,
        });
        self.add(&codec, 1, input).or_else(|_| {
            self.add(&codec, 1, &("bits", input.1.iter().map(|byte| byte & 1).collect()))
        })
    }

    fn add_frozen_files(&mut self) -> Result<()> {
        let folder = root().join(frozen::FOLDER);
        let list = fs::read_to_string(folder.join(frozen::LIST))?;
        for frozen in list.lines().filter_map(frozen::Case::parse) {
            let name = format!("the frozen file {}", frozen.file_name());
            if self.wants(&name) {
                let job = Job {
                    codec: Codec::Container { pipeline: frozen.pipeline.into(), block_size: 0 },
                    threads: 1,
                    decode_only: true,
                    original: frozen.original(),
                    code: fs::read(folder.join(frozen.file_name()))
                        .with_context(|| name.clone())?,
                };
                self.cases.push(Case { name, job });
            }
        }
        Ok(())
    }
}

#[test]
fn every_stage_is_tried_with_every_value_of_every_parameter() {
    for stage in registry::stages() {
        let (tried, values) = (pipelines_around(stage), spellings(stage.name(), stage.params()));
        assert!(tried.len() >= values.len(), "{tried:?} lack some of {values:?}");
    }
}
