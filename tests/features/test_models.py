import math

import numpy as np
import pytest

from stresscube.engine import fitting
from tests.support import bodies
from tests.support.api import eventually, refusal
from tests.support.gates import Gate


def test_a_fit_recovers_what_made_the_data(fitted):
    model, last = fitted.model, bodies.history().iloc[-1]
    assert (model["today"], model["frequency"], model["progress"]) == ("2009-12-31", "daily", 1)
    assert [factor["level"] for factor in model["factors"]] == list(last)
    assert [factor["annual_volatility"] for factor in model["factors"]] == pytest.approx(
        100 * math.sqrt(261) * np.array([bodies.SIGMA, bodies.SIGMA, bodies.RATE_SIGMA]), rel=0.25
    )


def test_options_reach_the_fit(fitted):
    options = {"factors": ["A", "R"], "end": "2009-06-30", "dof": 3.5}
    model = fitted.job("/models", {"dataset_id": fitted.dataset["id"]} | options)
    assert options.items() <= model["options"].items()
    assert (model["today"], model["factor_count"]) == ("2009-06-30", 2)
    assert model["copula"] == {"family": "t", "dof": 3.5, "title": None}
    assert fitted.read(f"/models/{model['id']}/history", factor="A", steps=1)["dates"] == [
        "2009-06-29",
        "2009-06-30",
    ]


def test_an_export_imports_to_a_model_with_the_same_answers(fitted):
    copy = fitted.create("/models/import", fitted.read(f"/models/{fitted.model['id']}/export"))
    first, second = (
        fitted.create("/previews", {"model_id": model["id"], "hypercube": bodies.hypercube(), "quick": True})
        for model in (fitted.model, copy)
    )
    assert (first["factors"], first["rarity"]) == (second["factors"], second["rarity"])
    assert copy["factors"] == fitted.model["factors"]


def test_the_volatility_shown_includes_what_drivers_pass_on(api):
    drivers = {"factors": ["A"], "betas": [[0], [2], [0]]}
    factors = api.create("/models/import", bodies.model(drivers=drivers))["factors"]
    assert factors[1]["annual_volatility"] == pytest.approx(math.sqrt(260 * (1 + 4 + 4 * bodies.CORRELATION)))


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"factors": ["A", "Z"]}, ["factors", 1]),
        ({"dataset_id": "x"}, ["dataset_id"]),
        ({"dof": -1}, ["dof"]),
    ],
)
def test_a_fit_is_checked_before_it_is_queued(fitted, options, field):
    refusal(fitted.post("/models", json={"dataset_id": fitted.dataset["id"]} | options), at=field)


def test_a_constant_series_fails_the_fit_by_name(api):
    dataset = bodies.upload_history(api, bodies.history().assign(Peg=7.8))
    model = api.ended(
        "/models", api.create("/models", {"dataset_id": dataset["id"], "factors": ["Peg"]})["id"]
    )
    assert model["status"] == "failed" and "Peg" in model["error"]
    assert "Peg" in refusal(api.get(f"/models/{model['id']}/export"), 409)


def test_a_broken_import_names_the_field(api):
    model = bodies.model()
    model["copula"]["correlation"] = [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]
    assert "positive definite" in refusal(
        api.post("/models/import", json=model), at=["copula", "correlation"]
    )
    model["factors"][1]["volatility"]["variance"] = 0
    refusal(api.post("/models/import", json=model), at=["factors", 1, "volatility", "variance"])


def test_a_fit_shows_progress_lets_runs_pass_and_can_be_cancelled(api, monkeypatch):
    gate = Gate(fitting.fit_model)
    monkeypatch.setattr(fitting, "fit_model", gate)
    dataset = bodies.upload_history(api)
    ids = [api.create("/models", {"dataset_id": dataset["id"]})["id"] for _ in range(3)]
    eventually(lambda: api.read(f"/models/{ids[0]}")["progress"] == 0.25)
    assert api.read(f"/models/{ids[0]}", wait=0.05)["status"] == "running"

    request = api.run_request(bodies.model(), bodies.hypercube())
    api.job("/runs", request)
    assert "not ready" in refusal(api.post("/runs", json=request | {"model_id": ids[0]}), at=["model_id"])

    assert [api.post(f"/models/{id}/cancel").json()["status"] for id in ids] == ["cancelled"] * 3
    assert gate.interrupted.wait(30)


def test_a_model_stays_while_a_run_needs_it(api):
    run = api.job("/runs", api.run_request(bodies.model(), bodies.hypercube(), name="Needs it"))
    path = f"/models/{run['model_id']}"
    assert "Needs it" in refusal(api.delete(path), 409)
    api.delete(f"/runs/{run['id']}")
    assert api.patch(path, json={"name": "Old"}).json()["name"] == "Old"
    assert api.delete(path).status_code == 204
    refusal(
        api.post("/previews", json={"model_id": run["model_id"], "hypercube": {"horizon": 1}}),
        at=["model_id"],
    )


@pytest.mark.parametrize(
    ("steps_per_year", "dates"),
    [
        (252, ["2024-01-01", "2024-01-02"]),
        (365, ["2023-12-30", "2023-12-31"]),
        (52.18, ["2024-01-05", "2024-01-12"]),
        (12, ["2024-01-31", "2024-02-29"]),
        (4, ["2024-03-31", "2024-06-30"]),
        (1e-6, None),
    ],
)
def test_the_calendar_follows_the_step(api, steps_per_year, dates):
    model = api.create("/models/import", bodies.model(steps_per_year=steps_per_year, today="2023-12-29"))
    assert api.read(f"/models/{model['id']}/calendar", steps=2) == {"dates": dates}


def test_an_imported_model_has_no_past_and_no_dates(api):
    path = f"/models/{api.create('/models/import', bodies.model())['id']}"
    assert api.read(f"{path}/history", factor="A") == {"dates": [], "values": []}
    assert api.read(f"{path}/calendar") == {"dates": None}
