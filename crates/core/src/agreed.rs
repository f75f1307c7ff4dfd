//! What the encoder and the decoder both know before a message, and so never send.

use crate::{Error, Result};
use alloc::format;

/// Something that both sides know beforehand. A stage takes it in its method `agree`, before the first message.
///
/// A [`Chain`](crate::Chain) has a method for each kind, which finds the stages that it concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Agreed<'a> {
    /// The input has only the symbols below this number, which is from 2 to 256. It comes before the other kinds.
    Alphabet(usize),
    /// A transform reads this text before each message. A model takes its sample from
    /// [`StreamCoder::prime`](crate::StreamCoder::prime).
    Sample(&'a [u8]),
    /// These symbols are the context of the next one. They are not counted.
    Context(&'a [u8]),
}

impl Agreed<'_> {
    /// The error of a stage that has no use for this.
    pub fn refusal(self) -> Error {
        Error::parameter(match self {
            Self::Alphabet(size) => format!("the stage cannot take an alphabet of {size} symbols"),
            Self::Sample(_) => "the stage cannot be primed".into(),
            Self::Context(_) => "only `ppm` and `markov` can start in a given context".into(),
        })
    }
}

/// Fails unless all `symbols` are below `alphabet`, which is the size of an [agreed](Agreed::Alphabet) one.
pub fn check_symbols(symbols: &[u8], alphabet: usize) -> Result<()> {
    let suspects = if alphabet < 256 { symbols } else { &[] };
    match suspects.iter().find(|&&symbol| usize::from(symbol) >= alphabet) {
        Some(symbol) => {
            Err(Error::parameter(format!("symbol {symbol} lies outside an alphabet of {alphabet}")))
        }
        None => Ok(()),
    }
}
