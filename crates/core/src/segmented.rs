//! Coding a long stream in independent segments, so that threads can share it.

use crate::{
    Error, Memory, Observer, Result, Stream, StreamCoder, Symbol, Symbols, Threads, cpu, varint,
};
use alloc::{vec, vec::Vec};
use core::{cmp::Reverse, ops::Range};

/// A stream coder that cuts its input into equal segments and codes each afresh.
///
/// The cuts depend only on the length, so the output is the same on any number of threads. A stream
/// longer than one segment gets an even number of them. Each but the last follows its size as a varint.
#[derive(Clone, Debug)]
pub struct Segmented<C> {
    max_segment: usize,
    threads: Threads,
    /// There is one for each thread that has been used, and always at least one.
    workers: Vec<Worker<C>>,
    /// The code of each segment, until it is appended to the output. One thread needs only the first.
    codes: Vec<Vec<u8>>,
}

/// The coder of one thread, and the buffer that it decodes into.
#[derive(Clone, Debug)]
struct Worker<C> {
    coder: C,
    symbols: Stream,
    /// The number of the segment that it failed on, and why.
    failure: Option<(usize, Error)>,
}

impl<C: StreamCoder + Clone> Segmented<C> {
    /// Gives `coder` segments of at most `max_segment` symbols.
    pub fn new(coder: C, max_segment: usize) -> Self {
        Self {
            max_segment: max_segment.max(2),
            threads: Threads::ONE,
            workers: vec![Worker { coder, symbols: Stream::new(256), failure: None }],
            codes: vec![Vec::new()],
        }
    }

    /// The number of segments in a stream of `len` symbols.
    fn count(&self, len: usize) -> usize {
        if len <= self.max_segment { 1 } else { len.div_ceil(self.max_segment).next_multiple_of(2) }
    }

    /// Makes a worker for each thread that `count` segments can keep busy, and returns how many that is.
    fn prepare_workers(&mut self, count: usize) -> usize {
        let width = self.threads.count().min(count);
        while self.workers.len() < width {
            self.workers.push(self.workers[0].clone());
        }
        width
    }

    /// Has the first coder `encode` each segment of `input`, on the caller's thread.
    fn in_turn(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        mut encode: impl FnMut(&mut C, Symbols<'_>, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let count = self.count(input.len());
        let (coder, code) = (&mut self.workers[0].coder, &mut self.codes[0]);
        for index in 0..count {
            code.clear();
            encode(coder, input.slice(segment(index, count, input.len())), code)?;
            append(code, index + 1 == count, output);
        }
        Ok(())
    }

    /// Decodes the `count` segments of a stream of `len` symbols from `alphabet` into the empty `output`.
    fn decode_segments<T: Symbol>(
        &mut self,
        mut input: &[u8],
        (count, len): (usize, usize),
        alphabet: usize,
        output: &mut Vec<T>,
    ) -> Result<()> {
        if output.capacity() < len {
            *output = Vec::new();
            *output = cpu::zeros(len);
        }
        output.resize(len, T::default());
        let mut rest = &mut output[..];
        let segments = (0..count).map(|index| {
            let piece;
            (piece, rest) =
                core::mem::take(&mut rest).split_at_mut(segment(index, count, len).len());
            (take_code(&mut input, index + 1 == count), piece)
        });
        let width = self.prepare_workers(count);
        share(
            &mut self.workers[..width],
            segments,
            |Worker { coder, symbols, .. }, (code, piece)| {
                if symbols.alphabet() != alphabet {
                    *symbols = Stream::new(alphabet);
                }
                symbols.clear();
                coder.decode(code?, piece.len(), symbols)?;
                if symbols.symbols().len() != piece.len() {
                    return Err(Error::corrupt("a segment decodes to the wrong length"));
                }
                crate::with_symbols!(symbols.symbols(), |decoded| {
                    piece
                        .iter_mut()
                        .zip(decoded)
                        .for_each(|(to, from)| *to = T::from_index(from.index()));
                });
                Ok(())
            },
        )
    }
}

/// Has `workers` do `work` on all `segments`, each on a thread of its own, and returns the first segment's error.
///
/// Segments of one length can differ several times over in work, so a worker takes the next as it comes free.
fn share<C: Send, I: Iterator + Send>(
    workers: &mut [Worker<C>],
    segments: I,
    work: impl Fn(&mut Worker<C>, I::Item) -> Result<()> + Sync,
) -> Result<()> {
    let drain = |worker: &mut Worker<C>, next: &mut dyn FnMut() -> Option<(usize, I::Item)>| {
        worker.failure = core::iter::from_fn(next)
            .find_map(|(index, segment)| Some((index, work(worker, segment).err()?)));
    };
    #[cfg(feature = "std")]
    {
        let queue = std::sync::Mutex::new(segments.enumerate());
        Threads::new(workers.len()).for_each(workers.iter_mut(), |worker| {
            drain(worker, &mut || queue.lock().ok()?.next());
        });
    }
    #[cfg(not(feature = "std"))]
    {
        let mut queue = segments.enumerate();
        drain(&mut workers[0], &mut || queue.next());
    }
    let failures = workers.iter_mut().filter_map(|worker| worker.failure.take());
    failures.min_by_key(|&(index, _)| index).map_or(Ok(()), |(_, error)| Err(error))
}

/// The symbols of segment number `index`, out of `count` in a stream of `len`.
fn segment(index: usize, count: usize, len: usize) -> Range<usize> {
    let cut = |index: usize| (len as u64 * index as u64 / count as u64) as usize;
    cut(index)..cut(index + 1)
}

/// How many of a sample of `symbols` differ from the next. That is a fair guide to the work of coding them.
fn changes(symbols: Symbols<'_>) -> usize {
    const SAMPLE: usize = 2048;
    crate::with_symbols!(symbols, |symbols| {
        let pairs = symbols.windows(2).step_by(symbols.len() / SAMPLE + 1);
        pairs.filter(|pair| pair[0].index() != pair[1].index()).count()
    })
}

fn append(code: &[u8], is_last: bool, output: &mut Vec<u8>) {
    if !is_last {
        varint::write(code.len() as u64, output);
    }
    output.extend_from_slice(code);
}

/// Takes from `input` what [`append`] appended.
fn take_code<'a>(input: &mut &'a [u8], is_last: bool) -> Result<&'a [u8]> {
    let size = if is_last { input.len() } else { varint::read_len(input)? };
    input.split_off(..size).ok_or_else(|| Error::truncated("a segment"))
}

impl<C: StreamCoder + Clone> StreamCoder for Segmented<C> {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        let count = self.count(input.len());
        if count == 1 {
            return self.workers[0].coder.encode(input, output);
        }
        let width = self.prepare_workers(count);
        let symbols = |index: usize| input.slice(segment(index, count, input.len()));
        if width == 1 {
            return self.in_turn(input, output, C::encode);
        }
        self.codes.resize_with(count.max(self.codes.len()), Vec::new);
        // The hardest segments go first, so that no thread is left with one while the others idle.
        let mut segments: Vec<_> = (0..count).map(symbols).zip(&mut self.codes).collect();
        segments.sort_by_cached_key(|&(symbols, _)| Reverse(changes(symbols)));
        share(&mut self.workers[..width], segments.into_iter(), |worker, (symbols, code)| {
            code.clear();
            worker.coder.encode(symbols, code)
        })?;
        for (index, code) in self.codes[..count].iter().enumerate() {
            append(code, index + 1 == count, output);
        }
        Ok(())
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        let (count, alphabet) = (self.count(len), output.alphabet());
        if count == 1 {
            return self.workers[0].coder.decode(input, len, output);
        }
        crate::with_stream!(output, |symbols| self.decode_segments(
            input,
            (count, len),
            alphabet,
            symbols
        ))
    }

    fn memory(&self, alphabet: usize, len: usize) -> Memory {
        let count = self.count(len);
        let (longest, width) = (len.div_ceil(count), self.threads.count().min(count));
        let buffers = if count == 1 { 0 } else { 3 * longest as u64 };
        let worker = self.workers[0].coder.memory(alphabet, longest) + Memory::both(buffers);
        // On several threads the codes of all segments are held at once, in vectors that grow by doubling.
        let codes = if width == 1 { 0 } else { 2 * len as u64 + 160 * count as u64 };
        (0..width).fold(Memory { compress: codes, decompress: 0 }, |sum, _| sum + worker)
    }

    fn accepts(&self, alphabet: usize) -> Result<()> {
        self.workers[0].coder.accepts(alphabet)
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.in_turn(input, output, |coder, symbols, code| coder.explain(symbols, code, observer))
    }

    fn explain_decode(
        &mut self,
        input: &[u8],
        len: usize,
        output: &mut Stream,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        if self.count(len) == 1 {
            return self.workers[0].coder.explain_decode(input, len, output, observer);
        }
        self.decode(input, len, output)?;
        self.explain(output.symbols(), &mut Vec::new(), observer)
    }

    fn prime(&mut self, sample: &[u8]) -> Result<()> {
        self.workers.iter_mut().try_for_each(|worker| worker.coder.prime(sample))
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}
