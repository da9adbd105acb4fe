"""The kernel and the whole run, beside the best NumPy version, in one run: python benchmarks/engine.py

Every time is the best of several rounds, taken in turn so that a busy moment hurts all alike.
"""

import platform
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from case import benchmark_study
from numpy_versions import in_blocks, river_of, step_by_step, whole_years

from riversim import simulate
from riversim.decisions.comparison import chunks, mean_and_quantiles
from riversim.engine.drivers import Luck
from riversim.engine.experiment import Experiment
from riversim.engine.model import Batch

YEARS, REPLICATES, ROUNDS = 50, 31_744, 25
FEW, MANY = 20_000, 220_000  # the whole run's cost for each added replicate is the slope between these


def best_times(tasks: dict[str, Callable[[], object]], rounds: int = ROUNDS) -> dict[str, float]:
    best = dict.fromkeys(tasks, np.inf)
    for _ in range(rounds):
        for name, task in tasks.items():
            start = time.perf_counter()
            result = task()
            if isinstance(result, Iterator):  # as in a run, each block's output is let go once it is made
                deque(result, maxlen=0)
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def batches(experiment: Experiment, replicates: int) -> list[Batch]:
    drivers = experiment.prepare("baseline")[1]
    parts = chunks(replicates, YEARS)
    return [
        Batch(experiment.start.state, 0 * one, drivers.yearly({}, Luck(1, YEARS, one, 0 * one))[0]) for one in parts
    ]


def main() -> None:
    study = benchmark_study()
    fused, plain = Experiment.with_uncertainty(study), Experiment(study)
    bags = Experiment.with_uncertainty(benchmark_study(bags=True))
    work, bag_work = batches(fused, REPLICATES), batches(bags, 512)
    river, luck = river_of(plain), np.hstack([batch.drivers[:, 0] for batch in work])
    one, two = ThreadPoolExecutor(1), ThreadPoolExecutor(2)

    def kernel(experiment: Experiment, some: list[Batch], pool: ThreadPoolExecutor) -> Iterator[np.ndarray]:
        run = experiment.prepare("baseline")[0].run
        return pool.map(lambda batch: run(batch, YEARS)[0][0], some)

    rivals = {
        "NumPy, step by step": partial(in_blocks, river, luck, REPLICATES, step_by_step),
        "NumPy, survival folded into movement": partial(in_blocks, river, luck, REPLICATES),
        **{
            f"NumPy, folded, in blocks of {size}": partial(in_blocks, river, luck, size)
            for size in (1024, 2048, 4096, 8192)
        },
    }
    others = {
        "NumPy, seasons fused by hand": partial(in_blocks, river, luck, 4096, whole_years),
        "kernel, 1 thread": partial(kernel, fused, work, one),
        "kernel, 2 threads": partial(kernel, fused, work, two),
        "kernel, seasons not fused, 2 threads": partial(kernel, plain, work, two),
    }
    adults = np.hstack(list(kernel(fused, work, one)))
    for task in (rivals | others).values():
        np.testing.assert_allclose(np.hstack(list(task())), adults, rtol=1e-10)
    parts = {
        "draws and drivers, 1 thread": partial(batches, fused, REPLICATES),
        "mean and quantiles, 1 thread": partial(mean_and_quantiles, adults),
    }
    micro = {name: seconds / REPLICATES / YEARS * 1e6 for name, seconds in best_times(rivals | others | parts).items()}
    runs = best_times({str(count): partial(simulate, study, replicates=count, threads=2) for count in (FEW, MANY)})
    micro["whole run, per added replicate, 2 threads"] = (runs[str(MANY)] - runs[str(FEW)]) / (MANY - FEW) / YEARS * 1e6
    with_bags = best_times({"bags": partial(kernel, bags, bag_work, two)}, 3)["bags"]
    micro["kernel, nested bags and 5 growth groups, 2 threads"] = with_bags / 512 / YEARS * 1e6

    best = min(micro[name] for name in rivals)
    print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}")
    print(f"{'':52}{'µs a replicate-year':>20}{'× best NumPy':>14}")
    for name, cost in micro.items():
        print(f"{name:52}{cost:20.4f}" + ("" if name in parts or "bags" in name else f"{best / cost:14.1f}"))
    print(f"second core: {micro['kernel, 1 thread'] / micro['kernel, 2 threads']:.2f} times")
    for name, experiment in (("as written", plain), ("fused", fused)):
        print(f"multiply-adds a replicate-year, {name}: {multiply_adds(experiment)}")


def multiply_adds(experiment: Experiment) -> int:
    seasons = experiment.prepare("baseline")[0].model.years[0].seasons
    sums = [one for season in seasons for some in (season.spawning.sums, *season.probes.values()) for one in some]
    return sum(len(one.terms.rows) for one in sums) + sum(
        len(one.deaths.steady.rows) + len(one.moves.sources) for one in seasons
    )


if __name__ == "__main__":
    main()
