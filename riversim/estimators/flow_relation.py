"""How fish numbers have gone with a flow metric."""

import math

import numpy as np
from numpy.typing import ArrayLike

from riversim.estimators import checks, intervals
from riversim.estimators.fitting import line, line_fit, r_squared
from riversim.estimators.result import Array, Estimate, Hopeless, Picture, estimator, fitted


@estimator("flow_effect")
def flow_response(
    flow: ArrayLike,
    response: ArrayLike,
    *,
    form: str = "power",
    metric: str = "flow",
    reference: float | None = None,
    predict: float | None = None,
) -> Estimate:
    """The exponent of a "power" (least squares on logarithms), or the slope of a "linear" response.

    The fragment is an effect on the named `metric` that equals 1 at `reference`, by default the mean flow.
    With `predict`, the parameters hold the response at that flow and the interval for one new year.
    """
    power = checks.choice(form, "form", ("power", "linear")) == "power"
    flags: list[str] = []
    flows, responses = checks.amounts(flow, "flow", blanks=True), checks.amounts(response, "response", blanks=True)
    for name, values in (("flow", flows), ("response", responses)):
        checks.forbid(power & (values == 0), name, "a power cannot be fitted through zero", "Use the form linear.")
    flows, responses = checks.complete_pairs(flows, responses, flags)
    if len(flows) < 3 or np.ptp(flows) == 0:
        raise Hopeless("this needs three or more years, with differing flows")
    if not responses.any():
        raise Hopeless("the response is zero in every year")
    scale, back = (np.log, np.exp) if power else (np.asarray, np.asarray)
    fit = line_fit(scale(flows), scale(responses))

    def model(values: Array, x: Array) -> Array:
        return line(values, scale(np.atleast_1d(x)))

    slope, fitted_range = fit.values[1], [float(flows.min()), float(flows.max())]
    lower, upper = intervals.symmetric(slope, fit.se[1], fit.df)
    if lower <= 0 <= upper:
        flags.append("the interval includes no effect of flow")
    if len(flows) < 8:
        flags.append(f"only {len(flows)} years, in which much besides flow may have differed")
    centre = flows.mean() if reference is None else checks.positive(reference, "reference")
    at_centre = back(model(fit.values, np.array(centre)))[0]
    checks.forbid(
        at_centre <= 0, "reference", f"the line gives no fish at {centre:g}", "Choose a flow within the data."
    )
    parameters = {"intercept": fit.values[0], "r2": r_squared(fit, scale(responses)), "n": len(flows)}
    parameters |= {
        "lowest_flow": flows.min(),
        "highest_flow": flows.max(),
        "reference": centre,
        "at_reference": at_centre,
    }
    if predict is not None:
        new = np.array(checks.positive(predict, "predict"))
        spread = math.hypot(fit.sigma, fit.error_of(lambda values: model(values, new)[0]))
        middle = model(fit.values, new)[0]
        limits = back(np.array([middle, *intervals.symmetric(middle, spread, fit.df)]))
        parameters |= dict(zip(("prediction", "prediction_lower95", "prediction_upper95"), limits, strict=True))
        if not flows.min() <= predict <= flows.max():
            flags.append(f"the prediction is outside the fitted range, {flows.min():g} to {flows.max():g}")
    shape = {"power": slope} if power else {"linear": slope / at_centre}
    return Estimate(
        slope,
        fit.se[1],
        lower,
        upper,
        flags=flags,
        parameters=parameters,
        fragment={"effects": [fitted(metric=metric, **shape, reference=centre, fitted_range=fitted_range)]},
        picture=Picture(metric, "Response", flows, responses, fit.band(model, back)),
    )
