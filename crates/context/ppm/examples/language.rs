//! Tells which of several languages each line of the standard input is in.
//!
//! Each argument is a file of text in one language, of a few kilobytes or more. A model learns each file, and a line
//! goes to the model that would code it in the fewest bits.
//!
//! ```sh
//! echo "il gatto dorme" | cargo run --release --example language -- english.txt german.txt italian.txt
//! ```

use presskit_ppm::{Model, Ppm, PpmOptions};
use std::error::Error;
use std::io::{BufRead, Write};
use std::{env, fs, io};

/// Longer contexts recur too seldom in a small sample to help.
const ORDER: usize = 3;

fn main() -> Result<(), Box<dyn Error>> {
    let mut models = Vec::new();
    for path in env::args().skip(1) {
        let mut model = Ppm::new(PpmOptions::default().order(ORDER))?;
        model.cost(&fs::read(&path).map_err(|error| format!("{path}: {error}"))?)?;
        models.push((path, model));
    }
    if models.len() < 2 {
        return Err("name two or more files, each with a sample of one language".into());
    }
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        // Scoring leaves each model as it was, so no line's result depends on the lines before it.
        let scores = models.iter().map(|(path, model)| Ok((model.score(&line)?, path)));
        let mut scores = scores.collect::<presskit_ppm::Result<Vec<_>>>()?;
        scores.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [(best, language), (second, _)] = [scores[0], scores[1]];
        let line = String::from_utf8_lossy(&line);
        writeln!(io::stdout(), "{language}, by {:.0} bits: {line}", second - best)?;
    }
    Ok(())
}
