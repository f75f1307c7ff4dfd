//! Checking that what an encoder writes decodes to its input.

use crate::{Error, ErrorKind, Flush, Incremental, Progress, Result, Status};
use crc32fast::Hasher;

/// Turns the outcome of decoding, which says whether the input came back, into the encoder's.
pub(crate) fn judge(outcome: Result<bool>) -> Result<()> {
    let fault = match outcome {
        Ok(true) => return Ok(()),
        Err(error) if error.kind() == ErrorKind::OutOfMemory => return Err(error),
        Err(error) => format!("does not decode ({error})"),
        Ok(false) => "decodes to other bytes".into(),
    };
    Err(Error::new(ErrorKind::Verification, format!("verifying failed: the output {fault}")))
}

type Codec = Box<dyn Incremental + Send>;

/// An encoder whose output is decoded as it goes out.
///
/// An encoder may hold back any amount, so the two ends are compared by checksum and not byte for byte.
pub(crate) struct Verified {
    encoder: Codec,
    decoder: Codec,
    original: Digest,
    decoded: Digest,
    /// Whether the decoder has come to the end of its stream.
    is_decoded: bool,
    buffer: Vec<u8>,
    failure: Option<Error>,
}

#[derive(Default)]
struct Digest {
    len: u64,
    crc: Hasher,
}

impl Digest {
    fn add(&mut self, bytes: &[u8]) {
        self.len += bytes.len() as u64;
        self.crc.update(bytes);
    }

    fn value(&self) -> (u64, u32) {
        (self.len, self.crc.clone().finalize())
    }
}

impl Verified {
    pub(crate) fn new(encoder: Codec, decoder: Codec) -> Self {
        let (original, decoded) = Default::default();
        let buffer = vec![0; 64 << 10];
        Self { encoder, decoder, original, decoded, is_decoded: false, buffer, failure: None }
    }

    /// Decodes `code`, and returns whether all is well so far.
    fn decode(&mut self, mut code: &[u8], is_last: bool) -> Result<bool> {
        let flush = if is_last { Flush::Finish } else { Flush::None };
        while !self.is_decoded {
            let progress = self.decoder.process(code, &mut self.buffer, flush)?;
            self.decoded.add(&self.buffer[..progress.written]);
            code = &code[progress.consumed..];
            self.is_decoded = progress.status == Status::Done;
            if progress.status == Status::NeedsInput {
                break;
            }
        }
        Ok(!is_last || self.original.value() == self.decoded.value())
    }
}

impl Incremental for Verified {
    fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let progress = self.encoder.process(input, output, flush)?;
        self.original.add(&input[..progress.consumed]);
        judge(self.decode(&output[..progress.written], progress.status == Status::Done))
            .inspect_err(|error| self.failure = Some(error.clone()))?;
        Ok(progress)
    }

    fn reset(&mut self) {
        self.encoder.reset();
        self.decoder.reset();
        (self.original, self.decoded, self.is_decoded, self.failure) = Default::default();
    }

    fn is_finished(&self) -> bool {
        self.encoder.is_finished()
    }

    fn bound(&self, len: usize) -> Option<usize> {
        self.encoder.bound(len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A codec that applies a function to each byte. A real one would compile every stage into the unit tests.
    struct Mapping(fn(u8) -> Result<u8>);

    impl Incremental for Mapping {
        fn process(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
            for (to, &from) in output[..input.len()].iter_mut().zip(input) {
                *to = self.0(from)?;
            }
            let status = if flush == Flush::Finish { Status::Done } else { Status::NeedsInput };
            Ok(Progress { consumed: input.len(), written: input.len(), status })
        }

        fn reset(&mut self) {}
    }

    #[test]
    fn output_that_decodes_wrongly_or_not_at_all_is_a_failure() {
        for (decoder, cause) in [
            (Mapping(|byte| Ok(!byte)), "other bytes"),
            (Mapping(|_| Err(Error::corrupt("it is no stream"))), "not decode"),
        ] {
            let mut verified = Verified::new(Box::new(Mapping(Ok)), Box::new(decoder));
            let outcome = verified.process_all(b"text", &mut Vec::new());
            assert!(outcome.unwrap_err().to_string().contains(cause));
        }
    }
}
