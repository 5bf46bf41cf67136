"""What the pages say and keep while Postgres, Redis or the workers are really away."""

import pytest

from tests.browser.conftest import visitor
from tests.browser.desk import Desk, expect, field, press
from tests.support import bodies, services
from tests.support.api import TOKEN


@pytest.fixture
def site(browser, tmp_path):
    with services.site(tmp_path, job_timeout=services.JOB_TIMEOUT) as site:
        site.serve()
        yield site


@pytest.fixture
def desk(browser, site):
    request = site.api.run_request(bodies.model(), bodies.hypercube(), bodies.portfolio())
    with visitor(browser, site.server) as page:
        assert page.request.post("/api/v1/auth/sign-in", data={"token": TOKEN}).ok
        page.goto("/hypercubes/{hypercube_id}?model={model_id}&portfolio={portfolio_id}".format(**request))
        desk = Desk(page, site.server)
        desk.answered()
        yield desk


def test_the_draft_outlasts_the_database_and_the_pages_come_back_by_themselves(site, desk):
    page = desk.page
    with services.stopped(site.postgres):
        field(page, "Story").fill("Typed in the dark.")
        desk.type("Value", "-7")
        expect(page.locator(".outage")).to_contain_text("cannot reach its database")
        expect(page.get_by_text("Not saved yet, but kept in this browser")).to_be_visible()
        latecomer = page.context.new_page()
        latecomer.goto("/models")
        expect(latecomer.get_by_text("The database is not answering")).to_be_visible()

    assert desk.stored()["story"] == "Typed in the dark."
    assert desk.stored_points()[0]["equals"] == -7
    desk.answered()
    expect(page.locator(".outage")).to_be_empty()
    expect(latecomer.get_by_role("link", name="Imported model")).to_be_visible()


def test_a_run_says_why_it_waits_and_then_ends(site, desk):
    page = desk.page
    with services.stopped(site.redis):
        press(page, "Save as a run")
        expect(page.get_by_text("The server cannot reach its queue")).to_be_visible()
    expect(page.get_by_text("No worker is taking work")).to_be_visible()
    site.work()
    expect(page.get_by_role("link", name="Open the run")).to_be_visible()
    expect(page.get_by_text("No worker is taking work")).to_have_count(0)
