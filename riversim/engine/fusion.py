"""Multiply seasons together where fish only die and move, so that the kernel makes one pass in place of several.

Survival that is known beforehand, and movement, are linear maps within a *shoal*: one age and growth group of a
species, over all sections. They are held back and composed until something needs the shoal's true numbers: a birthday,
stocking, deaths at spawning, a limit, or a fishery with a state. Whatever only counts fish is rewritten to count them
through the maps held back. The results are the same to rounding.
"""

from dataclasses import dataclass, replace

import numpy as np

from riversim.engine.model import Layout, Model, Moves, Season, Stage, Sum, Weighted, Year, stack

_MOST_KINDS_OF_YEAR = 16  # past these sizes, composing costs more than it saves
_MOST_NUMBERS = 500_000


def fused(model: Model) -> Model:
    """An equivalent model, for fish that are not drawn whole."""
    if len(model.years) > _MOST_KINDS_OF_YEAR:
        return model
    return replace(model, years=[_cheaper(year, model.layout) for year in model.years])


def _cheaper(year: Year, layout: Layout) -> Year:
    sets = max(max(one.deaths.steady.weights.shape[1], one.moves.shares.shape[1]) for one in year.seasons)
    if _terms(year) * sets > _MOST_NUMBERS:
        return year
    return min(year, _fused_year(year, layout), key=_terms)


def _terms(year: Year) -> int:
    """The multiply-adds that fusing can change."""
    sums = [one for season in year.seasons for some in (season.spawning.sums, *season.probes.values()) for one in some]
    maps = sum(len(one.deaths.steady.rows) + len(one.moves.sources) + len(one.moves.cells) for one in year.seasons)
    return maps + sum(len(one.terms.rows) for one in sums)


@dataclass(frozen=True)
class _Map:
    """A sparse matrix with an axis of sets. Its entries are sorted by target."""

    targets: np.ndarray
    sources: np.ndarray
    shares: np.ndarray

    @staticmethod
    def of(targets: np.ndarray, sources: np.ndarray, shares: np.ndarray) -> "_Map":
        """Entries for the same pair are added."""
        order = np.lexsort((sources, targets))
        targets, sources = targets[order], sources[order]
        firsts = np.flatnonzero(np.diff(targets, prepend=-1) | np.diff(sources, prepend=-1))
        return _Map(targets[firsts], sources[firsts], np.add.reduceat(shares[order], firsts) if len(firsts) else shares)

    @staticmethod
    def changing(
        rows: int, changed: np.ndarray, targets: np.ndarray, sources: np.ndarray, shares: np.ndarray
    ) -> "_Map":
        """The entries given for the rows `changed`; every other row stays as it is."""
        same = np.setdiff1d(np.arange(rows), changed)
        return _Map.of(np.append(targets, same), np.append(sources, same), stack([shares, np.ones((len(same), 1))]))

    def after(self, earlier: "_Map") -> "_Map":
        starts, stops = (np.searchsorted(earlier.targets, self.sources, side) for side in ("left", "right"))
        own = np.repeat(np.arange(len(starts)), stops - starts)
        theirs = np.arange(len(own)) + np.repeat(stops - np.cumsum(stops - starts), stops - starts)
        return _Map.of(self.targets[own], earlier.sources[theirs], self.shares[own] * earlier.shares[theirs])

    def only(self, entries: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.targets[entries], self.sources[entries], self.shares[entries]


def _fused_year(year: Year, layout: Layout) -> Year:
    rows, nothing = layout.rows, np.zeros(0, dtype=int)
    held = _Map.changing(rows, nothing, nothing, nothing, np.zeros((0, 1)))
    needed = [_shoals(layout, _changed_early(season) + _changed_late(season)) for season in year.seasons[1:]]
    seasons = []
    for season, due in zip(year.seasons, [*needed, np.arange(rows) < layout.cells], strict=True):
        steady, moves, before = season.deaths.steady, season.moves, held
        now = _shoals(layout, _changed_late(season))[steady.rows]
        later = steady.rows[~now]
        survived = _Map.changing(rows, later, later, later, steady.weights[~now]).after(held)
        held = _Map.changing(rows, moves.cells, moves.targets, moves.sources, moves.shares).after(survived)
        applied = _as_moves(held, due)
        held = _Map.changing(rows, np.flatnonzero(~due), *held.only(~due[held.targets]))
        through = {Stage.SURVIVED: survived, Stage.LIMITED: survived, Stage.MOVED: held}
        seasons.append(
            replace(
                season,
                spawning=replace(season.spawning, sums=_counted_through(season.spawning.sums, before)),
                deaths=replace(season.deaths, steady=Weighted(steady.rows[now], steady.weights[now])),
                moves=applied,
                probes={
                    stage: _counted_through(sums, through.get(stage, before)) for stage, sums in season.probes.items()
                },
            )
        )
    return replace(year, seasons=seasons)


def _changed_early(season: Season) -> list[np.ndarray]:
    """The cells that are set or tested before the deaths."""
    cells = [season.stocking.rows, *(birth.cells.ravel() for birth in season.births)]
    cells += [group.fish.rows for group in season.spawning.groups if group.routes or group.mortality.any()]
    return cells + [limit.counted.rows for limits in season.removals for limit in limits]


def _changed_late(season: Season) -> list[np.ndarray]:
    """The cells whose deaths are not a fixed share."""
    cells = [cells for cells, _ in season.deaths.varying] + [fishery.cells for fishery in season.deaths.fisheries]
    return cells + [
        part.rows for limits in season.limits for limit in limits for part in (limit.counted, limit.thinned)
    ]


def _shoals(layout: Layout, cells: list[np.ndarray]) -> np.ndarray:
    """A mask of rows: the whole shoal of each of the cells."""
    mask = np.zeros(layout.rows, dtype=bool)
    for some in cells:
        mask[: layout.cells].reshape(-1, layout.sections)[some // layout.sections] = True
    return mask


def _as_moves(held: _Map, due: np.ndarray) -> Moves:
    """The rows of `held` that are due and change anything."""
    unchanged = np.bincount(held.targets, minlength=len(due)) == 1
    unchanged[held.targets[(held.targets != held.sources) | (held.shares != 1).any(axis=1)]] = False
    changed = due & ~unchanged
    targets, sources, shares = held.only(changed[held.targets] & held.shares.any(axis=1))
    return Moves(np.flatnonzero(changed), sources, targets, shares)


def _counted_through(sums: list[Sum], held: _Map) -> list[Sum]:
    """The same sums, of rows to which `held` has yet to be applied. Those with one target and gate become one."""
    if not sums:
        return sums
    places = {pair: index for index, pair in enumerate(dict.fromkeys((one.target, one.gate) for one in sums))}
    terms = Weighted.join([one.terms for one in sums])
    targets = np.repeat([places[one.target, one.gate] for one in sums], [len(one.terms.rows) for one in sums])
    pulled = _Map.of(targets, terms.rows, terms.weights).after(held)
    return [
        Sum(target, Weighted.of(*pulled.only(pulled.targets == index)[1:]), gate)
        for (target, gate), index in places.items()
    ]
