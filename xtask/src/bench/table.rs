//! The ranked table on standard output.

use super::report::{Direction, Report};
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
    let width = report.results.iter().map(|row| row.name.len() + 2).max().unwrap_or(0).max(8);
    writeln!(
        out,
        "\nrank  {:<width$}       bytes  mean bpc  total bpc  compress  decompress  spread  peak MB  % of time by stage",
        "pipeline"
    )?;
    for (rank, row) in (1..).zip(&report.results) {
        let line = format!(
            "{rank:>4}  {:<width$} {:>11} {:>9.3} {:>10.3} {:>9.1} {:>11.1} {:>7} {:>8}  {}",
            format!("{}{}", row.name, if row.whole_process { " *" } else { "" }),
            row.compressed(),
            row.mean_bpc(),
            row.total_bpc(),
            row.speed(Direction::Compress),
            row.speed(Direction::Decompress),
            row.spread().map_or("-".into(), |percent| format!("{percent:.0}%")),
            row.peak_megabytes().map_or("-".into(), |megabytes| format!("{megabytes:.1}")),
            row.stage_shares(),
        );
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
