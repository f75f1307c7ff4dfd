//! The charts of size against speed, and of PPM's size against its order.

use super::plot::{Axis, Plot};
use crate::bench::library::OrderCurve;
use crate::bench::report::{Class, Direction, Report, Row, pareto_front};
use maud::{Markup, html};

const SIZE: &str = "mean bits per byte (lower is smaller)";
/// A pairing on the front gets a label only if no labelled mark is within this many pixels.
const LABEL_ROOM: f64 = 45.0;
/// Each class with its name in the legend. They are drawn in this order, so that presets lie on top.
const CLASSES: [(Class, &str); 4] = [
    (Class::Pairing, "pairing"),
    (Class::Format, "format"),
    (Class::Peer, "peer"),
    (Class::Preset, "preset"),
];

pub(super) fn size_against_speed(report: &Report, direction: Direction) -> Markup {
    // On data that nothing shrinks there is no ranking, and the chart shows what there is.
    let all = if report.ranked().is_empty() { &report.results } else { report.ranked() };
    // Methods that barely compress would squeeze the rest into a strip.
    let best = all.first().map_or(0.0, Row::mean_bpc);
    let named = all.iter().filter(|row| matches!(row.class, Class::Preset | Class::Peer));
    let cut = named.map(Row::mean_bpc).fold(2.5 * best, f64::max);
    let rows = &all[..all.partition_point(|row| row.mean_bpc() <= cut)];

    let title = if direction == Direction::Compress {
        "compression speed, MB/s"
    } else {
        "decompression speed, MB/s"
    };
    let point = |row: &Row| (row.speed(direction), row.mean_bpc());
    let x = Axis::logarithmic(title, rows.iter().map(|row| point(row).0));
    let mut plot = Plot::new(x, Axis::linear(SIZE, rows.iter().map(Row::mean_bpc)));
    let pixels = |plot: &Plot, row: &Row| plot.at(point(row).0, point(row).1);

    let front = pareto_front(rows, direction);
    let on_front = |row: &Row| front.iter().any(|other| other.name == row.name);
    let of_class = |class| rows.iter().filter(move |row| row.class == class);
    let others =
        front.iter().copied().filter(|row| matches!(row.class, Class::Pairing | Class::Format));
    let mut labelled: Vec<_> = of_class(Class::Preset).chain(of_class(Class::Peer)).collect();
    for row in others {
        let (x, y) = pixels(&plot, row);
        let is_far = |(other_x, other_y): (f64, f64)| (x - other_x).hypot(y - other_y) > LABEL_ROOM;
        if labelled.iter().all(|other| is_far(pixels(&plot, other))) {
            labelled.push(row);
        }
    }
    labelled.iter().for_each(|row| plot.reserve(pixels(&plot, row)));
    let marks = html! {
        (plot.line("front", front.iter().map(|row| point(row))))
        @for (class, name) in CLASSES {
            @for row in of_class(class) {
                @let (x, y) = pixels(&plot, row);
                circle.(name).pareto[on_front(row)] cx=(x) cy=(y) r=(if class == Class::Pairing { 3.5 } else { 5.0 }) {
                    title { (format!("{}: {:.3} bpc, {:.1} MB/s", row.name, row.mean_bpc(), row.speed(direction))) }
                }
            }
        }
        @for row in labelled {
            (plot.label(pixels(&plot, row), &row.name, if row.class == Class::Preset { "label strong" } else { "label" }))
        }
        @if rows.len() < report.results.len() {
            text.tick x="936" y="24" text-anchor="end" {
                (format!("{} methods, stored or above {cut:.1} bpc, are left out", report.results.len() - rows.len()))
            }
        }
    };
    let present = CLASSES.into_iter().filter(|&(class, _)| of_class(class).next().is_some());
    plot.draw(&present.map(|(_, name)| (name.into(), name)).collect::<Vec<_>>(), &marks)
}

pub(super) fn size_against_order(curves: &[OrderCurve]) -> Markup {
    let points = |sizes: &[f64]| (0..).map(f64::from).zip(sizes.to_vec());
    let all = || curves.iter().flat_map(|(_, sizes)| points(sizes));
    let plot = Plot::new(
        Axis::linear("order", all().map(|point| point.0)),
        Axis::linear(SIZE, all().map(|point| point.1)),
    );
    let legend: Vec<_> = curves
        .iter()
        .enumerate()
        .map(|(nth, (name, _))| (format!("series{nth}"), name.as_str()))
        .collect();
    let marks = html! {
        @for ((class, name), (_, sizes)) in legend.iter().zip(curves) {
            (plot.line(class, points(sizes)))
            @for (order, bpc) in points(sizes) {
                @let (x, y) = plot.at(order, bpc);
                circle class=(class) cx=(x) cy=(y) r="3.5" { title { (format!("order={order},{name}: {bpc:.3} bpc")) } }
            }
        }
    };
    plot.draw(&legend, &marks)
}
