//! The page that `--html` writes, which loads no other file. Every name goes in through `maud`, which escapes it.

mod charts;
mod plot;
mod tables;

use super::library::OrderCurve;
use super::report::{Direction, Report, STORED_NOTE};
use maud::{DOCTYPE, PreEscaped, html};

const CHART_STYLE: &str = include_str!("chart.css");

pub(super) fn page(report: &Report, orders: &[OrderCurve]) -> String {
    let (files, bytes) =
        report.results.first().map_or((0, 0), |row| (row.files.len(), row.original()));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { "presskit benchmark: " (report.inputs) }
                style { (PreEscaped(CHART_STYLE)) (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "presskit benchmark" }
                p { (report.inputs) ": " (files) " files, " (bytes) " bytes, " (report.results.len()) " methods. "
                    "Size is the mean over the files of bits per byte (bpc), container included. Speed is on one thread." }
                @if report.results.iter().any(|row| row.whole_process) {
                    p { "Presets and peers were timed as whole processes, so on small files start-up counts against them." }
                }
                h2 { "Size against speed" }
                p { "The line is the Pareto front: nothing is both smaller and faster than a method on it. Point at a mark for its figures." }
                (charts::size_against_speed(report, Direction::Compress))
                (charts::size_against_speed(report, Direction::Decompress))
                h2 { "Front end × coder" }
                p { "Mean bpc; a stronger colour is smaller. An empty cell is a pairing that is refused or was not run." }
                (tables::heat_map(report))
                h2 { "Size against PPM order" }
                (charts::size_against_order(orders))
                h2 { "Ranking" }
                p { "Click a heading to sort by it." }
                @if !report.stored.is_empty() { p { (STORED_NOTE) } }
                (tables::ranking(report))
                h2 { "Bits per byte of each file" }
                (tables::per_file(report))
                script type="module" { (PreEscaped(include_str!("sort.js"))) }
            }
        }
    };
    page.into_string()
}

/// Size against compression speed, as a file of its own.
pub(super) fn headline_chart(report: &Report) -> String {
    let chart = charts::size_against_speed(report, Direction::Compress).into_string();
    chart.replacen("</svg>", &format!("<style>{CHART_STYLE}</style></svg>\n"), 1)
}
