"""Times the package beside the Rust call that it wraps, and two Dask workers beside one.

    python crates/python/benches/speed.py FILE

FILE should have at least 20 MB. The Rust side is the example `time_calls` of the `presskit` crate.
"""

import math
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from distributed import Client, LocalCluster

import presskit
import presskit.dask

ROUNDS = 12
CLUSTER_ROUNDS = 3


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def beside_rust(path: Path) -> None:
    data = path.read_bytes()
    for preset in ["fastest", "default"]:
        packed = presskit.compress(data, preset=preset)
        calls = [partial(presskit.compress, data, preset=preset), partial(presskit.decompress, packed)]
        example = ["cargo", "run", "-q", "--release", "-p", "presskit", "--example", "time_calls", "--"]
        ours, rusts = [], []
        for _ in range(ROUNDS):
            rusts.append([float(word) for word in subprocess.check_output([*example, preset, path]).split()])
            ours.append([min(seconds(call) for _ in range(3)) for call in calls])
        for side, direction in enumerate(["compress", "decompress"]):
            ratio = min(times[side] for times in ours) / min(times[side] for times in rusts)
            print(
                f"`{preset}` {direction}, 10 MB: {ratio:.2f} of the Rust call's time (target: at most 1.05)"
            )


def on_workers(source: Path) -> None:
    packed, restored = source.with_suffix(".pkit"), source.with_suffix(".out")
    calls = {
        "compress": partial(presskit.dask.compress, source, packed, block_size="4m", blocksize="8 MiB"),
        "decompress": partial(presskit.dask.decompress, packed, restored, blocksize="2 MiB"),
    }
    best: dict[tuple[str, int], float] = defaultdict(lambda: math.inf)
    # The two clusters take turns, so that a change in the machine's speed falls on both.
    for count in [1, 2] * CLUSTER_ROUNDS:
        cluster = LocalCluster(
            n_workers=count, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        )
        with cluster, Client(cluster):
            for direction, call in [*calls.items()] * 2:
                best[direction, count] = min(best[direction, count], seconds(call))
    for direction in calls:
        ratio = best[direction, 1] / best[direction, 2]
        print(f"two workers, {direction}: {ratio:.2f} times one (target: at least 1.6)")


def main() -> None:
    data = Path(sys.argv[1]).read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "input")
        source.write_bytes(data[:10_000_000])
        beside_rust(source)
        source.write_bytes((data * 8)[: 128 << 20])
        on_workers(source)


if __name__ == "__main__":
    main()
