"""The kernel's entry: run blocks of replicates through their years."""

import numpy as np

from riversim.compiled import entry, step
from riversim.engine.kernel.fishing import respond
from riversim.engine.kernel.lanes import (
    LANES,
    Lanes,
    Rows,
    anywhere,
    as_rows,
    every,
    exceeds,
    load,
    maximum,
    store,
    where,
)
from riversim.engine.kernel.season import run_season
from riversim.engine.kernel.tables import Block, Map, Tables, coefficient
from riversim.engine.kernel.whole_fish import rounded
from riversim.engine.model import Event

MAX_SEASONS = 64


@entry
def run_blocks(
    tables: Tables,
    rows: Map,
    start: np.ndarray,
    sets: np.ndarray,
    drivers: np.ndarray,
    keys: np.ndarray,
    whole_fish: bool,
    settling: bool,
    work: np.ndarray,
    tallies: np.ndarray,
    final: np.ndarray,
) -> None:
    """Fill tallies[tally, year, replicate] and final[state row, replicate].

    start: [state row, set]. sets, keys: [replicate]. drivers: [year or 1, driver, replicate]. work: [row, LANES].
    The number of replicates is a multiple of LANES.
    """
    x, replicates, years = as_rows(work), len(sets), tallies.shape[1]
    whole = rows.real_cells if whole_fish else 0
    for at in range(0, replicates, LANES):
        _gather(start, sets, at, work, 0)
        _gather(tables.own, sets, at, work, rows.own)
        x[rows.one] = every(1.0)
        for cell in range(whole):
            x[cell] = rounded(Block(x, work, keys[at:], whole, 0, rows), Event.START.value, cell, x[cell])
        for year in range(years):
            for driver in range(drivers.shape[1]):
                offset = (min(year, len(drivers) - 1) * drivers.shape[1] + driver) * replicates + at
                x[rows.drivers + driver] = load(drivers, offset)
            for row in range(rows.state, rows.one):
                x[row] = every(0.0)
            met = _conditions_met(tables, x, rows, drivers, tallies, year, at)
            _run_year(tables, Block(x, work, keys[at:], whole, year * MAX_SEASONS, rows), year, met, settling)
            for tally in range(len(tallies)):
                store(tallies, (tally * years + year) * replicates + at, x[rows.state + tally])
        for row in range(len(final)):
            store(final, row * replicates + at, x[row])


@step
def _gather(table: np.ndarray, sets: np.ndarray, at: int, work: np.ndarray, first: int) -> None:
    """Give each lane its own set's column."""
    x = as_rows(work)
    for row in range(len(table)):
        if table.shape[1] == 1:
            x[first + row] = every(table[row, 0])
        else:
            for lane in range(LANES):
                work[first + row, lane] = table[row, sets[at + lane]]


@step
def _conditions_met(
    tables: Tables, x: Rows, rows: Map, drivers: np.ndarray, tallies: np.ndarray, year: int, at: int
) -> Lanes:
    """The conditions that monitoring finds met, as the bits of a number."""
    _, years, replicates = tallies.shape
    met = every(0.0)
    for index in range(len(tables.triggers)):
        trigger, now = tables.triggers[index], every(0.0)
        survey = year - trigger.delay
        if survey >= 0:
            seen = load(tallies, (trigger.numerator * years + survey) * replicates + at)
            if trigger.denominator >= 0:
                under = load(tallies, (trigger.denominator * years + survey) * replicates + at)
                seen /= where(under, under, 1.0)
            if trigger.error >= 0:
                seen *= load(
                    drivers, (min(survey, len(drivers) - 1) * drivers.shape[1] + trigger.error) * replicates + at
                )
            threshold = coefficient(tables.terms, x, trigger.threshold_at)
            now = exceeds(seen, threshold) if trigger.above else exceeds(threshold, seen)
            if trigger.permanent:
                now = maximum(now, x[rows.conditions + index])
        x[rows.conditions + index] = now
        met += now * (1 << index)
    return met


@step
def _run_year(tables: Tables, block: Block, year: int, met: Lanes, settling: bool) -> None:
    """Lanes may meet different conditions. Then the year is run once for each case, and each lane keeps its own."""
    x, rows = block.x, block.rows
    before, after = rows.saved, rows.saved + rows.one
    mixed = len(tables.triggers) > 0
    for row in range(rows.one if mixed else 0):
        x[before + row] = x[row]
    for case in range(tables.schedule.shape[1]):
        chosen = exceeds(0.5, (met - case) * (met - case))
        if not anywhere(chosen):
            continue
        kind = tables.years[tables.schedule[min(year, len(tables.schedule) - 1), case]]
        for season in range(kind.seasons_from, kind.seasons_to):
            clock = block.clock + season - kind.seasons_from
            run_season(tables, Block(x, block.work, block.keys, block.whole, clock, rows), season)
        for index in range(kind.anglers_from, kind.anglers_to):
            respond(tables, x, tables.anglers[index], settling)
        for row in range(rows.one if mixed else 0):
            x[after + row] = where(chosen, x[row], x[after + row])
            x[row] = x[before + row]
    for row in range(rows.one if mixed else 0):
        x[row] = x[after + row]
