"""The report of an optimisation, and the study that holds its winner."""

from collections.abc import Sequence

import pandas as pd

from riversim.amounts import amount
from riversim.decisions.constraints import Reading, scale_of
from riversim.decisions.judging import SAFETY, Trial, choices
from riversim.decisions.optimize import WIDE_REPLICATES, Optimum
from riversim.decisions.results import evidence_of
from riversim.report.charts import trajectories
from riversim.report.display_tables import decision_tables, goal_tables, measures_table
from riversim.report.page import Block, Section, Table
from riversim.report.search import SearchReport, counted
from riversim.report.search_policy_charts import front_chart, profile_chart, trials_chart
from riversim.report.water_charts import hydrographs
from riversim.study.display import Scale, labels, listed, number, quoted
from riversim.study.document import dump_document
from riversim.study.export import portable
from riversim.study.loading import Study

_EDGE = 0.005  # of a range


def optimize_report(optimum: Optimum) -> SearchReport:
    problem, results = optimum.problem, optimum.results
    spec, fresh_seed, decision = problem.study.spec, results.study.spec.seed, evidence_of(results).decision
    tables = {"policy": _policy_frame(optimum), "constraints": _constraints_frame(optimum), "summary": results.summary}
    tables |= {"goals": results.goals, "decisions": results.decisions}
    tables |= {"front": _trials_frame(optimum, optimum.front), "trials": _trials_frame(optimum, optimum.trials)}
    beside: list[Block] = [
        measures_table(results),
        *goal_tables(results),
        trajectories(results, list(spec.measures)[:4]),
    ]
    search = [trials_chart(optimum), profile_chart(optimum)] if not optimum.front else []
    return SearchReport(
        problem.study,
        "optimize",
        f"{counted(optimum.tried, 'policy', 'policies')} tried; judged on "
        f"{counted(spec.replicates, 'fresh replicate')} of {counted(spec.years, 'year')}",
        _finding(optimum),
        [_policy_table(optimum), _constraints_table(optimum), _front_table(optimum)],
        [*_warnings(optimum), *results.warnings],
        [
            Section("The trade-off", [front_chart(optimum)]),
            Section("Beside the baseline", [*beside, hydrographs(results)]),
            Section("Under rival hypotheses", [decision.sentence if decision else None, *decision_tables(results)]),
            Section("The search", [*search, _method(optimum)]),
        ],
        {name: table for name, table in tables.items() if len(table)},
        {
            "status": optimum.status,
            "policy": {dial.name: value for dial, value in zip(problem.dials, optimum.winner.setting, strict=True)},
            "policies_tried": optimum.tried,
            "fresh_seed": fresh_seed,
        },
        _study_files("study.yaml", results.study)
        | (_study_files("front.yaml", optimum.front_study) if optimum.front_study else {}),
    )


def _study_files(name: str, study: Study) -> dict[str, bytes]:
    data, tables = portable(study)
    text = "# Written by riversim optimize. The seed is that of the fresh draws, which the search never saw.\n"
    return {name: (text + dump_document(data)).encode()} | {name: path.read_bytes() for name, path in tables.items()}


def _change(optimum: Optimum, index: int) -> str:
    """`“Adults” at 7,200 fish, against the baseline's 6,200 (+1,000 ± 20)`."""
    scale, winner = scale_of(optimum.problem.study.spec, optimum.problem.objectives[index].name), optimum.winner
    own, usual = (scale.mean(trial.values[index]) for trial in (winner, optimum.baseline))
    margin = f" ± {number(2 * winner.errors[index] * scale.factor, digits=2)}" * bool(winner.errors[index])
    change = f"{scale.text(winner.gains[index], signed=True)}{margin}"
    return f"{quoted(scale.label)} at {scale.with_unit(own)}, against the baseline's {usual} ({change})"


def _broken(optimum: Optimum, trial: Trial) -> str:
    spec, pairs = optimum.problem.study.spec, zip(optimum.problem.limits, trial.readings, strict=True)
    return listed([quoted(limit.in_words(spec)) for limit, reading in pairs if not reading.is_met])


def _finding(optimum: Optimum) -> list[str]:
    problem, winner = optimum.problem, optimum.winner
    changes = "; and ".join(_change(optimum, index) for index in range(len(problem.objectives)))
    if optimum.status == "infeasible":
        return [
            f"No policy found keeps every constraint. The closest breaks {_broken(optimum, optimum.searched)}.",
            "Relax a constraint, or widen what may vary.",
        ]
    if optimum.status == "not_confirmed":
        return [
            f"The best policy found did not hold up: on fresh draws it breaks {_broken(optimum, winner)}.",
            "Run more replicates, or relax the constraint.",
        ]
    kept = ["It keeps every constraint on those draws."] * bool(problem.limits)
    if not optimum.baseline.is_feasible:
        kept.append(f"The baseline itself breaks {_broken(optimum, optimum.baseline)}.")
    if len(optimum.front) > 1:
        names = " and ".join(quoted(scale_of(problem.study.spec, one.name).label) for one in problem.objectives)
        return [
            f"{names} trade off: {len(optimum.front)} policies run from the best on one to the best on the other.",
            f"On fresh draws the most even of them, written as “optimized”, puts {changes}.",
            *kept,
        ]
    if optimum.status == "better":
        return [f"On fresh draws, the best policy found puts {changes}.", *kept]
    if not optimum.baseline.is_feasible:
        return [f"Keeping the constraints has a price: on fresh draws, the best policy found puts {changes}.", *kept]
    opening = "Nothing found beats the baseline" + " within the constraints" * bool(problem.limits)
    return [f"{opening}. On fresh draws, the best policy puts {changes}.", *kept]


def _warnings(optimum: Optimum) -> list[str]:
    problem, spec, warnings = optimum.problem, optimum.problem.study.spec, []
    edges = [
        quoted(dial.label)
        for dial, value in zip(problem.dials, optimum.winner.setting, strict=True)
        if dial.kind in ("number", "whole") and (at := (amount(value) or (0, ""))[0])
        if min(at - dial.low, dial.high - at) <= _EDGE * (dial.high - dial.low)
    ]
    if edges and optimum.is_feasible:
        verb = "lies at an end of its range" if len(edges) == 1 else "lie at an end of their ranges"
        warnings.append(f"{listed(edges)} {verb}. If a wider range is possible, it may do better.")
    if spec.hydrology.sequence == "historical" and spec.river.flows:
        warnings.append(
            "The fresh draws meet the same historical flows as the search, so the policy is fitted to them."
        )
    if spec.replicates < 30 and evidence_of(optimum.results).is_random:
        warnings.append(
            f"With {counted(spec.replicates, 'replicate')}, the choice and its check are both largely luck."
        )
    if broken := sum(not trial.is_feasible for trial in optimum.front) * optimum.is_feasible:
        warnings.append(f"On fresh draws, {broken} of the policies along the trade-off broke a constraint.")
    if refused := [trial.refusal for trial in optimum.trials if trial.refusal]:
        warnings.append(f"{len(refused):,} of the policies tried could not be run. The first: {refused[0].problem}.")
    return warnings


def _policy_table(optimum: Optimum) -> Table:
    rows = [
        (
            dial.label,
            dial.shown(value),
            counted(choices(dial) or 0, "choice")
            if dial.kind == "list"
            else f"{dial.shown(dial.written(dial.low))} to {dial.shown(dial.written(dial.high))}",
        )
        for dial, value in zip(optimum.problem.dials, optimum.winner.setting, strict=True)
    ]
    template = labels(optimum.problem.study.spec.alternatives)[optimum.problem.template]
    heading = "Best found" if optimum.is_feasible else "Closest found"
    frame = pd.DataFrame(rows, columns=["Varied", heading, "Searched"])
    return Table(frame, "The policy", f"All else is as in {quoted(template)}. study.yaml holds it beside the baseline.")


def _readings(scale: Scale, usual: Reading, own: Reading) -> list[str]:
    """With enough figures to tell the policy's from the level that it must keep."""
    close = bool(own.slack) and scale.text(own.value) == scale.text(own.required)
    return [scale.with_unit(number(one.value * scale.factor, digits=5 if close else 3)) for one in (usual, own)]


def _constraints_table(optimum: Optimum) -> Table:
    spec, limits = optimum.problem.study.spec, optimum.problem.limits
    rows = [
        (limit.in_words(spec), *_readings(limit.scale(spec), usual, own), "yes" if own.is_met else "no")
        for limit, usual, own in zip(limits, optimum.baseline.readings, optimum.winner.readings, strict=True)
    ]
    return Table(pd.DataFrame(rows, columns=["Constraint", "Baseline", "This policy", "Kept"]), "On fresh draws")


def _front_table(optimum: Optimum) -> Table:
    problem = optimum.problem
    scales = [scale_of(problem.study.spec, one.name) for one in problem.objectives]
    rows = [
        [
            f"front_{at}" + "\noptimized" * (trial is optimum.winner) if trial.is_feasible else "breaks a constraint",
            *(scale.mean(value) for scale, value in zip(scales, trial.values, strict=False)),
            *(dial.shown(value) for dial, value in zip(problem.dials[:5], trial.setting, strict=False)),
        ]
        for at, trial in enumerate(optimum.front if len(optimum.front) > 1 else (), 1)
    ]
    headings = ["Policy", *(scale.heading for scale in scales), *(dial.label for dial in problem.dials[:5])]
    marked = [at for at, trial in enumerate(optimum.front) if trial is optimum.winner]
    return Table(
        pd.DataFrame(rows, columns=headings), "The trade-off", "front.yaml holds them as alternatives.", marked
    )


def _method(optimum: Optimum) -> str:
    spec = optimum.problem.study.spec
    margin = f" Each constraint had to hold by {SAFETY:g} standard errors." * bool(optimum.problem.limits)
    return (
        f"The search tried {counted(len(optimum.trials), 'policy', 'policies')} on the same "
        f"{counted(min(spec.replicates, WIDE_REPLICATES), 'replicate')}, and refined the best on {spec.replicates:,}, "
        f"with seed {spec.seed}.{margin} Whatever wins a search was partly lucky, so the results above come from seed "
        f"{optimum.results.study.spec.seed}, which had no part in the choice; ± is two standard errors. "
        "Fresh draws guard against luck, not against a wrong model, and "
        "no search can prove that a better policy does not exist."
    )


def _policy_frame(optimum: Optimum) -> pd.DataFrame:
    dials, name = optimum.problem.dials, list(optimum.results.study.spec.alternatives)[1]
    rows = [
        (dial.name, path.replace(".optimized.", f".{name}.", 1), value)
        for dial, value in zip(dials, optimum.winner.metric, strict=True)
        for path in dial.paths
    ]
    return pd.DataFrame(rows, columns=["name", "path", "value"], dtype=object)


def _constraints_frame(optimum: Optimum) -> pd.DataFrame:
    problem = optimum.problem
    rows = [
        (limit.name, limit.in_words(problem.study.spec), own.required, own.value, own.error, usual.value, own.is_met)
        for limit, usual, own in zip(problem.limits, optimum.baseline.readings, optimum.winner.readings, strict=True)
    ]
    return pd.DataFrame(rows, columns=["name", "constraint", "required", "value", "se", "baseline", "kept"])


def _trials_frame(optimum: Optimum, trials: Sequence[Trial]) -> pd.DataFrame:
    """A row for each value of each policy, so that no name of a user's can clash with a column's."""
    problem, rows = optimum.problem, []
    for count, trial in enumerate(trials, 1):
        if trial.refusal is None:
            entries = [
                *zip(["varied"] * len(problem.dials), (dial.name for dial in problem.dials), trial.metric, strict=True),
                *(
                    ("objective", one.name, float(value))
                    for one, value in zip(problem.objectives, trial.values, strict=True)
                ),
                *(("constraint", one.name, own.value) for one, own in zip(problem.limits, trial.readings, strict=True)),
            ]
            rows += [(count, trial.is_feasible, *entry) for entry in dict.fromkeys(entries)]
    return pd.DataFrame(rows, columns=["policy", "feasible", "role", "name", "value"])
