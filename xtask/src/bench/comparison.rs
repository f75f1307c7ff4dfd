//! Our methods beside their peers: the ratio of sizes on each file, and the totals against the targets.

use super::report::{Class, Direction, Report, Row};
use super::table::write_columns;
use super::targets::{self, Target};
use std::io::{self, Write};

/// Two rows of one report.
struct Pair<'a> {
    ours: &'a Row,
    /// The smallest of these counts on each file, and the first sets the speeds.
    peers: Vec<&'a Row>,
    /// The target for the two, if the report is of the corpus on which it is set.
    target: Option<&'a Target>,
}

impl Pair<'_> {
    /// Each file's name, and our size divided by the peer's. Empty files are left out.
    fn size_ratios(&self) -> impl Iterator<Item = (&str, f64)> {
        let files = self.ours.files.iter().enumerate();
        files.filter(|(_, ours)| ours.original_bytes > 0).map(|(index, ours)| {
            let sizes = self.peers.iter().map(|peer| peer.files[index].compressed_bytes);
            (ours.file.as_str(), ours.compressed_bytes as f64 / sizes.min().unwrap_or(0) as f64)
        })
    }

    fn peer_name(&self) -> String {
        self.peers.iter().map(|peer| peer.name.as_str()).collect::<Vec<_>>().join(" or ")
    }

    /// The geometric mean of the size ratios, in which every file weighs alike.
    fn mean(&self) -> f64 {
        let sum_of_logs: f64 = self.size_ratios().map(|(_, ratio)| ratio.ln()).sum();
        (sum_of_logs / self.size_ratios().count() as f64).exp()
    }

    fn worst(&self) -> (&str, f64) {
        self.size_ratios().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(("", f64::NAN))
    }

    /// The pair's line in the last table.
    fn cells(&self) -> Vec<String> {
        let (sizes, speeds) = self.target.map_or(Default::default(), |it| (it.sizes, it.speeds));
        let verdict = |is_met| if is_met { "" } else { " MISSED" };
        let size = |ratio: f64, most: Option<f64>| match most {
            Some(most) => format!("{ratio:.3} (≤ {most:.2}){}", verdict(ratio <= most)),
            None => format!("{ratio:.3}"),
        };
        let speed = |direction, least: Option<f64>| {
            let ratio = self.ours.speed(direction) / self.peers[0].speed(direction);
            match least {
                Some(least) => format!("{ratio:.2}× (≥ {least:.1}){}", verdict(ratio >= least)),
                None => format!("{ratio:.2}×"),
            }
        };
        let (worst_file, worst) = self.worst();
        vec![
            self.ours.name.clone(),
            self.peer_name(),
            size(self.mean(), sizes[0]),
            size(worst, sizes[1]),
            worst_file.rsplit('/').next().unwrap_or_default().escape_debug().to_string(),
            speed(Direction::Compress, speeds[0]),
            speed(Direction::Decompress, speeds[1]),
        ]
    }
}

/// The pairs that a target names, each method with `--long` beside itself without it, and each of our
/// programs beside each of the user's.
fn pairs<'a>(report: &'a Report, users_peers: &[String]) -> Vec<Pair<'a>> {
    let pair = |ours: &str, peer: &str, target| {
        let peers = peer.split(" or ").map(|name| report.row(name)).collect::<Option<_>>()?;
        Some(Pair { ours: report.row(ours)?, peers, target })
    };
    let mut pairs = Vec::new();
    let corpus = targets::corpus_of_race(std::slice::from_ref(&report.inputs), false);
    for target in targets::ALL.iter().filter(|it| [corpus, targets::VERSIONS].contains(&it.corpus))
    {
        let applies = report.inputs == target.corpus;
        pairs.extend(pair(target.ours, target.peer, applies.then_some(target)));
    }
    for ours in report.results.iter().filter(|row| row.whole_process && row.class != Class::Peer) {
        let peers = users_peers.iter().map(String::as_str).chain(ours.name.strip_suffix(" --long"));
        pairs.extend(peers.filter_map(|peer| pair(&ours.name, peer, None)));
    }
    pairs
}

/// Prints a line for each file, and a column for each pair.
pub(super) fn write_per_file(
    out: &mut impl Write,
    report: &Report,
    users_peers: &[String],
) -> io::Result<()> {
    let pairs = pairs(report, users_peers);
    let Some(first) = pairs.first() else { return Ok(()) };
    let files = first.size_ratios().map(|(file, _)| file.escape_debug().to_string());
    let mut lines: Vec<_> =
        [String::new(), "beside".into()].into_iter().chain(files).map(|it| vec![it]).collect();
    for pair in &pairs {
        let ratios = pair.size_ratios().map(|(_, ratio)| format!("{ratio:.3}"));
        let column = [pair.ours.name.clone(), pair.peer_name()].into_iter().chain(ratios);
        lines.iter_mut().zip(column).for_each(|(line, cell)| line.push(cell));
    }
    writeln!(out, "\nOur size divided by the peer's, file by file:")?;
    write_columns(out, &lines, 1)
}

/// Prints a line for each pair, with its targets in brackets.
pub(super) fn write_totals(
    out: &mut impl Write,
    report: &Report,
    users_peers: &[String],
) -> io::Result<()> {
    let pairs = pairs(report, users_peers);
    if pairs.is_empty() {
        return Ok(());
    }
    let headings = ["ours", "beside", "mean size", "worst size", "on", "compress", "decompress"];
    let mut lines = vec![headings.map(String::from).into()];
    lines.extend(pairs.iter().map(Pair::cells));
    writeln!(
        out,
        "\nOurs divided by the peer's. The mean is geometric, and speeds are of summed times."
    )?;
    write_columns(out, &lines, headings.len())?;
    if pairs.iter().all(|pair| pair.target.is_none()) {
        writeln!(
            out,
            "Targets are shown with `--corpus` `modern`, `assorted` or `records`, and with `--long` on `versions`."
        )?;
    }
    Ok(())
}

#[test]
fn ratios_are_judged_only_on_the_corpus_of_their_target() {
    let row = |name: &str, class, sizes: [usize; 2], seconds| {
        let files = [("modern/a", 1000, sizes[0]), ("modern/b", 1000, sizes[1]), ("empty", 0, 9)];
        let mut row = super::report::example(&files).results.remove(0);
        row.files.iter_mut().for_each(|file| file.compress.best_seconds = seconds);
        Row { name: name.into(), class, whole_process: true, ..row }
    };
    let last_line = |corpus: &str| {
        let ours = row("default", Class::Preset, [32, 200], 1.0);
        let report =
            Report::new(corpus.into(), vec![ours, row("bsc -e1", Class::Peer, [100; 2], 2.0)]);
        pairs(&report, &[]).pop().unwrap().cells()[2..].join(" | ")
    };
    assert_eq!(
        last_line("modern"),
        "0.800 (≤ 0.90) | 2.000 (≤ 1.00) MISSED | b | 2.00× (≥ 1.5) | 1.00× (≥ 1.6) MISSED"
    );
    let rows = [("default", [32, 200]), ("bsc -e1", [100, 400]), ("xz -9", [64, 800])];
    let rows = rows.map(|(name, sizes)| row(name, Class::Peer, sizes, 1.0));
    let report = Report::new("assorted".into(), rows.into());
    assert_eq!(pairs(&report, &[])[0].cells()[1..3], ["bsc -e1 or xz -9", "0.500 (≤ 0.94)"]);
    assert_eq!(last_line("calgary"), "0.800 | 2.000 | b | 2.00× | 1.00×");
}
