"""Compressing and decompressing one file on many workers.

Each task writes its part to a hidden folder beside the target. One last task copies the parts, one at a time,
into a file in that folder, and then moves it into place. Every attempt at a task writes under a new name, so a
task can be run again after its worker has died.

Decompressing to a local or mounted disk needs no parts. The place of every byte is known from the headers, so
the tasks write straight into the one file, and a task that is run again writes the same bytes.
"""

import posixpath
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Unpack

from dask.delayed import delayed
from fsspec.implementations.local import LocalFileSystem

from .. import _native
from .._errors import CorruptError, ParameterError
from .._options import CompressOptions, DecompressOptions
from ._split import Location, Path, Share, byte_count, split


def compress(
    source: Path,
    target: Path,
    *,
    blocksize: int | str = "32 MiB",
    storage_options: dict[str, Any] | None = None,
    **options: Unpack[CompressOptions],
) -> None:
    """Compresses `source` to the `.pkit` `target`, which appears only when it is complete.

    Each task takes about `blocksize` bytes of the original, in whole blocks. The result is the file that
    `presskit.compress` and the command write.
    """
    if options.get("format") not in (None, "pkit"):
        raise ParameterError("only a .pkit can be written in parts")
    unit = _native.Encoding(**options).unit
    step = max(byte_count(blocksize) // unit, 1) * unit
    origin = Location.of(source, storage_options)
    size = origin.system.size(origin.path)
    ranges = [(start, min(start + step, size)) for start in range(0, max(size, 1), step)]
    makers = [partial(_compress_range, origin, start, end, options) for start, end in ranges]
    _write(makers, origin, Location.of(target, storage_options), is_pkit=True)


def decompress(
    source: Path,
    target: Path,
    *,
    blocksize: int | str = "8 MiB",
    storage_options: dict[str, Any] | None = None,
    **options: Unpack[DecompressOptions],
) -> None:
    """Decompresses the `.pkit` `source` to `target`, which appears only when it is complete.

    Each task takes about `blocksize` compressed bytes, in whole blocks.
    """
    origin = Location.of(source, storage_options)
    shares, goal = split(origin, blocksize, options), Location.of(target, storage_options)
    if not isinstance(goal.system, LocalFileSystem):
        return _write([share.read for share in shares], origin, goal, is_pkit=False)
    with _staging(origin, goal) as folder:
        whole = _new_file(folder)
        whole.system.touch(whole.path)
        delayed(list)([delayed(_write_in_place)(share, whole) for share in shares]).compute()
        goal.system.mv(whole.path, goal.path)


def _compress_range(source: Location, start: int, end: int, options: CompressOptions) -> bytes:
    data = source.system.cat_file(source.path, start, end)
    if len(data) != end - start:
        raise CorruptError("the source changed while it was being read")
    return _native.compress(data, _native.Encoding(**options))


def _write(makers: Sequence[Callable[[], bytes]], source: Location, target: Location, is_pkit: bool) -> None:
    with _staging(source, target) as folder:
        parts = [delayed(_write_part)(make, folder) for make in makers]
        target.system.mv(delayed(_join)(parts, folder, is_pkit).compute(), target.path)


@contextmanager
def _staging(source: Location, target: Location) -> Iterator[Location]:
    """A new hidden folder beside `target`, which is removed afterwards."""
    if source == target:
        raise ParameterError("the target is the source")
    if target.system.isdir(target.path):
        raise IsADirectoryError(target.path)
    parent, name = posixpath.split(target.path)
    folder = Location(target.system, posixpath.join(parent, f".{name}.{uuid.uuid4().hex}.parts"))
    folder.system.makedirs(folder.path)
    try:
        yield folder
    finally:
        if folder.system.exists(folder.path):
            folder.system.rm(folder.path, recursive=True)


def _write_in_place(share: Share, whole: Location) -> None:
    with open(whole.path, "r+b") as file:
        file.seek(share.blocks[0].start)
        file.write(share.read())


def _new_file(folder: Location) -> Location:
    return Location(folder.system, posixpath.join(folder.path, uuid.uuid4().hex))


def _write_part(make: Callable[[], bytes], folder: Location) -> tuple[str, int]:
    part, data = _new_file(folder), make()
    part.system.pipe_file(part.path, data)
    return part.path, len(data)


def _join(parts: list[tuple[str, int]], folder: Location, is_pkit: bool) -> str:
    whole, joiner = _new_file(folder), _native.Joiner()
    with whole.open("wb") as file:
        for number, (path, size) in enumerate(parts, 1):
            data = folder.system.cat_file(path)
            if len(data) != size:
                raise CorruptError(f"part {number} has {len(data)} bytes, where {size} were written")
            file.write(joiner.push(data, number == len(parts)) if is_pkit else data)
    return whole.path
