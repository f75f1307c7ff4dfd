"""The keywords that the functions share. A size is a number of bytes, or text such as `"16m"`."""

import codecs
import io
from collections.abc import Callable, Collection, Mapping
from typing import TypedDict, TypeVar

from . import _native
from ._dictionary import Dictionary
from ._errors import ParameterError, ParameterLookupError, ParameterTypeError

T = TypeVar("T")


class SharedOptions(TypedDict, total=False):
    """The keywords of both directions."""

    format: str | None
    """A format and its parameters, such as `"gzip"` or `"z:bits=12"`. Unless it is given, `.pkit` is
    written, and `.pkit`, gzip, bzip2 and `.Z` are recognised."""
    threads: int
    """The most threads to use, by default 1. 0 means one for each processor. The output is the same."""
    max_memory: int | str | None
    """Fewer threads are used to stay within this. It is 2 GiB for decompressing unless it is given."""
    dictionary: Dictionary | None
    """A trained dictionary, which both sides must have."""


class CompressOptions(SharedOptions, total=False):
    """The keywords for compressing."""

    preset: str | None
    """A preset, such as `"fastest"` or `"max"`, or any pipeline, such as `"ppm:order=4+range"`."""
    level: int | None
    """The effort, from 1 to 9. For a `.pkit` it chooses a preset. gzip, zlib and deflate also take 0."""
    block_size: int | str | None
    """The bytes in each block of a `.pkit`. Smaller blocks make seeking faster, and compress worse."""
    long: bool | int | str | None
    """Removes far repeats first, across a window of this size, or of 128 MiB if it is `True`."""
    verify: bool
    """Decodes what is written, and raises `Error` unless that gives the input back."""


class DecompressOptions(SharedOptions, total=False):
    """The keywords for decompressing."""

    max_output: int | str | None
    """The most output to allow. There is no limit unless it is given, so give it for data from strangers."""
    max_block: int | str | None
    """The largest block size that a `.pkit` may declare, by default 256 MiB."""
    max_stages: int | None
    """The most stages that a `.pkit` may name, by default 16."""
    max_growth: int | None
    """The most symbols between two stages for each byte of a block, by default 8."""


class FileOptions(CompressOptions, DecompressOptions, total=False):
    """The keywords for opening a file: those for compressing to write, and the others to read."""


def encoding(options: Mapping[str, object]) -> _native.Encoding:
    """The checked form of `CompressOptions`."""
    return _checked(_native.Encoding, options, CompressOptions.__annotations__, "compressing")


def decoding(options: Mapping[str, object]) -> _native.Decoding:
    """The checked form of `DecompressOptions`."""
    return _checked(_native.Decoding, options, DecompressOptions.__annotations__, "decompressing")


def with_level(options: Mapping[str, object], compresslevel: int | None) -> Mapping[str, object]:
    """Takes `compresslevel`, which is what the standard modules call `level`."""
    if compresslevel is None:
        return options
    if options.get("level") is not None:
        raise ParameterError("give level or compresslevel, not both")
    return {**options, "level": compresslevel}


def check_text(encoding: str | None, errors: str | None, newline: str | None) -> None:
    """Fails unless a text file takes these arguments."""
    try:
        codecs.lookup_error("strict" if errors is None else errors)
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    except LookupError as error:
        raise ParameterLookupError(str(error)) from None
    except TypeError as error:
        raise ParameterTypeError(f"encoding, errors and newline must be text: {error}") from None
    except ValueError as error:
        raise ParameterError(str(error)) from None


def _checked(make: Callable[..., T], options: Mapping[str, object], known: Collection[str], use: str) -> T:
    try:
        return make(**options)
    except (TypeError, OverflowError):
        # The culprit is the option that also fails alone.
        for name, value in options.items():
            if name not in known:
                message = f"{name} is not an option for {use}; those are {', '.join(known)}"
                raise ParameterTypeError(message) from None
            try:
                make(**{name: value})
            except (TypeError, OverflowError):
                raise ParameterTypeError(f"{name} cannot be {value!r}") from None
            except ParameterError:
                continue
        raise
