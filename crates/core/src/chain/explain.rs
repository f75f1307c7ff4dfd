//! Decoding a block for an observer.

use super::agreed::first_input;
use super::{Chain, ChainObserver, Link, leaves, take_sized};
use crate::{Limits, Result, Stream};
use alloc::vec::Vec;

impl Chain {
    /// Like [`decode_block`](Self::decode_block), telling `observer` each step of each stage: first the coder's,
    /// and then those of the transforms in reverse.
    ///
    /// Stages and streams are described as in [`explain_block`](Self::explain_block). So the `input` that
    /// [`ChainObserver::begin`] gets is what the stage is about to restore, and a step covers the symbols that
    /// it restores. To know them, the block is first decoded unobserved.
    pub fn explain_decode_block(
        &mut self,
        input: &[u8],
        len: usize,
        output: &mut Vec<u8>,
        limits: Limits,
        observer: &mut dyn ChainObserver,
    ) -> Result<()> {
        let (start, mut codes) = (output.len(), input);
        if len == 0 {
            return self.decode_block(input, len, output, limits);
        }
        self.read_layout(&mut codes, len)?;
        self.decode_block(input, len, output, limits)?;
        let places = self.places(&output[start..])?;
        let whole = first_input(&places, &output[start..]);
        // Decoding went straight past the stages that declined, and left their streams empty.
        let mut before = whole;
        for Link { yielded, lens, .. } in &mut self.links {
            let first = &mut yielded.streams[0];
            if first.symbols().len() < lens[0] {
                first.extend(before);
            }
            before = first.symbols();
        }

        {
            let mut leaves = leaves(&self.links, whole).peekable();
            while let Some((source, symbols)) = leaves.next() {
                let is_last = leaves.peek().is_none();
                let code = if is_last { codes } else { take_sized(&mut codes, "a coded stream")? };
                let mut decoded = Stream::new(symbols.alphabet());
                observer.begin(self.links.len(), source, symbols);
                self.coder.explain_decode(code, symbols.len(), &mut decoded, observer)?;
                observer.end(&[], code.len());
            }
        }
        let mut links = &mut self.links[..];
        while let Some((link, before)) = links.split_last_mut() {
            let stage = before.len();
            let symbols = before.last().map_or(whole, |link| link.yielded.streams[0].symbols());
            let mut restored = Stream::new(symbols.alphabet());
            observer.begin(stage, stage.checked_sub(1).map(|before| (before, 0)), symbols);
            link.transform.explain_inverse(
                &link.yielded,
                symbols.len(),
                &mut restored,
                observer,
            )?;
            observer.raw(&link.yielded.raw);
            observer.end(&link.yielded.streams, link.yielded.raw.len());
            links = before;
        }
        Ok(())
    }
}
