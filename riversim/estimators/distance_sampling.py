"""Redds from line transects, with a half-normal chance of being seen."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import best_rate
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator


@estimator("redds")
def redd_distance(
    transect: Sequence[Hashable],
    transect_length: ArrayLike,
    distance: ArrayLike,
    *,
    area: float,
    truncate: float | None = None,
) -> Estimate:
    """The redds in `area` m², from one row a redd: its transect, that transect's length, and its distance from it (m).

    A transect with no redds has one row, with no distance. Redds farther than `truncate` are left out.
    """
    area = checks.positive(area, "area")
    width = math.inf if truncate is None else checks.positive(truncate, "truncate")
    lengths = checks.positives(transect_length, "transect_length")
    distances = np.abs(checks.reals(distance, "distance", blanks=True))  # one side may be written as negative
    checks.same_length(transect=transect, transect_length=lengths, distance=distances)
    _, first, which = np.unique([str(name) for name in transect], return_index=True, return_inverse=True)
    checks.forbid(lengths != lengths[first][which], "transect_length", "this transect has two different lengths")
    seen = distances <= width
    x, redds, effort = distances[seen], np.bincount(which[seen], minlength=len(first)), lengths[first]
    if len(x) < 3 or not x.any():
        raise Hopeless(f"{len(x)} redds were seen; a detection curve needs three or more, at differing distances")
    sigma, strip, strip_cv2 = _half_normal(x, width)
    rate_cv2, rate_df = _encounter_variance(redds.astype(float), effort)
    estimate = area * len(x) / (2 * strip * effort.sum())
    se = estimate * math.sqrt(strip_cv2 + rate_cv2)
    df = (strip_cv2 + rate_cv2) ** 2 / (strip_cv2**2 / (len(x) - 1) + rate_cv2**2 / rate_df)
    flags = []
    if len(x) < 40:
        flags.append((UNRELIABLE if len(x) < 10 else "") + f"only {len(x)} redds were seen to fit the detection curve")
    if len(effort) == 1:
        flags.append("one transect cannot show how patchy the redds are, so the error is too small")
    if math.isinf(sigma):
        flags.append("sightings do not fall with distance, so every redd in the strip is taken as seen")
    return Estimate(
        estimate,
        se,
        *intervals.lognormal(estimate, se, df),
        flags=flags,
        parameters={"redds_seen": len(x), "strip_half_width_m": strip, "redds_per_ha": 1e4 * estimate / area},
        picture=_picture(x, sigma, strip, width),
    )


def _strip(sigma: float, width: float) -> float:
    """The half-width within which as many redds are missed as are seen beyond it."""
    return sigma * math.sqrt(math.pi / 2) * math.erf(width / sigma / math.sqrt(2))


def _half_normal(x: Array, width: float) -> tuple[float, float, float]:
    """The scale, the effective half-width, and that width's squared coefficient of variation."""
    square = float(np.mean(x**2))
    if math.isinf(width):
        return math.sqrt(square), _strip(math.sqrt(square), width), 1 / (2 * len(x))
    sigma = best_rate(lambda s: square / (2 * s**2) + math.log(_strip(s, width)), math.sqrt(square) / 2, 100 * width)
    scale = min(sigma, 100 * width)
    edge = (width / scale) ** 2 / 2
    # The second and fourth moments of a half-normal cut at the width, in units of its scale.
    second = special.gammainc(1.5, edge) / special.gammainc(0.5, edge)
    fourth = 3 * special.gammainc(2.5, edge) / special.gammainc(0.5, edge)
    strip = width if math.isinf(sigma) else _strip(sigma, width)
    return sigma, strip, second**2 / (len(x) * (fourth - second**2))


def _encounter_variance(redds: Array, effort: Array) -> tuple[float, float]:
    """The squared coefficient of variation of redds per metre, and its degrees of freedom."""
    lines, total = len(effort), redds.sum()
    if lines == 1:
        return 1 / total, math.inf
    return lines / (lines - 1) * np.sum((redds - effort * total / effort.sum()) ** 2) / total**2, lines - 1


def _picture(x: Array, sigma: float, strip: float, width: float) -> Picture:
    far = x.max() if math.isinf(width) else width
    seen, edges = np.histogram(x, bins=max(3, round(math.sqrt(len(x)))), range=(0, far))
    return Picture(
        "Distance from the transect (m)",
        "Chance of being seen",
        (edges[1:] + edges[:-1]) / 2,
        seen * strip / (len(x) * edges[1]),
        lambda distance: (np.exp(-((distance / sigma) ** 2) / 2),),
        span=(0, far),
    )
