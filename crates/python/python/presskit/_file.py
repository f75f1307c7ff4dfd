"""Compressed files as file objects."""

import builtins
import codecs
import io
import os
import sys
import threading
from types import TracebackType
from typing import IO, TYPE_CHECKING, Literal, Unpack, cast, overload

from . import _options, _raw, _target
from ._buffer import in_pieces
from ._codec import Compressor
from ._errors import BrokenStreamError, ParameterError, ParameterTypeError
from ._options import CompressOptions, DecompressOptions, FileOptions
from ._reader import Reader

if TYPE_CHECKING:
    from typing_extensions import Buffer

Source = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]
BinaryMode = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
TextMode = Literal["rt", "wt", "xt", "at"]


def is_failure(error: BaseException | None) -> bool:
    """Whether a `with` block that ends in `error` has failed, and was not simply left."""
    if isinstance(error, SystemExit):
        return error.code not in (None, 0)
    return error is not None and not isinstance(error, GeneratorExit)


class PresskitFile(io.BufferedIOBase):
    """A compressed file in binary mode, like `bz2.BZ2File`. Threads may share it.

    `file` is a path or a file object, which is then left open. Appending adds a stream in the format that is
    there, and reading gives all the streams as one. Seeking in a `.pkit` decodes only the block that is read.

    If a `with` block fails, the stream is left without its end mark, so that a part of the data cannot pass
    for the whole. `presskit --recover` saves what was written.
    """

    _closes_file_objects = False

    def __init__(
        self,
        file: Source,
        mode: BinaryMode = "r",
        *,
        compresslevel: int | None = None,
        **options: Unpack[FileOptions],
    ) -> None:
        self._lock = threading.RLock()
        self._reader: Reader | None = None
        self._compressor: Compressor | None = None
        self._owned: IO[bytes] | None = None
        self._written = 0
        self._is_broken = False
        self._follows_data = False
        # A text file writes a byte-order mark only into a file that says it can seek, and is at its start.
        self._claims_to_seek = False
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ParameterError(f"invalid mode: {mode!r}")
        self.mode = mode[0] + "b"
        is_path = isinstance(file, str | bytes | os.PathLike)
        if not is_path and not hasattr(file, "read" if self.mode == "rb" else "write"):
            raise ParameterTypeError(f"the file must be a path or a file object, not {file!r}")
        if isinstance(file, io.TextIOBase):
            raise ParameterTypeError("the file object must be in binary mode")
        # Everything is checked before the file is opened, which may empty it.
        if self.mode == "rb":
            compressor = None
            _options.decoding(options)
        else:
            compressor = self._new_compressor(file, compresslevel, cast(CompressOptions, options))
        if isinstance(file, str | bytes | os.PathLike):
            file = builtins.open(file, self.mode)  # noqa: SIM115 (`close` closes it)
        self._file, self._compressor = file, compressor
        self._owned = file if is_path or self._closes_file_objects else None
        if compressor is None:
            self._reader = Reader(file, cast(DecompressOptions, options))

    def _new_compressor(self, file: Source, level: int | None, options: CompressOptions) -> Compressor:
        is_path, start = isinstance(file, str | bytes | os.PathLike), b""
        is_named = options.get("format") is not None
        if self.mode == "ab":
            start = _target.start_of_path(file) if is_path else _target.start_of_object(cast(IO[bytes], file))
            may_embed = not (is_path or self._closes_file_objects)
            options["format"] = _target.format_to_append(start, options.get("format"), may_embed)
            self._follows_data = _target.holds_data(start)
        compressor = Compressor(level, **options)
        if not start and not is_named:
            # The warning is to name the caller's line, whether or not that went through `open`.
            stacklevel = 4 if sys._getframe(2).f_globals is globals() else 3
            _target.warn_of_ending(file if is_path else getattr(file, "name", None), stacklevel)
        return compressor

    @property
    def name(self) -> object:
        """The name of the compressed file."""
        return self._file.name

    def fileno(self) -> int:
        self._check_open()
        return self._file.fileno()

    def readable(self) -> bool:
        self._check_open()
        return self.mode == "rb"

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self._reading().seekable() if self.readable() else self._claims_to_seek

    def read(self, size: int | None = -1) -> bytes:
        with self._lock:
            return self._reading().read(size)

    def read1(self, size: int = -1) -> bytes:
        with self._lock:
            return self._reading().read1(size)

    def readline(self, size: int | None = -1) -> bytes:
        with self._lock:
            return (self._reader or self._reading()).readline(size)

    def peek(self, size: int = 0) -> bytes:
        """Some of the next bytes, which stay unread."""
        with self._lock:
            return self._reading().peek()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        with self._lock:
            return self._reading().seek(offset, whence)

    def tell(self) -> int:
        with self._lock:
            return self._reading().tell() if self.readable() else self._written

    def write(self, data: "Buffer") -> int:
        with self._lock:
            compressor = self._writing()

            def send(piece: bytes) -> None:
                # Unless all of the write succeeds, data is lost, and the stream must never get its end mark.
                self._is_broken = True
                _raw.write_all(self._file, compressor.compress(piece))

            count = in_pieces(data, send)
            self._is_broken = False
            self._written += count
            return count

    def sync(self) -> None:
        """Makes all that was written so far readable from the file, at some cost in size.

        `flush` does not, as in `bz2`, because text files and loggers call it after every line.
        """
        with self._lock:
            self._drain("sync")
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        """Ends the stream, and closes the file if this object opened it."""
        with self._lock:
            try:
                if self._compressor is not None and not self._is_broken:
                    self._drain("finish")
            finally:
                owned, self._owned, self._compressor, self._reader = self._owned, None, None, None
                super().close()
                if owned is not None:
                    owned.close()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        try:
            if is_failure(error):
                self._abandon()
        finally:
            self.close()

    def _abandon(self) -> None:
        """Writes out what is held, and sees to it that no end mark follows."""
        with self._lock:
            try:
                if self._compressor is not None and not self._is_broken:
                    self.sync()
            finally:
                self._is_broken = True

    def _drain(self, flush: Literal["sync", "finish"]) -> None:
        compressor = self._writing()
        self._is_broken = True
        _raw.write_all(self._file, compressor.flush(flush))
        self._is_broken = False

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> Reader:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _writing(self) -> Compressor:
        if self._compressor is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        if self._is_broken:
            raise BrokenStreamError("the stream is broken by an earlier error")
        return self._compressor


class TextFile(io.TextIOWrapper):
    """A text file that threads may write together, and that passes on how its `with` block ended."""

    def __init__(self, binary: PresskitFile, encoding: str, errors: str | None, newline: str | None) -> None:
        self._binary = binary
        if binary._follows_data and encoding != "locale" and codecs.lookup(encoding).name == "utf-8-sig":
            encoding = "utf-8"
        binary._claims_to_seek = not binary._follows_data
        super().__init__(cast(IO[bytes], binary), encoding, errors, newline)
        binary._claims_to_seek = False

    def write(self, text: str) -> int:
        with self._binary._lock:
            return super().write(text)

    def flush(self) -> None:
        with self._binary._lock:
            super().flush()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if not self.closed:
            try:
                self.flush()
            except BaseException:
                self._binary.__exit__(*sys.exc_info())
                raise
            self._binary.__exit__(kind, error, trace)


@overload
def open(
    file: Source, mode: BinaryMode = "rb", compresslevel: int | None = None, **options: Unpack[FileOptions]
) -> PresskitFile: ...
@overload
def open(
    file: Source,
    mode: TextMode,
    compresslevel: int | None = None,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> io.TextIOWrapper: ...
def open(
    file: Source,
    mode: str = "rb",
    compresslevel: int | None = None,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[FileOptions],
) -> PresskitFile | io.TextIOWrapper:
    """Opens a compressed file in binary or text mode, like `bz2.open`. See `PresskitFile`."""
    if mode not in ("rt", "wt", "xt", "at"):
        if (encoding, errors, newline) != (None, None, None):
            raise ParameterError("encoding, errors and newline need a text mode, such as 'rt'")
        return PresskitFile(file, cast(BinaryMode, mode), compresslevel=compresslevel, **options)
    encoding = io.text_encoding(encoding)
    _options.check_text(encoding, errors, newline)
    binary = PresskitFile(file, cast(BinaryMode, mode[0]), compresslevel=compresslevel, **options)
    return TextFile(binary, encoding, errors, newline)
