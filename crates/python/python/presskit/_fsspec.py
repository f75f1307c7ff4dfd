"""Teaching fsspec, and so Dask, to open `.pkit` files."""

import opcode
import sys
from typing import IO, Unpack

from ._file import BinaryMode, PresskitFile, is_failure
from ._options import FileOptions


class FsspecFile(PresskitFile):
    """What fsspec puts around a file that it has opened.

    It closes that file, since `fs.open` hands out only the wrapper, and a remote file is stored on closing.
    """

    _closes_file_objects = True

    def __init__(self, file: IO[bytes], mode: BinaryMode = "r", **options: Unpack[FileOptions]) -> None:
        self._earlier_error = sys.exception()
        super().__init__(file, mode, **options)
        self._claims_to_seek = not self._follows_data

    def close(self) -> None:
        # fsspec's context managers call this however their block ended, and do not say how that was.
        error = sys.exception()
        try:
            if error is not self._earlier_error and is_failure(error) and _ends_with_block(error):
                self._abandon()
        finally:
            super().close()


def _ends_with_block(error: BaseException | None) -> bool:
    """Whether `error` is being handled by a `with` statement, and not by an `except` or a `finally`."""
    if error is None or error.__traceback__ is None:
        return False
    handler = error.__traceback__.tb_frame
    return opcode.opname[handler.f_code.co_code[handler.f_lasti]] == "WITH_EXCEPT_START"


def register() -> None:
    """Registers the compression `"presskit"` and the ending `.pkit`, if fsspec is installed."""
    try:
        from fsspec.compression import register_compression
    except ImportError:
        return
    register_compression("presskit", FsspecFile, "pkit", force=True)
