//! The heat map and the sortable tables.

use crate::bench::report::{Class, Direction, Report};
use maud::{Markup, html};
use presskit::registry::{self, Kind};

pub(super) fn heat_map(report: &Report) -> Markup {
    let pairings = report.results.iter().filter(|row| row.class == Class::Pairing);
    let cells: Vec<_> = pairings
        .map(|row| (row.name.rsplit_once('+').unwrap_or(("(none)", &row.name)), row))
        .collect();
    let mut fronts = Vec::new();
    let mut coders: Vec<_> = registry::stages()
        .filter(|stage| stage.kind() == Kind::Coder)
        .map(|stage| stage.name())
        .collect();
    for ((front, coder), _) in &cells {
        fronts.extend((!fronts.contains(front)).then_some(*front));
        coders.extend((!coders.contains(coder)).then_some(*coder));
    }
    html! {
        .scroll { table #heat {
            thead { tr { th { "front end" } @for coder in &coders { th { (coder) } } } }
            tbody { @for front in fronts { tr {
                th { (front) }
                @for &coder in &coders {
                    // Colour goes by rank, so that a few very large sizes do not flatten the rest.
                    @match cells.iter().position(|(pair, _)| *pair == (front, coder)) {
                        Some(rank) => td.heat style={ "--heat:" (70 - 70 * rank / cells.len()) "%" } { (format!("{:.3}", cells[rank].1.mean_bpc())) },
                        None => td {},
                    }
                }
            } } }
        } }
    }
}

fn sortable<'a>(id: &str, headings: impl IntoIterator<Item = &'a str>, rows: &Markup) -> Markup {
    html! {
        .scroll.tall { table.sortable id=(id) {
            thead { tr { @for heading in headings { th { button type="button" { (heading) } } } } }
            tbody { (rows) }
        } }
    }
}

fn number(value: Option<f64>, decimals: usize) -> Markup {
    html! { td { @if let Some(value) = value { (format!("{value:.decimals$}")) } } }
}

pub(super) fn ranking(report: &Report) -> Markup {
    let headings = [
        "method",
        "bytes",
        "mean bpc",
        "total bpc",
        "compress MB/s",
        "decompress MB/s",
        "spread %",
        "peak MB",
        "% of time by stage (compress/decompress)",
    ];
    let rows = html! {
        @for row in &report.results { tr {
            th { (report.marked_name(row)) }
            td { (row.compressed()) }
            (number(Some(row.mean_bpc()), 3))
            (number(Some(row.total_bpc()), 3))
            (number(Some(row.speed(Direction::Compress)), 1))
            (number(Some(row.speed(Direction::Decompress)), 1))
            (number(row.spread(), 0))
            (number(row.peak_megabytes(), 1))
            td.text { (row.stage_shares()) }
        } }
    };
    sortable("ranking", headings, &rows)
}

pub(super) fn per_file(report: &Report) -> Markup {
    let files =
        report.results.iter().take(1).flat_map(|row| &row.files).map(|file| file.file.as_str());
    let rows = html! {
        @for row in &report.results { tr { th { (row.name) } @for file in &row.files { (number(file.bpc(), 3)) } } }
    };
    sortable("files", std::iter::once("method").chain(files), &rows)
}
