"""The kernel's slow and readable twin, in NumPy. Tests hold the kernel to it; nothing else uses it.

`x` is [row, replicate], with the rows of `Layout`.
"""

import numpy as np
from scipy import stats

from riversim.biology.angling import mean_alive
from riversim.engine.kernel.splitmix import GOLDEN, draw_number, scramble, unit_interval
from riversim.engine.kernel.years import MAX_SEASONS
from riversim.engine.model import (
    FEW_FISH,
    MAX_EFFORT,
    MIN_EFFORT,
    NORMAL_ABOVE,
    Anglers,
    Batch,
    Birth,
    Deaths,
    Driver,
    Event,
    Fishery,
    Form,
    Limit,
    Model,
    Moves,
    Season,
    Spawning,
    Stage,
    Sum,
    Trigger,
    Value,
    Weighted,
)

TINY = 1e-300


def run_twin(model: Model, batch: Batch, years: int) -> tuple[np.ndarray, np.ndarray]:
    """As `Kernel.run`: the tallies [tally, year, replicate] and the final state [row, replicate]."""
    layout, twin = model.layout, _Twin(model, batch)
    x = np.zeros((layout.rows, len(batch.sets)))
    x[: layout.state], x[layout.one] = twin.own(batch.start), 1
    cells = np.arange(layout.cells)
    x[cells] = twin.rounded(Event.START, cells, x[cells])
    history = np.zeros((years, *x.shape))
    met = np.zeros((len(model.triggers), x.shape[1]), dtype=bool)
    for year in range(years):
        for index, trigger in enumerate(model.triggers):
            met[index] = twin.is_met(trigger, history, year) | (met[index] & trigger.permanent)
        cases = 2 ** np.arange(len(met)) @ met
        x[layout.state : layout.one] = 0
        twin.year = year
        for case in np.unique(cases):
            trial, kind = x.copy(), model.years[model.schedule[min(year, len(model.schedule) - 1), int(case)]]
            for index, season in enumerate(kind.seasons):
                twin.clock = year * MAX_SEASONS + index
                twin.season(trial, season)
            for anglers in kind.anglers:
                twin.respond(trial, anglers)
            history[year][:, cases == case] = trial[:, cases == case]
        x = history[year].copy()
    return history[:, layout.state : layout.one].swapaxes(0, 1), x[: layout.state]


class _Twin:
    def __init__(self, model: Model, batch: Batch) -> None:
        self.model, self.batch = model, batch
        self.year = self.clock = 0

    def season(self, x: np.ndarray, season: Season) -> None:
        def count(stage: Stage) -> None:
            self.add(x, season.probes.get(stage, []))

        count(Stage.START)
        for birth in season.births:
            self.birthday(x, birth)
        count(Stage.RECRUITED)
        stocked = season.stocking
        np.add.at(x, stocked.rows, self.rounded(Event.STOCKING, stocked.rows, self.own(stocked.weights)))
        count(Stage.STOCKED)
        self.limit(x, season.removals, Event.LIMIT + 1)
        count(Stage.CENSUS)
        self.weirs(x, season.spawning)
        count(Stage.RUN)
        self.spawn(x, season.spawning)
        count(Stage.SPAWNED)
        self.die(x, season.deaths)
        count(Stage.SURVIVED)
        self.limit(x, season.limits, Event.LIMIT)
        count(Stage.LIMITED)
        self.move(x, season.moves)
        count(Stage.MOVED)

    def birthday(self, x: np.ndarray, birth: Birth) -> None:
        eggs = x[birth.eggs].sum(0)
        crowding = self.own(birth.beta) * self.total(x, birth.crowd)
        curve = {Form.BEVERTON_HOLT: eggs / (1 + crowding), Form.RICKER: eggs * np.exp(-crowding), Form.FIXED: 1.0}
        recruits = self.own(birth.alpha) * curve[birth.form] * self.value(birth.luck)
        if birth.shares is None:
            shares = np.where(eggs > 0, x[birth.eggs] / np.maximum(eggs, TINY), 1 / len(birth.eggs))
        else:
            shares = self.own(birth.shares)
        fry = np.tile(recruits * shares / len(birth.cells), (len(birth.cells), 1))
        draw = self.rounded if birth.form == Form.FIXED else self.poisson
        fish = x[birth.cells]
        x[birth.cells[:, 1:]] = fish[:, :-1]
        x[birth.cells[:, 0].ravel()] = draw(Event.BIRTH, birth.cells[:, 0].ravel(), fry)
        if birth.plus_group:
            x[birth.cells[:, -1]] += fish[:, -1]

    def weirs(self, x: np.ndarray, spawning: Spawning) -> None:
        for group in spawning.groups:
            for route in group.routes:
                running, efficiency = self.own(route.share), self.value(route.efficiency)
                x[route.passed_row] = running * (1 - efficiency)
                x[route.removed_row] = 0 if route.turned_back else running * efficiency
            x[group.stayed_row] = np.maximum(1 - sum(x[one.passed_row] + x[one.removed_row] for one in group.routes), 0)

    def spawn(self, x: np.ndarray, spawning: Spawning) -> None:
        x[spawning.cleared] = 0
        self.add(x, spawning.sums)
        laid = x.copy()
        for cross in spawning.crosses:
            overlap = laid[cross.other_spawners] / np.maximum(laid[cross.spawners] + laid[cross.other_spawners], TINY)
            lost = laid[cross.eggs] * self.own(cross.rate) * overlap
            x[cross.eggs] -= lost
            x[cross.other_eggs] += lost
        for group in spawning.groups:
            returning = (1 - sum(x[route.removed_row] for route in group.routes)) * (1 - self.own(group.mortality))
            self.survive(x, Event.SPAWNING, group.fish.rows, 1 - self.own(group.fish.weights) * (1 - returning))

    def die(self, x: np.ndarray, deaths: Deaths) -> None:
        self.survive(x, Event.DEATH, deaths.steady.rows, self.own(deaths.steady.weights))
        for cells, driver in deaths.varying:
            self.survive(x, Event.DEATH, cells, self.value(driver))
        for fishery in deaths.fisheries:
            self.fish(x, fishery)

    def fish(self, x: np.ndarray, fishery: Fishery) -> None:
        natural = -np.log(np.maximum([self.value(survival) for survival in fishery.natural], TINY))
        effort, alive = x[fishery.effort_row], np.ones_like(natural)
        allowed = np.ones((fishery.killed.shape[1], x.shape[1]))
        for spell, share in enumerate(fishery.shares):
            fish, killed = x[fishery.cells] * alive, self.own(fishery.killed[spell])
            for _ in range(0 if len(allowed) == 1 else 2 if spell == 0 else 1):
                total = natural * share + np.einsum("kcr,kr->cr", killed, effort * allowed)
                foreseen = fish / (1 + total / 2 + total**2 / 12)
                allowed[1:] = self.allowed(x, fishery, spell, (self.own(fishery.wanted[spell]) * foreseen).sum(1))
            total = natural * share + np.einsum("kcr,kr->cr", killed, effort * allowed)
            for row, rates in fishery.tallies:
                x[row] += np.einsum("kcr,kr,cr->r", self.own(rates[spell]), effort * allowed, fish * mean_alive(total))
            alive = alive * np.exp(-total)
        self.survive(x, Event.DEATH, fishery.cells, alive)

    def allowed(self, x: np.ndarray, fishery: Fishery, spell: int, wanted: np.ndarray) -> np.ndarray:
        """[kind, replicate]: the share of the fish that anglers want which fits in their bags."""
        pressure, reference = self.own(fishery.pressure[spell]), x[fishery.reference_row]
        usual_catch = np.where(reference > 0, pressure * reference, wanted[0] * (pressure > 0))
        trips = self.own(fishery.trips[spell]) + usual_catch / self.own(fishery.catch_per_trip)
        mean = np.where(trips > 0, wanted[1:].sum(0) / np.maximum(trips, TINY), 0)
        mix, dispersion = wanted[1:] / np.maximum(wanted[1:].sum(0), TINY), self.own(fishery.dispersion)
        per_trip = stats.nbinom(dispersion, dispersion / (dispersion + mean))
        more = per_trip.sf(np.arange(min(per_trip.isf(1e-13).max() + 1, 1e5))[:, None])  # the chance of more than n
        if fishery.creel is None:
            room = more[: fishery.bag].sum(0)
        else:
            room, creel = (
                np.zeros_like(mix),
                np.zeros((fishery.creel.states + 1, len(mean))),
            )  # the last state is "full"
            creel[0] = 1
            state, kind, after = np.array(fishery.creel.moves).T
            for chance in more:
                np.add.at(room, kind, chance * creel[state])
                kept = creel[state] * mix[kind]
                np.add.at(creel, state, -kept)
                np.add.at(creel, after, kept)
        return np.where(mean > FEW_FISH, np.minimum(room / np.maximum(mean, TINY), 1), 1)

    def limit(self, x: np.ndarray, rounds: list[list[Limit]], first_event: int) -> None:
        for index, limits in enumerate(rounds):
            for limit, count in [(limit, self.total(x, limit.counted)) for limit in limits]:
                size, cells, safe = self.value(limit.size), limit.thinned.rows, np.maximum(count, TINY)
                x[limit.count_row] = np.minimum(size, count) if limit.form == Form.REMOVAL else count
                left = {
                    Form.CEILING: np.minimum(size, safe) / safe,
                    Form.BEVERTON_HOLT: size / (size + safe),
                    Form.REMOVAL: 1 - np.minimum(size, count) / safe,
                }[limit.form]
                share, event = 1 - self.own(limit.thinned.weights) * (1 - left), first_event + 2 * index
                if limit.form == Form.BEVERTON_HOLT:
                    self.survive(x, event, cells, share)
                else:
                    x[cells] = self.rounded(event, cells, x[cells] * share)

    def move(self, x: np.ndarray, moves: Moves) -> None:
        before, unplaced, sections = x.copy(), np.ones_like(x), self.model.layout.sections
        x[moves.cells] = 0
        for index in np.argsort(moves.targets, kind="stable"):
            source, target, share = moves.sources[index], moves.targets[index], self.own(moves.shares[index])
            if self.is_whole(source):
                u = self.uniform(Event.MOVE, source[None] * sections + target % sections)[0]
                movers = _binomial(u, before[source], share / np.maximum(unplaced[source], TINY))
                before[source] -= movers
                unplaced[source] -= share
            else:
                movers = before[source] * share
            x[target] += movers

    def respond(self, x: np.ndarray, anglers: Anglers) -> None:
        success = x[anglers.caught] / np.maximum(x[anglers.pressure], TINY)
        reference = (
            success if self.batch.settling else np.where(x[anglers.reference] > 0, x[anglers.reference], success)
        )
        ratio = np.where(reference > 0, success / np.maximum(reference, TINY), 1)
        effort = np.clip(np.maximum(ratio, 1e-100) ** self.own(anglers.response), MIN_EFFORT, MAX_EFFORT)
        x[anglers.reference], x[anglers.effort] = (
            reference,
            np.where(x[anglers.pressure] > 0, effort, x[anglers.effort]),
        )

    def is_met(self, trigger: Trigger, history: np.ndarray, year: int) -> np.ndarray:
        if year < trigger.delay:
            return np.zeros(history.shape[-1], dtype=bool)
        self.year = year - trigger.delay
        seen = history[self.year, trigger.numerator] * self.value(trigger.error)
        if trigger.denominator >= 0:
            under = history[self.year, trigger.denominator]
            seen = seen / np.where(under > 0, under, 1)
        return seen > self.own(trigger.threshold) if trigger.above else seen < self.own(trigger.threshold)

    def own(self, values: np.ndarray) -> np.ndarray:
        """From an axis of sets to one of replicates."""
        return values[..., self.batch.sets if values.shape[-1] > 1 else 0 * self.batch.sets]

    def value(self, value: Value) -> np.ndarray:
        if isinstance(value, Driver):
            return self.batch.drivers[min(self.year, len(self.batch.drivers) - 1), self.model.drivers.index(value)]
        return self.own(value)

    def total(self, x: np.ndarray, terms: Weighted) -> np.ndarray:
        return (x[terms.rows] * self.own(terms.weights)).sum(0)

    def add(self, x: np.ndarray, sums: list[Sum]) -> None:
        for one in sums:
            x[one.target] += self.total(x, one.terms) * x[one.gate]

    def is_whole(self, cells: np.ndarray) -> np.ndarray:
        return (cells < self.model.layout.real_cells) & (self.batch.keys is not None)

    def uniform(self, event: int, indices: np.ndarray) -> np.ndarray:
        keys = np.zeros(len(self.batch.sets), dtype=np.uint64) if self.batch.keys is None else self.batch.keys
        return unit_interval(scramble(keys + draw_number(self.clock, int(event), indices[:, None]) * GOLDEN))

    def rounded(self, event: int, cells: np.ndarray, fish: np.ndarray) -> np.ndarray:
        return np.where(self.is_whole(cells)[:, None], np.floor(fish + self.uniform(event, cells)), fish)

    def poisson(self, event: int, cells: np.ndarray, mean: np.ndarray) -> np.ndarray:
        if not self.is_whole(cells).any():
            return mean
        u = self.uniform(event, cells)
        return np.where(mean > NORMAL_ABOVE, _skewed_normal(u, mean, 0), stats.poisson.ppf(u, np.minimum(mean, 99)))

    def survive(self, x: np.ndarray, event: int, cells: np.ndarray, share: np.ndarray) -> None:
        whole = self.is_whole(cells)[:, None]
        drawn = _binomial(self.uniform(event, cells), np.floor(x[cells]), share) if whole.any() else 0
        x[cells] = np.where(whole, drawn, x[cells] * share)


def _binomial(u: np.ndarray, n: np.ndarray, p: np.ndarray) -> np.ndarray:
    p = np.where(p > 1 - 1e-12, 1, np.maximum(p, 0))
    many = n * p * (1 - p) > NORMAL_ABOVE
    exact = np.where(p == 1, n, stats.binom.ppf(u, np.where(many, 1, n), p) * (p > 0))
    return np.where(many, np.minimum(_skewed_normal(u, n * p, p), n), exact)


def _skewed_normal(u: np.ndarray, mean: np.ndarray, p: np.ndarray | float) -> np.ndarray:
    """A binomial's quantile by the Cornish-Fisher expansion."""
    z = stats.norm.ppf(u)
    return np.maximum(np.floor(mean + np.sqrt(mean * (1 - p)) * z + (1 - 2 * p) * (z * z - 1) / 6 + 0.5), 0)
