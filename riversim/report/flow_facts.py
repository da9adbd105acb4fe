"""What a flow record holds, in words, for the terminal and the workbench."""

from typing import Any

from riversim.hydrology.gauges.readings import count
from riversim.hydrology.record import SHORT_GAP_DAYS, FlowRecord
from riversim.study.units import CFS


def figure(value: float | None) -> str:
    """Three significant digits, or every digit of a larger number."""
    return "" if value is None else f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:.3g}"


def facts(record: FlowRecord, summary: dict[str, Any]) -> list[tuple[str, str]]:
    def flow(key: str) -> str:
        return f"{figure(summary[key])} m³/s ({figure(summary[key] / CFS)} cfs)"

    def share(key: str) -> str:
        part = summary[key]
        return "not stated" if part is None else f"{part:.1%} ({count(round(part * summary['days']), 'day')})"

    gaps = sorted(summary["gaps"], key=lambda gap: -gap["days"])
    missing = f"{count(summary['missing_days'], 'day')} in {count(len(gaps), 'gap')}" if gaps else "none"
    if gaps:
        missing += f"; {summary['fillable_days']:,} in gaps short enough to fill ({SHORT_GAP_DAYS} days or fewer)"
    return [
        *([("Site", f"{record.site} {record.site_name or ''}")] if record.site else []),
        ("Series", f"{record.column}, in {record.unit}"),
        ("Span", f"{record.first} to {record.last}: {count(summary['days'], 'day')} with a flow"),
        ("Missing", missing),
        *(("", f"{gap['first']} to {gap['last']} ({count(gap['days'], 'day')})") for gap in gaps[:5]),
        *([("", f"and {len(gaps) - 5:,} no longer than these")] if len(gaps) > 5 else []),
        ("Provisional", share("provisional_share")),
        ("Estimated", share("estimated_share")),
        ("Mean", flow("mean_m3s")),
        (
            "Lowest",
            flow("min_m3s") + (f"; zero on {count(summary['zero_days'], 'day')}" if summary["zero_days"] else ""),
        ),
        ("Highest", flow("max_m3s")),
        *(("Note", note) for note in record.notes),
    ]
