"""Whole-fish chance. Each draw inverts one uniform number, so that alternatives with nearly equal odds draw alike."""

import math

import numpy as np

from riversim.compiled import routine, step
from riversim.engine.kernel import splitmix
from riversim.engine.kernel.draws import normal_quantile, uniform
from riversim.engine.kernel.lanes import LANES, Lanes, as_rows, every
from riversim.engine.kernel.tables import Block
from riversim.engine.model import NORMAL_ABOVE

_draw_number = step(splitmix.draw_number)
_COUNTLESS = 2.0**60  # a binomial of this many trials is a Poisson
_ROUND = -1.0  # in place of a probability: round up or down by chance


@routine
def binomial_quantile(u: float, z: float, n: float, p: float) -> float:
    """`z` is the normal quantile of `u`."""
    if not (n > 0 and p > 0):
        return 0.0
    if p > 1 - 1e-12:
        return n
    variance = n * p * (1 - p)
    if variance > NORMAL_ABOVE:
        return min(max(np.floor(n * p + math.sqrt(variance) * z + (1 - 2 * p) * (z * z - 1) / 6 + 0.5), 0.0), n)
    rare, target = (p, u) if p <= 0.5 else (1 - p, 1 - u)
    count, chance = 0.0, math.exp(n * math.log1p(-rare))
    below = chance
    while below < target and count < min(n, 400.0):
        chance *= (n - count) / (count + 1) * rare / (1 - rare)
        count += 1
        below += chance
    return count if p <= 0.5 else n - count


@routine
def _draw_lanes(work: np.ndarray, row: int, keys: np.ndarray, number: np.uint64) -> None:
    """Replace the trials in `row` by a draw with the probabilities in the next row. Two more rows are used."""
    x = as_rows(work)
    for lane in range(LANES):
        work[row + 2, lane] = uniform(keys[lane], number)
    x[row + 3] = normal_quantile(x[row + 2])
    for lane in range(LANES):
        n, p, u = work[row, lane], work[row + 1, lane], work[row + 2, lane]
        work[row, lane] = np.floor(n + u) if p == _ROUND else binomial_quantile(u, work[row + 3, lane], n, p)


@step
def binomial(block: Block, event: int, index: int, trials: Lanes, chance: Lanes) -> Lanes:
    row = block.rows.draw
    block.x[row], block.x[row + 1] = trials, chance
    _draw_lanes(block.work, row, block.keys, _draw_number(block.clock, event, index))
    return block.x[row]


@step
def poisson(block: Block, event: int, cell: int, mean: Lanes) -> Lanes:
    """The mean, or in a cell of whole fish, a draw."""
    return binomial(block, event, cell, every(_COUNTLESS), mean / _COUNTLESS) if cell < block.whole else mean


@step
def rounded(block: Block, event: int, cell: int, fish: Lanes) -> Lanes:
    """The number, or in a cell of whole fish, a whole number next to it with the same mean."""
    return binomial(block, event, cell, fish, every(_ROUND)) if cell < block.whole else fish


@step
def survive(block: Block, event: int, cell: int, share: Lanes) -> None:
    x = block.x
    x[cell] = binomial(block, event, cell, x[cell], share) if cell < block.whole else x[cell] * share
