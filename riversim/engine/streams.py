"""Random streams keyed by seed, process, replicate and step.

A draw is a hash of its key, with no generator state. So a replicate is the same whatever else is run beside it, and
every alternative meets the same luck.
"""

import hashlib

import numpy as np
from scipy.special import ndtri

from riversim.engine.kernel.splitmix import GOLDEN, scramble, unit_interval


def stream_keys(seed: int, process: str, replicates: np.ndarray) -> np.ndarray:
    """One key for each replicate."""
    digest = hashlib.blake2b(f"{seed}/{process}".encode(), digest_size=8).digest()
    return scramble(np.uint64(int.from_bytes(digest, "little")) + replicates.astype(np.uint64) * GOLDEN)


def uniforms(seed: int, process: str, steps: int, replicates: np.ndarray) -> np.ndarray:
    """[step, replicate]."""
    counters = np.arange(1, steps + 1, dtype=np.uint64)[:, None] * GOLDEN
    return unit_interval(scramble(stream_keys(seed, process, replicates) + counters))


def normals(seed: int, process: str, steps: int, replicates: np.ndarray) -> np.ndarray:
    """[step, replicate] of standard normal draws."""
    return ndtri(uniforms(seed, process, steps, replicates))
