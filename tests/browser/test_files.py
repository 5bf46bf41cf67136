import json

import numpy as np
import pandas as pd
import pytest

from tests.browser.desk import Desk, expect, field, press
from tests.browser.files import MARKUP, choose_files, csv, history, shown_id


def store(page, web, button="Store the data"):
    press(page, button)
    expect(page.get_by_role("link", name="Append newer data")).to_be_visible()
    return web.api.read(f"/datasets/{shown_id(page)}")


def test_two_files_are_flagged_corrected_and_merged(page, web):
    shares = history(300)[["Shares", MARKUP]].round(2)
    shares.iloc[50, 0] *= 10
    shares.iloc[100:140, 0] = shares.iloc[100, 0]
    shares = shares.drop(shares.index[200:240])
    shares = pd.concat([shares, shares.tail(1) + 1])
    spreads = b"Date,Spread\n01/02/2015,150\n02/03/2015,160\n05/04/2015,175\n07/05/2015,140\n"

    page.goto("/data/new")
    choose_files(page, "Files", {"shares.csv": csv(shares), "spreads.csv": spreads})
    for flag in ("Duplicate date", "Suspected bad tick", "Stale run", "Gap"):
        expect(page.get_by_role("region", name="Notes")).to_contain_text(flag)
    expect(field(page, "Duplicate dates")).to_have_attribute("aria-invalid", "true")
    field(page, "Duplicate dates").select_option("first")
    press(page, "Keep 2 of 2 columns")
    page.get_by_role("checkbox", name=MARKUP).uncheck()
    press(page, "Apply")
    field(page, "Name of Shares").fill("Index")
    field(page, "Name of Shares").press("Enter")
    expect(page.get_by_role("img", name="History of Index")).to_be_visible()
    expect(page.get_by_role("status").filter(has_text="1 file to correct")).to_be_visible()

    press(page, "spreads.csv")
    expect(field(page, "Dates are written")).to_have_attribute("aria-invalid", "true")
    field(page, "Dates are written").select_option("dmy")
    expect(page.get_by_role("img", name="History of Spread")).to_be_visible()
    field(page, "Kind of Spread").select_option("rate")
    field(page, "Scale of Spread").select_option("bp to %")

    index, spread = store(page, web)["factors"]
    assert (index["name"], index["last"]["value"]) == ("Index", shares.iloc[-2, 0])
    assert (spread["kind"], spread["last"]["date"]) == ("rate", "2015-05-07")
    assert spread["last"]["value"] == pytest.approx(1.4)


def test_newer_data_makes_a_version_and_one_click_refits(page, web):
    whole = history(700)
    dataset = web.api.upload(csv(whole[:600]))
    model = web.api.job("/models", {"dataset_id": dataset["id"], "copula": "gaussian"})
    page.goto(f"/data/{dataset['id']}")
    page.get_by_role("link", name="Append newer data").click()
    choose_files(page, "Files", {"newer.csv": csv(whole[590:])})
    newer = store(page, web, "Store as version 2")
    assert (newer["start"], newer["end"]) == (dataset["start"], f"{whole.index[-1]:%F}")

    page.get_by_role("table", name="Versions").get_by_role("link", name=model["name"]).click()
    press(page, "Refit on the newer data")
    expect(page.locator(".facts")).to_contain_text("Refit of")
    refit = web.api.read(f"/models/{shown_id(page)}")
    assert (refit["today"], refit["copula"]["family"]) == (newer["end"], "gaussian")


def quarterly(name, quarters, columns):
    dates = [f"{quarter.year} Q{quarter.quarter}" for quarter in quarters]
    return csv(pd.DataFrame({"Scenario Name": name, "Date": dates} | columns), index=False)


def test_a_supervisors_scenario_goes_from_upload_to_a_quarterly_run(page, web):
    cycle, *own = np.random.default_rng(3).standard_normal((4, 120))
    past = {
        "Unemployment rate": 6 + np.cumsum(0.1 * own[0] - 0.2 * cycle),
        "Corporate yield": 7 + np.cumsum(0.1 * own[1] - 0.1 * cycle),
        "Stock Index (Level)": 1000 * np.exp(np.cumsum(0.05 * cycle + 0.04 * own[2])),
    }
    jobless, corporate, stocks = (levels[-1] for levels in past.values())
    adverse = {
        "Unemployment rate": jobless + np.array([0.4, 0.8, 1.0, 0.9, 0.7]),
        "Corporate yield": corporate + np.array([0.3, 0.5, 0.6, 0.5, 0.45]),
        "Stock Index (Level)": stocks * np.array([0.9, 0.8, 0.75, 0.8, 0.85]),
    }
    quarters = pd.period_range("1992Q1", periods=125, freq="Q")
    page.goto("/data/new")
    choose_files(page, "Files", {"historic.csv": quarterly("Actual", quarters[:120], past)})
    store(page, web)
    page.get_by_role("link", name="Fit a model").click()
    press(page, "Fit")
    page.get_by_role("link", name="Use in the editor").click()
    page.get_by_role("link", name="Paste or import").click()
    choose_files(page, "File", {"adverse.csv": quarterly("Adverse", quarters[120:], adverse)})
    press(page, "None")
    page.get_by_role("checkbox", name="Unemployment rate").check()
    expect(page.get_by_role("heading", name="5 quarters")).to_contain_text("2 published paths")
    press(page, "Open in the editor")

    # An edit must not lose the published paths.
    desk = Desk(page, web)
    desk.answered()
    field(page, "Name").fill("Adverse")
    assert [point["counts"] for point in desk.stored_points()] == [False, False, True, False, False]
    press(page, "Save as a run")
    page.get_by_role("link", name="Open the run").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Adverse")
    for name, published in (("Corporate yield", "+45 bp"), ("Stock Index", "−15.0%")):
        fan = page.get_by_role("figure").filter(has_text=name)
        fan.scroll_into_view_if_needed()
        expect(fan).to_contain_text(f"Published: {published}")
        expect(fan.locator(".scatterlayer .trace")).to_have_count(4)


def test_a_pasted_hypercube_is_matched_exported_and_imported_again(page, web):
    page.goto(f"/hypercubes/import?model={web.demo['model']}")
    field(page, "Paste from a spreadsheet").fill("Step\tSPX\n5\t-4\n10\t-12.5\n")
    field(page, "SPX").select_option("S&P 500")
    expect(field(page, "Unit, where none is stated")).to_have_attribute("aria-invalid", "true")
    field(page, "Unit, where none is stated").select_option("percent")
    press(page, "Open in the editor")
    desk = Desk(page, web)
    desk.expect_point("−12.5% on day 10", place=2)
    pasted = desk.stored()

    files = {}
    for choice in ("Workbook", "JSON"):
        press(page, "Export the hypercube")
        with page.expect_download() as download:
            page.get_by_role("link", name=choice).click()
        files[choice] = download.value.path().read_bytes()
    assert json.loads(files["JSON"])["horizon"] == 10
    page.get_by_role("link", name="Paste or import").click()
    choose_files(page, "File", {"again.xlsx": files["Workbook"]})
    press(page, "Open in the editor")
    again = desk.stored()
    assert again["id"] != pasted["id"]
    assert again["core"] == pasted["core"]
