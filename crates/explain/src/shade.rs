//! Prints the input with each byte shaded by the bits that a probability model spent on it.

use crate::trace::Pass;
use std::fmt::{self, Write};

const WIDTH: usize = 100;

/// The cost in bits below which each shade is used, its mark, and its background in the 256-colour palette.
const SHADES: [(f64, char, u8); 5] =
    [(1.0, ' ', 231), (2.0, '░', 230), (4.0, '▒', 222), (8.0, '▓', 215), (f64::MAX, '█', 203)];

/// Shades the background if `coloured`, and otherwise puts a line of marks under each line of text.
/// Symbols that are numbers get one digit each, or `+` from 10 on.
pub(crate) fn write(out: &mut impl Write, pass: &Pass, coloured: bool) -> fmt::Result {
    let legend =
        SHADES.iter().zip(["under 1 bit", "under 2", "under 4", "under 8", "8 or more"]).map(
            |(shade, label)| {
                if coloured { paint(label, shade.2) } else { format!("[{}] {label}", shade.1) }
            },
        );
    writeln!(out, "{}", legend.collect::<Vec<_>>().join("  "))?;
    if !pass.is_text {
        writeln!(out, "a number is shown as its digit, or as + from 10 on")?;
    }
    writeln!(out)?;

    let cells: Vec<_> = pass
        .input
        .iter()
        .zip(pass.symbol_costs())
        .map(|(&byte, bits)| (byte as u8, bits))
        .collect();
    for line in cells
        .split_inclusive(|&(byte, _)| pass.is_text && byte == b'\n')
        .flat_map(|line| line.chunks(WIDTH))
    {
        let (mut text, mut marks) = (String::new(), String::new());
        for &(byte, bits) in line {
            let (_, mark, colour) =
                SHADES[SHADES.partition_point(|shade| shade.0 <= bits).min(SHADES.len() - 1)];
            let glyph = match byte {
                _ if !pass.is_text => char::from_digit(byte.into(), 10).unwrap_or('+'),
                b'\n' => '¶',
                b' '..=b'~' => char::from(byte),
                _ => '·',
            };
            if coloured {
                text.push_str(&paint(glyph, colour))
            } else {
                text.push(glyph)
            }
            marks.push(mark);
        }
        writeln!(out, "{text}")?;
        if !coloured {
            writeln!(out, "{}", marks.trim_end())?;
        }
    }
    if cells.len() < pass.len {
        writeln!(out, "(the first {} of {} bytes)", cells.len(), pass.len)?;
    }
    Ok(())
}

fn paint(text: impl fmt::Display, background: u8) -> String {
    format!("\x1b[38;5;16;48;5;{background}m{text}\x1b[0m")
}
