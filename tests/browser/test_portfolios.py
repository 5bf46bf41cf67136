import pytest

from tests.browser.desk import Desk, expect, field, number, press
from tests.browser.files import MARKUP, cells, choose_files, fitted, shown_id


@pytest.fixture(scope="module")
def model(web):
    return fitted(web.api)[1]


@pytest.fixture(scope="module")
def about(web, model):
    """A model, a portfolio of two books, and a story that fixes all but its oil."""
    positions = [
        {"type": "linear", "factor": "Shares", "value": 1e6, "book": "Equities"},
        {"type": "sensitivity", "factor": "Ten year", "per_bp": -2000, "book": MARKUP},
        {"type": "linear", "factor": MARKUP, "value": 2e5, "book": MARKUP},
    ]
    core = [
        {"factor": "Shares", "unit": "percent", "points": [{"step": 10, "equals": -8}]},
        {"factor": "Ten year", "unit": "bp", "points": [{"step": 10, "equals": -10}]},
    ]
    portfolio = web.api.create("/portfolios", {"name": "Two books", "positions": positions})["id"]
    hypercube = web.api.create("/hypercubes", {"name": "Fixed", "horizon": 10, "core": core})["id"]
    return hypercube, f"?model={model}&portfolio={portfolio}&hypercube={hypercube}"


def figure(page, table, row, column=-1):
    return number(cells(page.get_by_role("table", name=table), row).nth(column).inner_text())


def test_every_type_is_typed_and_a_refusal_lands_on_its_field(page, web, model):
    option = {"Factor": "Shares", "Size": "-50", "Strike": "90", "Years to expiry": "0.5"}
    typed = {
        "option": option | {"Volatility, % or factor": "20", "Rate, % or factor": "Ten year", "Book": "Desk"},
        "bond": {"Curve": "Ten year: 10", "Size": "1,000,000", "Coupon, %": "4", "Years to maturity": "7"},
        "delta_gamma": {"Factor": "Shares", "Size": "10", "Gamma": "-0.5"},
        "currency": {"Factor": MARKUP, "Size": "5000", "Invested in": "Shares"},
    }
    page.goto(f"/portfolios/new?model={model}")
    for place, (type, texts) in enumerate(typed.items(), 1):
        if place > 1:
            press(page, "Add a position")
        field(page, f"Type of position {place}").select_option(type)
        for label, text in texts.items():
            field(page, f"{label} of position {place}").fill(text)
    field(page, "Years to maturity of position 2").fill("-7")
    press(page, "Save")
    expect(field(page, "Years to maturity of position 2")).to_have_attribute("aria-invalid", "true")
    field(page, "Years to maturity of position 2").fill("7")
    press(page, "Save")
    expect(page.get_by_text("Saved as revision 1")).to_be_visible()
    option, bond, greeks, currency = web.api.read(f"/portfolios/{shown_id(page)}")["positions"]
    assert (option["quantity"], option["volatility"], option["rate"]) == (-50, 20, "Ten year")
    assert (bond["curve"], bond["face"], bond["book"]) == ([{"factor": "Ten year", "years": 10}], 1e6, "Desk")
    assert (greeks["gamma"], currency["asset"]) == (-0.5, "Shares")


def test_ten_thousand_positions_are_imported_paged_and_searched(page, web, model):
    lines = [f"linear,Shares,{place},Trade {place}" for place in range(1, 10_001)]
    table = "\n".join(["type,factor,value,name", *lines])
    page.goto(f"/portfolios/new?model={model}")
    press(page, "Paste or import")
    choose_files(page, "File", {"big.csv": table.replace(",7000,", ",lots,").encode()})
    press(page, "Read the positions")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("lots")
    choose_files(page, "File", {"big.csv": table.encode()})
    press(page, "Read the positions")
    press(page, "Next page")
    expect(page.get_by_text("26–50 of 10,000")).to_be_visible()

    field(page, "Find a position").fill("Trade 9876")
    field(page, "Size of position 9876").fill("")
    field(page, "Find a position").fill("")
    press(page, "Save")
    expect(field(page, "Size of position 9876")).to_have_attribute("aria-invalid", "true")
    field(page, "Size of position 9876").fill("-1")
    press(page, "Save")
    expect(page.get_by_text("Saved as revision 1")).to_be_visible()
    values = [position["value"] for position in web.api.read(f"/portfolios/{shown_id(page)}")["positions"]]
    assert values == [*range(1, 9876), -1, *range(9877, 10_001)]


def test_who_loses_adds_up_in_the_editor_and_in_a_run(page, web, about):
    hypercube, search = about
    page.goto(f"/hypercubes/{hypercube}{search}&tab=who")
    desk = Desk(page, web)
    assert figure(page, "Contributions by book", "Equities") == 80_000
    assert figure(page, "Contributions by factor", "Ten year") == -20_000
    total = 60_000 + figure(page, "Contributions by position", MARKUP)
    assert total == pytest.approx(desk.losses("ES 99%")[0], rel=0.005)
    assert total == pytest.approx(figure(page, "Full and linearised", "linearised"), rel=0.05)
    expect(page.locator("b, img[src=x]")).to_have_count(0)

    press(page, "Save as a run")
    page.get_by_role("link", name="Open the run").click()
    expect(page.locator(".facts")).to_contain_text("Seed")
    median = web.api.read(f"/runs/{shown_id(page)}")["result"]["median_loss"]
    panel = desk.tab("Loss distribution")
    desk.type("Stated loss", str(median))
    expect(panel.get_by_role("status")).to_contain_text("50%")
    expect(panel.get_by_role("img", name="Loss through time").locator(".trace")).to_have_count(3)
    desk.tab("Who loses")
    assert figure(page, "Contributions by book", "Equities") == 80_000


def test_heat_maps_of_one_factor_and_of_two(page, about):
    page.goto(f"/studies{about[1]}")
    page.get_by_role("link", name="What does each factor's move cost?").click()
    press(page, "Work it out")
    assert figure(page, "Sensitivities to prices", "Shares", 0) == 200_000
    assert figure(page, "Sensitivities to rates", "Ten year") == 2000

    page.goto(f"/studies/new/risk_matrix{about[1]}")
    field(page, "Factor down").select_option("Shares")
    field(page, "Factor across").select_option("Ten year")
    field(page, "Moves down, in per cent").fill("-30 1,5")
    expect(field(page, "Moves down, in per cent")).to_have_attribute("aria-invalid", "true")
    field(page, "Moves down, in per cent").fill("-30, 15")
    press(page, "Work it out")
    assert figure(page, "Risk matrix", "−30%") == 300_000 + 200 * 2000
    assert figure(page, "Risk matrix", "+15%", 0) == -150_000 - 200 * 2000


def test_a_reverse_stress_test_becomes_a_hypercube_in_one_click(page, web, about):
    page.goto(f"/studies/new/reverse_stress{about[1]}")
    field(page, "A loss of at least").fill("100,000")
    press(page, "Find the causes")
    expect(page.get_by_role("region", name="How rare")).to_contain_text("About once in")
    page.get_by_role("button", name="Save as a hypercube").first.click()
    assert Desk(page, web).losses("Median")[0] == pytest.approx(110_000, rel=0.2)


def test_a_hedge_sells_what_is_left_to_chance(page, web, about):
    page.goto(f"/hypercubes/{about[0]}{about[1]}&tab=who")
    page.get_by_role("link", name="Find a hedge").click()
    field(page, "Factor of instrument 1").fill(MARKUP)
    field(page, "Size of instrument 1").fill("400,000")
    field(page, "At least, times of instrument 1").fill("2")
    press(page, "Find the hedge")
    expect(field(page, "At least, times of instrument 1")).to_have_attribute("aria-invalid", "true")
    field(page, "At least, times of instrument 1").fill("-1")
    press(page, "Find the hedge")
    assert figure(page, "Trades", MARKUP) == pytest.approx(-200_000, rel=0.01)
    assert figure(page, "Before and after", "In the story, after") == pytest.approx(60_000, rel=0.01)
    press(page, "Save as a hedged portfolio")
    expect(field(page, "Book of position 4")).to_have_value("Hedge")
