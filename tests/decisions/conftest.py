import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
import small_studies

from riversim.report import page


@pytest.fixture(autouse=True)
def quick_figures(request, monkeypatch):
    """Drawing is most of a small search's time. Figures are built, but saved only where a test asks for `drawn`."""
    if "drawn" not in request.fixturenames:
        monkeypatch.setattr(page.Chart, "_drawn", lambda chart, kind, **options: b"")


@pytest.fixture
def drawn():
    pass


@dataclass
class Search:
    code: int
    out: str
    err: str
    folder: Path

    def table(self, name):
        return pd.read_csv(self.folder / f"{name}.csv")

    @property
    def record(self):
        return json.loads((self.folder / "run.json").read_text(encoding="utf-8"))


@pytest.fixture
def search(cli, tmp_path):
    """Write a study, run a command on it, and expect an exit status."""

    def run(command, data, *flags, code=0, out="out"):
        (tmp_path / "study.yaml").write_text(small_studies.dump_document(data), encoding="utf-8")
        outcome = cli(command, tmp_path / "study.yaml", "--out", tmp_path / out, *flags)
        assert outcome.code == code, outcome.err + outcome.out
        return Search(outcome.code, outcome.out, outcome.err, tmp_path / out)

    return run


@pytest.fixture
def ponds():
    """Fry stocked in two ponds, where N fry give N / (1 + N/K) yearlings, with K 1,000 and 3,000. A fry costs 0.25."""
    capacity = [
        {"ages": 0, "section": name, "form": "beverton_holt", "fish": fish}
        for name, fish in (("small", 1000), ("large", 3000))
    ]
    trout = {"max_age": 1, "plus_group": False, "recruitment": {"fixed": 0}, "survival": [{"annual": 1}]}
    stocking = [{"section": name, "age": 0, "number": 500, "cost": 0.25} for name in ("small", "large")]
    return small_studies.study(
        river={"sections": {"small": {}, "large": {}}, "species": {"trout": trout | {"capacity": capacity}}},
        years=2,
        evaluate=2002,
        alternatives={"now": {"stocking": stocking}},
        measures={
            "yearlings": {"quantity": "abundance", "ages": 1},
            "cost": {"quantity": "cost"},
            "profit": {"quantity": "index", "terms": {"yearlings": 1, "cost": -1}},
        },
    )


@pytest.fixture
def creek(tmp_path):
    """A noisy, uncertain, fished river whose recruitment follows a flow record."""
    small_studies.write_flow(tmp_path / "dam.csv", "1990-01-01", "1999-12-31", lambda day: 4 + day.year * 7 % 10)
    effect = {"metric": "winter", "power": {"value": 0.8, "range": [0.2, 1.5]}, "reference": 8, "fitted_range": [5, 12]}
    return small_studies.study(
        trout={
            "growth": {"cv": 0.1},
            "recruitment": {"sd": 0.4, "effects": [effect]},
            "survival": [{"annual": {"value": 0.5, "range": [0.4, 0.6]}}],
        },
        river={
            "flows": {"dam": {"file": "dam.csv"}},
            "flow_metrics": {"winter": {"flow": "dam", "statistic": "mean", "from": "01-15", "to": "03-31"}},
        },
        years=8,
        replicates=40,
        management={"fishing": [{"catch_rate": 0.6, "hooking_mortality": 0.1, "catch_per_trip": 3}]},
        alternatives={
            "now": {},
            "limit": {"regulations": [{"min_length": "10 in", "bag": 2}]},
            "water": {"release": [{"flow": "dam", "from": "01-15", "to": "03-31", "at_least": 9}]},
        },
        measures={"adults": {"quantity": "abundance", "ages": "2+"}, "kept": {"quantity": "harvest"}},
        goals={"many": {"measure": "adults", "at_least": 3000}},
    )
