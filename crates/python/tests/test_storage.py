"""What the Dask functions do with names, files and buckets. The tasks run in this process."""

import gzip
import os
import random
import stat
import threading
from pathlib import Path

import dask
import pytest

import presskit
import presskit.dask
from conftest import blocks_of
from presskit.dask import _convert, _survey
from presskit.dask._location import Location
from presskit.dask._staging import Staging

DATA = b"".join(b"line %d\n" % number for number in range(1000))
FAST = {"level": 1, "block_size": 1000}
PACKED = presskit.compress(DATA, **FAST)


@pytest.fixture(autouse=True)
def in_this_process():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.fixture(params=["compress", "decompress"])
def convert(request):
    """A direction, with what it is `given` and what it should make of that."""

    def run(source, target, store=None):
        options = {"blocksize": 600, "storage_options": store and store.options}
        getattr(presskit.dask, request.param)(source, target, **options, **FAST if is_forward else {})

    is_forward = request.param == "compress"
    run.given, run.made = (DATA, PACKED) if is_forward else (PACKED, DATA)
    return run


def lines_of(path, store, **options):
    return presskit.dask.read_text(path, storage_options=store.options, **options)


def test_the_source_is_never_the_target(convert, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("d")
    Path("d/w").write_bytes(convert.given)
    os.symlink("d/w", "link")
    os.symlink("d", "folder")
    os.link("d/w", "hard")
    for other in ["d/w", "link", "folder/w", "d/../d/w", "hard", f"file://{tmp_path}/d/w"]:
        for paths in [(other, "d/w"), ("d/w", other)]:
            with pytest.raises(presskit.ParameterError, match="is the source"):
                convert(*paths)
    with pytest.raises(presskit.ParameterError, match="is the source"):
        convert("d/w", "missing/../d/w")
    assert Path("d/w").read_bytes() == convert.given


def test_the_same_name_or_a_folder_is_refused(convert, store):
    source = store.put("d/a", convert.given)
    with pytest.raises(presskit.ParameterError, match="is the source"):
        convert(source, source.replace("s3:", "s3a:"), store)
    for paths in [(source, store.url("d")), (store.url("d"), store.url("b"))]:
        with pytest.raises(IsADirectoryError):
            convert(*paths, store)
    assert store.names() == ["d/a"]


@pytest.mark.parametrize(
    ("source_mode", "old_mode", "mode"), [(0o600, None, 0o600), (0o644, 0o600, 0o600), (0o750, None, 0o750)]
)
def test_the_target_is_never_easier_to_read(source_mode, old_mode, mode, convert, tmp_path, monkeypatch):
    source, target, commit = tmp_path / "a", tmp_path / "b", Staging.commit
    source.write_bytes(convert.given)
    source.chmod(source_mode)
    os.utime(source, (1e9, 1e9))
    if old_mode:
        target.touch(old_mode)

    def check_folder(staging, whole):
        assert stat.S_IMODE(os.stat(whole.parent().path).st_mode) == 0o700
        commit(staging, whole)

    monkeypatch.setattr(Staging, "commit", check_folder)
    convert(source, target)
    assert (stat.S_IMODE(target.stat().st_mode), target.stat().st_mtime) == (mode, 1e9)
    assert target.read_bytes() == convert.made


def test_a_pipe_is_written_into_and_is_no_source(convert, tmp_path):
    source, pipe, received = tmp_path / "a", tmp_path / "pipe", []
    source.write_bytes(convert.given)
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    convert(source, pipe)
    reader.join(60)
    assert received == [convert.made]
    assert pipe.is_fifo()
    with pytest.raises(presskit.ParameterError, match="not a regular file"):
        convert(pipe, tmp_path / "b")


def test_an_open_descriptor_is_written_into(convert, tmp_path):
    (tmp_path / "a").write_bytes(convert.given)
    with open(tmp_path / "log", "wb") as log:
        (tmp_path / "stdout").symlink_to(f"/dev/fd/{log.fileno()}")
        convert(tmp_path / "a", tmp_path / "stdout")
    assert (tmp_path / "log").read_bytes() == convert.made


@pytest.mark.parametrize("name", ["n" * 255, "b[1].out", "d[1]/b", "d*/b?"], ids=lambda name: name[:9])
def test_any_legal_name_will_do(name, convert, store):
    others = ["a[0]", "b1.out", "d1/b"]
    for other in others:
        store.put(other, convert.given)
    convert(store.url("a[0]"), store.url(name), store)
    assert store.get(name) == convert.made
    assert store.names() == sorted([*others, name])
    assert all(store.get(other) == convert.given for other in others)


def test_a_disk_and_s3_can_be_mixed_and_no_bucket_is_created(convert, s3, tmp_path):
    (tmp_path / "a").write_bytes(convert.given)
    convert(tmp_path / "a", s3.url("b"), s3)
    convert(s3.put("a", convert.given), tmp_path / "b", s3)
    assert s3.get("b") == (tmp_path / "b").read_bytes() == convert.made
    with pytest.raises(FileNotFoundError, match="mistyped"):
        convert(tmp_path / "a", "s3://mistyped/b", s3)
    assert "mistyped" not in s3.other.ls("", refresh=True)


def test_an_empty_file_goes_there_and_back(store):
    presskit.dask.compress(store.put("a", b""), store.url("b"), storage_options=store.options)
    presskit.dask.decompress(store.url("b"), store.url("c"), storage_options=store.options)
    assert (store.get("b"), store.get("c")) == (presskit.compress(b""), b"")
    with pytest.raises(presskit.TruncatedError):
        lines_of(store.url("a"), store)


def test_a_name_that_promises_gzip_gets_a_warning(tmp_path):
    (tmp_path / "a").touch()
    with pytest.warns(UserWarning, match="despite its name"):
        presskit.dask.compress(tmp_path / "a", tmp_path / "a.gz")


def test_a_task_that_outlives_a_failure_leaves_no_part(store):
    with Staging(*(Location.of(store.url(name), store.options) for name in "ab")) as staging:
        pass
    if store.root.startswith("s3:"):
        _convert._write_part(lambda: b"late", staging)
    else:
        with pytest.raises(FileNotFoundError):
            _convert._write_part(lambda: b"late", staging)
    assert store.names() == []


@pytest.mark.parametrize("blocksize", [1, None])
def test_a_file_that_is_replaced_is_not_mixed_with_the_old_one(blocksize, store):
    old, new = (presskit.compress(line * 2000, preset="plain", block_size=1000) for line in [b"a\n", b"b\n"])
    for later in [new, old[:1500]]:
        bag = lines_of(store.put("a.pkit", old), store, blocksize=blocksize)
        store.put("a.pkit", later)
        with pytest.raises(presskit.CorruptError, match=r"a\.pkit: the file changed"):
            bag.compute()


def test_a_source_that_is_replaced_midway_leaves_the_old_target(convert, store, monkeypatch):
    changed = DATA.replace(b"line", b"LINE")
    later = changed if convert.given is DATA else presskit.compress(changed, **FAST)
    source, target = store.put("a", convert.given), store.put("b", b"old")
    for name in ["_write_part", "_write_in_place"]:

        def write_and_replace(*arguments, write=getattr(_convert, name)):  # noqa: B008
            result = write(*arguments)
            store.put("a", later)
            return result

        monkeypatch.setattr(_convert, name, write_and_replace)
    with pytest.raises(presskit.CorruptError, match="changed"):
        convert(source, target, store)
    assert (store.names(), store.get("b")) == (["a", "b"], b"old")


def test_a_listing_in_fsspecs_cache_is_not_trusted(convert, s3):
    def after_listing(old, new):
        s3.put("d/a", old)
        s3.system.ls(s3.url("d"), refresh=True)
        return s3.put("d/a", new)

    convert(after_listing(b"short", convert.given), s3.url("b"), s3)
    assert s3.get("b") == convert.made
    assert lines_of(after_listing(PACKED, PACKED * 2), s3).count().compute() == 2000
    s3.system.ls(s3.url("d"), refresh=True)
    s3.put("d/b", PACKED)
    assert lines_of(s3.url("d/*"), s3).count().compute() == 3000


@pytest.mark.parametrize("blocksize", [1, None])
def test_globs_and_lists(blocksize, store):
    for name in ["2", "1", "[1]"]:
        store.put(f"{name}.pkit", presskit.compress(f"from\n{name}".encode(), block_size=3))
    for path, names in [
        (store.url("?.pkit"), ["1", "2"]),
        (store.url("[1].pkit"), ["[1]"]),
        ([store.url("2.pkit"), store.url("[12].pkit")], ["2", "1", "2"]),
    ]:
        bag = lines_of(path, store, blocksize=blocksize)
        assert bag.compute() == [line for name in names for line in ["from\n", name]]
        assert blocksize or bag.npartitions == len(names)
    for path in ["*.gz", "3.pkit"]:
        with pytest.raises(FileNotFoundError):
            lines_of(store.url(path), store, blocksize=blocksize)


def test_a_whole_file_may_be_in_any_format_and_encoding(store):
    path = store.put("a.gz", gzip.compress("é\n中".encode("utf-16")))
    assert lines_of(path, store, blocksize=None, encoding="utf-16").compute() == ["é\n", "中"]
    for options in [{"encoding": "utf-16"}, {"encoding": "utf-9"}, {"blocksize": "many"}, {"level": 1}]:
        with pytest.raises(presskit.ParameterError):
            lines_of(path, store, **options)


@pytest.mark.parametrize("blocksize", [500, None])
def test_the_keys_follow_the_call_and_the_content(blocksize, store):
    def keys(**options):
        return set(lines_of(store.url("a.pkit"), store, blocksize=blocksize, **options).__dask_graph__())

    store.put("a.pkit", PACKED)
    first = keys()
    assert first == keys() != keys(encoding="latin-1")
    store.put("a.pkit", presskit.compress(DATA.upper(), **FAST))
    assert not first & keys()


def test_an_error_names_the_file_and_the_offset(store):
    _, _, start, end, _ = blocks_of(PACKED)[3]
    for packed, error, offset in [
        (PACKED[: end - 9] + b"x" * 9 + PACKED[end:], presskit.CorruptError, start),
        (PACKED[:start] + PACKED[end:], presskit.CorruptError, start),
        (PACKED[:end], presskit.TruncatedError, end),
        (PACKED + b"tail", presskit.CorruptError, len(PACKED)),
    ]:
        path = store.put("a[1].pkit", packed)
        with pytest.raises(error, match=rf"a\[1\]\.pkit: .*at byte {offset}\b"):
            lines_of(path, store, blocksize=1).compute()
        with pytest.raises(error, match=rf"at byte {offset}\b"):
            presskit.dask.decompress(path, store.url("d[1]/b"), blocksize=1, storage_options=store.options)
        assert store.names() == ["a[1].pkit"]


def test_small_blocks_are_indexed_with_one_read(s3, s3_server):
    path, requests = s3.put("a.pkit", presskit.compress(DATA[:7200], level=1, block_size=100)), s3_server[1]
    requests.clear()
    assert lines_of(path, s3, blocksize=1).npartitions == 72
    assert [method for method, _ in requests] == ["HEAD", "GET"]


@pytest.mark.parametrize("window", [16, 4000])
@pytest.mark.parametrize("span", [97, 1000, 1 << 20])
def test_the_survey_finds_every_header_among_nested_files_and_false_magic(span, window, monkeypatch):
    monkeypatch.setattr(_survey, "WINDOW", window)
    monkeypatch.setattr(_survey, "SPAN", span)
    monkeypatch.setattr(_survey, "_is_remote", lambda _: True)
    noise = random.Random(1).randbytes(3000)
    inner = presskit.compress(noise, preset="plain", block_size=170)
    outer = presskit.compress(inner + b"\xb7pk\1" * 99 + PACKED + inner, preset="plain", block_size=700)
    for packed in [outer, outer + PACKED + bytes(100)]:
        source, size, found = Location.of("memory://survey", None), len(packed), set()
        source.system.pipe_file(source.path, packed)
        for start in range(0, size, span):
            found.update(_survey._survey(source, start, min(start + span, size), size))
        assert found >= {block.file_start for block in blocks_of(packed)}
        pieces = dask.compute(*presskit.dask.read_bytes("memory://survey", blocksize=2000))
        assert b"".join(pieces) == presskit.decompress(packed)
