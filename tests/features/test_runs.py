import io
import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from sqlalchemy import func, select

from stresscube.features.runs import scenario_sets, service
from stresscube.features.runs.tables import ScenarioChunk
from stresscube.settings import VERSION
from tests.support import bodies
from tests.support.api import open_api, refusal
from tests.support.gates import Gate

FALL = math.log(0.95)
SPREAD = bodies.SIGMA * math.sqrt(5)


def table(api, path):
    reply = api.get(path)
    assert reply.headers["content-type"].startswith("text/csv")
    return pd.read_csv(io.StringIO(reply.text))


def standard(api, **options):
    return api.run_request(bodies.model(), bodies.hypercube(), bodies.portfolio(), **options)


def test_a_run_agrees_with_the_gaussian_closed_form(api):
    run = api.job("/runs", standard(api, paths=50_000, levels=[0.99, 0.9]))
    result = run["result"]
    rest = SPREAD * math.sqrt(1 - bodies.CORRELATION**2)
    for risk, plain, level in zip(result["risk"], result["unstressed"]["risk"], (0.99, 0.9), strict=True):
        assert risk["var"] == pytest.approx(
            -1000 * math.expm1(bodies.CORRELATION * FALL - rest * norm.ppf(level)), rel=0.03
        )
        assert plain["var"] == pytest.approx(-1000 * math.expm1(-SPREAD * norm.ppf(level)), rel=0.05)
    assert result["rarity"]["long_run"]["waiting_years"] == pytest.approx(
        5 / 260 / norm.cdf(FALL / SPREAD), rel=0.2
    )
    assert result["factors"]["R"]["unit"] == "bp"
    assert run["version"] == VERSION


def test_the_scenarios_are_the_paths_behind_the_figures(either_settings, monkeypatch):
    monkeypatch.setattr(scenario_sets, "_MOVES_PER_CHUNK", 1000)
    with open_api(either_settings) as api:
        run = api.job("/runs", standard(api, paths=2001))
        scenarios = table(api, f"/runs/{run['id']}/scenarios.csv")
    assert (list(scenarios), len(scenarios)) == (["A", "B", "R"], 2001)
    assert scenarios["A"].to_numpy() == pytest.approx(-5, abs=1e-4)
    assert -10 * scenarios["B"].median() == pytest.approx(run["result"]["median_loss"], rel=1e-5)


def test_a_run_condenses_to_one_path_per_factor(api):
    run = api.job("/runs", api.run_request(bodies.model(("A", "=B,1", "-R")), bodies.hypercube()))
    fan = run["result"]["factors"]["=B,1"]
    for method, path in (("median", fan["quantiles"]["0.5"]), ("mean", fan["mean"])):
        condensed = table(api, f"/runs/{run['id']}/condensed.csv?method={method}")
        assert list(condensed) == ["step", "A", "'=B,1", "'-R"]
        assert list(condensed["'=B,1"]) == pytest.approx(path)
        assert list(condensed["A"]) == pytest.approx(100 * np.expm1(FALL * condensed["step"] / 5), abs=1e-4)
    assert list(table(api, f"/runs/{run['id']}/scenarios.csv")) == ["A", "'=B,1", "'-R"]


def test_a_run_can_be_repeated_from_what_it_names_after_edits(api):
    run = api.job("/runs", standard(api, seed=None))
    edit = {"If-Match": '"1"'}
    api.put(f"/hypercubes/{run['hypercube_id']}", json=bodies.hypercube(equals=3), headers=edit)
    api.put(f"/portfolios/{run['portfolio_id']}", json=bodies.portfolio(value=1), headers=edit)
    latest = {name: run[name] for name in ("model_id", "hypercube_id", "portfolio_id", "paths", "seed")}
    assert (
        api.job("/runs", latest | {"hypercube_revision": 1, "portfolio_revision": 1})["result"]
        == run["result"]
    )
    again = api.job("/runs", latest)
    assert (again["hypercube_revision"], again["portfolio_revision"]) == (2, 2)
    assert again["result"]["median_loss"] < 0


def test_parts_of_a_run_can_be_switched_off(api):
    result = api.job("/runs", standard(api, rarity=False, unstressed=False))["result"]
    assert (result["rarity"], result["unstressed"], len(result["risk"])) == (None, None, 2)
    result = api.job("/runs", standard(api, portfolio_id=None))["result"]
    assert (result["median_loss"], result["risk"]) == (None, [])


def test_fewer_degrees_of_freedom_make_a_joint_fall_likelier(api):
    core = [bodies.hypercube(name, horizon=1, at_most=-3)["core"][0] for name in "AB"]
    request = api.run_request(bodies.model(), {"horizon": 1, "core": core})
    plain, stressed = (
        api.job("/runs", request | {"dof": dof})["result"]["rarity"]["today"]["probability"]
        for dof in (None, 3)
    )
    assert stressed > 2 * plain


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"model_id": "f" * 32}, ["model_id"]),
        ({"hypercube_id": "nothing"}, ["hypercube_id"]),
        ({"portfolio_revision": 7}, ["portfolio_revision"]),
        ({"paths": 10**9}, ["paths"]),
        ({"paths": 10**30}, ["paths"]),
        ({"seed": -1}, ["seed"]),
        ({"levels": [0.5, 1]}, ["levels", 1]),
        ({"dof": 0}, ["dof"]),
    ],
    ids=str,
)
def test_a_bad_request_queues_nothing(api, change, field):
    refusal(api.post("/runs", json=standard(api) | change), at=field)
    assert api.read("/runs")["total"] == 0


def test_parts_that_do_not_suit_the_model_are_located(api):
    request = api.run_request(bodies.model(), bodies.hypercube("Gold"))
    assert "Gold" in refusal(api.post("/runs", json=request), at=["hypercube", "core", 0, "factor"])
    request = api.run_request(bodies.model(), bodies.hypercube(), bodies.portfolio("R"))
    assert "rate" in refusal(api.post("/runs", json=request), at=["portfolio", "positions", 0, "factor"])


def test_a_model_that_overflows_gives_a_reason_and_no_nan(api):
    model = bodies.model()
    model["factors"][1]["volatility"]["variance"] = 1e100
    request = api.run_request(model, bodies.hypercube(), bodies.portfolio())
    run = api.ended("/runs", api.create("/runs", request)["id"])
    assert run["status"] == "failed" and "internal" not in run["error"]
    refusal(api.post("/previews", json={"model_id": run["model_id"], "hypercube": bodies.hypercube()}))


def test_lists_filter_and_leave_results_out(api):
    first, second = (api.job("/runs", standard(api)) for _ in range(2))
    assert [run["id"] for run in api.read("/runs")["items"]] == [second["id"], first["id"]]
    del first["result"]
    assert api.read("/runs", hypercube_id=first["hypercube_id"]) == {"items": [first], "total": 1}
    refusal(api.get(f"/models/{first['id']}"), 404)


def test_an_unfinished_run_has_no_downloads_and_stops_when_deleted(api, monkeypatch):
    gate = Gate(service.run)
    monkeypatch.setattr(service, "run", gate)
    path = f"/runs/{api.create('/runs', standard(api))['id']}"
    assert gate.entered.wait(30)
    assert "not ready" in refusal(api.get(f"{path}/scenarios.csv"), 409)
    api.delete(path)
    assert gate.interrupted.wait(30)


def test_a_finished_run_cannot_be_cancelled_and_takes_its_scenarios_with_it(api):
    path = f"/runs/{api.job('/runs', standard(api))['id']}"
    assert api.post(f"{path}/cancel").json()["status"] == "done"
    assert api.delete(path).status_code == 204
    with api.app.state.database.session() as session:
        assert session.scalar(select(func.count()).select_from(ScenarioChunk)) == 0
