import json

import pytest

from stresscube.engine.errors import InputError
from stresscube.engine.progress import no_progress
from stresscube.features.runs import previewer, previews, service
from stresscube.features.runs.schemas import PreviewRequest
from tests.support import bodies
from tests.support.api import eventually, refusal
from tests.support.gates import Gate


def test_a_preview_is_a_run_that_is_not_stored(api):
    request = api.run_request(bodies.model(), bodies.hypercube(), bodies.portfolio(), unstressed=False)
    same = {name: request[name] for name in ("model_id", "portfolio_id", "paths", "seed")}
    preview = api.create("/previews", same | {"hypercube": bodies.hypercube()})
    assert api.read("/runs")["total"] == 0
    assert preview | {"unstressed": None} == api.job("/runs", request)["result"] | {"precedents": None}


def test_a_preview_does_not_wait_for_runs(api, monkeypatch):
    monkeypatch.setattr(service, "run", Gate(service.run))
    request = api.run_request(bodies.model(), bodies.hypercube())
    for _ in range(4):
        api.create("/runs", request)
    body = {"model_id": request["model_id"], "hypercube": {"horizon": 3}, "quick": True, "fans": ["B"]}
    preview = api.create("/previews", body)
    assert (list(preview["factors"]), preview["rarity"]) == (["B"], None)


def test_precedents_count_the_windows_in_the_history(fitted):
    body = {"model_id": fitted.model["id"], "hypercube": bodies.hypercube(equals=-4), "quick": True}
    precedents = fitted.create("/previews", body)["precedents"]
    assert precedents["matches"] == (bodies.history()["A"].pct_change(5) <= -0.04).sum() > 0


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"hypercube": bodies.hypercube(equals=-120)}, ["hypercube", "core", 0, "points", 0]),
        ({"hypercube": bodies.hypercube(unit="bp")}, ["hypercube", "core", 0, "unit"]),
        ({"fans": ["Z"]}, ["fans", 0]),
        ({"paths": 10**6}, ["paths"]),
    ],
)
def test_faults_are_located_in_the_body(fitted, change, field):
    body = {"model_id": fitted.model["id"], "hypercube": bodies.hypercube()} | change
    refusal(fitted.post("/previews", json=body), at=field)


def test_a_server_with_workers_leaves_previews_to_a_process_and_outlives_it(api, settings, monkeypatch):
    body = {"model_id": api.create("/models/import", bodies.model())["id"], "hypercube": bodies.hypercube()}
    expected, in_server, preview = api.create("/previews", body), [], previews.preview
    monkeypatch.setattr(previews, "preview", lambda *arguments: in_server.append(1) or preview(*arguments))
    # Nothing here connects to it.
    with_workers = settings.model_copy(update={"broker_url": "redis://127.0.0.1"})

    with previewer.Previewer(api.app.state.database, with_workers) as helper:

        def ask(progress=no_progress, **changes):
            return json.loads(helper.answer(PreviewRequest.model_validate(body | changes), progress))

        def hang_up(_):
            raise ConnectionAbortedError

        assert ask() == expected
        (process,) = helper._processes.values()
        eventually(lambda: process.ready, 300)
        in_server.clear()
        assert ask() == expected
        with pytest.raises(InputError) as refused:
            ask(fans=["Z"])
        assert refused.value.location == ("fans", 0)
        with pytest.raises(ConnectionAbortedError):
            ask(hang_up, hypercube={"horizon": 1300}, paths=100_000)
        assert not in_server

        process._child.kill()
        assert ask() == expected
        assert in_server
