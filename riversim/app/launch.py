"""Start the workbench on loopback."""

import contextlib
import mimetypes
import shutil
import socket
import sys
import tempfile
import threading
import webbrowser
from dataclasses import replace
from pathlib import Path
from typing import cast

import uvicorn
from htmltools import RenderedHTML
from shiny import App, ui

from riversim.app import views
from riversim.app.answer import first_answer
from riversim.app.draft import Draft, draft_of
from riversim.app.guard import OwnPageOnly
from riversim.app.session import Workbench
from riversim.app.uploads import MAX_UPLOAD_BYTES
from riversim.errors import InputError
from riversim.study.loading import load_study

HOST = "127.0.0.1"
USUAL_PORT = 8000
FIRST_STUDY = "henrys-fork-winter"
MAX_MESSAGE_BYTES = MAX_UPLOAD_BYTES * 4 // 3 + 200_000  # files are sent as base64


def launch(study: str | None, *, port: int | None, open_browser: bool) -> None:
    """Serve until interrupted. The study's own files are only read."""
    loaded = load_study(study or FIRST_STUDY)
    mimetypes.add_type("text/javascript", ".js")  # the Windows registry may call these plain text
    mimetypes.add_type("text/css", ".css")
    with _bind(port) as listener, tempfile.TemporaryDirectory(prefix="riversim-", ignore_cleanup_errors=True) as home:
        workbench, port = Workbench(draft_of(loaded, Path(home))), listener.getsockname()[1]
        app = App(
            ui.page_html(views.page()), workbench.serve, static_assets={"/static": Path(__file__).parent / "static"}
        )
        app.on_shutdown(lambda: shutil.rmtree(home, ignore_errors=True))  # a termination signal skips the `with`
        config = uvicorn.Config(
            OwnPageOnly(app, port, cast(RenderedHTML, app.ui)["html"]),
            log_level="warning",
            proxy_headers=False,
            ws_max_size=MAX_MESSAGE_BYTES,
            ws_per_message_deflate=False,
            ws_ping_interval=None,
            timeout_graceful_shutdown=2,
        )
        with contextlib.suppress(KeyboardInterrupt):
            _warm(workbench.start)
            address = f"http://{HOST}:{port}/"
            print(f"The workbench is at {address}\nPress Ctrl+C to stop it.", flush=True)
            if open_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            uvicorn.Server(config).run([listener])


def _bind(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((HOST, 0))
        problem = f"port {port} cannot be used ({str(error.strerror).partition(' (')[0]})"
        raise InputError(problem, key="--port", mend="Choose another, or leave --port out.") from error


def _warm(draft: Draft) -> None:
    """Load the compiled engine before the first slider moves. The page will show any error in the study."""

    def tell(doing: str, share: float | None) -> None:
        if doing.startswith("Compiling"):
            print(f"{doing}...", file=sys.stderr, flush=True)

    with contextlib.suppress(InputError):
        first_answer(replace(draft, data=draft.data | {"replicates": 1}), tell)
