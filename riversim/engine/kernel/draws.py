"""Uniform and normal draws from keyed streams."""

import numpy as np

from riversim.compiled import entry, step
from riversim.engine.kernel import splitmix
from riversim.engine.kernel.lanes import (
    LANES,
    Lanes,
    anywhere,
    every,
    load,
    log,
    minimum,
    multiply_add,
    sqrt,
    store,
    where,
)

_GOLDEN = splitmix.GOLDEN
_scramble = step(splitmix.scramble)
_unit_interval = step(splitmix.unit_interval)

# P. J. Acklam's rational approximations to the normal quantile, with a relative error below 1.2e-9.
_TAIL = 0.02425
_MIDDLE_TOP = (
    -39.69683028665376,
    220.9460984245205,
    -275.9285104469687,
    138.3577518672690,
    -30.66479806614716,
    2.506628277459239,
)
_MIDDLE_BOTTOM = (-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1.0)
_TAIL_TOP = (
    -0.007784894002430293,
    -0.3223964580411365,
    -2.400758277161838,
    -2.549732539343734,
    4.374664141464968,
    2.938163982698783,
)
_TAIL_BOTTOM = (0.0, 0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0)


@step
def uniform(key: np.uint64, number: np.uint64) -> float:
    """The draw with this number in a stream."""
    return _unit_interval(_scramble(key + number * _GOLDEN))


@step
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    value = every(coefficients[0])
    for index in range(1, len(coefficients)):
        value = multiply_add(value, x, coefficients[index])
    return value


@step
def normal_quantile(u: Lanes) -> Lanes:
    centred, tail = u - 0.5, minimum(u, 1.0 - u)
    top, bottom = centred * _polynomial(_MIDDLE_TOP, centred * centred), _polynomial(_MIDDLE_BOTTOM, centred * centred)
    if anywhere(_TAIL - tail):
        root = sqrt(-2.0 * log(tail))
        top = where(_TAIL - tail, _polynomial(_TAIL_TOP, root) * where(centred, -1.0, 1.0), top)
        bottom = where(_TAIL - tail, _polynomial(_TAIL_BOTTOM, root), bottom)
    return top / bottom


@entry
def fill_draws(keys: np.ndarray, steps: int, normal: bool, draws: np.ndarray) -> None:
    """Fill `draws` as a flat [step, key], padded to a multiple of LANES."""
    for number in range(steps):
        row = draws[number * len(keys) :]
        for index in range(len(keys)):
            row[index] = uniform(keys[index], np.uint64(number + 1))
    for at in range(0, len(draws) if normal else 0, LANES):
        store(draws, at, normal_quantile(load(draws, at)))
