"""Time and memory to read a USGS daily file of 123 years, and of ten times that, beside pandas.read_csv.

Run: python benchmarks/reading.py
"""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from riversim.errors import InputError
from riversim.hydrology.record import read_flow
from riversim.tables import limits

DAYS = 44_926
HEADER = (
    "# A made-up gauge\n"
    "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\t2_00065_00003\t2_00065_00003_cd\n"
    "5s\t15s\t20d\t14n\t10s\t14n\t10s\n"
)


def write_gauge_file(path: Path, days: int) -> None:
    dates = np.datetime64("1900-10-21") + np.arange(days).astype("timedelta64[D]")
    flows = np.random.default_rng(1).lognormal(8, 1, days)
    rows = (
        f"USGS\t01234567\t{day}\t{flow:.0f}\tA\t{flow**0.3:.2f}\tA\n" for day, flow in zip(dates, flows, strict=True)
    )
    path.write_text(HEADER + "".join(rows), encoding="utf-8")


def best_seconds(work: Callable[[], object]) -> float:
    """Processor time, which other programs disturb less than the clock."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def refuse(path: Path) -> None:
    with suppress(InputError):
        read_flow(path)
        raise AssertionError(f"{path.name} was not refused")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "gauge.rdb"
        results = []
        for days in (DAYS, 10 * DAYS):
            write_gauge_file(path, days)
            seconds, memory = best_seconds(partial(read_flow, path)), peak_megabytes(partial(read_flow, path))
            plain = best_seconds(partial(pd.read_csv, path, sep="\t", skiprows=[0, 2]))
            print(f"{days:>7,} days: {seconds:.2f} s ({seconds / plain:.0f} × pandas.read_csv), peak {memory:.0f} MB")
            results.append((seconds, memory))
        time_ratio, memory_ratio = np.divide(results[1], results[0])
        print(f"Ten times the days: {time_ratio:.1f} × the time, {memory_ratio:.1f} × the memory")
        path.write_bytes(b"date,flow\n" + b"2020-01-01,1\n" * (limits.MAX_ROWS + 1))
        print(f"Too many rows: refused in {best_seconds(partial(refuse, path)):.3f} s")
        with path.open("wb") as stream:
            stream.truncate(limits.MAX_BYTES + 1)
        print(f"Too many bytes: refused in {best_seconds(partial(refuse, path)):.3f} s")


if __name__ == "__main__":
    main()
