import io
import shutil

import openpyxl
import pytest

from stresscube.features.hypercubes.schemas import CoreFactor
from stresscube.features.reports import words
from stresscube.settings import VERSION
from tests.support import bodies, people
from tests.support.api import refusal
from tests.support.processes import server

MARKUP = "=1+1 </script><a href='x'>a</a><b id=\"injected\">"
ARRAY, LINK = "{=SUM(1)}", "=<a href='x'>b</a>"


@pytest.fixture
def pack(api):
    """A workshop in which every name and text is awkward: its address, and its approved run."""
    held = {"positions": [{"type": "linear", "factor": LINK, "value": 1000, "book": ARRAY}], "name": MARKUP}
    room = people.room(api, bodies.model((MARKUP, LINK, "R"), name=MARKUP), held)
    room.committee = people.member(api, "committee", MARKUP)
    texts = dict.fromkeys(("name", "story", "assumptions", "management_actions"), MARKUP)
    id, run = people.approved(
        room, bodies.hypercube(MARKUP) | texts | {"probability": 0.1}, rarity=True, seed=4242
    )
    room.committee.create(f"/hypercubes/{id}/comments", {"text": ARRAY})
    limit = {"name": MARKUP, "portfolio_id": room.portfolio_id, "measure": "es", "maximum": 10}
    room.committee.create("/limits", limit)
    unrun = api.create("/hypercubes", bodies.hypercube())["id"]
    body = {
        "name": MARKUP,
        "question": MARKUP,
        "portfolio_id": room.portfolio_id,
        "hypercube_ids": [id, unrun],
    }
    room.address, room.run = f"/workshops/{api.create('/workshops', body)['id']}/pack", run
    return room


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=shutil.which("chromium") or pytest.skip("needs Chromium")
        )


def watched(browser, **options):
    page = browser.new_page(**options)
    page.faults, page.fetched = [], []
    page.on("console", lambda message: message.type == "error" and page.faults.append(message.text))
    page.on("pageerror", lambda error: page.faults.append(error))
    page.on("request", lambda request: page.fetched.append(request.url))
    return page


def test_workbooks_hold_the_runs_numbers_and_no_formula(api, pack):
    for address in (f"/runs/{pack.run['id']}/report", pack.address):
        book = openpyxl.load_workbook(io.BytesIO(api.get(f"{address}.xlsx").content))
        rows = [row for sheet in book for row in sheet.iter_rows(max_col=8) if row[0].value is not None]
        assert {cell.data_type for row in rows for cell in row} == {"s", "n"}
        values = {row[0].value: row[1].value for row in rows}
        assert values["Expected shortfall, 99%"] == pytest.approx(pack.run["result"]["risk"][1]["es"])
        assert values[ARRAY] == pytest.approx(pack.run["result"]["median_loss"])
        assert (values["The story"], values["Simulation"]) == (MARKUP, "2,000 paths, seed 4242")


def test_pages_draw_offline_print_and_keep_names_as_text(api, pack, browser, tmp_path):
    for address in (f"/runs/{pack.run['id']}/report", pack.address):
        file = tmp_path / "saved.html"
        file.write_bytes(api.get(f"{address}.html").content)
        page = watched(browser, offline=True)
        page.goto(file.as_uri())
        page.wait_for_selector("[data-chart] svg")
        assert (page.faults, page.fetched) == ([], [file.as_uri()])
        assert (
            page.locator("[data-chart]").count() == page.locator("[data-chart] .cartesianlayer").count() >= 5
        )
        assert page.locator("h1").inner_text() == MARKUP
        assert page.locator("#injected, a").count() == 0
        assert LINK in page.locator(".ytick text").all_text_contents()
        first = page.locator(".sheet").first.inner_text()
        assert all(part in first for part in ("breach", "seed 4242", f"stresscube {VERSION}"))
        assert page.pdf().startswith(b"%PDF")


def test_a_report_says_when_its_run_is_not_the_one_that_was_approved(api, pack):
    other = people.run(pack, pack.run["hypercube_id"], portfolio_id=None)
    assert "not the submitted" in api.get(f"/runs/{other['id']}/report.html").text
    assert "not the submitted" not in api.get(f"/runs/{pack.run['id']}/report.html").text
    assert api.get(f"/runs/{other['id']}/report.xlsx").is_success


@pytest.mark.parametrize("same_model", [True, False])
def test_a_pack_shows_what_was_approved_and_tells_of_a_milder_draft(api, same_model):
    room = people.room(api, portfolio=bodies.portfolio("A", 1000))
    id, run = people.approved(room, bodies.hypercube(equals=-10) | {"name": "Fall"})
    held = {"portfolio_id": room.portfolio_id}
    room.committee.create("/limits", held | {"measure": "var", "maximum": 80})
    people.edit(room.economist, id, **bodies.hypercube(equals=-1))
    model_id = room.model_id if same_model else api.create("/models/import", bodies.model())["id"]
    draft = people.run(room, id, model_id=model_id)
    workshop = api.create("/workshops", held | {"hypercube_ids": [id], "model_id": model_id})
    assert workshop["scenarios"][0]["figures"]["source"]["run_id"] == draft["id"]
    address = f"/workshops/{workshop['id']}/pack"
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{address}.xlsx").content))
    for text in (api.get(f"{address}.html").text, str([list(sheet.values) for sheet in book])):
        assert "in “Fall” r1" in text and text.count("125.0% of") == 1
        assert run["id"] in text and draft["id"] not in text
        assert "Approved, newer r2 draft" in text
        assert ("has not been run on the workshop" in text) != same_model


def test_an_empty_workshop_and_a_sure_loss_have_reports_too(api):
    room = people.room(api, portfolio=bodies.portfolio("A"))
    _, run = people.submitted(room, bodies.hypercube(unit="level", equals=110))
    for address in (f"/runs/{run['id']}/report", f"/workshops/{api.create('/workshops', {})['id']}/pack"):
        assert api.get(f"{address}.html").is_success and api.get(f"{address}.xlsx").is_success
    assert "typically gains 100 over 5 trading days" in api.get(f"/runs/{run['id']}/report.html").text
    refusal(api.get("/runs/none/report.html"), 404)


@pytest.mark.parametrize(
    ("unit", "point", "text"),
    [
        ("percent", {"at_most": -20}, "down 20% or more"),
        ("percent", {"at_least": -20}, "down 20% at most"),
        ("bp", {"at_most": 50}, "up 50 basis points at most"),
        ("bp", {"at_least": 0}, "unchanged or higher"),
        ("level", {"at_most": -0.5}, "at −0.5 or lower"),
        ("percent", {"at_least": -15, "at_most": 8}, "between down 15% and up 8%"),
    ],
)
def test_a_point_is_put_into_the_right_words(unit, point, text):
    core = CoreFactor(factor="A", unit=unit, points=[{"step": 1} | point])
    assert words.path(core, "week") == f"is {text} after 1 week."


def test_the_api_docs_work_under_the_policy_with_no_other_host(browser, tmp_path):
    with server(tmp_path) as process:
        page = watched(browser)
        page.goto(f"{process.url}/api/v1/docs#/health/get_health")
        page.get_by_role("button", name="Try it out").click(timeout=60_000)
        page.get_by_role("button", name="Execute").click()
        assert '"ok"' in page.locator(".live-responses-table").inner_text()
        assert page.faults == []
        assert all(url.startswith((process.url, "data:", "blob:")) for url in page.fetched)
