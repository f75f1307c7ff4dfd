import bz2
import gzip
import io
import os
import random
import subprocess
import sys
import threading
import warnings

import pytest

import presskit
from conftest import blocks_of


def test_text_modes_and_appending(tmp_path, command):
    path = tmp_path / "notes.pkit"
    with presskit.open(path, "xt", encoding="utf-8", preset="fastest") as file:
        print("één", file=file)
    with presskit.open(str(path), "at", encoding="utf-8", newline="\r\n") as file:
        file.write("twee\n")
    assert command("-dc", path) == "één\ntwee\r\n".encode()
    with presskit.open(path, "rt", encoding="utf-8") as file:
        assert list(file) == ["één\n", "twee\n"]

    before = path.read_bytes()
    with pytest.raises(FileExistsError):
        presskit.open(path, "x")
    for mode, options in [
        ("w", {"preset": "nonsense"}),
        ("a", {"format": "z"}),
        ("rw", {}),
        ("w", {"encoding": "ascii"}),
    ]:
        with pytest.raises(presskit.ParameterError):
            presskit.open(path, mode, **options)
    assert path.read_bytes() == before


@pytest.mark.parametrize("options", [{"block_size": 7000}, {"format": "gzip"}])
def test_seeking_is_like_that_in_the_original(options, text):
    source = io.BytesIO(b"before" + presskit.compress(text, **options))
    source.seek(6)
    plain, chance = io.BytesIO(text), random.Random(1)
    with presskit.open(source) as file:
        assert file.readline() == plain.readline()
        for _ in range(40):
            whence = chance.randrange(3)
            offset = chance.randrange(len(text)) - [0, plain.tell(), len(text)][whence]
            assert file.seek(offset, whence) == plain.seek(offset, whence)
            size = chance.randrange(20_000)
            assert (file.read(size), file.tell()) == (plain.read(size), plain.tell())
        assert file.read() == plain.read()
    assert not source.closed


def test_seeking_in_a_pkit_decodes_only_what_is_read(text):
    packed = bytearray(presskit.compress(text, block_size=7000))
    packed[100] ^= 1
    with presskit.open(io.BytesIO(packed)) as file:
        file.seek(100_000)
        assert file.read(10) == text[100_000:100_010]
        with pytest.raises(presskit.CorruptError):
            file.seek(0)
            file.read(1)


def test_a_pipe_is_read_and_a_cut_is_noticed(text):
    packed = gzip.compress(text[:3000])
    reading, writing = os.pipe()
    os.write(writing, packed)
    os.close(writing)
    with open(reading, "rb") as pipe, presskit.open(pipe) as file:
        assert not file.seekable()
        assert file.read() == text[:3000]
    with pytest.raises(presskit.TruncatedError), presskit.open(io.BytesIO(packed[:-1])) as file:
        file.read()


@pytest.mark.parametrize(("mode", "data"), [("wb", b"half"), ("wt", "half")])
def test_a_with_block_that_fails_leaves_a_stream_that_cannot_pass_for_whole(mode, data, tmp_path):
    with pytest.raises(ZeroDivisionError), presskit.open(tmp_path / "a", mode) as file:
        file.write(data)
        raise ZeroDivisionError
    assert file.closed
    with presskit.open(tmp_path / "a") as file:
        assert file.read1() == b"half"
        with pytest.raises(presskit.TruncatedError):
            file.read()


@pytest.mark.parametrize(("mode", "data"), [("wb", b"all"), ("wt", "all")])
def test_leaving_a_with_block_early_is_no_failure(mode, data, tmp_path):
    path = tmp_path / "a.pkit"

    def write_then_wait():
        with presskit.open(path, mode) as file:
            file.write(data)
            yield

    generator = write_then_wait()
    next(generator)
    generator.close()
    assert presskit.decompress(path.read_bytes()) == b"all"
    for code in [None, 0, 1, "a message"]:
        with pytest.raises(SystemExit), presskit.open(path, mode) as file:
            file.write(data)
            sys.exit(code)
        if code:
            with pytest.raises(presskit.TruncatedError):
                presskit.decompress(path.read_bytes())
        else:
            assert presskit.decompress(path.read_bytes()) == b"all"


@pytest.mark.parametrize("mode", ["wb", "wt"])
def test_threads_share_a_writer_and_a_reader(mode, tmp_path):
    lines = [f"{number} {'x' * (number * 37 % 12_000)}\n" for number in range(400)]

    def in_threads(work):
        threads = [threading.Thread(target=work, args=[number]) for number in range(8)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()

    with presskit.open(tmp_path / "a", mode, preset="fastest", block_size="16k") as file:
        given = lines if mode == "wt" else [line.encode() for line in lines]
        in_threads(lambda number: file.writelines(given[number::8]))
    found = []
    with presskit.open(tmp_path / "a") as file:
        in_threads(lambda _: found.extend(line.decode() for line in file))
    assert sorted(found) == sorted(lines)


@pytest.mark.parametrize("module", [gzip, bz2, presskit])
def test_appending_goes_on_in_the_format_that_is_there(module, tmp_path):
    path = tmp_path / "a"
    path.write_bytes(module.compress(b"a"))
    with presskit.open(path, "ab", level=1) as file:
        file.write(b"b")
    for mode in ["ab", "a+b"]:
        with open(path, mode) as raw, presskit.open(raw, "at") as file:
            file.write("c")
    assert module.decompress(path.read_bytes()) == b"abcc"


@pytest.mark.parametrize(
    ("there", "options", "cause"),
    [
        (gzip.compress(b"a"), {"format": "pkit"}, "pkit data to a gzip file"),
        (gzip.compress(b"a"), {"preset": "max"}, "takes no pipeline"),
        (presskit.compress(b"a"), {"format": "bzip2"}, "bzip2 data to a pkit file"),
        (presskit.compress(b"a", format="z"), {}, "and not z"),
        (b"plain text", {}, "in no format"),
    ],
    ids=range(5),
)
def test_appending_anything_else_is_refused(there, options, cause, tmp_path):
    (tmp_path / "a").write_bytes(there)
    with pytest.raises(presskit.ParameterError, match=cause):
        presskit.open(tmp_path / "a", "ab", **options)
    assert (tmp_path / "a").read_bytes() == there


def test_a_name_that_promises_another_format_gets_a_warning(tmp_path):
    for name, mode, advice in [
        ("a.gz", "wb", "'gzip'"),
        ("b.tar.BZ2", "at", "'bzip2'"),
        ("c.zst", "x", "name$"),
    ]:
        with pytest.warns(UserWarning, match=advice) as caught:
            presskit.open(tmp_path / name, mode).close()
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        for name, format in [("a.gz", "gzip"), ("a.gz", "pkit"), ("a.pkit", None), ("a.csv", None)]:
            presskit.open(tmp_path / name, "wb", format=format).close()


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "utf-9"},
        {"encoding": "hex"},
        {"encoding": 8},
        {"errors": "ignor"},
        {"newline": "x"},
        {"max_output": 1},
        {"threads": -1},
        {"compresslevel": 10},
    ],
    ids=str,
)
def test_a_wrong_argument_leaves_the_old_file(options, tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    with pytest.raises(presskit.ParameterError):
        presskit.open(tmp_path / "a", "wt", **options)
    assert (tmp_path / "a").read_bytes() == b"old"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig", "utf-16-be"])
@pytest.mark.parametrize("writes", [["é\n", "中\n"], [None, "é\n"]])
def test_a_byte_order_mark_stands_where_a_plain_file_has_it(encoding, writes, tmp_path):
    for opener, name in [(open, "plain"), (presskit.open, "packed")]:
        for mode, words in zip(["wt", "at"], writes, strict=True):
            with opener(tmp_path / name, mode, encoding=encoding) as file:
                file.writelines([words] if words else [])
    assert presskit.decompress((tmp_path / "packed").read_bytes()) == (tmp_path / "plain").read_bytes()


class Trickle(io.RawIOBase):
    """A raw file that moves three bytes at a time."""

    def __init__(self, data=b""):
        self.inner = io.BytesIO(data)
        self.seek, self.tell = self.inner.seek, self.inner.tell
        self.readable = self.writable = self.seekable = lambda: True

    def readinto(self, buffer):
        return self.inner.readinto(memoryview(buffer)[:3])

    def write(self, data):
        return self.inner.write(data[:3])


def test_short_writes_and_reads_lose_nothing(text):
    sink, data = Trickle(), text[:9000]
    with presskit.open(sink, "wb", block_size=1000) as file:
        file.write(data)
    assert sink.inner.getvalue() == presskit.compress(data, block_size=1000)
    with presskit.open(Trickle(sink.inner.getvalue())) as file:
        assert file.read(10) == data[:10]
        file.seek(-2500, io.SEEK_END)
        assert file.read() == data[-2500:]


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_non_blocking_source_with_no_data_has_not_ended(buffering):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with open(reading, "rb", buffering) as pipe, presskit.open(pipe) as file:
        for words in [b"one ", b"two"]:
            os.write(writing, presskit.compress(words))
            for read in [file.read, file.readline]:
                with pytest.raises(BlockingIOError):
                    read()
        os.close(writing)
        assert file.read() == b"one two"


def test_a_full_non_blocking_sink_is_an_error_and_the_stream_is_never_ended():
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with open(reading, "rb") as source:
        with open(writing, "wb", 0) as pipe, presskit.open(pipe, "wb", level=1, block_size="4k") as file:
            with pytest.raises(BlockingIOError):
                file.write(random.Random(1).randbytes(2 << 20))
            with pytest.raises(presskit.Error, match="earlier error"):
                file.write(b"more")
        with pytest.raises(presskit.TruncatedError):
            presskit.decompress(source.read())


@pytest.mark.parametrize("fault", ["damage", "cut", "tail"])
@pytest.mark.parametrize(
    "options", [{"level": 1, "block_size": "32k"}, {"format": "gzip", "level": 1}], ids=str
)
def test_all_that_the_command_gives_before_a_fault_can_be_read(options, fault, command):
    packed = presskit.compress(b"".join(b"line %d\n" % number for number in range(50_000)), **options)
    packed = {"damage": packed[:-8] + b"x" + packed[-7:], "cut": packed[:-20], "tail": packed + b"tail"}[
        fault
    ]
    try:
        good = command("-dc", input=packed)  # Of bytes after a gzip file it only warns.
    except subprocess.CalledProcessError as failure:
        good = failure.stdout
    assert len(good) > 400_000

    for read in [lambda f: f.readline(), lambda f: f.read1(), lambda f: f.read(70_000), lambda f: f.read()]:
        with presskit.open(io.BytesIO(packed)) as file:
            pieces = []
            with pytest.raises(presskit.Error) as first:
                while piece := read(file):
                    pieces.append(piece)
            assert b"".join(pieces) + first.value.partial == good
            with pytest.raises(type(first.value)) as second:
                read(file)
            assert (str(second.value), second.value.partial) == (str(first.value), b"")
    with presskit.open(io.BytesIO(packed), "rt") as file:
        lines = []
        with pytest.raises(presskit.Error):
            lines.extend(file)
        assert len(lines) == good.count(b"\n")
    with presskit.open(io.BytesIO(packed)) as file:
        file.seek(300_000)
        assert file.read(10) == good[300_000:300_010]
    with pytest.raises(presskit.Error) as whole:
        presskit.decompress(packed)
    assert whole.value.partial == good


def test_after_a_seek_a_fault_has_its_offset_and_a_changed_file_is_noticed():
    old, new = (presskit.compress(byte * 3000, preset="plain", block_size=1000) for byte in [b"a", b"b"])
    for later, cause in [(new, "changed"), (old[:-1] + b"x", "CRC")]:
        source = io.BytesIO(old)
        with presskit.open(source) as file:
            file.seek(2500)
            source.getbuffer()[:] = later
            with pytest.raises(
                presskit.CorruptError, match=f"{cause}.*at byte {blocks_of(old)[2].file_start}"
            ):
                file.read()


@pytest.mark.parametrize("module", [bz2, presskit])
def test_a_file_answers_misuse_as_bz2s_does(module):
    with module.open(io.BytesIO(module.compress(b"abcdef", 1)), "rb", compresslevel=9) as file:
        assert (file.seek(-9), file.seek(99), file.seek(-99, 2), file.read(2)) == (0, 6, 0, b"ab")
        for error, call in [
            (ValueError, lambda: file.seek(0, 3)),
            (TypeError, lambda: file.seek(1.5)),
            (TypeError, lambda: file.read(1.5)),
            (io.UnsupportedOperation, lambda: file.write(b"a")),
            (TypeError, lambda: module.open(1.5)),
        ]:
            with pytest.raises(error):
                call()
        assert file.read() == b"cdef"
    for method in [file.readable, file.writable, file.seekable, file.fileno, file.tell, file.read]:
        with pytest.raises(ValueError, match="closed"):
            method()
    sink = io.BytesIO()
    with module.open(sink, "wb", 1) as file:
        with pytest.raises(TypeError):
            file.write("text")
        assert not file.seekable()
        file.write(b"bytes")
    assert module.decompress(sink.getvalue()) == b"bytes"
