"""Anglers' trips, simulated fish by fish. It shares no code and no formula with the engine."""

import numpy as np


def fish_trips(rng, trips, catch_per_trip, dispersion, mix, may_keep, bags, release=0.0):
    """The fish caught and kept of each class. `bags` is a list of (size, whether each class counts against it)."""
    skill = rng.gamma(dispersion, 1 / dispersion, trips)
    to_catch = rng.poisson(skill * catch_per_trip)
    sizes = np.array([size for size, _ in bags], dtype=int)
    counts = np.array([against for _, against in bags], dtype=int).reshape(len(bags), len(mix)).T
    creels = np.zeros((trips, len(bags)), dtype=int)
    caught, kept = np.zeros(len(mix)), np.zeros(len(mix))
    fishing = np.flatnonzero(to_catch)
    while len(fishing):
        fish = rng.choice(len(mix), len(fishing), p=mix / mix.sum())
        fits = (creels[fishing] + counts[fish] <= sizes).all(axis=1)
        keeps = np.asarray(may_keep)[fish] & fits & (rng.random(len(fish)) >= release)
        creels[fishing[keeps]] += counts[fish[keeps]]
        caught += np.bincount(fish, minlength=len(mix))
        kept += np.bincount(fish[keeps], minlength=len(mix))
        to_catch[fishing] -= 1
        fishing = fishing[to_catch[fishing] > 0]
    return caught, kept


def fish_year(fish, natural, rate, trips, dispersion, may_keep, bags, *, release=0.0, hooking=0.0, steps=365):
    """A year in which the catch thins the stock. Each step samples 400 trips. Returns caught, kept and survivors."""
    rng, fish = np.random.default_rng(1), np.array(fish, dtype=float)
    all_caught, all_kept, sample, dead = 0, 0, 400, 0
    for _ in range(steps):
        fish = fish * np.exp(-natural / steps / 2)
        midway = np.maximum(fish - dead / 2, 1e-9)
        caught, kept = fish_trips(rng, sample, rate * midway.sum() / trips, dispersion, midway, may_keep, bags, release)
        caught, kept = (number * trips / steps / sample for number in (caught, kept))
        dead = kept + hooking * (caught - kept)
        fish = np.maximum(fish - dead, 0) * np.exp(-natural / steps / 2)
        all_caught, all_kept = all_caught + caught, all_kept + kept
    return all_caught, all_kept, fish
