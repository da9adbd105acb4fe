"""Random streams keyed by seed, process, replicate and step.

A draw is a hash of its key, with no generator state. So a replicate is the same whatever else is run beside it, and
every alternative meets the same luck.
"""

import hashlib

import numpy as np

from riversim.engine.kernel.draws import fill_draws
from riversim.engine.kernel.lanes import LANES
from riversim.engine.kernel.splitmix import GOLDEN, scramble


def stream_keys(seed: int, process: str, replicates: np.ndarray) -> np.ndarray:
    """One key for each replicate."""
    digest = hashlib.blake2b(f"{seed}/{process}".encode(), digest_size=8).digest()
    return scramble(np.uint64(int.from_bytes(digest, "little")) + replicates.astype(np.uint64) * GOLDEN)


def _draws(seed: int, process: str, steps: int, replicates: np.ndarray, *, normal: bool) -> np.ndarray:
    count = int(steps) * len(replicates)
    draws = np.empty(count + -count % LANES)
    draws[count:] = 0.5
    fill_draws(stream_keys(seed, process, replicates), int(steps), normal, draws)
    return draws[:count].reshape(steps, len(replicates))


def uniforms(seed: int, process: str, steps: int, replicates: np.ndarray) -> np.ndarray:
    """[step, replicate], strictly between 0 and 1."""
    return _draws(seed, process, steps, replicates, normal=False)


def normals(seed: int, process: str, steps: int, replicates: np.ndarray) -> np.ndarray:
    """[step, replicate] of standard normal draws: the quantiles of the uniform ones."""
    return _draws(seed, process, steps, replicates, normal=True)
