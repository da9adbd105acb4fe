"""The sentences and tables say what the run found, and no more."""

import re

import numpy as np
import pytest
from small_studies import run, study

from riversim.decisions.evidence import monte_carlo_error
from riversim.decisions.extrapolation import years_word
from riversim.decisions.findings import cautions, finding, interval_note
from riversim.report import display_tables
from riversim.study.display import chance, labels, percent, year_span

NOISY = {"recruitment": {"sd": 0.4}}
FIXED = {"recruitment": {"alpha": None, "beta": None, "fixed": 1000}}
FISHED = {"a": {"fishing": [{"catch_rate": 0.3}]}, "b": {}}


def cells(table):
    return {row[0].split("\n")[0]: row[1:] for row in table.rows}


def test_the_finding_gives_the_gain_and_its_water(tmp_path, winter_study):
    """The mean flow is 12 m³/s, and 12 m³/s for ten days is 10.4 hm³."""
    results = run(tmp_path, winter_study)
    first, second, third = finding(results)
    assert "“double” is highest, at 2,400 fish on average, which is 1,200 more fish than the baseline" in first
    assert "takes 10.4 hm³ more water a year" in second
    assert "no chance enters" in second
    assert "With no extra water, the best is “moved”: 200 more fish (+17%); it moves 1.73 hm³" in third
    rows = cells(display_tables.comparison_table(results))
    assert rows["double"][:3] == ["2,400", "+1,200 (+100%)", "+10.4"]
    assert rows["moved"][2] == "none\n1.73 moved"


def test_us_units_change_the_words_but_not_the_tables(tmp_path, winter_study):
    results = run(tmp_path, winter_study | {"units": "us"})
    assert "8,405 acre-feet" in finding(results)[1]
    assert "353 to 706 cfs" in cautions(results)[0]
    assert cells(display_tables.water_table(results))["double"][-1] == "+8,405"
    assert results.water.net_hm3[1] == pytest.approx(10.368)


def test_winters_outside_the_range_are_split_into_dry_and_wet(tmp_path, winter_study):
    results = run(tmp_path, winter_study)
    assert "in 70% of winters under “now” (50% too dry, 20% too wet)" in cautions(results)[0]
    assert results.extrapolation.loc[0, ["share_too_dry", "share_too_wet"]].tolist() == [0.5, 0.2]


def test_many_low_days_are_dry_years(tmp_path, winter_study):
    winter_study["river"]["flow_metrics"]["low"] |= {"statistic": "days_below", "threshold": 10}
    winter_study["river"]["species"]["trout"]["recruitment"]["effects"][0]["fitted_range"] = [0, 5]
    assert run(tmp_path, winter_study).extrapolation.loc[0, ["share_too_dry", "share_too_wet"]].tolist() == [0.5, 0]


@pytest.mark.parametrize(
    ("window", "season", "word"),
    [
        (("11-15", "02-20"), "year", "winters"),
        (("06-01", "08-01"), "year", "years"),
        (("01-01", "02-20"), "summer", "years"),
    ],
)
def test_only_a_window_in_winter_counts_winters(tmp_path, winter_study, window, season, word):
    winter_study["river"]["flow_metrics"]["low"] |= {"from": window[0], "to": window[1]}
    winter_study["river"]["seasons"] = {season: "01-01"}
    assert years_word(run(tmp_path, winter_study).study.spec, "low") == word


def test_a_simulated_chance_is_never_certain(tmp_path):
    goals = {"sure": {"measure": "trout", "at_least": 1}, "never": {"measure": "trout", "at_least": 1e12}}
    results = run(tmp_path, study(trout=NOISY, replicates=200, alternatives=FISHED, goals=goals))
    assert results.summary.prob_higher[1] == 1
    assert "in over 99% of simulated futures" in finding(results)[1]
    assert cells(display_tables.goal_table(results))["a"] == [
        "over 99%\nmedian year: 2001",
        "under 1%\nmedian year: not by 2005",
    ]
    assert "middle 90% of 200 simulated futures, each averaged over 2001 to 2005" in interval_note(results)


def test_shares_in_words():
    assert [chance(share, 1000) for share in (0, 0.005, 0.42, 0.995, 1)] == [
        *["under 1%"] * 2,
        "42%",
        *["over 99%"] * 2,
    ]
    assert chance(1, 20) == "20 of 20"
    assert [percent(share) for share in (0, 0.001, 0.999, 1)] == ["0%", "under 1%", "over 99%", "100%"]
    assert year_span([2025, 2026, 2030]) == "2025 to 2026, 2030"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "one alternative, so nothing is compared"),
        ({"alternatives": {"a": {}, "b": {}}, "trout": NOISY, "replicates": 9}, "No alternative differs"),
        ({"alternatives": FISHED, "replicates": 9}, "There is no interval, as no chance enters"),
        ({"alternatives": FISHED, "trout": NOISY}, "only one future was simulated"),
        ({"alternatives": dict(reversed(FISHED.items()))}, "the baseline, “b”, is highest"),
        ({"alternatives": FISHED | {"c": {}}}, "“b” is highest, level with “c”"),
        ({"alternatives": FISHED, "measures": {"n": {"quantity": "abundance", "better": "less"}}}, "“a”, is lowest"),
        ({"years": 1}, "trout, in 2001: "),
    ],
)
def test_the_true_thing_is_said_when_there_is_little_to_say(tmp_path, changes, words):
    text = " ".join(finding(run(tmp_path, study(**changes))))
    assert words in text
    assert not re.search(r"\bnan\b|futures", text)


def test_the_cost_in_harvest_is_in_the_finding_and_the_table(tmp_path):
    measures = {"n": {"quantity": "abundance"}, "kept": {"quantity": "harvest"}}
    results = run(tmp_path, study(alternatives=FISHED, measures=measures))
    assert f"lowers “kept” by {results.summary['mean'][1]:,.0f} fish a year" in finding(results)[1]
    assert "kept (fish)" in display_tables.comparison_table(results).headings


def test_no_two_labels_are_alike(tmp_path):
    alternatives = {"a": {"label": "Same"}, "b": {"label": "Same"}, "c": {"label": " "}}
    spec = run(tmp_path, study(alternatives=alternatives)).study.spec
    assert list(labels(spec.alternatives).values()) == ["Same (a)", "Same (b)", "c"]


def test_the_error_of_independent_replicates_is_the_textbook_one():
    values = np.random.default_rng(1).normal(size=10)
    error, margin = monte_carlo_error(values, np.arange(10))
    assert error == pytest.approx(values.std(ddof=1) / 10**0.5)
    assert margin == pytest.approx(2.262 * error, rel=1e-3)


def test_the_error_from_parameters_stops_shrinking_at_the_number_of_draws(tmp_path):
    """A triangular range from 500 to 1,500 has a standard deviation of 500 / √6."""
    trout = {"recruitment": FIXED["recruitment"] | {"fixed": {"value": 1000, "range": [500, 1500]}}}
    data = study(trout=trout, years=1, measures={"fry": {"quantity": "recruits"}})
    few, all_draws, many = (run(tmp_path, data, replicates=n).monte_carlo.mean_se[0] for n in (256, 1024, 8192))
    assert few == pytest.approx(500 / 6**0.5 / 16, rel=0.1)
    assert all_draws == pytest.approx(500 / 6**0.5 / 32, rel=0.1)
    assert many == pytest.approx(all_draws)


def test_the_error_of_a_difference_is_paired(tmp_path):
    stocked = {"a": {}, "b": {"stocking": [{"age": 1, "number": 1}]}}
    noisy = {"recruitment": FIXED["recruitment"] | {"sd": 0.5}}
    results = run(tmp_path, study(trout=noisy, replicates=100, alternatives=stocked))
    assert results.monte_carlo.mean_se[1] > 10
    assert results.monte_carlo.diff_se[1] < 1e-6
    assert not results.warnings


def test_a_ranking_within_the_error_is_warned_of(tmp_path, winter_study):
    """A level 12 m³/s gives the same mean as the record, but for the luck of the years drawn."""
    winter_study["alternatives"] = {"now": {}, "level": {"release": [{"flow": "dam", "set": 12}]}}
    results = run(tmp_path, winter_study | {"hydrology": {"record_years": "2001-2010"}, "replicates": 200})
    assert any("within the Monte Carlo error" in text and "“level”" in text for text in results.warnings)
    assert any("within the Monte Carlo error" in text for text in cautions(results))
    assert cells(display_tables.comparison_table(results))["level"][1].startswith("≈")


def test_hypotheses_give_a_table_and_a_sentence(tmp_path, winter_study):
    falling = {"set": {"river.species.trout.recruitment.effects.0.power": -1}}
    results = run(tmp_path, winter_study | {"hypotheses": {"rising": {}, "falling": falling}})
    assert any("The best choice changes" in text for text in cautions(results))
    assert len(results.decisions) == 6
    rows = cells(display_tables.decision_tables(results)[0])
    assert (rows["now"][0], rows["double"][0]) == ("1,200\nregret 1,200", "2,400\nbest")


def test_a_huge_ratio_is_not_taken_for_a_boundless_stock(tmp_path):
    measures = {"old": {"quantity": "abundance", "ages": 2}, "ratio": {"quantity": "abundance", "over": "old"}}
    results = run(tmp_path, study(trout=FIXED | {"survival": [{"annual": 1e-8}]}, measures=measures))
    assert results.summary["mean"][1] > 1e15
    assert not results.warnings


def test_many_extinct_species_do_not_crowd_out_other_cautions(tmp_path, winter_study):
    species = winter_study["river"]["species"]
    species |= {f"gone {n}": species["trout"] | {"recruitment": {"fixed": 0}} for n in range(6)}
    results = run(tmp_path, winter_study)
    assert sum("extinct" in text for text in results.warnings) == 6
    assert ["extinct" in text for text in cautions(results)] == [True, True, False]
