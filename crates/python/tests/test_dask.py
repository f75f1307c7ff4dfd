"""Dask on a cluster of two processes."""

import os
import resource
import signal
import threading
import time
import tracemalloc
from functools import partial

import dask
import dask.bag
import fsspec
import pytest

import presskit
import presskit.dask
from conftest import blocks_of, make_text, two_workers


def write(path, data, **options):
    path.write_bytes(presskit.compress(data, preset="fastest", **options))
    return path


def test_every_line_comes_out_once_and_whole(client, tmp_path, text):
    # One line fills several partitions, and the last has no line feed.
    data = text + b"x" * 90_000 + b"\r\n" + text + b"the end"
    path = write(tmp_path / "a.pkit", data, block_size=10_000)
    lines = data.decode().replace("\r\n", "\n").splitlines(keepends=True)
    for blocksize, partitions in [(1, 50), ("20 kB", 5), ("1 GB", 1)]:
        bag = presskit.dask.read_text(path, blocksize=blocksize)
        assert bag.npartitions >= partitions
        assert bag.compute() == lines
    assert dask.bag.read_text(str(path), encoding="utf-8").compute() == lines


@pytest.mark.parametrize("delimiter", [None, b"\n", b"ab"])
@pytest.mark.parametrize("data", [b"", b"\n", b"\n\nab\naab\nbbbbbbbbbab", b"aaaaaaaaaaa", b"a\nb\na\nb\n"])
def test_pieces_end_at_delimiters_wherever_the_blocks_end(data, delimiter):
    for block_size in [1, 2, 3, 5]:
        fsspec.filesystem("memory").pipe("/a.pkit", presskit.compress(data, block_size=block_size))
        pieces = presskit.dask.read_bytes("memory://a.pkit", delimiter=delimiter, blocksize=1)
        pieces = [piece for piece in dask.compute(*pieces, scheduler="synchronous") if piece]
        assert b"".join(pieces) == data
        assert all(piece.endswith(delimiter or b"") for piece in pieces[:-1])


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"block_size": "16k"}, ["-B", "16k"]),
        (
            {"preset": "huffman", "block_size": "16k", "long": "128k"},
            ["-p", "huffman", "-B", "16k", "--long=128k"],
        ),
    ],
)
def test_the_output_is_the_commands(options, flags, client, tmp_path, text, command):
    for data in [text[:30_000] * 5 + text, text[: 64 << 10], b""]:
        (tmp_path / "a").write_bytes(data)
        presskit.dask.compress(tmp_path / "a", tmp_path / "a.pkit", blocksize="40 kB", **options)
        assert (tmp_path / "a.pkit").read_bytes() == command(*flags, input=data)
        presskit.dask.decompress(tmp_path / "a.pkit", tmp_path / "b", blocksize="10 kB")
        assert (tmp_path / "b").read_bytes() == data
        assert sorted(os.listdir(tmp_path)) == ["a", "a.pkit", "b"]


def test_a_lost_or_damaged_block_is_an_error_and_leaves_no_target(client, tmp_path, text):
    path = write(tmp_path / "a.pkit", text, block_size=20_000)
    packed = path.read_bytes()
    _, _, start, end, _ = blocks_of(packed)[3]
    for data, error in [
        (packed[:start] + packed[end:], presskit.CorruptError),
        (packed[:end], presskit.TruncatedError),
        (packed[: end - 99] + b"damage" + packed[end - 93 :], presskit.CorruptError),
    ]:
        path.write_bytes(data)
        with pytest.raises(error):
            presskit.dask.read_text(path, blocksize=1).compute()
        with pytest.raises(error):
            presskit.dask.decompress(path, tmp_path / "b", blocksize=1)
        assert os.listdir(tmp_path) == ["a.pkit"]


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10


def test_memory_is_flat_at_ten_times_the_input(client, tmp_path):
    piece, peaks = make_text(1 << 19).ljust(1 << 20, b"x"), []
    tracemalloc.start()
    for megabytes in [8, 80]:
        with (tmp_path / "a").open("wb") as file:
            file.writelines([piece] * megabytes)
        options = {"preset": "plain", "block_size": "1m", "blocksize": "2 MiB"}
        presskit.dask.compress(tmp_path / "a", tmp_path / "a.pkit", **options)
        presskit.dask.decompress(tmp_path / "a.pkit", tmp_path / "b", blocksize="2 MiB")
        count = presskit.dask.read_text(tmp_path / "a.pkit", blocksize="2 MiB").count().compute()
        assert ((tmp_path / "b").stat().st_size, count) == (
            megabytes << 20,
            piece.count(b"\n") * megabytes + 1,
        )
        peaks.append(max(client.run(peak_megabytes).values()))
    held_by_client = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peaks[1] < peaks[0] + 30
    assert held_by_client < 16 << 20


def kill_a_worker_during(convert, target, is_midway):
    seen = []

    def kill(victim):
        deadline = time.monotonic() + 120
        while not is_midway(list(target.parent.glob(".*.parts/*"))) and time.monotonic() < deadline:
            time.sleep(0.005)
        os.kill(victim, signal.SIGKILL)
        seen.append(target.exists())

    # The cluster is a new one, because Dask does not always replace a worker that was killed.
    with two_workers() as client:
        killer = threading.Thread(target=kill, args=[min(client.run(os.getpid).values())])
        killer.start()
        convert()
        killer.join()
    assert seen == [False]


def test_a_worker_that_is_killed_midway_loses_nothing(tmp_path, text, command):
    original, packed, restored = tmp_path / "a", tmp_path / "a.pkit", tmp_path / "b"
    original.write_bytes(text * 10)
    compress = partial(presskit.dask.compress, original, packed, preset="lzh", block_size="32k", blocksize=1)
    kill_a_worker_during(compress, packed, lambda parts: len(parts) >= 3)
    assert packed.read_bytes() == command("-p", "lzh", "-B", "32k", input=text * 10)

    decompress = partial(presskit.dask.decompress, packed, restored, blocksize=1)
    kill_a_worker_during(decompress, restored, lambda files: files and files[0].stat().st_size)
    assert restored.read_bytes() == text * 10


def test_a_file_system_that_is_no_disk_gets_its_output_in_parts(text):
    system = fsspec.filesystem("memory")
    system.pipe_file("/parts/a.pkit", presskit.compress(text, block_size=20_000))
    with dask.config.set(scheduler="sync"):
        presskit.dask.decompress("memory://parts/a.pkit", "memory://parts/b", blocksize=1)
    assert system.cat_file("/parts/b") == text
    assert system.find("/parts") == ["/parts/a.pkit", "/parts/b"]


def test_a_cluster_works_from_s3_to_s3_and_the_client_makes_few_requests(client, s3, text, monkeypatch):
    requests, call = [], type(s3.system)._call_s3

    async def record(system, method, *arguments, **keywords):
        requests.append(method)
        return await call(system, method, *arguments, **keywords)

    # The workers are other processes, so only the client's requests are seen.
    monkeypatch.setattr(type(s3.system), "_call_s3", record)
    monkeypatch.setattr(presskit.dask._survey, "SPAN", 20_000)
    counts, there = [], {"storage_options": s3.options}
    for data in [text[:4000], text[: 72 * 2000]]:
        source, name = s3.put("a", data), f"{len(data)}.pkit"
        s3.system.invalidate_cache()
        requests.clear()
        presskit.dask.compress(source, s3.url(name), level=1, block_size=2000, blocksize=20_000, **there)
        presskit.dask.decompress(s3.url(name), s3.url(f"{name}.out"), blocksize=20_000, **there)
        lines = presskit.dask.read_text(s3.url(name), blocksize=20_000, errors="ignore", **there).compute()
        counts.append(len(requests))
        assert s3.get(name) == presskit.compress(data, level=1, block_size=2000)
        assert s3.get(f"{name}.out") == data
        assert "".join(lines) == data.decode(errors="ignore")
    assert 0 < counts[1] <= counts[0]
    assert len(s3.names()) == 5
