import copy

import pytest
import yaml

from riversim.calibration.loading import load_calibration

# 1,000 recruits in July; half survive each year, so 1,000 × 0.5 ^ (age + share of the year) are alive.
CREEK = {
    "format": 1,
    "river": {
        "seasons": {"summer": "07-01", "winter": "11-01", "spring": "04-01"},
        "sections": {"upper": {"length": 2}, "lower": {"length": 3}},
        "species": {
            "trout": {
                "max_age": 4,
                "growth": {"l_inf": 500, "k": 0.3, "t0": -0.5, "cv": 0.1},
                "maturity": {"age": 2},
                "spawning": {"season": "spring", "female_fraction": 0.5, "fecundity": {"a": 800, "b": 0}},
                "recruitment": {"season": "summer", "fixed": 1000},
                "survival": {"annual": 0.5},
            }
        },
    },
    "start_year": 2000,
    "years": 6,
    "observations": [{"file": "counts.csv", "quantity": "abundance", "season": "summer", "ages": 0}],
    "parameters": {"species.trout.recruitment.fixed": {"median": 1000, "cv": 1}},
    "posterior": "laplace",
    "starts": 1,
}
COUNTS = "year,estimate,se\n2000,900,90\n2001,1300,130\n2002,1100,220\n"


@pytest.fixture
def write(tmp_path):
    """Write the creek's calibration. `entry` changes its first table's keys (None removes one), `trout` its fish."""

    def write(counts=COUNTS, *, entry=None, trout=None, name="calibration.yaml", **keys):
        data = copy.deepcopy(CREEK | keys)
        data["observations"][0] = {k: v for k, v in (data["observations"][0] | (entry or {})).items() if v is not None}
        if trout:
            data["river"]["species"]["trout"] |= trout
        (tmp_path / "counts.csv").write_text(counts, encoding="utf-8")
        (tmp_path / name).write_text(yaml.safe_dump(data, sort_keys=False), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def load(write):
    return lambda *counts, **keys: load_calibration(write(*counts, **keys))
