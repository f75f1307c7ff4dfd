//! The explanation as text: each pass's steps, the input shaded by cost, and the sizes.

use crate::shade;
use crate::streams::{RAW, TOKENS};
use crate::trace::{Pass, Trace};
use std::fmt::{self, Formatter};

/// The width of the column that shows a step's symbols.
const SYMBOLS_WIDTH: usize = 14;

/// The whole text. If `coloured`, it shades with a terminal's escape sequences.
pub(crate) fn display(trace: &Trace, coloured: bool) -> impl fmt::Display {
    fmt::from_fn(move |out| {
        writeln!(out, "{}", trace.heading)?;
        trace.remarks.iter().try_for_each(|remark| writeln!(out, "{remark}"))?;
        if trace.in_detail {
            trace.passes.iter().try_for_each(|pass| write_pass(out, pass, trace))?;
        }
        if let Some(pass) = trace.modelled() {
            writeln!(out, "\n== cost of each byte under {} ==", pass.title)?;
            shade::write(out, pass, coloured)?;
        }
        for table in &trace.tables {
            writeln!(out, "\n== tables of {} ==", table.title)?;
            table.lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        writeln!(out, "\n== {} ==", trace.summary.0)?;
        trace.summary.1.iter().try_for_each(|line| writeln!(out, "{line}"))
    })
}

/// A number of things, such as "1 byte" or "2 bytes".
pub(crate) fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// Up to `most` of `bytes`, escaped and in quotes.
pub(crate) fn quoted(bytes: &[u8], most: usize) -> String {
    let more = if bytes.len() > most { "…" } else { "" };
    format!("\"{}{more}\"", bytes[..bytes.len().min(most)].escape_ascii())
}

/// The symbols as a quoted text or as numbers. Either is ASCII.
pub(crate) fn spell(symbols: &[usize], is_text: bool) -> String {
    if is_text && !symbols.is_empty() {
        quoted(&symbols.iter().map(|&symbol| symbol as u8).collect::<Vec<_>>(), usize::MAX)
    } else {
        symbols.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
    }
}

fn write_pass(out: &mut Formatter<'_>, pass: &Pass, trace: &Trace) -> fmt::Result {
    writeln!(out, "\n== {} ==", pass.title)?;
    if trace.decodes {
        write_streams(out, pass, "takes")?;
        write_steps(out, pass, "output", trace.has_costs)
    } else {
        write_steps(out, pass, "input", trace.has_costs)?;
        write_streams(out, pass, "yields")
    }
}

fn write_streams(out: &mut Formatter<'_>, pass: &Pass, verb: &str) -> fmt::Result {
    let mut line = |name: &str, head: String, is_cut: bool| match &*head {
        "" => Ok(()),
        _ => writeln!(out, "{verb} {name}: {head}{}", if is_cut { " …" } else { "" }),
    };
    line(TOKENS, pass.tokens.join(" "), false)?;
    for stream in pass.used_streams() {
        let head = spell(&stream.head, stream.contents.is_text);
        line(&stream.contents.name, head, stream.len > stream.head.len())?;
    }
    line(RAW, spell(&pass.raw, false), pass.bytes > pass.raw.len())?;
    if pass.legend.is_empty() { Ok(()) } else { writeln!(out, "({})", pass.legend) }
}

fn write_steps(
    out: &mut Formatter<'_>,
    pass: &Pass,
    heading: &str,
    has_costs: bool,
) -> fmt::Result {
    if pass.steps.is_empty() {
        return writeln!(out, "(no steps to show)");
    }
    let columns = |at: &str, symbols: &str, bits: &str| match has_costs {
        true => format!("{at:>5}  {symbols:<SYMBOLS_WIDTH$} {bits:>7}"),
        false => format!("{at:>5}  {symbols:<SYMBOLS_WIDTH$}"),
    };
    let blank = columns("", "", "");
    writeln!(out, "{}", columns("at", heading, "bits").trim_end())?;
    for step in &pass.steps {
        let mut shown = spell(&pass.input[step.input.clone()], pass.is_text);
        if shown.len() > SYMBOLS_WIDTH {
            shown.replace_range(SYMBOLS_WIDTH - 1.., "…");
        }
        let mut lead = String::new();
        if !step.input.is_empty() || (has_costs && step.bits > 0.0) {
            lead = columns(&step.input.start.to_string(), &shown, &format!("{:.2}", step.bits));
        }
        if step.notes.is_empty() && !lead.is_empty() {
            writeln!(out, "{}", lead.trim_end())?;
        }
        for note in &step.notes {
            writeln!(out, "{:<1$}  {note}", std::mem::take(&mut lead), blank.len())?;
        }
    }
    Ok(())
}
