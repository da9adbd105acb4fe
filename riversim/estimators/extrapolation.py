"""From sampled units, or sites along a river, to the whole section."""

import math

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator


@estimator("abundance")
def section_total(
    estimate: ArrayLike,
    *,
    total_units: float,
    se: ArrayLike | None = None,
    size: ArrayLike | None = None,
    interval: str = "t",
) -> Estimate:
    """The fish in a section of `total_units`, from a random sample of units.

    `se` is each unit's own error; without it the units are complete counts. Units that differ in length or area have a
    `size`, and `total_units` is then the section's size in the same measure. `interval` is "t" or "normal".
    """
    checks.choice(interval, "interval", ("t", "normal"))
    fish = checks.amounts(estimate, "estimate")
    errors = np.zeros_like(fish) if se is None else checks.amounts(se, "se")
    sizes = np.ones_like(fish) if size is None else checks.positives(size, "size")
    checks.same_length(estimate=fish, se=errors, size=sizes)
    return _expand(fish, errors, sizes, np.ones_like(fish), checks.positive(total_units, "total_units"), interval)


@estimator("abundance")
def quadrats(count: ArrayLike, *, total_units: float, frequency: ArrayLike | None = None) -> Estimate:
    """The fish in `total_units` quadrats, from the count in each one sampled, or the `frequency` of each count."""
    fish = checks.counts(count, "count")
    times = np.ones_like(fish) if frequency is None else checks.counts(frequency, "frequency")
    checks.same_length(count=fish, frequency=times)
    return _expand(
        fish, np.zeros_like(fish), np.ones_like(fish), times, checks.positive(total_units, "total_units"), "t"
    )


def _expand(fish: Array, errors: Array, sizes: Array, times: Array, whole: float, interval: str) -> Estimate:
    units, sampled, found = float(times.sum()), float(times @ sizes), float(times @ fish)
    problem = f"the section ({whole:g}) is smaller than the sample ({sampled:g})"
    checks.forbid(whole < sampled * (1 - 1e-9), "total_units", problem)
    if not found:
        raise Hopeless("no fish were found in any unit")
    factor = max(whole / sampled, 1)
    within = factor * float(times @ errors**2)
    flags = []
    if units > 1:
        among = factor * (factor - 1) * units * float(times @ (fish - sizes * found / sampled) ** 2) / (units - 1)
    else:
        among = (factor - 1) * within
    if factor > 1 and units == 1:
        flags.append(UNRELIABLE + "one unit cannot show how much the units differ, so the error is too small")
    elif factor > 1 and units < 5:
        flags.append(f"only {units:g} units, so the difference among units is poorly known")
    estimate, se = factor * found, math.sqrt(within + among)
    # Satterthwaite's degrees of freedom: only the among-unit part is estimated from the sample's scatter.
    df = (units - 1) * (se**2 / among) ** 2 if interval == "t" and among and units > 1 else math.inf
    lower, upper = intervals.symmetric(estimate, se, df)
    return Estimate(
        estimate,
        se,
        max(lower, 0 if errors.any() else found),
        upper,
        flags=flags + intervals.precision(estimate, se),
        parameters={"units": units, "se_within": math.sqrt(within), "se_among": math.sqrt(among)},
    )


@estimator("abundance")
def trapezoids(km: ArrayLike, density: ArrayLike, *, se: ArrayLike | None = None) -> Estimate:
    """The fish between the first and last site, from fish per km at each.

    The error comes from the differences between neighbouring sites, or from the sites' own `se` if that gives more.
    """
    places, densities = checks.reals(km, "km"), checks.amounts(density, "density")
    errors = np.zeros_like(places) if se is None else checks.amounts(se, "se")
    checks.same_length(km=places, density=densities, se=errors)
    checks.distinct(places, "km")
    if len(places) < 2:
        raise Hopeless("this needs two or more sites")
    if not densities.any():
        raise Hopeless("no fish were found at any site")
    order = np.argsort(places)
    places, densities, errors = places[order], densities[order], errors[order]
    gaps = np.diff(places)
    reach = (np.append(gaps, 0) + np.append(0, gaps)) / 2
    estimate = reach @ densities
    error = math.sqrt(max(reach @ reach * np.mean(np.diff(densities) ** 2) / 2, reach**2 @ errors**2))
    lower, upper = intervals.symmetric(estimate, error, len(gaps))
    return Estimate(
        estimate,
        error,
        max(lower, 0),
        upper,
        flags=intervals.precision(estimate, error),
        parameters={"length_km": gaps.sum(), "fish_per_km": estimate / gaps.sum()},
        picture=Picture("River km", "Fish per km", places, densities, lambda x: (np.interp(x, places, densities),)),
    )
