"""Classic lossless compression, shaped like the standard `bz2` and `gzip` modules.

>>> import presskit
>>> presskit.decompress(presskit.compress(b"banana", preset="text"))
b'banana'

`CompressOptions` and `DecompressOptions` describe the keywords that the functions share. `presskit.dask`
shares large files among the workers of a cluster. `presskit.zarr` and `presskit.numcodecs` have the codecs for
Zarr's formats 3 and 2.
"""

from . import _fsspec, _native
from ._codec import Compressor, Decompressor, compress, decompress
from ._dictionary import Dictionary
from ._errors import (
    ChecksumError,
    CorruptError,
    DictionaryError,
    Error,
    LimitError,
    ParameterError,
    TruncatedError,
    UnsupportedError,
)
from ._file import PresskitFile, open
from ._learning import Explanation, Stage, bwt, explain, inverse_bwt, presets, stages, suffix_array
from ._options import CompressOptions, DecompressOptions

__all__ = [
    "ChecksumError",
    "CompressOptions",
    "Compressor",
    "CorruptError",
    "DecompressOptions",
    "Decompressor",
    "Dictionary",
    "DictionaryError",
    "Error",
    "Explanation",
    "LimitError",
    "ParameterError",
    "PresskitFile",
    "Stage",
    "TruncatedError",
    "UnsupportedError",
    "bwt",
    "compress",
    "decompress",
    "explain",
    "inverse_bwt",
    "open",
    "presets",
    "stages",
    "suffix_array",
]

__version__: str = _native.VERSION

_fsspec.register()
