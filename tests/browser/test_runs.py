"""Runs that are many, old or refused, on a server of their own."""

import pytest

from stresscube.db import Database
from stresscube.features.runs import pruning
from stresscube.settings import Settings
from tests.browser.conftest import visitor
from tests.browser.desk import expect, press
from tests.support import bodies
from tests.support.api import TOKEN
from tests.support.processes import server


@pytest.fixture(scope="module")
def own(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    with server(folder, jobs_per_user=1) as process:
        process.settings = Settings(data_dir=folder)
        process.request = process.api.run_request(bodies.model(), bodies.hypercube(), bodies.portfolio())
        yield process


@pytest.fixture
def page(browser, own):
    with visitor(browser, own) as page:
        assert page.request.post("/api/v1/auth/sign-in", data={"token": TOKEN}).ok
        yield page


def test_a_pruned_run_keeps_its_figures_and_can_be_run_again(page, own):
    run = own.api.job("/runs", own.request | {"seed": 7, "levels": [0.9], "thresholds": [50]})
    with Database(own.settings) as database:
        assert pruning.prune(database, days=0).runs > 0
    page.goto(f"/runs/{run['id']}?tab=losses")
    expect(page.get_by_text("the paths are gone")).to_be_visible()
    expect(page.get_by_role("table", name="Losses")).to_contain_text("VaR 90%")
    expect(page.get_by_role("tab", name="Who loses")).to_have_count(0)
    press(page, "Export")
    expect(page.get_by_role("link", name="Median path")).to_be_visible()
    expect(page.get_by_role("link", name="Scenario set")).to_have_count(0)
    page.keyboard.press("Escape")

    press(page, "Run it again")
    expect(page.get_by_role("tab", name="Who loses")).to_be_visible()
    again = own.api.read(f"/runs/{page.url.rpartition('/')[2]}")
    assert (again["pruned_at"], again["result"]) == (None, run["result"])
    assert page.console_errors == []


def test_the_list_shows_a_page_at_a_time(page, own):
    small = own.request | {"paths": 200, "rarity": False, "unstressed": False}
    names = [own.api.job("/runs", small | {"name": f"Run {place}"})["name"] for place in range(51)]
    page.goto("/runs")
    shown = page.get_by_role("table", name="Runs").get_by_role("rowheader").get_by_role("link")
    expect(shown).to_have_text(names[:0:-1])
    press(page, "Older")
    expect(shown.first).to_have_text(names[0])
    expect(page.get_by_role("button", name="Older")).to_be_disabled()


def test_a_run_too_many_is_refused_in_words_and_starts_later(page, own):
    endless = own.api.run_request(bodies.model(), bodies.hypercube(horizon=1000), paths=1_000_000)
    id = own.api.create("/hypercubes", bodies.hypercube())["id"]
    page.goto(f"/hypercubes/{id}")
    expect(page.get_by_role("button", name="Save as a run")).to_be_enabled()
    long = own.api.create("/runs", endless)
    press(page, "Save as a run")
    expect(page.get_by_role("alert")).to_contain_text("your limit of 1")
    own.api.create(f"/runs/{long['id']}/cancel", {})
    press(page, "Save as a run")
    expect(page.get_by_role("link", name="Open the run")).to_be_visible()
