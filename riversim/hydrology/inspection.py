"""What a manager wants to know of a flow record before trusting it: span, gaps, quality and each year's flows."""

from typing import Any

import numpy as np

from riversim.hydrology.record import FlowRecord, fill_gaps
from riversim.study.units import HM3_PER_M3S_DAY


def summarise(record: FlowRecord) -> dict[str, Any]:
    """The object that `riversim flows --json` prints. Every figure is of the days as read, with no gap filled."""
    known = ~np.isnan(record.values)
    values = record.values[known]

    def share(mask: np.ndarray | None) -> float | None:
        return None if mask is None else float(mask[known].mean())

    return {
        "days": len(values),
        "first": record.first.isoformat(),
        "last": record.last.isoformat(),
        "mean_m3s": float(values.mean()),
        "missing_days": int((~known).sum()),
        "min_m3s": float(values.min()),
        "max_m3s": float(values.max()),
        "zero_days": int((values == 0).sum()),
        "negative_days": int((values < 0).sum()),
        "fillable_days": int(fill_gaps(record.values)[1].sum()),
        "provisional_share": share(record.provisional),
        "estimated_share": share(record.estimated),
        "file_format": record.format,
        "site": record.site,
        "column": record.column,
        "unit": record.unit,
        "resolution": record.resolution,
        "notes": record.notes,
        "gaps": gaps(record),
        "water_years": water_years(record),
    }


def runs(mask: np.ndarray) -> list[tuple[int, int]]:
    """The start, and the index past the end, of each stretch of True."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], mask.astype(np.int8), [0]]))).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def gaps(record: FlowRecord) -> list[dict[str, Any]]:
    """Each stretch of missing days, in order."""
    dates = record.dates
    return [
        {"first": str(dates[start]), "last": str(dates[stop - 1]), "days": stop - start}
        for start, stop in runs(np.isnan(record.values))
    ]


def water_years(record: FlowRecord) -> list[dict[str, Any]]:
    """Metrics of each year from 1 October that has values, named as the USGS does for the year in which it ends."""
    dates = record.dates
    years = (dates.astype("datetime64[M]") + np.timedelta64(3, "M")).astype("datetime64[Y]").astype(int) + 1970
    cuts = np.flatnonzero(np.diff(years)) + 1
    parts = zip(years[np.concatenate([[0], cuts])], np.split(dates, cuts), np.split(record.values, cuts), strict=True)
    return [_year(int(year), days, values) for year, days, values in parts if not np.isnan(values).all()]


def _year(year: int, dates: np.ndarray, values: np.ndarray) -> dict[str, Any]:
    length = int(
        (np.datetime64(year + 1 - 1970, "Y").astype("datetime64[D]") - np.datetime64(year - 1970, "Y")).astype(int)
    )
    days = int((~np.isnan(values)).sum())
    lowest, highest = float(np.nanmin(values)), float(np.nanmax(values))
    return {
        "water_year": year,
        "days": days,
        "missing_days": length - days,
        "mean_m3s": float(np.nanmean(values)),
        "min_m3s": lowest,
        "max_m3s": highest,
        "max_date": str(dates[np.nanargmax(values)]),
        "max_min_ratio": highest / lowest if lowest > 1e-9 else None,
        "volume_hm3": float(values.sum() * HM3_PER_M3S_DAY) if days == length else None,
    }
