"""Hypercubes and portfolios to and from files."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.features.test_valuations import POSITIONS
from tests.support import bodies
from tests.support.api import refusal

GDP, JOBLESS, YIELD = "Real GDP growth", "Unemployment rate", "10-year Treasury yield"
SHARES = "Dow Jones Total Stock Market Index (Level)"


def imported(api, things, content, filename="table.csv", **fields):
    reply = api.post(f"/{things}/import", files={"file": (filename, content)}, data=fields)
    assert reply.status_code == 200, reply.text
    return reply.json()


def supervisors_table(scenario, first, columns):
    table = pd.DataFrame(columns).round(1)
    quarters = pd.period_range(first, periods=len(table), freq="Q")
    table.insert(0, "Date", [f"{quarter.year} Q{quarter.quarter}" for quarter in quarters])
    table.insert(0, "Scenario Name", scenario)
    return table.to_csv(index=False)


def made_up_economy(quarters=184):
    """Shares fall when unemployment rises. As in the supervisor's file, they start later."""
    rng = np.random.default_rng(3)
    slump, noise = rng.standard_normal(quarters), rng.standard_normal((3, quarters))
    shares = 3000 * np.exp(np.cumsum(0.015 - 0.05 * slump + 0.03 * noise[0]))
    return {
        GDP: 2.5 - 2 * slump + noise[1],
        JOBLESS: 9 + np.cumsum(0.3 * slump),
        YIELD: 8 + np.cumsum(0.3 * noise[2]),
        SHARES: np.where(np.arange(quarters) < 44, np.nan, shares),
    }


def test_a_supervisors_scenario_goes_from_upload_to_a_quarterly_run(api):
    past = made_up_economy()
    model = api.job("/models", {"dataset_id": api.upload(supervisors_table("Actual", "1976Q1", past))["id"]})
    assert (model["frequency"], model["today"]) == ("quarterly", "2021-12-31")
    today, steps = {factor["name"]: factor["level"] for factor in model["factors"]}, np.arange(1, 14)
    ahead = {GDP: -3 + 0.5 * steps, JOBLESS: today[JOBLESS] + 0.3 * steps, YIELD: 1 + 0.1 * steps}
    ahead[SHARES] = today[SHARES] * (1 - 0.03 * steps)
    content = supervisors_table("Supervisory Severely Adverse", "2022Q1", ahead)
    body = imported(api, "hypercubes", content, model_id=model["id"], options=json.dumps({"core": [JOBLESS]}))
    kept = api.read(f"/hypercubes/{api.create('/hypercubes', body['hypercube'])['id']}")
    published = {path["factor"]: path for path in kept["reference"]}
    assert (kept["horizon"], list(published)) == (13, [GDP, YIELD, SHARES])
    assert published[SHARES]["unit"] == "percent"
    assert [point["equals"] for point in published[SHARES]["points"]] == pytest.approx(-3 * steps, abs=0.01)
    request = {"model_id": model["id"], "hypercube_id": kept["id"], "paths": 1000, "rarity": False}
    fans = api.job("/runs", request)["result"]["factors"]
    assert fans[JOBLESS]["quantiles"]["0.05"] == pytest.approx(30 * steps, abs=0.01)
    assert fans[SHARES]["quantiles"]["0.5"][-1] < -10
    unknown = {"model_id": model["id"], "options": '{"core": ["Z"]}'}
    refusal(api.post("/hypercubes/import", files={"file": content}, data=unknown), at=["options", "core"])


@pytest.mark.parametrize(
    ("format", "layout"), [("csv", "points"), ("csv", "scenario"), ("xlsx", "points"), ("json", "points")]
)
def test_an_exported_hypercube_reads_back_the_same(fitted, format, layout):
    story = bodies.hypercube() | {"name": "=Crash", "story": 'Two, "quoted"\nlines', "affects": ["B"]}
    story["core"] += bodies.hypercube("R", "bp", 3, "free", at_least=10, at_most=20.5, counts=False)["core"]
    kept = fitted.create("/hypercubes", story)
    reply = fitted.get(f"/hypercubes/{kept['id']}/export", params={"format": format, "layout": layout})
    assert reply.headers["content-disposition"].endswith(f".{format}")
    again = imported(fitted, "hypercubes", reply.content, f"crash.{format}")["hypercube"]
    assert again == {field: kept[field] for field in again}


def test_a_hypercube_can_be_pasted(fitted):
    text = "step\tA\tR\nunit\tpercent\tbp\n5\t-7,5\t20\n10\t-12\t45\n"
    hypercube = fitted.post("/hypercubes/import", data={"text": text}).json()["hypercube"]
    points = [[point["equals"] for point in core["points"]] for core in hypercube["core"]]
    assert (hypercube["horizon"], points) == (10, [[-7.5, -12], [20, 45]])


@pytest.mark.parametrize("format", ["csv", "xlsx", "json"])
def test_an_exported_portfolio_reads_back_the_same(fitted, format):
    kept = fitted.create("/portfolios", {"positions": POSITIONS})
    content = fitted.get(f"/portfolios/{kept['id']}/export", params={"format": format}).content
    again = imported(fitted, "portfolios", content, f"book.{format}", model_id=fitted.model["id"])
    assert again["portfolio"]["positions"] == kept["positions"]
    listed = fitted.read("/portfolios")["items"][0]
    assert (listed["position_count"], listed["books"]) == (len(POSITIONS), ["Shares", "Rates"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("factor,value\nA,5\nB,lots\n", "Line 3"),
        ("factor,value\nA,5\nB,1\nR,2\n", "Line 4: R is a rate"),
        (json.dumps(bodies.portfolio("Z")), "Position 1"),
        (json.dumps(bodies.portfolio(value=None)), "positions 1"),
    ],
)
def test_a_faulty_position_is_named_by_its_row(fitted, text, words):
    reply = fitted.post("/portfolios/import", data={"text": text, "model_id": fitted.model["id"]})
    assert words in refusal(reply, at=["file"])


@pytest.mark.parametrize("things", ["hypercubes", "portfolios"])
def test_what_is_no_table_is_refused(fitted, things):
    huge = "step,A\nunit,percent\n1,1e300\n"
    for content in (b"", b"\0\xff" * 50, b"PK\3\4", b"{", b'{"horizon": NaN}', "one\nword", huge):
        refusal(fitted.post(f"/{things}/import", files={"file": ("x.csv", content)}))
    refusal(fitted.post(f"/{things}/import", data={"options": "{}"}), at=["file"])
    refusal(fitted.get(f"/{things}/nothing/export"), 404)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_json_is_read_as_windows_saves_it_and_a_guess_is_told(api, encoding):
    drawn = bodies.hypercube("Zürich") | {"assumptions": "Für immer"}
    for things, body in (("hypercube", drawn), ("portfolio", bodies.portfolio("Zürich"))):
        content = json.dumps(body, ensure_ascii=False).encode(encoding)
        read = api.post(f"/{things}s/import", files={"file": ("a.json", content)}).json()
        assert "Zürich" in str(read[things]) and read[things].get("assumptions") == body.get("assumptions")
        assert ["cp1252" in note for note in read["notes"]] == [True] * (encoding == "cp1252")


def test_points_without_their_factor_are_not_read_as_a_scenario_table(api):
    reply = api.post("/hypercubes/import", files={"file": ("a.csv", "step,equals\n10,-15\n")})
    assert "column named factor" in refusal(reply, at=["file"])
