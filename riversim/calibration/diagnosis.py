"""What a fit leaves open, in plain words."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import ndtri

from riversim.calibration.fitting import MOST_LOST, Fit, parameter_values
from riversim.calibration.mcmc import R_HAT_LIMIT
from riversim.calibration.parameters import Parameter
from riversim.calibration.search import SAME_FIT
from riversim.study.display import listed, number, percent, quoted
from riversim.study.document import dotted

UNINFORMED, FAR, CONFOUNDED = "uninformed", "far from its prior", "confounded"
AT_BOUND = ("at its lower bound", "at its upper bound")
FAR_RESIDUAL = 3.0
_NARROWED = 0.85  # a posterior at least this wide beside its prior, and not moved, has learned nothing
_CORRELATED = 0.85
_PRIOR_DRAWS = 4001  # odd, so that one is the median


def names(parameters: Iterable[Parameter], most: int = 12) -> str:
    return listed([quoted(one.label) for one in parameters], most)


class Diagnosis:
    def __init__(self, fit: Fit, random: np.random.Generator) -> None:
        self.fit, problem = fit, fit.problem
        count = len(problem.scored) + len(problem.spreads)
        even = ndtri((np.arange(_PRIOR_DRAWS) + 0.5) / _PRIOR_DRAWS)
        scores = random.permuted(np.tile(even[:, None], count), axis=0)
        points = np.pad(scores[:, : len(problem.scored)], ((0, 0), (0, problem.size - len(problem.scored))))
        self.prior = parameter_values(problem, points, scores[:, len(problem.scored) :])

    @cached_property
    def scores(self) -> dict[Parameter, np.ndarray]:
        """The draws on a scale on which the prior has a mean of 0 and an sd of 1."""
        problem, draws = self.fit.problem, self.fit.draws
        columns = np.hstack([draws.points[:, : len(problem.scored)], draws.spreads]).T
        scores = dict(zip([*problem.scored, *problem.spreads], columns, strict=True))
        for one in (one for one in scores if one.is_weight):
            before, after = np.log(self.prior[one] + 1e-300), np.log(self.fit.values[one][1:] + 1e-300)
            scores[one] = (after - before.mean()) / max(before.std(), 1e-12)
        return {one: scores[one] for one in self.fit.values}

    @cached_property
    def pairs(self) -> list[tuple[Parameter, Parameter, float]]:
        """Those that cannot be told apart, with their correlation. Shares of one whole are bound to be correlated."""
        own = [one for one, scores in self.scores.items() if one.role != "extra_error" and np.ptp(scores)]
        matrix = np.corrcoef([self.scores[one] for one in own]) if len(own) > 1 else np.zeros((1, 1))
        found = [
            (own[row], own[column], float(matrix[row, column]))
            for row, column in combinations(range(len(own)), 2)
            if abs(matrix[row, column]) >= _CORRELATED and not (own[row].is_weight and own[column].is_weight)
        ]
        return sorted(found, key=lambda pair: -abs(pair[2]))

    @cached_property
    def flags(self) -> dict[Parameter, list[str]]:
        paired = {one for pair in self.pairs for one in pair[:2]}
        return {one: self._own_flags(one) + [CONFOUNDED] * (one in paired) for one in self.scores}

    def _own_flags(self, one: Parameter) -> list[str]:
        scores, prior = self.scores[one], one.prior
        centre = float(np.median(scores))
        if scores.std() >= _NARROWED and abs(centre) < 0.5:
            return [UNINFORMED]
        if one.is_weight or one.vague or (one.role == "extra_error" and centre < 0):
            return []
        bound, values = prior.high if centre > 0 else prior.low, self.fit.values[one][1:]
        if abs(centre) > 1 and math.isfinite(bound) and (bound > 0 or not prior.log):
            scale = np.log if prior.log else np.asarray
            ends = scale(np.quantile(values, (0.05, 0.95)))
            if np.abs(ends - scale(bound)).min() <= 0.1 * np.ptp(ends):
                return [AT_BOUND[centre > 0]]
        return [FAR] * (abs(centre) > 2.5 and prior.shape != "flat")

    def flagged(self, flag: str) -> list[Parameter]:
        """Extra errors are spoken of apart."""
        return [one for one, flags in self.flags.items() if flag in flags and one.role != "extra_error"]

    def open_questions(self) -> list[str]:
        found = []
        if uninformed := self.flagged(UNINFORMED):
            rests = "It rests on its prior" if len(uninformed) == 1 else "Each rests on its prior"
            found.append(f"The data do not inform {names(uninformed, 100)}. {rests}, and is still an assumption.")
        for upper, flag in enumerate(AT_BOUND):
            found += [
                f"{quoted(one.label)} sits on its {'upper' if upper else 'lower'} bound, "
                f"{number(one.prior.high if upper else one.prior.low)}: the data would take it further. "
                "Widen the bound if it can be widened; if not, something else in the river is wrong."
                for one in self.flagged(flag)
            ]
        found += [
            f"The data pull {quoted(one.label)} to {number(self.fit.values[one][0])}, far from its prior ({one.prior})."
            for one in self.flagged(FAR)
        ]
        found += [
            f"{names((one, other))} cannot be told apart: more of one fits as well with "
            f"{'more' if correlation > 0 else 'less'} of the other (correlation {number(correlation, digits=2)})."
            for one, other, correlation in self.pairs[:8]
        ]
        return found + self._held()

    def _held(self) -> list[str]:
        held = [key for key in self.fit.problem.calibration.study.ranges if key not in self.fit.by_key]
        paths = listed([dotted(key).removeprefix("river.").removeprefix("species.") for key in held], 6)
        return [f"These have a range but were not fitted, so the fit took them as known: {paths}."] * bool(held)

    def failures(self) -> list[str]:
        """Why the fit has not converged; nothing if it has."""
        fit, found = self.fit, []
        if not fit.best.settled:
            found.append(
                "The search for the best fit had not come to rest. Fit fewer parameters, or give them narrower priors."
            )
        if fit.chains and not fit.chains.converged:
            worst = int(np.argmax(fit.chains.r_hat))
            found.append(
                f"After {fit.chains.steps:,} steps the sampler's walkers still disagree, most on "
                f"{quoted(self.unknowns[worst])} (R-hat {fit.chains.r_hat[worst]:.2f}; the limit is {R_HAT_LIMIT}). "
                "Raise max_steps, or narrow the priors of parameters that cannot be told apart."
            )
        if fit.draws.lost > MOST_LOST:
            found.append(
                f"The Laplace approximation suits this fit badly: {percent(fit.draws.lost)} of its draws did not fit "
                "the data and were left out, so the intervals may be too narrow. Use `posterior: mcmc`."
            )
        return found

    @cached_property
    def unknowns(self) -> list[str]:
        """The labels of a point's entries, then of the spreads."""
        problem = self.fit.problem
        years = problem.calibration.study.spec.run_years
        yearly = [f"{name} recruitment in {year}" for name in problem.calibration.deviations for year in years]
        return [*(one.label for one in problem.scored), *yearly, *(one.label for one in problem.spreads)]

    def misfits(self, table: pd.DataFrame) -> list[str]:
        """Cautions about the search and about what the river does not reproduce. `table` is the fit's."""
        found, shortfalls = list(self.fit.best.notes), self.fit.best.shortfalls
        if len(shortfalls) > 2 and shortfalls[1] > SAME_FIT:
            found.append(
                f"Only one of the {len(shortfalls)} starts reached the best fit, so a better one may exist. "
                "Raise `starts`."
            )
        far = table[table.residual.abs() > FAR_RESIDUAL]
        if len(far):
            where = [f"{row.series} in {row.calendar_year} ({row.file}, line {row.line})" for row in far.itertuples()]
            found.append(f"The fit misses by over {FAR_RESIDUAL:g} standard deviations: {listed(where)}.")
        for name, part in table.groupby("series", sort=False):
            if len(part) > 2 and abs(part.residual.mean()) * math.sqrt(len(part)) > FAR_RESIDUAL:
                found.append(f"The fit runs {'below' if part.residual.mean() > 0 else 'above'} the surveys of {name}.")
        for one, values in self.fit.values.items():
            if one.role == "extra_error" and np.quantile(values[1:], 0.05) > 2 * np.median(self.prior[one]):
                found.append(
                    f"{one.label} is {number(values[0], digits=2)}, far above its prior: the river misses these "
                    "observations badly. Check their units, ages and season."
                )
        return found
