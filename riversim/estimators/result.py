"""What every estimator returns, and how it declines to estimate."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, ParamSpec

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Arguments = ParamSpec("Arguments")

REFUSED = "refused: "
UNRELIABLE = "unreliable: "


@dataclass(frozen=True)
class Picture:
    """The data of a fit's plot. `curve` gives the fitted line at any x, then its 95% limits if it has them."""

    x_label: str
    y_label: str
    x: Array
    y: Array
    curve: Callable[[Array], tuple[Array, ...]] | None = None
    span: tuple[float, float] | None = None
    log_y: bool = False
    left_out: tuple[Array, Array] | None = None


@dataclass(frozen=True)
class Estimate:
    """One estimate with its standard error and 95% interval. What cannot be known is NaN.

    A flag that starts with "refused: " says why there is no estimate. One that starts with "unreliable: " says why the
    number should not be used. Any other flag is a caution. `parameters` holds further results, `labels` tells apart the
    results of one call, and `fragment` is a usable fit in the keys of a river file.
    """

    estimate: float = math.nan
    se: float = math.nan
    lower95: float = math.nan
    upper95: float = math.nan
    flags: list[str] = field(default_factory=list, kw_only=True)
    quantity: str = field(default="", kw_only=True)
    parameters: dict[str, Any] = field(default_factory=dict, kw_only=True)
    labels: dict[str, str] = field(default_factory=dict, kw_only=True)
    fragment: dict[str, Any] = field(default_factory=dict, kw_only=True)
    picture: Picture | None = field(default=None, kw_only=True, repr=False, compare=False)

    @property
    def refused(self) -> bool:
        return math.isnan(self.estimate)

    @property
    def usable(self) -> bool:
        """Neither refused nor unreliable."""
        return not self.refused and not any(flag.startswith(UNRELIABLE) for flag in self.flags)


class Hopeless(Exception):
    """The data could be real, but they hold no estimate."""

    def __init__(self, reason: str, picture: Picture | None = None) -> None:
        super().__init__(reason)
        self.picture = picture


def refusal(reason: str, quantity: str = "") -> Estimate:
    return Estimate(flags=[REFUSED + reason], quantity=quantity)


def estimator(quantity: str) -> Callable[[Callable[Arguments, Estimate]], Callable[Arguments, Estimate]]:
    """Make a function name its quantity, and return a refusal when its data are hopeless."""

    def decorate(function: Callable[Arguments, Estimate]) -> Callable[Arguments, Estimate]:
        @functools.wraps(function)
        def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Estimate:
            return _attempt(lambda: [function(*args, **kwargs)], quantity)[0]

        return guarded

    return decorate


def estimators(quantity: str) -> Callable[[Callable[Arguments, list[Estimate]]], Callable[Arguments, list[Estimate]]]:
    """`estimator`, for a function that returns several results."""

    def decorate(function: Callable[Arguments, list[Estimate]]) -> Callable[Arguments, list[Estimate]]:
        @functools.wraps(function)
        def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> list[Estimate]:
            return _attempt(lambda: function(*args, **kwargs), quantity)

        return guarded

    return decorate


def _attempt(calculate: Callable[[], list[Estimate]], quantity: str) -> list[Estimate]:
    try:
        with np.errstate(all="ignore"):
            return [_finished(result, quantity) for result in calculate()]
    except Hopeless as hopeless:
        return [replace(refusal(str(hopeless), quantity), picture=hopeless.picture)]
    except (ArithmeticError, np.linalg.LinAlgError):
        return [refusal("these data do not determine an estimate", quantity)]


def _finished(result: Estimate, quantity: str) -> Estimate:
    """Plain floats, and no infinity passed off as an estimate."""
    if not math.isfinite(result.estimate) and not any(flag.startswith(REFUSED) for flag in result.flags):
        return replace(refusal("these data do not determine an estimate", quantity), labels=result.labels)
    return replace(
        result,
        estimate=float(result.estimate),
        se=float(result.se),
        lower95=float(result.lower95),
        upper95=float(result.upper95),
        quantity=result.quantity or quantity,
        fragment=result.fragment if result.usable else {},
        parameters={name: v.item() if isinstance(v, np.generic) else v for name, v in result.parameters.items()},
    )


def fitted(**values: Any) -> dict[str, Any]:
    """A mapping for a river file, marked as fitted."""
    return {**{key: float(v) if isinstance(v, np.floating) else v for key, v in values.items()}, "basis": "fitted"}
