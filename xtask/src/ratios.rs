//! `cargo xtask ratios`: runs each crate's `benches/peers.rs`, and gathers their lines into one table.

use crate::cargo::{cargo, read};
use anyhow::{Result, ensure};

#[derive(Debug, PartialEq)]
struct Row<'a> {
    ours: &'a str,
    peer: &'a str,
    ratio: f64,
    target: f64,
    speeds: [&'a str; 2],
}

pub(crate) fn run(filter: Option<&str>, packages: &[String]) -> Result<()> {
    let mut command = cargo(&["bench", "--bench", "peers"]);
    if packages.is_empty() {
        command.args(["--workspace", "--exclude", "xtask", "--exclude", "presskit-cli"]);
    }
    command.args(packages.iter().flat_map(|package| ["-p", package]));
    let output = read(command.arg("--").args(filter))?;
    let rows = rows(&output);
    ensure!(!rows.is_empty(), "no kernel's name contains `{}`", filter.unwrap_or_default());
    println!(
        "| ours | beside | ratio | target | ours, MB/s | peer, MB/s |\n|---|---|--:|--:|--:|--:|"
    );
    for Row { ours, peer, ratio, target, speeds: [our_speed, peer_speed] } in &rows {
        let verdict = if ratio < target { " (short)" } else { "" };
        println!(
            "| {ours} | {peer} | {ratio:.2}{verdict} | {target} | {our_speed} | {peer_speed} |"
        );
    }
    println!(
        "\n{} of {} targets are met.",
        rows.iter().filter(|row| row.ratio >= row.target).count(),
        rows.len()
    );
    Ok(())
}

/// Parses the benchmarks' output. Rows that miss their target come first, starting with the worst.
fn rows(output: &str) -> Vec<Row<'_>> {
    let mut rows: Vec<_> = output
        .lines()
        .filter_map(|line| match line.split('\t').collect::<Vec<_>>()[..] {
            ["ratio", ours, peer, ratio, target, a, b] => Some(Row {
                ours,
                peer,
                ratio: ratio.parse().ok()?,
                target: target.parse().ok()?,
                speeds: [a, b],
            }),
            _ => None,
        })
        .collect();
    let reach = |row: &Row<'_>| (row.ratio / row.target).min(1.0);
    rows.sort_by(|a, b| reach(a).total_cmp(&reach(b)));
    rows
}

#[test]
fn short_rows_come_first() {
    let output =
        "ratio\ta\tp\t2.0\t1\t2\t1\nnoise\nratio\tb\tp\t0.9\t1\t9\t10\nratio\tc\tp\t1.0\t2\t1\t1\n";
    assert_eq!(rows(output).iter().map(|row| row.ours).collect::<Vec<_>>(), ["c", "b", "a"]);
}
