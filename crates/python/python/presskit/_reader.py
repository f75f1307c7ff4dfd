"""The original bytes of a compressed file, read in any amounts and from any position.

`io.BufferedReader` is not used, because it drops the bytes that it has gathered when its source fails.
"""

import io
import operator
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import IO

from . import _blocks, _options, _raw
from ._codec import MAGIC_LEN, FileDecompressor
from ._errors import Error, ParameterError
from ._options import DecompressOptions

CHUNK = 256 << 10


class Reader:
    """It decodes from start to end until it is asked to seek.

    From then on a `.pkit` is read through its index, one block at a time. Any other file, and a `.pkit` whose
    headers are damaged, is decoded up to the new position, from the start if that lies behind.
    """

    def __init__(self, file: IO[bytes], options: DecompressOptions) -> None:
        self._file, self._options, self._how = file, options, _options.decoding(options)
        self._origin = file.tell() if self.seekable() else 0
        self._decompressor = FileDecompressor(**options)
        self._index: list[_blocks.Block] | None = None
        self._has_tried_index = False
        self._hold(b"", 0)

    def seekable(self) -> bool:
        return hasattr(self._file, "seekable") and self._file.seekable()

    def tell(self) -> int:
        return self._start + self._held.tell()

    def read(self, size: int | None) -> bytes:
        return self._gather(io.BytesIO.read, size, None)

    def readline(self, size: int | None) -> bytes:
        if size == -1:
            line = self._held.readline()
            if line.endswith(b"\n"):
                return line
            self._held.seek(-len(line), io.SEEK_CUR)
        return self._gather(io.BytesIO.readline, size, b"\n")

    def read1(self, size: int) -> bytes:
        if size != 0:
            self._fill()
        return self._held.read(size)

    def peek(self) -> bytes:
        data = self.read1(io.DEFAULT_BUFFER_SIZE)
        self._held.seek(-len(data), io.SEEK_CUR)
        return data

    def seek(self, offset: int, whence: int) -> int:
        offset = operator.index(offset)
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ParameterError(f"whence must be 0, 1 or 2, not {whence!r}")
        if not self.seekable():
            raise io.UnsupportedOperation("the compressed file cannot seek")
        if whence != io.SEEK_SET:
            offset += self.tell() if whence == io.SEEK_CUR else self._length()
        offset = max(offset, 0)
        if not self._start <= offset <= self._end:
            if index := self._indexed():
                self._hold(b"", min(offset, index[-1].end))
            elif offset < self._start:
                self._file.seek(self._origin)
                self._decompressor = FileDecompressor(**self._options)
                self._hold(b"", 0)
            while self._end < offset and self._advance():
                pass
        self._held.seek(min(offset, self._end) - self._start)
        return self.tell()

    def _gather(
        self, take: Callable[[io.BytesIO, int], bytes], size: int | None, last: bytes | None
    ) -> bytes:
        """Calls `take` on one chunk after another, until there are `size` bytes or they end with `last`."""
        size = -1 if size is None else operator.index(size)
        start, pieces = self.tell(), []
        try:
            while size and self._fill():
                pieces.append(take(self._held, size))
                size -= len(pieces[-1])
                if last and pieces[-1].endswith(last):
                    break
        except Error as error:
            # Returning these bytes would make the fault look like the end of the file.
            error.partial = b"".join(pieces)
            raise
        except BaseException:
            # The source may recover, as one does that is non-blocking, so the bytes stay unread.
            self._hold(b"".join(pieces) + self._held.read(), start)
            raise
        return b"".join(pieces)

    def _hold(self, data: bytes, start: int) -> None:
        """Makes `data`, which lies at `start` in the original, the next bytes to be read."""
        self._held, self._start, self._end = io.BytesIO(data), start, start + len(data)

    def _fill(self) -> bool:
        """Makes sure that an unread byte is held, and returns false if the file has no more."""
        return self.tell() < self._end or self._advance()

    def _advance(self) -> bool:
        """Moves on to the bytes after those that are held, and returns whether there are any."""
        position = self._end
        if self._index is None:
            if data := self._next_chunk():
                self._hold(data, position)
            return bool(data)
        number = bisect_right(self._index, position, key=lambda block: block.end)
        if number == len(self._index):
            return False
        block = self._index[number]
        packed = _raw.read_at(self._file, block.file_start, block.file_size)
        self._hold(block.decode(packed, self._how), block.start)
        self._held.seek(position - block.start)
        return True

    def _next_chunk(self) -> bytes:
        decompressor, output = self._decompressor, b""
        try:
            while not output and not decompressor.eof:
                if not decompressor.needs_input:
                    output = decompressor.decompress(b"", CHUNK)
                elif data := _raw.read_some(self._file, CHUNK):
                    output = decompressor.decompress(data, CHUNK)
                else:
                    output = decompressor.flush(CHUNK)
        except Error as error:
            # The good data goes first. The decompressor fails again when it is next called.
            if not error.partial:
                raise
            return error.partial
        return output

    def _indexed(self) -> list[_blocks.Block] | None:
        """The blocks, if this is a `.pkit` with sound headers."""
        if not self._has_tried_index:
            position, read_at = self._file.tell(), partial(_raw.read_at, self._file)
            try:
                if self._how.format_of(read_at(self._origin, MAGIC_LEN)) == "pkit":
                    self._file.seek(0, io.SEEK_END)
                    self._index = _blocks.index(read_at, self._origin, self._file.tell(), self._how)
            except Error:
                pass  # Decoding from the start gives the data before the fault, and then reports it.
            finally:
                self._file.seek(position)
            self._has_tried_index = True
        return self._index

    def _length(self) -> int:
        if index := self._indexed():
            return index[-1].end
        while self._advance():
            pass
        return self._end
