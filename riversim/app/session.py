"""A Shiny session: the page's events go to a bench, and the answer follows its draft."""

import asyncio
import copy
import logging
import mimetypes
import secrets
from collections.abc import Callable, Coroutine, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from urllib.parse import quote

from shiny import Inputs, Outputs, Session, reactive
from starlette.responses import Response

from riversim.app import views
from riversim.app.answer import Answer, complete_answer, first_answer, report_file, workbook_file
from riversim.app.bench import Bench
from riversim.app.draft import Draft
from riversim.decisions.comparison import Progress
from riversim.errors import InputError

MAX_REMEMBERED = 20
PAUSE = 0.4  # seconds without a change before the further runs start
_DRAWS = ("flow", "flow_option")
_FILES = {"report": report_file, "workbook": workbook_file}

log = logging.getLogger("riversim.app")


class Superseded(Exception):
    """Stops a run whose draft has been changed."""


@dataclass
class Workbench:
    """What the sessions share."""

    start: Draft
    benches: dict[str, Bench] = field(default_factory=dict)  # by a tab's token, so that reloading loses nothing
    engine: Executor = field(default_factory=lambda: ThreadPoolExecutor(1))
    further: Executor = field(default_factory=lambda: ThreadPoolExecutor(1))  # never holds up the next change
    drawing: Executor = field(default_factory=lambda: ThreadPoolExecutor(1))  # matplotlib's settings are global

    def bench_for(self, token: str) -> tuple[str, Bench]:
        """A new token, and a copy of the old one's bench: a duplicated tab goes its own way."""
        bench, token = copy.copy(self.benches.get(token) or Bench(self.start)), secrets.token_hex(16)
        self.remember(token, bench)
        return token, bench

    def remember(self, token: str, bench: Bench) -> None:
        self.benches.pop(token, None)
        self.benches = dict([*self.benches.items(), (token, bench)][-MAX_REMEMBERED:])

    def serve(self, input: Inputs, output: Outputs, session: Session) -> None:
        tab = Tab(self, session)
        session.on_ended(tab.close)

        @reactive.effect
        @reactive.event(input.event)
        async def _heard() -> None:
            await tab.hear(input.event())


class Tab:
    def __init__(self, workbench: Workbench, session: Session) -> None:
        self.workbench, self.session = workbench, session
        self.token, self.bench = "", Bench(workbench.start)
        self.heard = 0  # the number of the page's last event
        self.answer: Answer | None = None
        self.following: Draft | None = None
        self.run: asyncio.Task[None] | None = None
        self.settled = False  # whether the answer or the problem is that of the draft
        self.problem = self.wrong_key = self.doing = ""
        self.tasks: set[asyncio.Task[None]] = set()

    def close(self) -> None:
        self.following = None
        for task in self.tasks:
            task.cancel()

    async def hear(self, event: Mapping[str, Any]) -> None:
        if event["do"] == "hello":
            self.token, self.bench = self.workbench.bench_for(str(event.get("value")))
        elif event["do"] == "download":
            self._start(self._download(str(event["value"])))
        else:
            await self._handle(event)
        self.heard = event["number"]
        self.workbench.remember(self.token, self.bench)
        if self.following is not self.bench.draft:
            self.following, self.settled, self.doing = self.bench.draft, False, "Working"
            self.run = self._start(self._follow(self.bench.draft))
        await self.show()

    async def _handle(self, event: Mapping[str, Any]) -> None:
        try:
            await _in(self.workbench.drawing if event["do"] in _DRAWS else None, self.bench.handle, event)
        except Exception as error:  # Shiny would end the session
            self.bench.refusal = self._worded(error)

    def _start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self.tasks.add(task)
        task.add_done_callback(self.tasks.discard)
        return task

    async def show(self) -> None:
        if self.answer and self.answer.draft.opened is not self.bench.draft.opened and self.problem:
            self.answer = None  # another study's
        parts = views.editing_parts(self.bench, self.wrong_key)
        parts |= views.answer_parts(self.bench, self.answer, self.problem)
        complete = self.settled and (bool(self.problem) or bool(self.answer and self.answer.complete))
        state = "complete" if complete else "answered" if self.settled else "working"
        message = {"heard": self.heard, "token": self.token, "parts": parts, "state": state, "doing": self.doing}
        await self.session.send_custom_message("show", message | {"textRefused": bool(self.bench.text_refusal)})

    async def _follow(self, draft: Draft) -> None:
        """The main result at once; then, if the user has paused, what takes further runs."""
        progress = self._progress(draft)
        try:
            first = partial(first_answer, earlier=self.answer)
            answer = await _in(self.workbench.engine, _unless_superseded, first, draft, progress)
            await self._settle(draft, answer)
            await asyncio.sleep(PAUSE)
            await self._settle(
                draft, await _in(self.workbench.further, _unless_superseded, complete_answer, answer, progress)
            )
        except Superseded:
            pass
        except Exception as error:
            if self.following is draft:
                self.problem, self.wrong_key = self._worded(error), getattr(error, "key", None) or ""
                self.settled, self.doing = True, ""
                await self.show()

    async def _settle(self, draft: Draft, answer: Answer) -> None:
        if self.following is not draft:
            raise Superseded
        self.answer, self.bench.means, self.settled = answer, answer.baseline_means, True
        self.problem = self.wrong_key = self.doing = ""
        await self.show()

    def _progress(self, draft: Draft) -> Progress:
        """Called from the run's thread."""
        loop = asyncio.get_running_loop()

        def tell(doing: str, share: float | None) -> None:
            if self.following is not draft:
                raise Superseded
            if doing.startswith("Compiling"):
                self.doing = doing
                loop.call_soon_threadsafe(lambda: self._start(self.show()))

        return tell

    def _worded(self, error: Exception) -> str:
        if isinstance(error, InputError | OSError):
            return self.bench.draft.folder.hidden_in(error)
        log.error("The workbench met a fault", exc_info=error)
        return (
            f"riversim met a fault of its own ({type(error).__name__}: {error})\n"
            "  Your edits are kept. The details are in the window where you started it."
        )

    async def _download(self, what: str) -> None:
        try:
            name, content = await self._file(what)
        except Exception as error:
            self.bench.refusal = self._worded(error)
            await self.session.send_custom_message("download", {})
            await self.show()
            return
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name)}"}
        kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
        address = self.session.dynamic_route(what, lambda _: Response(content, headers=headers, media_type=kind))
        await self.session.send_custom_message("download", {"address": address})

    async def _file(self, what: str) -> tuple[str, bytes]:
        """The study even if it is wrong, so that edits can be taken away; results only of the draft as it stands."""
        if what not in _FILES:
            return await _in(None, self.bench.draft.as_file)
        while self.run and not self.run.done():
            await asyncio.wait([self.run])
        if self.problem or self.answer is None:
            raise InputError(f"There is no {what} until the study is mended.")
        return await _in(self.workbench.drawing, _FILES[what], self.answer)


def _unless_superseded(work: Callable[[Any, Progress], Answer], subject: Any, progress: Progress) -> Answer:
    progress("Waiting", None)
    return work(subject, progress)


async def _in(threads: Executor | None, work: Callable[..., Any], *arguments: Any) -> Any:
    return await asyncio.get_running_loop().run_in_executor(threads, work, *arguments)
