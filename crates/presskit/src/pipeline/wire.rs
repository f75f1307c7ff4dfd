//! Pipelines as a `.pkit` header holds them. `docs/format.md` is the specification.

use super::{Pipeline, Size, Step};
use crate::registry::{self, Args, LAST_CODER_ID};
use crate::{Error, ErrorKind, Result};
use presskit_core::varint;

pub(crate) const MAX_STAGES: usize = 255;

/// Set in a stage's byte when settings follow it.
const HAS_SETTINGS: u8 = 0x80;
/// A setting is a varint: the value, four bits for the parameter's place, and a bit for "another follows".
const VALUE_SHIFT: u32 = 5;
const MAX_SETTINGS: usize = 16;

pub(crate) fn write(pipeline: &Pipeline, output: &mut Vec<u8>) {
    for Step { stage, args } in &pipeline.steps {
        let mut settings = args.changed().peekable();
        output.push(stage.id() | if settings.peek().is_some() { HAS_SETTINGS } else { 0 });
        while let Some((place, param, value)) = settings.next() {
            let value = if param.is_size() { Size(value).pack() } else { value };
            varint::write(
                value << VALUE_SHIFT | (place as u64) << 1 | u64::from(settings.peek().is_some()),
                output,
            );
        }
    }
}

/// Passes a pipeline without knowing its stages, and returns their number.
pub(crate) fn skip(input: &mut &[u8]) -> Result<usize> {
    for count in 1..=MAX_STAGES {
        if read_stage(input, |_, _| Ok(()))? <= LAST_CODER_ID {
            return Ok(count);
        }
    }
    Err(Error::corrupt("the pipeline in the header has no end"))
}

/// Reads the bytes that [`skip`] passed.
pub(crate) fn read(mut input: &[u8]) -> Result<Pipeline> {
    let mut steps = Vec::new();
    while let Some(byte) = input.first() {
        let id = byte & !HAS_SETTINGS;
        let stage = registry::stages().find(|stage| stage.id() == id);
        let stage = stage.ok_or_else(|| unsupported(format!("stage number {id}")))?;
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
    Pipeline::checked(steps).map_err(|error| {
        Error::corrupt(format!("the pipeline in the header is impossible: {error}"))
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

fn unsupported(what: String) -> Error {
    Error::new(
        ErrorKind::Unsupported,
        format!("the file uses {what}, which this build of presskit does not have"),
    )
}
