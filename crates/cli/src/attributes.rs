//! What differs between operating systems: which file a name means, and who may read it.

use std::fs::{self, File, FileTimes, Metadata};
use std::io;
use std::path::Path;

/// Tells whether two names or handles are one regular file, through any links.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] std::path::PathBuf);

#[cfg(unix)]
impl Identity {
    fn of(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::FileTypeExt;
        use std::os::unix::fs::MetadataExt;
        let holds_data = metadata.is_file() || metadata.file_type().is_block_device();
        holds_data.then(|| Self((metadata.dev(), metadata.ino())))
    }

    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::of(&fs::metadata(path).ok()?)
    }

    pub(crate) fn of_open(file: &File) -> Option<Self> {
        Self::of(&file.metadata().ok()?)
    }
}

#[cfg(not(unix))]
impl Identity {
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        fs::canonicalize(path).ok().map(Self)
    }

    pub(crate) fn of_open(_: &File) -> Option<Self> {
        None
    }
}

/// A standard stream as a plain file, with no buffer or lock in between.
#[cfg(unix)]
pub(crate) fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(crate) fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Gives `output` the times and the readers that `input` had when `metadata` was taken.
pub(crate) fn copy(input: &File, metadata: &Metadata, output: &File) -> io::Result<()> {
    let times = output.set_times(
        FileTimes::new().set_accessed(metadata.accessed()?).set_modified(metadata.modified()?),
    );
    copy_access(input, metadata, output).and(times)
}

#[cfg(unix)]
fn copy_access(input: &File, metadata: &Metadata, output: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    const SET_IDS: u32 = 0o6000;
    let mut mode = metadata.mode() & 0o7777;
    let same_group = fchown(output, None, Some(metadata.gid())).is_ok();
    if fchown(output, Some(metadata.uid()), None).is_err() || !same_group {
        mode &= !SET_IDS;
    }
    let acl = acl::read(input);
    if !acl::write(output, acl.as_deref().filter(|_| same_group)) || (acl.is_some() && !same_group)
    {
        mode &= !0o077;
    } else if !same_group {
        // Anyone may now be in or out of the group, so each class gets only what both had.
        let shared = mode >> 3 & mode & 0o7;
        mode = mode & !0o077 | shared << 3 | shared;
    }
    output.set_permissions(fs::Permissions::from_mode(mode))
}

#[cfg(not(unix))]
fn copy_access(_: &File, metadata: &Metadata, output: &File) -> io::Result<()> {
    output.set_permissions(metadata.permissions())
}

/// Access control lists. The input's is copied, and one that the output inherits from its folder is dropped.
#[cfg(target_os = "linux")]
mod acl {
    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};
    use std::fs::File;

    const NAME: &str = "system.posix_acl_access";
    const MAX_ATTRIBUTE: usize = 1 << 16;

    pub(super) fn read(file: &File) -> Option<Vec<u8>> {
        let mut list = vec![0; MAX_ATTRIBUTE];
        let len = fgetxattr(file, NAME, &mut list[..]).ok()?;
        list.truncate(len);
        Some(list)
    }

    /// Returns whether `file` now has exactly `list`.
    pub(super) fn write(file: &File, list: Option<&[u8]>) -> bool {
        match list {
            Some(list) => fsetxattr(file, NAME, list, XattrFlags::empty()).is_ok(),
            None => fremovexattr(file, NAME).is_ok() || read(file).is_none(),
        }
    }
}

#[cfg(all(unix, not(target_os = "linux")))]
mod acl {
    pub(super) fn read(_: &std::fs::File) -> Option<Vec<u8>> {
        None
    }

    pub(super) fn write(_: &std::fs::File, _: Option<&[u8]>) -> bool {
        true
    }
}
