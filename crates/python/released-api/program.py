"""A program written against the first release of the Python package, which must run with every later one.

It uses each public name and keyword, and checks what comes back. It is frozen: never edit it, and put what a
later release adds in a file of its own. It needs Dask, fsspec, numcodecs and Zarr.
"""

import array
import bz2
import gzip
import io
import os
import pickle
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path

import dask
import dask.bag
import fsspec
import numcodecs
import zarr

import presskit
import presskit.dask
from presskit.numcodecs import Presskit

LINES = [f"line {number} of {number * number % 977}\n" for number in range(600)]
DATA = "".join(LINES).encode()
HI = bytes.fromhex("b7706b01 01 14 09 00 311523cc 19 6869")
"""The worked example in the specification of the format."""


def fails(kind: type[BaseException], call: Callable[[], object]) -> None:
    try:
        call()
    except kind:
        return
    raise AssertionError(f"{kind.__name__} was not raised")


def one_call() -> None:
    assert presskit.decompress(HI) == b"hi"
    assert presskit.decompress(data=presskit.compress(data=DATA)) == DATA
    for preset in ["fastest", "fast", "default", "strong", "text", "max"]:
        assert presskit.decompress(presskit.compress(DATA, preset=preset)) == DATA
    writing: list[presskit.CompressOptions] = [
        {"preset": "ppm:order=4+range"},
        {"level": 1, "block_size": "4k", "threads": 2, "max_memory": "1g"},
        {"level": 3, "block_size": 4096, "threads": 0, "max_memory": 1 << 30},
        {"preset": "huffman", "long": True},
        {"preset": "huffman", "long": False},
        {"preset": "huffman", "long": "1m"},
        {"preset": "huffman", "long": 1 << 20},
        {"preset": None, "level": None, "format": None, "block_size": None, "long": None, "dictionary": None},
        {"format": "pkit"},
        {"format": "gzip", "level": 9},
        {"format": "bzip2"},
        {"format": "z:bits=12"},
    ]
    for options in writing:
        assert presskit.decompress(presskit.compress(DATA, **options)) == DATA
    packed = presskit.compress(DATA, preset="fastest")
    reading: list[presskit.DecompressOptions] = [
        {"format": "pkit", "threads": 2, "max_output": "1m", "max_memory": "1g", "max_block": "256m"},
        {"max_output": 1 << 20, "max_memory": 1 << 30, "max_block": 1 << 28, "max_stages": 16},
        {"max_output": None, "max_memory": None, "max_block": None, "max_stages": None, "dictionary": None},
    ]
    for limits in reading:
        assert presskit.decompress(packed + packed, **limits) == DATA + DATA
    for name, module in [("gzip", gzip), ("bzip2", bz2), ("zlib", zlib)]:
        assert module.decompress(presskit.compress(DATA, format=name)) == DATA
        assert presskit.decompress(module.compress(DATA), format=name) == DATA
    numbers = array.array("i", [1, 2, 3])
    assert presskit.decompress(bytearray(presskit.compress(numbers))) == numbers.tobytes()
    assert presskit.decompress(memoryview(presskit.compress(memoryview(b"abcdef")[::2]))) == b"ace"


def exceptions() -> None:
    for kind, base in [
        (presskit.CorruptError, OSError),
        (presskit.ChecksumError, presskit.CorruptError),
        (presskit.TruncatedError, EOFError),
        (presskit.UnsupportedError, OSError),
        (presskit.DictionaryError, ValueError),
        (presskit.LimitError, Exception),
        (presskit.ParameterError, ValueError),
    ]:
        assert issubclass(kind, presskit.Error) and issubclass(kind, base)
    fails(presskit.TruncatedError, lambda: presskit.decompress(HI[:-1]))
    fails(presskit.ChecksumError, lambda: presskit.decompress(HI[:-1] + b"o"))
    fails(presskit.ChecksumError, lambda: presskit.Decompressor().decompress(HI[:-1] + b"o"))
    fails(presskit.CorruptError, lambda: presskit.decompress(HI + b"more"))
    fails(presskit.UnsupportedError, lambda: presskit.decompress(b"plain text"))
    fails(presskit.LimitError, lambda: presskit.decompress(HI, max_output=1))
    fails(presskit.ParameterError, lambda: presskit.compress(b"", preset="nonsense"))
    fails(presskit.ParameterError, lambda: presskit.compress(b"", preset="max", level=1))
    fails(LookupError, lambda: presskit.open(io.BytesIO(), "wt", encoding="nonsense"))


def in_pieces() -> None:
    compressor, decompressor = presskit.Compressor(preset="fast"), presskit.Decompressor(max_output="1m")
    assert decompressor.needs_input
    assert decompressor.decompress(compressor.compress(b"one") + compressor.flush("sync")) == b"one"
    assert decompressor.decompress(compressor.compress(data=b"two") + compressor.flush(mode="full")) == b"two"
    rest = compressor.compress(b"three") + compressor.flush("finish")
    assert decompressor.decompress(data=rest + b"tail", max_length=2) == b"th"
    assert (decompressor.needs_input, decompressor.eof) == (False, False)
    assert decompressor.decompress(b"") == b"ree"
    assert (decompressor.eof, decompressor.unused_data) == (True, b"tail")
    assert decompressor.flush() == b""
    fails(EOFError, lambda: decompressor.decompress(b"more"))
    fails(presskit.ParameterError, lambda: compressor.compress(b"more"))

    for joined in [gzip.compress(DATA) * 3, bz2.compress(DATA) * 3, presskit.compress(DATA * 3, format="z")]:
        for step in [100, len(joined)]:
            reader = presskit.Decompressor()
            pieces = [reader.decompress(joined[at : at + step]) for at in range(0, len(joined), step)]
            assert b"".join(pieces) + reader.flush(max_length=-1) == DATA * 3
    cut = presskit.Decompressor()
    fails(presskit.TruncatedError, lambda: cut.decompress(HI[:-1]) + cut.flush())


def files() -> None:
    with presskit.open(Path("a.pkit"), "xb", preset="fastest", block_size=1000) as file:
        assert isinstance(file, presskit.PresskitFile) and isinstance(file, io.BufferedIOBase)
        assert (file.writable(), file.readable(), file.mode) == (True, False, "xb")
        assert file.write(DATA) == file.tell() == len(DATA)
        file.flush()
        file.sync()
        with presskit.open("a.pkit") as early:
            assert early.read(5) == DATA[:5]
    assert file.closed
    fails(FileExistsError, lambda: presskit.open("a.pkit", "x"))
    with presskit.open("a.pkit", "at", encoding="utf-8", errors="strict", newline="\r\n") as text:
        print("één", file=text)
    with presskit.open(file="a.pkit", mode="rt", encoding="utf-8", max_output="1m") as text:
        assert list(text) == [*LINES, "één\n"]
    with presskit.PresskitFile(file="a.pkit", mode="r", threads=2) as file:
        assert (file.name, file.seekable(), file.fileno() > 2) == ("a.pkit", True, True)
        assert file.peek(1)[:1] == file.read1(1) == DATA[:1]
        assert file.readline() == LINES[0].encode()[1:]
        assert file.seek(5000) == file.tell() == 5000
        room = bytearray(10)
        assert file.readinto(room) == 10 and room == DATA[5000:5010]
        file.seek(-7, io.SEEK_END)
        assert file.readlines() == ["één\r\n".encode()]

    sink = io.BytesIO()
    with presskit.open(sink, "w", format="gzip", level=1) as file:
        file.writelines([b"a", b"b"])
    assert gzip.decompress(sink.getvalue()) == b"ab"

    def fail_midway() -> None:
        with presskit.open(b"half.pkit", "wb") as half:
            half.write(b"half")
            raise ZeroDivisionError

    fails(ZeroDivisionError, fail_midway)
    with presskit.open("half.pkit") as file:
        fails(presskit.TruncatedError, file.read)


def dictionaries() -> None:
    records = [line.encode() for line in LINES]
    dictionary = presskit.Dictionary.train(samples=records, max_size=50_000)
    assert len(bytes(dictionary)) <= 50_000
    for copy in [presskit.Dictionary(bytearray(bytes(dictionary))), pickle.loads(pickle.dumps(dictionary))]:
        assert copy.id == dictionary.id == presskit.Dictionary(file=bytes(dictionary)).id
        assert copy.decompress(dictionary.compress(records[7])) == records[7]
    bare = dictionary.compress(message=records[7], checked=False)
    assert dictionary.decompress(data=bare, checked=False, max_output=100) == records[7]
    packed = presskit.compress(records[7], dictionary=dictionary)
    assert presskit.decompress(packed, dictionary=dictionary) == records[7]
    fails(presskit.DictionaryError, lambda: presskit.decompress(packed))


def parts() -> None:
    assert presskit.bwt(data=b"possess") == (b"spsssoe", 2)
    assert presskit.inverse_bwt(last=b"spsssoe", primary_index=2) == b"possess"
    assert presskit.suffix_array(data=bytearray(b"banana")) == array.array("I", [5, 3, 1, 0, 4, 2])
    ppm = next(stage for stage in presskit.stages() if stage.name == "ppm")
    assert isinstance(ppm, presskit.Stage) and ppm.kind == "model" and ppm.summary
    assert any(parameter.startswith("order=") for parameter in ppm.parameters)
    assert presskit.decompress(presskit.compress(b"a", preset=presskit.presets()["fast"])) == b"a"
    for explanation in [
        presskit.explain("banana", "bwt+mtf+huffman"),
        presskit.explain(data=b"banana", pipeline="ppm+range", prime="bandana", decode=True),
    ]:
        assert isinstance(explanation, presskit.Explanation)
        assert repr(explanation) == explanation.text != ""
        assert explanation.html and "<iframe" in explanation._repr_html_()


def neighbours() -> None:
    with fsspec.open("b.txt.pkit", "wb", compression="infer") as file:
        file.write(DATA)
    with fsspec.open("b.txt.pkit", "rt", compression="presskit") as file:
        assert list(file) == LINES

    codec = numcodecs.get_codec({"id": "presskit", "preset": "fast"})
    assert codec == Presskit(preset="fast") and codec.preset == "fast" and Presskit().preset == "default"
    assert codec.get_config() == {"id": "presskit", "preset": "fast"}
    assert bytes(codec.decode(codec.encode(DATA), out=bytearray(len(DATA)))) == DATA
    grid = zarr.create_array("grid", shape=(9, 9), dtype="f4", zarr_format=2, compressors=Presskit("fast"))
    grid[:] = 1.5
    assert zarr.open_array("grid")[4, 4] == 1.5


def with_dask() -> None:
    Path("c").write_bytes(DATA)
    presskit.dask.compress(
        source="c", target="new/c[1].pkit", blocksize="2 kB", storage_options={}, level=1, block_size=1000
    )
    packed = Path("new/c[1].pkit").read_bytes()
    assert packed == presskit.compress(DATA, level=1, block_size=1000)
    presskit.dask.decompress(source=Path("new/c[1].pkit"), target="d", blocksize=1, storage_options=None)
    assert Path("d").read_bytes() == DATA
    presskit.dask.decompress("new/c[1].pkit", "memory://folder/d", max_output="1m")
    assert fsspec.filesystem("memory").cat_file("/folder/d") == DATA

    bag = presskit.dask.read_text(
        path="new/c[1].pkit", blocksize=1, encoding="ascii", errors="strict", storage_options={}, threads=1
    )
    assert isinstance(bag, dask.bag.Bag) and bag.npartitions > 5 and bag.compute() == LINES
    pieces = presskit.dask.read_bytes(
        path="new/c[1].pkit", delimiter=b"\n", blocksize="1 kB", storage_options={}, max_memory="1g"
    )
    assert isinstance(pieces, list) and b"".join(piece.compute() for piece in pieces) == DATA
    Path("cut.pkit").write_bytes(packed[:-1])
    fails(presskit.TruncatedError, lambda: presskit.dask.read_bytes("cut.pkit"))
    fails(presskit.ParameterError, lambda: presskit.dask.compress("c", "c"))


def main() -> None:
    home = os.getcwd()
    with tempfile.TemporaryDirectory() as folder, dask.config.set(scheduler="synchronous"):
        os.chdir(folder)
        try:
            for use in [one_call, exceptions, in_pieces, files, dictionaries, parts, neighbours, with_dask]:
                use()
        finally:
            os.chdir(home)
    print("the released Python interface works")


if __name__ == "__main__":
    main()
