"""Small studies as plain data, for tests of the format and the engine."""

import copy
import datetime

import numpy as np

from riversim import load_study, simulate
from riversim.study.document import dump_document

TROUT = {
    "max_age": 5,
    "growth": {"l_inf": 500, "k": 0.3, "t0": -0.3},
    "weight": {"a": 1e-5, "b": 3},
    "maturity": {"age": 2},
    "spawning": {"female_fraction": 0.5, "fecundity": {"a": 1e-3, "b": 2.4}},
    "recruitment": {"alpha": 0.05, "beta": 1e-6},
    "survival": [{"annual": 0.5}],
}


def merged(under, over):
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return copy.deepcopy(over)
    both = copy.deepcopy(under) | {key: merged(under.get(key), value) for key, value in over.items()}
    return {key: value for key, value in both.items() if value is not None}


def study(*, trout=None, river=None, **top):
    """One species, `trout`, laid over TROUT. `river` replaces keys of the river; the rest are top-level keys."""
    base = {"seasons": {"year": "01-01"}, "sections": {"main": {}}, "species": {"trout": merged(TROUT, trout or {})}}
    return {"format": 1, "river": base | (river or {}), "start_year": 2001, "years": 5, "replicates": 1} | top


def load(folder, data):
    (folder / "study.yaml").write_text(dump_document(data), encoding="utf-8")
    return load_study(folder / "study.yaml")


def run(folder, data, **options):
    return simulate(load(folder, data), **options)


def series(results, measure=None, alternative=None, statistic="mean"):
    table = results.timeseries
    chosen = (table.measure == (measure or table.measure[0])) & (
        table.alternative == (alternative or table.alternative[0])
    )
    return table.loc[chosen, statistic].to_numpy()


def write_flow(path, first, last, flow):
    """A daily table in m³/s. `flow` takes a date, and may return None for a gap."""
    days = np.arange(np.datetime64(first), np.datetime64(last) + 1).astype(datetime.date)
    rows = (f"{day},{'' if flow(day) is None else repr(float(flow(day)))}\n" for day in days)
    path.write_text("date,flow_m3s\n" + "".join(rows), encoding="utf-8")
