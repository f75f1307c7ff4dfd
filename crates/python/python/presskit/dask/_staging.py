"""A hidden folder beside a target, in which the output is made before it gets its name.

fsspec's `mv` and `rm` take brackets and stars in a name for a glob, so they get only names that have none.
"""

import errno
import os
import shutil
import stat
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from glob import has_magic
from typing import IO, Self

from .._errors import ParameterError
from ._location import Location

MARK = "in-use"
"""A file that is in a remote folder for as long as parts are wanted there."""
MAX_UPLOAD_PARTS = 9000
"""S3 takes an object in at most 10,000 parts."""
MIN_UPLOAD_PART = 32 << 20


def check_target(source: Location, target: Location) -> None:
    """Fails if `target` is a folder, or is `source` under any name."""
    with suppress(FileNotFoundError):
        # `realpath` also sees through `missing/../name`, which leads nowhere until the folder has been made.
        if source == target or (
            source.is_local
            and target.is_local
            and os.path.samefile(source.path, os.path.realpath(target.path))
        ):
            raise ParameterError(f"the target {target.path} is the source")
        if target.info()["type"] == "directory":
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), target.path)


def is_stream(target: Location) -> bool:
    """Whether `target` is to be written into and not replaced: a pipe, a device, or an open descriptor."""
    if not target.is_local or not os.path.exists(target.path):
        return False
    path = target.path
    while os.path.realpath(os.path.dirname(path)) != os.path.realpath("/dev/fd"):
        if not os.path.islink(path):
            return not os.path.isfile(path)
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return True


class Staging:
    """The folder, which a `with` block makes and then removes. It can be sent to a worker."""

    def __init__(self, source: Location, target: Location) -> None:
        self._source, self._target = source, target
        self._folder = target.parent().child(f".presskit-{uuid.uuid4().hex}.parts")

    def new_file(self) -> Location:
        return self._folder.child(uuid.uuid4().hex)

    @contextmanager
    def create(self, file: Location, size: int) -> Iterator[IO[bytes]]:
        """Opens a new file for about `size` bytes. It leaves none if the folder has been cleared away."""
        if file.is_local:
            with open(file.path, "xb") as opened:
                yield opened
            return
        upload_part = max(size // MAX_UPLOAD_PARTS, MIN_UPLOAD_PART)
        try:
            with file.system.open(file.path, "wb", block_size=upload_part) as opened:
                yield opened
        finally:
            if not self._folder.child(MARK).is_file():
                with suppress(FileNotFoundError):
                    file.system.rm_file(file.path)

    def __enter__(self) -> Self:
        system, path = self._folder.system, self._folder.path
        if self._folder.is_local:
            os.makedirs(path, 0o777 if self._allowed_mode() & stat.S_IROTH else 0o700)
            return self
        mark = self._folder.child(MARK).path
        try:
            system.pipe_file(mark, b"")
        except FileNotFoundError:
            # An object store needs no folders, so what it lacks is the bucket, which `makedirs` would create.
            top = path.partition("/")[0]
            if top and top != path and not system.exists(top):
                raise FileNotFoundError(errno.ENOENT, "no such bucket or folder", top) from None
            system.makedirs(path)
            system.pipe_file(mark, b"")
        return self

    def __exit__(self, *_: object) -> None:
        # After a failure other tasks may still be running, so the first step tells them to leave nothing.
        system, path = self._folder.system, self._folder.path
        if self._folder.is_local:
            os.rename(path, f"{path}~")
            shutil.rmtree(f"{path}~")
            return
        system.rm_file(self._folder.child(MARK).path)
        system.invalidate_cache(path)
        if has_magic(path):
            with ThreadPoolExecutor(32) as pool:
                list(pool.map(system.rm_file, system.find(path)))
            with suppress(OSError):
                system.rmdir(path)
        else:
            with suppress(FileNotFoundError):
                system.rm(path, recursive=True)
        system.invalidate_cache(self._target.path)

    def commit(self, whole: Location) -> None:
        """Gives the complete file the target's name."""
        system, target = whole.system, self._target.path
        if not whole.is_local:
            system.invalidate_cache(whole.path)
            # An object store can only copy, and a copy may be repeated if its worker dies.
            copies = system.async_impl or has_magic(whole.path)
            (system.cp_file if copies else system.mv)(whole.path, target)
            return
        if os.path.lexists(target):
            # After a crash, the name of a replaced file must not lead to bytes that never reached the disk.
            with open(whole.path, "r+b") as file:
                os.fsync(file.fileno())
        self._copy_attributes(whole.path)
        os.replace(whole.path, target)

    def _allowed_mode(self) -> int:
        """The permissions that both the source and the file to be replaced give, where those are on a disk."""
        mode = 0o777
        for location in (self._source, self._target):
            if location.is_local and os.path.exists(location.path):
                mode &= os.stat(location.path).st_mode
        return mode

    def _copy_attributes(self, path: str) -> None:
        mode = self._allowed_mode()
        if self._source.is_local:
            status = os.stat(self._source.path)
            for owner in (status.st_uid, -1) if hasattr(os, "chown") else ():
                with suppress(OSError):
                    os.chown(path, owner, status.st_gid)
                    break
            # Some file systems keep no modes or times.
            with suppress(OSError):
                shutil.copystat(self._source.path, path)
            if os.stat(path).st_gid != status.st_gid:
                # Another group gets no more than everyone does.
                mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
        if (present := stat.S_IMODE(os.stat(path).st_mode)) & ~mode:
            os.chmod(path, present & mode)
