//! Reading past bad sectors.

use std::io::{self, Read, Seek, SeekFrom};

const SECTOR: u64 = 4096;

/// A source in which a sector that cannot be read holds zeros. The checksums then find it.
pub(super) struct Patched<R> {
    source: R,
    fault: Option<io::Error>,
}

impl<R> Patched<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source, fault: None }
    }

    /// The last error that was patched over.
    pub(super) fn into_fault(self) -> Option<io::Error> {
        self.fault
    }
}

impl<R: Read + Seek> Read for Patched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let position = self.source.stream_position()?;
        if let Ok(count) = self.source.read(buffer) {
            return Ok(count);
        }
        let len = buffer.len().min((SECTOR - position % SECTOR) as usize);
        self.source.seek(SeekFrom::Start(position))?;
        match self.source.read(&mut buffer[..len]) {
            Err(fault) if fault.kind() != io::ErrorKind::Interrupted => {
                self.fault = Some(fault);
                buffer[..len].fill(0);
                self.source.seek(SeekFrom::Start(position + len as u64)).map(|_| len)
            }
            outcome => outcome,
        }
    }
}

impl<R: Seek> Seek for Patched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.source.seek(to)
    }
}
