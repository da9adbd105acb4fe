"""95% intervals, and the flags that go with an imprecise estimate of abundance."""

import math

from scipy import special

from riversim.estimators.result import UNRELIABLE

Z95 = float(special.ndtri(0.975))
Limits = tuple[float, float]


def t95(df: float) -> float:
    return float(special.stdtrit(df, 0.975)) if df > 0 else math.nan


def symmetric(estimate: float, se: float, df: float = math.inf) -> Limits:
    half = t95(df) * se
    return estimate - half, estimate + half


def on_log_scale(estimate: float, se: float, df: float = math.inf) -> Limits:
    """For a positive quantity whose logarithm has the standard error se / estimate."""
    spread = t95(df) * se / estimate
    return (0.0, math.inf) if spread > 700 else (estimate * math.exp(-spread), estimate * math.exp(spread))


def lognormal(estimate: float, se: float, df: float = math.inf) -> Limits:
    """For a positive, lognormal quantity with this coefficient of variation."""
    return on_log_scale(estimate, estimate * math.sqrt(math.log1p((se / estimate) ** 2)), df)


def above_catch(estimate: float, se: float, caught: float) -> Limits:
    """Lognormal in the number of fish never caught, so the lower limit is never under the catch."""
    if estimate <= caught:
        return caught, caught + Z95 * se
    lower, upper = lognormal(estimate - caught, se)
    return caught + lower, caught + upper


def wilson(successes: float, trials: float) -> Limits:
    """Wilson's score interval of a proportion."""
    centre = successes + Z95**2 / 2
    half = Z95 * math.sqrt(successes * (trials - successes) / trials + Z95**2 / 4)
    lower, upper = (centre - half) / (trials + Z95**2), (centre + half) / (trials + Z95**2)
    return (0.0 if successes == 0 else lower), (1.0 if successes == trials else upper)


def poisson(events: float) -> Limits:
    """The exact interval of a Poisson mean."""
    lower = float(special.gammaincinv(events, 0.025)) if events > 0 else 0.0
    return lower, float(special.gammaincinv(events + 1, 0.975))


def few_recaptures(recaptures: float) -> list[str]:
    if recaptures == 0:
        return [UNRELIABLE + "no recaptures, so this is at best a lower bound"]
    if recaptures <= 3:
        return [UNRELIABLE + f"three or fewer recaptures ({recaptures:g}), so the estimate is biased and imprecise"]
    return []


def precision(estimate: float, se: float) -> list[str]:
    if se == 0:
        return ["the standard error is zero by formula, which overstates the certainty"]
    if se > estimate / 2:
        return ["imprecise: the standard error is over half the estimate"]
    return []
