//! The flag that would get past an error. The library knows nothing of flags, so they are added here.

use presskit::{Error, ErrorKind, Limit};
use std::io;

/// What the user can do about `error`, if it comes from the library and a flag would help.
pub(crate) fn remedy(error: &anyhow::Error) -> Option<String> {
    let error = error.downcast_ref::<Error>().or_else(|| {
        // The library's readers wrap their errors in those of `std::io`.
        error.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref()
    })?;
    if let Some(flag) = error.exceeded().and_then(|(limit, needed)| flag_for(limit, needed)) {
        return Some(format!("{flag} allows it"));
    }
    let says = |phrase| error.to_string().contains(phrase);
    let remedy = match error.kind() {
        ErrorKind::OutputLimit => "raise --max-output to allow it",
        ErrorKind::MemoryLimit => "raise --max-memory to allow it",
        ErrorKind::Dictionary if !says("but dictionary") => "-D names it",
        ErrorKind::Parameter if says("is a format") => "choose it with --format",
        ErrorKind::Parameter if says("unknown stage") && !says("did you mean") => {
            "`presskit --stages` lists them"
        }
        _ => return None,
    };
    Some(remedy.into())
}

/// The flag and value that raise `limit` to at least `needed`.
pub(crate) fn flag_for(limit: Limit, needed: u64) -> Option<String> {
    let size = match needed {
        ..0x10_0000 => format!("{}k", needed.div_ceil(1 << 10)),
        _ => format!("{}m", needed.div_ceil(1 << 20)),
    };
    match limit {
        Limit::Memory => Some(format!("--max-memory {size}")),
        Limit::BlockSize => Some(format!("--max-block {size}")),
        Limit::Stages => Some(format!("--max-stages {needed}")),
        Limit::Growth => Some(format!("--max-growth {needed}")),
        _ => None,
    }
}
