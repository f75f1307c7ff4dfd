//! What is known about the stages of a pipeline: what to call their work, and what a reader should be told.

use crate::options::Options;
use crate::streams::{self, Contents};
use crate::text::{quoted, spell};
use presskit::registry::{Kind, Stage};
use presskit::{Error, Pipeline, Result};
use presskit_core::Stream;

/// A stage's place in the pipeline, and the number of one of the streams that it yields.
pub(crate) type Source = (usize, usize);

/// One stage of a pipeline.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    stage: &'static Stage,
    /// Its name and the parameters that are not at their defaults.
    spelling: String,
}

impl Part {
    pub(crate) fn name(&self) -> &'static str {
        self.stage.name()
    }

    pub(crate) fn kind(&self) -> Kind {
        self.stage.kind()
    }

    /// Whether it has a `setting`, such as `form=original`, that is not the default.
    pub(crate) fn has(&self, setting: &str) -> bool {
        self.spelling.split([':', ',']).any(|other| other == setting)
    }

    /// Whether it is of the LZ78 family.
    pub(crate) fn sends_codes(&self) -> bool {
        matches!(self.name(), "lz78" | "lzw" | "lzc" | "lzt" | "lzmw" | "lzap" | "lzj")
    }

    /// Whether it yields a last column, and no raw data but the row of the original.
    pub(crate) fn sorts(&self) -> bool {
        matches!(self.name(), "bwt" | "st") && !self.has("reorder=on")
    }

    /// Whether it yields one rank for each symbol, and nothing else.
    pub(crate) fn ranks(&self) -> bool {
        matches!(self.name(), "mtf" | "mtf1" | "mtf-splay" | "symrank") && !self.has("start=used")
    }

    /// Whether its notes write a symbol as the observer says, and not always as a byte.
    fn names_symbols(&self) -> bool {
        self.has_alphabet() || matches!(self.name(), "bwt" | "rle" | "zrle" | "runs" | "scm")
    }

    /// Whether an agreed alphabet means something to it.
    fn has_alphabet(&self) -> bool {
        let is_model =
            matches!(self.name(), "ppm" | "ppm-star" | "ppmz" | "ppmii" | "markov" | "dmc");
        let keeps_list = self.ranks() || self.has("start=used");
        (is_model && !self.has("mode=fixed"))
            || keeps_list
            || self.sorts()
            || self.sends_codes()
            || self.kind() == Kind::Coder
    }
}

/// The stages of a pipeline, and its alphabet if one is agreed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stages {
    pub(crate) parts: Vec<Part>,
    alphabet: Option<Vec<u8>>,
}

impl Stages {
    pub(crate) fn of(pipeline: &Pipeline, options: &Options) -> Self {
        let spelling = pipeline.to_string();
        let parts = pipeline.stages().zip(spelling.split('+'));
        Self {
            parts: parts
                .map(|(stage, spelling)| Part { stage, spelling: spelling.into() })
                .collect(),
            alphabet: options.alphabet.clone(),
        }
    }

    pub(crate) fn is_model(&self, stage: usize) -> bool {
        self.parts[stage].kind() == Kind::Model
    }

    /// The stages before the model or coder.
    pub(crate) fn transforms(&self) -> &[Part] {
        let is_transform = |part: &&Part| !matches!(part.kind(), Kind::Model | Kind::Coder);
        &self.parts[..self.parts.iter().take_while(is_transform).count()]
    }

    /// Whether the coder takes one symbol for each of the text, and only the row of the original is sent besides.
    pub(crate) fn is_one_to_one(&self) -> bool {
        self.transforms().iter().all(|part| part.sorts() || part.ranks())
    }

    /// The number of different symbols that a text can have.
    pub(crate) fn text_alphabet(&self) -> usize {
        self.alphabet.as_ref().map_or(256, Vec::len)
    }

    /// The byte that a `symbol` of a text stands for.
    pub(crate) fn byte_of(&self, symbol: usize) -> u8 {
        self.alphabet.as_ref().and_then(|bytes| bytes.get(symbol).copied()).unwrap_or(symbol as u8)
    }

    /// Undoes [`byte_of`](Self::byte_of).
    pub(crate) fn symbol_of(&self, byte: u8) -> Result<usize> {
        let Some(bytes) = &self.alphabet else { return Ok(byte.into()) };
        bytes.iter().position(|&other| other == byte).ok_or_else(|| {
            let (byte, alphabet) = (byte.escape_ascii(), bytes.escape_ascii());
            Error::parameter(format!("'{byte}' is not in the alphabet \"{alphabet}\""))
        })
    }

    /// `text` as the first stage takes it.
    pub(crate) fn symbols_of(&self, text: &[u8]) -> Result<Stream> {
        let mut symbols = Stream::new(self.text_alphabet());
        text.iter()
            .try_for_each(|&byte| self.symbol_of(byte).map(|symbol| symbols.push(symbol)))?;
        Ok(symbols)
    }

    /// The bytes of `symbols` if they are a text, and otherwise the symbols as they are.
    pub(crate) fn shown(&self, symbols: impl Iterator<Item = usize>, is_text: bool) -> Vec<usize> {
        symbols.map(|symbol| if is_text { self.byte_of(symbol).into() } else { symbol }).collect()
    }

    /// Symbols of the input of `stage`, as a quoted text or as numbers.
    pub(crate) fn spell(&self, stage: usize, symbols: impl Iterator<Item = usize>) -> String {
        let is_text = self.takes_text(stage);
        spell(&self.shown(symbols, is_text), is_text)
    }

    /// Whether the input of `stage`, which is the first stream of the one before it, is a text.
    pub(crate) fn takes_text(&self, stage: usize) -> bool {
        self.parts[..stage].iter().all(|part| streams::is_text(part, 0))
    }

    /// Fails if a stage that takes the text has no use for an agreed alphabet.
    pub(crate) fn check_alphabet(&self) -> Result<()> {
        let mut readers =
            self.parts.iter().enumerate().filter(|&(stage, _)| self.takes_text(stage));
        match readers.find(|(_, part)| !part.has_alphabet()) {
            Some((_, part)) => {
                Err(Error::parameter(format!("`{}` has no alphabet to agree on", part.spelling)))
            }
            None => Ok(()),
        }
    }

    /// What a reader with a textbook needs to know about the stages, and their steps may never show.
    pub(crate) fn remarks(&self, options: &Options) -> Vec<String> {
        let agreed = [
            ("both sides know the alphabet", options.alphabet.as_deref()),
            (
                "both sides have first read",
                Some(&options.prime[..]).filter(|text| !text.is_empty()),
            ),
            ("the model starts in the context", options.context.as_deref()),
        ];
        let mut remarks: Vec<_> = (agreed.iter())
            .filter_map(|&(what, text)| Some(format!("{what} {}", quoted(text?, 60))))
            .collect();
        // A coder that follows a model takes no stream.
        for (stage, part) in self.parts.iter().enumerate().take(self.transforms().len() + 1) {
            remarks.extend(self.remark(part, options).map(String::from));
            if !self.takes_text(stage) && !part.names_symbols() {
                let name = part.name();
                remarks.push(format!("{name} takes numbers, which its notes may write as bytes"));
            }
        }
        remarks
    }

    fn remark(&self, part: &Part, options: &Options) -> Option<&'static str> {
        let is_open = self.alphabet.is_none();
        Some(match part.name() {
            "ppm" if is_open && part.has("alphabet=used") => {
                "the last resort holds only the bytes that occur, and bits are spent to list them"
            }
            "ppm" if is_open => "the last resort holds all 256 bytes, as no alphabet is agreed",
            "ppmz" | "ppmii" => {
                "after a table, a bit with a learnt probability says whether to escape"
            }
            "markov" if options.context.is_none() && options.prime.is_empty() => {
                "what comes before the text counts as the first symbol of the alphabet"
            }
            "dmc" => "counts start at 26/128, and a bit weighs its count + 1/64",
            "arith" | "range" if is_open => {
                "with no alphabet agreed, counts start at 16 and grow by 32"
            }
            _ => return None,
        })
    }

    /// Names the work of `stage` on a stream over `alphabet` symbols, together with its coder if it is a model.
    pub(crate) fn title(&self, stage: usize, source: Option<Source>, alphabet: usize) -> String {
        let mut title = self.parts[stage].name().to_owned();
        if self.is_model(stage) {
            title = format!("{title}+{}", self.parts[stage + 1].name());
        }
        let Some(source) = source else { return title };
        let (stream, before) = (self.contents(source, alphabet).name, self.parts[source.0].name());
        format!("{title} on {stream} of {before}")
    }

    /// Describes the stream from `source`, which has `alphabet` symbols.
    pub(crate) fn contents(&self, (stage, stream): Source, alphabet: usize) -> Contents {
        let contents = streams::contents(&self.parts[stage], stream, alphabet);
        Contents { is_text: contents.is_text && self.takes_text(stage), ..contents }
    }
}

/// Where `stage` gets its input.
pub(crate) fn source_of(stage: usize) -> Option<Source> {
    stage.checked_sub(1).map(|before| (before, 0))
}
