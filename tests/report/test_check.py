"""`riversim check` shows the biology, and meets every error that `run` would."""

import math
import re

import pytest
from small_studies import load, study

FIXED = {"recruitment": {"alpha": None, "beta": None, "fixed": 1000}}


@pytest.fixture
def check(tmp_path, cli):
    def checked(data):
        load(tmp_path, data)
        return cli("check", tmp_path)

    return checked


def test_length_maturity_survival_and_equilibrium_match_closed_forms(check):
    """It is the equilibrium that is shown, wherever the run starts."""
    done = check(study(trout=FIXED, initial={"numbers": [5, 5]}))
    length = 500 * (1 - math.exp(-0.3 * 2.3))
    assert done.code == 0
    assert re.search(rf"\n2 +{length:.0f} +{1e-5 * length**3:.0f} +100% +0\.500 +250\n", done.out)
    assert re.search(r"\n1 .* 0% +0\.500 +500\n", done.out)
    assert re.search(r"\n5\+ .* 62\.5\n", done.out)
    assert re.search(r"trout +1,000 +fish", done.out)


def test_us_units_and_survival_by_section(check):
    trout = FIXED | {"survival": [{"annual": 0.5}, {"section": "b", "ages": 0, "annual": 0.1}]}
    done = check(study(trout=trout, river={"sections": {"a": {}, "b": {}}}, units="us"))
    assert "Length (in)" in done.out
    assert re.search(r"\n0 +1\.69 .* 0\.100 to 0\.500", done.out)


def test_an_error_in_the_last_alternative_shows(check):
    done = check(study(alternatives={"a": {}, "b": {"weirs": [{"efficiency": 0.5}]}}))
    assert done.code == 2
    assert "alternatives.b.weirs" in done.err


def test_warnings_are_printed(check, winter_study):
    done = check(winter_study | {"goals": {"late": {"measure": "fry", "at_least": 1, "by": 2100}}})
    assert "70% of winters" in done.out
    assert "after the end of the run" in done.out


def test_a_stock_with_no_equilibrium_is_said_to_have_none(check):
    done = check(study(trout={"recruitment": {"beta": 0}}, initial={"numbers": [5, 5]}))
    assert done.code == 0
    assert "There is no equilibrium" in done.out
