//! Files that were written once, and that every later version must decode.

use crate::{presets, unpack};
use presskit::{DecodeOptions, SeekReader, Threads, registry};
use presskit_dev::data::root;
use presskit_dev::frozen::{Case, FOLDER, LIST};
use std::collections::HashSet;
use std::fs;

fn list() -> String {
    fs::read_to_string(root().join(FOLDER).join(LIST)).unwrap()
}

fn read(case: &Case<'_>) -> Vec<u8> {
    let name = case.file_name();
    fs::read(root().join(FOLDER).join(&name))
        .unwrap_or_else(|_| panic!("{name} is missing: run `cargo xtask freeze`"))
}

#[test]
fn every_frozen_file_decodes() {
    Threads::new(0).for_each(list().lines().filter_map(Case::parse), |case| {
        let output =
            unpack(&read(&case)).unwrap_or_else(|error| panic!("{}: {error}", case.file_name()));
        assert!(output == case.original(), "{}", case.file_name());
    });
}

#[test]
fn every_stage_and_preset_has_a_frozen_file_that_it_coded() {
    let (list, mut covered) = (list(), HashSet::new());
    for case in list.lines().filter_map(Case::parse) {
        let mut reader =
            SeekReader::new(std::io::Cursor::new(read(&case)), &DecodeOptions::default()).unwrap();
        let coded = reader.blocks().iter().find(|block| !block.stored).cloned();
        let coded =
            coded.unwrap_or_else(|| panic!("{} is stored, so it tests no stage", case.file_name()));
        covered.extend(
            reader
                .pipeline(&coded)
                .unwrap()
                .stages()
                .map(|stage| stage.name())
                .chain([case.pipeline]),
        );
    }
    let missing: Vec<_> = registry::stages()
        .map(|stage| stage.name())
        .chain(presets())
        .filter(|name| !covered.contains(name))
        .collect();
    assert!(missing.is_empty(), "add {missing:?} to {FOLDER}/{LIST}");
}
