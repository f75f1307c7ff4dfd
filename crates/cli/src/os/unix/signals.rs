//! Ending by a signal, after cleaning up.

use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGPROF, SIGQUIT, SIGSYS, SIGTERM, SIGTRAP};
use libc::{SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ, c_int};
use signal_hook::iterator::Signals;

/// The signals that end a process, but for those of a faulty instruction, after which nothing can be trusted.
fn fatal() -> impl Iterator<Item = c_int> {
    let from_outside = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2];
    let from_timers_and_limits = [SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU, SIGXFSZ];
    let all =
        from_outside.into_iter().chain(from_timers_and_limits).chain([SIGABRT, SIGSYS, SIGTRAP]);
    #[cfg(target_os = "linux")]
    let all = all.chain([libc::SIGIO, libc::SIGPWR]).chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    #[cfg(all(
        target_os = "linux",
        not(any(target_arch = "mips", target_arch = "mips64", target_arch = "sparc64"))
    ))]
    let all = all.chain([libc::SIGSTKFLT]);
    all
}

/// Has `clean_up` called on another thread when a fatal signal arrives. The signal then ends the process.
pub(crate) fn on_interrupt(clean_up: fn()) {
    let (sender, ready) = std::sync::mpsc::channel();
    let watcher = move || {
        let Ok(mut signals) = Signals::new::<_, c_int>([]) else { return };
        for signal in fatal().filter(|&signal| has_action(signal, libc::SIG_DFL)) {
            // An emulator may keep some signals for itself, which is no reason to give up the others.
            if signals.add_signal(signal).is_ok() && signal == SIGABRT {
                delay_abort();
            }
        }
        let _ = sender.send(());
        // With SIGXFSZ caught, the write that caused it fails, and is reported like a full disk.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            clean_up();
            end_by(signal);
        }
    };
    // If the thread cannot be started, a signal ends the process with no cleaning up, as `kill -9` does.
    let _ = std::thread::Builder::new().spawn(watcher);
    let _ = ready.recv();
}

/// Gives the watcher time to clean up when the process aborts, as Rust makes it do if an allocation fails that
/// nothing foresaw. `abort` ends the process as soon as the handlers return.
#[allow(unsafe_code)]
fn delay_abort() {
    // SAFETY: the handler calls only `sleep`, which is async-signal-safe.
    let _ = unsafe { signal_hook::low_level::register(SIGABRT, || _ = libc::sleep(5)) };
}

/// Ends the process as a write to a broken pipe would have, had Rust's runtime not turned SIGPIPE off.
pub(crate) fn end_by_sigpipe() {
    let _ = signal_hook::low_level::emulate_default_handler(SIGPIPE);
}

/// Has `signal` do what it would have done uncaught. signal-hook can emulate that only for those that it knows.
#[allow(unsafe_code)]
fn end_by(signal: c_int) {
    // SAFETY: neither call touches the program's memory, and the default action needs no handler.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::kill(libc::getpid(), signal);
    }
}

/// Whether `action` is what the signal does. A parent such as `nohup` may have chosen to have it ignored.
#[allow(unsafe_code)]
pub(super) fn has_action(signal: c_int, action: libc::sighandler_t) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == action
    }
}
