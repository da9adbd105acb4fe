import pytest
from small_studies import study, write_flow


@pytest.fixture
def winter_study(tmp_path):
    """Ten winters of known flow: five below the fitted 10 to 20 m³/s, three inside it and two above.

    Recruits are 100 for each m³/s, so every figure of the comparison can be worked out by hand.
    """
    flows = dict(zip(range(2001, 2011), (4, 5, 6, 7, 8, 12, 15, 18, 22, 23), strict=True))
    write_flow(tmp_path / "dam.csv", "2000-01-01", "2011-12-31", lambda day: flows.get(day.year, 12))
    effect = {"metric": "low", "power": 1, "reference": 10, "fitted_range": [10, 20]}
    window = {"flow": "dam", "from": "01-01", "to": "01-10"}
    return study(
        trout={"recruitment": {"alpha": None, "beta": None, "fixed": 1000, "effects": [effect]}},
        river={"flows": {"dam": {"file": "dam.csv"}}, "flow_metrics": {"low": window | {"statistic": "mean"}}},
        years=10,
        hydrology={"sequence": "historical"},
        alternatives={
            "now": {},
            "double": {"release": [window | {"scale": 2}]},
            "moved": {"release": [window | {"move": {"from": "02-01", "to": "02-10", "rate": 2}}]},
        },
        measures={"fry": {"quantity": "recruits"}},
    )
