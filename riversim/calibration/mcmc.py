"""The posterior by emcee, with all walkers in one batch.

Most steps are Crank-Nicolson moves about a Student t fitted to the walkers during the warm-up. Where the posterior is
near that shape they are nearly independent draws. The rest are emcee's differential evolution.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import emcee
import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import ndtri

from riversim.calibration.laplace import Draws
from riversim.calibration.linear import Linear, times
from riversim.calibration.problem import Problem
from riversim.calibration.search import BestFit

R_HAT_LIMIT = 1.1  # above this the sampler has not converged
THIN = 5
_R_HAT_AIM, _PATIENCE = 1.05, 800  # it aims lower, for this many steps
_WARM_UP_ROUNDS, _WARM_UP_STEPS = 6, 30
_STEPS_BETWEEN_LOOKS = 100
_FURTHEST = 8.0  # of the scores at which the linear model is asked
_TAILS = 6.0  # degrees of freedom


@dataclass(frozen=True)
class Chains:
    """Each array has an entry for each unknown: those of the point, then the spreads."""

    walkers: int
    steps: int
    r_hat: np.ndarray
    effective: np.ndarray  # how many independent draws the kept steps are worth
    trace: np.ndarray  # [look, (p05, p50, p95)] of the walkers' log posteriors, warm-up included
    kept_from: int  # the first step whose walkers count as draws

    @property
    def converged(self) -> bool:
        return bool((self.r_hat <= R_HAT_LIMIT).all())


class _Coordinates:
    """Where the walkers move, so that there is no funnel where a small error makes the good fits few.

    The point is measured from the centre, and in the widths, that the linear model gives it for the walker's spreads.
    """

    def __init__(self, linear: Linear) -> None:
        self.linear, self.size = linear, linear.problem.size

    def of(self, draws: Draws) -> np.ndarray:
        whitened = np.empty_like(draws.points)
        for part in self.linear.parts(len(whitened)):
            normal = self.linear.given(draws.spreads[part])
            whitened[part] = np.linalg.solve(normal.unwhiten, (draws.points[part] - normal.centre)[..., None])[..., 0]
        return np.hstack([whitened, draws.spreads])

    def draws(self, walkers: np.ndarray) -> tuple[Draws, np.ndarray]:
        """With the log of the volume that a unit of the walkers' space has."""
        points, spreads, volumes = walkers[:, : self.size].copy(), walkers[:, self.size :], np.empty(len(walkers))
        for part in self.linear.parts(len(walkers)):
            normal = self.linear.given(np.clip(spreads[part], -_FURTHEST, _FURTHEST))
            points[part], volumes[part] = normal.centre + times(normal.unwhiten, points[part]), normal.log_volume
        return Draws(points, spreads), volumes


class _CrankNicolson(emcee.moves.MHMove):
    """A proposal that leaves its Student t unchanged. With a stride of 1 it forgets where the walker was."""

    def __init__(self) -> None:
        super().__init__(self._proposal)
        self.stride, self._accepted = 0.5, list[float]()

    def adapt(self, walkers: np.ndarray) -> None:
        covariance = np.atleast_2d(np.cov(walkers.T))
        covariance += np.diag(1e-9 * covariance.diagonal() + 1e-18)
        self._centre, self._root = walkers.mean(axis=0), np.linalg.cholesky(covariance * (_TAILS - 1) / _TAILS)
        if self._accepted:
            self.stride = min(self.stride * np.exp(2 * (np.mean(self._accepted) - 0.3)), 1.5)
        self._accepted.clear()

    def propose(self, model: Any, state: Any) -> tuple[Any, np.ndarray]:
        state, accepted = super().propose(model, state)
        self._accepted.append(accepted.mean())
        return state, accepted

    def _proposal(self, walkers: np.ndarray, random: np.random.RandomState) -> tuple[np.ndarray, np.ndarray]:
        now = solve_triangular(self._root, (walkers - self._centre).T, lower=True, check_finite=False).T
        shape, distance = (now.shape[1] + _TAILS) / 2, _TAILS + (now**2).sum(axis=1)
        stride = np.minimum(self.stride * np.exp(random.uniform(-1.5, 0.7, (len(now), 1))), 1)
        noise = random.standard_normal(now.shape) / np.sqrt(random.gamma(shape, 2 / distance))[:, None]
        new = np.sqrt(1 - stride**2) * now + stride * noise
        return self._centre + new @ self._root.T, shape * np.log((_TAILS + (new**2).sum(axis=1)) / distance)


def walkers_for(problem: Problem) -> int:
    return max(128, 4 * (problem.size + len(problem.spreads)))


def sample(
    problem: Problem,
    best: BestFit,
    start: Draws,
    count: int,
    max_steps: int,
    random: np.random.Generator,
    advance: Callable[[float], None],
) -> tuple[Draws, Chains]:
    """Go on until the walkers agree, or to `max_steps` after the warm-up. The first fifth of those is not kept."""
    space, move, walkers = _Coordinates(best.linear), _CrankNicolson(), walkers_for(problem)
    known = space.of(start)
    first = known[np.arange(walkers) % len(known)]
    first = first + 1e-3 * (known.std(axis=0) + 1e-3) * random.standard_normal(first.shape)

    def log_posterior(walkers: np.ndarray) -> np.ndarray:
        draws, volumes = space.draws(walkers)
        return problem.log_posterior(draws.points, draws.spreads) + volumes

    moves = [(move, 0.95), (emcee.moves.DEMove(), 0.05)]
    sampler = emcee.EnsembleSampler(walkers, first.shape[1], log_posterior, moves=moves, vectorize=True)
    sampler.log_prob_fn = log_posterior  # without emcee's wrapper, which prints a traceback at Ctrl-C
    state = emcee.State(first, random_state=np.random.RandomState(random.integers(2**32)).get_state())
    trace: list[np.ndarray] = []

    def walk(steps: int) -> list[np.ndarray]:
        nonlocal state
        kept = []
        with np.errstate(invalid="ignore"):
            states = sampler.sample(state, iterations=steps, store=False, skip_initial_state_check=True)
            for step, state in enumerate(states, start=1):
                if step % THIN == 0:
                    kept.append(state.coords.copy())
                    trace.append(np.quantile(state.log_prob, (0.05, 0.5, 0.95), method="nearest"))
        return kept

    chain = [np.vstack([known, first])]
    for turn in range(_WARM_UP_ROUNDS):
        move.adapt(np.vstack(chain[len(chain) // 3 :]))
        chain += walk(_WARM_UP_STEPS)
        _recall_strays(state, random)
        advance(0.2 * (turn + 1) / _WARM_UP_ROUNDS)
    chain, steps, share = [], 0, 0.2
    while True:
        more = min(max(_STEPS_BETWEEN_LOOKS, steps // 10 // THIN * THIN), max_steps - steps)
        chain, steps = chain + walk(more), steps + more
        kept = np.stack(chain[len(chain) // 5 :])
        r_hat = split_r_hat(kept)
        if r_hat.max() <= (_R_HAT_AIM if steps < _PATIENCE else R_HAT_LIMIT) or steps >= max_steps:
            break
        share = max(share, 0.2 + 0.8 * steps / min(max(_PATIENCE, 1.5 * steps * (steps >= _PATIENCE)), max_steps))
        advance(share)
    with np.errstate(invalid="ignore", divide="ignore"):
        memory = np.fmax(emcee.autocorr.integrated_time(kept, tol=0), 1)
    memory = np.fmax(memory, 1 + len(kept) // 2 * (r_hat**2 - 1))  # a short walk hides its slowest drift from emcee
    warm_up, every = _WARM_UP_ROUNDS * _WARM_UP_STEPS, kept.reshape(-1, kept.shape[2])
    kept_from = warm_up + len(chain) // 5 * THIN
    chains = Chains(walkers, warm_up + steps, r_hat, len(every) / memory, np.array(trace), kept_from)
    return space.draws(every[random.permutation(len(every))[:count]])[0], chains


def _recall_strays(state: Any, random: np.random.Generator) -> None:
    """During the warm-up, a walker that is stranded far below the others joins one of them."""
    low, high = np.quantile(state.log_prob, (0.25, 0.75), method="nearest")
    strays = ~(state.log_prob > low - 4 * (high - low) - 5)
    if strays.any() and not strays.all():
        hosts = random.choice(np.flatnonzero(~strays), strays.sum())
        state.coords[strays], state.log_prob[strays] = state.coords[hosts], state.log_prob[hosts]


def split_r_hat(chain: np.ndarray) -> np.ndarray:
    """Gelman and Rubin's ratio for [step, walker, unknown], on ranks, with each walker's halves as two chains."""
    half, ranks = len(chain) // 2, chain.reshape(-1, chain.shape[2]).argsort(axis=0, kind="stable").argsort(axis=0)
    chain = ndtri((ranks + 0.5) / len(ranks)).reshape(chain.shape)
    halves = np.concatenate([chain[:half], chain[half : 2 * half]], axis=1)
    within, between = halves.var(axis=0, ddof=1).mean(axis=0), halves.mean(axis=0).var(axis=0, ddof=1)
    return np.sqrt((half - 1) / half + between / np.maximum(within, 1e-300))
