"""The benchmark river: 5 sections that all exchange fish, 10 ages, 4 seasons, 50 years."""

from pathlib import Path
from typing import Any

from riversim import Study
from riversim.study.document import dump_document
from riversim.study.loading import study_from_text

SEASONS = {"summer": "07-01", "autumn": "10-01", "winter": "01-01", "spring": "04-01"}


def benchmark_study(*, sections: int = 5, chain: bool = False, years: int = 50, bags: bool = False) -> Study:
    """With `chain`, fish move only to the next sections. With `bags`, there are bag limits and five growth groups."""
    names = [f"s{index}" for index in range(sections)]
    moves = [
        {
            "from": home,
            "to": {
                goal: 0.01 + 0.002 * (j % 5)
                for j, goal in enumerate(names)
                if i != j and (abs(i - j) == 1 or not chain)
            },
        }
        for i, home in enumerate(names)
    ]
    trout: dict[str, Any] = {
        "max_age": 9,
        "growth": {"l_inf": 520, "k": 0.3, "t0": -0.3, "cv": 0.1, "groups": 5 if bags else 1},
        "maturity": {"age": 2},
        "spawning": {"season": "spring", "female_fraction": 0.5, "fecundity": {"a": 5.6e-4, "b": 2.51}},
        "recruitment": {"season": "summer", "alpha": 0.2, "beta": 1e-6, "sd": 0.4},
        "survival": [
            *({"section": name, "annual": 0.5 + 0.02 * (index % 5)} for index, name in enumerate(names)),
            {"ages": 0, "annual": 0.2},
        ],
        "capacity": [{"ages": 0, "season": "winter", "form": "beverton_holt", "fish": 20000}],
        "movement": moves,
    }
    anglers: dict[str, Any] = {"catch_rate": 0.3, "vulnerability": {"length_50": 200, "length_95": 260}}
    management: dict[str, Any] = {"fishing": [anglers]}
    if bags:
        anglers |= {"catch_per_trip": 2, "dispersion": 1, "hooking_mortality": 0.05}
        management["regulations"] = [{"bag": 6, "bag_over": {"length": "16 in", "bag": 2}}]
    data = {
        "format": 1,
        "river": {"seasons": SEASONS, "sections": {name: {} for name in names}, "species": {"trout": trout}},
        "years": years,
        "management": management,
        "measures": {"adults": {"quantity": "abundance", "ages": "2+"}},
    }
    return study_from_text(dump_document(data), Path("benchmark.yaml"))
