//! Files that were written once, and that every later version must decode.

use crate::{DICTIONARY, presets, with_dictionary};
use presskit::{DecodeOptions, SeekReader, Threads, registry};
use presskit_dev::data::root;
use presskit_dev::frozen::{Case, FOLDER, LIST};
use std::collections::HashSet;
use std::fs;

/// The stages and presets whose output may still change, and which so have no frozen file yet.
const UNRELEASED: &[&str] = &["quickmix", "switch"];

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
        let output = presskit::decompress(&read(&case), &with_dictionary())
            .unwrap_or_else(|error| panic!("{}: {error}", case.file_name()));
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
        .filter(|name| !covered.contains(name) && !UNRELEASED.contains(name))
        .collect();
    assert!(missing.is_empty(), "add {missing:?} to {FOLDER}/{LIST}, or to UNRELEASED");
}

/// `sample.messages` has the first 100 lines of the sample prose and then of the sample source. Each is a
/// checked message, after a byte that gives its size. Without its last four bytes it is a bare one.
#[test]
fn every_frozen_message_decodes() {
    let mut messages = &fs::read(root().join(FOLDER).join("sample.messages")).unwrap()[..];
    for text in ["prose.txt", "source.txt"].map(presskit_dev::data::sample) {
        for line in text.split(|&byte| byte == b'\n').take(100) {
            let size = usize::from(*messages.split_off_first().unwrap());
            let (code, mut output) = (messages.split_off(..size).unwrap(), vec![0; line.len()]);
            assert!(DICTIONARY.decompress(code, &mut output) == Ok(line.len()) && output == line);
            assert_eq!(DICTIONARY.decompress_bare(&code[..size - 4], &mut output), Ok(line.len()));
        }
    }
    assert!(messages.is_empty());
}
