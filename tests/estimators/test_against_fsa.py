"""The answers of FSA 0.10.0 on public data sets, to 1e-4."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from riversim import estimators as e


def same(expected):
    return approx(expected, rel=1e-4, abs=1e-12)


@pytest.fixture
def cases(shared):
    """Each case of a family: its file, its columns and FSA's results."""
    folder = shared / "reference"

    def each(family):
        for case in json.loads((folder / "estimators.json").read_text(encoding="utf-8"))["cases"][family]:
            path = folder / case["input_csv"]
            yield path, np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True)), case["results"]

    return each


def chosen_ages(data):
    used = data["age"][data["used"] == 1]
    return "--ages", f"{used.min():g}-{used.max():g}"


def test_chapman(cases, estimate):
    for path, data, fsa in cases("chapman"):
        (result,) = estimate("chapman", path)
        assert (result["estimate"], result["se"]) == same((fsa["N"], fsa["SE"]))
        if data["recaptured"][0]:
            assert [result["lower95"], result["upper95"]] == same(fsa["ci95"])
            assert not result["flags"]
        else:  # FSA's interval starts below the 14 fish handled, and ends at the estimate
            assert (result["lower95"], result["upper95"]) == (14, None)


def test_multiple_census(cases, estimate):
    runs = {
        "schnabel_chapman_mod": ["schnabel"],
        "schnabel_plain": ["schnabel", "--plain"],
        "schumacher_eschmeyer": ["schumacher-eschmeyer"],
    }
    for path, data, fsa in cases("schnabel"):
        for name, (method, *flags) in runs.items():
            (result,) = estimate(method, path, *flags)
            assert [result["estimate"], result["lower95"], result["upper95"]] == same(
                [fsa[name]["N"], *fsa[name]["ci95"]]
            )
        from_releases = e.schnabel(data["caught"], data["recaptured"], released_marked=data["released_marked"])
        assert from_releases.estimate == same(fsa["schnabel_chapman_mod"]["N"])


def test_removal(cases, estimate):
    runs = {
        "zippin": ["zippin"],
        "carle_strub": ["carle-strub"],
        "carle_strub_alt_se": ["carle-strub", "--variance", "alternative"],
    }
    for path, _, fsa in cases("removal"):
        for name, (method, *flags) in runs.items():
            (result,) = estimate(method, path, *flags)
            found = [result.get(key) for key in ("estimate", "se", "capture_probability", "capture_probability_se")]
            expected = [fsa[name][key] for key in ("N", "SE", "p", "p_SE")]
            assert found == (same(expected) if expected[0] else expected)
            assert ("rainbow" in path.name) == any("do not fall" in flag for flag in result["flags"])


def test_catch_curve(cases, estimate):
    for path, data, fsa in cases("catch_curve"):
        for name, flags in (("unweighted", []), ("weighted", ["--weighted"])):
            (result,) = estimate("catch-curve", path, *chosen_ages(data), *flags)
            if "Z" in fsa[name]:
                found = (result["estimate"], result["se"], result["annual_mortality"])
                assert found == same((fsa[name]["Z"], fsa[name]["SE"], fsa[name]["A"]))
            else:  # FSA stops at the logarithm of zero
                assert "no catch at age 8" in result["flags"][0]


def test_chapman_robson(cases, estimate):
    variants = {"original": "original", "Hoenigetal": "hoenig", "Smithetal_only_used_rows_passed": "smith"}
    for path, data, fsa in cases("chapman_robson"):
        for name, variant in variants.items():
            (result,) = estimate("chapman-robson", path, *chosen_ages(data), "--variant", variant)
            found = [result[key] for key in ("estimate", "se", "survival", "survival_se")]
            assert found == same([fsa[name][key] for key in ("Z", "Z_SE", "S", "S_SE")])
        # FSA's default counts the rows it did not use among its degrees of freedom.
        assert result["se"] * math.sqrt((data["used"].sum() - 1) / (len(data) - 1)) == same(fsa["Smithetal"]["Z_SE"])


def test_von_bertalanffy(cases, estimate):
    for path, _, fsa in cases("von_bertalanffy"):
        (result,) = estimate("von-bertalanffy", path)
        if "Linf" in fsa:
            found = [result[key] for key in ("estimate", "k", "t0", "se", "k_se", "t0_se", "sigma", "n")]
            assert found == same([fsa[key] for key in ("Linf", "K", "t0", "Linf_SE", "K_SE", "t0_SE", "sigma", "n")])
        else:
            assert result["estimate"] is None
            assert "no asymptote" in result["flags"][0]


def test_length_weight(cases, estimate):
    for path, _, fsa in cases("length_weight"):
        (result,) = estimate("length-weight", path)
        keys = ("a", "b", "r2", "n", "bias_correction")
        assert [result[key] for key in keys] == same([fsa[key] for key in keys])
        assert (result["se"], result["a_se"] / result["a"] / math.log(10)) == same((fsa["b_SE"], fsa["log10_a_SE"]))


def test_stock_recruit(cases, estimate):
    for path, _, fsa in cases("stock_recruit"):
        for form, answer in fsa.items():
            (result,) = estimate(form.replace("_", "-"), path)
            if answer.get("valid", True):
                found = [result[key] for key in ("estimate", "beta", "se", "beta_se", "sd", "n")]
                assert found == same([answer[key] for key in ("a", "b", "a_SE", "b_SE", "sigma", "n")])
            else:
                assert result["estimate"] is None
                assert "fragment" not in result
