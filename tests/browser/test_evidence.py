import re

import pytest

from tests.browser.desk import expect, field, number, press, years
from tests.browser.files import MARKUP, cells, csv, fitted, history, shown_id


@pytest.fixture(scope="module")
def ids(web):
    dataset, model = fitted(web.api)
    core = [{"factor": "Shares", "unit": "percent", "points": [{"step": 5, "equals": -6}]}]
    positions = [{"type": "linear", "factor": "Shares", "value": 1e6}]
    return {
        "dataset": dataset,
        "model": model,
        "hypercube": web.api.create("/hypercubes", {"name": MARKUP, "horizon": 5, "core": core})["id"],
        "portfolio": web.api.create("/portfolios", {"name": MARKUP, "positions": positions})["id"],
    }


def begin(page, ids, kind):
    page.goto(f"/studies/new/{kind}?" + "&".join(f"{name}={id}" for name, id in ids.items()))


def result(page, web):
    return web.api.read(f"/studies/{shown_id(page)}")["result"]


def test_every_choice_reaches_the_fit_and_a_clash_is_named_at_its_field(page, web, ids):
    page.goto(f"/models/new?dataset={ids['dataset']}")
    page.get_by_text("Each factor on its own").click()
    marginals = {"mean": "constant", "volatility": "garch", "estimation": "t", "innovations": "nig"}
    for part, choice in marginals.items():
        field(page, part.capitalize()).select_option(choice)
    field(page, "Make an exception for a factor").select_option("Ten year")
    field(page, "Volatility of Ten year").select_option("ewma")
    page.get_by_text("How factors move together").click()
    field(page, "Correlations by").select_option("likelihood")
    field(page, "Drivers").select_option("named")
    page.get_by_role("group", name="Named drivers").get_by_role("checkbox", name="Shares").check()
    press(page, "Add a block")
    for name in (MARKUP, "Ten year"):
        page.get_by_role("group", name="Block 1").get_by_role("checkbox", name=name).check()
    press(page, "Fit")
    expect(page.get_by_role("alert")).to_contain_text("drivers or a blocking map")
    press(page, "Remove block 1")
    field(page, "Principal components").fill("7")
    press(page, "Fit")
    expect(field(page, "Principal components")).to_have_attribute("aria-invalid", "true")
    field(page, "Principal components").fill("")
    press(page, "Fit")

    page.get_by_role("tab", name="Drivers and betas").click()
    report = web.api.read(f"/models/{shown_id(page)}")["report"]
    assert (report["drivers"], report["copula"]["estimation"]) == (["Shares"], "likelihood")
    assert report["factors"][0]["choices"] == marginals
    assert report["factors"][2]["choices"]["volatility"] == "ewma"
    # By construction: 0.006 × 0.008 / (0.008² + 0.003²).
    beta = cells(page.get_by_role("table", name="Betas"), MARKUP).first.inner_text()
    assert number(beta) == pytest.approx(0.66, abs=0.15)
    page.get_by_role("link", name="Change the choices").click()
    expect(field(page, "Volatility of Ten year")).to_have_value("ewma")


def test_the_evidence_is_plotted_and_names_stay_text(page, ids):
    page.goto(f"/models/{ids['model']}?tab=joint")
    ranked = history().pct_change().corr("spearman")
    for source, tolerance in (("data", 0.01), ("model", 0.1)):
        table = page.get_by_role("table", name=f"Rank correlation in the {source}")
        shown = table.get_by_title(f"{MARKUP} and Shares").inner_text()
        assert number(shown) == pytest.approx(ranked.loc[MARKUP, "Shares"], abs=tolerance)
    field(page, "Map").select_option("lower_tail")
    expect(page.get_by_role("table", name="Falling together in the data")).to_be_visible()
    expect_plots(page, 2)

    page.get_by_role("tab", name="Evidence by factor").click()
    page.get_by_role("table", name="Tests by factor").get_by_role("link", name=MARKUP).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect_plots(page, 9)
    expect(page.get_by_role("table", name="Parameters")).to_contain_text("Standard error")
    expect(page.locator("b, img[src=x]")).to_have_count(0)


def expect_plots(page, count):
    expect(page.get_by_role("figure")).to_have_count(count)
    for figure in page.get_by_role("figure").all():
        figure.scroll_into_view_if_needed()
        expect(figure.locator(".trace").first).to_be_attached()


def test_a_problem_comes_first_and_leads_to_its_evidence(page, web):
    trending = history()["Shares"].rolling(5).mean().dropna().rename("Smoothed")
    options = {"dataset_id": web.api.upload(csv(trending))["id"], "marginals": {"mean": "zero"}}
    page.goto(f"/models/{web.api.job('/models', options)['id']}")
    problem = page.get_by_role("region", name="Notes").locator(".notice").first
    expect(problem).to_contain_text(re.compile("Problem.*Smoothed"))
    problem.get_by_role("link").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Smoothed")


def test_backtests_stand_side_by_side(page, web, ids):
    unheld = {"dataset_id": ids["dataset"], "drivers": [MARKUP], "overrides": {"Ten year": {"mean": "ar1"}}}
    begin(page, ids | {"model": web.api.job("/models", unheld)["id"]}, "backtest")
    expect(page.get_by_text(f"The portfolio does not hold {MARKUP}")).to_be_visible()
    press(page, "Run the backtest")
    expect(field(page, "Window, in days")).to_have_attribute("aria-invalid", "true")
    field(page, "Window, in days").fill("600")
    press(page, "Run the backtest")
    table = page.get_by_role("table", name="Backtests")
    expect(table.get_by_role("rowheader")).to_have_count(4)
    field(page, "Confidence level").select_option("95%")
    for method in result(page, web)["methods"]:
        score, shown = method["levels"][0], cells(table, method["label"])
        expect(shown.first).to_have_text(str(score["violations"]))
        expect(shown.last).to_have_text(score["traffic_light"]["zone"])
    expect_plots(page, 1)


def test_the_crisis_test_shows_predicted_against_actual(page, ids):
    begin(page, ids, "crisis_test")
    core = page.get_by_role("group", name="Core factors")
    press(core, "None")
    core.get_by_role("checkbox", name="Shares").check()
    while page.get_by_role("button", name="Remove period").count() > 1:
        press(page, "Remove period 2")
    field(page, "From, period 1").fill("2030-01-01")
    field(page, "To, period 1").fill("")
    press(page, "Run the crisis test")
    expect(field(page, "From, period 1")).to_have_attribute("aria-invalid", "true")
    field(page, "From, period 1").fill("2018-03-01")
    field(page, "To, period 1").fill("2018-03-29")
    press(page, "Run the crisis test")
    prices = history()[MARKUP]
    actual = cells(page.get_by_role("table", name="Predicted against actual"), MARKUP).nth(1).inner_text()
    assert number(actual) == pytest.approx(100 * (prices["2018-03-29"] / prices["2018-03-01"] - 1), abs=0.051)


def test_model_risk_by_other_models_and_by_refits(page, web, ids):
    plain = {"dataset_id": ids["dataset"], "drivers": [], "name": f"Plain {MARKUP}"}
    web.api.job("/models", plain)
    begin(page, ids, "comparison")
    page.get_by_role("checkbox", name=plain["name"]).check()
    press(page, "Compare")
    # Six per cent of a million, whatever the model.
    assert (
        number(cells(page.get_by_role("table", name="Models"), plain["name"]).nth(2).inner_text()) == 60_000
    )
    expect(page.locator("b, img[src=x]")).to_have_count(0)

    begin(page, ids, "waiting_band")
    field(page, "Refits").fill("1000")
    press(page, "Work out the band")
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    page.get_by_role("link", name="Start another").click()
    field(page, "Refits").fill("20")
    press(page, "Work out the band")
    card = page.get_by_role("region", name="How rare")
    expect(card).to_contain_text("90% band")
    middle, low, high = map(years, card.locator("strong").all_inner_texts())
    assert low < middle < high
