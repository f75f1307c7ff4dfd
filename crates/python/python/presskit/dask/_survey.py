"""Finding the headers of a remote `.pkit` in many places at once.

Each header says where the next one is, so reading them in order takes a request for each block, one after
another. Instead a task searches each span of the file for its first header, and follows the chain from there.

What the tasks find is only a guess, since a stored block may itself contain a `.pkit`. The client walks the
true chain from the start of the file, and asks the file system only for a header that no task brought.
"""

from collections.abc import Sequence

from dask.base import compute
from dask.delayed import delayed
from fsspec.implementations.memory import MemoryFileSystem

from .. import _blocks, _native
from .._blocks import Block
from ._location import Location, Snapshot

SPAN = 64 << 20
"""The bytes of the file that one task covers. It reads half a block on average to find its first header."""
WINDOW = 1 << 20
"""About as many bytes as can be read in the time that another request takes."""
HEADER_LEN = 256
"""More than a header takes, unless its pipeline has dozens of settings."""
MAGIC = b"\xb7pk"


def index_all(files: Sequence[Snapshot], how: _native.Decoding) -> list[list[Block]]:
    """The blocks of each file. It fails if a block is lost or out of order, or if a file is cut short."""
    tasks = [
        [
            delayed(_survey)(file.location, start, min(start + SPAN, file.size), file.size)
            for start in range(0, file.size if _is_remote(file.location) else 0, SPAN)
        ]
        for file in files
    ]
    surveys = compute(*tasks) if any(tasks) else [[] for _ in files]
    return [_index(file, spans, how) for file, spans in zip(files, surveys, strict=True)]


def _is_remote(file: Location) -> bool:
    return not file.is_local and not isinstance(file.system, MemoryFileSystem)


def _index(file: Snapshot, spans: list[dict[int, bytes]], how: _native.Decoding) -> list[Block]:
    found = {position: start for span in spans for position, start in span.items()}

    def read_at(position: int, count: int) -> bytes:
        count, known = min(count, file.size - position), found.get(position, b"")
        return known[: max(count, 0)] if len(known) >= count else file.location.read_at(position, count)

    with file.location.named_in_errors():
        return _blocks.index(read_at, 0, file.size, how)


def _survey(source: Location, start: int, end: int, size: int) -> dict[int, bytes]:
    """The first bytes of all that looks like a block from `start` to `end`, by position."""
    window, found = _Window(source, size), {}
    position = window.find(start, end)
    while position < end:
        first_bytes, after = window.first_bytes(position, WINDOW), size + 1
        if header := _native.header(first_bytes):
            found[position], after = first_bytes, position + header[0]
        # Small blocks are fetched many at a time, and large ones are jumped over.
        ahead = WINDOW if after - position < WINDOW // 4 else 0
        is_chained = after == size or (after < size and _native.header(window.first_bytes(after, ahead)))
        position = after if is_chained else window.find(position + 1, end)
    return found


class _Window:
    """The part of a file that was fetched last."""

    def __init__(self, source: Location, size: int) -> None:
        self._source, self._size = source, size
        self._start, self._data = 0, b""

    def first_bytes(self, position: int, ahead: int) -> bytes:
        """`HEADER_LEN` bytes from `position`. If that takes a request, it fetches `ahead` more."""
        if not self._start <= position <= min(position + HEADER_LEN, self._size) <= self._end():
            count = min(HEADER_LEN + ahead, self._size - position)
            self._start, self._data = position, self._source.read_at(position, count)
        return self._data[position - self._start : position - self._start + HEADER_LEN]

    def find(self, position: int, end: int) -> int:
        """Where the magic number next stands, or at least `end` if that is nowhere before it."""
        while position < end and len(self.first_bytes(position, WINDOW)) > len(MAGIC):
            at = self._data.find(MAGIC, position - self._start)
            if at >= 0:
                return self._start + at
            position = self._end() - len(MAGIC) + 1
        return end

    def _end(self) -> int:
        return self._start + len(self._data)
