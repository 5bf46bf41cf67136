"""Chromium against a real `stresscube serve` with its demo."""

import os
import shutil
from contextlib import ExitStack, contextmanager
from importlib.resources import files

import pytest

from tests.support.api import TOKEN
from tests.support.demo import settled
from tests.support.people import PASSWORD, new_user
from tests.support.processes import server, sign_in_link

BROWSER_SETTING = "STRESSCUBE_TEST_CHROMIUM"
BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome")
# Generous, since the first preview ever may have to compile the kernels.
PATIENCE_MS = 90_000


@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="install playwright")
    path = os.environ.get(BROWSER_SETTING) or next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
    if not path:
        pytest.skip(f"no browser: put chromium on PATH, or set {BROWSER_SETTING} to its path")
    if not (files("stresscube") / "static" / "index.html").is_file():
        pytest.skip("the front end is not built: run `npm ci && npm run build` in frontend/")
    playwright.expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture(scope="package")
def web(browser, tmp_path_factory):
    with server(tmp_path_factory.mktemp("data"), demo=True) as process:
        process.link = sign_in_link(process)
        settled(process.api)
        process.demo = {
            name: process.api.read(f"/{name}s")["items"][0]["id"]
            for name in ("dataset", "model", "portfolio")
        }
        yield process


@contextmanager
def visitor(browser, web):
    """A page that is not signed in. A script error, or a request to any other host, fails the test."""
    context = browser.new_context(base_url=web.url, viewport={"width": 1280, "height": 720})
    context.set_default_timeout(PATIENCE_MS)
    errors, faults = [], []
    context.on("console", lambda line: line.type == "error" and errors.append(line.text))
    context.on("weberror", lambda fault: faults.append(str(fault.error)))
    own = (f"{web.url}/", "data:", "blob:")
    context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    page = context.new_page()
    page.console_errors = errors
    try:
        yield page
    finally:
        context.close()
    # The browser itself logs every refusal, which some tests provoke.
    assert faults + [line for line in errors if "Failed to load resource" not in line] == []


@pytest.fixture
def stranger(browser, web):
    with visitor(browser, web) as page:
        yield page


@pytest.fixture
def colleague(browser, web):
    """Gives a new user of a role, signed in with a browser of their own. The page has their `user`."""
    with ExitStack() as browsers:

        def arrive(role, name=None):
            page = browsers.enter_context(visitor(browser, web))
            page.user = new_user(web.api, role, name)
            acceptance = {"token": page.user["invitation"].partition("#")[2], "password": PASSWORD}
            assert page.request.post("/api/v1/auth/accept", data=acceptance).ok
            return page

        yield arrive


@pytest.fixture
def page(stranger):
    assert stranger.request.post("/api/v1/auth/sign-in", data={"token": TOKEN}).ok
    return stranger


@pytest.fixture
def new_desk(page, web):
    """Opens a new hypercube, given as the fields of its body, on the demo's model and portfolio."""
    from tests.browser.desk import Desk

    def open_new(**fields):
        core = [{"factor": "S&P 500", "unit": "percent", "points": [{"step": 10, "equals": -10}]}]
        id = web.api.create("/hypercubes", {"name": "A test", "horizon": 20, "core": core} | fields)["id"]
        page.goto(f"/hypercubes/{id}?model={web.demo['model']}&portfolio={web.demo['portfolio']}")
        return Desk(page, web)

    return open_new
