//! Storing symbols at a fixed width, for data on which an entropy code would save nothing.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use presskit_core::bits::{MsbReader, MsbWriter};
use presskit_core::{
    Error, Event, Memory, Observer, Plain, Result, Stream, StreamCoder, Symbol, Symbols, note,
};

/// A coder that packs a stream as [`Plain`] does, unless its own code is shorter.
///
/// No flag says which form was used. The decoder compares the size of its input with the packed
/// size, so a stream that is too short to pay for a table costs nothing extra.
#[derive(Clone, Debug, Default)]
pub struct OrPlain<C>(pub C);

/// The number of bits needed to write any symbol below `span`.
pub(crate) fn width(span: usize) -> u32 {
    span.next_power_of_two().ilog2()
}

/// Appends a stored block's symbols, `width` bits each, highest bit first.
pub(crate) fn store<S: Symbol>(symbols: &[S], width: u32, output: &mut Vec<u8>) {
    if width == 8 {
        return output.extend(symbols.iter().map(|symbol| symbol.index() as u8));
    }
    let mut bits = MsbWriter::new(output);
    for group in symbols.chunks(3) {
        group.iter().for_each(|symbol| bits.put(symbol.index() as u64, width));
        bits.flush();
    }
    bits.finish();
}

/// Undoes [`store`].
pub(crate) fn unstore<S: Symbol>(input: &mut &[u8], width: u32, output: &mut [S]) -> Result<()> {
    let bytes = input.split_off(..(output.len() * width as usize).div_ceil(8));
    let bytes = bytes.ok_or_else(|| Error::truncated("a stored block"))?;
    if width == 8 {
        output.iter_mut().zip(bytes).for_each(|(to, &byte)| *to = S::from_index(byte.into()));
        return Ok(());
    }
    let mut bits = MsbReader::new(bytes);
    for group in output.chunks_mut(3) {
        bits.refill();
        group.fill_with(|| S::from_index(bits.take(width) as usize));
    }
    Ok(())
}

fn packed_size(alphabet: usize, len: usize) -> u64 {
    (len as u64 * u64::from(width(alphabet))).div_ceil(8)
}

impl<C: StreamCoder> OrPlain<C> {
    /// Appends the wrapped coder's output if it is shorter than packing, and returns whether it
    /// was.
    fn try_coder(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<bool> {
        let (start, packed) = (output.len(), packed_size(input.alphabet(), input.len()));
        if packed > 0 {
            self.0.encode(input, output)?;
        }
        let is_shorter = ((output.len() - start) as u64) < packed;
        if !is_shorter {
            output.truncate(start);
        }
        Ok(is_shorter)
    }
}

impl<C: StreamCoder> StreamCoder for OrPlain<C> {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        if self.try_coder(input, output)? { Ok(()) } else { Plain.encode(input, output) }
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        if (input.len() as u64) < packed_size(output.alphabet(), len) {
            self.0.decode(input, len, output)
        } else {
            Plain.decode(input, len, output)
        }
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        self.0.memory(alphabet, len)
    }

    fn accepts(&self, alphabet: usize) -> Result<()> {
        self.0.accepts(alphabet)
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let start = output.len();
        if self.try_coder(input, output)? {
            output.truncate(start);
            return self.0.explain(input, output, observer);
        }
        let width = width(input.alphabet());
        if width == 0 || input.is_empty() || !observer.wants_notes() {
            note!(observer, "each symbol takes {width} bits");
            observer.step(0);
            return Plain.explain(input, output, observer);
        }
        self.0.explain(input, output, &mut Unsent::new(observer, width))?;
        output.truncate(start);
        Plain.encode(input, output)
    }
}

/// Passes on the notes of a code that is not sent and marks them so. Each symbol is charged its stored width.
pub(crate) struct Unsent<'a> {
    observer: &'a mut dyn Observer,
    width: u32,
    /// The notes of the current step, until it is known whether that is a table or a symbol.
    notes: Vec<String>,
}

impl<'a> Unsent<'a> {
    /// How the notes start that say that a table is not sent, and that a symbol is stored.
    const TABLE: &'static str = "with its table it would not beat ";
    const SYMBOL: &'static str = "stored in ";

    pub(crate) fn new(observer: &'a mut dyn Observer, width: u32) -> Self {
        Self { observer, width, notes: Vec::new() }
    }
}

impl Observer for Unsent<'_> {
    fn wants_notes(&self) -> bool {
        self.observer.wants_notes()
    }

    fn note(&mut self, text: core::fmt::Arguments<'_>) {
        self.notes.push(text.to_string());
    }

    fn is_text(&self) -> bool {
        self.observer.is_text()
    }

    fn byte_of(&self, symbol: u8) -> u8 {
        self.observer.byte_of(symbol)
    }

    fn event(&mut self, event: Event<'_>) {
        self.observer.event(event);
    }

    fn step(&mut self, consumed: usize) {
        let Self { observer, width, notes } = self;
        // A block that is stored may lie within a stream that is, whose width is then the true one.
        for note in notes.drain(..).filter(|note| !note.starts_with(Self::TABLE)) {
            let stored = note.strip_prefix(Self::SYMBOL).and_then(|rest| rest.split_once(": "));
            let note = stored.map_or(&*note, |(_, note)| note);
            match consumed {
                0 => note!(observer, "{note}"),
                _ => note!(observer, "{}{width} bits; in the unsent code: {note}", Self::SYMBOL),
            }
        }
        if consumed == 0 {
            note!(observer, "{}{width} bits a symbol, so the code is not sent", Self::TABLE);
        }
        observer.spend(consumed as f64 * f64::from(*width));
        observer.step(consumed);
    }
}

/// Implements `StreamCoder` for a newtype by forwarding every method to its field. The calling
/// crate must depend on `presskit-core` and `alloc`.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_stream_coder {
    ($coder:ty) => {
        const _: () = {
            use ::presskit_core::{Memory, Observer, Result, Stream, StreamCoder, Symbols};
            use alloc::vec::Vec;

            impl StreamCoder for $coder {
                fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
                    self.0.encode(input, output)
                }

                fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
                    self.0.decode(input, len, output)
                }

                fn memory(&self, alphabet: usize, len: usize) -> Memory {
                    self.0.memory(alphabet, len)
                }

                fn explain(
                    &mut self,
                    input: Symbols<'_>,
                    output: &mut Vec<u8>,
                    observer: &mut dyn Observer,
                ) -> Result<()> {
                    self.0.explain(input, output, observer)
                }
            }
        };
    };
}
