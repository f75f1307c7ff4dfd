//! `--explain`: reads one block of input, and prints what `presskit-explain` makes of it or writes it as a page.

use crate::detect::{self, HEAD_LEN};
use crate::input::Input;
use crate::output::{self, Output, Protected, Turn};
use crate::settings::{Settings, is_pkit};
use crate::source::Source;
use anyhow::{Result, bail};
use presskit::{Pipeline, SeekReader};
use presskit_explain::{Explanation, Options};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

/// No more than this is read of what was given, or of an input for a format.
const MOST_READ: usize = 4 << 20;

pub(crate) fn run(input: &Input, protected: &mut Protected, settings: &Settings) -> Result<()> {
    let args = &settings.args;
    let mut source = Source::new(input.open(settings)?, Vec::new());
    let options = args.explanation.options().decode(args.decompress).verbose(args.verbose);
    let options = settings.dictionary.iter().cloned().fold(options, Options::dictionary);
    let explanation = explain(&mut source, options, settings)?;

    let text = match &args.explanation.html {
        Some(path) if path == Path::new("-") => explanation.html(),
        Some(path) => {
            // The page holds the input, so it is no more public than that.
            let mut page =
                Output::create(path.clone(), input.is_private(), Turn::Now(protected), settings)?;
            page.write_all(explanation.html().as_bytes())?;
            return page.close(args.synchronous)?.commit(protected, settings);
        }
        None if io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none() => {
            explanation.ansi_text()
        }
        None => explanation.text(),
    };
    Ok(output::print(text.as_bytes())?)
}

fn explain(source: &mut Source, options: Options, settings: &Settings) -> Result<Explanation> {
    let args = &settings.args;
    if let Some(stages) = args.pipeline.as_ref().filter(|_| args.explanation.given) {
        return Ok(Explanation::given(stages, source.look_ahead(MOST_READ)?, &options)?);
    }
    let found = detect::recognise(source.look_ahead(HEAD_LEN)?).filter(|_| args.decompress);
    let format = settings.format.as_ref().or(found.as_ref().filter(|_| args.pipeline.is_none()));
    if let Some(format) = format.filter(|format| !is_pkit(format)) {
        return Ok(Explanation::of_format(format, source.look_ahead(MOST_READ)?, &options)?);
    }
    let Sample { pipeline, block_size, head } = match found.filter(is_pkit) {
        Some(_) => Sample::of_pkit(source, settings)?,
        None => Sample::of_original(source, settings)?,
    };
    Ok(Explanation::new(&pipeline, &head, &options.block_size(block_size))?)
}

/// The original bytes to explain, and the pipeline to explain them with.
struct Sample {
    pipeline: Pipeline,
    block_size: usize,
    /// The first block, and at least one more byte if there are any.
    head: Vec<u8>,
}

impl Sample {
    fn of_original(source: &mut Source, settings: &Settings) -> Result<Self> {
        let block_size = settings.block_size(&settings.pipeline);
        let head = source.look_ahead(block_size.saturating_add(1))?.to_vec();
        Ok(Self { pipeline: settings.pipeline.clone(), block_size, head })
    }

    /// A stage's output never changes, so the first block's own pipeline turns its text into the same code again.
    fn of_pkit(source: &mut Source, settings: &Settings) -> Result<Self> {
        let mut reader =
            SeekReader::new(source.seekable()?, &settings.decode_options(settings.budget))?;
        let Some(block) = reader.blocks().first().cloned() else { bail!("it has no blocks") };
        let (pipeline, mut head) = (reader.pipeline(&block)?, Vec::new());
        reader.take(block.original.end + 1).read_to_end(&mut head)?;
        Ok(Self { pipeline, block_size: block.original.end as usize, head })
    }
}
