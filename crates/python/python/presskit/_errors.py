"""The exceptions. Each is also the standard exception that `bz2` and `gzip` raise in its place."""


class Error(Exception):
    """The base of every exception of presskit's."""

    partial = b""
    """The good data that the failed call had decoded before it met the fault."""


class CorruptError(Error, OSError):
    """The data holds something that no encoder writes."""


class ChecksumError(CorruptError):
    """The data decoded, but does not match its checksum."""


class TruncatedError(Error, EOFError):
    """The data ends before its stream does."""


class UnsupportedError(Error, OSError):
    """The data is in another format, or in a version that this build does not read."""


class DictionaryError(Error, ValueError):
    """The data needs a trained dictionary, and none was given, or another was."""


class LimitError(Error):
    """Decoding would pass a limit on the output, the memory, the block size, the stages or the growth."""


class ParameterError(Error, ValueError):
    """An option, a pipeline or a format is wrong."""


class ParameterTypeError(ParameterError, TypeError):
    """A keyword is unknown, or its value has the wrong type."""


class ParameterLookupError(ParameterError, LookupError):
    """A text encoding or an error handler is unknown."""


class BrokenStreamError(Error, OSError):
    """An earlier call failed or was interrupted, and its output is lost."""
