//! Compressing or decompressing one block, on whichever thread it falls to.

use super::header::Header;
use super::noise::NoiseDetector;
use crate::pipeline::wire;
use crate::registry::Registry;
use crate::{Chain, Dictionary, Error, ErrorKind, Limits, Result, Threads};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// One block on its way through, with buffers that are used again.
#[derive(Debug, Default)]
pub(super) struct Job {
    pub(super) header: Header,
    /// Where the header lies in the compressed input.
    pub(super) position: u64,
    pub(super) original: Vec<u8>,
    pub(super) code: Vec<u8>,
    /// The match table of a long block.
    pub(super) matches: Vec<u8>,
    /// The CRC-32 of `original`, when compressing.
    pub(super) crc: u32,
    pub(super) failure: Option<Error>,
}

impl Job {
    /// The buffer for what follows the header.
    pub(super) fn payload(&mut self) -> &mut Vec<u8> {
        if self.header.coded.is_some() { &mut self.code } else { &mut self.original }
    }

    /// The job, if it is worth using again. A long block's buffers are as large as the window, so they are freed.
    pub(super) fn recycle(self) -> Option<Self> {
        (!self.header.is_long()).then_some(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Compress,
    Decompress,
}

/// The two ways in which one block may use threads. It takes one or the other.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sharing {
    /// How many pieces of a long block may be coded at once.
    pub(super) pieces: Threads,
    /// The threads that the stages of one chain may share.
    pub(super) stages: Threads,
}

/// What one thread needs to code blocks. Its chain is kept for as long as they name the same pipeline.
#[derive(Debug, Default)]
struct Engine {
    pipeline: Vec<u8>,
    dictionary: Option<u32>,
    chain: Option<Chain>,
    noise: NoiseDetector,
}

/// The engines of one encoder or decoder. A thread borrows one for each block, so there are never more of
/// them than threads.
#[derive(Debug)]
pub(super) struct Engines {
    pub(super) direction: Direction,
    registry: Registry,
    dictionary: Option<Arc<Dictionary>>,
    idle: Mutex<Vec<Engine>>,
}

impl Engines {
    pub(super) fn new(
        direction: Direction,
        registry: Registry,
        dictionary: Option<Arc<Dictionary>>,
    ) -> Self {
        Self { direction, registry, dictionary, idle: Mutex::default() }
    }

    /// A bound on the memory of one engine that codes `len` bytes, and of one buffer of that size.
    pub(super) fn memory(&self, header: &Header, len: usize, threads: Threads) -> Result<u64> {
        let memory = self.with_chain(header, threads, |chain, _| Ok(chain.memory(len)))?;
        let chain = match self.direction {
            Direction::Compress => memory.compress,
            Direction::Decompress => memory.decompress,
        };
        Ok(chain.saturating_add(len as u64))
    }

    /// Fills `code` with the coded form of `original`, and returns whether that is worth keeping.
    pub(super) fn encode(
        &self,
        header: &Header,
        original: &[u8],
        code: &mut Vec<u8>,
        threads: Threads,
    ) -> Result<bool> {
        code.clear();
        self.with_chain(header, threads, |chain, noise| {
            if noise.is_noise(original) { Ok(()) } else { chain.encode_block(original, code) }
        })?;
        Ok((1..original.len()).contains(&code.len()))
    }

    /// Fills `original` with the `len` bytes that `code` stands for.
    pub(super) fn decode(
        &self,
        header: &Header,
        code: &[u8],
        len: usize,
        original: &mut Vec<u8>,
        threads: Threads,
    ) -> Result<()> {
        original.clear();
        presskit_core::cpu::reserve(original, len);
        self.with_chain(header, threads, |chain, _| {
            chain.decode_block(code, len, original, Limits::NONE).map_err(as_damage)
        })
    }

    /// Frees every engine but one.
    pub(super) fn shrink(&self) {
        self.idle().truncate(1);
    }

    fn with_chain<T>(
        &self,
        header: &Header,
        threads: Threads,
        work: impl FnOnce(&mut Chain, &mut NoiseDetector) -> Result<T>,
    ) -> Result<T> {
        let mut engine = self.idle().pop().unwrap_or_default();
        let is_same =
            engine.pipeline == header.pipeline() && engine.dictionary == header.prefix.dictionary;
        let chain =
            engine.chain.take().filter(|_| is_same).map_or_else(|| self.build(header), Ok)?;
        header.pipeline().clone_into(&mut engine.pipeline);
        engine.dictionary = header.prefix.dictionary;
        let chain = engine.chain.insert(chain);
        chain.set_threads(threads);
        let outcome = work(chain, &mut engine.noise);
        self.idle().push(engine);
        outcome
    }

    fn build(&self, header: &Header) -> Result<Chain> {
        let pipeline = wire::read(header.pipeline(), &self.registry)?;
        let Some(id) = header.prefix.dictionary else { return pipeline.chain() };
        let given = match &self.dictionary {
            Some(dictionary) if dictionary.id() == id => return pipeline.chain_with(dictionary),
            Some(dictionary) => format!("dictionary {:08x}", dictionary.id()),
            None => "none".into(),
        };
        let message =
            format!("the file was compressed with dictionary {id:08x}, but {given} was given");
        Err(Error::new(ErrorKind::Dictionary, message))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Engine>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A block is decoded only once all of it is there, so running out of input inside it means damage.
pub(super) fn as_damage(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Corrupt => error,
        _ => Error::corrupt(format!("a block does not decode ({error})")),
    }
}
