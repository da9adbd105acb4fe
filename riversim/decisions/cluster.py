"""Run a sweep's parts on threads, or on dask.distributed."""

import logging
import operator
import pickle
import pkgutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from riversim.decisions.comparison import thread_pool
from riversim.decisions.sweep_parts import Bundle, Part, run_part
from riversim.errors import InputError, import_extra

Keep = Callable[[Part, str], None]

_CONNECT_SECONDS = 10
_SAME_RELEASE = "Install the same release of riversim on every worker as here."


@dataclass(frozen=True)
class Machines:
    """Threads in this process, unless `workers` or `scheduler` is given."""

    threads: int | None = None
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        given = [f"--{name}" for name, value in vars(self).items() if value is not None]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} contradict each other", mend="Give one of them.")

    def run(self, bundles: Mapping[str, Bundle], parts: Sequence[Part], keep: Keep, say: Callable[[str], None]) -> None:
        """`keep` hears each result as it comes."""
        if self.workers is None and self.scheduler is None:
            with thread_pool(self.threads) as pool:
                futures = {pool.submit(run_part, bundles[part.bundle], part): part for part in parts}
                for future in as_completed(futures):
                    keep(futures[future], future.result())
        elif parts:
            distributed = import_extra("distributed", "cluster")
            with self._client(distributed) as client:
                if not client.nthreads():
                    say("Waiting for a worker to join the scheduler")
                _run_on_cluster(distributed, client, bundles, parts, keep)

    @contextmanager
    def _client(self, distributed: Any) -> Iterator[Any]:
        if self.scheduler is None:
            with (
                local_cluster(self.workers or 1) as cluster,
                distributed.Client(cluster, set_as_default=False) as client,
            ):
                yield client
            return
        try:
            client = distributed.Client(self.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            mend = "Start one with `dask scheduler`, and give the address that it prints, such as tcp://HOST:8786."
            raise InputError(
                f"no dask scheduler answers at '{self.scheduler}'", key="--scheduler", mend=mend
            ) from error
        with client:
            yield client


def local_cluster(workers: int) -> Any:
    """Processes on this machine, out of the network's reach. One that dies is started again."""
    return import_extra("distributed", "cluster").LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


def _run_on_cluster(
    distributed: Any, client: Any, bundles: Mapping[str, Bundle], parts: Sequence[Part], keep: Keep
) -> None:
    """Tasks hold only bytes and standard functions, so the scheduler itself needs no riversim.

    A bundle is a task too: it is sent once, and dask can make it again if the worker that held it is lost.
    """
    function = client.submit(pkgutil.resolve_name, "riversim.decisions.sweep_parts:run_packed", pure=False)
    packed = {name: client.submit(bytes, pickle.dumps(bundle), pure=False) for name, bundle in bundles.items()}
    futures = {
        client.submit(operator.call, function, packed[part.bundle], pickle.dumps(part), pure=False): part
        for part in parts
    }
    for future in distributed.as_completed(futures, loop=client.loop):
        try:
            result = future.result()
        except ImportError as error:
            raise InputError(f"a worker lacks a package: {error}", key="--scheduler", mend=_SAME_RELEASE) from error
        except (distributed.KilledWorker, distributed.CancelledError) as error:
            raise OSError("the cluster failed. Finished parts are kept: run the same command to go on.") from error
        if result is None:
            raise InputError("a worker has a different riversim", key="--scheduler", mend=_SAME_RELEASE)
        keep(futures.pop(future), result)
