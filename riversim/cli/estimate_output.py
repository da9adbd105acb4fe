"""Estimates as text, as JSON, and as the observations table that calibration reads."""

import json
import math
import re
from pathlib import Path
from typing import Any

import yaml

from riversim.cli.estimate_spec import Method
from riversim.estimators import Estimate
from riversim.study import display
from riversim.tables import write_csv

_MAIN = ("estimate", "se", "lower95", "upper95")
_RESERVED = ("quantity", *_MAIN, "method", "flags", "fragment")
_OBSERVED = ("abundance", "survival", "qsd", "redds")


def _labels(result: Estimate) -> dict[str, str]:
    """The group's columns; one that has the name of a result column is `input_NAME`."""
    taken = (*_RESERVED, *result.parameters)
    return {f"input_{name}" if name in taken else name: value for name, value in result.labels.items()}


def _core(result: Estimate, method: Method) -> dict[str, Any]:
    return {"quantity": result.quantity, **{name: getattr(result, name) for name in _MAIN}, "method": method.name}


def _plain_parameters(result: Estimate) -> dict[str, Any]:
    return {name: value for name, value in result.parameters.items() if not isinstance(value, dict)}


def _strict(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_json(results: list[Estimate], method: Method) -> str:
    objects = []
    for result in results:
        labels = {
            name: int(value) if name != "ages" and re.fullmatch(r"0|[1-9][0-9]{0,14}", value) else value
            for name, value in _labels(result).items()
        }
        fields = labels | _core(result, method) | {"flags": result.flags} | result.parameters
        if result.fragment:
            fields["fragment"] = result.fragment
        objects.append({name: _strict(value) for name, value in fields.items()})
    return json.dumps(objects, indent=2, allow_nan=False)


def write_observations(results: list[Estimate], method: Method, path: Path) -> None:
    """Results that are not observations of a river, such as a fitted curve, also get their parameters."""
    import pandas as pd

    names = list(dict.fromkeys(name for result in results for name in _labels(result)))
    rows = [
        {name: _labels(result).get(name, "") for name in names}
        | _core(result, method)
        | {"flags": "; ".join(result.flags)}
        | ({} if result.quantity in _OBSERVED else _plain_parameters(result))
        for result in results
    ]
    write_csv(pd.DataFrame([{name: _strict(value) for name, value in row.items()} for row in rows]), path)


def printable(text: str) -> str:
    """Users' text on one line, with nothing that a terminal would obey."""
    return " ".join(display.printable(text).splitlines())


def title(result: Estimate) -> str:
    """A bare number, unless it is a year or a date, is given the name of its column."""
    return printable(
        ", ".join(
            f"{name} {value}" if value[:1].isdigit() and name != "year" and "date" not in name else value
            for name, value in result.labels.items()
        )
    )


def _number(value: Any, name: str = "") -> str:
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "no limit"
    if name.endswith("_year") and value >= 1000:
        return f"{value:.1f}"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def as_text(results: list[Estimate], method: Method) -> str:
    """A table; under each row its further results and flags; then the fragments."""
    names = list(dict.fromkeys(name for result in results for name in result.labels))
    header = [*map(printable, names), "quantity", *_MAIN]
    rows = [
        [printable(result.labels.get(name, "")) for name in names]
        + [result.quantity, *(_number(getattr(result, name)) for name in _MAIN)]
        for result in results
    ]
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]

    def aligned(cells: list[str]) -> str:
        pairs = enumerate(zip(cells, widths, strict=True))
        return "  ".join(cell.ljust(width) if at <= len(names) else cell.rjust(width) for at, (cell, width) in pairs)

    lines = [aligned(header)]
    for result, cells in zip(results, rows, strict=True):
        lines += [aligned(cells), *_details(result), *(f"    ! {printable(flag)}" for flag in result.flags)]
    return "\n".join(lines + [_fragment(result, method) for result in results if result.fragment])


def _details(result: Estimate) -> list[str]:
    values = _plain_parameters(result)
    lines: list[str] = []
    for name, value in values.items():
        if name == result.quantity or (name.endswith("_se") and name[:-3] in values):
            continue
        text = f"{name} {_number(value, name)}"
        if math.isfinite(values.get(f"{name}_se", math.nan)):
            text += f" (SE {_number(values[f'{name}_se'])})"
        if lines and len(lines[-1] + text) < 98:
            lines[-1] += ", " + text
        else:
            lines.append("    " + text)
    return lines


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.6g}") if isinstance(value, float) else value


def _one_line(value: Any) -> str:
    return yaml.safe_dump(_rounded(value), default_flow_style=True, sort_keys=False, width=10**6).strip()


def _fragment(result: Estimate, method: Method) -> str:
    group = title(Estimate(labels={name: value for name, value in result.labels.items() if name != "parameter"}))
    lines = ["", f"# For the river file{f' ({group})' if group else ''}. {method.fragment_note}"]
    for key, value in result.fragment.items():
        rules = [f"  - {_one_line(rule)}" for rule in value] if isinstance(value, list) else None
        lines += [f"{key}: {_one_line(value)}"] if rules is None else [f"{key}:", *rules]
    return "\n".join(lines)
