"""A codec for arrays in Zarr's format 3. Zarr finds it by the name `presskit`, with no import needed."""

import asyncio
from dataclasses import dataclass
from typing import Any, Self, Unpack

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer
from zarr.registry import register_codec

from ._codec import compress, decompress
from ._errors import ParameterError, ParameterTypeError
from ._options import CompressOptions, DecompressOptions, FileOptions

NAME = "presskit"


@dataclass(frozen=True, init=False)
class PresskitCodec(BytesBytesCodec):
    """Stores each chunk as a `.pkit`, or in the `format` that is given.

    It takes the keywords of `compress` and `decompress`, and keeps them in the array's metadata. A dictionary
    cannot be kept there.
    """

    is_fixed_size = False

    options: tuple[tuple[str, Any], ...]

    def __init__(self, **options: Unpack[FileOptions]) -> None:
        given = {name: value for name, value in options.items() if value is not None}
        if "dictionary" in given:
            raise ParameterError("an array's metadata cannot hold a dictionary")
        for name, value in given.items():
            if name not in FileOptions.__annotations__:
                raise ParameterTypeError(f"{name} is not an option of the {NAME} codec")
            if not isinstance(value, int | str):
                raise ParameterTypeError(f"{name} cannot be {value!r}")
        object.__setattr__(self, "options", tuple(sorted(given.items())))
        # Options that are wrong, or that write what they would refuse to read, fail before anything is stored.
        self._decompress(self._compress(b""))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        if data.get("name") != NAME:
            raise ParameterError(f"the codec's name is {data.get('name')!r}, not {NAME!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": NAME, "configuration": dict(self.options)}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of a compressed chunk depends on its data")

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        packed = await asyncio.to_thread(self._compress, chunk_data.as_numpy_array())
        return chunk_spec.prototype.buffer.from_bytes(packed)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        data = await asyncio.to_thread(self._decompress, chunk_data.as_numpy_array())
        return chunk_spec.prototype.buffer.from_bytes(data)

    def _compress(self, data: Any) -> bytes:
        return compress(data, **self._among(CompressOptions))

    def _decompress(self, packed: Any) -> bytes:
        return decompress(packed, **self._among(DecompressOptions))

    def _among(self, keywords: type) -> dict[str, Any]:
        return {name: value for name, value in self.options if name in keywords.__annotations__}


register_codec(NAME, PresskitCodec)
