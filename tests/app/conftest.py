import base64

import pytest
from app.browsing import NO_BROWSER, find_chromium, launch_chromium, serving, settled
from app.creek import write_creek

from riversim import load_study


@pytest.fixture
def bench(tmp_path):
    """The workbench's state on the small study, with no page."""
    from riversim.app.bench import Bench
    from riversim.app.draft import draft_of

    (tmp_path / "home").mkdir()
    return Bench(draft_of(load_study(write_creek(tmp_path / "own")[0]), tmp_path / "home"))


@pytest.fixture
def upload(bench):
    """Send files by name and content, as the page does."""

    def send(what, files):
        sent = [
            {"name": name, "size": len(one), "content": base64.b64encode(one).decode()} for name, one in files.items()
        ]
        bench.handle({"do": what, "files": sent})

    return send


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    pytest.importorskip("shiny", reason="the workbench needs the extra `app`")
    with serving(write_creek(tmp_path_factory.mktemp("creek"))[0]) as served:
        yield served


@pytest.fixture(scope="module")
def browser():
    """Playwright holds this thread's event loop, so it must not outlive the browser tests."""
    api = pytest.importorskip("playwright.sync_api", reason="the browser tests need the package playwright")
    with api.sync_playwright() as playwright:
        if find_chromium(playwright) is None:
            pytest.skip(NO_BROWSER)
        api.expect.set_options(timeout=60_000)
        yield launch_chromium(playwright)


@pytest.fixture
def page(browser, address):
    """A new tab on the small study. A script's error, or a request to any other address, fails the test."""
    faults = []
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))
        page.goto(address)
        settled(page)
        yield page
    assert not faults
