"""Numbers in the units that a study asks for. Stored results are always metric."""

from riversim.study.measures import QUANTITIES
from riversim.study.schema import StudySpec
from riversim.study.units import factor

# For each metric unit: the US one, and how many of it make one.
_US = {
    "mm": ("in", 1 / factor("in", "length")),
    "km": ("mi", 1 / factor("mi", "distance")),
    "kg": ("lb", 1000 / factor("lb", "weight")),
    "m³/s": ("cfs", 1 / factor("cfs", "flow")),
    "hm³": ("acre-feet", 1 / factor("af", "volume")),
}


def shown(spec: StudySpec, unit: str) -> tuple[str, float]:
    """The unit to show in place of a metric one, and what to multiply by."""
    return _US.get(unit, (unit, 1.0)) if spec.units == "us" else (unit, 1.0)


def metric_unit(spec: StudySpec, name: str) -> tuple[str, float]:
    """As `shown`, for a flow metric."""
    metric = spec.river.flow_metrics[name]
    return shown(spec, "m³/s" if metric.is_flow else "days" if metric.statistic == "days_below" else "")


def measure_unit(spec: StudySpec, name: str) -> tuple[str, float]:
    """As `shown`, for a measure."""
    measure = spec.measures[name]
    unit, scale = (
        metric_unit(spec, measure.metric) if measure.metric else shown(spec, QUANTITIES[measure.quantity].unit)
    )
    if measure.per_km:
        distance, per_km = shown(spec, "km")
        unit, scale = f"{unit}/{distance}", scale / per_km
    if measure.over:
        under, under_scale = measure_unit(spec, measure.over)
        unit, scale = "" if under == unit else f"{unit} per {under}" if under else unit, scale / under_scale
    return unit, scale


def number(value: float, *, digits: int = 3, signed: bool = False) -> str:
    """About `digits` significant figures, with thousands separators and a true minus sign. Large numbers keep all."""
    if value != value:
        return "–"
    value = float(f"{value:.{digits}g}") if abs(value) < 10**digits else value
    if abs(value) >= 1e15 or 0 < abs(value) < 1e-4:
        text = f"{abs(value):.{digits - 1}e}"
    else:
        decimals = max(0, digits - 1 - int(f"{value:e}".split("e")[1])) if value else 0
        text = f"{abs(value):,.{decimals}f}"
    return ("−" if value < 0 else "+" if signed and value > 0 else "") + text


def metric_range(spec: StudySpec, name: str, low: float, high: float) -> str:
    unit, scale = metric_unit(spec, name)
    return f"{number(low * scale)} to {number(high * scale)} {unit}".rstrip()
