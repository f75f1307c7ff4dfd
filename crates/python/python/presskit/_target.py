"""Looking at a file before it is written: what it holds, and what its name promises."""

import builtins
import io
import os
import warnings
from contextlib import suppress
from typing import IO, Any

from . import _native, _raw
from ._codec import decompress
from ._errors import Error, ParameterError

JOINABLE = ("pkit", "gzip", "bzip2")
"""The formats in which one stream may follow another."""
OTHER_ENDINGS = {"tgz": "gzip", "tbz": "bzip2", "tbz2": "bzip2", "taz": "z"}
FOREIGN_ENDINGS = ("xz", "lzma", "zst", "lz4", "br", "zip", "7z")
START_LEN = 256
"""More than a file takes whose stream is empty."""


def start_of_path(path: Any) -> bytes:
    """The first bytes of a regular file, or none if there is no such file or it may not be read."""
    if not os.path.isfile(path):
        return b""
    with suppress(PermissionError), builtins.open(path, "rb") as file:
        return file.read(START_LEN)
    return b""


def start_of_object(file: IO[bytes]) -> bytes:
    """The first bytes of a file that is open for appending, or none if there is no way to see them."""
    system, path = getattr(file, "fs", None), getattr(file, "path", None)
    if hasattr(system, "cat_file") and system is not None and isinstance(path, str):
        system.invalidate_cache(path)
        has_bytes = system.isfile(path) and system.size(path)
        return bytes(system.cat_file(path, start=0, end=START_LEN)) if has_bytes else b""
    if isinstance(file, io.IOBase) and file.readable() and file.seekable():
        position = file.tell()
        try:
            return _raw.read_at(file, 0, START_LEN)
        finally:
            file.seek(position)
    name = getattr(file, "name", None)
    with suppress(AttributeError, OSError):
        if isinstance(name, str | bytes) and os.path.samestat(os.stat(name), os.fstat(file.fileno())):
            return start_of_path(name)
    return b""


def holds_data(start: bytes) -> bool:
    """Whether a file that begins with `start` decompresses to anything."""
    try:
        return bool(start and decompress(start, max_output=1))
    except Error:
        return True


def format_to_append(start: bytes, asked: str | None, may_embed: bool) -> str | None:
    """The format in which to go on with a file that begins with `start`.

    With `may_embed`, the stream may also follow data that is not compressed.
    """
    found = _native.detect(start)
    if start and found is None and not may_embed:
        raise ParameterError("cannot append, because the file is in no format that can be recognised")
    name = asked.partition(":")[0] if isinstance(asked, str) else found or "pkit"
    if found not in (None, name):
        raise ParameterError(f"cannot append {name} data to a {found} file")
    if name not in JOINABLE:
        raise ParameterError(f"only {', '.join(JOINABLE)} files can be appended to, and not {name}")
    return found if asked is None else asked


def warn_of_ending(name: object, stacklevel: int) -> None:
    """Warns if a file that is about to get `.pkit` data is named like another kind of compressed file."""
    if not isinstance(name, str | bytes | os.PathLike):
        return
    path = os.fsdecode(name)
    ending = os.path.splitext(path)[1][1:].lower()
    meant = OTHER_ENDINGS.get(ending) or _native.format_of_ending(ending)
    if meant not in (None, "pkit") or ending in FOREIGN_ENDINGS:
        advice = f"; for {meant} data, give presskit.open format={meant!r}" if meant else ""
        warnings.warn(f"{path} will hold .pkit data despite its name{advice}", stacklevel=stacklevel + 1)
