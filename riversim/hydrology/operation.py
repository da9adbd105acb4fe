"""The flows that result from release rules: on each year of the record by itself, or through the reservoir."""

from collections.abc import Sequence

import numpy as np

from riversim.hydrology.archive import MARGIN, Archive
from riversim.hydrology.metrics import Traces, over_window
from riversim.hydrology.reservoir import irrigation_demand, operate
from riversim.hydrology.schedule import Schedule
from riversim.study.calendar import SLOTS
from riversim.study.river import River
from riversim.study.water import Release


def _for_flow(rules: Sequence[Release], name: str) -> list[Release]:
    return [rule for rule in rules if rule.flow == name]


def each_record_year(archive: Archive, rules: Sequence[Release], years: Sequence[int | None]) -> Traces:
    """One trace for each inner year of the record, with its true neighbours, so that no window is ever cut.

    `years` are the study years that stand for the year and its neighbours.
    """
    rows = archive.inner[:, None] + np.arange(-MARGIN, MARGIN + 1)
    real = archive.real[rows].reshape(len(rows), -1)
    flows = {name: grid[rows].reshape(real.shape) for name, grid in archive.flows.items()}
    for name, flow in flows.items():
        if own := _for_flow(rules, name):
            flows[name] = Schedule(archive.calendar, flow, real).follow(own, years).flow()
    return Traces(archive.calendar, real, flows, range(MARGIN, MARGIN + 1))


def seam(archive: Archive, river: River) -> int:
    """The first slot of the model year at which one record year can give way to another without cutting a metric."""
    cut = np.zeros(SLOTS, dtype=bool)
    for metric in river.flow_metrics.values():
        if metric.flow:
            windows = [archive.calendar.window(metric.from_, metric.to)]
            windows += [over_window(metric, archive.calendar)] if metric.over else []
            cut[np.arange(min(one.start for one in windows) + 1, max(one.stop for one in windows)) % SLOTS] = True
    if cut.all():
        mend = "Shorten or shift a window, so that there is a date on which none is open."
        raise river.mistake(
            "the metrics' windows leave no date at which to join the reservoir's years", mend, "flow_metrics"
        )
    return int(np.argmin(cut))


def through_reservoir(
    archive: Archive, river: River, rules: Sequence[Release], rows: np.ndarray, years: Sequence[int], joined_at: int
) -> Traces:
    """Traces with storage carried from year to year.

    rows: [year, trace] of the archive's rows, for the study's `years` and one more. Until the slot `joined_at`, a year
    goes on with the true successor of the year before. A copy of the first year pads the start.
    """
    reservoir, calendar = river.reservoir, archive.calendar
    assert reservoir is not None
    padded = np.concatenate([rows[:1], rows]).T
    labels = [years[0] - 1, *years, years[-1] + 1]

    def laid_out(grid: np.ndarray) -> np.ndarray:
        values = grid[padded]
        values[:, 2:, :joined_at] = grid[padded[:, 1:-1] + 1, :joined_at]
        return values.reshape(len(padded), -1)

    real = laid_out(archive.real)
    flows = {name: laid_out(grid) for name, grid in archive.flows.items()}
    demand = np.tile(irrigation_demand(reservoir, calendar), len(labels))
    flows[reservoir.outflow] = np.maximum(flows.get(reservoir.outflow, np.where(real, 0.0, np.nan)), demand)
    schedules = {
        name: Schedule(calendar, flow, real).follow(_for_flow(rules, name), labels)
        for name, flow in flows.items()
        if name == reservoir.outflow or _for_flow(rules, name)
    }
    dam = operate(reservoir, flows[reservoir.inflow], schedules.pop(reservoir.outflow), demand, SLOTS)
    flows |= {name: schedule.flow() for name, schedule in schedules.items()}
    flows[reservoir.outflow] = dam.pop("outflow")
    flows[reservoir.outflow][:, :SLOTS] = flows[reservoir.outflow][:, SLOTS : 2 * SLOTS]
    return Traces(calendar, real, flows, range(1, len(years) + 1), dam)
