"""The blocks of a `.pkit`, each of which can be decoded alone."""

from collections.abc import Callable
from typing import NamedTuple

from . import _native
from ._errors import CorruptError

ReadAt = Callable[[int, int], bytes]
"""Takes a position in a file and a count, and gives that many bytes unless the file ends first."""


class Block(NamedTuple):
    """Where a block lies in the original and in the file, and the checksum in its header."""

    start: int
    end: int
    file_start: int
    file_end: int
    checksum: int

    @property
    def file_size(self) -> int:
        return self.file_end - self.file_start

    def decode(self, packed: bytes, how: _native.Decoding) -> bytes:
        """The original bytes, given what now lies at the block's place in the file."""
        if len(packed) != self.file_size or _native.header(packed) != (self.file_size, self.checksum):
            raise CorruptError(f"the file changed while it was being read (at byte {self.file_start})")
        return _native.decompress_block(packed, self.file_start, how)


def index(read_at: ReadAt, start: int, end: int, how: _native.Decoding) -> list[Block]:
    """The blocks from `start` to `end`. It reads only headers, and fails if a block is lost."""
    return [Block(*fields) for fields in _native.index(read_at, start, end, how)]
