"""From a slider's move to the new result on the screen, timed inside the browser: python benchmarks/workbench.py

The study is also run in this process between moves, to tell the page's share from the engine's.
"""

import statistics
import sys
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from riversim import load_study
from riversim.decisions.results import compare

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "app"))
from browsing import NO_BROWSER, find_chromium, launch_chromium, serving, settled

STUDIES = ("henrys-fork-winter", "henrys-fork-reservoir")
MOVES = 12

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


def slider_to_result(page: Page) -> float:
    page.evaluate(STOPWATCH)
    page.get_by_role("slider").first.press("ArrowLeft")
    seconds, changed = page.evaluate("stopwatch")
    assert changed, "the table did not change"
    settled(page)
    return float(seconds)


def engine_alone(name: str) -> float:
    start = time.perf_counter()
    compare(load_study(name), hypotheses=False)
    return time.perf_counter() - start


def main() -> None:
    with sync_playwright() as playwright:
        if find_chromium(playwright) is None:
            sys.exit(NO_BROWSER)
        page = launch_chromium(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        print(f"{'Study':<24}{'Median s':>10}{'Slowest s':>11}{'Engine s':>10}{'Ratio':>7}")
        for name in sys.argv[1:] or STUDIES:
            engine_alone(name)
            with serving(name) as address:
                page.goto(address)
                settled(page)
                screen, engine = zip(*((slider_to_result(page), engine_alone(name)) for _ in range(MOVES)), strict=True)
            shown, alone = statistics.median(screen), statistics.median(engine)
            print(f"{name:<24}{shown:>10.2f}{max(screen):>11.2f}{alone:>10.2f}{shown / alone:>7.1f}")


if __name__ == "__main__":
    main()
