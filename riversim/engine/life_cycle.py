"""The parts of a season other than deaths, from the river's rules and the management in force."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from riversim.engine.model import (
    NO_MOVES,
    NOTHING,
    Birth,
    Cross,
    Driver,
    Form,
    Limit,
    Moves,
    Route,
    Spawners,
    Spawning,
    Sum,
    Value,
    Weighted,
    by_set,
    stack,
)
from riversim.engine.populations import Population, Stock
from riversim.study.management import Habitat, Removal, Stocking, Weir
from riversim.study.river import OUT, ROUNDING, Capacity, Movement

ONE, ZERO = np.ones(1), np.zeros(1)


def _driven(level: np.ndarray, rule: Any, season: int, stream: str, **how: Any) -> Value:
    """A level, or if the rule has effects or noise, its driver."""
    if rule.effects or np.any(rule.sd):
        return Driver(level, tuple(rule.effects), season, stream, by_set(rule.sd), **how)
    return level


def recruitment_stream(species: str) -> str:
    return f"recruitment/{species}"


def birth(stock: Stock, population: Population) -> Birth:
    rule, names = population.species.recruitment, stock.section_names
    shares = None
    if not rule.where_spawned:
        shares = stack([by_set(1.0 if rule.shares is None else rule.shares.get(name, 0.0))[None] for name in names])
        shares = shares / np.maximum(shares.sum(0), 1e-300)
    common: dict[str, Any] = {
        "cells": population.cells,
        "plus_group": population.species.plus_group,
        "eggs": population.eggs,
        "shares": shares,
    }
    if not population.is_real:
        return Birth(form=Form.FIXED, alpha=ONE, beta=ZERO, luck=ONE, crowd=NOTHING, **common)
    luck = _driven(
        ONE,
        rule,
        population.birthday,
        recruitment_stream(population.name),
        autocorrelation=by_set(rule.autocorrelation),
    )
    if rule.alpha is None:
        recruits = ZERO if rule.fixed is None else by_set(rule.fixed)
        return Birth(form=Form.FIXED, alpha=recruits, beta=ZERO, luck=luck, crowd=NOTHING, **common)
    weights = {population.name: 1.0, **rule.competition}
    crowd = Weighted.join([Weighted.of(stock.real[name].eggs, by_set(weight)) for name, weight in weights.items()])
    form = Form.RICKER if rule.form == "ricker" else Form.BEVERTON_HOLT
    return Birth(form=form, alpha=by_set(rule.alpha), beta=by_set(rule.beta), luck=luck, crowd=crowd, **common)


def stocking(stock: Stock, season: int, rules: Sequence[Stocking]) -> Weighted:
    parts = []
    for rule in (rule for rule in rules if stock.in_season(rule, season)):
        populations, sections = stock.named(rule.species), stock.sections(rule.section)
        each = (
            by_set(rule.number)
            * by_set(rule.survival)
            / (len(populations) * len(sections) * len(stock.seasons(rule.season)))
        )
        parts += [one.weighted([rule.age], sections, each / len(one.cells)) for one in populations]
    return Weighted.join(parts)


def removal(stock: Stock, season: int, rule: Removal) -> Limit:
    sections = stock.sections(rule.section)
    exposed = Weighted.join(
        [
            one.weighted(one.ages(rule.ages), sections, one.sizes.average(stock.time(one, season), rule.min_length))
            for one in stock.named(rule.species)
        ]
    )
    number = by_set(rule.number) / len(stock.seasons(rule.season))
    return Limit(Form.REMOVAL, number, exposed, exposed, stock.layout.row("removed", rule.key))


def runs(stock: Stock, population: Population, home: int) -> dict[int, np.ndarray]:
    """The shares of a section's spawners that run to each other section."""
    assert population.species.spawning is not None
    return _destinations(
        stock, [run for run in population.species.spawning.runs if home in stock.sections(run.from_)], home
    )


def _destinations(stock: Stock, rules: Sequence[Any], home: int) -> dict[int, np.ndarray]:
    """Shares by destination, -1 being out of the river. For each destination the last rule holds."""
    shares = {
        -1 if name == OUT else stock.section_names.index(name): by_set(share)
        for rule in rules
        for name, share in rule.to.items()
    }
    shares.pop(home, None)
    total = np.max(sum(shares.values(), ZERO))
    if total > 1 + ROUNDING:
        problem = f"with the rules before it, the shares that leave {stock.section_names[home]} sum to {total:g}"
        raise rules[-1].mistake(problem, "Lower them to sum to 1 or less.", "to")
    return shares


def spawning(stock: Stock, season: int, weirs: Sequence[Weir]) -> Spawning:
    """Spawners run, lay, hybridise and die. Shadows only die."""
    layout, found = stock.layout, Spawning()
    for population in (one for one in stock.populations if one.spawning_season == season):
        rule, ages, time = population.species.spawning, population.ages(None), stock.time(population, season)
        assert rule is not None
        # Where it cannot matter where eggs are laid, one row takes them all.
        by_section = population.species.recruitment.where_spawned or _hybridises(stock, population.name)
        egg_rows = population.eggs if by_section else np.full_like(population.eggs, population.eggs[0])
        found.cleared.extend(population.eggs.tolist() if population.is_real else ())
        outputs = [(egg_rows.tolist(), population.eggs_per_fish(time))] if population.is_real else []
        if population.is_real and _hybridises(stock, population.name):
            outputs.append(
                (
                    [layout.row("spawners", population.name, one) for one in stock.sections(None)],
                    population.spawners(time),
                )
            )
        found.cleared.extend(row for rows, _ in outputs[1:] for row in rows)
        spawners = population.spawners(time)
        for home in stock.sections(None):
            shares = runs(stock, population, home) if population.is_real else {}
            routes = [_route(stock, population, season, home, goal, share, weirs) for goal, share in shares.items()]
            if routes or np.any(rule.mortality):
                stayed = layout.row("stayed", population.name, population.role, home)
                found.groups.append(
                    Spawners(population.weighted(ages, [home], spawners), by_set(rule.mortality), routes, stayed)
                )
            for rows, weights in outputs:
                terms = population.weighted(ages, [home], weights)
                found.sums.extend(
                    Sum(rows[goal], terms, gate) for goal, gate in spawning_gates(stock, population, home).items()
                )
        if population.is_real and rule.hybridisation:
            other = stock.real[rule.hybridisation.with_]
            for section in stock.sections(None):
                own, others = (layout.row("spawners", one.name, section) for one in (population, other))
                found.crosses.append(
                    Cross(by_set(rule.hybridisation.rate), own, others, population.eggs[section], other.eggs[section])
                )
    return found


def spawning_gates(stock: Stock, population: Population, home: int) -> dict[int, int]:
    """For each section in which a home section's fish spawn, the row that holds the share that do."""
    layout, goals = stock.layout, runs(stock, population, home) if population.is_real else {}
    stayed = layout.row("stayed", population.name, population.role, home) if goals else layout.one
    return {home: stayed} | {goal: layout.row("passed", population.name, home, goal) for goal in goals}


def weir_row(stock: Stock, population: Population, home: int, goal: int) -> int:
    """The row that holds the share of a home section's spawners that are removed on their way to `goal`."""
    return stock.layout.row("weir", population.name, home, goal)


def _hybridises(stock: Stock, name: str) -> bool:
    crosses = {own: one.spawning.hybridisation for own, one in stock.river.species.items() if one.spawning}
    return any(cross and name in (own, cross.with_) for own, cross in crosses.items())


def _weir_met(stock: Stock, population: Population, goal: int, weirs: Sequence[Weir]) -> Weir | None:
    return next((weir for weir in reversed(weirs) if stock.applies(weir, population.name, goal)), None)


def working_weirs(stock: Stock, weirs: Sequence[Weir]) -> list[Weir]:
    """Those that some run meets: a later rule may have replaced an earlier one everywhere."""
    met = {
        id(_weir_met(stock, one, goal, weirs))
        for one in (stock.named(None) if weirs else ())
        if one.species.spawning
        for home in stock.sections(None)
        for goal in runs(stock, one, home)
    }
    return [weir for weir in weirs if id(weir) in met]


def _route(
    stock: Stock, population: Population, season: int, home: int, goal: int, share: np.ndarray, weirs: Sequence[Weir]
) -> Route:
    rows = spawning_gates(stock, population, home)[goal], weir_row(stock, population, home, goal)
    if weir := _weir_met(stock, population, goal, weirs):
        efficiency = _driven(by_set(weir.efficiency), weir, season, f"weir/{stock.section_names[goal]}", is_share=True)
        return Route(share, efficiency, weir.fate == "turned_back", *rows)
    return Route(share, ZERO, False, *rows)


def capacities(
    stock: Stock, season: int, rules: dict[str, list[Capacity]], habitat: Sequence[Habitat]
) -> list[list[Limit]]:
    """Rounds of limits. Each species' first limit in a section acts in the first round, and so on.

    So competitors are all counted before any is thinned. A limit that thins several species has a round to itself.
    A later rule replaces an earlier one that thins the same fish.
    """
    rounds: dict[tuple[int, int], list[Limit]] = {}
    sizes: dict[Any, Value] = {}
    for section in stock.sections(None):
        holding: dict[Any, tuple[str, Capacity]] = {}
        for name, own in rules.items():
            for rule in (
                rule for rule in own if stock.in_season(rule, season) and section in stock.sections(rule.section)
            ):
                holding[frozenset([name, *rule.shared_with]), *stock.real[name].ages(rule.ages)] = name, rule
        turns: dict[str | None, int] = {}
        for name, rule in holding.values():
            level = (
                by_set(rule.fish) if rule.fish is not None else by_set(rule.fish_per_km) * stock.lengths_km([section])
            )
            for work in habitat:
                sharing = (name, *rule.shared_with)
                if stock.in_season(work, season) and any(stock.applies(work, one, section) for one in sharing):
                    level = level * by_set(work.capacity)
            size = sizes.setdefault(
                (id(rule), level.tobytes()), _driven(level, rule, season, f"capacity/{name}/{rule.key[-1]}")
            )
            queue = None if rule.shared_with else name
            turns[queue] = turns.get(queue, 0) + 1
            rounds.setdefault((queue is None, turns[queue]), []).append(_capacity(stock, name, rule, section, size))
    return [rounds[turn] for turn in sorted(rounds)]


def _capacity(stock: Stock, name: str, rule: Capacity, section: int, size: Value) -> Limit:
    def fish(weights: dict[str, Any]) -> Weighted:
        return Weighted.join(
            [
                stock.real[one].weighted(stock.real[one].ages(rule.ages), [section], by_set(weight))
                for one, weight in weights.items()
            ]
        )

    counted = fish({name: 1.0, **rule.shared_with, **rule.competition})
    thinned = fish(dict.fromkeys([name, *rule.shared_with], 1.0))
    form = Form.CEILING if rule.form == "ceiling" else Form.BEVERTON_HOLT
    return Limit(form, size, counted, thinned, stock.layout.row("crowd", name, section))


def moves(stock: Stock, season: int, rules: dict[str, list[Movement]]) -> Moves:
    sources, targets, shares = [], [], []
    for population in stock.populations:
        own = [rule for rule in rules[population.name] if stock.in_season(rule, season)]
        homes = [set(stock.sections(rule.from_)) for rule in own]
        by_rules: dict[tuple[int, ...], list[int]] = {}
        for age in population.ages(None) if own else ():
            by_rules.setdefault(
                tuple(index for index, rule in enumerate(own) if rule.ages is None or age in rule.ages), []
            ).append(age)
        for indices, ages in by_rules.items():
            table = _exchange(
                stock,
                {home: [own[index] for index in indices if home in homes[index]] for home in stock.sections(None)},
            )
            if table:
                firsts = population.cells[:, ages, 0].reshape(-1, 1)
                sources.append((firsts + [home for home, _ in table]).ravel())
                targets.append((firsts + [goal for _, goal in table]).ravel())
                shares.append(np.tile(stack([share[None] for share in table.values()]), (len(firsts), 1)))
    if not sources:
        return NO_MOVES
    every = stack(shares)
    used = every.any(axis=1)
    return Moves(
        np.unique(np.concatenate(sources)), np.concatenate(sources)[used], np.concatenate(targets)[used], every[used]
    )


def _exchange(stock: Stock, rules: dict[int, list[Movement]]) -> dict[tuple[int, int], np.ndarray]:
    """Shares by (home, goal), with the share that stays in every section that fish leave or reach."""
    table: dict[tuple[int, int], np.ndarray] = {}
    for home, own in rules.items():
        leaving = {goal: share for goal, share in _destinations(stock, own, home).items() if share.any()}
        if leaving:
            table[home, home] = np.maximum(1 - sum(leaving.values(), ZERO), 0)
        for goal in leaving.keys() - {-1}:
            table[home, goal] = leaving[goal]
            table.setdefault((goal, goal), ONE)
    return table
