"""The quant's tools for extremes."""

import re

import numpy as np
import pytest

expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = "<b>Retail</b>"


def joint_study(page, web, size):
    names = [factor["name"] for factor in web.api.read(f"/datasets/{web.demo['dataset']}")["factors"][:size]]
    request = {"kind": "joint_extremes", "dataset_id": web.demo["dataset"], "factors": names}
    study = web.api.job("/studies", request | {"blocks_per_year": 4})
    page.goto(f"/toolbox/studies/{study['id']}")
    return study["result"]


def saved_moves(page, web):
    page.wait_for_url(re.compile(r"/hypercubes/"))
    hypercube = web.api.read("/hypercubes/" + re.search(r"/hypercubes/([^?]+)", page.url)[1])
    return [core["points"][0]["at_most"] or core["points"][0]["at_least"] for core in hypercube["core"]]


def test_a_tail_is_fitted_after_a_refusal_beside_its_field(page):
    page.goto("/toolbox")
    page.get_by_role("link", name="Peaks over a threshold").click()
    page.get_by_label("Threshold").fill("90")
    page.get_by_role("button", name="Fit the tail").click()
    expect(page.get_by_label("Threshold")).to_have_accessible_description(re.compile("90 leaves 0"))
    page.get_by_label("Threshold").fill("")
    page.get_by_role("button", name="Fit the tail").click()
    expect(page.get_by_role("table", name="Risk scale").get_by_role("rowheader")).to_have_text(
        [f"{years} years" for years in (5, 10, 25, 50, 100)]
    )


def test_a_click_on_a_curve_makes_its_point_a_hypercube(page, web):
    areas = joint_study(page, web, 2)["failure_areas"]
    page.locator(".scatterlayer .trace:has(.point)").nth(1).locator(".point").nth(20).click(force=True)
    assert saved_moves(page, web) == pytest.approx(areas[1]["points"][20], rel=0.006)


def test_a_point_of_a_surface_is_chosen_by_keyboard(page, web):
    areas = joint_study(page, web, 3)["failure_areas"]
    expect(page.locator(".gl-container canvas")).to_be_visible()
    page.get_by_label("Towards C").press("ArrowRight")
    page.get_by_role("button", name="Make it a hypercube").press("Enter")
    assert saved_moves(page, web) == pytest.approx(areas[0]["points"][7 * 17 + 8], rel=0.006)


def test_loss_events_are_fitted_and_a_heavier_tail_has_no_es(page):
    amounts = np.random.default_rng(1).lognormal(8, 1, 200)
    rows = [
        f"{2010 + place % 10}-{1 + place % 12:02}-15,{MARKUP},{own:.0f}" for place, own in enumerate(amounts)
    ]
    page.goto("/toolbox/new/operational_loss")
    table = "\n".join(["date,line,amount", *rows]).encode()
    page.get_by_label("File").set_input_files({"name": "losses.csv", "mimeType": "text/csv", "buffer": table})
    expect(page.get_by_text("200 events of 1 business line")).to_be_visible()
    page.get_by_label("Years to simulate").fill("20000")
    page.get_by_role("button", name="Simulate the losses").click()
    expect(page.get_by_role("rowheader", name=MARKUP)).to_be_visible()
    page.get_by_role("link", name="Change and run again").click()
    page.get_by_label("Start from").select_option("lines")
    page.get_by_label("Tail shape, line 1").fill("1.2")
    page.get_by_label("Years to simulate").fill("20000")
    page.get_by_role("button", name="Simulate the losses").click()
    expect(page.get_by_role("table", name="Total").get_by_text("does not exist")).to_have_count(4)
