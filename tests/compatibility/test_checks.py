"""The checks themselves: they catch what breaks a client, and pass what does not."""

import argparse
import copy

import pytest

from tests.compatibility.answers import losses
from tests.compatibility.interfaces import breaks, command, rest, signature
from tests.compatibility.releases import releases

TEXT, WHOLE, NUMBER, NULL = ({"type": kind} for kind in ("string", "integer", "number", "null"))
THING = {"$ref": "#/components/schemas/Thing"}


def fields(required=(), **properties):
    return {"type": "object", "properties": properties, "required": list(required)}


def either(*choices):
    return {"anyOf": list(choices)}


def array(items, **more):
    return {"type": "array", "items": items} | more


def variant(kind, **properties):
    return fields(["kind"], kind={"const": kind}, **properties)


def api(thing, way):
    body = {"content": {"application/json": {"schema": THING}}}
    operation = {"requestBody": body, "responses": {}} if way == "sent" else {"responses": {"200": body}}
    return rest({"paths": {"/things": {"post": operation}}, "components": {"schemas": {"Thing": thing}}})


@pytest.mark.parametrize(
    ("old", "new", "broken"),
    [
        (TEXT, TEXT | {"title": "Name", "description": "Any."}, ""),
        (TEXT, WHOLE, "sent received"),
        (WHOLE, NUMBER, "received"),
        (NUMBER, WHOLE, "sent"),
        (TEXT, either(TEXT, NULL), "received"),
        (either(TEXT, NULL), TEXT, "sent"),
        (either(TEXT, NULL), {"type": ["null", "string"]}, ""),
        ({}, TEXT, "sent"),
        (TEXT, {}, "received"),
        ({"enum": ["a"]}, {"enum": ["a", "b"]}, ""),
        ({"const": "a"}, {"enum": ["a", "b"]}, ""),
        ({"enum": ["a", "b"]}, {"enum": ["a", "c"]}, "sent received"),
        ({"enum": ["a"]}, {"enum": ["a", None]}, "received"),
        ({"enum": ["a"]}, TEXT, "received"),
        (TEXT, {"enum": ["a"]}, "sent"),
        (NUMBER | {"maximum": 5}, NUMBER | {"maximum": 6}, ""),
        (NUMBER | {"maximum": 5}, NUMBER | {"maximum": 4}, "sent"),
        (NUMBER | {"minimum": 0}, NUMBER | {"exclusiveMinimum": 0}, "sent"),
        (NUMBER | {"exclusiveMinimum": 0}, NUMBER | {"minimum": 0}, ""),
        (NUMBER, NUMBER | {"minimum": -9}, "sent"),
        (TEXT, TEXT | {"minLength": 0}, ""),
        (TEXT, TEXT | {"maxLength": 9}, "sent"),
        (TEXT, TEXT | {"pattern": "^a"}, "sent"),
        (TEXT | {"format": "date"}, TEXT, "received"),
        (WHOLE | {"default": 1}, WHOLE | {"default": 2}, "sent"),
        ({"default": {"a": 1}}, {"default": {"a": 1, "b": 2}}, ""),
        (TEXT, TEXT | {"not": {"const": "a"}}, "sent received"),
        (array(WHOLE), array(NUMBER), "received"),
        (array(TEXT), array(TEXT, minItems=1), "sent"),
        ({"prefixItems": [TEXT, NUMBER]}, {"prefixItems": [TEXT, WHOLE]}, "sent"),
        ({"additionalProperties": WHOLE}, {"additionalProperties": NUMBER}, "received"),
        (fields(a=TEXT), fields(a=TEXT, b=TEXT), ""),
        (fields(a=TEXT), fields(["b"], a=TEXT, b=TEXT), "sent"),
        (fields(a=TEXT, b=TEXT), fields(a=TEXT), "sent received"),
        (fields(["a"], a=TEXT), fields(a=TEXT), "received"),
        (fields(a=TEXT), fields(a=TEXT) | {"additionalProperties": False}, "sent"),
        (fields(a=TEXT) | {"additionalProperties": False}, fields(a=TEXT, b=TEXT), ""),
        (either(variant("a"), variant("b")), {"oneOf": [variant("c"), variant("b"), variant("a")]}, ""),
        (either(variant("a"), variant("b")), either(variant("a"), variant("c")), "sent received"),
        (
            either(variant("a", x=TEXT), variant("b")),
            either(variant("a"), variant("b", x=TEXT)),
            "sent received",
        ),
        (fields(["a"], a=TEXT), either(fields(["a"], a=TEXT), fields(["b"], b=TEXT)), "received"),
        (fields(parts=array(THING)), fields(parts=array(THING), size=WHOLE), ""),
        (fields(parts=array(THING), size=NUMBER), fields(parts=array(THING), size=WHOLE), "sent"),
    ],
)
def test_a_change_of_schema(old, new, broken):
    assert [way for way in ("sent", "received") if breaks(api(old, way), api(new, way))] == broken.split()


@pytest.fixture(scope="module")
def first():
    return releases()[0].read("openapi.json")


def route(document, method="get", path="/runs/{id}"):
    return document["paths"][f"/api/v1{path}"][method]


def parameter(**more):
    return {"name": "more", "in": "query", "schema": TEXT} | more


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda d: d["paths"].pop("/api/v1/runs"), "POST /api/v1/runs: is gone"),
        (lambda d: d["paths"].update({"/api/v1/more": {"get": route(d)}}), None),
        (lambda d: route(d)["parameters"].pop(), "query wait: is gone"),
        (lambda d: route(d)["parameters"].append(parameter()), None),
        (lambda d: route(d)["parameters"].append(parameter(required=True)), "query more: is now required"),
        (lambda d: route(d)["responses"].pop("200"), "200: is gone"),
        (lambda d: route(d)["responses"].update({"410": {}}), None),
        (lambda d: route(d)["responses"]["200"]["content"].clear(), "application/json: is gone"),
        (lambda d: route(d).update(operationId="other"), "operationId"),
        (lambda d: route(d, path="/health").update(security=route(d)["security"]), "credentials"),
        (
            lambda d: route(d, "post", "/committee/reruns")["requestBody"].update(required=True),
            "body: is now",
        ),
        (lambda d: d["components"]["schemas"]["Risk"]["properties"].pop("var"), "risk[items].var: is gone"),
        (lambda d: d["components"]["schemas"]["Linear"]["required"].append("book"), "book: is now required"),
    ],
)
def test_a_change_to_the_real_schema(first, change, fault):
    changed = copy.deepcopy(first)
    change(changed)
    found = breaks(rest(first), rest(changed))
    assert any(fault in each for each in found) if fault else found == []


def test_a_change_of_signature():
    def old(a: int, b: str = "x", *, c: bool = False): ...
    def extended(a: float, b: str | None = "x", d: int = 0, *, e: int = 0, c: bool = False): ...
    def inserted(a: int, d: int = 0, b: str = "x", *, c: bool = False): ...
    def renamed(a: int, b: str = "x", *, z: bool = False): ...
    def other_default(a: int, b: str = "x", *, c: bool = True): ...
    def by_name_only(a: int, *, b: str = "x", c: bool = False): ...

    def broken(new):
        return [each.partition(":")[0] for each in breaks({"sent": signature(old)}, {"sent": signature(new)})]

    changes = (extended, inserted, renamed, other_default, by_name_only)
    assert [broken(new) for new in changes] == [[], ["b"], ["c"], ["c"], ["b"]]


def test_a_change_of_flags():
    def described(**flags):
        parser = argparse.ArgumentParser()
        serve = parser.add_subparsers().add_parser("serve")
        for name, options in flags.items():
            serve.add_argument(f"--{name}", **options)
        return {"sent": command(parser)}

    old = described(port={"default": 1})
    assert breaks(old, described(port={"default": 1}, host={})) == []
    assert breaks(old, described()) == ["serve.--port: is gone"]
    assert breaks(old, described(port={"default": 2})) == ["serve.--port: its default: was 1, and is 2"]
    assert breaks(old, described(port={"default": 1}, host={"required": True})) != []


def test_an_answer_may_gain_fields_and_lose_nothing():
    then = {"a": [0.1, None], "b": True}
    assert list(losses(then, then | {"c": 1}, "")) == []
    for now in ({"a": [0.1]}, {"a": [0.100001, None]}, {"a": [0.1, 0]}, {"a": None}, {"b": 1}):
        assert len(list(losses(then, then | now, ""))) == 1
    assert list(losses(then, {"a": then["a"]}, "/x")) == ["/x b: gone"]
