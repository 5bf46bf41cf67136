"""A fit's options, its evidence, and what can be made of it afterwards."""

import numpy as np
import pytest
from scipy import stats

from tests.support import bodies
from tests.support.api import refusal


@pytest.mark.parametrize(
    ("options", "at"),
    [
        ({"factors": []}, ["factors"]),
        ({"factors": ["A", "A"]}, ["factors", 1]),
        ({"factors": ["A", "B"], "drivers": ["R"]}, ["drivers", 0]),
        ({"overrides": {"Z": {"mean": "zero"}}}, ["overrides", "Z"]),
        ({"overrides": {"A": {"mean": "median"}}}, ["overrides", "A", "mean"]),
        ({"blocks": [["A", "Z"]]}, ["blocks", 0, 1]),
        ({"blocks": [["A", "B"]], "drivers": ["R"]}, ["blocks"]),
        ({"blocks": [["A", "B"]], "components": 2}, ["components"]),
        ({"copula": "gaussian", "dof": 4}, ["dof"]),
        ({"start": "2015-01-01"}, ["start"]),
        ({"end": "2001-01-01"}, ["end"]),
        ({"start": "2008-01-01", "end": "2007-01-01"}, ["start"]),
    ],
)
def test_bad_options_are_refused_before_anything_is_queued(fitted, options, at):
    refusal(fitted.post("/models", json={"dataset_id": fitted.dataset["id"]} | options), at=at)


def test_a_model_and_its_report_give_one_persistence(fitted):
    model = fitted.job("/models", {"dataset_id": fitted.dataset["id"], "marginals": {"volatility": "gjr"}})
    listed = [factor["parameters"]["persistence"] for factor in model["factors"]]
    assert listed == [factor["persistence"] for factor in model["report"]["factors"]]


def test_a_refit_changes_only_the_options_given(fitted):
    chosen = {"marginals": {"volatility": "ewma", "innovations": "t"}, "dof": 5, "end": "2009-06-30"}
    first = fitted.job("/models", {"dataset_id": fitted.dataset["id"]} | chosen)
    request = {"copula": "gaussian", "dof": None, "overrides": {"R": {"volatility": "constant"}}}
    second = fitted.ended("/models", fitted.create(f"/models/{first['id']}/refit", request)["id"])
    assert (second["refit_of"], second["today"]) == (first["id"], "2009-06-30")
    assert (first["copula"]["dof"], second["copula"]["family"]) == (5, "gaussian")
    used = [factor["choices"]["volatility"] for factor in second["report"]["factors"]]
    assert used == ["ewma", "ewma", "constant"]
    refusal(fitted.post(f"/models/{first['id']}/refit", json={"drivers": ["Z"]}), at=["drivers", 0])


@pytest.mark.parametrize(
    "options",
    [
        {"drivers": ["A"]},
        {"blocks": [["A", "B"]], "marginals": {"innovations": "nig", "mean": "ar1"}},
        {"frequency": "weekly", "components": 1, "overrides": {"R": {"mean": "reverting"}}},
    ],
)
def test_an_exported_model_gives_the_same_run_when_imported(fitted, options):
    model = fitted.job("/models", {"dataset_id": fitted.dataset["id"]} | options)
    document = fitted.read(f"/models/{model['id']}/export")
    request = fitted.run_request(document, bodies.hypercube(between="free", at_most=-4), bodies.portfolio())
    again = fitted.job("/runs", request)["result"]
    assert again == fitted.job("/runs", request | {"model_id": model["id"]})["result"]
    assert again["rarity"]["long_run"]["waiting_years"] > 0


def test_the_evidence_on_a_factor_is_about_its_own_data(fitted):
    plain = {"mean": "zero", "volatility": "constant", "innovations": "normal"}
    id = fitted.job("/models", {"dataset_id": fitted.dataset["id"], "marginals": plain, "drivers": []})["id"]
    assert len(fitted.read(f"/models/{id}/evidence")["factors"]) == 3
    evidence = fitted.read(f"/models/{id}/evidence/factor", factor="R")
    expected = stats.jarque_bera(np.diff(bodies.history()["R"]))
    assert evidence["unit"] == "bp"
    assert evidence["tests"]["jarque_bera"]["p_value"] == pytest.approx(expected.pvalue, rel=0.01)
    refusal(fitted.get(f"/models/{id}/evidence/factor", params={"factor": "Z"}), at=["factor"])


def test_the_evidence_on_the_set_maps_the_factors_asked_for(fitted):
    path = f"/models/{fitted.model['id']}/evidence/joint"
    assert sorted(fitted.read(path)["factors"]) == ["A", "B", "R"]
    evidence = fitted.read(path, factors=["B", "A"])
    assert evidence["factors"] == ["B", "A"]
    assert evidence["correlation"]["data"][0][1] == pytest.approx(bodies.CORRELATION, abs=0.06)
    refusal(fitted.get(path, params={"factors": ["A", "Z"]}), at=["factors", 1])
    alone = fitted.job("/models", {"dataset_id": fitted.dataset["id"], "factors": ["A"]})
    assert fitted.read(f"/models/{alone['id']}/evidence/joint") is None


def test_an_imported_model_has_no_evidence_and_no_refit(fitted):
    path = f"/models/{fitted.create('/models/import', bodies.model())['id']}"
    assert "imported" in refusal(fitted.get(f"{path}/evidence"), 409)
    assert "imported" in refusal(fitted.post(f"{path}/refit"), 409)


def test_every_schema_has_a_name_of_its_own(fitted):
    """Two classes of one name would be filed under their modules, and generated clients would change."""
    assert [name for name in fitted.read("/openapi.json")["components"]["schemas"] if "__" in name] == []
