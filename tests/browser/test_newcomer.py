import re

import pytest

from tests.browser.desk import Desk, centre, expect, field, number, press
from tests.support.api import TOKEN


def test_from_the_printed_link_to_a_dragged_story_and_its_cost(stranger, web):
    page, desk = stranger, Desk(stranger, web)
    page.goto(web.link)
    expect(field(page, "Name")).to_be_visible()
    # Other tests may have made newer hypercubes, which would open first.
    page.goto(f"/hypercubes?model={web.demo['model']}&portfolio={web.demo['portfolio']}")
    page.get_by_role("link", name="A sudden fall in shares").click()
    desk.expect_point("−15% or lower on day 10")
    mild_years, (mild_loss, _) = desk.waiting_years(), desk.losses("Median")
    runs_before = web.api.read("/runs")["total"]

    # The point is 15% below today, so a third as far again is 20%.
    (x, y), (_, today) = centre(desk.point()), centre(page.locator(".today"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + (y - today) / 3, steps=12)
    page.mouse.up()

    [point] = desk.stored_points()
    assert point["step"] == 10
    assert point["at_most"] == pytest.approx(-20, abs=0.6)
    assert desk.waiting_years() > 2 * mild_years
    expect(page.get_by_role("region", name="How rare")).to_contain_text(
        re.compile(r"About once in [\d.,]+ years.*chance in the next 10 days.*Oct\s2008")
    )
    median, usual_median = desk.losses("Median")
    # The book holds 60 million of the index itself, and more that falls with it.
    assert median > mild_loss > 0.15 * 60e6 > usual_median
    expect(page.get_by_role("region", name="What it costs")).to_contain_text("Breach")
    assert desk.losses("ES 99%")[0] > desk.losses("VaR 99%")[0] > median

    follows = page.get_by_role("region", name="What follows").get_by_role("listitem").first
    expect(follows).to_be_in_viewport(ratio=1)
    expect(follows).to_contain_text("Nasdaq")

    # With the bare mouse, since Playwright's own click would do the scrolling.
    page.mouse.click(*centre(page.get_by_role("tab", name="Other factors")))
    biggest_mover = page.get_by_role("tabpanel").get_by_role("figure").first
    expect(biggest_mover).to_be_in_viewport(ratio=1)
    expect(biggest_mover.locator("strong")).to_have_text(follows.locator("strong").inner_text())
    expect(biggest_mover.get_by_role("heading")).to_have_text("Nasdaq")
    assert number(biggest_mover.locator("strong").inner_text()) < -10
    expect(biggest_mover.locator(".scatterlayer .trace")).to_have_count(4)
    expect(desk.tab("Loss distribution").locator(".barlayer .trace")).to_have_count(2)

    assert web.api.read("/runs")["total"] == runs_before
    assert page.console_errors == []

    # The link is spent, but its owner is still signed in.
    page.goto(web.link)
    expect(desk.point()).to_have_attribute("aria-valuenow", f"{point['at_most']:g}")


def test_the_demo_leaves_the_administrator_a_decision_and_says_what_it_would_breach(page):
    page.goto("/limits")
    crash = page.get_by_role("region", name="whole book").get_by_role("row", name="Equity crash")
    expect(crash).to_contain_text(re.compile("Awaits a decision.*Breach"))
    page.goto("/committee")
    expect(page.get_by_role("listitem").filter(has_text="Equity crash")).to_contain_text("Breach")
    page.get_by_role("link", name="Decide on Equity crash").click()
    expect(page.get_by_role("main")).to_contain_text(re.compile(r"once in \d+ years.*typically loses"))
    press(page, "Approve")
    expect(page.get_by_role("dialog")).to_contain_text("it breaches 1 limit")


def test_a_stranger_signs_in_with_a_token_and_lands_where_they_were_going(stranger):
    stranger.goto("/portfolios")
    press(stranger, "Use a token instead")
    field(stranger, "Token").fill("not the token")
    press(stranger, "Sign in")
    expect(field(stranger, "Token")).to_have_attribute("aria-invalid", "true")
    field(stranger, "Token").fill(TOKEN)
    press(stranger, "Sign in")
    expect(stranger.get_by_role("link", name="Demo trading book")).to_be_visible()

    press(stranger, "Sign out")
    expect(field(stranger, "Password")).to_be_visible()
    assert stranger.request.get("/api/v1/portfolios").status == 401


def test_a_term_is_one_hover_from_its_meaning(new_desk):
    page = new_desk().page
    page.get_by_role("button", name="ES 99%").hover()
    expect(page.get_by_role("tooltip")).to_contain_text("Expected shortfall")
