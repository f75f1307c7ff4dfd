//! The two ends of the symbol-stream interface.
//!
//! Both traits work a whole block at a time, so a chain makes one virtual call per stage and block,
//! and everything inside is monomorphised. Neither keeps state between calls, only buffers.

use crate::{Agreed, Error, Memory, Observer, Result, Stream, Streams, Symbols, Threads};
use alloc::vec::Vec;

/// The longest input of a stage, in symbols. Positions then fit an `i32` with room for a flag.
pub const MAX_BLOCK: usize = 1 << 30;

/// A reversible rewriting of one stream as one or more: a transform, a filter or a parser.
///
/// # Panics
/// A [`Chain`](crate::Chain) sets up the streams that each method asks for. A direct call with other
/// streams, with input that [`alphabets`](Self::alphabets) refuses, or with more than [`MAX_BLOCK`]
/// symbols may panic or give wrong output.
pub trait Transform: Send {
    /// The alphabets of the streams that [`forward`](Self::forward) yields (at least one) for input over
    /// `alphabet` symbols, or the reason why such input is refused.
    fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>>;

    /// Rewrites `input` into `output`, which is empty and has the streams that
    /// [`alphabets`](Self::alphabets) named.
    fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()>;

    /// Restores the `len` original symbols into the empty `output`.
    ///
    /// `input` has the right streams and its symbols lie in their alphabets. Nothing else about it can
    /// be trusted. The output never grows past `len` by more than a constant.
    fn inverse(&mut self, input: &Streams, len: usize, output: &mut Stream) -> Result<()>;

    /// Whether this `raw` data means that the stage passed its input on unchanged, as its only stream. A chain
    /// then skips [`inverse`](Self::inverse), which saves a buffer and a copy.
    fn has_declined(&self, raw: &[u8]) -> bool {
        let _ = raw;
        false
    }

    /// A bound on the stage's own memory for `len` symbols of input, leaving out input and output.
    fn memory(&self, len: usize) -> Memory;

    /// A bound on the length of each stream that `len` symbols of input yield.
    fn max_len(&self, len: usize) -> usize {
        len
    }

    /// Does what [`forward`](Self::forward) does, through the same code, and tells `observer` each step.
    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Streams,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let _ = observer;
        self.forward(input, output)
    }

    /// Does what [`inverse`](Self::inverse) does, and tells `observer` each step. A step covers the symbols
    /// that it restores.
    ///
    /// By default the steps are those that [`explain`](Self::explain) gives for the restored symbols, which
    /// suits a stage whose inverse just carries out what was sent.
    fn explain_inverse(
        &mut self,
        input: &Streams,
        len: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.inverse(input, len, output)?;
        let mut again = Streams::new(&self.alphabets(output.alphabet())?);
        self.explain(output.symbols(), &mut again, observer)
    }

    /// Takes something that both sides know beforehand, or fails if it has no use for it. A stage that goes by
    /// the alphabet of its input needs no word of an agreed one.
    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        Err(agreed.refusal())
    }

    /// Reads `input`, which may be empty, and gives `observer` notes on all that the stage then holds, such as its
    /// dictionary. By default there are none.
    fn explain_tables(&mut self, input: Symbols<'_>, observer: &mut dyn Observer) -> Result<()> {
        let _ = (input, observer);
        Ok(())
    }

    /// Offers threads for use within a block. The output does not depend on them.
    fn set_threads(&mut self, threads: Threads) {
        let _ = threads;
    }
}

/// Turns a symbol stream into bytes.
///
/// The caller records the alphabet, the number of symbols and the number of bytes, so a coder sends none.
pub trait StreamCoder: Send {
    /// Appends the code of `input` to `output`.
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()>;

    /// Decodes `len` symbols into the empty `output`, from exactly the bytes that
    /// [`encode`](Self::encode) appended.
    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()>;

    /// A bound on the coder's own memory for `len` symbols, leaving out input and output.
    fn memory(&self, alphabet: usize, len: usize) -> Memory;

    /// Gives the reason if streams over `alphabet` symbols are refused.
    fn accepts(&self, alphabet: usize) -> Result<()> {
        let _ = alphabet;
        Ok(())
    }

    /// Does what [`encode`](Self::encode) does, and tells `observer` what each symbol cost.
    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let _ = observer;
        self.encode(input, output)
    }

    /// Does what [`decode`](Self::decode) does, and tells `observer` each step.
    ///
    /// By default the steps are those that [`explain`](Self::explain) gives for the decoded symbols.
    fn explain_decode(
        &mut self,
        input: &[u8],
        len: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.decode(input, len, output)?;
        self.explain(output.symbols(), &mut Vec::new(), observer)
    }

    /// Has the coder's model read `sample` before each stream, or fails if it has no [`Model`](crate::Model).
    /// Both sides must use the same sample. For many streams, [`Primed`](crate::Primed) is faster, since it
    /// reads the sample only once.
    fn prime(&mut self, sample: &[u8]) -> Result<()> {
        let _ = sample;
        Err(Error::parameter("only a probability model, `symrank` or an LZ78 method can be primed"))
    }

    /// As [`Transform::agree`].
    fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
        Err(agreed.refusal())
    }

    /// As [`Transform::explain_tables`].
    fn explain_tables(&mut self, input: Symbols<'_>, observer: &mut dyn Observer) -> Result<()> {
        let _ = (input, observer);
        Ok(())
    }

    /// Offers threads for use within a stream. The output does not depend on them.
    fn set_threads(&mut self, threads: Threads) {
        let _ = threads;
    }
}
