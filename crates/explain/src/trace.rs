//! What was recorded, from which both the text and the page are made.

use crate::stages::Source;
use crate::streams::Contents;
use crate::text::count;
use std::ops::Range;

/// A pipeline at work on one block.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub(crate) heading: String,
    /// Lines that follow the heading.
    pub(crate) remarks: Vec<String>,
    pub(crate) decodes: bool,
    /// Whether every step was kept with its notes, and not only the first steps' costs.
    pub(crate) in_detail: bool,
    /// Whether the steps' bits are known. They are not if no coder took part.
    pub(crate) has_costs: bool,
    /// In the order in which they ran.
    pub(crate) passes: Vec<Pass>,
    pub(crate) tables: Vec<Table>,
    /// The title and the lines of the last section.
    pub(crate) summary: (&'static str, Vec<String>),
}

/// All that a stage holds at the end.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) title: String,
    pub(crate) lines: Vec<String>,
}

/// One stage at work on one stream. Input and output are those of compressing, whichever way it ran.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pass {
    pub(crate) title: String,
    /// The stage's place in the pipeline.
    pub(crate) stage: usize,
    pub(crate) is_model: bool,
    /// The stream that it took, or `None` for the block itself.
    pub(crate) source: Option<Source>,
    /// The number of symbols in the whole input.
    pub(crate) len: usize,
    /// The first symbols of the input, which are as many as `steps` cover.
    pub(crate) input: Vec<usize>,
    /// Whether the input reads better as characters than as numbers.
    pub(crate) is_text: bool,
    pub(crate) steps: Vec<Step>,
    pub(crate) yielded: Vec<Yielded>,
    /// Its parse as the textbooks write it, if they have such a form.
    pub(crate) tokens: Vec<String>,
    /// The first bytes of its raw data, unless its steps say what they are.
    pub(crate) raw: Vec<usize>,
    /// How to read its streams, or nothing.
    pub(crate) legend: &'static str,
    /// The number of bytes that it wrote straight to the compressed block.
    pub(crate) bytes: usize,
}

/// A stream that a pass yielded.
#[derive(Clone, Debug)]
pub(crate) struct Yielded {
    pub(crate) contents: Contents,
    pub(crate) alphabet: usize,
    pub(crate) len: usize,
    /// Its first symbols.
    pub(crate) head: Vec<usize>,
}

/// One decision of a stage, such as a match or a coded symbol.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub(crate) input: Range<usize>,
    pub(crate) notes: Vec<String>,
    /// What the page draws, in the form that its script reads.
    pub(crate) events: Vec<serde_json::Value>,
    pub(crate) bits: f64,
    /// The distance and length of the match that it starts with.
    pub(crate) copy: Option<(u32, u32)>,
    /// The stream and count of each run of symbols that it yielded.
    pub(crate) emitted: Vec<(usize, usize)>,
}

impl Trace {
    /// The pass of a probability model over the block or over the first stream of a stage, if there is one.
    pub(crate) fn modelled(&self) -> Option<&Pass> {
        let takes_main = |pass: &&Pass| pass.source.is_none_or(|(_, stream)| stream == 0);
        self.passes.iter().filter(takes_main).rfind(|pass| pass.is_model)
    }
}

impl Pass {
    /// Each step's cost, shared evenly among the symbols that it covered.
    pub(crate) fn symbol_costs(&self) -> impl Iterator<Item = f64> {
        self.steps
            .iter()
            .flat_map(|step| step.input.clone().map(|_| step.bits / step.input.len() as f64))
    }

    /// The streams that it yielded, leaving out the empty ones.
    pub(crate) fn used_streams(&self) -> impl Iterator<Item = &Yielded> {
        self.yielded.iter().filter(|stream| stream.len > 0)
    }

    /// A line on the sizes of its input and output.
    pub(crate) fn sizes(&self, decodes: bool) -> String {
        let size = |stream: &Yielded| match stream.contents.code_width {
            Some(width) => format!("{} of {width} bits", count(stream.len, "code")),
            None => format!("{} of {}", count(stream.len, "symbol"), stream.alphabet),
        };
        let mut results: Vec<_> = self.used_streams().map(size).collect();
        if self.bytes > 0 || results.is_empty() {
            results
                .push(count(self.bytes, if self.yielded.is_empty() { "byte" } else { "raw byte" }));
        }
        let (input, output) = (count(self.len, "symbol"), results.join(", "));
        let (from, to) = if decodes { (output, input) } else { (input, output) };
        format!("{}: {from} -> {to}", self.title)
    }
}
