"""How often the 90% intervals of `riversim calibrate` hold the truth.

    python benchmarks/interval_coverage.py [--sets 100] [--posterior laplace|mcmc] [--seed 1]

Each data set has its own true parameters, drawn from the priors, and is simulated by the few lines below, which share
no code with the engine. It is then calibrated from its files, as a user's would be. Exits with 1 if a parameter is
covered less than 80% or more than 97% of the time.
"""

import argparse
import math
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from riversim.cli.calibrate import one_thread_for_algebra

YEARS, FIRST_YEAR, OLDEST, EGGS_PER_ADULT, ALPHA = 12, 2001, 5, 500.0, 0.05
CALIBRATION = """
format: 1
river:
  seasons: {year: 01-01}
  sections: {creek: {}}
  flow_metrics: {summer: {file: flows.csv, column: flow}}
  species:
    trout:
      max_age: 5
      growth: {l_inf: 400, k: 0.3, t0: -1}
      maturity: {age: 2}
      spawning: {female_fraction: 0.5, fecundity: {a: 1000, b: 0}}
      recruitment: {alpha: 0.05, beta: 1e-5, sd: 0.4, effects: {metric: summer, power: 0, reference: 10}}
      survival: [{annual: 0.55}, {ages: 0, annual: 0.3}]
start_year: 2001
years: 12
initial: {numbers: [4000, 1200, 700, 400, 200, 200]}
observations:
  - {file: abundance.csv, quantity: abundance}
  - {file: redds.csv, quantity: redds, catchability: {median: 0.2, cv: 1}, extra_error: 0}
parameters:
  species.trout.recruitment.beta: {label: beta, median: 1e-5, cv: 0.8}
  species.trout.recruitment.effects.0.power: {label: flow effect, mean: 0, sd: 1}
  species.trout.recruitment.sd: {label: recruitment sd, median: 0.4, cv: 0.4}
  species.trout.survival.0.annual: {label: adult survival, bounds: [0.35, 0.75]}
  species.trout.survival.1.annual: {label: first-year survival, bounds: [0.15, 0.45]}
"""


def draw_truth(random) -> dict[str, float]:
    def lognormal(median: float, cv: float) -> float:
        return median * math.exp(math.sqrt(math.log1p(cv**2)) * random.normal())

    return {
        "beta": lognormal(1e-5, 0.8),
        "flow effect": random.normal(),
        "recruitment sd": lognormal(0.4, 0.4),
        "adult survival": random.uniform(0.35, 0.75),
        "first-year survival": random.uniform(0.15, 0.45),
        "Catchability (Redds)": lognormal(0.2, 1),
        "Extra error (Abundance)": abs(0.5 * random.normal()),
    }


def simulate(truth: dict[str, float], folder: Path, random) -> float:
    """Write a data set, with a gap in its seventh year. Gives the adults that are left at the end."""
    fish, eggs = [4000.0, 1200.0, 700.0, 400.0, 200.0, 200.0], 0.0
    flows, counts, redds = ["year,flow"], ["year,ages,estimate,cv"], ["year,estimate,cv"]

    def survey(true: float, cv: float, extra: float) -> str:
        return f"{true * math.exp(math.sqrt(math.log1p(cv**2) + extra**2) * random.normal()):.6g},{cv}"

    for step, year in enumerate(range(FIRST_YEAR, FIRST_YEAR + YEARS)):
        flow, sd = round(10 * math.exp(0.4 * random.normal()), 2), truth["recruitment sd"]
        if step:
            luck = (flow / 10) ** truth["flow effect"] * math.exp(sd * random.normal() - sd**2 / 2)
            fish = [ALPHA * eggs / (1 + truth["beta"] * eggs) * luck, *fish[: OLDEST - 1], sum(fish[OLDEST - 1 :])]
        flows.append(f"{year},{flow}")
        for ages, true, cv in (("0", fish[0], 0.3), ("1", fish[1], 0.2), ("2+", sum(fish[2:]), 0.1)):
            if step != 6:
                counts.append(f"{year},{ages},{survey(true, cv, truth['Extra error (Abundance)'])}")
        redds.append(f"{year},{survey(truth['Catchability (Redds)'] * sum(fish[2:]), 0.25, 0)}")
        eggs = EGGS_PER_ADULT * sum(fish[2:])
        fish = [fish[0] * truth["first-year survival"], *(one * truth["adult survival"] for one in fish[1:])]
    for name, lines in (("flows", flows), ("abundance", counts), ("redds", redds)):
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    (folder / "calibration.yaml").write_text(CALIBRATION, encoding="utf-8")
    return sum(fish[2:])


def trial(seed: int, number: int, posterior: str) -> dict[str, bool]:
    """For one data set: whether each interval holds its truth, and whether the fit converged."""
    import numpy as np

    from riversim.calibration.calibrated_river import state_table
    from riversim.calibration.loading import load_calibration
    from riversim.calibration.results import calibrate

    random = np.random.default_rng([seed, number])
    truth = draw_truth(random)
    with tempfile.TemporaryDirectory() as folder:
        adults = simulate(truth, Path(folder), random)
        settings = {"posterior": posterior, "seed": number, "starts": 2}
        result = calibrate(load_calibration(folder, overrides=settings), threads=1)
    held = {row.label: row.p05 <= truth[row.label] <= row.p95 for row in result.tables["parameters"].itertuples()}
    low, high = state_table(result.fit).filter(regex=r"age [2-5]$").sum(axis=1)[1:].quantile([0.05, 0.95])
    return held | {"adults at the end": low <= adults <= high, "converged": result.fit.converged}


def coverage(sets: int, posterior: str, seed: int = 1) -> dict[str, float]:
    """The share of the data sets in which each interval held its truth. Fits that did not converge count too."""
    counts: dict[str, int] = defaultdict(int)
    for number in range(sets):
        for name, held in trial(seed, number, posterior).items():
            counts[name] += bool(held)
        print(f"\r{number + 1} of {sets}", end="\n" * (number + 1 == sets), file=sys.stderr, flush=True)
    return {name: count / sets for name, count in counts.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sets", type=int, default=100)
    parser.add_argument("--posterior", choices=("laplace", "mcmc"), default="laplace")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    one_thread_for_algebra()
    shares = coverage(arguments.sets, arguments.posterior, arguments.seed)
    for name, share in shares.items():
        print(f"{name:<28}{share:.0%}")
    sys.exit(any(not 0.8 <= share <= 0.97 for name, share in shares.items() if name != "converged"))
