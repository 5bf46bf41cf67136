"""The studies of extremes over REST. The engine's tests hold the published figures."""

import json

import numpy as np
import pytest
from scipy import stats

from tests.support.api import refusal

GRID = (np.arange(500) + 0.5) / 500
MARGIN = {"shape": 0.25, "scale": 1, "location": 2}
JOINT = {
    "kind": "joint_extremes",
    "margins": [MARGIN, MARGIN],
    "copula": {"family": "gumbel", "parameter": 2},
    "blocks_per_year": 12,
    "point": [8, 8],
}
LINE = {"name": "Retail", "counts": {"family": "poisson", "mean": 2}, "severity": {"mu": 1, "sigma": 0.5}}
LINES = [LINE | {"name": name} for name in "ABC"]


def result(api, request):
    return api.job("/studies", request)["result"]


def test_a_sample_over_a_threshold(fitted):
    sample = stats.genpareto.ppf(GRID, 0.3).tolist()
    found = result(fitted, {"kind": "threshold", "sample": sample, "threshold": 1, "levels": [0.99]})
    assert (found["shape"], found["scale"]) == pytest.approx((0.3, 1.3), abs=0.03)
    assert found["risk"][0]["var"] == pytest.approx(stats.genpareto.ppf(0.99, 0.3), rel=0.02)
    assert found["risk"][0]["es"] > found["risk"][0]["var"]
    assert found["return_levels"] == []


def test_a_sample_of_maxima(fitted):
    law = stats.genextreme(-0.2, 3, 2)
    request = {"kind": "block_maxima", "sample": law.ppf(GRID).tolist(), "blocks_per_year": 4}
    found = result(fitted, request | {"return_years": [10]})
    assert (found["shape"], found["scale"], found["location"]) == pytest.approx((0.2, 2, 3), abs=0.01)
    assert found["return_levels"][0]["value"] == pytest.approx(law.isf(1 / 40), rel=0.01)


def test_both_ways_agree_on_a_datasets_risk_scale(fitted):
    request = {"dataset_id": fitted.dataset["id"], "factor": fitted.dataset["factors"][0]["name"]}
    peaks = result(fitted, request | {"kind": "threshold", "decluster": 2})
    maxima = result(fitted, request | {"kind": "block_maxima", "blocks_per_year": 12})
    assert [level["years"] for level in peaks["return_levels"]] == [5, 10, 25, 50, 100]
    assert peaks["unit"] == maxima["unit"] == "percent"
    assert peaks["return_levels"][0]["value"] == pytest.approx(maxima["return_levels"][0]["value"], rel=0.15)


def test_stated_margins_and_a_gumbel_copula(fitted):
    found, u = result(fitted, JOINT), stats.genextreme.cdf(8, -0.25, 2)
    assert found["waiting_years"] == pytest.approx(1 / 12 / (1 - 2 * u + u**2**0.5))
    assert found["waiting_years_independent"] == pytest.approx(1 / 12 / (1 - u) ** 2)
    assert found["waiting_years_comonotone"] == pytest.approx(1 / 12 / (1 - u))


def test_a_point_of_a_fitted_failure_area_has_its_waiting_time(fitted):
    names = [factor["name"] for factor in fitted.dataset["factors"][:2]]
    positions = [{"type": "linear", "factor": names[0], "value": 1000}]
    request = {"kind": "joint_extremes", "dataset_id": fitted.dataset["id"], "factors": names, "seed": 1}
    areas = result(fitted, request | {"failure_years": 5})["failure_areas"]
    assert [area["directions"] for area in areas[:2]] == [["fall", "fall"], ["fall", "rise"]]
    portfolio = fitted.create("/portfolios", {"positions": positions})["id"]
    priced = {"portfolio_id": portfolio, "model_id": fitted.model["id"], "risk_years": [5], "paths": 50_000}
    found = result(fitted, request | priced | {"point": areas[1]["points"][15]})
    assert found["waiting_years"] == pytest.approx(5, rel=1e-3)
    (risk,) = found["losses"]["risk"]
    assert risk["var"] == pytest.approx(-10 * areas[0]["alone"][0], abs=4 * risk["var_error"])


def test_no_price_falls_by_more_than_all_of_it(fitted):
    names = [factor["name"] for factor in fitted.dataset["factors"][:2]]
    request = {"kind": "joint_extremes", "dataset_id": fitted.dataset["id"], "factors": names}
    assert "cannot fall" in refusal(
        fitted.post("/studies", json=request | {"point": [-150, -5]}), at=["point", 0]
    )


def test_uploaded_events_are_fitted_and_their_lines_can_be_stated_again(fitted):
    rng = np.random.default_rng(1)
    rows = [
        f"{rng.integers(13, 29)}.{1 + place % 12}.{2010 + place // 60};{line};{rng.lognormal(3):.2f}".replace(
            ".", "/", 2
        ).replace(".", ",")
        for place in range(600)
        for line in ["=Retail" if rng.random() < 0.5 else "Trading"]
    ]
    table = "\n".join(["Event date;Business line;Gross loss", *rows])
    read = fitted.post("/studies/loss-events", files={"file": ("losses.csv", table)}).json()
    again = fitted.post("/studies/loss-events", files={"file": ("losses.json", json.dumps(read["events"]))})
    assert again.json()["events"] == read["events"]
    refusal(fitted.post("/studies/loss-events", files={"file": ("losses.json", "[{}]")}), at=["file"])
    request = {"kind": "operational_loss", "years": 20_000, "seed": 1}
    found = result(fitted, request | {"events": read["events"]})
    assert {line["name"] for line in found["lines"]} == {"=Retail", "Trading"}
    assert found["observed_years"] == 10
    assert found["total"]["mean"] == pytest.approx(
        sum(event["amount"] for event in read["events"]) / 10, rel=0.1
    )
    stated = {"lines": found["lines"], "dependence": {"correlation": found["correlation"]}}
    assert result(fitted, request | stated)["total"] == found["total"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("when,what\n2020-01-01,5", "No line names the columns"),
        ("date,amount\n2020-01-01,5\n2020-01-02,-5", "Line 3: a loss needs an amount above zero"),
        ("date,amount\nsoon,5", "Line 2: 'soon' is not a date"),
    ],
)
def test_a_faulty_list_of_events_is_refused_by_line(fitted, text, cause):
    assert cause in refusal(fitted.post("/studies/loss-events", data={"text": text}), at=["file"])


@pytest.mark.parametrize(
    ("body", "place"),
    [
        ({"kind": "threshold"}, ["sample"]),
        ({"kind": "threshold", "sample": list(range(99)), "threshold": 95}, ["threshold"]),
        ({"kind": "threshold", "sample": list(range(99)), "factor": "A"}, ["factor"]),
        ({"kind": "block_maxima", "sample": [1] * 30}, ["sample"]),
        ({"kind": "block_maxima", "sample": list(range(30)), "return_years": [1]}, ["return_years", 0]),
        (JOINT | {"point": [1]}, ["point"]),
        (JOINT | {"copula": {"family": "gumbel", "parameter": 0.5}}, ["copula", "parameter"]),
        (JOINT | {"copula": {"family": "gumbel"}}, ["copula", "parameter"]),
        (JOINT | {"margins": [MARGIN, MARGIN | {"scale": 0}]}, ["margins", 1, "scale"]),
        (JOINT | {"margins": [MARGIN, MARGIN | {"location": -1e18}]}, ["margins", 1, "scale"]),
        ({"kind": "operational_loss", "lines": LINES[:2]}, ["dependence", "correlation"]),
        ({"kind": "operational_loss", "lines": [LINE, LINE]}, ["lines", 1, "name"]),
        (
            {"kind": "operational_loss", "lines": LINES, "dependence": {"correlation": -0.9}},
            ["dependence", "correlation"],
        ),
        (
            {
                "kind": "operational_loss",
                "lines": LINES[:2],
                "dependence": {"correlation": 0, "tail_share": 0.2},
            },
            ["dependence", "tail_share"],
        ),
        ({"kind": "operational_loss", "lines": [LINE], "years": 1000}, ["years"]),
        (
            {"kind": "operational_loss", "lines": [LINE | {"severity": {"mu": 1, "sigma": 0}}]},
            ["lines", 0, "severity", "sigma"],
        ),
    ],
)
def test_a_bad_request_is_refused_at_its_field(fitted, body, place):
    refusal(fitted.post("/studies", json=body), at=place)


def test_a_fault_is_not_blamed_on_the_field_that_shares_the_kinds_name(api):
    reply = api.post("/studies", json={"kind": "threshold", "sample": [1, 2], "threshold": 0, "levels": [1]})
    assert ["levels", 0] in [fault["location"] for fault in reply.json()["errors"]]
