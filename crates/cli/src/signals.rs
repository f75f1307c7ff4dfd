//! Removing the unfinished output when the command is interrupted.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The file to remove on a signal. No signal is acted on while the guard is held.
pub(crate) fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    static WATCH: Once = Once::new();
    WATCH.call_once(watch);
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    let wanted =
        [SIGHUP, SIGINT, SIGTERM, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
    let (sender, ready) = std::sync::mpsc::channel();
    let watcher = move || {
        let signals = signal_hook::iterator::Signals::new(wanted);
        let _ = sender.send(());
        // With SIGXFSZ caught, the write that caused it fails and is reported like a full disk.
        if let Some(signal) =
            signals.ok().and_then(|mut signals| signals.forever().find(|&signal| signal != SIGXFSZ))
        {
            let unfinished = unfinished();
            let _ = unfinished.as_ref().map(std::fs::remove_file);
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    // Without the thread, a signal leaves the temporary file behind, as `kill -9` does.
    let _ = std::thread::Builder::new().spawn(watcher);
    let _ = ready.recv();
}

#[cfg(not(unix))]
fn watch() {}

/// Whether the parent, `nohup` say, wants this signal ignored.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
