"""Bias and coverage on populations whose truth is known."""

import itertools

import numpy as np
import pytest
from pytest import approx

from riversim import estimators as e

HISTORIES = np.array(list(itertools.product((0, 1), repeat=5)))
MITRO = {0.078: [0.08, 0.07, 0.10, 0.06, 0.08], 0.106: [0.10, 0.13, 0.08, 0.10, 0.12]}
MITRO[0.046] = [0.03, 0.03, 0.05, 0.05, 0.07]


def score(survey, truth, times):
    """The mean estimate over the truth, and the share of intervals that hold the truth."""
    generator = np.random.default_rng(1999)
    results = [survey(generator) for _ in range(times)]
    assert not any(result.refused for result in results)
    return np.mean([r.estimate for r in results]) / truth, np.mean([r.lower95 <= truth <= r.upper95 for r in results])


def marking(method, fish, chances):
    of_history = np.where(HISTORIES, chances, 1 - np.array(chances)).prod(axis=1)
    return lambda generator: method(HISTORIES[1:].tolist(), count=generator.multinomial(fish, of_history)[1:])


@pytest.mark.parametrize("mean_chance", sorted(MITRO))
@pytest.mark.parametrize("fish", [1000, 3000])
def test_chao_mt_is_unbiased_with_95_percent_coverage(fish, mean_chance):
    ratio, coverage = score(marking(e.chao_mt, fish, MITRO[mean_chance]), fish, 1000)
    print(f"\nchao-mt: {fish} fish, mean p {mean_chance}: bias {ratio - 1:+.1%}, coverage {coverage:.1%}")
    assert ratio == approx(1, abs=0.02)
    assert coverage == approx(0.95, abs=0.025)


@pytest.mark.parametrize(
    ("method", "mean", "coverage"),
    [(e.m0, 1012.8, 0.958), (e.darroch_mt, 1005.2, 0.963), (e.chao_mh, 1162.4, 0.686), (e.chao_mth, 1040.2, 0.927)],
)
def test_the_other_models_behave_as_in_mitros_table_a2(method, mean, coverage):
    ratio, covered = score(marking(method, 1000, MITRO[0.106]), 1000, 2000)
    assert 1000 * ratio == approx(mean, abs=12)  # three standard errors of the difference of two simulations
    assert covered == approx(coverage, abs=3 * np.sqrt(coverage * (1 - coverage) * (1 / 2000 + 1 / 1000)))


def removal(method, fish, p):
    return lambda generator: method(generator.multinomial(fish, [p, p * (1 - p), p * (1 - p) ** 2, (1 - p) ** 3])[:3])


def two_passes(generator):
    first, left, second, _ = generator.multinomial(200, [0.6, 0.04, 0.36 * 0.6, 0.36 * 0.4])
    return e.two_pass([first, second], emigrants=left)


LENGTHS = np.arange(150, 451, 25.0)
AT_LENGTH = np.round(900 * np.exp(-(LENGTHS - 150) / 150)).astype(int)


def size_selective(generator):
    chance = 1 / (1 + np.exp(2.6 - (LENGTHS - 150) / 200))
    marked = generator.binomial(AT_LENGTH, chance)
    recaptured = generator.binomial(marked, chance)
    return e.efficiency_curve(LENGTHS, marked, recaptured + generator.binomial(AT_LENGTH - marked, chance), recaptured)


def transects(truncate):
    def survey(generator):
        rows = []
        for transect in range(15):
            near = generator.uniform(0, 30, generator.poisson(0.008 * 60 * 60))
            seen = near[generator.random(len(near)) < np.exp(-(near**2) / 32)]
            rows += [(transect, 60, distance) for distance in seen.tolist() or [None]]
        return e.redd_distance(*zip(*rows, strict=True), area=1e4, truncate=truncate)

    return survey


UNITS = np.arange(200) % 23 + 10


def bank_units(generator):
    return e.section_total(
        generator.choice(UNITS, 12, replace=False) + generator.normal(0, 2, 12), se=[2] * 12, total_units=200
    )


def reward_tags(generator):
    returned, rewards = generator.binomial(600, 0.2 * 0.9 * 0.5), generator.binomial(200, 0.2 * 0.9)
    return e.exploitation(600, returned, reward_tagged=200, reward_returned=rewards, tag_loss=0.1)


def aged_subsample(generator):
    ages = generator.choice([1, 2, 3], 600, p=[0.5, 0.3, 0.2]).astype(float)
    lengths = generator.normal(110 + 60 * ages, 25)
    for size in np.unique(lengths // 25):
        ages[np.flatnonzero(lengths // 25 == size)[10:]] = np.nan
    return e.age_length_key(lengths, ages)[1]


def overlapping_ages(generator):
    ages = np.repeat([0, 1], 60)
    return e.age_split(generator.normal(140 + 50 * ages, 20), ages)


def redd_counts(generator):
    return e.trend(range(20), generator.poisson(0.8 * np.exp(0.15 * np.arange(20))) * (np.arange(20) > 0))


@pytest.mark.parametrize(
    ("survey", "truth"),
    [
        (removal(e.zippin, 100, 0.75), 100),
        (removal(e.zippin, 300, 0.45), 300),
        (removal(e.carle_strub, 30, 0.7), 30),
        (two_passes, 200),
        (size_selective, AT_LENGTH.sum()),
        (transects(None), 80),
        (transects(7), 80),
        (bank_units, UNITS.sum()),
        (reward_tags, 0.2),
        (aged_subsample, 0.3),
        (overlapping_ages, 165),
        (redd_counts, 0.15),
        (lambda generator: e.tag_survival(generator.poisson(120), generator.poisson(48)), 0.4),
    ],
)
def test_intervals_hold_the_truth(survey, truth):
    ratio, coverage = score(survey, truth, 300)
    assert ratio == approx(1, abs=0.06)
    assert 0.9 <= coverage <= 0.99
