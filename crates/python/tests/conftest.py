import logging
import os
import random
import subprocess
import threading
import uuid
from contextlib import contextmanager

import fsspec
import pytest

from presskit import _blocks, _native

# The tests give their own keys and endpoint, and no client may look for others.
for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_"))]:
    del os.environ[name]
os.environ.update(
    AWS_EC2_METADATA_DISABLED="true",
    AWS_CONFIG_FILE=os.devnull,
    AWS_SHARED_CREDENTIALS_FILE=os.devnull,
    no_proxy="127.0.0.1",
)


def make_text(size, seed=1):
    """Lines of made-up words, some with letters that take several bytes."""
    chance = random.Random(seed)
    words = ["".join(chance.choices("etaoinshrdlué中", k=chance.randint(2, 8))) for _ in range(500)]
    lines, total = [], 0
    while total < size:
        lines.append((" ".join(chance.choices(words, k=chance.randint(0, 12))) + "\n").encode())
        total += len(lines[-1])
    return b"".join(lines)


@pytest.fixture(scope="session")
def text():
    return make_text(200_000)


@pytest.fixture(scope="session")
def command():
    """Runs the `presskit` command, which `$PRESSKIT` names."""
    path = os.environ.get("PRESSKIT") or pytest.fail("set PRESSKIT to the path of the presskit command")

    def run(*arguments, input=b""):
        return subprocess.run(
            [path, *map(str, arguments)], input=input, capture_output=True, check=True
        ).stdout

    return run


@pytest.fixture(scope="session")
def s3_server():
    """A mock of S3 on loopback. It gives the options that reach it, and the list of its requests."""
    from moto.server import DomainDispatcherApplication, create_backend_app
    from werkzeug.serving import make_server

    application, requests = DomainDispatcherApplication(create_backend_app), []

    def record(environment, respond):
        requests.append((environment["REQUEST_METHOD"], environment["PATH_INFO"]))
        return application(environment, respond)

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, record, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    endpoint = {
        "endpoint_url": f"http://127.0.0.1:{server.port}",
        "client_kwargs": {"region_name": "eu-west-1"},
    }
    yield {"key": "testing", "secret": "testing", **endpoint}, requests
    server.shutdown()


class Store:
    """An empty folder, on a disk or on S3."""

    def __init__(self, root, options):
        self.root, self.options = root, options
        self.system, self.path = fsspec.url_to_fs(root, **options)
        # Files are changed through an instance of its own, as another program would change them.
        self.other = fsspec.url_to_fs(root, skip_instance_cache=True, **options)[0]

    def url(self, name):
        return f"{self.root}/{name}"

    def put(self, name, data):
        self.other.pipe_file(self.url(name), data)
        return self.url(name)

    def get(self, name):
        self.other.invalidate_cache()
        return self.other.cat_file(self.url(name))

    def names(self):
        self.other.invalidate_cache()
        return [path.removeprefix(f"{self.path}/") for path in self.other.find(self.path)]


@pytest.fixture
def s3(s3_server):
    store = Store(f"s3://bucket-{uuid.uuid4().hex}", s3_server[0])
    store.other.mkdir(store.path)
    return store


@pytest.fixture(params=["disk", "s3"])
def store(request, tmp_path):
    return (
        request.getfixturevalue("s3") if request.param == "s3" else Store(str(tmp_path), {"auto_mkdir": True})
    )


@contextmanager
def two_workers():
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "preload": ["presskit.dask"]}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with two_workers() as client:
        yield client


def blocks_of(packed):
    return _blocks.index(lambda at, count: packed[at : at + count], 0, len(packed), _native.Decoding())
