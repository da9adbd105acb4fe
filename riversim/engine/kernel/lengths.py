"""Averages over the spread of length, compiled: with uncertain growth there are millions to work out."""

import numpy as np

from riversim.compiled import entry
from riversim.engine.kernel.lanes import LANES, every, exp, load, log, maximum, minimum, store, where

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
_TAIL = 6.0  # standard deviations; two billionths of the fish lie beyond
_TOTAL = 2.5066282746310002 * (1 - 1.973175290075e-9)  # the area under exp(-z²/2) between the tails
_LOG_19 = 2.9444389791664403


def average_above(
    mean: np.ndarray, sd: np.ndarray, cut: np.ndarray, power: np.ndarray, curve: tuple[np.ndarray, ...] | None
) -> np.ndarray:
    """For normal lengths: the mean of length ^ power × a logistic curve, counted as zero below `cut`.

    `curve` is the lengths at 0.5 and 0.95. The arguments broadcast.
    """
    columns = np.broadcast_arrays(mean, sd, cut, power, *(curve or ()))
    shape, count = columns[0].shape, columns[0].size
    table = np.ones((len(columns), count + -count % LANES))
    for row, column in zip(table, columns, strict=True):
        row[:count].reshape(shape)[...] = column
    averages = np.empty(table.shape[1])
    _integrate(table, bool(power.any()), averages)
    return averages[:count].reshape(shape)


@entry
def _integrate(table: np.ndarray, powered: bool, averages: np.ndarray) -> None:
    """table: [(mean, sd, cut, power and perhaps length_50, length_95), item].

    Gauss-Legendre quadrature in two pieces that meet at length_50, where the curve may bend sharply.
    """
    count, curved = len(averages), len(table) > 4
    for at in range(0, count, LANES):
        mean, sd = load(table, at), load(table, count + at)
        cut, power = load(table, 2 * count + at), load(table, 3 * count + at)
        knee, steepness = mean, every(0.0)
        if curved:
            knee = load(table, 4 * count + at)
            steepness = _LOG_19 / maximum(load(table, 5 * count + at) - knee, 1e-9)
        spread = maximum(sd, 1e-12)
        low = where(cut, minimum(maximum((cut - mean - 1e-9) / spread, -_TAIL), _TAIL), -_TAIL)
        middle = minimum(maximum((knee - mean) / spread, low), _TAIL)
        total = every(0.0)
        for piece in range(2):
            start, stop = (middle, every(_TAIL)) if piece else (low, middle)
            half = (stop - start) * 0.5
            for node in range(len(_NODES)):
                z = start + half * (_NODES[node] + 1)
                length, exponent = maximum(mean + sd * z, 0.0), -0.5 * z * z
                if powered:
                    exponent += power * log(maximum(length, 1e-300))
                value = exp(exponent) * half * _WEIGHTS[node]
                if curved:
                    value /= 1.0 + exp(minimum(steepness * (knee - length), 600.0))
                total += value
        store(averages, at, total * (1 / _TOTAL))
