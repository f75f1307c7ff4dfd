//! The `rle` stage. It yields one stream of bytes, with a count after every four equal ones, and no raw data.

use crate::bytes::{MAX_RUN, PREFIX, RunDecoder, RunEncoder};
use alloc::{format, vec, vec::Vec};
use presskit_core::{
    Error, Memory, Observer, Result, Stream, Streams, Symbols, Transform, check_bytes, cpu, note,
};

/// Run-length encoding (RLE) of bytes: four equal bytes are followed by a count of up to 251 more.
#[doc(alias = "RLE1")]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rle {}

impl Transform for Rle {
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
        check_bytes("rle", alphabet)?;
        Ok(vec![256])
    }

    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
        let code = output.streams[0].bytes_mut();
        cpu::reserve(code, self.max_len(input.len()));
        RunEncoder::default().encode(input.bytes(), code, usize::MAX);
        Ok(())
    }

    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()> {
        let (code, output) = (input.streams[0].symbols().bytes(), output.bytes_mut());
        cpu::reserve(output, len);
        output.resize(len, 0);
        let mut decoder = RunDecoder::default();
        if decoder.decode(code, output) != (code.len(), len) || decoder.has_output() {
            return Err(Error::corrupt(format!("the runs do not add up to {len} bytes")));
        }
        decoder.check_end()
    }

    fn memory(&self, _: usize) -> Memory {
        Memory::default()
    }

    fn max_len(&self, len: usize) -> usize {
        len.saturating_add(len / PREFIX)
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let (mut encoder, code) = (RunEncoder::default(), output.streams[0].bytes_mut());
        for run in input.bytes().chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MAX_RUN)) {
            let before = code.len();
            encoder.encode(run, code, usize::MAX);
            let (byte, len) = (observer.name_symbol(run[0].into()), run.len());
            match len.checked_sub(PREFIX) {
                Some(more) => note!(observer, "{len} × {byte}: four, then a count of {more}"),
                None => note!(observer, "{len} × {byte}: copied"),
            }
            observer.emit(0, code.len() - before);
            observer.step(len);
        }
        Ok(())
    }
}
