"""The SplitMix64 hash (Steele, Lea and Flood 2014), written to run both on NumPy arrays and in compiled code."""

from typing import Any

import numpy as np

GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def scramble(bits: Any) -> Any:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def unit_interval(bits: Any) -> Any:
    """Strictly between 0 and 1."""
    return (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


def draw_number(clock: int, event: int, index: Any) -> Any:
    """The place of a whole-fish draw in its replicate's stream."""
    return np.uint64((clock * 4096 + event) * 2**24 + index)
