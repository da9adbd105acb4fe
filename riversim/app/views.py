"""The parts of the page as HTML. Every string that goes into a template is escaped there."""

import calendar
from functools import cache
from typing import Any

import jinja2

from riversim.app.answer import Answer
from riversim.app.bench import Bench
from riversim.app.draft import bare
from riversim.app.form import SHARED
from riversim.app.trajectories import pen, trajectories
from riversim.app.uploads import MAX_UPLOAD_BYTES
from riversim.study.display import labels, printable
from riversim.study.document import read_document
from riversim.study.examples import examples


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["text"] = printable
    environment.globals |= {"pen": pen, "SHARED": SHARED, "MONTHS": calendar.month_abbr[1:]}
    return environment


def _render(template: str, **values: Any) -> str:
    return _templates().get_template(f"{template}.html").render(values)


@cache
def _shipped_titles() -> dict[str, str]:
    return {name: str(read_document(path).data.get("title") or name) for name, path in examples().items()}


def page() -> str:
    return _render("page", limit=MAX_UPLOAD_BYTES)


def editing_parts(bench: Bench, wrong_key: str) -> dict[str, str]:
    """The parts that hold controls, by the id of their place in the page."""
    draft = bench.draft
    flows = {name: bare(draft.data, ("river", "flows", name, "file")) for name in draft.spec.river.flows}
    return {
        "study-choice": _render(
            "choice", draft=draft, title=bare(draft.data, ("title",)) or draft.name, shipped=_shipped_titles()
        ),
        "tools": _render("tools", bench=bench),
        "refusal": _render("refusal", bench=bench),
        "editor": _render("editor", form=bench.form(), wrong_key=wrong_key),
        "flow-check": _render("flow", check=bench.flow, flows=flows),
        "study-text": _render("text", bench=bench),
    }


def answer_parts(bench: Bench, answer: Answer | None, problem: str) -> dict[str, str]:
    """With a problem, the last answer stays in view, marked as out of date."""
    wrong = _render("problem", answer=answer, problem=problem)
    if answer is None:
        return {"wrong": wrong, "answer": ""}
    spec = answer.results.study.spec
    measure = bench.measure if bench.measure in spec.measures else next(iter(spec.measures))
    chosen = bench.form().chosen
    banded = chosen if chosen in spec.alternatives else spec.baseline
    plot = trajectories(answer.results, measure, banded if bench.spread else None)
    plotted = {"plot": plot, "measure": measure, "measures": labels(spec.measures), "spread": bench.spread}
    return {"wrong": wrong, "answer": _render("answer", answer=answer, problem=problem, spec=spec, **plotted)}
