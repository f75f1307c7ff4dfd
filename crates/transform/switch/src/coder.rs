//! The coder, which holds the branches.

use crate::choose::MIN_GROUP;
use crate::layout::{self, MAX_BRANCHES, put};
use crate::trial::MAX_SAMPLE;
use crate::{Plan, Scales};
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use core::fmt;
use presskit_core::{
    Chain, Error, Limits, Memory, Observer, Result, Stream, StreamCoder, Symbols, Threads,
    check_bytes, check_range, cpu, note,
};
use presskit_filter_kit::Entry;

/// A branch that has coded more than this at once frees its memory before another does.
const MAX_IDLE: usize = 1 << 15;
/// A part whose code is shorter than the block divided by this was quick to code.
const MOSTLY_REPEATS: usize = 32;

/// One of the pipelines among which a [`Switch`] chooses.
pub struct Branch {
    name: String,
    make: Box<dyn Fn() -> Result<Chain> + Send>,
    toll: u16,
    surcharge: u16,
    chain: Chain,
    /// The longest part that `chain` has coded, which sets the memory that it holds.
    used: usize,
}

impl Branch {
    /// A branch whose chain `make` builds. It is built again whenever its memory is to be freed.
    pub fn new(name: &str, make: impl Fn() -> Result<Chain> + Send + 'static) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            chain: make()?,
            make: Box::new(make),
            toll: 30,
            surcharge: 0,
            used: 0,
        })
    }

    /// Sets the price of the branch's time, in thousandths of a bit for each byte that it is given. That is added to
    /// its sizes in trials, so a slow branch is taken only where it saves enough. The default is 30.
    #[must_use]
    pub fn toll(self, toll: u16) -> Self {
        Self { toll, ..self }
    }

    /// Adds so many thousandths to the branch's sizes in trials as well. That suits a model whose time goes to the
    /// bytes that it cannot predict.
    #[must_use]
    pub fn surcharge(self, surcharge: u16) -> Self {
        Self { surcharge, ..self }
    }
}

impl fmt::Debug for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Branch").field("name", &self.name).field("toll", &self.toll).finish()
    }
}

#[derive(Debug)]
struct Branches {
    all: Vec<Branch>,
    threads: Threads,
    /// What the branches' models read first, if they are primed.
    sample: Option<Vec<u8>>,
}

impl Branches {
    /// Frees the memory of every branch but `kept` that has coded more than a little.
    fn rest(&mut self, kept: Option<usize>) -> Result<()> {
        let others = self.all.iter_mut().enumerate().filter(|&(index, _)| Some(index) != kept);
        for (_, other) in others.filter(|(_, other)| other.used > MAX_IDLE) {
            (other.chain, other.used) = ((other.make)()?, 0);
            // Only the branches that have a model can be primed.
            self.sample.iter().for_each(|sample| _ = other.chain.prime(sample));
        }
        Ok(())
    }

    /// Appends the code of a `part` of a block of `block_len` bytes, and returns the branch that made it.
    ///
    /// On data that is almost all repeats a sample says least, and every branch is quick. So the branches with a
    /// lower toll than the `chosen` one then get the whole part too.
    fn encode(
        &mut self,
        chosen: usize,
        part: &[u8],
        block_len: usize,
        output: &mut Vec<u8>,
    ) -> Result<usize> {
        let (start, mut best) = (output.len(), chosen);
        self.wake(chosen, part.len())?.encode_block(part, output)?;
        for other in 0..self.all.len() {
            let size = output.len() - start;
            if self.all[other].toll < self.all[chosen].toll && size < block_len / MOSTLY_REPEATS {
                let mut code = Vec::new();
                self.wake(other, part.len())?.encode_block(part, &mut code)?;
                if code.len() < size {
                    output.splice(start.., code);
                    best = other;
                }
            }
        }
        Ok(best)
    }

    /// The chain of a branch that is about to code `len` bytes.
    fn wake(&mut self, branch: usize, len: usize) -> Result<&mut Chain> {
        if len > MAX_IDLE {
            self.rest(Some(branch))?;
        }
        let Some(woken) = self.all.get_mut(branch) else {
            return Err(Error::corrupt(format!("there is no branch number {branch}")));
        };
        woken.used = woken.used.max(len);
        woken.chain.set_threads(self.threads);
        Ok(&mut woken.chain)
    }
}

impl Scales for Branches {
    fn branches(&self) -> usize {
        self.all.len()
    }

    fn weigh(&mut self, branch: usize, sample: &[u8]) -> Result<usize> {
        let mut code = Vec::new();
        self.wake(branch, sample.len())?.encode_block(sample, &mut code)?;
        let Branch { toll, surcharge, .. } = self.all[branch];
        let price =
            sample.len() as u64 * u64::from(toll) / 8 + code.len() as u64 * u64::from(surcharge);
        Ok(code.len() + (price / 1000) as usize)
    }

    fn name(&self, branch: usize) -> &dyn fmt::Display {
        &self.all[branch].name
    }
}

/// A coder that gives each region of a block the filter and the branch that do best on a sample of it.
#[derive(Debug)]
pub struct Switch {
    filters: &'static [Entry],
    offered: Vec<Entry>,
    branches: Branches,
}

impl Switch {
    /// A switch among 1 to 16 `branches`. The first is the usual one, before which the `filters` are tried. Where
    /// two filters claim a chunk, the earlier has it. A decoder needs the same branches in the same order.
    pub fn new(filters: &'static [Entry], branches: Vec<Branch>) -> Result<Self> {
        check_range("the number of branches", branches.len(), 1..=MAX_BRANCHES)?;
        for (index, entry) in filters.iter().enumerate() {
            if entry.id == 0 || filters[..index].iter().any(|other| other.id == entry.id) {
                return Err(Error::parameter(format!("the filter id {} is taken", entry.id)));
            }
        }
        let branches = Branches { all: branches, threads: Threads::ONE, sample: None };
        Ok(Self { filters, offered: filters.into(), branches })
    }

    /// Leaves out the filters that are slow to undo, for branches that decode very quickly.
    #[must_use]
    pub fn quick_filters_only(mut self) -> Self {
        self.offered.retain(|entry| entry.is_quick);
        self
    }
}

impl StreamCoder for Switch {
    fn encode(&mut self, input: Symbols<'_>, output: &mut Vec<u8>) -> Result<()> {
        self.explain(input, output, &mut ())
    }

    fn explain(
        &mut self,
        input: Symbols<'_>,
        output: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        self.accepts(input.alphabet())?;
        let (block, branches, start) = (input.bytes(), &mut self.branches, output.len());
        if branches.all.len() > 1 {
            branches.rest(None)?;
        }
        let plan =
            (block.len() >= MIN_GROUP).then(|| Plan::new(block, &self.offered, branches, observer));
        let plan = plan.transpose()?;
        if let Some(branch) = plan.as_ref().map_or(Some(0), Plan::sole_branch) {
            drop(plan);
            output.push(0);
            let branch = branches.encode(branch, block, block.len(), output)?;
            output[start] = 2 * branch as u8;
            note!(observer, "all {} bytes go to {}", block.len(), branches.name(branch));
        } else if let Some(plan) = plan {
            let mut parts = vec![Vec::new(); branches.branches()];
            for (branch, part) in parts.iter_mut().enumerate() {
                cpu::reserve(part, plan.share(Some(branch)));
            }
            // The layout is written in its place, since the stored bytes in it may be most of the block.
            cpu::reserve(output, plan.share(None) + plan.share(None) / 64);
            plan.carry_out(branches.threads, &mut |piece| {
                layout::write_entry(&piece, output);
                note!(observer, "{piece}");
                if let Some(branch) = piece.branch {
                    parts[branch].extend_from_slice(piece.stream);
                    note!(
                        observer,
                        "  {} bytes go to {}",
                        piece.stream.len(),
                        branches.name(branch)
                    );
                }
            });
            drop(plan);
            let mut head = Vec::new();
            let count = parts.iter().filter(|part| !part.is_empty()).count();
            put(&[2 * count + 1, output.len() - start], &mut head);
            for (number, part) in parts.into_iter().enumerate().filter(|(_, it)| !it.is_empty()) {
                let before = output.len();
                let branch = branches.encode(number, &part, block.len(), output)?;
                let size = output.len() - before;
                put(&[number, branch, part.len(), size], &mut head);
                note!(observer, "{} codes {} bytes in {size}", branches.name(branch), part.len());
            }
            output.splice(start..start, head);
        }
        observer.spend(8.0 * (output.len() - start) as f64);
        observer.step(block.len());
        Ok(())
    }

    fn decode(&mut self, input: &[u8], len: usize, output: &mut Stream) -> Result<()> {
        self.accepts(output.alphabet())?;
        layout::read_block(input, len, self.filters, output.bytes_mut(), |part, code, output| {
            let chain = self.branches.wake(part.branch, part.len)?;
            chain.decode_block(code, part.len, output, Limits::default().with_memory(u64::MAX))
        })
    }

    /// One branch at a time holds more than a little. A chain's bound counts its output, which here stands for the
    /// parts. A sole branch keeps its memory from block to block, and so while the next one is planned.
    fn memory(&self, _: usize, len: usize) -> Memory {
        let all = &self.branches.all;
        let most = |len: usize| {
            let idle = |it: &Branch| it.chain.memory(len.min(MAX_IDLE));
            let each = (0..all.len()).map(|busy| {
                let others = all[..busy].iter().chain(&all[busy + 1..]).map(idle);
                others.fold(all[busy].chain.memory(len), |sum, it| sum + it)
            });
            each.fold(Memory::default(), |a, b| Memory {
                compress: a.compress.max(b.compress),
                decompress: a.decompress.max(b.decompress),
            })
        };
        let mut memory = most(len);
        if len >= MIN_GROUP {
            let trials = if all.len() > 1 {
                most(len.min(2 * MAX_SAMPLE)).compress + len as u64
            } else {
                memory.compress
            };
            let planning = trials + Plan::memory(len, self.branches.threads) as u64;
            memory.compress = memory.compress.max(planning);
        }
        memory
    }

    fn accepts(&self, alphabet: usize) -> Result<()> {
        check_bytes("switch", alphabet)
    }

    fn prime(&mut self, sample: &[u8]) -> Result<()> {
        let (usual, others) = self.branches.all.split_at_mut(1);
        usual[0].chain.prime(sample)?;
        others.iter_mut().for_each(|other| _ = other.chain.prime(sample));
        self.branches.sample = Some(sample.into());
        Ok(())
    }

    fn set_threads(&mut self, threads: Threads) {
        self.branches.threads = threads;
        self.branches.all.iter_mut().for_each(|branch| branch.chain.set_threads(threads));
    }
}
