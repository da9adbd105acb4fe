"""A comparison that runs only the alternatives that have changed.

An alternative's results depend on the others only through the baseline, which sets the start, and through the years of
the record that all of them can use. The page still replaces this result with that of a whole run once the user pauses.
"""

from typing import Any

import numpy as np

from riversim.app.draft import bare
from riversim.decisions.comparison import Progress, run_alternative, thread_pool
from riversim.decisions.evidence import Evidence
from riversim.decisions.results import Results, evidence_of
from riversim.engine.experiment import Experiment
from riversim.study.loading import Study

_WORDS = ("title", "description", "label", "units")  # keys that change no number


def rerun(study: Study, earlier: Results, progress: Progress) -> Results | None:
    """None where a whole run is needed."""
    before, names = evidence_of(earlier), study.spec.alternatives
    if _setting(study) != _setting(before.study):
        return None
    same = [name for name in names if name in before.outcomes and _rules(study, name) == _rules(before.study, name)]
    if study.spec.baseline not in same:
        return None
    experiment = Experiment.with_uncertainty(study)
    if not np.array_equal(experiment.supply.pool, before.experiment.supply.pool):
        return None
    with thread_pool() as pool:
        outcomes = {
            name: before.outcomes[name]
            if name in same
            else run_alternative(experiment, name, pool, lambda share: progress("Simulating", share))
            for name in names
        }
    if not all(np.isfinite(yearly).all() for one in outcomes.values() for yearly in one.yearly.values()):
        return None  # the whole run says what is wrong
    with study.locating():
        return Results(Evidence(experiment, outcomes))


def _setting(study: Study) -> tuple[Any, ...]:
    """All but the alternatives. A draft's folder never has one of its files replaced."""
    shared = {key: value for key, value in study.document.data.items() if key not in (*_WORDS, "alternatives")}
    return study.root, study.spec.baseline, repr(shared)


def _rules(study: Study, name: str) -> str:
    own = bare(study.document.data, ("alternatives", name)) or {}
    return repr({key: value for key, value in own.items() if key not in _WORDS})
