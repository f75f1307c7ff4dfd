"""Reading and writing any file object, including one that moves fewer bytes than it is asked to."""

import errno
import io
from typing import IO


def read_some(file: IO[bytes], size: int) -> bytes:
    """Up to `size` bytes. There are none only at the end."""
    # `read1` returns what has arrived, where `read` would wait for a pipe to fill the chunk. But it gives no
    # bytes both at the end and when it would block, and only `read` tells the two apart.
    data = file.read1(size) if hasattr(file, "read1") else None
    data = data or file.read(size)
    if data is None:
        raise BlockingIOError(errno.EAGAIN, "the file is non-blocking, and has no data yet")
    return data


def read_at(file: IO[bytes], position: int, size: int) -> bytes:
    """The `size` bytes at `position`, or fewer if the file ends first."""
    file.seek(position)
    pieces = []
    while size and (piece := read_some(file, size)):
        pieces.append(piece)
        size -= len(piece)
    return b"".join(pieces)


def write_all(file: IO[bytes], data: bytes) -> None:
    """Writes every byte of `data`, or fails."""
    written = 0
    while written < len(data):
        count: int | None = file.write(memoryview(data)[written:] if written else data)
        # From a raw file `None` means that it would block. Other objects simply keep no count.
        if count is None and not isinstance(file, io.RawIOBase):
            return
        if not count:
            raise BlockingIOError(errno.EAGAIN, "the file takes no more bytes for now")
        written += count
