//! The full ranked table on standard output, and the layout that the shorter tables share.

use super::report::{Direction, Report, STORED_NOTE};
use std::io::{self, Write};

pub(super) fn write(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let Some(first) = report.results.first() else { return Ok(()) };
    writeln!(
        out,
        "{}: {} files, {} bytes. Speeds are MB/s on one thread.",
        report.inputs,
        first.files.len(),
        first.original()
    )?;
    if report.results.iter().any(|row| row.whole_process) {
        writeln!(out, "* timed as a whole process.")?;
    }
    if !report.stored.is_empty() {
        writeln!(out, "{STORED_NOTE}")?;
    }
    let headings = "rank,pipeline,bytes,mean bpc,total bpc,compress,decompress,spread,peak MB,% of time by stage";
    let mut lines = vec![headings.split(',').map(String::from).collect()];
    lines.extend((1..).zip(&report.results).map(|(rank, row)| {
        vec![
            if rank <= report.ranked().len() { rank.to_string() } else { "-".into() },
            report.marked_name(row),
            row.compressed().to_string(),
            format!("{:.3}", row.mean_bpc()),
            format!("{:.3}", row.total_bpc()),
            format!("{:.1}", row.speed(Direction::Compress)),
            format!("{:.1}", row.speed(Direction::Decompress)),
            row.spread().map_or("-".into(), |percent| format!("{percent:.0}%")),
            row.peak_megabytes().map_or("-".into(), |megabytes| format!("{megabytes:.1}")),
            row.stage_shares(),
        ]
    }));
    writeln!(out)?;
    write_aligned(out, &lines, |column| [1, 9].contains(&column))
}

/// Prints cells in aligned columns. The first `text_columns` are set to the left, and the rest to the right.
pub(super) fn write_columns(
    out: &mut impl Write,
    lines: &[Vec<String>],
    text_columns: usize,
) -> io::Result<()> {
    write_aligned(out, lines, |column| column < text_columns)
}

fn write_aligned(
    out: &mut impl Write,
    lines: &[Vec<String>],
    is_text: impl Fn(usize) -> bool,
) -> io::Result<()> {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    for line in lines {
        let cells = line.iter().enumerate().map(|(column, cell)| {
            let width = width(column).unwrap_or(0);
            if is_text(column) { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
