import json

import pytest

from stresscube import app
from tests.support import bodies
from tests.support.api import open_api, refusal

JSON = {"Content-Type": "application/json"}


def position(value):
    return json.dumps(bodies.portfolio(value="VALUE")).replace('"VALUE"', value)


BROKEN = [
    *map(position, ["NaN", "Infinity", "-1e999", "1e300", "9" * 400, "9" * 5000, "true", '"5"', "null"]),
    '{"positions": [], "name": "a\\u0000b"}',
    '{"positions": [], "name": "\\ud800"}',
    '{"positions": [], "\\ud800": 1}',
    '{"positions": [{"type": "\\ud800"}]}',
    '{"positions": [], "colour": "red"}',
    '{"positions": [',
    "[" * 100_000,
    "[]",
    "",
    b"\xff\xfe\xfa",
]


def test_broken_bodies_get_a_problem_document(either_settings):
    with open_api(either_settings) as api:
        for content in BROKEN:
            assert refusal(api.post("/portfolios", content=content, headers=JSON))
        assert api.read("/portfolios")["total"] == 0


def test_odd_addresses_get_a_problem_document(either_settings):
    with open_api(either_settings) as api:
        for path in ("/runs/%00?wait=1", "/hypercubes/nothing", f"/models/{'f' * 32}?wait=30", "/nothing"):
            refusal(api.get(path, headers={"Accept": "text/html"}), 404)
        for query in ("hypercube_id=%00", "limit=0", f"offset={10**30}", "colour=red"):
            refusal(api.get(f"/runs?{query}"), at=[query.partition("=")[0]])
        for wait in ("31", "nan", "-1"):
            refusal(api.get(f"/runs/x?wait={wait}"), at=["wait"])
        refusal(api.put("/runs"), 405)


def test_odd_factor_names_are_kept_as_they_are(either_settings):
    names = ("a\0b", "<b>'\"\n", "日本")
    with open_api(either_settings) as api:
        run = api.job(
            "/runs",
            api.run_request(bodies.model(names), bodies.hypercube(names[0]), bodies.portfolio(names[1])),
        )
        assert tuple(run["result"]["factors"]) == names


def test_null_for_an_optional_field_means_its_default(api):
    hypercube = bodies.hypercube()
    hypercube["core"][0]["between"] = hypercube["core"][0]["points"][0]["counts"] = None
    request = api.run_request(bodies.model(), hypercube, bodies.portfolio())
    core = api.read(f"/hypercubes/{request['hypercube_id']}")["core"][0]
    assert (core["between"], core["points"][0]["counts"]) == ("free", True)
    run = api.job("/runs", request | dict.fromkeys(["paths", "seed", "levels", "rarity"]))
    assert (run["paths"], run["levels"], run["rarity"]) == (50_000, [0.95, 0.99], True)
    for field in ("model_id", "colour"):
        refusal(api.post("/runs", json=request | {field: None}), at=[field])


def test_a_body_without_its_content_type_gets_the_remedy(api):
    assert "Content-Type" in refusal(api.post("/portfolios", content='{"positions": []}'))


@pytest.mark.parametrize("declared", [True, False])
def test_an_oversized_body_is_refused(settings, monkeypatch, declared):
    monkeypatch.setattr(app, "_MAX_BODY_BYTES", 10**6)
    monkeypatch.setitem(app._LARGER_BODIES, "/api/v1/datasets", 2 * 10**6)
    content = b" " * (10**6 + 1)
    with open_api(settings) as api:
        reply = api.post("/portfolios", content=content if declared else iter([content]), headers=JSON)
        assert "1 MB" in refusal(reply, 413)
        assert "2 MB" in refusal(api.post("/datasets", files={"file": 2 * content}), 413)
