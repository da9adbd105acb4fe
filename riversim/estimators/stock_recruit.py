"""Recruitment against spawning stock, with lognormal scatter."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import Fit, best_rate, fit_at, line_fit
from riversim.estimators.result import UNRELIABLE, Array, Estimate, Hopeless, Picture, estimator, fitted

_NO_LIMIT = "recruits per spawner do not fall as the stock grows, so beta would be zero or negative"
_FLAT = "recruitment does not rise with the stock, so no positive alpha and beta fit; try ricker, or fixed recruitment"


@estimator("alpha")
def beverton_holt(stock: ArrayLike, recruits: ArrayLike, *, eggs_per_spawner: float = 1) -> Estimate:
    """Alpha and beta of the median recruits, alpha S / (1 + beta S), in the units of the data.

    The fragment is in a river file's terms: the mean, and per egg. Give `eggs_per_spawner` unless the stock is eggs.
    """
    stocks, logs, flags, picture = _years(stock, recruits)

    def log_alphas(beta: float) -> Array:
        return logs - _log_beverton_holt(np.array([1, beta]), stocks)

    beta = best_rate(lambda beta: float(np.var(log_alphas(beta))), 1e-4 / stocks.max(), 1e4 / stocks.min())
    if beta == 0 or math.isinf(beta):
        raise Hopeless(_FLAT if beta else _NO_LIMIT, picture)
    values = np.array([math.exp(log_alphas(beta).mean()), beta])
    fit = fit_at(lambda trial: logs - _log_beverton_holt(trial, stocks), values)
    picture = replace(picture, curve=fit.band(_log_beverton_holt, np.exp))
    return _result("beverton_holt", fit, values[0] / beta, eggs_per_spawner, flags, picture)


@estimator("alpha")
def ricker(stock: ArrayLike, recruits: ArrayLike, *, eggs_per_spawner: float = 1) -> Estimate:
    """Alpha and beta of the median recruits, alpha S exp(−beta S). The fragment is as in `beverton_holt`."""
    stocks, logs, flags, picture = _years(stock, recruits)
    intercept, slope = line_fit(stocks, logs - np.log(stocks)).values
    if slope * stocks.max() > -1e-9:
        raise Hopeless(_NO_LIMIT, picture)
    values = np.array([math.exp(intercept), -slope])
    fit = fit_at(lambda trial: logs - _log_ricker(trial, stocks), values)
    picture = replace(picture, curve=fit.band(_log_ricker, np.exp))
    return _result("ricker", fit, values[0] / (values[1] * math.e), eggs_per_spawner, flags, picture)


def _log_beverton_holt(values: Array, stock: Array) -> Array:
    return np.log(values[0] * stock) - np.log1p(values[1] * stock)


def _log_ricker(values: Array, stock: Array) -> Array:
    return np.log(values[0] * stock) - values[1] * stock


def _years(stock: ArrayLike, recruits: ArrayLike) -> tuple[Array, Array, list[str], Picture]:
    flags: list[str] = []
    stocks, young = checks.complete_pairs(
        checks.amounts(stock, "stock", blanks=True), checks.amounts(recruits, "recruits", blanks=True), flags
    )
    picture = Picture("Stock", "Recruits", stocks, young, span=(stocks.max() / 500, stocks.max()))
    used = (stocks > 0) & (young > 0)
    if not used.all():
        flags.append(f"{(~used).sum()} years with no stock or no recruits are left out, which overstates recruitment")
    if used.sum() < 3 or np.ptp(stocks[used]) == 0:
        raise Hopeless("this needs three or more years with recruits, at differing stocks", picture)
    if used.sum() < 8:
        flags.append(f"only {used.sum()} years")
    return stocks[used], np.log(young[used]), flags, picture


def _result(form: str, fit: Fit, most: float, eggs: float, flags: list[str], picture: Picture) -> Estimate:
    eggs = checks.positive(eggs, "eggs_per_spawner")
    (alpha, beta), (se, beta_se) = fit.values, fit.se
    if se > alpha:
        flags.append(UNRELIABLE + "alpha's standard error exceeds alpha; the data lack years of low stock")
    elif intervals.symmetric(beta, beta_se, fit.df)[0] <= 0:
        flags.append("beta's interval includes zero, so the limit to recruitment is poorly known")
    curve = fitted(form=form, alpha=alpha * math.exp(fit.sigma**2 / 2) / eggs, beta=beta / eggs, sd=fit.sigma)
    return Estimate(
        alpha,
        se,
        *intervals.on_log_scale(alpha, se, fit.df),
        flags=flags,
        parameters={"alpha": alpha, "beta": beta, "beta_se": beta_se, "sd": fit.sigma}
        | {"most_recruits": most, "n": fit.df + 2},
        fragment={"recruitment": curve},
        picture=picture,
    )
