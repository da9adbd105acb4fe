"""The calibrated river: an ordinary river file, with tables of draws and of the state in which the data end."""

import os
import shutil
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from riversim.calibration.diagnosis import UNINFORMED, Diagnosis
from riversim.calibration.fitting import Fit
from riversim.calibration.tables import INTERVAL, rounded
from riversim.engine.parameters import deviate_column, state_columns
from riversim.study.display import number, printable
from riversim.study.document import Key, dotted, dump_document
from riversim.study.export import portable
from riversim.study.paths import value_at
from riversim.study.provenance import is_annotated
from riversim.study.schema import StudySpec
from riversim.tables import write_csv

RIVER, DRAWS, STATE = "river.yaml", "draws.csv", "state.csv"


def draws_table(fit: Fit) -> pd.DataFrame:
    """Draw 0 is the best fit."""
    kept = min(len(fit.points), 1 + fit.problem.calibration.spec.draws)
    columns = {dotted(key): rounded(values[:kept]) for key, values in fit.by_key.items()}
    return pd.DataFrame({"draw": np.arange(kept)} | columns)


def state_table(fit: Fit) -> pd.DataFrame:
    problem, kept = fit.problem, slice(1 + fit.problem.calibration.spec.draws)
    run = problem.run(fit.points[kept])
    fish = np.where(run.final > 1e-9, run.final, 0)
    columns = {heading: fish[row] for heading, row in state_columns(run.experiment.builder.stock).items()}
    last = problem.deviates(fit.points[kept], problem.weights(fit.spreads[kept]))[..., -1]
    columns |= {deviate_column(name): last[:, index] for index, name in enumerate(problem.calibration.deviations)}
    return pd.DataFrame({heading: rounded(values) for heading, values in columns.items()})


def write_river(diagnosis: Diagnosis, folder: Path, *, seen_from: Path | None = None) -> None:
    """With `seen_from`, the river's data files are not copied, but named by their paths from that folder."""
    fit, study = diagnosis.fit, diagnosis.fit.problem.calibration.study
    data, files = portable(study)
    for key in study.table_keys() if seen_from else ():
        _put(data, study.spec, key, Path(os.path.relpath(study.file_at(key), seen_from)).as_posix())
    for name, path in () if seen_from else files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(path, folder / name)
    for key in (key for key in fit.by_key if key[0] == "river"):
        _put(data, study.spec, key, _fitted_value(diagnosis, key))
    title = " ".join(printable(fit.problem.calibration.title).split())
    data["river"]["posterior"] = {"draws": DRAWS, "state": STATE, "next_year": study.spec.run_years.stop}
    data["river"]["posterior"] |= {"source": title} | ({} if fit.converged else {"converged": False})
    heading = (
        "# THIS FIT HAS NOT CONVERGED: see its report before you rely on it.\n" * (not fit.converged)
        + f"# Written by `riversim calibrate`: {title}\n"
        + f"# Each replicate of a study takes one row of {DRAWS} in place of the fitted values below.\n"
        + "# A value that you change here is used as it stands, without its draws.\n"
    )
    text = heading + dump_document({"format": 1} | data["river"])
    (folder / RIVER).write_text(text, encoding="utf-8", newline="\n")
    write_csv(draws_table(fit), folder / DRAWS)
    write_csv(state_table(fit), folder / STATE)


def _fitted_value(diagnosis: Diagnosis, key: Key) -> dict[str, Any]:
    """A value that the data do not inform stays an assumption."""
    values = diagnosis.fit.by_key[key]
    one = next((one for one in diagnosis.flags if key in one.keys), None)
    low, high = map(number, np.quantile(values[1:], INTERVAL))
    uninformed = one is not None and UNINFORMED in diagnosis.flags[one]
    source = f"{'Calibrated, but the data do not inform it' if uninformed else 'Calibrated'}; 90% from {low} to {high}"
    if one is not None:
        source += f". Prior: {one.prior}" + f". {one.source}" * bool(one.source)
    return {"value": float(rounded(values[0])), "basis": "assumed" if uninformed else "fitted", "source": source[:5000]}


def _put(data: Any, spec: StudySpec, key: Key, value: Any) -> None:
    """Write a value at a validated study's key, spelling out whatever the file left short or unsaid on the way."""
    node, annotated = data, False
    for depth, name in enumerate(key[:-1], start=1):
        if name == 0 and not isinstance(node, list):  # one item that stands for a list of one
            continue
        holder, slot = node, cast(Any, name)
        if is_annotated(holder[slot] if isinstance(holder, list) else holder.get(slot), key[:depth]):
            holder, slot, annotated = holder[slot], "value", True
        if isinstance(holder, dict) and slot not in holder:
            holder[slot] = {}
        whole = value_at(spec, key[:depth])
        if isinstance(whole, dict) and not isinstance(holder[slot], dict):  # names that stand for weights of 1
            holder[slot] = dict(whole)
        node = holder[slot]
    node[key[-1]] = value["value"] if annotated and isinstance(value, dict) else value
