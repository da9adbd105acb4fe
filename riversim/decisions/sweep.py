"""A grid over any values of a study."""

import itertools
import json
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from riversim.decisions.cluster import Machines
from riversim.decisions.comparison import Progress
from riversim.decisions.dials import Dial, as_text, bare, key_of, make_dials, owner_of, turned
from riversim.decisions.points import Question, batch_key, run_points
from riversim.decisions.sweep_parts import STATISTICS, Bundle, Part, Store, code_digest, refusal_entry
from riversim.decisions.trials import extrapolation_warning
from riversim.engine.experiment import Experiment
from riversim.errors import InputError
from riversim.study.checks import known
from riversim.study.loading import Study

MAX_POINTS = 100_000
STEPS = 9
MEASURE_COLUMNS = ["alternative", "measure", *STATISTICS, "share_outside"]
GOAL_COLUMNS = ["alternative", "goal", "probability"]
_YEARS_IN_A_PART = 2_000_000  # replicate-years: about a second's work
_RESERVOIR_COST = 10
_FILE_KEYS = re.compile(r"\b(river|extends|file|draws|state|value):")
_TRIES = 300  # settings in which to look for one that allows a value

Point = tuple[int, ...]  # for each dial, the position of its value


@dataclass(frozen=True)
class Grid:
    base: Study
    dials: list[Dial]
    question: Question

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(dial.values) for dial in self.dials)

    def values(self, point: Sequence[int]) -> list[Any]:
        return [dial.values[at] for dial, at in zip(self.dials, point, strict=True)]


@dataclass(frozen=True)
class SweepResults:
    """Each table begins with `point`, the place in the grid counted from 0, and a column for each dial."""

    study: Study
    grid: Grid
    table: pd.DataFrame
    goals: pd.DataFrame
    refused: pd.DataFrame
    warnings: list[str]
    parts: int
    reused: int


def plan_sweep(study: Study) -> Grid:
    """The study's grid, with each value checked."""
    block, spec = study.spec.sweep, study.spec
    if block is None or not block.vary:
        mend = "Add a `sweep` block with `vary`, or give --vary PATH=LOW:HIGH:N, such as hydrology.scale=0.7:1.3:7."
        raise study.document.error(("sweep",), "there is nothing to vary", mend)
    with study.locating():
        known(block, "alternatives", spec.alternatives, "alternative")
        known(block, "measures", spec.measures, "measure")
    base = bare(study)
    dials = [dial.stepped(STEPS) for dial in make_dials(study, base, block.vary)]
    for dial in dials:
        if dial.name in ("point", "problem", *MEASURE_COLUMNS, *GOAL_COLUMNS):
            raise dial.error("the results have a column of this name already", "Choose another name.")
    owners = {owner_of(path, list(spec.alternatives)) for dial in dials for path in dial.paths} - {None, spec.baseline}
    alternatives = {spec.baseline, *owners, *(block.alternatives or owners or spec.alternatives)}
    question = Question(
        [name for name in spec.alternatives if name in alternatives],
        list(dict.fromkeys(block.measures or spec.measures)),
        list(spec.goals),
    )
    grid = Grid(base, dials, question)
    if (count := math.prod(grid.shape)) > MAX_POINTS:
        problem = f"the grid has {count:,} points, past the limit of {MAX_POINTS:,}"
        raise study.document.error(("sweep", "vary"), problem, "Use fewer steps.")
    _check_values(grid)
    return grid


def _check_values(grid: Grid) -> None:
    """A value that no setting of the other dials allows is a slip. A combination that cannot be is only left out."""
    allowed: set[tuple[int, int]] = set()
    random = np.random.default_rng(0)
    for axis, size in enumerate(grid.shape):
        others = (*grid.shape[:axis], 1, *grid.shape[axis + 1 :])
        order = random.permutation(math.prod(others))[:_TRIES]
        for at in (at for at in range(size) if (axis, at) not in allowed):
            errors = []
            for flat in order:
                point = [int(place) for place in np.unravel_index(flat, others)]
                point[axis] = at
                try:
                    turned(grid.base, grid.dials, grid.values(point))
                except InputError as error:
                    errors.append(error)
                else:
                    allowed.update(enumerate(point))
                    break
            else:
                raise errors[0]


def run_sweep(study: Study, folder: Path, machines: Machines, progress: Progress) -> SweepResults:
    """Finished parts are kept in `folder`, and those already there are used again."""
    progress("Checking the grid", None)
    grid = plan_sweep(study)
    Experiment(grid.base)  # a fault in the flow files is told once, with its line
    bundles, parts, entries = _divide(grid)
    store, results = Store(folder), dict[str, str]()
    for part in parts.values():
        if (result := store.read(part)) is not None:
            results[part.name] = result
    reused, names = len(results), {part.name for part in parts.values()}
    doing = f"Sweeping {math.prod(grid.shape):,} points" + f", with {reused} of {len(names)} parts kept" * bool(reused)

    def keep(part: Part, result: str) -> None:
        store.write(part, result)
        results[part.name] = result
        progress(doing, len(results) / len(names))

    progress(doing, reused / len(names) if names else None)
    waiting = {part.name: part for part in parts.values() if part.name not in results}
    machines.run(bundles, list(waiting.values()), keep, lambda text: progress(text, None))
    store.keep_only(names)
    for points, part in parts.items():
        entries |= zip(points, json.loads(results[part.name]), strict=True)
    if all("refused" in entry for entry in entries.values()):
        (answer,) = run_points(grid.base, grid.dials, [grid.values(min(entries))], grid.question)
        raise answer if isinstance(answer, InputError) else InputError(entries[min(entries)]["refused"])
    measures, goals, refused = _tables(grid, entries)
    return SweepResults(study, grid, measures, goals, refused, _warnings(entries, measures), len(names), reused)


def _names_files(dial: Dial) -> bool:
    """Whether it may. Such dials are turned here, where the files are, and not by the workers."""
    endings = [path.split(".")[-1] + ":" for path in dial.paths if path.split(".")[0] == "river"]
    return bool(endings) and any(map(_FILE_KEYS.search, [*endings, *map(as_text, dial.values)]))


def _divide(grid: Grid) -> tuple[dict[str, Bundle], dict[tuple[Point, ...], Part], dict[Point, Any]]:
    """The bundles, the parts by their points, and the points already refused. None of it depends on the machines."""
    outer = [axis for axis, dial in enumerate(grid.dials) if _names_files(dial)]
    inner = [axis for axis in range(len(grid.dials)) if axis not in outer]
    order = outer + sorted(inner, key=lambda axis: _is_batched(grid.base, grid.dials[axis]))
    points = sorted(np.ndindex(grid.shape), key=lambda point: [point[axis] for axis in order])
    bundles, parts, refused = {}, {}, dict[Point, Any]()
    size = _part_size(grid)
    for places, group in itertools.groupby(points, lambda point: [point[axis] for axis in outer]):
        own, dials = list(group), [grid.dials[axis] for axis in outer]
        try:
            study = turned(grid.base, dials, [dial.values[at] for dial, at in zip(dials, places, strict=True)])
        except InputError as error:
            refused |= {point: refusal_entry(error) for point in own}
            continue
        bundle = Bundle.of(study)
        bundles[bundle.digest] = bundle
        for first in range(0, len(own), size):
            some = tuple(own[first : first + size])
            settings = [[grid.dials[axis].values[point[axis]] for axis in inner] for point in some]
            parts[some] = Part(
                bundle.digest, [grid.dials[axis] for axis in inner], settings, grid.question, code_digest()
            )
    return bundles, parts, refused


def _is_batched(base: Study, dial: Dial) -> bool:
    """A guess, which only orders the work: a path that is not yet in the study is most often a number's."""
    return all(batch_key(base, path) or (key_of(base, path) is None and dial.kind == "number") for path in dial.paths)


def _part_size(grid: Grid) -> int:
    spec = grid.base.spec
    work = (
        spec.replicates
        * spec.years
        * len(grid.question.alternatives)
        * (_RESERVOIR_COST if spec.river.reservoir else 1)
    )
    return max(1, min(_YEARS_IN_A_PART // work, math.prod(grid.shape) // 16, 128))


def _tables(grid: Grid, entries: dict[Point, Any]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    inner = [axis for axis, dial in enumerate(grid.dials) if not _names_files(dial)]
    metric = {
        (axis, point[axis]): value
        for point, entry in entries.items()
        for axis, value in zip(inner, entry.get("setting", ()), strict=False)
    }
    rows: dict[str, list[Any]] = {"measures": [], "goals": [], "refused": []}
    for index, point in enumerate(np.ndindex(grid.shape)):
        entry = entries[point]
        setting = [
            metric.get(place, as_text(value)) for place, value in zip(enumerate(point), grid.values(point), strict=True)
        ]
        for kind, own in ({"refused": [[entry["refused"]]]} if "refused" in entry else entry).items():
            if kind in rows:
                rows[kind] += [(index, *setting, *row) for row in own]
    first = ["point", *(dial.name for dial in grid.dials)]
    return (
        pd.DataFrame(rows["measures"], columns=[*first, *MEASURE_COLUMNS]),
        pd.DataFrame(rows["goals"], columns=[*first, *GOAL_COLUMNS]),
        pd.DataFrame(rows["refused"], columns=[*first, "problem"]),
    )


def _warnings(entries: dict[Point, Any], table: pd.DataFrame) -> list[str]:
    problems = [entries[point]["refused"] for point in sorted(entries) if "refused" in entries[point]]
    count, warnings = len(entries) - len(problems), extrapolation_warning(table.share_outside)
    if problems:
        warnings.append(
            f"{len(problems):,} of the {len(entries):,} points cannot be run, and are left out (see refused.csv). "
            f"The first: {problems[0]}."
        )
    notes = Counter(note for point in sorted(entries) for note in entries[point].get("notes", ()))
    warnings += [
        note if times == count else f"At {times:,} of the points: {note}" for note, times in notes.most_common(20)
    ]
    return warnings
