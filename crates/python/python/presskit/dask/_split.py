"""Dividing files among tasks."""

from collections.abc import Sequence

from dask.base import tokenize
from dask.utils import parse_bytes

from .. import _options
from .._blocks import Block
from .._codec import decompress
from .._errors import ParameterError
from .._options import DecompressOptions
from ._location import Location, Snapshot
from ._survey import index_all


class Share:
    """The blocks of a `.pkit` that one task decodes."""

    def __init__(self, source: Location, blocks: list[Block], options: DecompressOptions) -> None:
        self.source, self.blocks, self.options = source, blocks, options

    def read(self) -> bytes:
        how, start = _options.decoding(self.options), self.blocks[0].file_start
        packed = self.source.read_at(start, self.blocks[-1].file_end - start)
        with self.source.named_in_errors():
            return b"".join(
                block.decode(packed[block.file_start - start : block.file_end - start], how)
                for block in self.blocks
            )

    def __dask_tokenize__(self) -> str:
        # The blocks' checksums make the keys of a file that has been replaced differ from the old ones.
        return _token(self.source, self.options, repr(self.blocks))


class WholeFile:
    """A file that one task decodes, which needs no index and may be in any format."""

    def __init__(self, file: Snapshot, options: DecompressOptions) -> None:
        self.file, self.options = file, options

    def read(self) -> bytes:
        packed = self.file.location.read_at(0, self.file.size + 1)
        self.file.check_unchanged()
        with self.file.location.named_in_errors():
            return decompress(packed, **self.options)

    def __dask_tokenize__(self) -> str:
        return _token(self.file.location, self.options, self.file.version)


def _token(source: Location, options: DecompressOptions, content: str) -> str:
    return tokenize(source.system, source.path, repr(sorted(options.items())), content)


def byte_count(size: int | str) -> int:
    try:
        count = parse_bytes(size)
    except (AttributeError, TypeError, ValueError):
        count = 0
    if count < 1:
        raise ParameterError(f"blocksize must be a size of at least one byte, not {size!r}")
    return count


def split(files: Sequence[Snapshot], blocksize: int | str, options: DecompressOptions) -> list[list[Share]]:
    """For each file, runs of whole blocks with at most `blocksize` compressed bytes, or one larger block."""
    if options.get("format") not in (None, "pkit"):
        raise ParameterError("only a .pkit can be read in parts")
    limit, all_shares = byte_count(blocksize), []
    for file, blocks in zip(files, index_all(files, _options.decoding(options)), strict=True):
        shares: list[Share] = []
        for block in blocks:
            if not shares or block.file_end - shares[-1].blocks[0].file_start > limit:
                shares.append(Share(file.location, [], options))
            shares[-1].blocks.append(block)
        all_shares.append(shares)
    return all_shares
