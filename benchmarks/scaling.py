"""Peak memory, and time at ten times the replicates, years or sections: python benchmarks/scaling.py"""

import subprocess
import sys
from functools import partial
from pathlib import Path

from case import benchmark_study
from engine import best_times

from riversim import simulate

_PEAK = """
import resource, sys, tempfile
from case import benchmark_study
from riversim import simulate
with tempfile.TemporaryDirectory() as folder:
    simulate(benchmark_study(), replicates=200_000).save(folder)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


def main() -> None:
    pairs = {
        "replicates, 40,000 to 400,000": ((benchmark_study(), 40_000), (benchmark_study(), 400_000)),
        "years, 50 to 500": ((benchmark_study(), 40_000), (benchmark_study(years=500), 40_000)),
        "sections of a chain, 5 to 50": tuple((benchmark_study(sections=n, chain=True), 40_000) for n in (5, 50)),
        "sections of a chain, 20 to 200": tuple((benchmark_study(sections=n, chain=True), 20_000) for n in (20, 200)),
    }
    for name, pair in pairs.items():
        tasks = {str(index): partial(simulate, study, replicates=count) for index, (study, count) in enumerate(pair)}
        small, large = best_times(tasks, 4).values()
        print(f"{name}: {large / small:.1f} times the time")
    if sys.platform != "win32":
        peak = subprocess.check_output([sys.executable, "-c", _PEAK], cwd=Path(__file__).parent, text=True)
        print(f"peak memory of 200,000 replicates, report included: {float(peak):.0f} MB")


if __name__ == "__main__":
    main()
