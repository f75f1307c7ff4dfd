//! Compressing or decompressing one block, on whichever thread it falls to.

use super::header::Header;
use super::job;
use crate::pipeline::wire;
use crate::registry::Registry;
use crate::verify;
use crate::{Chain, Dictionary, Error, ErrorKind, Limits, Result, Threads};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Compress,
    /// Compressing, and then decoding the result to compare it with the original.
    Verify,
    /// Decompressing, within this limit on growth.
    Decompress(u64),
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
    /// The chain that verifies. It is another than the one that encodes, which might remember the block.
    verifier: Option<Chain>,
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
            Direction::Verify => memory.compress.saturating_add(memory.decompress),
            Direction::Decompress(_) => memory.decompress,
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
        self.with_chain(header, threads, |chain, engine| {
            chain.encode_block(original, code)?;
            // A block that a reader would refuse for its growth is stored, like one that does not shrink.
            let is_kept = (1..original.len()).contains(&code.len())
                && chain.growth() <= Limits::default().growth();
            if is_kept && self.direction == Direction::Verify {
                let verifier = engine.verifier.take().map_or_else(|| self.build(header), Ok)?;
                let verifier = engine.verifier.insert(verifier);
                verifier.set_threads(threads);
                let mut decoded = Vec::new();
                let outcome =
                    verifier.decode_block(code, original.len(), &mut decoded, Limits::NONE);
                verify::judge(outcome.map(|()| decoded == original))?;
            }
            Ok(is_kept)
        })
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
        job::reserve(original, len)?;
        // The scheduler has seen to the other limits.
        let limits = match self.direction {
            Direction::Decompress(growth) => Limits::NONE.with_growth(growth),
            _ => Limits::NONE,
        };
        self.with_chain(header, threads, |chain, _| {
            chain.decode_block(code, len, original, limits).map_err(as_damage)
        })
    }

    /// Frees all but `count` engines.
    pub(super) fn keep(&self, count: usize) {
        self.idle().truncate(count);
    }

    fn with_chain<T>(
        &self,
        header: &Header,
        threads: Threads,
        work: impl FnOnce(&mut Chain, &mut Engine) -> Result<T>,
    ) -> Result<T> {
        let mut engine = self.idle().pop().unwrap_or_default();
        let is_same =
            engine.pipeline == header.pipeline() && engine.dictionary == header.prefix.dictionary;
        if !is_same {
            (engine.chain, engine.verifier) = (None, None);
            header.pipeline().clone_into(&mut engine.pipeline);
            engine.dictionary = header.prefix.dictionary;
        }
        let mut chain = engine.chain.take().map_or_else(|| self.build(header), Ok)?;
        chain.set_threads(threads);
        let outcome = work(&mut chain, &mut engine);
        engine.chain = Some(chain);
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
        ErrorKind::Corrupt | ErrorKind::HeaderLimit | ErrorKind::OutOfMemory => error,
        _ => Error::corrupt(format!("a block does not decode ({error})")),
    }
}
