import re

from tests.browser.desk import expect, field, press


def test_the_best_family_becomes_a_model_that_shows_beside_its_base(page, web):
    factors = web.api.read(f"/datasets/{web.demo['dataset']}")["factors"][:2]
    positions = [{"type": "linear", "factor": factor["name"], "value": 1e6} for factor in factors]
    web.api.create("/portfolios", {"name": "Two factors", "positions": positions})
    page.goto(f"/toolbox/copulas?dataset={web.demo['dataset']}")
    field(page, "Bootstrap samples").fill("0")
    press(page, "Compare")
    expect(page.get_by_role("heading", name=re.compile("has the lowest AIC"))).to_be_visible()
    expect(page.get_by_role("table", name="Measures of dependence").get_by_role("row")).to_have_count(9)

    page.get_by_role("table", name="Families").get_by_role("row", name="Gumbel").get_by_role("link").click()
    expect(field(page, "Copula")).to_have_value("gumbel")
    field(page, "Tail").select_option("pieced")
    field(page, "Share in each tail").fill("0.9")
    press(page, "Fit")
    expect(page.get_by_text(re.compile("less than or equal to 0.5|at most 0.5"))).to_be_visible()
    field(page, "Share in each tail").fill("0.2")
    press(page, "Fit")
    expect(page.get_by_text("without the tail stress.").first).to_be_visible()
    press(page, "Compare with the base")
    rows = page.get_by_role("table", name="Models").get_by_role("rowheader")
    expect(rows).to_have_text(["The base", "This model"])

    # Someone who has chosen no model yet does not land on either experiment.
    experiments = [model["id"] for model in web.api.read("/models")["items"][:2]]
    page.evaluate("localStorage.clear()")
    page.goto("/hypercubes")
    expect(field(page, "Model")).to_be_visible()
    assert field(page, "Model").input_value() not in experiments
