"""Trained dictionaries, for small records."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Self

from . import _native
from ._buffer import as_bytes

if TYPE_CHECKING:
    from typing_extensions import Buffer


class Dictionary(_native.Dictionary):
    """A read-only model of short messages, which threads can share.

    `bytes(dictionary)` is its file, the same that `presskit --train` writes, and `Dictionary(file)` loads it.
    """

    def __new__(cls, file: "Buffer") -> Self:
        return super().__new__(cls, as_bytes(file))

    @classmethod
    def train(cls, samples: Iterable["Buffer"], *, max_size: int | str | None = None) -> Self:
        """Trains on records like those to come. The file has at most `max_size` bytes, or a million."""
        return cls(cls._train([as_bytes(sample) for sample in samples], max_size))

    @property
    def id(self) -> int:
        """The number by which a `.pkit` names this dictionary."""
        return self._id()

    def compress(self, message: "Buffer", *, checked: bool = True) -> bytes:
        """Compresses one message with no container.

        The check takes four bytes, and makes the wrong dictionary or damage an error.
        """
        return self._compress(as_bytes(message), checked)

    def decompress(self, data: "Buffer", *, checked: bool = True, max_output: int | str = 64 << 20) -> bytes:
        """Undoes `compress`, for a message of at most `max_output` bytes."""
        return self._decompress(as_bytes(data), checked, max_output)

    def __bytes__(self) -> bytes:
        return self._file()

    def __reduce__(self) -> tuple[type[Self], tuple[bytes]]:
        return type(self), (bytes(self),)

    def __repr__(self) -> str:
        return f"<presskit.Dictionary {self.id:08x}>"
