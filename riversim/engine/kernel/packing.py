"""Lay a model out as the kernel's flat tables, and run it."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from riversim.engine.kernel import fishing
from riversim.engine.kernel.lanes import ALIGNMENT, LANES
from riversim.engine.kernel.tables import RECORDS, TILE, Map, Part, Tables
from riversim.engine.kernel.years import run_blocks
from riversim.engine.model import (
    Batch,
    Birth,
    Deaths,
    Driver,
    Fishery,
    Limit,
    Model,
    Moves,
    Season,
    Spawners,
    Stage,
    Sum,
    Value,
    Weighted,
    stack,
)

Range = tuple[int, int]


class Kernel:
    """A model, ready for the compiled step. `run` releases the interpreter's lock, so threads can share one."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.tables, self.rows = _Packer(model).finish()

    def run(self, batch: Batch, years: int) -> tuple[np.ndarray, np.ndarray]:
        """Returns the tallies [tally, year, replicate] and the final state [row, replicate]."""
        count, layout = len(batch.sets), self.model.layout
        sets = _padded(batch.sets.astype(np.int64, copy=False))
        keys = np.zeros(len(sets), np.uint64) if batch.keys is None else _padded(batch.keys)
        memory = np.zeros((self.rows.rows + 1) * LANES)
        work = memory[-memory.ctypes.data % ALIGNMENT // 8 :][: self.rows.rows * LANES].reshape(-1, LANES)
        tallies, final = np.empty((layout.tallies, years, len(sets))), np.empty((layout.state, len(sets)))
        start, drivers, whole_fish = np.array(batch.start, order="C"), _padded(batch.drivers), batch.keys is not None
        run_blocks(self.tables, self.rows, start, sets, drivers, keys, whole_fish, batch.settling, work, tallies, final)
        return tallies[..., :count], final[:, :count]


def _padded(array: np.ndarray) -> np.ndarray:
    """Fill the last block with copies of the last replicate."""
    if extra := -array.shape[-1] % LANES:
        array = np.concatenate([array, array[..., -1:].repeat(extra, axis=-1)], axis=-1)
    return np.require(array, requirements=("C", "W"))


class _Packer:
    def __init__(self, model: Model) -> None:
        self.model, self.layout = model, model.layout
        self.records: dict[str, list[tuple[Any, ...]]] = {name: [] for name in RECORDS}
        self.term_rows: list[np.ndarray] = []
        self.term_varies: list[np.ndarray] = []
        self.term_weights: list[np.ndarray] = []
        self.terms = 0
        self.own: dict[bytes, int] = {}  # the distinct coefficients that differ by set, numbered from 1
        self.seasons: list[list[Range]] = []
        self.packed: dict[Any, Range] = {}
        self.driver_rows = {id(driver): self.layout.rows + index for index, driver in enumerate(model.drivers)}
        self.conditions = self.layout.rows + len(model.drivers)
        self.saved = self.conditions + len(model.triggers)
        self.draw = self.saved + 2 * self.layout.one * bool(model.triggers)
        self.scratch, self.scratch_rows = self.draw + 4, 2 * self.layout.sections

    def finish(self) -> tuple[Tables, Map]:
        layout = self.layout
        for year in self.model.years:
            first = len(self.seasons)
            self.seasons += [self.season(season) for season in year.seasons]
            anglers = [
                (self.value(one.response), one.effort, one.reference, one.caught, one.pressure) for one in year.anglers
            ]
            self.records["years"].append((first, len(self.seasons), *self.add("anglers", anglers)))
        for one in self.model.triggers:
            error = self.model.drivers.index(one.error) if isinstance(one.error, Driver) else -1
            tallies = (one.numerator - layout.state, one.denominator - layout.state if one.denominator >= 0 else -1)
            self.records["triggers"].append(
                (*tallies, self.value(one.threshold), one.above, one.delay, one.permanent, error)
            )
        own_from = self.scratch + self.scratch_rows
        arrays = {name: np.array(records, dtype=RECORDS[name]) for name, records in self.records.items()}
        arrays["terms"] = np.zeros(self.terms, dtype=RECORDS["terms"])
        if self.terms:
            varies = np.concatenate(self.term_varies)
            arrays["terms"]["varies"] = np.where(varies < 0, own_from - varies - 1, varies)
            arrays["terms"]["row"] = np.concatenate(self.term_rows)
            arrays["terms"]["weight"] = np.concatenate(self.term_weights)
        own = np.array([np.frombuffer(values) for values in self.own]) if self.own else np.zeros((0, 1))
        seasons, schedule = (
            np.array(self.seasons, dtype=np.int32),
            np.array(self.model.schedule, dtype=np.int32, order="C"),
        )
        rows = (layout.sections, layout.real_cells, layout.state, layout.one, layout.rows, self.conditions, self.saved)
        rows_map = Map(*map(int, (*rows, self.draw, self.scratch, own_from, own_from + len(own))))
        return Tables(**arrays, seasons=seasons, schedule=schedule, own=own), rows_map

    def add(self, table: str, records: Sequence[tuple[Any, ...]]) -> Range:
        first = len(self.records[table])
        self.records[table] += records
        return first, first + len(records)

    def add_terms(self, rows: np.ndarray, weights: np.ndarray, varies: np.ndarray | None = None) -> Range:
        if varies is None:
            varies = np.zeros(len(rows), dtype=int)
            if weights.shape[1] > 1:
                for index in np.flatnonzero((weights != weights[:, :1]).any(axis=1)).tolist():
                    varies[index] = -self.own.setdefault(weights[index].tobytes(), len(self.own) + 1)
        self.term_rows.append(rows)
        self.term_varies.append(varies)
        self.term_weights.append(weights[:, 0])
        self.terms += len(rows)
        return self.terms - len(rows), self.terms

    def weighted(self, terms: Weighted) -> Range:
        return self.once(Weighted, terms, lambda one: self.add_terms(one.rows, one.weights))

    def value(self, value: Value, rows: Any = (0,)) -> int:
        """Add terms that all have one coefficient; returns the first."""
        rows = np.asarray(rows)
        if isinstance(value, Driver):
            return self.add_terms(rows, np.zeros((len(rows), 1)), np.full(len(rows), self.driver_rows[id(value)]))[0]
        return self.add_terms(rows, value[None].repeat(len(rows), axis=0))[0]

    def once(self, kind: Any, part: Any, pack: Callable[[Any], Range]) -> Range:
        """Kinds of year share most of their parts, and so do their tables."""
        key = (kind, *map(id, part)) if isinstance(part, list) else (kind, id(part))
        if key not in self.packed:
            self.packed[key] = pack(part)
        return self.packed[key]

    def season(self, season: Season) -> list[Range]:
        spawning = season.spawning
        deaths, moves = season.deaths, season.moves
        parts = {
            Part.BIRTHS: self.once(
                "births", season.births, lambda births: self.add("births", [self.birth(one) for one in births])
            ),
            Part.STOCKING: self.weighted(season.stocking),
            Part.REMOVALS: self.once("rounds", season.removals, self.rounds),
            Part.SPAWNERS: self.once(
                "spawners", spawning.groups, lambda groups: self.add("spawners", [self.spawners(one) for one in groups])
            ),
            Part.CLEARED: self.add_terms(np.array(spawning.cleared, dtype=int), np.zeros((len(spawning.cleared), 1))),
            Part.EGGS: self.once("sums", spawning.sums, self.sums),
            Part.CROSSES: self.once("crosses", spawning.crosses, self.crosses),
            Part.SURVIVAL: self.survival(deaths),
            Part.FISHERIES: self.once(
                "fisheries", deaths.fisheries, lambda some: self.add("fisheries", [self.fishery(one) for one in some])
            ),
            Part.LIMITS: self.once("rounds", season.limits, self.rounds),
            Part.MOVES: self.moves(moves),
        }
        probes = [
            self.once("sums", season.probes[stage], self.sums) if stage in season.probes else (0, 0) for stage in Stage
        ]
        return probes + [parts[part] for part in Part]

    def sums(self, sums: list[Sum]) -> Range:
        return self.add(
            "sums", [(one.target, one.gate, *self.weighted(one.terms)) for one in sums if len(one.terms.rows)]
        )

    def birth(self, birth: Birth) -> tuple[Any, ...]:
        shares = -1 if birth.shares is None else self.add_terms(np.zeros(len(birth.shares), dtype=int), birth.shares)[0]
        values = map(self.value, (birth.alpha, birth.beta, birth.luck))
        first = birth.cells.flat[0]
        return (
            first,
            *birth.cells.shape,
            birth.plus_group,
            birth.form,
            *values,
            birth.eggs[0],
            shares,
            *self.weighted(birth.crowd),
        )

    def rounds(self, rounds: list[list[Limit]]) -> Range:
        def record(limit: Limit) -> tuple[Any, ...]:
            return (
                limit.form,
                self.value(limit.size),
                limit.count_row,
                *self.weighted(limit.counted),
                *self.weighted(limit.thinned),
            )

        return self.add("rounds", [self.add("limits", [record(limit) for limit in limits]) for limits in rounds])

    def spawners(self, group: Spawners) -> tuple[Any, ...]:
        routes = [
            (self.value(one.share), self.value(one.efficiency), one.turned_back, one.passed_row, one.removed_row)
            for one in group.routes
        ]
        some_die = group.mortality.any() or routes
        fish = self.weighted(group.fish) if some_die else (0, 0)
        return self.value(group.mortality), group.stayed_row, *fish, *self.add("routes", routes)

    def crosses(self, crosses: list[Any]) -> Range:
        self.scratch_rows = max(self.scratch_rows, len(crosses))
        return self.add(
            "crosses",
            [(self.value(one.rate), one.spawners, one.other_spawners, one.eggs, one.other_eggs) for one in crosses],
        )

    def survival(self, deaths: Deaths) -> Range:
        first = self.add_terms(deaths.steady.rows, deaths.steady.weights)[0]
        for cells, driver in deaths.varying:
            self.value(driver, cells)
        return first, self.terms

    def grouped_sums(self, targets: np.ndarray, gates: np.ndarray, rows: np.ndarray, weights: np.ndarray) -> Range:
        """Sums from terms that are sorted so that those of one target and gate stand together. Zeros are skipped."""
        used = weights.any(axis=1)
        targets, gates = targets[used], gates[used]
        first = self.add_terms(rows[used], weights[used])[0]
        starts = np.flatnonzero(np.diff(targets, prepend=-1) | np.diff(gates, prepend=-1))
        ends = np.append(starts[1:], len(targets))[: len(starts)]
        columns = (targets[starts], gates[starts], first + starts, first + ends)
        return self.add("sums", list(zip(*(column.tolist() for column in columns), strict=True)))

    def fishery(self, fishery: Fishery) -> tuple[Any, ...]:
        _, kinds, cells, _ = fishery.killed.shape
        states = fishery.creel.states if fishery.creel else 0
        cell_rows = self.scratch + np.arange(cells) * fishing.PER_CELL
        kind_rows = self.scratch + cells * fishing.PER_CELL + np.arange(kinds) * fishing.PER_KIND
        self.scratch_rows = max(self.scratch_rows, cells * fishing.PER_CELL + kinds * fishing.PER_KIND + states)
        natural = self.terms
        for cell, survival in zip(fishery.cells, fishery.natural, strict=True):
            self.value(survival, [cell])
        natural_range = natural, self.terms
        exposed, gates = np.tile(cell_rows + fishing.EXPOSED, kinds), (kind_rows + fishing.GATE).repeat(cells)
        ones, wanted_rows = np.full(kinds * cells, self.layout.one), (kind_rows + fishing.WANTED).repeat(cells)
        killed_rows, killed_by = (cell_rows + fishing.KILLED).repeat(kinds), np.tile(kind_rows + fishing.GATE, cells)
        tally_rows = np.array([row for row, _ in fishery.tallies], dtype=int).repeat(kinds * cells)
        spells = []
        for spell, share in enumerate(fishery.shares):
            killed = self.grouped_sums(
                killed_rows, ones, killed_by, fishery.killed[spell].swapaxes(0, 1).reshape(len(ones), -1)
            )
            wanted = self.grouped_sums(wanted_rows, ones, exposed, fishery.wanted[spell].reshape(len(ones), -1))
            rates = stack([rates[spell].reshape(len(ones), -1) for _, rates in fishery.tallies])
            repeats = len(fishery.tallies)
            tallies = self.grouped_sums(tally_rows, np.tile(gates, repeats), np.tile(exposed, repeats), rates)
            spells.append(
                (
                    self.value(fishery.trips[spell]),
                    self.value(fishery.pressure[spell]),
                    *killed,
                    *wanted,
                    *tallies,
                    share,
                )
            )
        head = (kinds, fishery.bag, states, fishery.effort_row, fishery.reference_row)
        values = (self.value(fishery.catch_per_trip), self.value(fishery.dispersion))
        creel = self.add("creel", fishery.creel.moves if fishery.creel else ())
        return *head, *values, *natural_range, *self.add("spells", spells), *creel

    def moves(self, moves: Moves) -> Range:
        if not len(moves.cells):
            return 0, 0
        order = np.lexsort((moves.sources, moves.targets))
        sources, targets, shares = moves.sources[order], moves.targets[order], moves.shares[order]
        first = self.add_terms(sources, shares)[0]
        bounds = np.append(np.searchsorted(targets, moves.cells), len(targets)).tolist()
        terms = pairwise(first + bound for bound in bounds)
        sums = self.add(
            "sums", [(cell, self.layout.one, *own) for cell, own in zip(moves.cells.tolist(), terms, strict=True)]
        )[0]
        shoals = []
        for start, stop in pairwise(
            np.flatnonzero(np.diff(moves.cells // self.layout.sections, prepend=-1, append=-1)).tolist()
        ):
            own = slice(bounds[start], bounds[stop])
            tile = (
                self.tile(moves.cells[start:stop], sources[own], targets[own], shares[own])
                if 3 <= stop - start <= TILE
                else (0, 0)
            )
            shoals.append((sums + start, sums + stop, *tile))
        return self.add("shoals", shoals)

    def tile(self, cells: np.ndarray, sources: np.ndarray, targets: np.ndarray, shares: np.ndarray) -> Range:
        """A shoal's moves as a dense block, if they would fill half of it and are the same in every set."""
        rows = sorted(set(sources.tolist()))
        if 2 * len(sources) < TILE * len(rows) or (shares != shares[:, :1]).any():
            return 0, 0
        block = np.zeros((len(rows), TILE))
        block[np.searchsorted(rows, sources), np.searchsorted(cells, targets)] = shares[:, 0]
        return self.add_terms(np.repeat(np.array(rows, dtype=int), TILE), block.reshape(-1, 1))
