"""Uncertain parameters: draws from the ranges that a study states, and from a calibration's posterior."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from riversim.engine.populations import Stock
from riversim.engine.streams import uniforms
from riversim.errors import InputError
from riversim.study.document import Key, dotted
from riversim.study.loading import Study, varies_by_replicate
from riversim.study.paths import find, value_at
from riversim.tables import Table, read_table

PARAMETER_SETS = 1024  # replicate r has set r modulo this
SAME = 1e-5  # a river file's value counts as the best fit if it is this close, relatively


@dataclass(frozen=True)
class Draws:
    """Each array is [set], for the PARAMETER_SETS sets."""

    values: dict[Key, np.ndarray]
    rows: np.ndarray | None  # of the posterior's tables
    notes: list[str]

    @property
    def varies(self) -> bool:
        return bool(self.values) or self.rows is not None


def draw_parameters(study: Study) -> Draws:
    spec, sets = study.spec, np.arange(PARAMETER_SETS)
    values = {
        key: triangular(uniforms(spec.seed, parameter_stream(key), 1, sets)[0], low, value_at(spec, key), high)
        for key, (low, high) in study.ranges.items()
    }
    if spec.river.posterior is None:
        return Draws(values, None, [])
    table, columns = _posterior_table(study, "draws")
    # Every draw is used equally often, in an order that the seed sets. Row 0 is the best fit, not a draw.
    order = np.argsort(uniforms(spec.seed, "posterior", 1, np.arange(max(len(table) - 1, 1)))[0])
    rows, notes = np.minimum(1 + order[sets % len(order)], len(table) - 1), []
    if not spec.river.posterior.converged:
        notes.append("The river's calibration had not converged, so its values and their uncertainty may be wrong.")
    for path, column in columns.items():
        if path.startswith("river."):
            key = _drawn_key(study, path, column[0])
            if key is None:
                notes.append(
                    f"{path} is no longer at its calibrated value, so the calibration's draws of it were not used."
                )
            else:
                _check_draws(study, key, table, column)
                values[key] = column[rows]
        elif path.split(".")[0] not in ("draw", "initial", "management"):  # those are not the river's
            mend = "Give the table its headings back, or calibrate again."
            raise InputError(f"'{path}' is not a parameter's path", file=table.path, line=table.header_line, mend=mend)
    return Draws(values, rows, notes)


def parameter_stream(key: Key) -> str:
    """An alternative that repeats a rule of `management` meets the same luck in it."""
    return "parameter/" + dotted(("management", *key[2:]) if key[0] == "alternatives" else key)


def triangular(u: np.ndarray, low: float, mode: float, high: float) -> np.ndarray:
    rising, falling = np.sqrt(u * (high - low) * (mode - low)), np.sqrt((1 - u) * (high - low) * (high - mode))
    return np.where(u * (high - low) < mode - low, low + rising, high - falling)


def _drawn_key(study: Study, path: str, best: float) -> Key | None:
    """The key of a calibrated parameter, unless the user has since changed or removed it."""
    try:
        key = find(study.spec, path)
    except InputError:
        return None
    unchanged = varies_by_replicate(study.spec, key) and abs(value_at(study.spec, key) - best) <= SAME * abs(best)
    return key if unchanged else None


def refusal_alone(study: Study, key: Key, value: float | str) -> str | None:
    """As `Study.refusal`, but a share that moves is not summed with its fellows, which may vary with it."""
    if key[-2] == "to" and isinstance(value, float):
        return None if 0 <= value <= 1 else f"{value:g} is not a share between 0 and 1"
    return study.refusal(key, value)  # type: ignore[arg-type]


def _check_draws(study: Study, key: Key, table: Table, column: np.ndarray) -> None:
    for row in (int(np.argmin(column)), int(np.argmax(column))):
        if problem := refusal_alone(study, key, float(column[row])):
            raise InputError(
                problem, file=table.path, line=int(table.lines[row]), key=dotted(key), mend="Calibrate again."
            )


def _posterior_table(study: Study, which: str) -> tuple[Table, dict[str, np.ndarray]]:
    path = study.file_at(("river", "posterior", which))
    status = path.stat()
    return _read_numbers(path, status.st_mtime_ns, status.st_ctime_ns, status.st_size)


@lru_cache(maxsize=8)
def _read_numbers(path: Path, *stamp: int) -> tuple[Table, dict[str, np.ndarray]]:
    table = read_table(path)
    return table, {table.headings[name]: table.numbers(name, required=True) for name in table.columns}


def state_columns(stock: Stock) -> dict[str, int]:
    """The headings of a calibration's state table, and the row of the state that each holds."""
    columns = {}
    for name, population in stock.real.items():
        for (group, age, section), cell in np.ndenumerate(population.cells):
            columns[
                f"{name}|{stock.section_names[section]}|age {age}"
                + (f"|group {group + 1}" if len(population.cells) > 1 else "")
            ] = int(cell)
        columns |= {
            f"{name}|{section}|eggs": int(row)
            for section, row in zip(stock.section_names, population.eggs, strict=True)
        }
    return columns


def deviate_column(species: str) -> str:
    """The heading of the last year's recruitment deviation, in standard deviations."""
    return f"{species}|deviate"


def calibrated_state(study: Study, stock: Stock, rows: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The state [row, set] in which the data end, NaN where it is not given; and each species' last deviate."""
    table, columns = _posterior_table(study, "state")
    if len(table) != len(_posterior_table(study, "draws")[0]):
        raise InputError(
            "the state and the draws have different numbers of rows", file=table.path, mend="Calibrate again."
        )
    state, wanted = np.full((stock.layout.state, len(rows)), np.nan), state_columns(stock)
    for heading, row in wanted.items():
        if heading in columns and (columns[heading] >= 0).all():
            state[row] = columns[heading][rows]
        elif heading not in columns and any(
            heading.startswith(f"{name}|") for name, one in stock.real.items() if one.species.sterile
        ):
            state[row] = 0
        else:
            mend = "Calibrate again after changing species, sections or ages, or use `initial: equilibrium`."
            raise InputError(f"the calibrated state has no numbers for '{heading}'", file=table.path, mend=mend)
    for heading in columns.keys() - wanted.keys() - set(map(deviate_column, stock.real)):
        mend = "Calibrate again, or use `initial: equilibrium`."
        raise InputError(f"the river has no place for the calibrated '{heading}'", file=table.path, mend=mend)
    return state, {name: columns[deviate_column(name)][rows] for name in stock.real if deviate_column(name) in columns}
