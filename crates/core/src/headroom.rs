//! Making sure of memory before a codec's buffers grow.

use crate::{Memory, Result};

/// The most memory that a codec has made sure of. It keeps its buffers, so it need not ask twice.
#[derive(Clone, Copy, Debug, Default)]
pub struct Headroom(u64);

impl Headroom {
    /// Does [`Memory::probe`] if `bytes` are more than any before.
    #[inline]
    pub fn ensure(&mut self, bytes: u64) -> Result<()> {
        if bytes > self.0 {
            Memory::probe(bytes)?;
            self.0 = bytes;
        }
        Ok(())
    }
}
