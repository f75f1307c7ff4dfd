//! The loops over a message, which all models of this crate share.
//!
//! A model implements [`ByteModel`], which says how one byte is coded. The macro [`impl_model!`]
//! then derives the public traits `Model` and `Predict` from that.

use crate::direction::{Direction, DryRun};
use alloc::vec::Vec;
use presskit_core::{
    Agreed, Decoding, Encoding, IntervalDecoder, IntervalEncoder, Observer, Result,
};

/// The decoder is asked whether its input is still valid after every so many bytes.
const CHECK_INTERVAL: usize = 4096;

/// A model that codes a byte at a time.
pub(crate) trait ByteModel {
    /// Reserves the memory that `len` more bytes may need. It is called before each message.
    fn prepare(&mut self, len: usize);

    /// Starts a message of `len` bytes, and codes its header if the model has one. When decoding,
    /// `message` is empty.
    fn begin<C: Direction>(&mut self, coder: &mut C, message: &[u8], len: usize) {
        let _ = (coder, message, len);
    }

    /// Forgets all messages and keeps the memory, as [`Model::reset`](presskit_core::Model::reset)
    /// does.
    fn forget(&mut self);

    /// The most heap memory that the model uses for a message of `len` bytes after a reset.
    fn heap_bound(&self, len: usize) -> usize;

    /// How many symbols a message can have.
    fn alphabet(&self) -> usize {
        256
    }

    /// As [`Model::agree`](presskit_core::Model::agree).
    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        Err(agreed.refusal())
    }

    /// As [`Model::explain_tables`](presskit_core::Model::explain_tables).
    fn explain_tables(&mut self, observer: &mut dyn Observer) {
        let _ = observer;
    }

    /// Tells the model, before each byte that it encodes, that byte and all that follow it. The model may
    /// use them to prefetch, but not to predict.
    #[inline(always)]
    fn look_ahead(&mut self, upcoming: &[u8]) {
        let _ = upcoming;
    }

    /// Codes one byte and returns it. When decoding, the `byte` passed in is 0.
    fn code<C: Direction>(&mut self, coder: &mut C, byte: u8) -> u8;
}

/// Encodes `input` as one message.
pub(crate) fn encode(model: &mut impl ByteModel, input: &[u8], encoder: &mut impl IntervalEncoder) {
    model.prepare(input.len());
    let mut coder = Encoding(encoder);
    model.begin(&mut coder, input, input.len());
    let mut upcoming = input;
    while let [byte, rest @ ..] = upcoming {
        model.look_ahead(upcoming);
        upcoming = rest;
        model.code(&mut coder, *byte);
        coder.step(1);
    }
}

/// Decodes a message of `len` bytes and appends it to `output`.
pub(crate) fn decode(
    model: &mut impl ByteModel,
    decoder: &mut impl IntervalDecoder,
    len: usize,
    output: &mut Vec<u8>,
) -> Result<()> {
    model.prepare(len);
    model.begin(&mut Decoding(decoder), &[], len);
    for done in (0..len).step_by(CHECK_INTERVAL) {
        let start = output.len();
        output.resize(start + CHECK_INTERVAL.min(len - done), 0);
        for byte in &mut output[start..] {
            *byte = model.code(&mut Decoding(decoder), 0);
        }
        decoder.check()?;
    }
    Ok(())
}

/// The probability of each value of the next byte, found by a dry run of each.
///
/// A model can waste some probability, for example on an escape to symbols that it has already
/// ruled out. The results are scaled so that they add up to 1 all the same.
pub(crate) fn distribution(model: &mut impl ByteModel) -> [f64; 256] {
    model.prepare(0);
    let probabilities: [f64; 256] = core::array::from_fn(|byte| {
        if byte >= model.alphabet() {
            return 0.0;
        }
        let mut dry_run = DryRun::CERTAIN;
        model.begin(&mut dry_run, &[byte as u8], 1);
        model.code(&mut dry_run, byte as u8);
        dry_run.probability
    });
    let sum: f64 = probabilities.iter().sum();
    probabilities.map(|probability| probability / sum)
}

/// Implements `Default`, `Model` and `Predict`, either for a [`ByteModel`] or for a struct whose
/// field is a [`Form`](crate::form::Form) of two. A method that is named last may change the form
/// to suit what is agreed.
macro_rules! impl_model {
    ($type:ident, $options:ty) => {
        impl_model!($type, $options, model in [model]);
    };
    ($type:ident { $form:ident }, $options:ty $(, $choose_form:ident)?) => {
        impl_model!($type, $options, model in [
            Self { $form: $crate::form::Form::Default(model) },
            Self { $form: $crate::form::Form::Other(model) }
        ] $(, $choose_form)?);
    };
    // Each pattern binds `$model` to the `ByteModel` in one case of `self`.
    ($type:ident, $options:ty, $model:ident in [$($case:pat),+] $(, $choose_form:ident)?) => {
        impl Default for $type {
            fn default() -> Self {
                Self::new(<$options>::default()).expect("the default options are in range")
            }
        }

        impl presskit_core::Model for $type {
            fn encode<E: presskit_core::IntervalEncoder>(
                &mut self,
                input: &[u8],
                encoder: &mut E,
            ) -> presskit_core::Result<()> {
                let alphabet = match &*self {
                    $($case => $crate::byte_model::ByteModel::alphabet($model),)+
                };
                presskit_core::check_symbols(input, alphabet)?;
                match self {
                    $($case => $crate::byte_model::encode($model, input, encoder),)+
                }
                Ok(())
            }

            fn decode<D: presskit_core::IntervalDecoder>(
                &mut self,
                decoder: &mut D,
                len: usize,
                output: &mut alloc::vec::Vec<u8>,
            ) -> presskit_core::Result<()> {
                match self {
                    $($case => $crate::byte_model::decode($model, decoder, len, output),)+
                }
            }

            fn agree(&mut self, agreed: presskit_core::Agreed<'_>) -> presskit_core::Result<()> {
                $(self.$choose_form(agreed)?;)?
                match self {
                    $($case => $crate::byte_model::ByteModel::agree($model, agreed),)+
                }
            }

            fn explain_tables(&mut self, observer: &mut dyn presskit_core::Observer) {
                match self {
                    $($case => $crate::byte_model::ByteModel::explain_tables($model, observer),)+
                }
            }

            fn reset(&mut self) {
                match self {
                    $($case => $crate::byte_model::ByteModel::forget($model),)+
                }
            }

            fn memory(&self, len: usize) -> presskit_core::Memory {
                let bytes = match self {
                    $($case => $crate::byte_model::ByteModel::heap_bound($model, len),)+
                };
                presskit_core::Memory::both(bytes as u64)
            }
        }

        impl presskit_core::Predict for $type {
            fn distribution(&mut self) -> [f64; 256] {
                match self {
                    $($case => $crate::byte_model::distribution($model),)+
                }
            }
        }
    };
}
pub(crate) use impl_model;
