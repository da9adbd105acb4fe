"""From a slider's move to the new result on the screen, timed inside the browser: python benchmarks/workbench.py

The study is also run in this process between moves, as a whole, for comparison.
"""

import sys
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from riversim import load_study
from riversim.app.session import PAUSE
from riversim.decisions.results import compare

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "app"))
from browsing import NO_BROWSER, find_chromium, launch_chromium, serving, settled

STUDIES = ("henrys-fork-winter", "henrys-fork-reservoir", "spokane-regulations")
ROUNDS = 7

# From the slider's `input` event until the frame with the new table has been painted.
STOPWATCH = """() => { window.stopwatch = new Promise((resolve) => {
    const table = () => document.querySelector("#comparison").textContent, before = table();
    document.addEventListener("input", (event) => {
        const frame = () => {
            if (document.body.dataset.state === "working") return requestAnimationFrame(frame);
            setTimeout(() => resolve([(performance.now() - event.timeStamp) / 1000, table() !== before]));
        };
        requestAnimationFrame(frame);
    }, { once: true });
}); }"""


def slider_to_result(page: Page, key: str) -> float:
    page.evaluate(STOPWATCH)
    page.get_by_role("slider").first.press(key)
    seconds, changed = page.evaluate("stopwatch")
    assert changed, "the table did not change"
    return float(seconds)


def whole_run(name: str) -> float:
    start = time.perf_counter()
    compare(load_study(name), hypotheses=False)
    return time.perf_counter() - start


def one_round(page: Page, name: str) -> tuple[float, float, float]:
    """A move on an idle workbench, a move during the further runs that follow it, and a whole run with no page."""
    idle = slider_to_result(page, "ArrowLeft")
    page.wait_for_timeout(1000 * PAUSE + 50)
    busy = slider_to_result(page, "ArrowRight")
    settled(page)
    return idle, busy, whole_run(name)


def main() -> None:
    with sync_playwright() as playwright:
        if find_chromium(playwright) is None:
            sys.exit(NO_BROWSER)
        page = launch_chromium(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        print(f"{'Seconds':<24}{'Idle':>7}{'Busy':>7}{'Slowest':>9}{'Whole run':>11}{'Idle / whole':>14}")
        for name in sys.argv[1:] or STUDIES:
            whole_run(name)
            with serving(name) as address:
                page.goto(address)
                settled(page)
                rounds = np.array([one_round(page, name) for _ in range(ROUNDS)])
            idle, busy, whole = np.median(rounds, axis=0)
            print(f"{name:<24}{idle:>7.2f}{busy:>7.2f}{rounds[:, :2].max():>9.2f}{whole:>11.2f}{idle / whole:>14.1f}")


if __name__ == "__main__":
    main()
