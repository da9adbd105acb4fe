"""Hopeless data are flagged or refused, and impossible data are errors."""

import json
import math
import random
import shlex

import pytest

from riversim import estimators as e
from riversim.cli.estimate import METHODS
from riversim.cli.estimate_groups import Request, estimate_file
from riversim.cli.estimate_output import as_json, as_text
from riversim.errors import InputError
from riversim.tables import TableOptions

STOCKS = [10, 20, 30, 40, 50, 60]


@pytest.mark.parametrize(
    ("result", "reason"),
    [
        (lambda: e.zippin([2, 4, 4]), "do not fall"),
        (lambda: e.zippin([0, 0, 0]), "no fish"),
        (lambda: e.zippin([12]), "one pass"),
        (lambda: e.carle_strub([0, 0]), "no fish"),
        (lambda: e.two_pass([9, 9]), "do not fall"),
        (lambda: e.chapman(0, 0, 0), "no fish"),
        (lambda: e.schnabel([5, 6, 7], [0, 0, 0]), "no recaptures"),
        (lambda: e.chao_mt(["10", "01"]), "no recaptures"),
        (lambda: e.chao_mh(frequencies=[30, 0, 2]), "exactly twice"),
        (lambda: e.m0(frequencies=[0, 0, 0]), "no fish"),
        (lambda: e.quadrats([0, 0, 0], total_units=9), "no fish"),
        (lambda: e.redd_distance([1, 2], [50, 50], [None, 2], area=100), "three or more"),
        (lambda: e.catch_curve([1, 2, 3], [5, 9, 20]), "do not fall"),
        (lambda: e.catch_curve([1, 2, 3], [0, 0, 0]), "no fish"),
        (lambda: e.chapman_robson([1, 2, 3], [9, 9, 9]), "do not fall"),
        (lambda: e.exploitation(100, 60, reporting=0.5), "120%"),
        (lambda: e.split_mortality(0.2, 0.5), "cannot take"),
        (lambda: e.von_bertalanffy([1, 2, 3, 4, 5], [100, 200, 300, 400, 500]), "no asymptote"),
        (lambda: e.von_bertalanffy([1, 2, 3, 4, 5], [100, 150, 240, 380, 600]), "no asymptote"),
        (lambda: e.von_bertalanffy([1, 2, 3, 4], [400, 300, 260, 250]), "does not rise"),
        (lambda: e.seasonal_growth(range(1, 9), range(100, 900, 100), birthday="07-01"), "three or more months"),
        (lambda: e.seasonal_growth([n / 4 for n in range(1, 13)], range(50, 650, 50), birthday="07-01"), "asymptote"),
        (lambda: e.beverton_holt(STOCKS, [900, 700, 640, 500, 420, 400]), "no positive alpha"),
        (lambda: e.beverton_holt(STOCKS, [s**1.3 for s in STOCKS]), "zero or negative"),
        (lambda: e.ricker(STOCKS, [s**1.3 for s in STOCKS]), "zero or negative"),
        (lambda: e.logistic_trend(range(8), [2**n for n in range(8)]), "do not level off"),
        (lambda: e.qsd([100, 150]), "no fish reaches"),
        (
            lambda: e.emergence(["2024-04-01", "2024-04-30"], [8, 9], spawned="2024-04-01", degree_days=600),
            "record ends",
        ),
    ],
)
def test_refused(result, reason):
    found = result()
    assert found.refused and not found.fragment
    assert found.flags[0].startswith("refused: ") and reason in found.flags[0]


@pytest.mark.parametrize(
    ("result", "reason"),
    [
        (lambda: e.zippin([42, 57, 43]), "do not fall"),
        (lambda: e.zippin([10**9, 10**9, 10**9 - 1]), "fall"),
        (lambda: e.carle_strub([0, 0, 10**12]), "do not fall"),
        (lambda: e.carle_strub([2, 4, 4]), "do not fall"),
        (lambda: e.carle_strub([30, 27, 25]), "too slowly"),
        (lambda: e.chapman(100, 90, 3), "three or fewer"),
        (lambda: e.chapman(100, 90, 0), "no recaptures"),
        (lambda: e.chapman([100, 40], [90, 40], [1, 12]), "three or fewer"),
        (lambda: e.schnabel([30, 30, 30], [0, 1, 2]), "three or fewer"),
        (lambda: e.darroch_mt(["10", "01", "11"], count=[40, 40, 2]), "three or fewer"),
        (lambda: e.chao_mt(frequencies=[90, 1, 4], singles=[30, 30, 30]), "exactly twice"),
        (lambda: e.section_total([1205], se=[210], total_units=25), "one unit"),
        (lambda: e.catch_curve([0, 1, 2, 3, 4], [20, 90, 40, 10, 2]), "peaks at age 1"),
        (lambda: e.tag_survival(20, 25), "1 or more"),
        (lambda: e.von_bertalanffy([1, 2, 3, 4], [139, 222, 306, 371]), "asymptote"),
    ],
)
def test_unreliable(result, reason):
    found = result()
    assert not found.usable and not found.fragment
    assert any(flag.startswith("unreliable: ") and reason in flag for flag in found.flags)


def test_no_recaptures_leave_no_upper_limit():
    assert e.chapman(8, 6, 0).upper95 == math.inf


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (lambda: e.chapman(5, 20, 6), "more recaptures than marked"),
        (lambda: e.chapman(20, 5, 6), "more recaptures than fish caught"),
        (lambda: e.chapman([5, 6], [5], [1]), "differ in length"),
        (lambda: e.schnabel([5, 20], [0, 6]), "at large"),
        (lambda: e.zippin([5, -1]), "-1 is negative"),
        (lambda: e.zippin([5.5, 1]), "whole number"),
        (lambda: e.zippin([5, math.inf]), "too large"),
        (lambda: e.zippin("many"), "not all numbers"),
        (lambda: e.chao_mt(frequencies=[90, 9], singles=[30, 30]), "add up to 60"),
        (lambda: e.chao_mt(["10", "1x"]), "0s and 1s"),
        (lambda: e.exploitation(100, 5, reporting=62), "0.15 for 15%"),
        (lambda: e.quadrats([1, 2, 3], total_units=2), "smaller than the sample"),
        (lambda: e.flow_response([1, 2, 3], [1, 2, 3], form="powr"), "Did you mean 'power'"),
    ],
)
def test_impossible(result, words):
    with pytest.raises(InputError, match=words):
        result()


def spoiled(sample, generator):
    """The sample with cells, or a whole column, replaced, and rows dropped or repeated."""
    header, *rows = (row.split(",") for row in sample.split())
    rows = generator.choice([rows, rows, rows, rows[:1], rows[:3], rows[::-1], rows + rows[:1]])
    rows = [list(row) for row in rows]
    odd = ["0", "0", "1", "1", "2", "3", "7", "50", "", "-1", "0.5", "1e-9", "1e6", "1e14", "x"]
    for _ in range(generator.choice([1, 1, 2, 4])):
        column, value = generator.randrange(len(header)), generator.choice(odd)
        for row in generator.choice([rows, [generator.choice(rows)], [generator.choice(rows)]]):
            row[column] = value
    return " ".join(",".join(row) for row in [header, *rows])


@pytest.mark.parametrize("name", METHODS)
def test_spoiled_samples_give_a_message_or_a_sound_result(name, table, tries=12):
    method, generator = METHODS[name], random.Random(name)
    flags = shlex.split(method.example)
    given = {flag[2:].replace("-", "_"): value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    options = {option.name: option.kind(given[option.name]) for option in method.options if option.name in given}
    second = table(method.second.sample, "second.csv") if "releases" in given else None
    for _ in range(tries):
        path = table(text := spoiled(method.sample, generator))
        try:
            results, _ = estimate_file(
                Request(method=method, file=path, second=second, options=options, reading=TableOptions())
            )
        except InputError as error:
            assert error.file or error.key, text
            continue
        assert json.loads(as_json(results, method)) and as_text(results, method)
        for result in results:
            assert result.flags or not result.refused, text
            slack = 1e-9 * abs(result.estimate)
            assert not (
                result.usable and (result.lower95 > result.estimate + slack or result.upper95 < result.estimate - slack)
            ), text
