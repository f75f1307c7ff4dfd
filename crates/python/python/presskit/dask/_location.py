"""Files on any file system of fsspec's."""

import errno
import os
import posixpath
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from glob import has_magic
from typing import Any, Self

from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

from .._errors import CorruptError, Error, ParameterError

Path = str | os.PathLike[str]

VERSION_KEYS = (
    "size",
    "ETag",
    "etag",
    "generation",
    "ino",
    "created",
    "mtime",
    "LastModified",
    "last_modified",
)
"""What the various file systems tell of a file that changes with its content."""


@dataclass(frozen=True)
class Location:
    """A name on some file system, in a form that can be sent to a worker. It is never taken for a glob."""

    system: Any
    path: str

    @classmethod
    def of(cls, path: Path, storage_options: dict[str, Any] | None) -> Self:
        return cls(*url_to_fs(os.fspath(path), **(storage_options or {})))

    @property
    def is_local(self) -> bool:
        return isinstance(self.system, LocalFileSystem)

    def child(self, name: str) -> Self:
        return type(self)(self.system, posixpath.join(self.path, name))

    def parent(self) -> Self:
        return type(self)(self.system, posixpath.dirname(self.path))

    def is_file(self) -> bool:
        self.system.invalidate_cache(self.path)
        return bool(self.system.isfile(self.path))

    def info(self) -> dict[str, Any]:
        """What the file system says now, and not what fsspec remembers of a listing."""
        if self.is_local:
            status = os.stat(self.path)
            kind = "file" if stat.S_ISREG(status.st_mode) else "other"
            kind = "directory" if stat.S_ISDIR(status.st_mode) else kind
            return {"type": kind, "size": status.st_size, "ino": status.st_ino, "mtime": status.st_mtime_ns}
        self.system.invalidate_cache(self.path)
        return dict(self.system.info(self.path))

    def read_at(self, position: int, count: int) -> bytes:
        """The `count` bytes at `position`, or fewer if the file ends first."""
        try:
            return bytes(self.system.cat_file(self.path, start=position, end=position + count))
        except OSError:
            # An object store refuses a range that starts at or after the end.
            if self.info()["size"] > position:
                raise
            return b""

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except Error as error:
            raise type(error)(f"{self.path}: {error}") from None


@dataclass(frozen=True)
class Snapshot:
    """A regular file as it was at one moment."""

    location: Location
    size: int
    version: str

    @classmethod
    def of(cls, location: Location) -> Self:
        info = location.info()
        if info["type"] == "directory":
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), location.path)
        if info["type"] == "other" or info["size"] is None:
            raise ParameterError(f"{location.path} is not a regular file, so workers cannot share it")
        return cls(location, info["size"], repr([info.get(key) for key in VERSION_KEYS]))

    def check_unchanged(self) -> None:
        if self.of(self.location).version != self.version:
            raise self.changed()

    def changed(self) -> CorruptError:
        return CorruptError(f"{self.location.path}: the file changed while it was being read")


def expand(paths: Path | Iterable[Path], storage_options: dict[str, Any] | None) -> list[Location]:
    """The files that some names and globs stand for. A name that a file has is not taken for a glob."""
    found = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        location = Location.of(path, storage_options)
        if not has_magic(location.path) or location.is_file():
            found.append(location)
            continue
        location.system.invalidate_cache()
        matches = location.system.glob(location.path, detail=True)
        names = sorted(name for name, info in matches.items() if info["type"] != "directory")
        if not names:
            raise FileNotFoundError(errno.ENOENT, "no file matches", os.fspath(path))
        found += [Location(location.system, name) for name in names]
    if not found:
        raise ParameterError("the list of paths is empty")
    return found
