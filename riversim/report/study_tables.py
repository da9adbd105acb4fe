"""What a study says, as tables: its alternatives, its measures and its assumptions."""

from collections import Counter
from typing import Any

import pandas as pd

from riversim.decisions.assumptions import NOT_STATED, Parameter, parameters, written
from riversim.decisions.evidence import Evidence
from riversim.report.page import Table
from riversim.study.display import labels, listed, number
from riversim.study.document import dotted
from riversim.study.management import Management
from riversim.study.paths import as_written

ASSUMPTIONS = ["parameter", "applies_to", "value", "range", "basis", "source"]
_RULES = [name for name in Management.model_fields if name not in ("source", "basis")]
_GROUPS = {"river": "The river", "management": "Management", "initial": "The start", "hydrology": "Future water"}


def _rules(data: Any) -> list[str]:
    """Each rule of some management as written, on a line."""
    lines = []
    for kind in (kind for kind in _RULES if kind in (data or {})):
        rules = data[kind] if isinstance(data[kind], list) else [data[kind]]
        lines += [f"{kind}: {written(rule)}" for rule in rules] or [f"{kind}: none"]
    return lines


def _named(label: str, name: str) -> str:
    return label + f"\n{name}" * (label != name)


def alternatives_table(evidence: Evidence) -> Table:
    data, rows = evidence.study.document.data, []
    for name, one in evidence.spec.alternatives.items():
        rules = _rules(data.get("alternatives", {}).get(name))
        words = " ".join((one.description or "").split()) or ("Its own rules:" if rules else "No rules of its own.")
        rows.append([_named(evidence.labels[name], name), "\n".join([words, *rules])])
    if shared := _rules(data.get("management")):
        rows.append(["All", "\n".join(["In force unless an alternative has its own rules of that kind:", *shared])])
    return Table(pd.DataFrame(rows, columns=["Alternative", "What it does"]), dense=True)


def definitions_table(evidence: Evidence) -> Table:
    data, rows = evidence.study.document.data, []
    for name, one in evidence.spec.measures.items():
        key, own = as_written(data, ("measures", name))
        own = own if len(key) == 2 else one.model_dump(mode="json", by_alias=True, exclude_none=True)
        text = written({key: value for key, value in own.items() if key != "label"})[1:-1]
        rows.append([_named(evidence.scales[name].label, name), text])
    return Table(pd.DataFrame(rows, columns=["Measure", "What it counts"]), dense=True)


def settings_table(evidence: Evidence) -> Table:
    data = evidence.study.document.data
    river = data["river"]
    rows = [
        ("Seasons, by their first day", river["seasons"]),
        *((f"Flow metric {name}", own) for name, own in river.get("flow_metrics", {}).items()),
        ("Calibration", river.get("posterior")),
        ("Future water", data.get("hydrology")),
        ("Start", data.get("initial", "equilibrium")),
        ("Whole fish", data.get("whole_fish")),
    ]
    cells = [
        (name, written(own)[1:-1] if isinstance(own, dict) and "value" not in own else written(own))
        for name, own in rows
        if own
    ]
    return Table(pd.DataFrame(cells, columns=["Setting", "As written"]), dense=True)


def hypotheses_table(evidence: Evidence) -> Table:
    rows = []
    for name, one in evidence.spec.hypotheses.items():
        changes = [f"{path}: {written(value)}" for path, value in one.set.items()]
        words = " ".join((one.description or "").split()) or ("It sets:" if changes else "The study as written.")
        rows.append([_named(labels(evidence.spec.hypotheses)[name], name), "\n".join([words, *changes])])
    return Table(pd.DataFrame(rows, columns=["Hypothesis", "What it holds"]), dense=True)


def _range(evidence: Evidence, one: Parameter) -> str:
    """A calibration's draws replace a stated range."""
    if one.key not in evidence.calibrated:
        return one.range
    low, high = pd.Series(evidence.calibrated[one.key]).quantile([0.05, 0.95])
    return f"{number(low)} to {number(high)} (90% of the calibration's draws)"


def assumptions_frame(evidence: Evidence) -> pd.DataFrame:
    rows = [
        (dotted(one.key), one.applies_to, one.value, _range(evidence, one), one.basis, one.source)
        for one in parameters(evidence.study)
    ]
    return pd.DataFrame(rows, columns=ASSUMPTIONS, dtype=object)


def assumptions_sentence(evidence: Evidence) -> str:
    found = parameters(evidence.study)
    counts = Counter(one.basis for one in found)
    parts = [f"{counts[basis]} {basis}" for basis in ("measured", "fitted", "assumed") if counts[basis]]
    parts += [f"{counts[NOT_STATED]} whose basis is not stated"] * bool(counts[NOT_STATED])
    return (
        f"The study rests on {len(found)} values: {listed(parts)}. Each future draws its own value from a range, most "
        f"often near the value given; {len(evidence.draws.values) or 'none'} of the values vary so, and the rest are "
        "taken as exact. Values are as written in the files, where a bare number is in mm, km, g, m³/s or hm³."
    )


def assumptions_tables(evidence: Evidence) -> list[Table]:
    """One for the river, one for each species, and so on. A source that repeats is given once."""
    groups: dict[str, list[Parameter]] = {}
    for one in parameters(evidence.study):
        group = f"Species: {one.key[2]}" if one.key[:2] == ("river", "species") else _GROUPS.get(str(one.key[0]))
        groups.setdefault(group or ("Management" if len(one.key) > 1 else "The river"), []).append(one)
    tables = []
    for caption, own in groups.items():
        rows = []
        for one, before in zip(own, [None, *own], strict=False):
            name = one.name.removeprefix(f"{one.key[2]} ") if caption.startswith("Species") else one.name
            repeated = before is not None and before.source == one.source != NOT_STATED
            source = "as above" if repeated else " ".join(one.source.split())
            rows.append(
                [
                    name + f"\n{one.applies_to}" * bool(one.applies_to),
                    one.value,
                    _range(evidence, one),
                    one.basis,
                    source,
                ]
            )
        frame = pd.DataFrame(rows, columns=["Parameter", "Value", "Range", "Basis", "Source"], dtype=object)
        tables.append(Table(frame, caption, dense=True))
    return tables
