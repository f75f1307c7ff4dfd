"""Accepting any object that has the buffer protocol.

The native module works without the GIL, so it is given only `bytes`, which nothing can change. Any other
buffer is copied. That includes a read-only one, since it may be a view of memory that another thread writes.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing_extensions import Buffer

PIECE = 4 << 20


def as_bytes(data: "Buffer") -> bytes:
    """The bytes of `data`, in C order."""
    if type(data) is bytes:
        return data
    with _view(data) as view:
        return view.tobytes()


def in_pieces(data: "Buffer", take: Callable[[bytes], object]) -> int:
    """Gives `take` the bytes of `data` a piece at a time, so that a large buffer is never copied whole.

    There is always at least one piece. It returns the number of bytes.
    """
    if type(data) is bytes and len(data) <= PIECE:
        take(data)
        return len(data)
    with _view(data) as view, _flat(view) as flat:
        for start in range(0, max(len(flat), 1), PIECE):
            take(flat[start : start + PIECE].tobytes())
        return len(flat)


def _view(data: "Buffer") -> memoryview:
    try:
        return memoryview(data)
    except ValueError:
        # The protocol has no notation for some of NumPy's types, such as datetime64.
        if not hasattr(data, "tobytes"):
            raise
        return memoryview(data.tobytes())


def _flat(view: memoryview) -> memoryview:
    try:
        return view.cast("B")
    except (TypeError, ValueError):
        return memoryview(view.tobytes())
