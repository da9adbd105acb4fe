"""Exact order statistics of many numbers, without sorting them all."""

import numpy as np

from riversim.compiled import entry

_BINS = 4096
_WORTHWHILE = 5000  # with fewer numbers, sorting is as quick


def order_statistics(values: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """`np.sort(values)[..., ranks]`."""
    if values.shape[-1] < _WORTHWHILE:
        return np.sort(values)[..., ranks]
    rows = values.reshape(-1, values.shape[-1])
    return np.array([_by_bins(row, ranks) for row in rows]).reshape(*values.shape[:-1], len(ranks))


def _by_bins(values: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """Count the values into bins, then sort only those in the bins that hold the ranks."""
    low, high = values.min(), values.max()
    if low == high:
        return np.full(len(ranks), low)
    if not 1e-300 < high - low < 1e300:
        return np.sort(values)[ranks]
    bins, counts = np.empty(len(values), dtype=np.uint16), np.zeros(_BINS, dtype=np.int64)
    _count(np.ascontiguousarray(values), low, (_BINS - 1) / (high - low), bins, counts)
    holding = np.searchsorted(np.cumsum(counts), ranks, side="right")
    wanted = np.zeros(_BINS, dtype=bool)
    wanted[holding] = True
    found = np.empty(counts[wanted].sum())
    _collect(np.ascontiguousarray(values), bins, wanted, found)
    found.sort()
    return found[ranks - np.cumsum(counts * ~wanted)[holding]]


@entry
def _count(values: np.ndarray, low: float, scale: float, bins: np.ndarray, counts: np.ndarray) -> None:
    for index in range(len(values)):
        bins[index] = np.int32((values[index] - low) * scale)
    for index in range(len(values)):
        counts[bins[index]] += 1


@entry
def _collect(values: np.ndarray, bins: np.ndarray, wanted: np.ndarray, found: np.ndarray) -> None:
    count = 0
    for index in range(len(values)):
        if wanted[bins[index]]:
            found[count] = values[index]
            count += 1
