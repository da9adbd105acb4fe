"""A stock so simple that its answers can be worked out by hand: each age has one length, all year."""

import numpy as np
from small_studies import run

INCH = 25.4
SURVIVAL = 0.6
M = -np.log(SURVIVAL)


def sized(inches, fish=1000, **keys):
    """A species of one length, whose `fish` recruits live for one year."""
    growth = {"l_inf": inches * INCH, "k": 20, "t0": -5}
    return {
        "max_age": 0,
        "plus_group": False,
        "growth": growth,
        "weight": {"a": 1e-5, "b": 3},
        "recruitment": {"fixed": fish},
        "survival": {"annual": SURVIVAL},
    } | keys


def pond(species=None, *, seasons=None, sections=("main",), measures=None, **top):
    species = species or {"trout": sized(12)}
    seasons = seasons or {"year": "01-01"}
    species = {
        name: one | {"recruitment": {"season": next(iter(seasons))} | one.get("recruitment", {})}
        for name, one in species.items()
    }
    river = {
        "seasons": seasons,
        "sections": sections if isinstance(sections, dict) else {name: {} for name in sections},
        "species": species,
    }
    management = {key: top.pop(key) for key in ("fishing", "regulations", "stocking") if key in top}
    measures = measures or counting("harvest", "catch", "release_deaths")
    settings = {"format": 1, "start_year": 2001, "years": 1, "replicates": 1}
    return settings | {"river": river, "management": management, "measures": measures} | top


def counting(*quantities, **selectors):
    return {quantity: {"quantity": quantity, **selectors} for quantity in quantities}


def yearly(folder, data, alternative=None):
    """Each measure's mean in each year."""
    table = run(folder, data).timeseries
    table = table[table.alternative == (alternative or table.alternative[0])]
    assert np.isfinite(table["mean"]).all()
    return {name: rows["mean"].to_numpy() for name, rows in table.groupby("measure")}


def first_year(folder, data, alternative=None):
    return {name: values[0] for name, values in yearly(folder, data, alternative).items()}


def baranov(rate, killing=None, fish=1000, years=1.0):
    """Events at `rate` among fish that also die at `killing` (by default the same) and of natural causes."""
    total = M + (rate if killing is None else killing)
    return fish * rate / total * (1 - np.exp(-total * years))
