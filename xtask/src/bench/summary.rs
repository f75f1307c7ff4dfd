//! The last screen: the best method of each family, and the methods that nothing beats.

use super::report::{Class, Direction, Report, Row, pareto_front};
use super::table::write_columns;
use presskit::Pipeline;
use presskit::registry::Kind;
use std::io::{self, Write};

/// Each family that the kind of a stage does not tell, with the stages that put a pipeline in it.
const FAMILIES: [(&str, &[&str]); 7] = [
    ("block sorting", &["bwt", "st"]),
    ("LZ77", &["lz77", "lzss", "lzfg", "lz-fast", "lz-rep"]),
    ("LZ78", &["lz78", "lzw", "lzc", "lzt", "lzmw", "lzap", "lzj"]),
    ("PPM", &["ppm", "ppm-star", "ppmz", "ppmii"]),
    ("context mixing", &["mix"]),
    ("ranking by context", &["symrank", "acb", "acb-full"]),
    ("words", &["word", "word-mtf"]),
];

fn family(row: &Row) -> &'static str {
    match row.class {
        Class::Preset => "presets",
        Class::Format => "formats",
        Class::Peer => "other programs",
        Class::Pairing => {
            let spelling = row.name.split(' ').next().unwrap_or_default();
            spelling.parse().map_or("other methods", |pipeline| family_of_pipeline(&pipeline))
        }
    }
}

fn family_of_pipeline(pipeline: &Pipeline) -> &'static str {
    let has_one_of = |names: &[&str]| pipeline.stages().any(|stage| names.contains(&stage.name()));
    let has_a = |kind| pipeline.stages().any(|stage| stage.kind() == kind);
    match FAMILIES.iter().find(|(_, names)| has_one_of(names)) {
        Some((family, _)) => family,
        None if has_a(Kind::Model) => "other models",
        None if has_a(Kind::Parser) || has_a(Kind::Transform) => "other methods",
        None => "coders alone",
    }
}

pub(super) fn write(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let rows = report.ranked();
    if rows.len() < 2 {
        return Ok(());
    }
    // The rows come smallest first, so the first of each family is its best.
    let mut best = Vec::new();
    for row in rows {
        let family = family(row);
        if best.iter().all(|(seen, _)| *seen != family) {
            best.push((family, row));
        }
    }
    writeln!(out, "\nThe smallest of each family:")?;
    write_rows(out, report, "family", best)?;

    let fronts = [Direction::Compress, Direction::Decompress].map(|it| pareto_front(rows, it));
    let unbeaten = rows.iter().filter_map(|row| {
        match fronts.each_ref().map(|front| front.iter().any(|other| other.name == row.name)) {
            [true, true] => Some(("both ways", row)),
            [true, false] => Some(("compressing", row)),
            [false, true] => Some(("decompressing", row)),
            [false, false] => None,
        }
    });
    writeln!(out, "\nNothing is both smaller and faster than these:")?;
    write_rows(out, report, "unbeaten", unbeaten.collect())
}

fn write_rows(
    out: &mut impl Write,
    report: &Report,
    heading: &str,
    rows: Vec<(&str, &Row)>,
) -> io::Result<()> {
    let headings = [heading, "method", "mean bpc", "compress", "decompress"];
    let mut lines = vec![headings.map(String::from).into()];
    lines.extend(rows.into_iter().map(|(label, row)| {
        vec![
            label.into(),
            report.marked_name(row),
            format!("{:.3}", row.mean_bpc()),
            format!("{:.1}", row.speed(Direction::Compress)),
            format!("{:.1}", row.speed(Direction::Decompress)),
        ]
    }));
    write_columns(out, &lines, 2)
}

#[test]
fn the_summary_keeps_the_best_of_each_family_and_what_is_unbeaten() {
    let row = |name: &str, size, seconds: [f64; 2]| {
        let mut row = super::report::example(&[("file", 1_000_000, size)]).results.remove(0);
        [row.files[0].compress.best_seconds, row.files[0].decompress.best_seconds] = seconds;
        Row { name: name.into(), ..row }
    };
    let rows = vec![
        row("lzss+huffman", 375_000, [0.1, 0.5]),
        row("lz77+plain", 500_000, [0.2, 0.5]),
        row("bwt+runs+range", 250_000, [0.5, 0.25]),
        row("symrank+plain", 1_000_035, [0.001, 0.001]),
        row("huffman", 625_000, [0.2, 0.01]),
    ];
    let mut text = Vec::new();
    write(&mut text, &Report::new("example".into(), rows)).unwrap();
    let expected = "
The smallest of each family:
family         method          mean bpc  compress  decompress
block sorting  bwt+runs+range     2.000       2.0         4.0
LZ77           lzss+huffman       3.000      10.0         2.0
coders alone   huffman            5.000       5.0       100.0

Nothing is both smaller and faster than these:
unbeaten       method          mean bpc  compress  decompress
both ways      bwt+runs+range     2.000       2.0         4.0
compressing    lzss+huffman       3.000      10.0         2.0
decompressing  huffman            5.000       5.0       100.0
";
    assert_eq!(String::from_utf8(text).unwrap(), expected);
}
