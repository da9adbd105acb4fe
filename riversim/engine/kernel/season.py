"""One season, in the model's seven steps."""

from typing import Any

import numpy as np

from riversim.compiled import step
from riversim.engine.kernel.fishing import fish_season
from riversim.engine.kernel.lanes import Lanes, Rows, every, exp, maximum, minimum, multiply_add, where
from riversim.engine.kernel.tables import TILE, Block, Part, Tables, add_sums, coefficient, span, weighted_sum
from riversim.engine.kernel.whole_fish import binomial, poisson, rounded, survive
from riversim.engine.model import Event, Form, Stage

_TINY = 1e-300


@step
def run_season(tables: Tables, block: Block, season: int) -> None:
    _count(tables, block, season, Stage.START.value)
    _birthday(tables, block, season)
    _count(tables, block, season, Stage.RECRUITED.value)
    _stocking(tables, block, season)
    _count(tables, block, season, Stage.CENSUS.value)
    _spawning(tables, block, season)
    _count(tables, block, season, Stage.SPAWNED.value)
    _death(tables, block, season)
    _count(tables, block, season, Stage.SURVIVED.value)
    _limit(tables, block, season, Part.LIMITS.value)
    _count(tables, block, season, Stage.LIMITED.value)
    _movement(tables, block, season)
    _count(tables, block, season, Stage.MOVED.value)


@step
def _count(tables: Tables, block: Block, season: int, stage: int) -> None:
    add_sums(tables, block.x, *span(tables, season, stage))


@step
def _birthday(tables: Tables, block: Block, season: int) -> None:
    x = block.x
    for index in range(*span(tables, season, Part.BIRTHS.value)):
        birth = tables.births[index]
        eggs = every(0.0)
        for section in range(birth.sections):
            eggs += x[birth.eggs + section]
        recruits = _recruits(tables, block, birth, eggs) * (1.0 / birth.groups)
        for group in range(birth.groups):
            for section in range(birth.sections):
                if birth.shares_at >= 0:
                    fry = recruits * coefficient(tables.terms, x, birth.shares_at + section)
                else:
                    fry = recruits * where(eggs, x[birth.eggs + section] / eggs, 1.0 / birth.sections)
                cell = birth.first + group * birth.ages * birth.sections + section
                if birth.form == Form.FIXED.value:
                    younger = rounded(block, Event.BIRTH.value, cell, fry)
                else:
                    younger = poisson(block, Event.BIRTH.value, cell, fry)
                for age in range(birth.ages):
                    younger, x[cell + age * birth.sections] = x[cell + age * birth.sections], younger
                if birth.plus_group:
                    x[cell + (birth.ages - 1) * birth.sections] += younger


@step
def _recruits(tables: Tables, block: Block, birth: Any, eggs: Lanes) -> Lanes:
    terms, x = tables.terms, block.x
    recruits = coefficient(terms, x, birth.alpha_at) * coefficient(terms, x, birth.luck_at)
    if birth.form == Form.FIXED.value:
        return recruits
    crowding = coefficient(terms, x, birth.beta_at) * weighted_sum(terms, x, birth.crowd_from, birth.crowd_to)
    return (
        recruits * eggs * exp(0.0 - crowding) if birth.form == Form.RICKER.value else recruits * eggs / (1.0 + crowding)
    )


@step
def _stocking(tables: Tables, block: Block, season: int) -> None:
    x = block.x
    for at in range(*span(tables, season, Part.STOCKING.value)):
        cell = tables.terms[at].row
        x[cell] += rounded(block, Event.STOCKING.value, cell, coefficient(tables.terms, x, at))
    _count(tables, block, season, Stage.STOCKED.value)
    _limit(tables, block, season, Part.REMOVALS.value)


@step
def _spawning(tables: Tables, block: Block, season: int) -> None:
    x = block.x
    first, stop = span(tables, season, Part.SPAWNERS.value)
    for index in range(first, stop):
        _pass_weirs(tables, block, tables.spawners[index])
    _count(tables, block, season, Stage.RUN.value)
    for at in range(*span(tables, season, Part.CLEARED.value)):
        x[tables.terms[at].row] = every(0.0)
    add_sums(tables, x, *span(tables, season, Part.EGGS.value))
    _hybridise(tables, block, season)
    for index in range(first, stop):
        group = tables.spawners[index]
        removed = every(0.0)
        for route in range(group.routes_from, group.routes_to):
            removed += x[tables.routes[route].removed_row]
        lost = removed + (1.0 - removed) * coefficient(tables.terms, x, group.mortality_at)
        for at in range(group.fish_from, group.fish_to):
            survive(
                block,
                Event.SPAWNING.value,
                tables.terms[at].row,
                maximum(1.0 - lost * coefficient(tables.terms, x, at), 0.0),
            )


@step
def _pass_weirs(tables: Tables, block: Block, group: Any) -> None:
    x = block.x
    stayed = every(1.0)
    for index in range(group.routes_from, group.routes_to):
        route = tables.routes[index]
        running = coefficient(tables.terms, x, route.share_at)
        stopped = running * coefficient(tables.terms, x, route.efficiency_at)
        x[route.passed_row] = running - stopped
        x[route.removed_row] = every(0.0) if route.turned_back else stopped
        stayed -= x[route.passed_row] + x[route.removed_row]
    x[group.stayed_row] = maximum(stayed, 0.0)


@step
def _hybridise(tables: Tables, block: Block, season: int) -> None:
    x = block.x
    first, stop = span(tables, season, Part.CROSSES.value)
    for index in range(first, stop):
        cross = tables.crosses[index]
        others = x[cross.other_spawners] / maximum(x[cross.spawners] + x[cross.other_spawners], _TINY)
        x[block.rows.scratch + index - first] = x[cross.eggs] * others * coefficient(tables.terms, x, cross.rate_at)
    for index in range(first, stop):
        x[tables.crosses[index].eggs] -= x[block.rows.scratch + index - first]
        x[tables.crosses[index].other_eggs] += x[block.rows.scratch + index - first]


@step
def _death(tables: Tables, block: Block, season: int) -> None:
    for at in range(*span(tables, season, Part.SURVIVAL.value)):
        survive(block, Event.DEATH.value, tables.terms[np.uint32(at)].row, coefficient(tables.terms, block.x, at))
    for index in range(*span(tables, season, Part.FISHERIES.value)):
        fish_season(tables, block, tables.fisheries[index])


@step
def _limit(tables: Tables, block: Block, season: int, part: int) -> None:
    """Capacities and removals. The limits of a round all count their fish before any of them acts."""
    terms, x = tables.terms, block.x
    first, stop = span(tables, season, part)
    for index in range(first, stop):
        limits = range(tables.rounds[index].limits_from, tables.rounds[index].limits_to)
        for one in limits:
            limit = tables.limits[one]
            x[limit.count_row] = weighted_sum(terms, x, limit.counted_from, limit.counted_to)
        event = Event.LIMIT.value + 2 * (index - first) + (part == Part.REMOVALS.value)
        for one in limits:
            _thin(tables, block, tables.limits[one], event)


@step
def _thin(tables: Tables, block: Block, limit: Any, event: int) -> None:
    x = block.x
    size, count = coefficient(tables.terms, x, limit.size_at), maximum(x[limit.count_row], _TINY)
    if limit.form == Form.REMOVAL.value:
        x[limit.count_row] = minimum(size, x[limit.count_row])
        left = 1.0 - x[limit.count_row] / count
    else:
        left = minimum(size / count, 1.0) if limit.form == Form.CEILING.value else size / (size + count)
    for at in range(limit.thinned_from, limit.thinned_to):
        cell, exposed = tables.terms[at].row, coefficient(tables.terms, x, at)
        share = (1.0 - exposed) + exposed * left
        if limit.form == Form.BEVERTON_HOLT.value:
            survive(block, event, cell, share)
        else:
            x[cell] = rounded(block, event, cell, x[cell] * share)


@step
def _movement(tables: Tables, block: Block, season: int) -> None:
    x, scratch = block.x, block.rows.scratch
    for index in range(*span(tables, season, Part.MOVES.value)):
        shoal = tables.shoals[np.uint32(index)]
        first, stop = shoal.sums_from, shoal.sums_to
        if tables.sums[np.uint32(first)].target < block.whole:
            _move_whole_fish(tables, block, first, stop)
        elif shoal.tile_to > shoal.tile_from:
            _move_tile(tables, x, shoal)
            continue
        else:
            for one in range(first, stop):
                arrivals = tables.sums[np.uint32(one)]
                x[scratch + one - first] = weighted_sum(tables.terms, x, arrivals.terms_from, arrivals.terms_to)
        for one in range(first, stop):
            x[tables.sums[np.uint32(one)].target] = x[scratch + one - first]


@step
def _move_tile(tables: Tables, x: Rows, shoal: Any) -> None:
    """All arrivals at once, in registers: each source is read once, and nothing is copied."""
    terms, sums, first = tables.terms, tables.sums, np.uint64(shoal.sums_from)
    a = b = c = d = e = every(0.0)
    for at in range(np.uint64(shoal.tile_from), np.uint64(shoal.tile_to), np.uint64(TILE)):
        fish = x[terms[at].row]
        a = multiply_add(fish, terms[at].weight, a)
        b = multiply_add(fish, terms[at + np.uint64(1)].weight, b)
        c = multiply_add(fish, terms[at + np.uint64(2)].weight, c)
        d = multiply_add(fish, terms[at + np.uint64(3)].weight, d)
        e = multiply_add(fish, terms[at + np.uint64(4)].weight, e)
    targets = shoal.sums_to - shoal.sums_from
    x[sums[first].target], x[sums[first + np.uint64(1)].target], x[sums[first + np.uint64(2)].target] = a, b, c
    if targets > 3:
        x[sums[first + np.uint64(3)].target] = d
    if targets > 4:
        x[sums[first + np.uint64(4)].target] = e


@step
def _move_whole_fish(tables: Tables, block: Block, first: int, stop: int) -> None:
    """A multinomial draw for each section, as one binomial after another."""
    x, sections = block.x, block.rows.sections
    unplaced = block.rows.scratch + sections  # by section, the share of its fish whose destination is still open
    for section in range(sections):
        x[unplaced + section] = every(1.0)
    for one in range(first, stop):
        arrivals, arrived = tables.sums[one], every(0.0)
        for at in range(arrivals.terms_from, arrivals.terms_to):
            source, share = tables.terms[at].row, coefficient(tables.terms, x, at)
            row = unplaced + source % sections
            pair = source * sections + arrivals.target % sections
            movers = binomial(block, Event.MOVE.value, pair, x[source], share / maximum(x[row], _TINY))
            x[source] -= movers
            x[row] -= share
            arrived += movers
        x[block.rows.scratch + one - first] = arrived
