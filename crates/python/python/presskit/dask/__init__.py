"""Large files, shared among the workers of a Dask cluster. It needs the extra `presskit-py[dask]`.

A path is any that fsspec opens, and every worker must be able to reach it. The workers find the headers of a
`.pkit`, the client checks that none is missing, and then each worker reads only its own blocks.
"""

from ._convert import compress, decompress
from ._read import read_bytes, read_text

__all__ = ["compress", "decompress", "read_bytes", "read_text"]
