import io
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from tests.support import bodies
from tests.support.api import open_api, refusal

CSV = "date,Oil,=Yield\n2020-01-02,61.18,1.88\n2020-01-03,,1.8\n2020-01-06,63.27,\n"


def test_an_upload_is_described(api):
    dataset = api.upload(CSV, "markets.csv", kinds='{"=Yield": "rate"}')
    assert (dataset["name"], dataset["start"], dataset["end"]) == ("markets", "2020-01-02", "2020-01-06")
    assert dataset["factors"][1] == {
        "name": "=Yield",
        "kind": "rate",
        "observations": 2,
        "first": {"date": "2020-01-02", "value": 1.88},
        "last": {"date": "2020-01-03", "value": 1.8},
    }
    assert api.read(f"/datasets/{dataset['id']}") == dataset


def test_the_download_keeps_gaps_and_disarms_formulas(api):
    dataset = api.upload(CSV, name='a/b "ü"')
    reply = api.get(f"/datasets/{dataset['id']}/history.csv")
    assert reply.text == CSV.replace("=", "'=")
    assert reply.headers["content-disposition"] == "attachment; filename*=UTF-8''a_b%20_%C3%BC_.csv"


def test_a_long_history_comes_back_as_it_went_in(fitted):
    text = fitted.get(f"/datasets/{fitted.dataset['id']}/history.csv").text
    assert (pd.read_csv(io.StringIO(text), index_col=0).to_numpy() == bodies.history().to_numpy()).all()


def test_a_series_skips_gaps_and_can_be_cut(api):
    path = f"/datasets/{api.upload(CSV)['id']}/series"
    assert api.read(path, factor="Oil") == {"dates": ["2020-01-02", "2020-01-06"], "values": [61.18, 63.27]}
    assert api.read(path, factor="Oil", limit=1)["values"] == [63.27]
    assert api.read(path, factor="Oil", limit=1, end="2020-01-05")["values"] == [61.18]
    assert "Gold" in refusal(api.get(path, params={"factor": "Gold"}), at=["factor"])


@pytest.mark.parametrize(
    ("content", "fields", "field"),
    [
        (b"", {}, "file"),
        (b"%PDF-1.7\n\0\1\2", {}, "file"),
        (CSV, {"kinds": "[1]"}, "kinds"),
        (CSV, {"nmae": "x"}, "nmae"),
    ],
)
def test_a_bad_upload_stores_nothing(api, content, fields, field):
    refusal(api.post("/datasets", files={"file": ("x.csv", content)}, data=fields), at=[field])
    assert api.read("/datasets")["total"] == 0


def test_lists_are_paged_newest_first(api):
    for name in "abc":
        api.upload(CSV, name=name)
    page = api.read("/datasets", limit=2, offset=1)
    assert ([item["name"] for item in page["items"]], page["total"]) == (["b", "a"], 3)


def test_rename_and_delete(api):
    path = f"/datasets/{api.upload(CSV)['id']}"
    api.patch(path, json={"name": "Renamed"})
    assert api.read(path)["name"] == "Renamed"
    api.read(f"{path}/series", factor="Oil")
    assert api.delete(path).status_code == 204
    refusal(api.get(f"{path}/series?factor=Oil"), 404)


def test_a_dataset_in_use_stays(fitted):
    assert fitted.model["name"] in refusal(fitted.delete(f"/datasets/{fitted.dataset['id']}"), 409)


def test_a_covered_crisis_becomes_a_hypercube_that_ends_where_history_did(fitted):
    path = f"/datasets/{fitted.dataset['id']}"
    (crisis,) = fitted.read(f"{path}/crises")["items"]
    request = {
        "start": crisis["start"],
        "end": crisis["end"],
        "factors": ["A"],
        "model_id": fitted.model["id"],
    }
    hypercube = fitted.create(f"{path}/replay", request)["hypercube"]
    levels = bodies.history()["A"]
    assert hypercube["name"] == crisis["name"]
    assert hypercube["core"][0]["points"][-1]["equals"] == pytest.approx(
        100 * (levels[crisis["end"]] / levels[crisis["start"]] - 1), abs=0.01
    )
    assert fitted.create("/hypercubes", hypercube)["core"] == hypercube["core"]


def test_a_replay_keeps_to_the_models_factors(fitted):
    model = fitted.create("/models/import", bodies.model(("A", "X", "Y")))
    path = f"/datasets/{fitted.dataset['id']}/replay"
    request = {"start": "2008-01-07", "end": "2008-01-18", "model_id": model["id"]}
    assert [core["factor"] for core in fitted.create(path, request)["hypercube"]["core"]] == ["A"]
    refusal(fitted.post(path, json=request | {"factors": ["B"]}), at=["factors", 0])
    refusal(fitted.post(path, json=request | {"start": "2008-02-01"}))


def test_simultaneous_deletions_are_logged_once(either_settings):
    with open_api(either_settings) as api, ThreadPoolExecutor(6) as threads:
        for _ in range(5):
            id = api.upload("date,A\n2024-01-12,1\n2024-01-15,3\n")["id"]
            replies = threads.map(api.delete, [f"/datasets/{id}"] * 6)
            assert sorted(reply.status_code for reply in replies) == [204] + [404] * 5
        assert api.read("/audit", action="deleted")["total"] == 5
