//! Working through the inputs in order, with small files side by side on threads.
//!
//! A large file keeps the threads busy by itself, but a small one cannot. So a run of small regular files is
//! [prepared](convert::prepare) ahead on a pool, each with a share of the threads and the memory, and then
//! finished in order on the main thread. Only finishing has effects that others can see, so the files, the
//! output and the messages are the same as with one thread.
//!
//! A file that fails on the pool is done again by itself in its turn, and only that result counts. The
//! failure may have come from its share of the memory, or from having to hold its output back.

use crate::coder::Coder;
use crate::convert::{self, Prepared};
use crate::input::Input;
use crate::output::{self, MAX_HELD, Protected, Turn};
use crate::settings::{Budget, Settings, is_pkit};
use crate::{explain, list, messages};
use anyhow::Result;
use presskit::Threads;
use presskit_core::Memory;
use presskit_core::pool::{Job, OrderedPool};
use std::collections::{HashSet, VecDeque};
use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How many files may be under way for each thread. Their sizes differ widely, so the other threads need a
/// good many to get on with while the oldest is still being coded.
const FILES_PER_THREAD: usize = 32;
/// A memory limit is not divided into shares smaller than this, which is enough for any foreign format.
const MIN_SHARE: u64 = 32 << 20;
/// No preset needs more than this for a block, even to verify it.
const MAX_SHARE: u64 = 1 << 30;
/// The longest file that counts as small, when decompressing and when compressing to a foreign format.
/// For a `.pkit` that is one block.
const SMALL_COMPRESSED: u64 = 4 << 20;
const SMALL_ORIGINAL: u64 = 1 << 20;

/// Does every input. A failure is reported and the others go on, except that a broken pipe is returned.
pub(crate) fn run(inputs: &[Input], settings: Settings) -> Result<()> {
    if settings.args.list {
        output::print(list::heading().as_bytes())?;
    }
    start_progress(inputs, &settings);
    let mut batch = Batch {
        protected: Protected::new(inputs, &settings),
        coder: Coder::new(settings.budget),
        settings: Arc::new(settings),
        bytes_done: 0,
    };
    let (mut rest, is_small) = (inputs, find_small(inputs, &batch.settings));
    for run in is_small.chunk_by(|a, b| a == b) {
        let group;
        (group, rest) = rest.split_at(run.len());
        match share(group, &batch.settings).filter(|_| run[0]) {
            Some((workers, share)) => batch.side_by_side(group, workers, share)?,
            None => group.iter().try_for_each(|input| batch.finish(input, None))?,
        }
    }
    Ok(())
}

/// Starts the bar if the size of every input is known, and the terminal is not needed for anything else.
fn start_progress(inputs: &[Input], settings: &Settings) {
    let args = &settings.args;
    let prints = args.list || inputs.iter().any(|input| convert::writes_to_stdout(input, settings));
    let is_welcome = !(args.quiet || args.explain || (prints && io::stdout().is_terminal()));
    // Behind a pipe the size is unknown, and the terminal is some other program's, such as tar's.
    let total: Option<u64> = inputs.iter().map(|input| input.len).sum();
    if let Some(total) = total.filter(|_| is_welcome && io::stderr().is_terminal()) {
        messages::start_progress(total);
    }
}

/// Says for each input whether it is a small file that can be prepared ahead of its turn.
fn find_small(inputs: &[Input], settings: &Settings) -> Vec<bool> {
    let args = &settings.args;
    let max_len = match (args.decodes(), settings.asks_for_stdout() && !args.test && !args.list) {
        (true, true) => MAX_HELD as u64 / 8,
        (false, true) => MAX_HELD as u64 / 2,
        (true, false) => SMALL_COMPRESSED,
        _ if is_pkit(&settings.written_format()) => settings.block_size(&settings.pipeline) as u64,
        _ => SMALL_ORIGINAL,
    };
    // `--auto` times its trials, which other work would disturb.
    let can_share = !args.auto && !args.explain && !args.recover;
    let mut seen = HashSet::new();
    let is_small = |input: &'_ Input| {
        // A file that is named again may have been deleted by the time of its second turn.
        let is_new = !args.rm || input.identity.clone().is_some_and(|file| seen.insert(file));
        can_share && is_new && input.own_path().is_some() && input.len.is_some_and(|n| n <= max_len)
    };
    inputs.iter().map(is_small).collect()
}

/// How many files of `group` to work on at once and what each may use, unless that is only one.
fn share(group: &[Input], settings: &Settings) -> Option<(Threads, Budget)> {
    let Budget { threads, memory } = settings.budget;
    let held = if settings.asks_for_stdout() { (FILES_PER_THREAD * MAX_HELD) as u64 } else { 0 };
    let workers = (memory / (MIN_SHARE + held)).min(threads.count().min(group.len()) as u64);
    let workers = Some(Threads::new(workers.max(1) as usize)).filter(|it| it.count() > 1)?;
    let threads = Threads::new(threads.count() / workers.count());
    // Each file asks the allocator only for its own needs, so the shares must be there all at once.
    let limit = (memory / workers.count() as u64 - held).min(MAX_SHARE);
    let halvings = std::iter::successors(Some(limit), |share| Some(share / 2));
    let is_there = |share: &u64| Memory::probe_threads(workers, 0, share + held) == workers;
    let memory = halvings.take_while(|&share| share >= MIN_SHARE).find(is_there)?;
    Some((workers, Budget { threads, memory }))
}

struct Batch {
    settings: Arc<Settings>,
    protected: Protected,
    /// The coder for inputs that are done in their turn, which has the whole budget.
    coder: Coder,
    bytes_done: u64,
}

impl Batch {
    /// Takes the turn of `input`, and first prepares it unless that has been done.
    fn finish(&mut self, input: &Input, prepared: Option<Prepared>) -> Result<()> {
        let Self { settings, protected, coder, .. } = self;
        let outcome = match prepared {
            Some(prepared) => prepared.finish(input, protected, settings),
            None if settings.args.explain => explain::run(input, protected, settings),
            None => convert::prepare(input, Turn::Now(protected), coder, settings)
                .and_then(|prepared| prepared.finish(input, protected, settings)),
        };
        self.bytes_done += input.len.unwrap_or(0);
        messages::progress().inspect(|bar| bar.set_position(self.bytes_done));
        match outcome.map_err(|error| error.context(input.to_string())) {
            Err(error) if output::is_broken_pipe(&error) => return Err(error),
            Err(error) => messages::fail(&error),
            Ok(()) => {}
        }
        Ok(())
    }

    fn side_by_side(&mut self, group: &[Input], workers: Threads, share: Budget) -> Result<()> {
        let shared = Arc::new(Shared {
            settings: Arc::clone(&self.settings),
            share,
            idle_coders: Mutex::default(),
        });
        let (mut pool, mut collected) = (OrderedPool::default(), VecDeque::new());
        let mut waiting = group.iter().cloned();
        for input in group {
            // The pool's coders and the one with the whole budget never hold memory at the same time.
            self.coder = Coder::new(self.settings.budget);
            let room = FILES_PER_THREAD * workers.count() - pool.len() - collected.len();
            for input in waiting.by_ref().take(room) {
                pool.submit(
                    FileJob { input, shared: Arc::clone(&shared), prepared: None },
                    workers,
                );
            }
            let job = collected.pop_front().or_else(|| pool.collect());
            let prepared = job.and_then(|job| job.prepared);
            if prepared.is_none() {
                collected.extend(std::iter::from_fn(|| pool.collect()));
                shared.idle_coders().clear();
            }
            self.finish(input, prepared)?;
        }
        Ok(())
    }
}

/// What the jobs of one pool have in common.
struct Shared {
    settings: Arc<Settings>,
    share: Budget,
    idle_coders: Mutex<Vec<Coder>>,
}

impl Shared {
    fn idle_coders(&self) -> MutexGuard<'_, Vec<Coder>> {
        self.idle_coders.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct FileJob {
    input: Input,
    shared: Arc<Shared>,
    /// Once the job has run, `None` means that it failed.
    prepared: Option<Prepared>,
}

impl Job for FileJob {
    fn run(&mut self) {
        let shared = &*self.shared;
        let mut coder = shared.idle_coders().pop().unwrap_or_else(|| Coder::new(shared.share));
        self.prepared =
            convert::prepare(&self.input, Turn::Later, &mut coder, &shared.settings).ok();
        shared.idle_coders().push(coder);
    }
}
