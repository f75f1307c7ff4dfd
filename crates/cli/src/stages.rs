//! `--stages`: prints every stage, preset and format of the registry, with its parameters.

use presskit::Pipeline;
use presskit::registry::{self, Kind, Param};
use std::io::{self, Write};

pub(crate) fn write(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "A pipeline is stage[:key=value,…] joined by +, and ends in a coder.")?;
    for (kind, heading) in [
        (Kind::Transform, "Transforms"),
        (Kind::Parser, "Parsers"),
        (Kind::Model, "Probability models (follow one with arith, range or rans)"),
        (Kind::Coder, "Coders"),
    ] {
        writeln!(out, "\n{heading}")?;
        for stage in registry::stages().filter(|stage| stage.kind() == kind) {
            entry(out, stage.name(), stage.summary(), stage.params())?;
        }
    }
    writeln!(out, "\nPresets and aliases")?;
    for alias in registry::aliases() {
        let levels: String = alias.levels().iter().map(|level| format!(" -{level}")).collect();
        entry(out, &format!("{}{levels}", alias.name()), alias.summary(), &[])?;
        entry(out, "", &format!("  = {}", alias.expansion()), &[])?;
        for branch in alias.name().parse::<Pipeline>().iter().flat_map(Pipeline::branches) {
            entry(out, "", &format!("    | {branch}"), &[])?;
        }
    }
    writeln!(out, "\nFormats (for --format)")?;
    registry::formats().try_for_each(|format| {
        entry(
            out,
            format.name(),
            &format!("{} (.{})", format.summary(), format.extension()),
            format.params(),
        )
    })
}

fn entry(out: &mut impl Write, name: &str, summary: &str, params: &[Param]) -> io::Result<()> {
    writeln!(out, "  {name:<18}{summary}")?;
    params.iter().try_for_each(|param| writeln!(out, "  {:<18}  {param}", ""))
}
