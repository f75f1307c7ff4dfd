//! File formats, chosen by name or by magic number.

mod entry;
mod foreign;

use crate::container::MAGIC;
use crate::pipeline::{split_name, unknown};
use crate::registry::{Args, Param, built_in};
use crate::verify::Verified;
use crate::{DecodeOptions, Decoder, EncodeOptions, Encoder, Error, Incremental, Result};
use entry::Entry;
use presskit_core::check_range;
use std::fmt;
use std::str::FromStr;

const PKIT: Entry = Entry {
    name: "pkit",
    extension: "pkit",
    summary: "presskit's container, for any pipeline",
    magic: &MAGIC,
    params: &[],
    levels: None,
    takes_dictionary: true,
    encoder: Some(|_, options| Ok(Box::new(Encoder::new(options)?))),
    decoder: |_, options| Ok(Box::new(Decoder::new(options))),
};

/// A file format with its parameters, read from and printed as `name[:key=value,…]`. The default is `pkit`.
#[derive(Clone, Debug)]
pub struct Format {
    entry: &'static Entry,
    args: Args,
}

impl Format {
    /// The bytes that [`detect`](Self::detect) needs to see.
    pub const MAGIC_LEN: usize = 4;

    /// A crate that inlined this would compile every format again.
    #[inline(never)]
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let foreign = foreign::FORMATS.iter().filter_map(|&(_, entry)| entry);
        let entries = std::iter::once(&PKIT).chain(foreign);
        entries.map(|entry| Self { entry, args: Args::defaults(entry.params) })
    }

    /// The format whose magic number `start` begins with: `.pkit`, gzip, bzip2 or `.Z`.
    pub fn detect(start: &[u8]) -> Option<Self> {
        Self::all()
            .find(|format| !format.entry.magic.is_empty() && start.starts_with(format.entry.magic))
    }

    /// The format whose files' names end in `.extension`.
    pub fn of_extension(extension: &str) -> Option<Self> {
        Self::all().find(|format| format.extension().eq_ignore_ascii_case(extension))
    }

    /// The name, without parameters.
    pub fn name(&self) -> &'static str {
        self.entry.name
    }

    /// The usual ending of a file's name, without the dot.
    pub fn extension(&self) -> &'static str {
        self.entry.extension
    }

    /// One line on what it is.
    pub fn summary(&self) -> &'static str {
        self.entry.summary
    }

    /// Its parameters.
    pub fn params(&self) -> &'static [Param] {
        self.entry.params
    }

    /// Whether there is an [`encoder`](Self::encoder). Every format can be read, but `deflate64` cannot be
    /// written.
    pub fn is_writable(&self) -> bool {
        self.entry.encoder.is_some()
    }

    /// Sets the effort, from 1 to the format's best at 9. A format with one level stays as it is, and so
    /// does `pkit`, whose effort is its [`Pipeline::level`](crate::Pipeline::level).
    pub fn level(mut self, level: u32) -> Result<Self> {
        check_range("the level", level, 1..=9)?;
        if let Some((key, values)) = self.entry.levels
            && let Some(place) = self.args.place(key)
        {
            self.args.values[place] = values[level as usize - 1];
        }
        Ok(self)
    }

    /// An encoder, or an error if the format is not [writable](Self::is_writable).
    /// Only `pkit` takes a pipeline or a block size.
    pub fn encoder(&self, options: &EncodeOptions) -> Result<Box<dyn Incremental + Send>> {
        let Some(encoder) = self.entry.encoder else {
            let message = format!("the {} format can be read but not written", self.name());
            return Err(Error::parameter(message));
        };
        if *self != Self::default()
            && (options.pipeline.is_some()
                || options.block_size.is_some()
                || options.long.is_some())
        {
            return Err(Error::parameter(format!(
                "the {} format takes no pipeline, block size or long-range window",
                self.name()
            )));
        }
        if options.dictionary.is_some() && !self.entry.takes_dictionary {
            return Err(Error::parameter(format!(
                "the {} format takes no dictionary",
                self.name()
            )));
        }
        let encoder = encoder(&self.args, options).map_err(|error| error.within(self.name()))?;
        // A `.pkit` verifies its own blocks.
        if !options.verify || *self == Self::default() {
            return Ok(encoder);
        }
        let reading =
            DecodeOptions { dictionary: options.dictionary.clone(), ..Default::default() };
        Ok(Box::new(Verified::new(encoder, self.decoder(&reading)?)))
    }

    /// A decoder.
    pub fn decoder(&self, options: &DecodeOptions) -> Result<Box<dyn Incremental + Send>> {
        (self.entry.decoder)(&self.args, options).map_err(|error| error.within(self.name()))
    }
}

impl Default for Format {
    fn default() -> Self {
        Self { entry: &PKIT, args: Args::defaults(PKIT.params) }
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.args == other.args
    }
}

impl Eq for Format {}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, settings) = split_name(text);
        let Some(Self { entry, .. }) = Self::all().find(|format| format.name() == name) else {
            let feature = format!("format-{name}");
            if foreign::FORMATS.iter().any(|&(known, _)| known == feature) {
                return Err(Error::parameter(format!(
                    "the format `{name}` {}",
                    built_in::needs(&feature)
                )));
            }
            let names: Vec<_> = Self::all().map(|format| format.name()).collect();
            return Err(unknown(
                "format",
                name,
                names.clone(),
                &format!("the formats are {}", names.join(", ")),
            ));
        };
        Ok(Self {
            entry,
            args: Args::parse(entry.params, settings).map_err(|error| error.within(name))?,
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}{}", self.name(), self.args))
    }
}
