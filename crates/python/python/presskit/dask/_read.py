"""Reading `.pkit` files as many partitions.

Blocks end anywhere, so records have to be mended. A share's *head* is its bytes up to and including its first
delimiter, and belongs to the record that the share before it left open. So each partition is its own share
without that head, followed by the head of the next. Only heads travel between workers.
"""

import io
from collections.abc import Iterable, Sequence
from typing import Any, Unpack

import dask.bag
from dask.base import tokenize
from dask.delayed import Delayed, delayed

from .. import _options
from .._errors import ParameterError
from .._options import DecompressOptions
from ._location import Path, Snapshot, expand
from ._split import Share, WholeFile, split


def read_bytes(
    path: Path | Iterable[Path],
    *,
    delimiter: bytes | None = None,
    blocksize: int | str | None = "16 MiB",
    storage_options: dict[str, Any] | None = None,
    **options: Unpack[DecompressOptions],
) -> list[Delayed]:
    """The original bytes of `.pkit` files in consecutive pieces, each of about `blocksize` compressed bytes.

    `path` is a name, a glob, or a list of them. With a `delimiter`, every piece but the last of its file ends
    with it, or is empty. A lost block is an error at once, and a damaged one when its piece is computed.

    With `blocksize=None` each file is one piece, which is not read until it is computed.
    """
    if delimiter is not None and (
        not isinstance(delimiter, bytes | bytearray)
        or not delimiter
        or any(delimiter.endswith(delimiter[:size]) for size in range(1, len(delimiter)))
    ):
        raise ParameterError(f"the delimiter {delimiter!r} is not bytes, is empty, or can overlap itself")
    _options.decoding(options)
    files = [Snapshot.of(location) for location in expand(path, storage_options)]
    if blocksize is None:
        return [delayed(_decode, pure=True)(WholeFile(file, options)) for file in files]
    return [piece for shares in split(files, blocksize, options) for piece in _pieces(shares, delimiter)]


def read_text(
    path: Path | Iterable[Path],
    *,
    blocksize: int | str | None = "16 MiB",
    encoding: str = "utf-8",
    errors: str = "strict",
    storage_options: dict[str, Any] | None = None,
    **options: Unpack[DecompressOptions],
) -> dask.bag.Bag:
    """The lines of `.pkit` files as a bag, with a partition for about every `blocksize` compressed bytes.

    The lines are those that `open` gives in text mode, with their line ends. Each comes out once and whole.
    `path` and `blocksize` are as in `read_bytes`.
    """
    _options.check_text(encoding, errors, None)
    if blocksize is not None and not "a\n".encode(encoding).endswith(b"a\n"):
        raise ParameterError(f"text in {encoding} cannot be split at a line feed, so give blocksize=None")
    pieces = read_bytes(
        path, delimiter=b"\n", blocksize=blocksize, storage_options=storage_options, **options
    )
    partitions = [delayed(_lines, pure=True)(piece, encoding, errors) for piece in pieces]
    bag: dask.bag.Bag = dask.bag.from_delayed(partitions)
    return bag


def _pieces(shares: list[Share], delimiter: bytes | None) -> list[Delayed]:
    decoded = [delayed(_decode, pure=True)(share) for share in shares]
    if delimiter is None or len(shares) == 1:
        return decoded
    # The list stands in the graph once, and not in every task that may need it.
    listed = delayed(_Shares(shares), name=f"shares-{tokenize(*shares)}", traverse=False)
    heads = [delayed(_head, pure=True)(data, delimiter) for data in decoded[1:]]
    return [
        delayed(_mend, pure=True)(data, delimiter, next_head, listed, number)
        for number, (data, next_head) in enumerate(zip(decoded, [*heads, b""], strict=True))
    ]


class _Shares:
    """All the shares of a file, as one value that Dask does not look into."""

    def __init__(self, shares: Sequence[Share]) -> None:
        self.all = shares


def _decode(share: Share | WholeFile) -> bytes:
    return share.read()


def _head(data: bytes, delimiter: bytes) -> bytes:
    at = data.find(delimiter)
    return data if at < 0 else data[: at + len(delimiter)]


def _mend(data: bytes, delimiter: bytes, next_head: bytes, shares: _Shares, number: int) -> bytes:
    if number and delimiter not in data:
        return b""  # The share is all head, and so is what continues it.
    heads, later = [next_head], number + 2
    # A record that fills the whole of the next share is followed into the later ones.
    while not heads[-1].endswith(delimiter) and later < len(shares.all):
        heads.append(_head(shares.all[later].read(), delimiter))
        later += 1
    return b"".join([memoryview(data)[len(_head(data, delimiter)) if number else 0 :], *heads])


def _lines(data: bytes, encoding: str, errors: str) -> list[str]:
    return list(io.TextIOWrapper(io.BytesIO(data), encoding, errors))
