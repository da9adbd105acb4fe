"""Settles a series' unit from what the user states and what the file declares."""

import numpy as np

from riversim.errors import InputError
from riversim.hydrology.gauges.flow_units import conversion, quantity_of, unit_in, unit_in_comments
from riversim.hydrology.gauges.series import UNIT_NAMES, Series
from riversim.hydrology.gauges.timing import Times, days_in_month, distinct, first_of
from riversim.tables import Table
from riversim.tables.options import how_to_set


def settle_unit(
    table: Table, series: Series, times: Times, stated: str | None, quantity: str
) -> tuple[str, np.ndarray]:
    """The unit, and what to multiply each row by to get m³/s or hm³."""
    meaning = series.meaning
    commented = None if meaning.unit else unit_in_comments(table.preamble[:200], quantity)
    if commented and meaning.usual_unit and quantity_of(commented) != quantity:
        commented = None  # a page of flows and storage may name the unit of either
    declared = meaning.unit or commented
    unit = stated or declared or meaning.usual_unit
    if unit is None:
        choices = ("cfs", "m3/s", "af/day") if quantity == "flow" else ("af", "hm3")
        raise table.error(
            None, series.column, "the file does not say its unit", f"Give {how_to_set('unit', *choices)}."
        )
    if declared and quantity_of(declared) not in (quantity, "volume"):
        raise table.error(
            None, series.column, f"its unit, {declared}, is not one of {quantity}", "Choose another column."
        )
    _refuse_mixed_units(table, series, quantity)
    row_days = np.ones(len(table)) if times.last is None else (times.last - times.day).astype(float) + 1
    month_days = days_in_month(times.day)

    def factors(name: str) -> np.ndarray:
        return conversion(name, quantity, row_days, month_days)

    if stated and declared and not np.allclose(factors(stated), factors(declared), rtol=1e-6, atol=0):
        raise _contradiction(table, series, stated, declared)
    if stated and not declared and meaning.usual_unit and not np.allclose(factors(stated), factors(meaning.usual_unit)):
        table.note(
            f"'{series.label}' was read in {stated} as you asked, but the agency gives it in {meaning.usual_unit}."
        )
    elif not stated and not meaning.unit:
        source = "the file's title or comments" if commented else f"the agency's name for it, '{series.label}'"
        table.note(f"The unit, {unit}, was taken from {source}.")
    if quantity == "flow" and quantity_of(unit) == "volume":
        _check_row_volumes(table, series, times, unit)
    return unit, factors(unit)


def _contradiction(table: Table, series: Series, stated: str, declared: str) -> InputError:
    where = "the file says" if series.meaning.unit else "the file's title or comments say"
    mend = (
        "Leave the unit out: it is the file's own unit, not the one wanted in results. If the file is wrong, mend it."
    )
    return table.error(None, series.column, f"the unit is given as {stated}, but {where} {declared}", mend)


def _refuse_mixed_units(table: Table, series: Series, quantity: str) -> None:
    column = first_of(table, UNIT_NAMES)
    if column is None:
        return
    cells, one = table.cells(column), np.ones(1)
    written = list(filter(None, dict.fromkeys(cells)))
    units = [unit_in(cell) for cell in written]
    sizes = [conversion(unit, "flow", one, one)[0] if unit else None for unit in units]
    for cell, size in zip(written, sizes, strict=True):
        if size != sizes[0]:
            problem = f"the unit changes from {written[0]} to {cell} within '{series.label}'"
            raise table.error(cells.index(cell), column, problem, f"Give the whole series in one unit of {quantity}.")


def _check_row_volumes(table: Table, series: Series, times: Times, unit: str) -> None:
    """A volume is a flow only once it is known how long each row lasts."""
    days = distinct(times.day)
    daily = not times.finer_than_daily and (len(days) == 1 or np.median(np.diff(days).astype(int)) == 1)
    if times.last is None and not daily:
        problem = f"{unit} is a volume, and the rows are not days, months or periods, so the flow cannot be told"
        raise table.error(None, series.column, problem, "Give flows, or add `start` and `end` columns.")
    table.note(
        f"Each value was read as the volume ({unit}) that passed in its {'day' if times.last is None else 'period'}."
    )
