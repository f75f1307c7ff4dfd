//! What the presets choose, on inputs that users reported.

use crate::options;
use presskit::{DecodeOptions, Pipeline, SeekReader, Threads};
use presskit_core::conformance::samples;
use presskit_dev::{notes::Notes, synthetic};
use presskit_filter::FILTERS;
use presskit_switch::{Branch, StreamCoder, Switch};
use std::io::Cursor;

const LEVELS: [&str; 6] = ["fastest", "fast", "default", "strong", "text", "max"];

fn coded(pipeline: &str, input: &[u8]) -> Vec<u8> {
    let code = presskit::compress(input, &options(pipeline)).unwrap();
    assert!(presskit::decompress(&code, &DecodeOptions::default()).unwrap() == input);
    code
}

fn size(pipeline: &str, input: &[u8]) -> usize {
    coded(pipeline, input).len()
}

#[test]
fn on_data_that_is_almost_all_repeats_the_levels_are_nearly_in_order() {
    let passage = String::from_utf8_lossy(&samples::text(6000, 1)).replace('\n', "\n    ");
    let xml: String = (0..200).map(|n| format!("<item id=\"{n}\">\n{passage}</item>\n")).collect();
    let noise = samples::random(2800, 1);
    let codes =
        noise.as_chunks().0.iter().map(|it| 0x4e00 + u32::from(u16::from_le_bytes(*it)) % 20_000);
    let line: String = codes.filter_map(char::from_u32).chain(['\n']).collect();
    Threads::new(0).for_each([xml, line.repeat(300)], |input| {
        let sizes = LEVELS.map(|level| size(level, input.as_bytes()));
        assert!(sizes.iter().all(|size| size * 100 <= sizes[0] * 102), "{sizes:?}");
        // A level can fall back on a lower one's pipeline, but keeps the filter that it chose for its own.
        assert!(sizes.array_windows().all(|[low, high]| high * 100 <= low * 103), "{sizes:?}");
    });
}

#[test]
fn a_counter_that_looks_like_noise_is_differenced() {
    let input: Vec<u8> = (0..=u16::MAX).flat_map(|i| i.wrapping_mul(1237).to_le_bytes()).collect();
    for level in &LEVELS[1..] {
        assert!(size(level, &input) < 315, "{level}: {}", size(level, &input));
    }
}

#[test]
fn a_second_channel_that_copies_the_first_costs_little() {
    let noise = samples::random(200_000, 1);
    for loudness in [1, 16, 64] {
        let sample = |(at, pair): (usize, &[u8; 2])| {
            let noise = (i32::from(pair[0]) - i32::from(pair[1])) * loudness;
            (((at as f64 / 30.0).sin() * 9000.0) as i32 + noise) as i16
        };
        let samples = || noise.as_chunks().0.iter().enumerate().map(sample).map(i16::to_le_bytes);
        let mono: Vec<u8> = samples().flatten().collect();
        let stereo: Vec<u8> = samples().flat_map(|it| [it; 2]).flatten().collect();
        let sizes = [size("default", &mono), size("default", &stereo)];
        assert!(sizes[1] * 100 < sizes[0] * 112, "{loudness}: {sizes:?}");
    }
}

#[test]
fn a_pipeline_that_is_spelled_out_is_obeyed() {
    let input: Vec<u8> =
        (0..8192u32).flat_map(|i| i.wrapping_mul(2_654_435_761).to_le_bytes()).collect();
    assert!(size("filter:kind=delta,width=4+bwt+mtf+range", &input) < 1000);
}

#[test]
fn a_retired_expansion_keeps_its_block_size() {
    let block_size = |text: &str| text.parse::<Pipeline>().unwrap().block_size();
    assert_eq!(
        block_size("filter:kind=regions,next=mix+mix:memory=144m,shortcut=likely+range"),
        24 << 20
    );
    assert_eq!((block_size("fast"), block_size("switch:set=1")), (3 << 20, 3 << 20));
}

#[test]
fn no_preset_declares_more_than_256_mb() {
    for preset in crate::presets() {
        let pipeline: Pipeline = preset.parse().unwrap();
        let (block, chain) = (pipeline.block_size(), pipeline.chain().unwrap());
        let memory = chain.memory(block);
        let most = memory.compress.max(memory.decompress) + block as u64;
        assert!(most <= 256 << 20, "{preset} declares {} MiB", most >> 20);
    }
}

#[test]
fn an_archive_of_every_kind_is_no_larger_than_with_the_retired_expansion() {
    let input = synthetic::archive();
    let retired = "filter:kind=regions+lzp:min-match=96,order=32,lengths=inline+bwt:reorder=on+runs:grade=weighted+range";
    let (code, before) = (coded("default", &input), size(retired, &input));
    assert!(code.len() <= before + before / 100, "{} and {before}", code.len());
    let mut reader = SeekReader::new(Cursor::new(code), &DecodeOptions::default()).unwrap();
    let block = reader.blocks()[0].clone();
    let branches = reader.branches(&block).unwrap();
    assert_eq!(branches[0].0, reader.pipeline(&block).unwrap().branches()[0]);
    assert!(branches.iter().map(|(_, len)| len).sum::<usize>() < input.len());
}

#[test]
fn floats_whose_values_recur_in_every_row_are_left_to_block_sorting() {
    const ROW: usize = 4000;
    let noise = samples::random(24 * ROW, 1).into_iter().enumerate();
    let hundredths = noise.map(|(at, byte)| at % ROW * 3 + usize::from(byte % 2));
    let grid: Vec<u8> = hundredths.flat_map(|value| (value as f32 / 100.0).to_be_bytes()).collect();
    let sorting = "default".parse::<Pipeline>().unwrap().branches()[0];
    assert!(size("default", &grid) <= size(sorting, &grid) + 50);
}

#[test]
fn each_newer_filter_is_chosen_for_its_kind_of_data() {
    let input = presskit_dev::processors::archive();
    let sorting = || "fast".parse::<Pipeline>()?.branches()[0].parse::<Pipeline>()?.chain();
    let branches = vec![Branch::new("sorting", sorting).unwrap()];
    let (mut switch, mut notes) = (Switch::new(FILTERS, branches).unwrap(), Notes::default());
    switch.explain(input[..].into(), &mut Vec::new(), &mut notes).unwrap();
    notes.0.retain(|note| note.starts_with("bytes"));
    for filter in ["RISC-V", "Thumb", "Arm calls", "POWER", "UTF-16", "3 linked to a frame"] {
        assert!(notes.0.iter().any(|note| note.contains(filter)), "{filter}: {notes:#?}");
    }
    coded("default", &input);
}
