//! What holds for every entry of the registry.

use crate::{DICTIONARY, options, presets, with_dictionary};
use presskit::registry::{self, Kind, Stage};
use presskit::{DecodeOptions, Decoder, EncodeOptions, Encoder, Format, Pipeline, Threads};
use presskit_core::conformance::{Detects, check_chain, check_chain_damage, check_format, samples};
use std::collections::HashSet;

/// The shortest pipeline that has `stage` with `settings`.
fn around(stage: &Stage, settings: &str) -> String {
    match stage.kind() {
        _ if stage.name() == "switch" => format!("switch{settings}"),
        Kind::Coder => format!("lzss+{}{settings}", stage.name()),
        _ => format!("{}{settings}+range", stage.name()),
    }
}

fn needs_dictionary(pipeline: &str) -> bool {
    pipeline.parse::<Pipeline>().unwrap().needs_dictionary()
}

#[test]
fn ids_and_names_are_unique() {
    let (mut ids, mut names) = (HashSet::new(), HashSet::new());
    // From 100 on, the ids are kept for abbreviations and for private use.
    assert!(registry::stages().all(|stage| stage.id() < 100 && ids.insert(stage.id())));
    let all =
        registry::stages().map(Stage::name).chain(registry::aliases().map(|alias| alias.name()));
    assert!(
        all.chain(registry::formats().map(|format| format.name())).all(|name| names.insert(name))
    );
}

#[test]
fn every_stage_pairs_with_every_coder_that_can_take_it() {
    let pairings = registry::pairings();
    let coders =
        registry::stages().filter(|it| it.kind() == Kind::Coder && it.name() != "switch").count();
    for stage in registry::stages()
        .filter(|stage| stage.kind() != Kind::Coder && !needs_dictionary(&around(stage, "")))
    {
        let with_it = pairings
            .iter()
            .filter(|pipeline| pipeline.stages().any(|other| other.id() == stage.id()));
        let partners: HashSet<_> =
            with_it.filter_map(|pipeline| pipeline.stages().last().map(Stage::id)).collect();
        assert_eq!(
            partners.len(),
            if stage.kind() == Kind::Model { 3 } else { coders },
            "{}",
            stage.name()
        );
    }
}

#[test]
fn every_stage_and_preset_conforms() {
    let names: Vec<_> = registry::stages()
        .map(|stage| around(stage, ""))
        .chain(presets().map(String::from))
        .collect();
    Threads::new(0).for_each(names, |name| {
        println!("{name}");
        let pipeline: Pipeline = name.parse().unwrap();
        check_chain(|| {
            if pipeline.needs_dictionary() {
                pipeline.chain_with(&DICTIONARY)
            } else {
                pipeline.chain()
            }
            .unwrap()
        });
    });
}

#[test]
fn every_pairing_round_trips_the_edge_cases() {
    let cases = samples::edge_cases();
    Threads::new(0).for_each(registry::pairings(), |pipeline| {
        let mut chain = pipeline.chain().unwrap();
        for (name, input) in &cases {
            let (input, mut code, mut output) =
                (&input[..input.len().min(6000)], Vec::new(), Vec::new());
            chain.compress(input, &mut code).unwrap();
            chain.decompress(&code, &mut output, Default::default()).unwrap();
            assert!(output == input, "{pipeline} on {name}");
        }
    });
}

#[test]
#[ignore = "slow; run by `cargo xtask conformance`"]
fn every_pairing_survives_damage() {
    Threads::new(0).for_each(registry::pairings(), |pipeline| {
        println!("{pipeline}");
        check_chain_damage(&mut pipeline.chain().unwrap());
    });
}

#[test]
fn both_ends_of_every_parameter_survive_the_header() {
    let input = [samples::text(3000, 1), vec![0; 2000]].concat();
    for stage in registry::stages() {
        for (key, value) in stage
            .params()
            .iter()
            .flat_map(|param| param.extremes().into_iter().map(|value| (param.key(), value)))
        {
            let name = around(stage, &format!(":{key}={value}"));
            let mut options = options(&name);
            if needs_dictionary(&name) {
                options = options.dictionary(DICTIONARY.clone());
            }
            let code = presskit::compress(&input, &options)
                .unwrap_or_else(|error| panic!("{name}: {error}"));
            assert!(
                presskit::decompress(&code, &with_dictionary()).as_ref() == Ok(&input),
                "{name}"
            );
            let mut reader =
                presskit::SeekReader::new(std::io::Cursor::new(code), &DecodeOptions::default())
                    .unwrap();
            let block = reader.blocks()[0].clone();
            assert_eq!(reader.pipeline(&block).unwrap(), name.parse().unwrap());
        }
    }
}

#[test]
fn any_transform_can_follow_any_other_or_is_refused() {
    let input = samples::small();
    let transforms = || {
        registry::stages().filter(|stage| matches!(stage.kind(), Kind::Transform | Kind::Parser))
    };
    let names = transforms().flat_map(|first| {
        transforms().map(|second| format!("{}+{}+huffman", first.name(), second.name()))
    });
    let accepted: Vec<Pipeline> = names.filter_map(|name| name.parse().ok()).collect();
    assert!(accepted.len() > 100);
    for pipeline in accepted {
        let (mut chain, mut code, mut output) = (pipeline.chain().unwrap(), Vec::new(), Vec::new());
        chain.compress(&input, &mut code).unwrap();
        assert_eq!(chain.decompress(&code, &mut output, Default::default()), Ok(()), "{pipeline}");
        assert!(output == input, "{pipeline}");
    }
}

#[test]
fn every_preset_notices_every_cut_and_change() {
    Threads::new(0).for_each(presets().collect::<Vec<_>>(), |name| {
        let decoder = |limits| Decoder::new(&DecodeOptions::default().limits(limits));
        check_format(|| Encoder::new(&options(name)).unwrap(), decoder, Detects::Damage);
    });
}

#[test]
fn every_format_round_trips_at_every_level_and_is_recognised_if_it_can_be() {
    let input = samples::text(20_000, 1);
    for format in registry::formats().filter(Format::is_writable) {
        for level in [1, 5, 9] {
            let (mut code, mut output) = (Vec::new(), Vec::new());
            let mut encoder =
                format.clone().level(level).unwrap().encoder(&EncodeOptions::default()).unwrap();
            encoder.process_all(&input, &mut code).unwrap();
            format
                .decoder(&DecodeOptions::default())
                .unwrap()
                .process_all(&code, &mut output)
                .unwrap();
            assert!(output == input && code.len() < input.len(), "{format} at {level}");
            assert!(encoder.bound(input.len()) > Some(input.len()), "{format} has no bound");
            let has_magic = ["pkit", "gzip", "bzip2", "z"].contains(&format.name());
            assert_eq!(
                Format::detect(&code[..Format::MAGIC_LEN]),
                has_magic.then(|| format.clone())
            );
        }
    }
}

#[test]
fn formats_that_are_met_inside_other_files_are_read_by_name() {
    let cases: [(&str, &[u8], &[u8]); 3] = [
        ("deflate64", &[0x4b, 0x1c, 0x2d, 0x1f, 0x00, 0x00], &[b'a'; 1001]),
        ("pdf-lzw:early-change=0", &[0x00, 0x01, 0x08, 0x30, 0x10], &[0x00, 0x04, 0x41]),
        ("zlib:checksum=off", &[0x78, 0x9c, 0x4b, 0x04, 0x00], b"a"),
    ];
    for (name, code, data) in cases {
        let (format, mut output) = (name.parse::<Format>().unwrap(), Vec::new());
        format.decoder(&DecodeOptions::default()).unwrap().process_all(code, &mut output).unwrap();
        assert_eq!(output, data, "{name}");
    }
    let error = "deflate64".parse::<Format>().unwrap().encoder(&EncodeOptions::default()).err();
    assert_eq!(error.unwrap().to_string(), "the deflate64 format can be read but not written");
}

/// The manual's rows are also the record of ids and defaults, which files depend on.
#[test]
fn the_manual_lists_every_stage_and_format_as_it_is() {
    let page = |name| std::fs::read_to_string(presskit_dev::data::root().join(name)).unwrap();
    let manual = page("docs/stages.md") + &page("docs/formats.md");
    let listed = |params: &[registry::Param]| {
        let each = params
            .iter()
            .map(|param| format!("`{param}").replace(" (default ", "` (").replace('|', "\\|"));
        each.collect::<Vec<_>>().join(", ")
    };
    let stages = registry::stages().map(|s| {
        format!("| `{}` | {} | {} | {} |", s.name(), s.id(), s.summary(), listed(s.params()))
    });
    let formats = registry::formats().map(|f| {
        format!(
            "| `{}` | `.{}` | {} | {} |",
            f.name(),
            f.extension(),
            f.summary(),
            listed(f.params())
        )
    });
    let missing: Vec<_> = stages.chain(formats).filter(|row| !manual.contains(row)).collect();
    assert!(missing.is_empty(), "the manual lacks these rows:\n{}", missing.join("\n"));
}

/// `feature` and all that it turns on, according to the manifest.
fn enabled_by(feature: &str) -> HashSet<String> {
    let manifest = include_str!("../../Cargo.toml");
    let list = manifest.split_once(&format!("\n{feature} = [")).expect(feature).1;
    let names = list.split_once(']').unwrap().0.split('"').skip(1).step_by(2);
    let features = names.filter(|name| !name.contains([':', '/']));
    features.flat_map(enabled_by).chain([feature.into()]).collect()
}

#[test]
fn every_stage_preset_and_format_has_a_feature_that_is_on_by_default() {
    let by_default = enabled_by("default");
    for stage in registry::stages().filter(|stage| stage.name() != "plain") {
        let feature =
            stage.feature().unwrap_or_else(|| panic!("built_in.rs lacks `{}`", stage.name()));
        assert!(by_default.contains(feature), "{feature}");
    }
    for format in registry::formats().filter(|format| *format != Format::default()) {
        assert!(by_default.contains(&format!("format-{}", format.name())), "{format}");
    }
    for preset in presets() {
        let enabled = enabled_by(&format!("preset-{preset}"));
        let pipeline: Pipeline = preset.parse().unwrap();
        let branches = pipeline.branches().into_iter().map(|branch| branch.parse().unwrap());
        let stages = branches.chain([pipeline]).flat_map(|it| it.stages().collect::<Vec<_>>());
        for feature in stages.filter_map(Stage::feature) {
            assert!(enabled.contains(feature), "preset-{preset} lacks `{feature}`");
        }
    }
}
