//! The results of a run, as they are saved.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Report {
    /// The names of the corpora and paths that were measured.
    pub(super) inputs: String,
    /// The rows in order of mean bits per byte, smallest first, but with those in `stored` last.
    pub(super) results: Vec<Row>,
    /// The names of the rows that stored most of the data, and are not ranked.
    #[serde(default)]
    pub(super) stored: Vec<String>,
}

/// What the mark on a row that is not ranked means.
pub(super) const STORED_NOTE: &str = "(stored): it did not shrink most of the data, so its speeds may be those of a copy. It is not ranked.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Class {
    Pairing,
    Format,
    Peer,
    Preset,
}

/// One method on every file.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) name: String,
    pub(super) class: Class,
    /// Whether it was timed as a program, with its start-up and the reading of its input.
    pub(super) whole_process: bool,
    pub(super) files: Vec<FileResult>,
    /// In order, with a model and its coder as one. Empty if the method has only one stage to time.
    pub(super) stages: Vec<StageTime>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct FileResult {
    pub(super) file: String,
    pub(super) original_bytes: usize,
    pub(super) compressed_bytes: usize,
    pub(super) compress: Timing,
    pub(super) decompress: Timing,
    /// The codec's heap, or a whole process's resident set, in the direction that needs more.
    pub(super) peak_memory_bytes: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Timing {
    pub(super) best_seconds: f64,
    pub(super) median_seconds: f64,
    pub(super) rounds: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StageTime {
    pub(super) stage: String,
    pub(super) compress_seconds: f64,
    pub(super) decompress_seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Compress,
    Decompress,
}

impl Timing {
    pub(super) fn of(mut seconds: Vec<f64>) -> Self {
        seconds.sort_by(f64::total_cmp);
        Self {
            best_seconds: seconds[0],
            median_seconds: seconds[seconds.len() / 2],
            rounds: seconds.len(),
        }
    }
}

impl FileResult {
    /// Compressed bits per original byte, or `None` for an empty file.
    pub(super) fn bpc(&self) -> Option<f64> {
        (self.original_bytes > 0)
            .then(|| 8.0 * self.compressed_bytes as f64 / self.original_bytes as f64)
    }
}

impl Row {
    pub(super) fn original(&self) -> usize {
        self.files.iter().map(|file| file.original_bytes).sum()
    }

    pub(super) fn compressed(&self) -> usize {
        self.files.iter().map(|file| file.compressed_bytes).sum()
    }

    /// The unweighted mean over the files that are not empty.
    pub(super) fn mean_bpc(&self) -> f64 {
        let each = || self.files.iter().filter_map(FileResult::bpc);
        each().sum::<f64>() / each().count() as f64
    }

    pub(super) fn total_bpc(&self) -> f64 {
        8.0 * self.compressed() as f64 / self.original() as f64
    }

    /// Whether it shrank nothing, or left unshrunk most of the bytes in the files that `best` shrinks by a tenth.
    /// The container stores such blocks, so the speed would be that of a copy. A file that no method
    /// shrinks much counts against none.
    fn is_stored(&self, best: &Self) -> bool {
        let is_shrunk = |file: &FileResult| file.compressed_bytes < file.original_bytes;
        let bytes = |shrunk: bool| -> usize {
            let files = self.files.iter().zip(&best.files);
            let telling = files.filter(|(_, best)| best.bpc().is_some_and(|bpc| bpc < 0.9 * 8.0));
            telling.filter(|(it, _)| is_shrunk(it) == shrunk).map(|(it, _)| it.original_bytes).sum()
        };
        bytes(false) > bytes(true) || !self.files.iter().any(is_shrunk)
    }

    fn timings(&self, direction: Direction) -> impl Iterator<Item = Timing> {
        self.files.iter().map(move |file| {
            if direction == Direction::Compress { file.compress } else { file.decompress }
        })
    }

    /// Original megabytes per second, from each file's best round.
    pub(super) fn speed(&self, direction: Direction) -> f64 {
        self.original() as f64
            / 1e6
            / self.timings(direction).map(|timing| timing.best_seconds).sum::<f64>()
    }

    /// How much slower the median rounds were than the best, in percent, over what was timed more than once.
    pub(super) fn spread(&self) -> Option<f64> {
        let repeated = self
            .timings(Direction::Compress)
            .chain(self.timings(Direction::Decompress))
            .filter(|t| t.rounds > 1);
        let (best, median) = repeated.fold((0.0, 0.0), |(best, median), t| {
            (best + t.best_seconds, median + t.median_seconds)
        });
        (best > 0.0).then(|| 100.0 * (median / best - 1.0))
    }

    pub(super) fn peak_megabytes(&self) -> Option<f64> {
        self.files
            .iter()
            .filter_map(|file| file.peak_memory_bytes)
            .max()
            .map(|bytes| bytes as f64 / 1e6)
    }

    /// Each stage's percentage of the compression and the decompression time, such as `bwt 70/40`.
    pub(super) fn stage_shares(&self) -> String {
        let (compress, decompress) = self.stages.iter().fold((0.0, 0.0), |(c, d), stage| {
            (c + stage.compress_seconds, d + stage.decompress_seconds)
        });
        let share = |stage: &StageTime| {
            let [c, d] = [stage.compress_seconds / compress, stage.decompress_seconds / decompress]
                .map(|part| 100.0 * part);
            format!("{} {c:.0}/{d:.0}", stage.stage)
        };
        self.stages.iter().map(share).collect::<Vec<_>>().join(", ")
    }
}

impl Report {
    pub(super) fn new(inputs: String, mut results: Vec<Row>) -> Self {
        results.sort_by(|a, b| a.mean_bpc().total_cmp(&b.mean_bpc()));
        let stored = results.iter().filter(|row| row.is_stored(&results[0]));
        let stored: Vec<_> = stored.map(|row| row.name.clone()).collect();
        results.sort_by_key(|row| stored.contains(&row.name));
        Self { inputs, results, stored }
    }

    /// The rows that compressed, smallest first.
    pub(super) fn ranked(&self) -> &[Row] {
        &self.results[..self.results.len() - self.stored.len()]
    }

    /// The row's name, with a star if it was timed as a whole process, and a word if it is not ranked.
    pub(super) fn marked_name(&self, row: &Row) -> String {
        let star = if row.whole_process { " *" } else { "" };
        let stored = if self.stored.contains(&row.name) { " (stored)" } else { "" };
        format!("{}{star}{stored}", row.name)
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        let text =
            std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
        serde_json::from_slice(text)
            .with_context(|| format!("{} is not what --json writes", path.display()))
    }

    pub(super) fn row(&self, name: &str) -> Option<&Row> {
        self.results.iter().find(|row| row.name == name)
    }

    pub(super) fn to_csv(&self) -> Result<String> {
        let mut csv = csv::Writer::from_writer(Vec::new());
        csv.write_record([
            "name",
            "file",
            "original_bytes",
            "compressed_bytes",
            "bpc",
            "compress_seconds",
            "decompress_seconds",
            "compress_median_seconds",
            "decompress_median_seconds",
            "peak_memory_bytes",
        ])?;
        for row in &self.results {
            for file in &row.files {
                let (c, d) = (file.compress, file.decompress);
                let sizes = (file.original_bytes, file.compressed_bytes, file.bpc());
                let times = (c.best_seconds, d.best_seconds, c.median_seconds, d.median_seconds);
                csv.serialize((
                    &row.name,
                    as_text(&file.file),
                    sizes,
                    times,
                    file.peak_memory_bytes,
                ))?;
            }
        }
        Ok(String::from_utf8(csv.into_inner()?)?)
    }
}

/// The Pareto front: the rows that no other beats on both size and speed. `rows` must come smallest first.
pub(super) fn pareto_front(rows: &[Row], direction: Direction) -> Vec<&Row> {
    let mut fastest = 0.0;
    let is_faster = |row: &&Row| {
        let before = fastest;
        fastest = row.speed(direction).max(before);
        fastest > before
    };
    rows.iter().filter(is_faster).collect()
}

/// Puts an apostrophe before a name that a spreadsheet would take for a formula or a number.
fn as_text(name: &str) -> String {
    let is_formula =
        name.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']);
    if is_formula || name.parse::<f64>().is_ok() { format!("'{name}") } else { name.into() }
}

#[cfg(test)]
pub(super) fn example(sizes: &[(&str, usize, usize)]) -> Report {
    let timing = Timing::of(vec![3e-6, 1e-6, 2e-6]);
    let file = |&(file, original_bytes, compressed_bytes): &(&str, usize, usize)| FileResult {
        file: file.into(),
        original_bytes,
        compressed_bytes,
        compress: timing,
        decompress: timing,
        peak_memory_bytes: None,
    };
    let files = sizes.iter().map(file).collect();
    let row = Row {
        name: "lzw+plain".into(),
        class: Class::Pairing,
        whole_process: false,
        files,
        stages: Vec::new(),
    };
    Report::new("example".into(), vec![row])
}

#[test]
fn the_mean_weighs_files_alike_and_the_total_by_size() {
    let report = example(&[("a", 100, 50), ("b", 300, 75), ("empty", 0, 0)]);
    let row = &report.results[0];
    assert_eq!((row.mean_bpc(), row.total_bpc()), (3.0, 2.5));
    assert_eq!(row.spread().map(f64::round), Some(100.0));
}

#[test]
fn a_row_that_stores_what_others_shrink_is_not_ranked() {
    let row = |name: &str, [text, bitmap, noise]: [usize; 3]| {
        let files = [("text", 1000, text), ("bitmap", 100, bitmap), ("noise", 9000, noise)];
        Row { name: name.into(), ..example(&files).results.remove(0) }
    };
    let rows = [("runs", [1030, 5, 9030]), ("quick", [600, 70, 9030]), ("best", [300, 5, 8800])];
    let report = Report::new("example".into(), rows.map(|(name, sizes)| row(name, sizes)).into());
    let names = Vec::from_iter(report.results.iter().map(|row| report.marked_name(row)));
    assert_eq!(names, ["best", "quick", "runs (stored)"]);
    assert_eq!(report.ranked().len(), 2);
    assert!(example(&[("noise", 100, 130)]).ranked().is_empty());
}

#[test]
fn file_names_stay_text_in_the_csv() {
    let csv = example(&[("=1+1", 8, 1), ("007", 8, 1), ("a,\"b\"", 8, 1)]).to_csv().unwrap();
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let names: Vec<_> = reader.records().map(|record| record.unwrap()[1].to_string()).collect();
    assert_eq!(names, ["'=1+1", "'007", "a,\"b\""]);
}

#[test]
fn the_front_leaves_out_what_is_larger_and_slower() {
    let row = |name: &str, size, seconds| {
        let mut row = example(&[("file", 100, size)]).results.remove(0);
        (row.name, row.files[0].compress.best_seconds) = (name.into(), seconds);
        row
    };
    let rows = [
        row("small", 10, 5.0),
        row("beaten", 20, 6.0),
        row("fast", 30, 1.0),
        row("beaten too", 40, 2.0),
    ];
    let front: Vec<_> =
        pareto_front(&rows, Direction::Compress).iter().map(|row| row.name.as_str()).collect();
    assert_eq!(front, ["small", "fast"]);
}
