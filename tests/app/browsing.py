"""A workbench in its own process and a headless Chromium, for the tests and the benchmark."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
NO_BROWSER = "no Chromium: install one, run `playwright install chromium`, or set RIVERSIM_CHROMIUM to its path"


def find_chromium(playwright):
    """The one that RIVERSIM_CHROMIUM names, or one on PATH, or Playwright's own; None if there is none."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    own = playwright.chromium.executable_path
    found = [os.environ.get("RIVERSIM_CHROMIUM"), *map(shutil.which, names), own if Path(own).is_file() else None]
    return next(filter(None, found), None)


def launch_chromium(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=_FLAGS)


@contextmanager
def serving(*arguments, **options):
    """Gives the address of `riversim serve`, and stops it afterwards."""
    command = [sys.executable, "-m", "riversim", "serve", *map(str, arguments), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            line = server.stdout.readline()
            address = re.search(r"http://\S+", line)
            assert address, f"riversim serve did not start: {line}"
            yield address[0]
        finally:
            server.terminate()


def settled(page, state="complete"):
    """Wait until the page shows the answer to everything done so far. `answered` does not wait for the hypotheses."""
    page.wait_for_selector(f"body:is([data-state={state}], [data-state=complete])")
