import re

import pytest

from tests.browser.desk import Desk, confirm, expect, field, number, press
from tests.browser.meeting import call, fall


def section(page, name):
    page.get_by_role("navigation", name="Sections").get_by_role("link", name=name, exact=True).click()


def test_three_people_go_from_a_draft_to_the_pack(colleague, web):
    writer, second = colleague("economist", "Writer"), colleague("quant", "Second")
    chair = colleague("committee", "Chair")
    desk, second_desk = Desk(writer, web), Desk(second, web)

    writer.goto("/workshops")
    press(writer, "New workshop")
    field(writer, "Name").fill("Autumn review")
    field(writer, "Question").fill("What could cost us a year's profit?")
    field(writer, "Model").select_option(web.demo["model"])
    field(writer, "Portfolio").select_option(web.demo["portfolio"])
    press(writer, "Start the workshop")
    press(writer, "Draw a new one")
    field(writer, "Name").fill("A dealer fails")
    press(writer, "Add a core factor")
    press(writer.get_by_role("dialog"), "S&P 500")
    desk.type("Value", "-15")
    desk.tab("Assumptions").get_by_label("The economists say").fill("4")
    desk.stored()

    # One person's edit reaches the other's screen by itself.
    second.goto(writer.url)
    second_desk.expect_point("−15% on day 20")
    desk.type("Value", "-18")
    second_desk.expect_point("−18% on day 20")

    # Both edit at once: the second's save is on its way while the writer's arrives.
    held = []
    second.route("**/hypercubes/*", lambda r: held.append(r) if r.request.method == "PUT" else r.fallback())
    field(second, "Management actions").fill("Buy index puts.")
    desk.type("Value", "-22")
    desk.stored()
    while not held:
        second.wait_for_timeout(100)
    held[0].continue_()
    second.unroute_all()
    expect(second.get_by_role("alert")).to_contain_text("Writer saved revision")
    expect(field(second, "Management actions")).to_have_value("Buy index puts.")
    press(second, "Combine them")
    second_desk.expect_point("−22% on day 20")
    expect(field(writer, "Management actions")).to_have_value("Buy index puts.")

    field(second_desk.tab("Comments"), "Your comment").fill("Is 22% enough?")
    press(second, "Add the comment")
    expect(desk.tab("Comments (1)")).to_contain_text("Is 22% enough?")

    chair.goto("/")
    expect(chair.get_by_role("heading", name="Risk committee")).to_be_visible()
    confirm(writer, "Submit", "Run and submit")
    expect(second.get_by_role("group", name="Where it stands")).to_contain_text("Submitted by Writer")
    expect(field(second, "Name")).not_to_be_editable()

    chair.get_by_role("link", name="Decide on A dealer fails").click()
    expect(chair.get_by_role("main")).to_contain_text(re.compile("written by Second, Writer.*Buy index puts"))
    confirm(chair, "Approve", "Approve", Comment="Severe but plausible.")
    expect(writer.get_by_role("group", name="Where it stands")).to_contain_text("Approved by Chair")
    [review] = web.api.read(f"/hypercubes/{desk.id}/reviews")["items"]
    median = web.api.read(f"/runs/{review['run_id']}")["result"]["median_loss"]

    section(chair, "Workshops")
    chair.get_by_role("link", name="Autumn review").click()
    weighted = chair.get_by_role("region", name="Weighted loss, by the economists").locator("strong")
    assert number(weighted.inner_text()) == pytest.approx(0.04 * median, rel=0.005)
    with chair.expect_popup() as opened:
        chair.get_by_role("link", name="Committee pack").click()
    for words in ("a year's profit", "A dealer fails", "Buy index puts.", "Chair", "Severe but plausible."):
        expect(opened.value.locator("body")).to_contain_text(words)

    # A new draft leaves the approved revision standing.
    press(writer, "Edit as a new draft")
    desk.type("Value", "-25")
    assert (desk.stored()["state"], desk.stored()["approved_revision"]) == ("draft", review["revision"])


@pytest.fixture
def submitted(web):
    """A fall of 20% on a holding of 50 million, so a loss of 10 million on every path."""
    book = {"name": "Index", "positions": [{"type": "linear", "factor": "S&P 500", "value": 5e7}]}
    portfolio = web.api.create("/portfolios", book)["id"]
    id = web.api.create("/hypercubes", {"name": f"Fall {portfolio}", "horizon": 10, "core": fall(20)})["id"]
    request = {"model_id": web.demo["model"], "portfolio_id": portfolio, "hypercube_id": id, "paths": 2000}
    web.api.create(f"/hypercubes/{id}/submit", {"run_id": web.api.job("/runs", request)["id"]})
    yield id, portfolio
    for ending in ("withdraw", "retire"):
        web.api.post(f"/hypercubes/{id}/{ending}", json={})


def test_a_writer_cannot_decide_and_a_rejection_says_why(page, colleague, submitted, web):
    id, _ = submitted
    page.goto(f"/review/{id}")
    expect(page.get_by_text("someone else must decide")).to_be_visible()
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)

    chair = colleague("committee")
    chair.goto(f"/review/{id}")
    confirm(chair, "Reject", "Reject", What="Too mild.")
    expect(page.get_by_role("region", name="Who signed")).to_contain_text("Too mild.")
    confirm(chair, "Retire", "Retire")
    chair.get_by_role("link", name="Audit log").click()
    expect(chair.get_by_role("row", name="hypercube rejected")).to_contain_text("Too mild.")
    assert web.api.read(f"/hypercubes/{id}")["state"] == "retired"


def test_a_limit_a_trade_and_the_movement_since_a_meeting(colleague, submitted, web):
    (id, portfolio), chair = submitted, colleague("committee")
    call(chair, f"/hypercubes/{id}/decision", {"decision": "approve"})
    chair.goto("/limits")
    press(chair, "New limit")
    field(chair, "Name").fill("Index appetite")
    field(chair, "Portfolio").select_option(portfolio)
    field(chair, "Scenario").select_option(id)
    field(chair, "At most").fill("plenty")
    press(chair, "Save the limit")
    expect(field(chair, "At most")).to_have_attribute("aria-invalid", "true")
    field(chair, "At most").fill("12,500,000")
    press(chair, "Save the limit")
    expect(chair.get_by_role("region", name="Index appetite")).to_contain_text("Within, 80%")

    chair.goto(f"/hypercubes/{id}?model={web.demo['model']}&portfolio={portfolio}")
    expect(chair.get_by_role("region", name="What it costs")).to_contain_text("Within, 80%")

    chair.goto(f"/limits/check?portfolio={portfolio}")
    row = chair.get_by_role("table", name="Positions").locator("tbody input")
    row.nth(0).fill("S&P 500")
    row.nth(1).fill("25,000,000")
    press(chair, "Check the trade")
    expect(chair.get_by_role("row", name="Index appetite")).to_contain_text("15.0M Breach, 120%")

    section(chair, "Committee")
    confirm(chair, "Record a meeting", "Record the meeting")
    doubled = {"name": "Index", "positions": [{"type": "linear", "factor": "S&P 500", "value": 1e8}]}
    assert web.api.put(f"/portfolios/{portfolio}", json=doubled, headers={"If-Match": '"1"'}).is_success
    confirm(chair, "Run again", "Run them all")
    expect(chair.get_by_role("row", name=f"Fall {portfolio}")).to_contain_text(
        re.compile(r"20\.0M\+10M from 10\.0M.*new portfolioBreach, 160%")
    )
