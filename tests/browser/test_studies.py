import csv
import re

import pytest

from tests.browser.desk import expect, field, press, years


def test_a_crisis_replays_what_history_did(new_desk, web):
    desk = new_desk()
    page = desk.page
    page.get_by_role("list", name="Crises").get_by_role("button", name="Lehman").click()
    start, end = field(page, "From").input_value(), field(page, "To").input_value()
    press(page, "None")
    page.get_by_role("checkbox", name="S&P 500").check()
    press(page, "Replay from today")
    expect(field(page, "Name")).to_have_value(re.compile("Lehman"))

    series = web.api.read(f"/datasets/{web.demo['dataset']}/series", factor="S&P 500")
    level = dict(zip(series["dates"], series["values"], strict=True))
    points = desk.stored_points()
    assert len(points) == desk.stored()["horizon"]
    assert points[-1]["equals"] == pytest.approx(100 * (level[end] / level[start] - 1), abs=0.01)
    assert desk.waiting_years() > 5


def test_a_year_of_daily_points_can_still_be_edited(new_desk):
    points = [{"step": step, "equals": -step / 10, "counts": step == 260} for step in range(1, 261)]
    core = [{"factor": "S&P 500", "unit": "percent", "between": "straight", "points": points}]
    desk = new_desk(horizon=260, core=core)
    expect(desk.page.get_by_role("slider")).to_have_count(1)
    desk.point(place=260).press("PageUp")
    expect(desk.point(place=259)).to_be_focused()
    desk.type("Value", "-25")
    assert desk.stored_points()[258]["equals"] == -25
    assert desk.waiting_years() > 1


def test_scaling_reaches_the_waiting_time_and_can_be_undone(new_desk):
    desk = new_desk()
    page = desk.page
    page.get_by_role("button", name="Scale to once in").click()
    field(page, "Once in how many years?").fill("25")
    press(page, "Work it out")
    press(page, "Move the points")
    assert desk.stored_points()[0]["equals"] < -12
    assert desk.waiting_years() == pytest.approx(25, rel=0.3)
    press(page, "Undo")
    desk.expect_point("−10% on day 10")


def test_why_it_is_rare(new_desk):
    falls = {"S&P 500": -15, "Nasdaq": -12}
    core = [
        {"factor": name, "unit": "percent", "points": [{"step": 10, "at_most": fall}]}
        for name, fall in falls.items()
    ]
    desk = new_desk(horizon=10, core=core)
    panel = desk.tab("Why it is rare")
    press(panel, "Explain the rarity")
    table = panel.get_by_role("table", name="Waiting time by dependence")
    joint, independent, as_one = (
        years(table.get_by_role("row", name=name).get_by_role("cell").first.inner_text())
        for name in ("in the model", "Independently", "As one")
    )
    # The two indices move almost as one.
    assert 0.8 * as_one < joint < independent / 5
    expect(panel).to_contain_text("S&P 500 adds most to the rarity")
    expect(panel.get_by_role("table", name="Precedents")).to_contain_text("Oct 2008")

    desk.type("Stressed degrees of freedom", "2.7")
    expect(table).to_contain_text("Stressed to 2.7 degrees")


def exported(page, name):
    press(page, "Export")
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    with download.value.path().open(encoding="utf-8-sig") as lines:
        return list(csv.DictReader(lines))


def column(rows, factor):
    [name] = [name for name in rows[0] if name.startswith(factor)]
    return [float(row[name]) for row in rows]


def test_a_run_names_its_sources_and_exports(new_desk):
    desk = new_desk(horizon=10)
    page = desk.page
    # Pressed before the autosave is due: the run must still be of what is on screen.
    desk.type("Value", "-13")
    press(page, "Save as a run")
    page.get_by_role("link", name="Open the run").click()
    page.wait_for_url("**/runs/*")
    page.reload()
    run = desk.api.read(f"/runs/{page.url.rsplit('/', 1)[1]}")
    for fact in (
        "A test, revision 2",
        "Demo model",
        "Demo trading book, revision 1",
        run["seed"],
        run["version"],
    ):
        expect(page.locator(".facts")).to_contain_text(str(fact))

    assert column(exported(page, "Scenario set"), "S&P 500") == pytest.approx([-13] * run["paths"], abs=0.01)
    medians = column(exported(page, "Median path"), "Nasdaq")
    assert medians == pytest.approx(run["result"]["factors"]["Nasdaq"]["quantiles"]["0.5"], abs=0.01)
    means = column(exported(page, "Mean path"), "Nasdaq")
    assert means == pytest.approx(run["result"]["factors"]["Nasdaq"]["mean"], abs=0.01)


def test_a_long_run_shows_progress_and_can_be_cancelled(new_desk, web):
    desk = new_desk(horizon=260)
    request = {"model_id": web.demo["model"], "hypercube_id": desk.id, "paths": 1_000_000}
    run = web.api.create("/runs", request)
    desk.page.goto(f"/runs/{run['id']}")
    expect(desk.page.get_by_role("progressbar")).to_be_visible()
    press(desk.page, "Cancel")
    expect(desk.page.get_by_text("Cancelled.")).to_be_visible()
    assert web.api.ended("/runs", run["id"])["status"] == "cancelled"
