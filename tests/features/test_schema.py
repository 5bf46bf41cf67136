"""The OpenAPI schema, as a client's generator reads it."""

import json
import re

import pytest

from stresscube.app import create_app
from stresscube.settings import Settings
from stresscube.web.problems import MEDIA_TYPE, TAG_FIELDS
from tests.support import bodies
from tests.support.api import refusal


@pytest.fixture(scope="module")
def schema():
    return create_app(Settings()).openapi()


def test_operations_are_named_and_answer_alike(schema):
    names = []
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            name, responses = operation["operationId"], operation["responses"]
            names.append(name)
            assert re.fullmatch(r"[a-z]+(_[a-z]+)+", name) and operation["summary"] and operation["tags"]
            (success,) = [status for status in responses if status[0] in "23"]
            assert ("content" in responses[success]) == (success not in ("204", "303")), name
            assert method != "delete" or success == "204", name
            assert all(
                list(responses[each]["content"]) == [MEDIA_TYPE] for each in responses.keys() - {success}
            )
            assert ("401" in responses) or re.match(r"/api/v1/(auth/|health|ready)", path), name
            parameters = {each["name"] for each in operation.get("parameters", ())}
            assert ("Page_" in json.dumps(responses[success])) == ({"limit", "offset"} <= parameters), name
            assert "if-match" not in parameters or "ETag" in responses[success]["headers"], name
    assert len(set(names)) == len(names)
    assert not [name for name in schema["components"]["schemas"] if "__" in name], "two shapes share a name"


def test_a_fault_is_located_without_the_tag_of_any_union(schema, api):
    assert set(re.findall(r'"propertyName": "(\w+)"', json.dumps(schema))) == set(TAG_FIELDS)
    position = {"type": "linear", "factor": "A", "value": "much", "linear": 1}
    for field in ("value", "linear"):
        refusal(api.post("/portfolios", json={"positions": [position]}), at=["positions", 0, field])
    refusal(api.post("/portfolios", json={"name": "positions", "positions": [1]}), at=["positions", 0])


def test_true_is_no_count(api):
    refusal(api.post("/hypercubes", json=bodies.hypercube() | {"horizon": True}), at=["horizon"])
    assert api.create("/hypercubes", bodies.hypercube() | {"horizon": 5.0})["horizon"] == 5


def test_null_means_the_default_within_a_position(api):
    position = {"type": "delta_gamma", "factor": "A", "delta": 1, "gamma": 0, "theta": None}
    assert api.create("/portfolios", {"positions": [position]})["positions"][0]["theta"] == 0
    reply = api.post("/portfolios", json={"positions": [position | {"delta": None}]})
    refusal(reply, at=["positions", 0, "delta"])
