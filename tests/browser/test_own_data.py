import re

import pytest

from tests.browser.desk import Desk, expect, field, press
from tests.browser.files import MARKUP, choose_files, csv, history


def test_from_upload_to_result_with_markup_in_every_name(page, web):
    page.goto("/data")
    page.get_by_role("link", name="Upload history").click()
    choose_files(page, "Files", {"mine.csv": csv(history())})
    field(page, "Kind of Ten year").select_option("rate")
    field(page, "Name").fill(MARKUP)
    press(page, "Store the data")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    page.get_by_role("figure").last.scroll_into_view_if_needed()
    expect(page.locator(".scatterlayer .trace")).to_have_count(3)

    page.get_by_role("link", name="Fit a model").click()
    field(page, "Degrees of freedom").fill("5")
    press(page, "Fit")
    expect(page.locator(".facts")).to_contain_text("5 degrees of freedom, set by hand")
    expect(page.get_by_role("row", name="Ten year")).to_contain_text("rate")
    model_id = page.url.rsplit("/", 1)[1]

    page.goto(f"/portfolios/new?model={model_id}")
    field(page, "Name").fill(MARKUP)
    field(page, "Factor of position 1").fill("Shares")
    field(page, "Size of position 1").fill("1,000,000")
    press(page, "Add a position")
    field(page, "Factor of position 2").fill("Ten year")
    field(page, "Size of position 2").fill("a lot")
    press(page, "Save")
    expect(field(page, "Size of position 2").locator("..")).to_contain_text("Type a number")
    field(page, "Size of position 2").fill("-2000")
    press(page, "Save")
    page.get_by_role("link", name="Use in the editor").click()

    desk = Desk(page, web)
    press(page, "New")
    expect(field(page, "Name")).to_have_value("Untitled story")
    field(page, "Name").fill(MARKUP)
    field(page, "Story").fill(MARKUP)
    for factor, value in (("Shares", "-8"), ("Ten year", "10")):
        press(page, "Add a core factor")
        press(page.get_by_role("dialog"), factor)
        desk.type("Value", value)
    # Both positions are fixed at the horizon: 8% of a million, and 10 bp at 2,000 each.
    assert desk.losses("Median")[0] == pytest.approx(100_000, rel=0.01)
    expect(desk.tab("Other factors").get_by_role("heading")).to_have_text(MARKUP)

    injected = page.locator("b, img[src=x]")
    press(page, "Save as a run")
    expect(page.get_by_role("list", name="Hypercubes")).to_contain_text(MARKUP)
    expect(injected).to_have_count(0)
    page.get_by_role("link", name="Open the run").click()
    expect(page.locator(".facts")).to_contain_text(f"{MARKUP}, revision 1")
    expect(injected).to_have_count(0)
    assert page.console_errors == []


def test_a_bad_file_and_a_failed_fit_name_their_cause(page, web):
    page.goto("/data/new")
    choose_files(page, "Files", {"notes.csv": b"just,some\nwords,here\n"})
    expect(page.get_by_role("alert")).to_contain_text(re.compile("date", re.I))
    expect(page.get_by_role("button", name="Store the data")).to_be_disabled()

    dataset = web.api.upload(csv(history(Peg=7.8)))
    page.goto(f"/models/new?dataset={dataset['id']}")
    press(page, "None")
    page.get_by_role("checkbox", name="Peg").check()
    press(page, "Fit")
    expect(page.get_by_role("alert")).to_contain_text("Peg")


def test_an_exported_model_is_imported_and_used_without_history(page, web):
    page.goto(f"/models/{web.demo['model']}")
    with page.expect_download() as download:
        page.get_by_role("link", name="Export").click()
    page.goto("/models")
    press(page, "Import")
    choose_files(page, "File", {"again.json": b"{ not JSON"})
    press(page.get_by_role("dialog"), "Import")
    expect(page.get_by_role("alert")).to_contain_text("again.json is not JSON")
    choose_files(page, "File", {"again.json": download.value.path().read_bytes()})
    press(page.get_by_role("dialog"), "Import")

    page.get_by_role("link", name="Use in the editor").click()
    page.get_by_role("link", name="Oil supply shock").click()
    expect(field(page, "Name")).to_have_value("Oil supply shock")
    assert Desk(page, web).waiting_years() > 1
    expect(page.get_by_text("An imported model has no history")).to_be_visible()
