//! Running a pipeline with a recorder listening.

use crate::options::Options;
use crate::record::Recorder;
use crate::stages::Stages;
use crate::text::count;
use crate::trace::Trace;
use crate::{formats, given, html, tables, text};
use presskit::{Chain, Format, Limits, Pipeline, Result};

/// A code of up to this many bytes is shown in binary.
const MOST_IN_BINARY: usize = 32;

/// What each stage of a pipeline did to one block of input.
#[derive(Clone, Debug)]
pub struct Explanation(Trace);

impl Explanation {
    /// Runs `pipeline` on the first block of `input`, which is the original data even when decoding is shown.
    pub fn new(pipeline: &Pipeline, input: &[u8], options: &Options) -> Result<Self> {
        let block_size = options.block_size.unwrap_or_else(|| pipeline.block_size());
        let block = &input[..input.len().min(block_size)];
        let in_detail = block.len() <= options.most_in_detail();
        let (mut chain, stages) = (options.chain(pipeline)?, Stages::of(pipeline, options));

        let mut recorder = Recorder::new(stages.clone(), in_detail);
        let mut code = Vec::new();
        if options.decode {
            chain.encode_block(block, &mut code)?;
            decode_block(&mut chain, &code, block.len(), &mut recorder)?;
        } else {
            chain.explain_block(block, &mut code, &mut recorder)?;
        }
        let passes = recorder.into_passes();

        let verb = if options.decode { "decoding" } else { "on" };
        let part = if input.len() > block.len() { "the first block, " } else { "" };
        let bpc = 8.0 * code.len() as f64 / block.len().max(1) as f64;
        let mut summary: Vec<_> = passes.iter().map(|pass| pass.sizes(options.decode)).collect();
        if let (branches @ [_, ..], 1) = (&pipeline.branches()[..], pipeline.stages().count())
            && !block.is_empty()
        {
            for part in presskit_switch::parts(&code, block.len())? {
                summary.push(format!("  {} to {}", count(part.len, "byte"), branches[part.branch]));
            }
        }
        summary.push(format!(
            "total: {} with the streams' lengths, {bpc:.3} bits per byte, before the container",
            count(code.len(), "byte")
        ));

        // These are the bits that `given` takes.
        let (what, bits) = match passes.iter().max_by_key(|pass| pass.stage) {
            Some(coder) if stages.is_one_to_one() => {
                ("coder's output", &code[code.len() - coder.bytes..])
            }
            _ => ("compressed block", &code[..]),
        };
        if (1..=MOST_IN_BINARY).contains(&bits.len()) {
            let bytes: Vec<_> = bits.iter().map(|byte| format!("{byte:08b}")).collect();
            summary.push(format!("the {what} is {}", bytes.join(" ")));
            if pipeline.stages().any(|stage| stage.name() == "plain") {
                summary.push("plain fills each byte from its lowest bit".into());
            }
        }

        Ok(Self(Trace {
            heading: format!("{pipeline} {verb} {part}{}", count(block.len(), "byte")),
            remarks: stages.remarks(options),
            decodes: options.decode,
            in_detail,
            has_costs: true,
            passes,
            tables: if options.tables {
                tables::after(&mut chain, &stages, block)?
            } else {
                vec![]
            },
            summary: ("sizes", summary),
        }))
    }

    /// Decodes what the last stage of `pipeline` yielded, written as an explanation prints it. The pipeline need
    /// not end in a coder.
    ///
    /// | the last stage | `output` |
    /// |---|---|
    /// | a coder | bits, with [`Options::length`] |
    /// | `huffman` or `shannon-fano`, after [`Options::prime`] | codewords of the code for the priming text |
    /// | `bwt`, `st` | the last column, with [`Options::row`] |
    /// | `mtf`, `symrank`, `lzw` and their kin | ranks or codes, as numbers |
    /// | `lz77`, `lzss`, `lz78` | tokens, such as `(1,1,a)`, `a b (2,3)` and `(0,a)` |
    /// | any transform or parser | the lines of its explanation that start with `yields` |
    ///
    /// Output that no text can have is an error, which says at which step it fails.
    ///
    /// ```
    /// use presskit_explain::{Explanation, Options};
    ///
    /// let explanation = Explanation::given("bwt", b"elbkkee", &Options::default().row(4))?;
    /// assert!(explanation.text().ends_with("\"kelebek\"\n"));
    /// # Ok::<(), presskit::Error>(())
    /// ```
    pub fn given(pipeline: &str, output: &[u8], options: &Options) -> Result<Self> {
        given::trace(pipeline, output, options).map(Self)
    }

    /// Shows the tokens of `format`, each with its bits: `deflate`, `zlib`, `gzip`, `dcl`, `z` or `v42bis`.
    ///
    /// `input` is first compressed. With [`Options::decode`] it is data in that format, from any program.
    /// The tokens are shown for the first [`Options::SHORT`] bytes of text, or more with [`Options::verbose`].
    pub fn of_format(format: &Format, input: &[u8], options: &Options) -> Result<Self> {
        formats::trace(format, input, options).map(Self)
    }

    /// The explanation as plain text. Costs are shaded by a line of marks under each line of the input.
    pub fn text(&self) -> String {
        text::display(&self.0, false).to_string()
    }

    /// Like [`text`](Self::text), but for a terminal: costs are shaded by colour.
    pub fn ansi_text(&self) -> String {
        text::display(&self.0, true).to_string()
    }

    /// The explanation as one self-contained page, to step through with the arrow keys.
    pub fn html(&self) -> String {
        html::page(&self.0)
    }
}

/// Decodes the block `code` to a text of `len` bytes, with `recorder` listening.
pub(crate) fn decode_block(
    chain: &mut Chain,
    code: &[u8],
    len: usize,
    recorder: &mut Recorder,
) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    chain.explain_decode_block(code, len, &mut text, Limits::NONE, recorder)?;
    Ok(text)
}
