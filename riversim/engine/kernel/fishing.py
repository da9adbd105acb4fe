"""Deaths where they depend on the state: bag limits, effort that follows the catch, survival that varies by year."""

from typing import Any

from riversim.compiled import step
from riversim.engine.kernel.lanes import Lanes, Rows, anywhere, every, exceeds, exp, log, maximum, minimum, where
from riversim.engine.kernel.tables import Block, Tables, add_sums, coefficient
from riversim.engine.kernel.whole_fish import survive
from riversim.engine.model import BAG_TOLERANCE, FEW_FISH, LONGEST_TRIP, MAX_EFFORT, MIN_EFFORT, Event

# A fishery's working rows: these four for each cell, then these three for each kind, then the creel's states.
NATURAL, ALIVE, KILLED, EXPOSED, PER_CELL = range(5)
GATE, WANTED, ROOM, PER_KIND = range(4)

_TINY = 1e-300


@step
def fish_season(tables: Tables, block: Block, fishery: Any) -> None:
    """Natural and fishing deaths compete, spell by spell (Baranov)."""
    x, first = block.x, block.rows.scratch
    cells = fishery.natural_to - fishery.natural_from
    kinds = first + cells * PER_CELL
    for index in range(cells):
        row = first + index * PER_CELL
        x[row + NATURAL] = 0.0 - log(maximum(coefficient(tables.terms, x, fishery.natural_from + index), _TINY))
        x[row + ALIVE] = every(1.0)
    for kind in range(fishery.kinds):
        x[kinds + kind * PER_KIND + GATE] = x[fishery.effort_row]
    for index in range(fishery.spells_from, fishery.spells_to):
        spell = tables.spells[index]
        # The bags act on the spell's mean stock, which depends on them: so foresee it with the last known shares.
        foresights = 0 if fishery.kinds == 1 else 2 if index == fishery.spells_from else 1
        for round_ in range(foresights + 1):
            _decline(tables, block, fishery, spell, round_ == foresights)
            if round_ < foresights:
                _fill_bags(tables, x, fishery, spell, kinds)
        add_sums(tables, x, spell.tallies_from, spell.tallies_to)
    for index in range(cells):
        survive(
            block,
            Event.DEATH.value,
            tables.terms[fishery.natural_from + index].row,
            x[first + index * PER_CELL + ALIVE],
        )


@step
def _decline(tables: Tables, block: Block, fishery: Any, spell: Any, for_real: bool) -> None:
    """Work out each cell's mean number through the spell. Only if `for_real` do the fish die."""
    x, cells = block.x, fishery.natural_to - fishery.natural_from
    for index in range(cells):
        row = block.rows.scratch + index * PER_CELL
        x[row + KILLED] = x[row + NATURAL] * spell.share
    add_sums(tables, x, spell.killed_from, spell.killed_to)
    for index in range(cells):
        row = block.rows.scratch + index * PER_CELL
        total, fish = x[row + KILLED], x[tables.terms[fishery.natural_from + index].row] * x[row + ALIVE]
        if for_real:
            survival = exp(0.0 - total)
            series = 1.0 - total * (0.5 - total * (1 / 6 - total * (1 / 24)))
            x[row + EXPOSED] = fish * where(total - 1e-3, (1.0 - survival) / total, series)
            x[row + ALIVE] *= survival
        else:
            x[row + EXPOSED] = fish / (1.0 + total * (0.5 + total * (1 / 12)))


@step
def _fill_bags(tables: Tables, x: Rows, fishery: Any, spell: Any, kinds: int) -> None:
    """Set each kind's gate to effort × the share of the fish that anglers want which their bags let them keep."""
    for kind in range(fishery.kinds):
        x[kinds + kind * PER_KIND + WANTED] = x[kinds + kind * PER_KIND + ROOM] = every(0.0)
    add_sums(tables, x, spell.wanted_from, spell.wanted_to)
    pressure, reference = coefficient(tables.terms, x, spell.pressure_at), x[fishery.reference_row]
    usual_catch = where(reference, pressure * reference, where(pressure, x[kinds + WANTED], 0.0))
    trips = coefficient(tables.terms, x, spell.trips_at) + usual_catch / coefficient(
        tables.terms, x, fishery.catch_per_trip_at
    )
    wanted = every(0.0)
    for kind in range(1, fishery.kinds):
        wanted += x[kinds + kind * PER_KIND + WANTED]
    for kind in range(1, fishery.kinds):
        x[kinds + kind * PER_KIND + WANTED] /= maximum(wanted, _TINY)
    mean = where(trips, minimum(wanted / trips, 1e12), 0.0)
    _count_room(tables, x, fishery, kinds, mean)
    for kind in range(1, fishery.kinds):
        row = kinds + kind * PER_KIND
        x[row + GATE] = x[fishery.effort_row] * where(mean - FEW_FISH, minimum(x[row + ROOM] / mean, 1.0), 1.0)


@step
def _count_room(tables: Tables, x: Rows, fishery: Any, kinds: int, mean: Lanes) -> None:
    """For each kind, the expected number of a trip's fish that arrive while there is room for that kind.

    Fish per trip are negative binomial. `more` is the chance of more than n fish; the creel's rows hold the chance of
    each state after n.
    """
    dispersion = coefficient(tables.terms, x, fishery.dispersion_at)
    odds = mean / (mean + dispersion)
    exactly = exp(0.0 - dispersion * log(1.0 + mean / dispersion))
    more = 1.0 - exactly
    states = kinds + fishery.kinds * PER_KIND
    for state in range(fishery.states):
        x[states + state] = every(1.0 if state == 0 else 0.0)
    for fish in range(LONGEST_TRIP if fishery.states else min(fishery.bag, LONGEST_TRIP)):
        if fishery.states:
            still_open = _next_fish(tables, x, fishery, kinds, more)
        else:
            x[kinds + PER_KIND + ROOM] += more
            still_open = every(1.0)
        exactly *= odds * (dispersion + fish) * (1.0 / (fish + 1))
        more = (more - exactly) * exceeds((more - exactly) * still_open, BAG_TOLERANCE)
        if not anywhere(more):
            break


@step
def _next_fish(tables: Tables, x: Rows, fishery: Any, kinds: int, more: Lanes) -> Lanes:
    """Offer the creel one more fish. Returns the chance that it had room for some kind."""
    states = kinds + fishery.kinds * PER_KIND
    state, here, still_open = -1, every(0.0), every(0.0)
    for index in range(fishery.creel_from, fishery.creel_to):
        move = tables.creel[index]
        if move.state != state:
            state, here = move.state, x[states + move.state]
            still_open += here
        row = kinds + (move.kind + 1) * PER_KIND
        x[row + ROOM] += here * more
        kept = here * x[row + WANTED]
        x[states + state] -= kept
        if move.after >= 0:
            x[states + move.after] += kept
    return still_open


@step
def respond(tables: Tables, x: Rows, anglers: Any, settling: bool) -> None:
    """At the year's end, set next year's effort from this year's catch per unit of effort."""
    fished = x[anglers.pressure]
    success = x[anglers.caught] / maximum(fished, _TINY)
    reference = success if settling else where(x[anglers.reference], x[anglers.reference], success)
    x[anglers.reference] = reference
    ratio = minimum(maximum(where(reference, success / reference, 1.0), 1e-100), 1e100)
    effort = exp(coefficient(tables.terms, x, anglers.response_at) * log(ratio))
    x[anglers.effort] = where(fished, minimum(maximum(effort, MIN_EFFORT), MAX_EFFORT), x[anglers.effort])
