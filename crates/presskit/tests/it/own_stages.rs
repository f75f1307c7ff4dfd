//! Stages that a program adds to the registry.

#[path = "../../examples/own_stage/stages.rs"]
mod stages;

use presskit::registry::{self, Registry, Stage};
use presskit::{DecodeOptions, EncodeOptions, ErrorKind, Pipeline, SeekReader, Threads};
use presskit_core::conformance::check_chain;
use std::io::Cursor;

const PIPELINE: &str = "delta:distance=2+order0+range";

#[test]
fn they_are_named_stored_and_read_like_any_other() {
    let registry = stages::registry().unwrap();
    let pipeline = registry.pipeline(PIPELINE).unwrap();
    assert_eq!(pipeline.to_string(), PIPELINE);
    check_chain(|| pipeline.chain().unwrap());

    let ramps: Vec<u8> = (0..10_000u32).flat_map(|n| [n as u8, (3 * n) as u8]).collect();
    let threads = Threads::new(2);
    let options =
        EncodeOptions::default().pipeline(pipeline.clone()).block_size(5000).threads(threads);
    let code = presskit::compress(&ramps, &options).unwrap();
    assert!(code.len() < ramps.len() / 4);
    let reading = DecodeOptions::default().registry(registry).threads(threads);
    assert!(presskit::decompress(&code, &reading).unwrap() == ramps);
    let mut reader = SeekReader::new(Cursor::new(&code), &reading).unwrap();
    assert_eq!(reader.pipeline(&reader.blocks()[0].clone()).unwrap(), pipeline);

    let error = crate::unpack(&code).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unsupported && error.to_string().contains("stage number 112"),
        "{error}"
    );
    assert!(PIPELINE.parse::<Pipeline>().is_err(), "a registry leaked into another");
}

#[test]
fn they_pair_with_every_coder() {
    let coders = registry::stages().filter(|stage| stage.kind() == registry::Kind::Coder);
    let coders = coders.filter(|stage| stage.name() != "switch").count();
    assert_eq!(
        stages::registry().unwrap().pairings().len(),
        registry::pairings().len() + coders + 3
    );
}

#[test]
fn an_id_or_a_name_that_cannot_work_is_refused() {
    const fn stage(id: u8, name: &'static str) -> Stage {
        Stage::transform(id, name, "", |_| Err(presskit::Error::parameter("it is never built")))
    }
    static WRONG: [(Stage, &str); 4] = [
        (stage(30, "mine"), "from 112 to 126"),
        (stage(112, "mine"), "clashes with `delta`"),
        (stage(120, "delta"), "clashes with `delta`"),
        (stage(120, "a+b"), "cannot be written in a pipeline"),
    ];
    for (stage, reason) in &WRONG {
        let error = stages::registry().unwrap().with(stage).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
    assert!(Registry::default().stages().all(|stage| !Stage::PRIVATE_IDS.contains(&stage.id())));
}
