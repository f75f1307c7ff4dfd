"""The parts, for those who study compression."""

import html
from array import array
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _native
from ._buffer import as_bytes

if TYPE_CHECKING:
    from typing_extensions import Buffer


@dataclass(frozen=True)
class Stage:
    """A stage that a pipeline can name. Its kind is `transform`, `parser`, `model` or `coder`."""

    name: str
    kind: str
    summary: str
    parameters: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Explanation:
    """A pipeline at work, as text and as a self-contained page. A notebook shows the page."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        # A frame of its own keeps the page's styles and keys apart from the notebook's.
        style = "width: 100%; height: 40em; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


def stages() -> list[Stage]:
    """Every stage, with its parameters."""
    return [Stage(name, kind, summary, tuple(keys)) for name, kind, summary, keys in _native.stages()]


def presets() -> dict[str, str]:
    """Every preset, with the pipeline that it stands for."""
    return dict(_native.presets())


def bwt(data: "Buffer") -> tuple[bytes, int]:
    """The Burrows-Wheeler transform: the last column of the sorted rotations, and the primary index."""
    return _native.bwt(as_bytes(data))


def inverse_bwt(last: "Buffer", primary_index: int) -> bytes:
    """Undoes `bwt`."""
    return _native.inverse_bwt(as_bytes(last), primary_index)


def suffix_array(data: "Buffer") -> "array[int]":
    """The start of each suffix of `data`, in the order of the suffixes."""
    return array("I", _native.suffix_array(as_bytes(data)))


def explain(
    data: "Buffer | str",
    pipeline: str,
    *,
    prime: "Buffer | str" = b"",
    decode: bool = False,
    alphabet: "Buffer | str | None" = None,
    context: "Buffer | str | None" = None,
    tables: bool = False,
    given: bool = False,
    row: int | None = None,
    length: int | None = None,
) -> Explanation:
    """Shows `pipeline`, or a format, at work on a short input, step by step, as `presskit --explain` does.

    Both sides may know an `alphabet`, a text that they `prime` with, and a `context` to start in. `decode`
    shows the decoder, and `tables` all that the stages hold at the end. With `given`, `data` is what the last
    stage yields, such as bits for a text of some `length` or a last column with its `row`, and it is decoded.
    Text is taken as UTF-8.
    """

    def encoded(text: "Buffer | str") -> bytes:
        return as_bytes(text.encode() if isinstance(text, str) else text)

    texts = {"prime": prime, "alphabet": alphabet, "context": context}
    keywords: dict[str, object] = {
        name: text if text is None else encoded(text) for name, text in texts.items()
    }
    keywords.update(decode=decode, tables=tables, given=given, row=row, length=length)
    return Explanation(*_native.explain(encoded(data), pipeline, keywords))
