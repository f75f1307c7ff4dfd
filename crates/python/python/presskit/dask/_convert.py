"""Compressing and decompressing one file on many workers.

Each task writes its part to a hidden folder beside the target. One last task copies the parts, one at a time,
into a file in that folder, which is then moved into place. Every attempt at a task writes under a new name, so
a task can be run again after its worker has died.

Decompressing to a local or mounted disk needs no parts. The place of every byte is known from the headers, so
the tasks write straight into the one file, and a task that is run again writes the same bytes.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import IO, Any, Unpack

from dask.base import compute
from dask.delayed import delayed

from .. import _native, _options, _target
from .._errors import CorruptError, ParameterError
from .._options import CompressOptions, DecompressOptions
from ._location import Location, Path, Snapshot
from ._split import Share, byte_count, split
from ._staging import Staging, check_target, is_stream

Maker = Callable[[], bytes]

STREAM_BATCH = 8
"""The parts that are made at once for a pipe, all of which the client holds."""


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
    unit = _options.encoding(options).unit
    step = max(byte_count(blocksize) // unit, 1) * unit
    origin, goal = _ends(source, target, storage_options)
    if options.get("format") is None:
        _target.warn_of_ending(goal.path, stacklevel=2)
    starts = range(0, max(origin.size, 1), step)
    makers = [partial(_compress_range, origin, start, step, options) for start in starts]
    _write(makers, origin, goal, is_pkit=True)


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
    origin, goal = _ends(source, target, storage_options)
    [shares] = split([origin], blocksize, options)
    if not goal.is_local or is_stream(goal):
        return _write([share.read for share in shares], origin, goal, is_pkit=False)
    with Staging(origin.location, goal) as staging:
        whole = staging.new_file()
        whole.system.touch(whole.path)
        delayed(list)([delayed(_write_in_place)(share, whole) for share in shares]).compute()
        staging.commit(whole)


def _ends(source: Path, target: Path, storage_options: dict[str, Any] | None) -> tuple[Snapshot, Location]:
    origin, goal = Snapshot.of(Location.of(source, storage_options)), Location.of(target, storage_options)
    check_target(origin.location, goal)
    return origin, goal


def _compress_range(source: Snapshot, start: int, step: int, options: CompressOptions) -> bytes:
    # The last task asks for a byte too many, which shows whether the file is longer than it was said to be.
    data = source.location.read_at(start, min(step, source.size + 1 - start))
    # Plain bytes have no checksum to show that they are of the same version as the other tasks'.
    source.check_unchanged()
    if len(data) != min(step, source.size - start):
        raise source.changed()
    return _native.compress(data, _options.encoding(options))


def _write(makers: Sequence[Maker], source: Snapshot, target: Location, is_pkit: bool) -> None:
    if is_stream(target):
        with open(target.path, "ab") as stream:
            return _concatenate(_in_batches(makers), len(makers), stream, is_pkit)
    with Staging(source.location, target) as staging:
        parts = [delayed(_write_part)(make, staging) for make in makers]
        whole = delayed(_join)(parts, staging, is_pkit)
        if target.is_local:
            staging.commit(Location(target.system, whole.compute()))
        else:
            # Copying a large object takes many requests, so that too is left to a worker.
            delayed(staging.commit)(delayed(Location)(target.system, whole)).compute()


def _in_batches(makers: Sequence[Maker]) -> Iterator[bytes]:
    for start in range(0, len(makers), STREAM_BATCH):
        yield from compute(*(delayed(make)() for make in makers[start : start + STREAM_BATCH]))


def _write_in_place(share: Share, whole: Location) -> None:
    with open(whole.path, "r+b") as file:
        file.seek(share.blocks[0].start)
        file.write(share.read())


def _write_part(make: Maker, staging: Staging) -> tuple[str, int]:
    part, data = staging.new_file(), make()
    with staging.create(part, len(data)) as file:
        file.write(data)
    return part.path, len(data)


def _join(parts: list[tuple[str, int]], staging: Staging, is_pkit: bool) -> str:
    whole = staging.new_file()

    def read_parts() -> Iterator[bytes]:
        for number, (path, size) in enumerate(parts, 1):
            data = Location(whole.system, path).read_at(0, size + 1)
            if len(data) != size:
                raise CorruptError(f"part {number} has {len(data)} bytes, where {size} were written")
            yield data

    with staging.create(whole, sum(size for _, size in parts)) as file:
        _concatenate(read_parts(), len(parts), file, is_pkit)
    return whole.path


def _concatenate(parts: Iterable[bytes], count: int, file: IO[bytes], is_pkit: bool) -> None:
    joiner = _native.Joiner()
    for number, data in enumerate(parts, 1):
        file.write(joiner.push(data, number == count) if is_pkit else data)
