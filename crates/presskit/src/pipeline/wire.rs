//! Pipelines as a `.pkit` header holds them. `docs/format.md` is the specification.

use super::syntax::read_steps;
use super::{Pipeline, Size, Step};
use crate::registry::{Args, LAST_CODER_ID, Registry, Stage, built_in};
use crate::{Error, ErrorKind, Result};
use presskit_core::varint;

pub(crate) const MAX_STAGES: usize = 255;

/// Set in a stage's byte when settings follow it.
const HAS_SETTINGS: u8 = 0x80;
/// A setting is a varint: the value, four bits for the parameter's place, and a bit for "another follows".
const VALUE_SHIFT: u32 = 5;
const MAX_SETTINGS: usize = 16;

/// Ids that stand for all the stages before the coder, with their settings. They keep the headers of
/// `fastest` and of the presets' retired expansions short. Files depend on them, so no line is ever removed.
const ABBREVIATIONS: &[(u8, &str)] = &[
    (111, "lz-fast:finder=double-hash"),
    (
        110,
        "filter:kind=regions+lzp:min-match=96,order=32,lengths=inline,spacing=32+bwt:reorder=on+runs:grade=ranks",
    ),
    (
        109,
        "filter:kind=regions+lzp:min-match=96,order=32,lengths=inline+bwt:reorder=on+runs:grade=weighted",
    ),
    (
        108,
        "filter:kind=regions+lzp:min-match=96,order=32,lengths=inline+bwt:reorder=on+runs:grade=aged,segment=4m",
    ),
    (107, "filter:kind=regions,next=model+ppmii:memory=144m,text-divisor=4"),
    (106, "filter:kind=regions,next=mix+mix:memory=144m,shortcut=likely"),
    (105, "filter:kind=regions,next=lz+lz-rep"),
];

/// The stages that the first byte of `input` stands for, if it is an abbreviation.
fn abbreviated(input: &[u8]) -> Option<&'static str> {
    ABBREVIATIONS.iter().find(|(id, _)| input.first() == Some(id)).map(|&(_, stages)| stages)
}

/// The id under which a [`Prefix`] is written, as if it were a stage.
const PREFIX_ID: u8 = 127;

/// Settings of the container itself, which stand before the first stage if there are any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Prefix {
    /// In a long block, the most that the pipeline is given at a time. The block size is then the window.
    pub(crate) piece_size: Option<usize>,
    /// Whether each piece of a long block has a checksum of its own.
    pub(crate) has_piece_checksums: bool,
    /// The id of the trained dictionary that the pipeline was given.
    pub(crate) dictionary: Option<u32>,
}

impl Prefix {
    pub(crate) fn write(self, output: &mut Vec<u8>) {
        if let Some(size) = self.piece_size {
            let checksums = self.has_piece_checksums.then_some((1, 1));
            write_stage(
                PREFIX_ID,
                [(0, Size(size as u64).pack())].into_iter().chain(checksums),
                output,
            );
        }
        // A dictionary serves very short files, so its id has a form of its own, two bytes shorter.
        if let Some(id) = self.dictionary {
            output.push(PREFIX_ID);
            output.extend_from_slice(&id.to_le_bytes());
        }
    }

    pub(crate) fn read(input: &mut &[u8]) -> Result<Self> {
        let mut prefix = Self::default();
        if input.first() == Some(&(PREFIX_ID | HAS_SETTINGS)) {
            read_stage(input, |place, value| {
                match place {
                    0 => {
                        prefix.piece_size =
                            Some(Size::unpack(value).0.try_into().unwrap_or(usize::MAX))
                    }
                    1 if value == 1 => prefix.has_piece_checksums = true,
                    _ => {
                        return Err(unsupported(format!(
                            "setting number {place} of the container"
                        )));
                    }
                }
                Ok(())
            })?;
        }
        if let [PREFIX_ID, rest @ ..] = *input {
            let (id, rest) =
                rest.split_first_chunk().ok_or_else(|| Error::truncated("a pipeline"))?;
            (prefix.dictionary, *input) = (Some(u32::from_le_bytes(*id)), rest);
        }
        Ok(prefix)
    }
}

pub(crate) fn write(pipeline: &Pipeline, output: &mut Vec<u8>) {
    let (spelling, mut steps) = (pipeline.to_string(), &pipeline.steps[..]);
    let front = spelling.rsplit_once('+').map(|(front, _)| front);
    let is_built_in = !pipeline.stages().any(|stage| Stage::PRIVATE_IDS.contains(&stage.id()));
    if let Some(&(id, _)) =
        ABBREVIATIONS.iter().find(|&&(_, stages)| is_built_in && front == Some(stages))
    {
        output.push(id);
        steps = &steps[steps.len() - 1..];
    }
    for Step { stage, args } in steps {
        let settings = args.changed().map(|(place, param, value)| {
            (place, if param.is_size() { Size(value).pack() } else { value })
        });
        write_stage(stage.id(), settings, output);
    }
}

/// Writes an id, and each setting's place and value.
fn write_stage(id: u8, settings: impl IntoIterator<Item = (usize, u64)>, output: &mut Vec<u8>) {
    let mut settings = settings.into_iter().peekable();
    output.push(id | if settings.peek().is_some() { HAS_SETTINGS } else { 0 });
    while let Some((place, value)) = settings.next() {
        let more = u64::from(settings.peek().is_some());
        varint::write(value << VALUE_SHIFT | (place as u64) << 1 | more, output);
    }
}

/// Passes a pipeline without knowing its stages, and returns their number.
pub(crate) fn skip(input: &mut &[u8]) -> Result<usize> {
    let in_abbreviation = abbreviated(input).map_or(0, |stages| stages.split('+').count());
    *input = &input[in_abbreviation.min(1)..];
    for count in in_abbreviation + 1..=MAX_STAGES {
        if read_stage(input, |_, _| Ok(()))? <= LAST_CODER_ID {
            return Ok(count);
        }
    }
    Err(Error::corrupt("the pipeline in the header has no end"))
}

/// Reads the bytes that [`skip`] passed.
pub(crate) fn read(mut input: &[u8], registry: &Registry) -> Result<Pipeline> {
    let mut steps = Vec::new();
    if let Some(stages) = abbreviated(input) {
        read_steps(stages, &Registry::default(), &mut steps).map_err(|error| {
            Error::new(ErrorKind::Unsupported, format!("the file uses `{stages}`, and {error}"))
        })?;
        input = &input[1..];
    }
    while let Some(byte) = input.first() {
        let id = byte & !HAS_SETTINGS;
        let stage = registry.stages().find(|stage| stage.id() == id);
        let stage = stage.ok_or_else(|| unknown_stage(id))?;
        let mut args = Args::defaults(stage.params());
        read_stage(&mut input, |place, value| {
            let missing = || unsupported(format!("parameter number {place} of `{}`", stage.name()));
            let param = stage.params().get(place).ok_or_else(missing)?;
            let value = param.check(if param.is_size() { Size::unpack(value).0 } else { value });
            args.values[place] = value.map_err(|error| {
                unsupported(format!("a setting of `{}` ({error})", stage.name()))
            })?;
            Ok(())
        })?;
        steps.push(Step { stage, args });
    }
    Pipeline::checked(steps).map_err(|error| match error.kind() {
        ErrorKind::Unsupported => error,
        _ => Error::corrupt(format!("the pipeline in the header is impossible: {error}")),
    })
}

/// Reads one stage, gives `setting` each place and value, and returns the id.
fn read_stage(input: &mut &[u8], mut setting: impl FnMut(usize, u64) -> Result<()>) -> Result<u8> {
    let byte = *input.split_off_first().ok_or_else(|| Error::truncated("a pipeline"))?;
    let mut more = byte & HAS_SETTINGS != 0;
    for _ in 0..MAX_SETTINGS {
        if more {
            let packed = varint::read(input)?;
            setting((packed >> 1) as usize % MAX_SETTINGS, packed >> VALUE_SHIFT)?;
            more = packed & 1 == 1;
        }
    }
    if more {
        Err(Error::corrupt("a stage in the header has too many settings"))
    } else {
        Ok(byte & !HAS_SETTINGS)
    }
}

fn unknown_stage(id: u8) -> Error {
    if let Some((name, feature)) = built_in::find(|known, _| known == id) {
        let message = format!("the file's stage `{name}` {}", built_in::needs(feature));
        return Error::new(ErrorKind::Unsupported, message);
    }
    if !Stage::PRIVATE_IDS.contains(&id) {
        return unsupported(format!("stage number {id}"));
    }
    let message = format!(
        "the file uses stage number {id}, which the program that wrote it added to presskit's own"
    );
    Error::new(ErrorKind::Unsupported, message)
}

fn unsupported(what: String) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        format!("the file uses {what}, which this build of presskit does not have"),
    )
}
