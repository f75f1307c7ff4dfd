//! Transforms and a coder joined into a codec.
//!
//! A block is laid out as follows, all numbers being varints. An empty block takes no bytes.
//!
//! 1. For each transform in order: a mark, which is twice the size of its raw data, plus 1 if any of its
//!    streams differs in length from its input; if so, each stream's length; then the raw data.
//! 2. The code of each stream that no transform took and that is not empty, from the first transform's
//!    to the last one's. Each but the last follows its size.

mod agreed;
mod bounds;
mod explain;

use crate::{
    Error, Limits, MAX_BLOCK, Memory, Observer, Result, Stream, StreamCoder, Streams, Symbols,
    Threads, Transform, varint,
};
use alloc::{boxed::Box, format, vec::Vec};
use bounds::{check_growth, growth, probe_beyond};
use core::{fmt, mem};

/// Any number of [`Transform`]s followed by a [`StreamCoder`].
///
/// Each transform takes the first stream of the one before it, and the coder takes every stream that is
/// left. A chain keeps its buffers, so reusing it allocates nothing once they have grown. It adds no
/// checksum: damaged input gives an error or wrong bytes of the recorded length.
///
/// Before a block that is larger than any so far, it [probes](Memory::probe) for its [bound](Self::memory).
/// So a lack of memory is an error, although the stages allocate in the ordinary way.
pub struct Chain {
    links: Vec<Link>,
    coder: Box<dyn StreamCoder>,
    spare: Stream,
    /// The largest bound in each direction that the allocator has been found to have room for.
    probed: Memory,
    growth: u64,
    /// The bytes of the agreed alphabet, or none.
    alphabet: Vec<u8>,
}

struct Link {
    transform: Box<dyn Transform>,
    yielded: Streams,
    /// The length of each stream in the block at hand.
    lens: Vec<usize>,
}

impl Link {
    /// The recorded length and the alphabet of the stream that the next stage takes.
    fn first_stream(&self) -> (usize, usize) {
        (self.lens[0], self.yielded.streams[0].alphabet())
    }
}

/// Collects the stages of a [`Chain`].
#[derive(Default)]
#[must_use]
pub struct ChainBuilder {
    transforms: Vec<Box<dyn Transform>>,
}

impl ChainBuilder {
    /// Adds a transform.
    pub fn transform(self, transform: impl Transform + 'static) -> Self {
        self.boxed_transform(Box::new(transform))
    }

    /// Adds a transform that was chosen at run time.
    pub fn boxed_transform(mut self, transform: Box<dyn Transform>) -> Self {
        self.transforms.push(transform);
        self
    }

    /// Ends the chain, or gives the reason why a stage cannot take what the one before it yields.
    pub fn coder(self, coder: impl StreamCoder + 'static) -> Result<Chain> {
        self.boxed_coder(Box::new(coder))
    }

    /// Like [`coder`](Self::coder), for one that was chosen at run time.
    pub fn boxed_coder(self, coder: Box<dyn StreamCoder>) -> Result<Chain> {
        let mut alphabet = 256;
        let mut links = Vec::new();
        for transform in self.transforms {
            let alphabets = transform.alphabets(alphabet)?;
            let (first, rest) = alphabets
                .split_first()
                .ok_or_else(|| Error::parameter("a stage yields no stream"))?;
            rest.iter().try_for_each(|&size| coder.accepts(size))?;
            alphabet = *first;
            links.push(Link {
                transform,
                yielded: Streams::new(&alphabets),
                lens: alloc::vec![0; alphabets.len()],
            });
        }
        coder.accepts(alphabet)?;
        Ok(Chain {
            links,
            coder,
            spare: Stream::new(256),
            probed: Memory::default(),
            growth: 0,
            alphabet: Vec::new(),
        })
    }
}

impl Chain {
    /// Starts a chain with no stages.
    pub fn builder() -> ChainBuilder {
        ChainBuilder::default()
    }

    /// Appends a message to `output`: the length of `input`, the size of its block, and the block.
    pub fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        varint::write(input.len() as u64, output);
        sized(output, |output| self.encode_block(input, output))
    }

    /// Appends to `output` the bytes of the message that fills `input`.
    pub fn decompress(
        &mut self,
        mut input: &[u8],
        output: &mut Vec<u8>,
        limits: Limits,
    ) -> Result<()> {
        let len = varint::read_len(&mut input)?;
        let block = take_sized(&mut input, "the message")?;
        if !input.is_empty() {
            return Err(Error::corrupt("bytes follow the message"));
        }
        self.decode_block(block, len, output, limits)
    }

    /// Appends the bare block for `input`, for a caller that records both lengths itself.
    pub fn encode_block(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.encode(input, output, None, &mut |_| {})
    }

    /// Like [`encode_block`](Self::encode_block), telling `observer` each step of each stage.
    pub fn explain_block(
        &mut self,
        input: &[u8],
        output: &mut Vec<u8>,
        observer: &mut dyn ChainObserver,
    ) -> Result<()> {
        self.encode(input, output, Some(observer), &mut |_| {})
    }

    /// Compresses `input` and decompresses it again, calling `lap` with each stage's number as it finishes:
    /// the transforms and the coder, then the coder and the transforms in reverse.
    pub fn profile(&mut self, input: &[u8], lap: &mut dyn FnMut(usize)) -> Result<()> {
        let mut code = Vec::new();
        self.encode(input, &mut code, None, lap)?;
        self.decode(&code, input.len(), &mut Stream::new(256), Limits::NONE, lap)
    }

    fn encode(
        &mut self,
        input: &[u8],
        output: &mut Vec<u8>,
        mut observer: Option<&mut dyn ChainObserver>,
        lap: &mut dyn FnMut(usize),
    ) -> Result<()> {
        if input.is_empty() {
            return Ok(());
        }
        // The bound counts one buffer as long as the block, which is this one.
        output.try_reserve(input.len())?;
        let bound = self.memory(input.len()).compress - input.len() as u64;
        probe_beyond(&mut self.probed.compress, bound)?;
        let places = self.places(input)?;
        let block = agreed::first_input(&places, input);
        let mut main = block;
        for (stage, Link { transform, yielded, lens }) in self.links.iter_mut().enumerate() {
            check_len(main.len())?;
            yielded.clear();
            if let Some(observer) = &mut observer {
                observer.begin(stage, stage.checked_sub(1).map(|before| (before, 0)), main);
                transform.explain(main, yielded, *observer)?;
                observer.raw(&yielded.raw);
                observer.end(&yielded.streams, yielded.raw.len());
            } else {
                transform.forward(main, yielded)?;
            }
            for (len, stream) in lens.iter_mut().zip(&yielded.streams) {
                *len = stream.symbols().len();
                debug_assert!(
                    *len <= transform.max_len(main.len()),
                    "a stage passed its `max_len`"
                );
            }
            let resized = lens.iter().any(|&len| len != main.len());
            varint::write(yielded.raw.len() as u64 * 2 + u64::from(resized), output);
            if resized {
                lens.iter().for_each(|&len| varint::write(len as u64, output));
            }
            output.extend_from_slice(&yielded.raw);
            main = yielded.streams[0].symbols();
            lap(stage);
        }

        self.growth = growth(&self.links, input.len());
        let depth = self.links.len();
        let mut leaves = leaves(&self.links, block).peekable();
        while let Some((source, symbols)) = leaves.next() {
            check_len(symbols.len())?;
            let mut code = |output: &mut Vec<u8>| {
                let Some(observer) = &mut observer else {
                    return self.coder.encode(symbols, output);
                };
                let start = output.len();
                observer.begin(depth, source, symbols);
                self.coder.explain(symbols, output, *observer)?;
                observer.end(&[], output.len() - start);
                Ok(())
            };
            if leaves.peek().is_some() { sized(output, code)? } else { code(output)? }
        }
        lap(depth);
        Ok(())
    }

    /// Appends to `output` the `len` bytes of the bare block that fills `input`.
    /// After an error, `output` is as it was.
    pub fn decode_block(
        &mut self,
        input: &[u8],
        len: usize,
        output: &mut Vec<u8>,
        limits: Limits,
    ) -> Result<()> {
        limits.check_output(len as u64)?;
        if len > MAX_BLOCK {
            return Err(Error::corrupt(format!(
                "a block of {len} bytes is larger than any that is written"
            )));
        }
        // An empty vector is lent to the first stage, which saves copying the block.
        let mut target = mem::replace(&mut self.spare, Stream::new(256));
        let lend = output.is_empty();
        target.clear();
        if lend {
            mem::swap(output, target.bytes_mut());
        }
        let outcome = self
            .decode(input, len, &mut target, limits, &mut |_| {})
            .and_then(|()| Ok(output.try_reserve(if lend { 0 } else { len })?))
            .inspect_err(|_| target.clear());
        if lend {
            mem::swap(output, target.bytes_mut());
        } else {
            output.extend_from_slice(target.bytes_mut());
        }
        self.spare = target;
        outcome
    }

    fn decode_symbols(
        &mut self,
        mut input: &[u8],
        len: usize,
        target: &mut Stream,
        limits: Limits,
        lap: &mut dyn FnMut(usize),
    ) -> Result<()> {
        let bound = self.memory(len).decompress;
        limits.check_memory(bound)?;
        if len > 0 {
            self.read_layout(&mut input, len)?;
            self.growth = growth(&self.links, len);
            check_growth(self.growth, limits)?;
            let reserved = target.bytes_mut().capacity().min(len);
            probe_beyond(&mut self.probed.decompress, bound - reserved as u64)?;
        }
        if len > 0 && self.links.is_empty() {
            self.coder.decode(input, len, target)?;
            lap(0);
            return target.verify(len);
        }
        if len > 0 {
            self.decode_leaves(&mut input)?;
            lap(self.links.len());
            self.invert(len, target, lap)?;
        }
        if input.is_empty() { Ok(()) } else { Err(Error::corrupt("bytes follow the block")) }
    }

    fn read_layout(&mut self, input: &mut &[u8], mut len: usize) -> Result<()> {
        for Link { transform, yielded, lens } in &mut self.links {
            yielded.clear();
            let mark = varint::read_len(input)?;
            for stream_len in lens.iter_mut() {
                *stream_len = if mark % 2 == 1 { varint::read_len(input)? } else { len };
                if *stream_len > transform.max_len(len).min(MAX_BLOCK) {
                    return Err(Error::corrupt(format!(
                        "{len} symbols cannot yield a stream of {stream_len}"
                    )));
                }
            }
            let raw = input
                .split_off(..mark / 2)
                .ok_or_else(|| Error::truncated("a stage's raw data"))?;
            yielded.raw.extend_from_slice(raw);
            len = lens[0];
        }
        Ok(())
    }

    fn decode_leaves(&mut self, input: &mut &[u8]) -> Result<()> {
        let depth = self.links.len();
        let leaves = self.links.iter_mut().enumerate().flat_map(|(stage, link)| {
            link.yielded.streams.iter_mut().zip(&link.lens).skip(usize::from(stage + 1 < depth))
        });
        let mut leaves = leaves.filter(|(_, len)| **len > 0).peekable();
        while let Some((stream, &len)) = leaves.next() {
            let code = if leaves.peek().is_some() {
                take_sized(input, "a coded stream")?
            } else {
                mem::take(input)
            };
            self.coder.decode(code, len, stream)?;
            stream.verify(len)?;
        }
        Ok(())
    }

    fn invert(
        &mut self,
        len: usize,
        target: &mut Stream,
        lap: &mut dyn FnMut(usize),
    ) -> Result<()> {
        let mut links = &mut self.links[..];
        while let Some((link, mut before)) = links.split_last_mut() {
            // The output goes straight past the stages that would only copy it.
            let stage = before.len();
            while let [earlier @ .., last] = &*before {
                let input = earlier.last().map_or((len, target.alphabet()), Link::first_stream);
                if last.first_stream() != input || !last.transform.has_declined(&last.yielded.raw) {
                    break;
                }
                let kept = earlier.len();
                before = &mut before[..kept];
            }
            let (len, output) = match before.last_mut() {
                Some(before) => (before.lens[0], &mut before.yielded.streams[0]),
                None => (len, &mut *target),
            };
            link.transform.inverse(&link.yielded, len, output)?;
            output.verify(len)?;
            (before.len()..=stage).rev().for_each(&mut *lap);
            links = before;
        }
        Ok(())
    }

    /// A bound on the memory for a block of `len` bytes: every stage's own, and the streams between them.
    pub fn memory(&self, mut len: usize) -> Memory {
        let mut total = Memory::both(len as u64 * if self.alphabet.is_empty() { 1 } else { 3 });
        let mut alphabet = 256;
        for Link { transform, yielded, .. } in &self.links {
            total = total + transform.memory(len);
            len = transform.max_len(len).min(MAX_BLOCK);
            for stream in &yielded.streams {
                total = total + Memory::both((len as u64) << u32::from(stream.is_wide()));
                alphabet = alphabet.max(stream.alphabet());
            }
        }
        total + self.coder.memory(alphabet, len)
    }

    /// The least [`Limits::growth`] that allows the last block that held anything.
    pub fn growth(&self) -> u64 {
        self.growth
    }

    /// Offers every stage threads for use within a block. The output does not depend on them.
    pub fn set_threads(&mut self, threads: Threads) {
        self.links.iter_mut().for_each(|link| link.transform.set_threads(threads));
        self.coder.set_threads(threads);
    }
}

/// An [`Observer`] that is also told which stage of a [`Chain`] is at work.
pub trait ChainObserver: Observer {
    /// Stage number `stage` starts on `input`. The coder comes after the transforms, once for each stream.
    /// `source` is the stage and stream number that `input` came from, or `None` for the block itself.
    fn begin(&mut self, stage: usize, source: Option<(usize, usize)>, input: Symbols<'_>);

    /// The transform that is about to [`end`](Self::end) yielded this raw data.
    fn raw(&mut self, raw: &[u8]) {
        let _ = raw;
    }

    /// The stage yielded `streams`, and wrote `bytes` of final output.
    fn end(&mut self, streams: &[Stream], bytes: usize);
}

impl fmt::Debug for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chain").field("transforms", &self.links.len()).finish_non_exhaustive()
    }
}

impl fmt::Debug for ChainBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChainBuilder").field("transforms", &self.transforms.len()).finish()
    }
}

/// The streams that the coder takes when `links` have worked on `block`, each with its stage and stream number.
fn leaves<'a>(
    links: &'a [Link],
    block: Symbols<'a>,
) -> impl Iterator<Item = (Option<(usize, usize)>, Symbols<'a>)> {
    let left_over = links.iter().enumerate().flat_map(|(stage, link)| {
        let streams =
            link.yielded.streams.iter().enumerate().skip(usize::from(stage + 1 < links.len()));
        streams.map(move |(index, stream)| (Some((stage, index)), stream.symbols()))
    });
    let whole = links.is_empty().then_some((None, block));
    left_over.chain(whole).filter(|(_, symbols)| !symbols.is_empty())
}

fn check_len(len: usize) -> Result<()> {
    crate::check_range("the length of a stage's input", len, 0..=MAX_BLOCK).map(drop)
}

/// Appends what `write` appends, with its size before it.
fn sized(output: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<()> {
    let start = output.len();
    write(output)?;
    let end = output.len();
    varint::write((end - start) as u64, output);
    let prefix = output.len() - end;
    output[start..].rotate_right(prefix);
    Ok(())
}

fn take_sized<'a>(input: &mut &'a [u8], what: &str) -> Result<&'a [u8]> {
    let size = varint::read_len(input)?;
    input.split_off(..size).ok_or_else(|| Error::truncated(what))
}
