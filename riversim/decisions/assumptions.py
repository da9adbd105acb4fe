"""Every parameter of a study with its provenance, and the measures that rest on assumed ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from riversim.decisions.comparison import evaluated_years
from riversim.decisions.evidence import Evidence
from riversim.engine.experiment import Experiment
from riversim.engine.parameters import PARAMETER_SETS
from riversim.errors import InputError
from riversim.study.display import FEW_REPLICATES, listed, quoted
from riversim.study.document import Key
from riversim.study.fields import Part
from riversim.study.loading import Study, varies_by_replicate
from riversim.study.paths import as_written, value_at
from riversim.study.provenance import Note, is_annotated

NOT_STATED = "not stated"
_SELECTORS = ("species", "section", "season", "ages", "years", "from", "to", "metric")
_NOT_PARAMETERS = ("source", "basis", "label", "description", "name", "format", "extends")
_DEFINITIONS = ("seasons", "flow_metrics", "posterior")
_NOT_SCALED = ("b", "t0", "sd", "autocorrelation", "error_cv")  # a tenth off these means nothing, or acts through noise
_NUDGE, _MOST_NUDGES, _NUDGED_REPLICATES = 0.1, 48, 16
_DRIVES_SPREAD, _DRIVES_LEVEL = 0.3, 0.05


@dataclass(frozen=True)
class Parameter:
    key: Key
    applies_to: str  # the selectors of its rule
    value: str  # as written
    range: str
    basis: str
    source: str

    @property
    def name(self) -> str:
        """Such as `rainbow survival annual`."""
        key = self.key[2:] if self.key[:2] == ("river", "species") else self.key[1:] or self.key
        return " ".join(word for word in key if isinstance(word, str))

    @property
    def described(self) -> str:
        return f"{self.name} ({'; '.join(filter(None, (self.applies_to, self.value)))})"


def written(data: Any) -> str:
    """Part of a file on one line, without its provenance."""
    if isinstance(data, dict) and "value" in data:
        return written(data["value"])
    if isinstance(data, dict):
        parts = (f"{key}: {written(one)}" for key, one in data.items() if key not in ("source", "basis"))
        return "{" + ", ".join(parts) + "}"
    if isinstance(data, list):
        return "[" + ", ".join(map(written, data)) + "]"
    return str(data).lower() if isinstance(data, bool) else str(data)


def parameters(study: Study) -> list[Parameter]:
    """What the files say of the river, the start and the anglers, and any other value that carries provenance."""
    found = []
    for key, applies_to in _leaves(study, study.spec, (), ""):
        note = _provenance(study, key)
        if not _is_chosen(key) or note != Note():
            value = written(as_written(study.document.data, key)[1])
            ends = " to ".join(map(written, note.range or ()))
            found.append(Parameter(key, applies_to, value, ends, note.basis or NOT_STATED, note.source or NOT_STATED))
    return found


def _is_chosen(key: Key) -> bool:
    """Whether a value is a definition, a setting or a decision, and so needs no source."""
    if key[0] in ("management", "alternatives"):
        return "fishing" not in key[1:3]
    return len(key) == 1 or key[0] == "hydrology" or (key[0] == "river" and key[1] in _DEFINITIONS)


def _leaves(study: Study, node: Any, key: Key, applies_to: str) -> Iterator[tuple[Key, str]]:
    data = as_written(study.document.data, key)[1]
    children: dict[Any, Any]
    if not key:
        roots = ("river", "hydrology", "initial", "whole_fish", "management", "alternatives")
        children = {name: getattr(node, name) for name in roots if name in data}
    elif isinstance(node, Part) and isinstance(data, dict) and not is_annotated(data, key):
        fields = {name.rstrip("_"): child for name, child in node.__dict__.items()}
        children = {name: fields[name] for name in data if name not in _NOT_PARAMETERS and fields[name] is not None}
        if isinstance(key[-1], int):  # a rule
            chosen = [name for name in _SELECTORS if name in children and not isinstance(children[name], dict)]
            own = [f"{name} {written(data[name]).strip('[]')}" for name in chosen]
            applies_to = "; ".join(filter(None, [applies_to, *own]))
            children = {name: child for name, child in children.items() if name not in chosen}
    elif isinstance(node, dict) and isinstance(data, dict) and not is_annotated(data, key):
        children = node
    elif isinstance(node, list | tuple) and _has_parts(study, node, key):
        children = dict(enumerate(node))
    else:
        if data not in (None, []):
            yield key, applies_to
        return
    for name, child in children.items():
        yield from _leaves(study, child, (*key, name), applies_to)


def _has_parts(study: Study, items: Any, key: Key) -> bool:
    """Whether a list holds rules, or values with provenance of their own, and so is more than one parameter."""
    rules = any(isinstance(item, Part) for item in items) and key[-1] != "points"
    return rules or any(at[: len(key)] == key != at for at in study.notes)


def _provenance(study: Study, key: Key) -> Note:
    """A value's own, or else that of the nearest mapping round it, unless the value was laid over it later."""
    document = study.document
    files = [*(str(path) for _, _, path in reversed(document.rivers)), document.place(()).file]

    def layer(at: Key, name: str) -> int:
        file = document.place((*as_written(document.data, at)[0], name)).file
        return files.index(file) if file in files else len(files)

    found: dict[str, str] = {}
    for at in (key[:depth] for depth in range(len(key), 0, -1)):
        holder = study.notes.get(at) or value_at(study.spec, at)
        for name in ("source", "basis") if isinstance(holder, Note | Part) else ():
            if getattr(holder, name) and layer(at, name) >= layer(key, "value"):
                found.setdefault(name, getattr(holder, name))
    if layer(key, "value") == len(files) and not _is_chosen(key):
        found.setdefault("source", "Set for this run, in place of the file's value")
    return Note(found.get("source"), found.get("basis"), study.notes.get(key, Note()).range)


def assumed(evidence: Evidence) -> list[Parameter]:
    return [one for one in parameters(evidence.study) if one.basis == "assumed" and one.key not in evidence.calibrated]


def shares_of_spread(evidence: Evidence) -> dict[str, tuple[float, Parameter]]:
    """By measure: the share of its variance under the baseline that the ranges of assumed parameters explain in a
    linear fit, and the parameter that explains most."""
    ranged = [one for one in assumed(evidence) if one.key in evidence.study.ranges]
    count = min(evidence.spec.replicates, PARAMETER_SETS)
    if not ranged or count < max(FEW_REPLICATES, 5 * len(ranged)):
        return {}
    draws = np.column_stack([evidence.draws.values[one.key][:count] for one in ranged])
    draws = (draws - draws.mean(0)) / draws.std(0)
    found = {}
    for name, values in evidence.outcomes[evidence.baseline].averages.items():
        if np.ptp(values[:count]) > 1e-9 * np.abs(values).max():
            own = (values[:count] - values[:count].mean()) / np.ptp(values[:count])
            slopes = np.linalg.lstsq(draws, own)[0]
            left = np.var(own - draws @ slopes) / own.var() * (count - 1) / (count - 1 - len(ranged))
            found[name] = float(1 - left), ranged[int(np.argmax(np.abs(slopes)))]
    return found


def nudges(evidence: Evidence) -> dict[str, tuple[float, Parameter]]:
    """By measure: its largest relative change under the baseline when one assumed parameter without a range is a
    tenth lower, and that parameter. This takes a small run of its own, with no noise."""
    study, spec = evidence.study, evidence.spec
    fixed = [
        one
        for one in assumed(evidence)
        if one.key not in study.ranges and one.key[-1] not in _NOT_SCALED and "shares" not in one.key
        if varies_by_replicate(spec, one.key) and value_at(spec, one.key)
        if not study.refusal(one.key, value_at(spec, one.key) * (1 - _NUDGE))
    ][:_MOST_NUDGES]
    if not fixed:
        return {}
    sets, replicates = np.arange(len(fixed) + 1), np.arange(min(spec.replicates, _NUDGED_REPLICATES))
    values = {one.key: value_at(spec, one.key) * (1 - _NUDGE * (sets == at + 1)) for at, one in enumerate(fixed)}
    try:
        experiment = Experiment(study, values, supply=evidence.experiment.supply)
        paths = experiment.run(spec.baseline, np.tile(replicates, len(sets)), sets.repeat(len(replicates)), noise=False)
    except InputError:  # a nudged value made a river that cannot be run; the study itself can
        return {}
    found = {}
    for name, own in paths.measures.items():
        means = own[evaluated_years(spec, name)].mean(0).reshape(len(sets), -1).mean(1)
        if abs(means[0]) > 1e-9 and np.isfinite(means).all():
            largest = int(np.argmax(np.abs(means[1:] - means[0])))
            found[name] = float((means[1 + largest] - means[0]) / abs(means[0])), fixed[largest]
    return found


def reliance(evidence: Evidence, *, quick: bool = False) -> dict[str, str]:
    """By measure, for those that assumed parameters drive: how. `quick` leaves out what needs another run."""
    if not quick and "nudges" not in evidence.kept:
        evidence.kept["nudges"] = nudges(evidence)
    spread, level = shares_of_spread(evidence), {} if quick else evidence.kept["nudges"]
    found = {}
    for name in evidence.spec.measures:
        if name in spread and spread[name][0] >= _DRIVES_SPREAD:
            share, chief = spread[name]
            about = "nearly all" if share > 0.95 else f"about {round(share, 1):.0%}"
            found[name] = f"their ranges cause {about} of its spread, chiefly that of {chief.described}"
        elif name in level and abs(level[name][0]) >= _DRIVES_LEVEL:
            change, chief = level[name]
            unfitted = " if the river is not calibrated again" if evidence.calibrated else ""
            found[name] = (
                f"a tenth off {chief.described} {'raises' if change > 0 else 'lowers'} it by {abs(change):.0%}"
                f"{unfitted}, and that value has no range, so no interval shows this doubt"
            )
    return found


def reliance_sentence(evidence: Evidence, *, quick: bool = False) -> str | None:
    driven = reliance(evidence, quick=quick)
    if not driven:
        return None
    first, *others = (quoted(evidence.scales[name].label) for name in driven)
    also = f" They also drive {listed(others, 3)}." if others else ""
    return f"Assumed values drive {first}: {next(iter(driven.values()))}.{also}"
