"""fsspec, Zarr, xarray and pandas."""

import gzip
import json
import subprocess
import sys
from contextlib import ExitStack

import fsspec
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import zarr

import presskit
from presskit.numcodecs import Presskit
from presskit.zarr import PresskitCodec


def test_fsspec_infers_the_compression(tmp_path, text, command):
    path = str(tmp_path / "a.txt.pkit")
    with fsspec.open(path, "wb", compression="infer") as file:
        file.write(text)
    assert command("-dc", path) == text
    with fsspec.open(path, "rt", compression="infer", encoding="utf-8") as file:
        assert file.read() == text.decode()


def test_a_zarr_array_is_stored_and_read_by_a_program_that_never_imports_presskit(tmp_path):
    values = np.arange(40_000, dtype="<i4").reshape(200, 200)
    stored = zarr.create_array(
        tmp_path,
        shape=values.shape,
        chunks=(100, 200),
        dtype="<i4",
        zarr_format=2,
        compressors=Presskit("fast"),
    )
    stored[:] = values
    assert presskit.decompress((tmp_path / "1.0").read_bytes()) == values[100:].tobytes()
    program = f"import zarr; print(zarr.open({str(tmp_path)!r})[:].sum())"
    assert int(subprocess.check_output([sys.executable, "-c", program])) == values.sum()


def openers(store):
    """Each way in which fsspec opens `a.pkit`."""
    url, infer = store.url("a.pkit"), {"compression": "infer"}
    return [
        lambda mode, **text: store.system.open(url, mode, **infer, **text),
        lambda mode, **text: fsspec.open(url, mode, **infer, **text, **store.options),
    ]


@pytest.mark.parametrize(("mode", "data"), [("wb", b"words"), ("wt", "words")])
def test_an_fsspec_file_is_complete_once_it_is_closed(mode, data, store):
    for opener in openers(store):
        store.put("a.pkit", b"old")
        with opener(mode) as file:
            file.write(data)
        assert presskit.decompress(store.get("a.pkit")) == b"words"
        with opener("ab") as file:
            file.write(b" and more")
        with opener("rb") as file:
            assert (file.seek(6), file.read()) == (6, b"and more")


@pytest.mark.parametrize(("mode", "data"), [("wb", b"half"), ("wt", "half")])
def test_only_a_with_block_that_fails_leaves_an_fsspec_file_unended(mode, data, store):
    for opener in openers(store):
        for error in [ZeroDivisionError(), KeyboardInterrupt(), SystemExit(1)]:
            with pytest.raises(type(error)), opener(mode) as file:
                file.write(data)
                raise error
            with pytest.raises(presskit.TruncatedError) as caught:
                presskit.decompress(store.get("a.pkit"))
            assert caught.value.partial == b"half"

        with pytest.raises(SystemExit), opener(mode) as file:
            file.write(data)
            sys.exit(0)
        assert presskit.decompress(store.get("a.pkit")) == b"half"

        # An exception that is being handled meanwhile has nothing to do with the file.
        with opener(mode) as file:
            try:
                raise ZeroDivisionError
            except ZeroDivisionError:
                file.write(data * 2)
                file.close()
        assert presskit.decompress(store.get("a.pkit")) == b"halfhalf"

        def report(opener=opener):
            with opener(mode) as file:
                file.write(data * 3)

        with pytest.raises(ZeroDivisionError), ExitStack() as stack:
            stack.callback(report)
            raise ZeroDivisionError
        assert presskit.decompress(store.get("a.pkit")) == b"halfhalfhalf"


def test_fsspec_appends_in_the_format_that_is_there_and_marks_utf_16_once(store):
    for opener in openers(store):
        for mode in ["wt", "at"]:
            with opener(mode, encoding="utf-16") as file:
                file.write("é")
        assert presskit.decompress(store.get("a.pkit")) == "éé".encode("utf-16")
        store.put("a.pkit", gzip.compress(b"a"))
        store.system.invalidate_cache()
        with opener("ab") as file:
            file.write(b"b")
        assert gzip.decompress(store.get("a.pkit")) == b"ab"


def test_pandas_writes_and_reads_through_an_open_file(store):
    table = pd.DataFrame({"id": range(500), "name": ["één\r\n", "twee"] * 250})
    for mode, text in [("b", {}), ("t", {"encoding": "utf-8", "newline": ""})]:
        url, infer = store.url("a.csv.pkit"), {"compression": "infer", **text, **store.options}
        with fsspec.open(url, f"w{mode}", **infer) as file:
            table.to_csv(file, index=False)
        assert presskit.decompress(store.get("a.csv.pkit")) == table.to_csv(index=False).encode()
        with fsspec.open(url, f"r{mode}", **infer) as file:
            pd.testing.assert_frame_equal(pd.read_csv(file), table)


def test_pandas_takes_our_own_files_for_its_other_formats(tmp_path):
    table = pd.DataFrame({"id": range(500), "share": [0.5] * 500})
    for write, read in [
        (table.to_csv, pd.read_csv),
        (table.to_json, pd.read_json),
        (table.to_pickle, pd.read_pickle),
    ]:
        with presskit.open(tmp_path / "a.pkit", "wb", preset="fastest") as file:
            write(file)
        with presskit.open(tmp_path / "a.pkit") as file:
            pd.testing.assert_frame_equal(read(file)[["id", "share"]], table, check_index_type=False)


def zarr_options(store):
    return {"storage_options": store.options} if store.root.startswith("s3:") else {}


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_xarray_stores_a_data_set_in_zarr_3(store):
    days = np.arange("2020-01-01", "2020-01-21", dtype="datetime64[D]").astype("datetime64[ns]")
    values = np.arange(600, dtype="<f4").reshape(20, 30)
    data = xr.Dataset({"rain": (("day", "place"), values)}, {"day": days})
    encoding = {"rain": {"compressors": [PresskitCodec(preset="fast", block_size="64k")], "chunks": (10, 30)}}
    data.to_zarr(store.url("a"), encoding=encoding, zarr_format=3, **zarr_options(store))
    assert json.loads(store.get("a/rain/zarr.json"))["codecs"][-1] == {
        "name": "presskit",
        "configuration": {"block_size": "64k", "preset": "fast"},
    }
    assert store.get("a/rain/c/1/0") == presskit.compress(values[10:], preset="fast", block_size="64k")
    xr.testing.assert_identical(xr.open_zarr(store.url("a"), **zarr_options(store)).compute(), data)


def test_zarr_3_finds_the_codec_with_no_import(tmp_path):
    program = """
import sys, zarr, numpy, xarray
assert "presskit" not in sys.modules
shape = {"shape": (8, 8), "chunks": (2, 2), "shards": (4, 8), "dimension_names": ["x", "y"]}
codec = {"name": "presskit", "configuration": {"level": 1}}
zarr.open_group("a").create_array("v", dtype="i4", compressors=codec, **shape)[:] = numpy.eye(8)
print(int(xarray.open_zarr("a", consolidated=False).v.sum()))
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path) == b"8\n"


def test_the_zarr_codec_checks_its_options_and_its_chunks(tmp_path):
    assert PresskitCodec.from_dict({"name": "presskit"}) == PresskitCodec(preset=None)
    for options in [{"preset": "nonsense"}, {"presset": "max"}, {"dictionary": b""}, {"level": [1]}]:
        with pytest.raises(presskit.ParameterError):
            PresskitCodec(**options)
    with pytest.raises(presskit.LimitError, match="max_block"):
        PresskitCodec(preset="plain", block_size="512m")
    words = zarr.create_array(tmp_path, shape=2, dtype=str, compressors=PresskitCodec(format="zlib"))
    words[:] = ["één", "twee"]
    assert list(zarr.open(tmp_path)[:]) == ["één", "twee"]
    (tmp_path / "c/0").write_bytes((tmp_path / "c/0").read_bytes()[:-1])
    with pytest.raises(presskit.TruncatedError):
        words[:]
