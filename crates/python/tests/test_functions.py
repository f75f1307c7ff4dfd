import array
import bz2
import gzip
import html
import importlib.metadata
import pickle
import signal
import subprocess
import sys
import threading
import time
import zlib

import numpy as np
import pytest

import presskit


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        *(({"preset": name}, ["-p", name]) for name in presskit.presets()),
        ({}, []),
        ({"preset": "fastest", "verify": True}, ["-p", "fastest", "--verify"]),
        ({"level": 1, "block_size": "16k", "threads": 2}, ["-1", "-B", "16k"]),
        ({"preset": "huffman", "long": True}, ["-p", "huffman", "--long"]),
        ({"preset": "huffman", "long": "1m"}, ["-p", "huffman", "--long=1m"]),
        ({"format": "z:bits=12"}, ["--format", "z:bits=12"]),
        ({"format": "gzip", "level": 9}, ["--format", "gzip", "-9"]),
    ],
)
def test_the_output_is_the_commands(options, flags, text, command):
    data = text[:50_000] * 2
    packed = presskit.compress(data, **options)
    assert packed == command(*flags, input=data)
    assert presskit.decompress(packed) == data


@pytest.mark.parametrize(("name", "module"), [("gzip", gzip), ("bzip2", bz2), ("zlib", zlib)])
def test_the_standard_modules_agree(name, module, text):
    assert module.decompress(presskit.compress(text, format=name)) == text
    assert presskit.decompress(module.compress(text), format=name) == text


def test_any_buffer_is_taken():
    grid = np.arange(600, dtype=">f8").reshape(20, 30)
    for data in [
        b"",
        bytearray(b"abc"),
        memoryview(b"abcdef")[::2],
        array.array("i", [1, 2]),
        grid,
        grid.T,
        grid[:0],
    ]:
        assert presskit.decompress(bytearray(presskit.compress(data))) == memoryview(data).tobytes()
    with pytest.raises(TypeError):
        presskit.compress("text")


def test_each_fault_has_an_exception_that_names_it(text):
    packed, stored = presskit.compress(text), presskit.compress(b"abc")
    parsed = presskit.compress(text, level=1)
    for data, options, error, cause in [
        (packed[:-5], {}, presskit.TruncatedError, "input ends inside"),
        (b"", {}, presskit.TruncatedError, "input ends inside"),
        (b"BZ", {}, presskit.TruncatedError, "input ends inside"),
        (b"\x1f", {}, presskit.TruncatedError, "input ends inside"),
        (stored[:-1] + b"x", {}, presskit.ChecksumError, "CRC-32"),
        (packed + b"more", {}, presskit.CorruptError, "other bytes follow"),
        (gzip.compress(b"a") + b"\x1e\x8b", {}, presskit.CorruptError, "other bytes follow"),
        (b"plain text", {}, presskit.UnsupportedError, "magic number"),
        (packed, {"max_output": 1000}, presskit.LimitError, "limit of 1000"),
        (packed, {"max_memory": "64k"}, presskit.LimitError, r"max_memory=\d+ allows it"),
        (packed, {"max_block": "1k"}, presskit.LimitError, r"max_block=\d+ allows it"),
        (parsed, {"max_growth": 0}, presskit.LimitError, r"max_growth=\d+ allows it"),
        (packed, {"format": "gzp"}, presskit.ParameterError, "did you mean `gzip`"),
    ]:
        with pytest.raises(error, match=cause):
            presskit.decompress(data, **options)
    for options in [
        {"preset": "bwt"},
        {"level": 10},
        {"preset": "max", "level": 1},
        {"format": "gzip", "long": True},
    ]:
        with pytest.raises(presskit.ParameterError):
            presskit.compress(b"", **options)


@pytest.mark.parametrize("name", ["pkit", "gzip", "bzip2"])
def test_pieces_give_what_one_call_gives(name, text):
    compressor, data = presskit.Compressor(format=name), text[:5000]
    packed = (
        b"".join(compressor.compress(data[at : at + 77]) for at in range(0, 5000, 77)) + compressor.flush()
    )
    assert packed == presskit.compress(data, format=name)
    with pytest.raises(presskit.ParameterError, match="finished"):
        compressor.compress(b"more")

    decompressor, rest, pieces = presskit.Decompressor(), bytearray(packed + b"tail"), []
    while not decompressor.eof:
        given = bytes([rest.pop(0)]) if decompressor.needs_input else b""
        pieces.append(decompressor.decompress(given, max_length=100))
    assert b"".join(pieces) == data
    assert max(map(len, pieces)) <= 100
    assert decompressor.unused_data + rest == b"tail"

    decompressor = presskit.Decompressor()
    with pytest.raises(presskit.TruncatedError):
        decompressor.decompress(packed[:-3]) + decompressor.flush()


def test_a_sync_flush_makes_everything_readable():
    compressor, decompressor = presskit.Compressor(), presskit.Decompressor()
    for message in [b"one", b"two" * 1000]:
        assert decompressor.decompress(compressor.compress(message) + compressor.flush("sync")) == message
    assert decompressor.decompress(compressor.flush()) == b""
    assert decompressor.eof


def test_dictionaries(text, command, tmp_path):
    lines = text.splitlines()
    dictionary = presskit.Dictionary.train(lines, max_size=50_000)
    command("--train", "--lines", "--max-dict", 50_000, "-o", tmp_path / "d", input=text)
    assert bytes(dictionary) == (tmp_path / "d").read_bytes()

    message, copy = b" ".join(lines[:3]), pickle.loads(pickle.dumps(dictionary))
    assert copy.decompress(dictionary.compress(message)) == message
    bare = dictionary.compress(message, checked=False)
    assert len(bare) < len(message) / 2
    assert copy.decompress(bare, checked=False) == message
    with pytest.raises(presskit.LimitError):
        copy.decompress(bare, checked=False, max_output=5)

    packed = presskit.compress(message, dictionary=dictionary)
    assert command("-d", "-D", tmp_path / "d", input=packed) == message
    with pytest.raises(presskit.DictionaryError, match=f"{dictionary.id:08x}"):
        presskit.decompress(packed)
    other = presskit.Dictionary.train(lines[:200])
    with pytest.raises(presskit.DictionaryError):
        presskit.decompress(
            presskit.compress(message, format="zlib", dictionary=other), format="zlib", dictionary=copy
        )
    with pytest.raises(presskit.ChecksumError):
        presskit.Dictionary(bytes(dictionary)[:-1])


def test_the_parts():
    assert presskit.bwt(b"this is the") == (b"sshtth ii e", 10)
    assert presskit.inverse_bwt(b"elbkkee", 4) == b"kelebek"
    assert list(presskit.suffix_array(b"banana")) == [5, 3, 1, 0, 4, 2]
    ppm = next(stage for stage in presskit.stages() if stage.name == "ppm")
    assert ppm.kind == "model"
    assert "order=0..64 (default 5)" in ppm.parameters


def test_explain_is_the_commands_and_a_notebook_gets_the_page(command):
    explanation = presskit.explain("<banana>", "bwt+mtf+huffman")
    assert explanation.text.encode() == command("--explain", "-p", "bwt+mtf+huffman", input=b"<banana>")
    assert "<banana>" not in explanation.html
    assert html.escape(explanation.html) in explanation._repr_html_()


def test_other_threads_run_meanwhile(text):
    ticks, stop = [], threading.Event()

    def tick():
        while not stop.wait(0.001):
            ticks.append(time.monotonic())

    # With this interval a thread keeps the GIL until it gives it up of its own accord.
    usual, thread = sys.getswitchinterval(), threading.Thread(target=tick)
    sys.setswitchinterval(1000)
    thread.start()
    start = time.monotonic()
    presskit.compress(text, preset="fast")
    end = time.monotonic()
    stop.set()
    sys.setswitchinterval(usual)
    thread.join()
    assert any(start < tick < end for tick in ticks)


def test_ctrl_c_ends_a_call_that_would_take_many_minutes():
    program = """
import mmap, signal, presskit
# A background job starts with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
data = mmap.mmap(-1, 1 << 34, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS, prot=mmap.PROT_READ)
print(flush=True)
presskit.compress(data, preset="dmc+range", block_size="64k")
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=-1, stderr=-1) as child:
        child.stdout.readline()
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        try:
            errors = child.communicate(timeout=60)[1]
        finally:
            child.kill()
    assert b"_codec.py" in errors
    assert b"KeyboardInterrupt" in errors


def test_the_version_is_the_distributions():
    assert presskit.__version__ == importlib.metadata.version("presskit-py")


@pytest.mark.parametrize(
    "options",
    [
        {"threads": -1},
        {"threads": "2"},
        {"level": -1},
        {"level": 1.5},
        {"preset": 3},
        {"block_size": -1},
        {"long": 0.5},
        {"max_memory": [1]},
        {"max_output": -1},
        {"max_stages": 1 << 70},
        {"dictionary": b"bytes"},
        {"format": b"gzip"},
        {"presset": "max"},
    ],
    ids=str,
)
def test_a_wrong_option_is_named(options):
    for call in [presskit.compress, presskit.decompress]:
        with pytest.raises(presskit.ParameterError, match=f"^{next(iter(options))} "):
            call(b"", **options)


def test_wrong_sizes_for_a_dictionary_are_parameter_errors():
    records = [b"record %d" % number for number in range(200)]
    dictionary = presskit.Dictionary.train(records, max_size="50k")
    with pytest.raises(presskit.ParameterError, match="max_size"):
        presskit.Dictionary.train(records, max_size=-1)
    with pytest.raises(presskit.ParameterError, match="max_output"):
        dictionary.decompress(dictionary.compress(b"a"), max_output=-1)


@pytest.mark.parametrize(("name", "bits"), [("gzip", 31), ("zlib:window=512", 9), ("deflate", -15)])
def test_level_0_stores(name, bits, text):
    packed = presskit.compress(text[:5000], format=name, level=0)
    assert text[:5000] in packed
    assert zlib.decompress(packed, bits) == text[:5000]


def test_dates_and_times_are_buffers_too():
    days = np.arange("2020-01", "2020-03", dtype="datetime64[D]")
    for data in [days, days[::2], days - days[0]]:
        assert presskit.decompress(presskit.compress(data)) == data.tobytes()


def test_a_buffer_of_several_pieces_gives_what_bytes_give(text):
    data = text * 25
    assert presskit.compress(bytearray(data), preset="plain") == presskit.compress(data, preset="plain")


@pytest.mark.parametrize("module", [gzip, bz2, presskit])
def test_a_decompressor_ends_with_its_stream(module):
    packed = module.compress(b"words")
    for tail in [b"", b"\0\0", packed[:1], packed]:
        decompressor = presskit.Decompressor()
        assert decompressor.decompress(packed + tail) == b"words"
        assert (decompressor.eof, decompressor.needs_input, decompressor.unused_data) == (True, False, tail)
    decompressor, source, output = presskit.Decompressor(), iter(packed), b""
    while not decompressor.eof:
        output += decompressor.decompress(bytes([next(source)]))
    assert output == b"words"
    for more in [b"", b"anything"]:
        with pytest.raises(EOFError):
            decompressor.decompress(more)


@pytest.mark.parametrize("module", [gzip, bz2])
@pytest.mark.parametrize("step", [1, 7, 1000])
def test_a_decompressor_that_is_fed_on_reads_every_stream(module, step):
    packed, decompressor = b"".join(map(module.compress, [b"a", b"", b"b", b"c"])), presskit.Decompressor()
    pieces = [decompressor.decompress(packed[at : at + step]) for at in range(0, len(packed), step)]
    assert b"".join(pieces) + decompressor.flush() == b"abc"


def test_a_decompressor_keeps_the_good_data_and_repeats_its_error(text):
    packed, decompressor = presskit.compress(text[:2500], level=1, block_size=1000), presskit.Decompressor()
    for data, good in [(packed[:-9] + b"x" * 9, text[:2000]), (b"", b"")]:
        with pytest.raises(presskit.CorruptError) as caught:
            decompressor.decompress(data)
        assert caught.value.partial == good


def test_the_callers_buffer_is_free_once_a_call_is_over(text):
    packed = presskit.compress(text[:5000], block_size=1000)
    for start, max_length in [(packed[:2], -1), (packed, 10), (packed + b"tail", -1)]:
        buffer, decompressor = bytearray(start), presskit.Decompressor()
        output = decompressor.decompress(buffer, max_length)
        buffer.clear()
        if not decompressor.eof:
            output += decompressor.decompress(packed[len(start) :])
        assert output == text[:5000]
    compressor, buffer = presskit.Compressor(), bytearray(b"plain text")
    compressor.flush()
    for call in [presskit.decompress, presskit.Decompressor().decompress, compressor.compress]:
        with pytest.raises(presskit.Error) as caught:
            call(buffer)
        buffer.append(0)
        assert caught.value.__traceback__


def test_a_buffer_that_another_thread_changes_is_seen_in_one_state():
    states = [b"ab" * 20_000, b"cba" * 13_333 + b"c"]
    buffer, stop = bytearray(states[0]), threading.Event()

    def change():
        while not stop.wait(0.0002):
            buffer[:] = states[buffer == states[0]]

    calls = [presskit.suffix_array, presskit.bwt, lambda data: presskit.compress(data, preset="fast")]
    thread = threading.Thread(target=change)
    thread.start()
    try:
        for call in calls:
            expected = [call(state) for state in states]
            for data in [buffer, memoryview(buffer).toreadonly()] * 3:
                assert call(data) in expected
    finally:
        stop.set()
        thread.join()


def test_threads_share_a_compressor():
    compressor, outputs = presskit.Compressor(preset="fastest", block_size="8m"), []
    threads = [
        threading.Thread(target=lambda: outputs.extend(compressor.compress(b"a" * 20_000) for _ in range(20)))
        for _ in range(8)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert presskit.decompress(b"".join(outputs) + compressor.flush()) == b"a" * 3_200_000
