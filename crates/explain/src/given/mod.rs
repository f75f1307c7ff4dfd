//! Decoding what a reader was given: the output of a pipeline's last stage, as an explanation prints it.

mod bits;
mod codewords;
mod inverse;
mod syntax;
mod tokens;

use crate::explanation::decode_block;
use crate::options::Options;
use crate::record::Recorder;
use crate::stages::{Part, Stages};
use crate::tables;
use crate::text::quoted;
use crate::trace::Trace;
use presskit::{Error, Pipeline, Result};
use presskit_core::{Event, Observer, check_range};
use std::fmt::Display;

/// The most bytes that may be given.
const MOST_GIVEN: usize = 1 << 20;

/// What the steps of one decoding share.
struct Work<'a> {
    stages: &'a Stages,
    options: &'a Options,
    recorder: Recorder,
    remarks: Vec<String>,
}

/// Decodes `given`, which is the output of the stages that `spelling` names.
pub(crate) fn trace(spelling: &str, given: &[u8], options: &Options) -> Result<Trace> {
    let (pipeline, has_coder) = match spelling.parse::<Pipeline>() {
        Ok(pipeline) => (pipeline, true),
        Err(error) => (format!("{spelling}+plain").parse().map_err(|_| error)?, false),
    };
    check_range("the length of the text", options.length.unwrap_or(1), 1..=Options::MOST_SHOWN)?;
    let stages = Stages::of(&pipeline, options);
    check_range("the size of what is given", given.len(), 0..=MOST_GIVEN)?;
    let takes_row = stages.parts.iter().any(Part::sorts) && (!has_coder || stages.is_one_to_one());
    if options.row.is_some() && !takes_row {
        return Err(Error::parameter(
            "a row is of no use: nothing sorts, or the block holds its own",
        ));
    }
    let is_by_codewords = codewords::apply(&stages, options);
    let prime = if is_by_codewords { &[][..] } else { &options.prime };
    let mut chain = options.clone().prime(prime).chain(&pipeline)?;
    let recorder = Recorder::new(stages.clone(), true);
    let mut work = Work { stages: &stages, options, recorder, remarks: stages.remarks(options) };

    let text = if has_coder && !stages.is_one_to_one() {
        let block = bits::pack(&syntax::bits(given)?, false, 0);
        decode_block(&mut chain, &block, work.length()?, &mut work.recorder)?
    } else {
        let (mut transforms, coder) = chain.stages_mut();
        let mut sizes = vec![stages.text_alphabet()];
        for transform in &transforms {
            sizes.push(transform.alphabets(sizes[sizes.len() - 1])?[0]);
        }
        let size = sizes[transforms.len()];
        let mut symbols = match transforms.pop_if(|_| !has_coder) {
            Some(last) => work.read(transforms.len(), last, sizes[transforms.len()], given)?,
            None if is_by_codewords => work.decode_codewords(coder, &syntax::bits(given)?)?,
            None => work.decode_bits(coder, size, &syntax::bits(given)?)?,
        };
        while let Some(transform) = transforms.pop() {
            let stage = transforms.len();
            symbols = work.invert_next(stage, transform, sizes[stage], symbols)?;
        }
        symbols.symbols().iter().map(|symbol| stages.byte_of(symbol)).collect()
    };
    if let Some(length) = options.length.filter(|&length| length != text.len()) {
        let found = text.len();
        return Err(Error::parameter(format!("the text has {found} symbols, and not {length}")));
    }

    Ok(Trace {
        heading: format!("{spelling} decoding what was given"),
        remarks: work.remarks,
        decodes: true,
        in_detail: true,
        has_costs: has_coder,
        passes: work.recorder.into_passes(),
        tables: if options.tables { tables::after(&mut chain, &stages, &text)? } else { vec![] },
        summary: ("the text", vec![quoted(&text, usize::MAX)]),
    })
}

impl Work<'_> {
    fn length(&self) -> Result<usize> {
        let missing =
            || Error::parameter("bits do not say where the text ends, so give its length");
        self.options.length.ok_or_else(missing)
    }
}

/// The error of a decoding that cannot go on after it has `done` that many steps.
fn fails_after(done: usize, cause: impl Display) -> Error {
    Error::corrupt(format!("at step {}, {cause}", done + 1))
}

/// Counts the steps of a trial run.
#[derive(Default)]
struct Trial {
    steps: usize,
    /// The number of steps before the first in which an arithmetic decoder's tag left its bounds.
    astray: Option<usize>,
    /// The length and bits of each codeword, and its symbol.
    codewords: std::collections::BTreeMap<(u32, u32), usize>,
}

impl Observer for Trial {
    fn wants_notes(&self) -> bool {
        true
    }

    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Bounds { narrowed: [l, u], tag: Some(tag), .. } if !(l..=u).contains(&tag) => {
                self.astray.get_or_insert(self.steps);
            }
            Event::Codeword { symbol, bits, len } => _ = self.codewords.insert((len, bits), symbol),
            _ => {}
        }
    }

    fn step(&mut self, consumed: usize) {
        self.steps += usize::from(consumed > 0);
    }
}
