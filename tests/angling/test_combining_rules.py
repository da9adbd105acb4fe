"""How regulations combine, and what comes of the odd things that people write."""

import numpy as np
import pytest
from angling.pond import baranov, counting, first_year, pond, sized, yearly
from hypothesis import given
from hypothesis import strategies as st
from small_studies import run

from riversim import InputError

FISHING = {"catch_rate": 1, "catch_per_trip": 2, "dispersion": 1}
ANY = 1000  # a bag that never fills
CLOSED, RELEASE = {"closed": True}, {"catch_and_release": True}
FEW, MANY = {"measure": "fish", "below": 1e9}, {"measure": "fish", "above": 1}  # both are met from the second year
OPEN, RELEASED, SHUT = "open", "released", "closed"


def status(tmp_path, rules, species=("trout", "char")):
    """What anglers may do about 12-inch trout in the upper section, in each of three years."""
    measures = counting("catch", "harvest", species="trout", section="upper") | {"fish": {"quantity": "abundance"}}
    data = pond(
        dict.fromkeys(species, sized(12)),
        sections=("upper", "lower"),
        fishing=FISHING,
        regulations=rules,
        measures=measures,
        years=3,
    )
    found = yearly(tmp_path, data)
    return [
        OPEN if kept else RELEASED if catch else SHUT
        for catch, kept in zip(found["catch"], found["harvest"], strict=True)
    ]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ([{"min_length": "14 in"}, {"bag": ANY}], [RELEASED] * 3),
        ([{"min_length": "14 in"}, {"section": "upper", "min_length": "10 in"}], [OPEN] * 3),
        ([{"min_length": "14 in"}, {"years": "2002+", "min_length": 0}], [RELEASED, OPEN, OPEN]),
        ([{"bag": 0}, {"years": 2002, "bag": ANY}], [RELEASED, OPEN, RELEASED]),
        ([{"bag_over": {"length": 99, "bag": 0}}, {"years": 2002, "bag_over": []}], [RELEASED, OPEN, RELEASED]),
        ([{"bag": ANY}, RELEASE | {"species": "trout"}], [RELEASED] * 3),
        ([RELEASE | {"species": "trout"}, {"bag": ANY}], [RELEASED] * 3),
        ([RELEASE, {"species": "trout", "bag": ANY}], [OPEN] * 3),
        ([RELEASE, {"years": "2003+", "bag": ANY}], [RELEASED, RELEASED, OPEN]),
        ([CLOSED, RELEASE | {"section": "upper"}], [RELEASED] * 3),
        ([CLOSED, {"years": 2002, "closed": False}], [SHUT, OPEN, SHUT]),
        ([CLOSED | {"section": "upper"}, {"species": "trout", "bag": ANY}], [SHUT] * 3),
        ([CLOSED | {"years": "2001-2002"}, {"bag": ANY}], [SHUT, SHUT, OPEN]),
        ([RELEASE | {"years": "2002+"}, {"years": "1990+", "min_length": 100}], [OPEN, RELEASED, RELEASED]),
        ([RELEASE | {"years": "1994+"}, {"years": "2003+", "bag": ANY}], [RELEASED, RELEASED, OPEN]),
        ([RELEASE | {"years": "1994+"}, {"when": MANY, "bag": ANY}], [RELEASED, OPEN, OPEN]),
        ([CLOSED | {"when": FEW}, {"bag": ANY}], [OPEN, SHUT, SHUT]),
        ([CLOSED | {"when": FEW}, {"when": MANY, "bag": ANY}], [OPEN, SHUT, SHUT]),
        ([CLOSED | {"when": FEW}, {"when": FEW, "section": "upper", "bag": ANY}], [OPEN] * 3),
        (
            [RELEASE | {"section": ["upper", "lower"], "ages": "0+"}, {"years": 2002, "bag": ANY}],
            [RELEASED, OPEN, RELEASED],
        ),
    ],
)
def test_rules_together(tmp_path, rules, expected):
    assert status(tmp_path, rules) == expected


def test_naming_the_only_species_is_the_same_as_naming_none(tmp_path):
    rules = [RELEASE | {"species": "trout"}, {"years": "2002+", "bag": ANY}]
    assert status(tmp_path, rules, ["trout"]) == [RELEASED, OPEN, OPEN]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"protected_slot": ["16 in", "8 in"]}, "swapped or equal"),
        ({"harvest_slot": [300, 300]}, "swapped or equal"),
        ({"protected_slot": "8-16 in"}, r"\[8 in, 16 in\]"),
        ({"min_length": 400, "max_length": 300}, "no length is legal"),
        ([{"min_length": 400}, {"max_length": 300}], "no length is legal"),
        ([{"min_length": 400}, {"harvest_slot": [200, 300]}], "no length is legal"),
        ({"harvest_slot": [200, 400], "protected_slot": [100, 500]}, "no length is legal"),
        (RELEASE | {"bag": 2}, "contradict"),
        (CLOSED | {"min_length": 300}, "contradict"),
        ([{"bag": 2}, {"species": "char", "bag": 6}], "contradicts the bag of 2"),
        ({"bag": 2, "ages": 0}, "cannot age fish"),
        ({"bag": 2.5}, "whole number"),
        ({"bag": 9999, "bag_over": {"length": "11 in", "bag": 2}}, "give no bag"),
    ],
)
def test_rules_that_cannot_hold_are_refused_at_their_line(tmp_path, rules, message):
    with pytest.raises(InputError, match=rf"(?s)study\.yaml, line \d+, management\.regulations.*{message}"):
        status(tmp_path, rules)


@pytest.mark.parametrize(
    ("fishing", "message"),
    [
        ({"exploitation": 40}, "write 0.4"),
        ({"exploitation": 1}, "below 1"),
        ({"exploitation": 0.5, "voluntary_release": 1}, "no catch rate gives"),
        ({"exploitation": 0.5, "voluntary_release": 0.9, "hooking_mortality": 0.5}, "no catch rate gives"),
        ({"exploitation": 0.2, "catch_rate": 1}, "contradict"),
        ({"catch_rate": 1, "effort": 0}, "no effort"),
        ({"effort": 100}, "catchability"),
    ],
)
def test_fishing_that_cannot_happen_is_refused_at_its_line(tmp_path, fishing, message):
    with pytest.raises(InputError, match=rf"(?s)study\.yaml, line \d+, management\.fishing.*{message}"):
        run(tmp_path, pond(fishing=fishing))


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"regulations": {"min_length": 14}}, "min_length is only 14 mm"),
        ({"regulations": {"protected_slot": [8, "16 in"]}}, "write `8 in`"),
        ({"regulations": {"bag_over": {"length": 16, "bag": 2}}}, "write `16 in`"),
        ({"regulations": {"max_length": 0}}, "leave it out"),
        ({"measures": counting("abundance", min_length=20)}, "write `20 in`"),
        ({"regulations": [{"section": "upper", "bag": 2}, {"bag": 6}]}, "`bag` in management.regulations.0 never acts"),
        ({"regulations": [RELEASE, {"bag": 2}]}, "`catch_and_release` in management.regulations.0 never acts"),
        ({"regulations": [CLOSED, {"closed": False}]}, "`closed` in management.regulations.0 never acts"),
        ({"fishing": [FISHING, FISHING | {"hooking_mortality": 0.3}]}, "management.fishing.0 never acts"),
        ({"fishing": FISHING | {"voluntary_release": 0.95, "noncompliance": 0.1}, "regulations": RELEASE}, "raises"),
        (
            {"fishing": {"catch_rate": 1}, "regulations": {"bag": 2}},
            "`catch_per_trip`, which the fishing rule does not",
        ),
    ],
)
def test_likely_slips_are_pointed_out(tmp_path, keys, warning):
    data = pond(sections=("upper", "lower"), **{"fishing": FISHING} | keys)
    assert any(warning in text for text in run(tmp_path, data).warnings)


def test_sound_rules_draw_no_warning(tmp_path):
    rules = [{"species": "char", "bag": 2}, {"bag": 6, "min_length": 0}, CLOSED | {"years": 2001, "section": "upper"}]
    fishing = [FISHING, FISHING | {"section": "lower", "catch_rate": 2}]
    species = {"trout": sized(12), "char": sized(9)}
    assert not run(tmp_path, pond(species, sections=("upper", "lower"), fishing=fishing, regulations=rules)).warnings


def test_a_limit_that_no_fish_reaches_is_catch_and_release(tmp_path):
    found = first_year(tmp_path, pond(fishing=FISHING, regulations={"min_length": "40 in", "bag": 2}))
    assert found == pytest.approx({"catch": baranov(1, killing=0), "harvest": 0, "release_deaths": 0})


RATIOS = counting("catch", "harvest", "yield", "release_deaths", "catch_per_hour", "mean_length", "qsd")


@pytest.mark.parametrize(("fish", "effort"), [(1000, 0), (0, 500), (0, 0)])
def test_no_anglers_or_no_fish_give_no_catch(tmp_path, fish, effort):
    fishing = {"effort": effort, "catchability": 1e-3, "effort_response": 1}
    rules = {"bag": 6, "bag_over": {"length": "11 in", "bag": 2}}
    found = yearly(
        tmp_path, pond({"trout": sized(12, fish)}, fishing=fishing, regulations=rules, measures=RATIOS, years=3)
    )
    assert not any(found[name].any() for name in ("catch", "harvest", "yield", "release_deaths", "catch_per_hour"))


SHARES = st.sampled_from([0, 0.3, 1])
LENGTHS = st.sampled_from([0, 150, 300, 450, 900])
ODD_RULES = st.fixed_dictionaries(
    {},
    optional={
        "section": st.just("upper"),
        "years": st.just("2002+"),
        "min_length": LENGTHS,
        "protected_slot": st.just([200, 400]),
        "bag": st.sampled_from([0, 1, 6]),
        "bag_over": st.fixed_dictionaries({"length": LENGTHS, "bag": st.sampled_from([0, 2])}),
    },
)
ODD_FISHING = st.fixed_dictionaries(
    {"effort": st.sampled_from([0, 1e-3, 500, 1e7]), "catchability": st.sampled_from([0, 1e-6, 1e-3])},
    optional=dict.fromkeys(("voluntary_release", "hooking_mortality", "noncompliance", "effort_response"), SHARES),
)


@given(st.lists(ODD_RULES, max_size=3), ODD_FISHING, st.sampled_from([0, 1e-9, 1000]), SHARES)
def test_extremes_give_numbers_that_could_be_true(tmp_path_factory, rules, fishing, fish, survival):
    trout = sized(12, fish, survival={"annual": survival})
    trout["growth"]["cv"] = 0.2
    data = pond(
        {"trout": trout}, sections=("upper", "lower"), fishing=fishing, regulations=rules, measures=RATIOS, years=3
    )
    found = yearly(tmp_path_factory.getbasetemp(), data)
    killed = found["harvest"] + found["release_deaths"]
    assert np.min(list(found.values())) >= -1e-9
    assert (killed <= np.minimum(found["catch"], fish) * (1 + 1e-9) + 1e-12).all()
