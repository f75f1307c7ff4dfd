//! A recipe: one filter with all of its parameters, and the form in which it is stored.
//!
//! The recipe that changes nothing takes no bytes. Any other is a tag and its parameters, all varints:
//!
//! | tag | filter | parameters |
//! |---|---|---|
//! | 1 | x86 | |
//! | 2 | x86-64 | |
//! | 3 | reverse | |
//! | 4 | delta | width |
//! | 5 | columns | width |
//! | 6 | samples | size, 1 if big-endian, leading bytes, step, row, predictor |
//! | 8 | AArch64 | the address of the first byte |
//!
//! The tag 7 is not a recipe: it starts a list of [regions](super::regions).

use crate::Kind;
use alloc::{format, vec::Vec};
use core::fmt;
use presskit_bcj::{Arm64, X86};
use presskit_core::{Error, Result, cpu, varint};
use presskit_delta::{MAX_WIDTH, Samples, accumulate, subtract, transpose, untranspose};
use presskit_filter_kit::buffers::take_parameter;

/// A filter with its parameters, as chosen for one block.
///
/// It takes any bytes, and its output is as long as its input. The default changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Recipe(pub(crate) Method);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Unchanged,
    X86(X86),
    Reverse,
    Delta(usize),
    Columns(usize),
    Samples(Samples),
    Arm64(usize),
}

impl Recipe {
    /// The family of the filter, or `None` if it changes nothing.
    pub fn kind(&self) -> Option<Kind> {
        match self.0 {
            Method::Unchanged => None,
            Method::X86(_) => Some(Kind::X86),
            Method::Reverse => Some(Kind::Reverse),
            Method::Delta(_) => Some(Kind::Delta),
            Method::Columns(_) => Some(Kind::Columns),
            Method::Samples(_) => Some(Kind::Samples),
            Method::Arm64(_) => Some(Kind::Arm64),
        }
    }

    /// Appends the filtered form of `input` to `output`.
    pub fn forward_into(&self, input: &[u8], output: &mut Vec<u8>) {
        cpu::reserve(output, input.len());
        match self.0 {
            Method::Unchanged => output.extend_from_slice(input),
            Method::X86(mode) => mode.forward(copied(input, output), 0),
            Method::Reverse => output.extend(input.iter().rev()),
            Method::Delta(width) => subtract(input, width, copied(input, output)),
            Method::Columns(width) => transpose(input, width, copied(input, output)),
            Method::Samples(samples) => samples.forward(input, copied(input, output)),
            Method::Arm64(origin) => Arm64::forward(copied(input, output), origin),
        }
    }

    /// Appends to `output` the bytes whose filtered form is `input`.
    pub fn inverse_into(&self, input: &[u8], output: &mut Vec<u8>) {
        cpu::reserve(output, input.len());
        match self.0 {
            Method::Unchanged | Method::Reverse => self.forward_into(input, output),
            Method::X86(mode) => mode.inverse(copied(input, output), 0),
            Method::Delta(width) => accumulate(copied(input, output), width),
            Method::Columns(width) => untranspose(input, width, copied(input, output)),
            Method::Samples(samples) => samples.inverse(input, copied(input, output)),
            Method::Arm64(origin) => Arm64::inverse(copied(input, output), origin),
        }
    }

    /// Appends the recipe itself: at most 11 bytes, and none if it changes nothing.
    pub fn write(&self, output: &mut Vec<u8>) {
        let mut put = |numbers: &[usize]| {
            numbers.iter().for_each(|&number| varint::write(number as u64, output));
        };
        match self.0 {
            Method::Unchanged => {}
            Method::X86(X86::Bits32) => put(&[1]),
            Method::X86(X86::Bits64) => put(&[2]),
            Method::Reverse => put(&[3]),
            Method::Delta(width) => put(&[4, width]),
            Method::Columns(width) => put(&[5, width]),
            Method::Samples(samples) => [&[6][..], &samples.parameters()].into_iter().for_each(put),
            Method::Arm64(origin) => put(&[8, origin]),
        }
    }

    /// Reads the recipe that fills `input`.
    pub fn read(mut input: &[u8]) -> Result<Self> {
        let method = if input.is_empty() { Method::Unchanged } else { read_method(&mut input)? };
        if !input.is_empty() {
            return Err(Error::corrupt("bytes follow a filter's parameters"));
        }
        Ok(Self(method))
    }
}

fn read_method(input: &mut &[u8]) -> Result<Method> {
    let tag = varint::read(input)?;
    let mut number = |least: usize, most: usize| take_parameter(input, least, most);
    Ok(match tag {
        1 => Method::X86(X86::Bits32),
        2 => Method::X86(X86::Bits64),
        3 => Method::Reverse,
        4 => Method::Delta(number(1, MAX_WIDTH)?),
        5 => Method::Columns(number(1, MAX_WIDTH)?),
        6 => Method::Samples(Samples::read(input)?),
        8 => Method::Arm64(number(0, i32::MAX as usize)?),
        _ => return Err(Error::corrupt(format!("there is no filter number {tag}"))),
    })
}

/// Appends `input`, and returns the copy. What a filter does not overwrite is then already in place.
fn copied<'a>(input: &[u8], output: &'a mut Vec<u8>) -> &'a mut [u8] {
    let start = output.len();
    output.extend_from_slice(input);
    &mut output[start..]
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Method::Unchanged => write!(f, "no filter"),
            Method::X86(mode) => mode.fmt(f),
            Method::Reverse => write!(f, "reversed order"),
            Method::Delta(width) => write!(f, "differences between {width}-byte records"),
            Method::Columns(width) => write!(f, "columns of {width}-byte records"),
            Method::Samples(samples) => samples.fmt(f),
            Method::Arm64(_) => write!(f, "absolute targets for AArch64 calls and pages"),
        }
    }
}
