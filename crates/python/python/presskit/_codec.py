"""Compressing and decompressing in one call, and in pieces."""

import threading
from enum import IntEnum
from typing import TYPE_CHECKING, Literal, Unpack

from . import _native, _options
from ._buffer import as_bytes, in_pieces
from ._errors import Error, ParameterError
from ._options import CompressOptions, DecompressOptions

if TYPE_CHECKING:
    from typing_extensions import Buffer

MAGIC_LEN = 4
"""The bytes that it takes to recognise a format."""
MEMBER_MAGIC = {"gzip": b"\x1f\x8b", "bzip2": b"BZh"}
"""How a stream starts, in the formats whose files often have many."""


class Flush(IntEnum):
    """What `_native.Codec.process` is told of the input to come."""

    NONE = 0
    SYNC = 1
    FULL = 2
    FINISH = 3


class Status(IntEnum):
    """Why `_native.Codec.process` returned."""

    NEEDS_INPUT = 0
    HAS_OUTPUT = 1
    DONE = 2


def compress(data: "Buffer", compresslevel: int | None = None, **options: Unpack[CompressOptions]) -> bytes:
    """Compresses `data`, which may be any buffer, to a `.pkit` or to the `format` that is given."""
    if type(data) is bytes:
        return _native.compress(data, _options.encoding(_options.with_level(options, compresslevel)))
    compressor = Compressor(compresslevel, **options)
    return compressor.compress(data) + compressor.flush()


def decompress(data: "Buffer", **options: Unpack[DecompressOptions]) -> bytes:
    """Decompresses a whole file, which may be several joined. Any other bytes after it are an error."""
    return _native.decompress(as_bytes(data), _options.decoding(options))


class Compressor:
    """Compresses data that comes in pieces, like `bz2.BZ2Compressor`. Threads may share it."""

    def __init__(self, compresslevel: int | None = None, **options: Unpack[CompressOptions]) -> None:
        self._lock = threading.RLock()
        self._codec = _native.Codec.encoder(_options.encoding(_options.with_level(options, compresslevel)))
        self._is_finished = False

    def compress(self, data: "Buffer") -> bytes:
        """Takes more data, and returns whatever output is ready, which is often nothing."""
        outputs: list[bytes] = []
        with self._lock:
            try:
                in_pieces(data, lambda piece: outputs.append(self._process(piece, Flush.NONE)))
            except BaseException:
                if outputs:
                    self._codec.abandon()
                raise
        return b"".join(outputs)

    def flush(self, mode: Literal["finish", "sync", "full"] = "finish") -> bytes:
        """Returns the rest of the output, and ends the stream.

        With `"sync"` the stream goes on, and all the data so far can be decoded. With `"full"`, later output
        also does not depend on earlier data.
        """
        if mode not in ("finish", "sync", "full"):
            raise ParameterError(f"the mode must be 'finish', 'sync' or 'full', not {mode!r}")
        with self._lock:
            return self._process(b"", Flush[mode.upper()])

    def _process(self, data: bytes, flush: Flush) -> bytes:
        if self._is_finished:
            raise ParameterError("the stream has been finished")
        self._is_finished = flush == Flush.FINISH
        return self._codec.process(data, 0, flush, -1)[0]


class Decompressor:
    """Decompresses data that comes in pieces, like `bz2.BZ2Decompressor`. Threads may share it.

    It stops at the end of one stream. Call `flush` at the end of the data to learn whether that was cut
    short. `.Z` has no end mark, so only `flush` ends it.

    A gzip or bzip2 file may have many streams. If another follows, a further call of either method goes on
    into it and all the rest.

    Attributes:
        eof: Whether the end of the stream has been reached.
        needs_input: Whether more data is needed before there can be more output.
        unused_data: What was given after the end of the stream.
    """

    _extent: Literal["stream", "streams", "file"] = "stream"

    def __init__(self, **options: Unpack[DecompressOptions]) -> None:
        self._lock = threading.RLock()
        self._how = _options.decoding(options)
        self._bytes_to_recognise = 0 if options.get("format") else MAGIC_LEN
        self._codec: _native.Codec | None = None
        self._format = ""
        self._input, self._consumed = b"", 0
        self.eof = False
        self.needs_input = True
        self.unused_data = b""

    def decompress(self, data: "Buffer", max_length: int = -1) -> bytes:
        """Takes more data, and returns output: at most `max_length` bytes, unless that is negative."""
        data = as_bytes(data)
        with self._lock:
            if self.eof and not self._go_on(data):
                raise EOFError("the end of the stream has already been reached")
            return self._process(data, Flush.NONE, max_length)

    def flush(self, max_length: int = -1) -> bytes:
        """Says that the data has ended, and returns the rest of the output, or `max_length` bytes of it."""
        with self._lock:
            if self.eof and not (_native.detect(self.unused_data) == self._format and self._go_on(b"")):
                return b""
            return self._process(b"", Flush.FINISH, max_length)

    def _go_on(self, data: bytes) -> bool:
        """Gets ready for the further streams of a gzip or bzip2 file, if one starts here."""
        magic = MEMBER_MAGIC.get(self._format, b"")
        start = (self.unused_data + data)[: len(magic)]
        if self._codec is None or not start or not magic.startswith(start):
            return False
        self._codec = _native.Codec.decoder(magic, self._how, "streams")
        self._input, self._consumed, self.unused_data, self.eof = self.unused_data, 0, b"", False
        return True

    def _process(self, data: bytes, flush: Flush, max_length: int) -> bytes:
        if data:
            self._input, self._consumed = self._input[self._consumed :] + data, 0
        if self._codec is None:
            if len(self._input) < self._bytes_to_recognise and flush != Flush.FINISH:
                return b""
            self._format = self._how.format_of(self._input)
            self._codec = _native.Codec.decoder(self._input, self._how, self._extent)
        try:
            output, consumed, status = self._codec.process(self._input, self._consumed, flush, max_length)
        except Error:
            self.needs_input = False
            raise
        self._consumed += consumed
        if status == Status.DONE:
            self.eof, self.unused_data = True, self._codec.overread() + self._input[self._consumed :]
        if self.eof or self._consumed == len(self._input):
            self._input, self._consumed = b"", 0
        self.needs_input = status == Status.NEEDS_INPUT
        return output


class FileDecompressor(Decompressor):
    """Reads every stream of a file, and fails if anything but zeros follows them."""

    _extent = "file"
