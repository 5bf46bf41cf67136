"""The REST API, Python names, commands and settings, each as JSON Schemas of what goes in and out."""

import argparse
import inspect
import json
import types
import typing
from collections.abc import Mapping, Sequence

from pydantic import BaseModel

import stresscube
from stresscube import cli
from stresscube.settings import Settings
from tests.compatibility.schemas import Comparison, resolved

# The attributes that docs/python.md promises of what the functions return. The classes' names are not kept.
PROMISED = {
    "Reading": "history notes",
    "Fit": "model notes",
    "Note": "factor severity message",
    "Model": "names steps_per_year today",
    "Run": "rarity losses unstressed scenarios warnings details through_time",
    "Rarity": "today long_run",
    "Chance": "probability relative_error waiting_years probability_below waiting_years_above",
    "Losses": "median risk exceedances",
    "Risk": "level var var_error es es_error",
    "Exceedance": "loss probability error probability_below",
    "Scenarios": "names units moves quantiles",
    "Details": "books contributions",
    "BookLosses": "name median risk",
    "Contributions": "level es positions books factors",
    "Share": "name es",
    "LossFan": "steps quantiles",
    "Explanation": "model stressed stressed_dof warnings",
    "Breakdown": "joint independent comonotone factors",
    "FactorRarity": "factor alone without",
    "Scaled": "hypercube multiplier long_run warnings",
}
_PLAIN = {str: "string", int: "integer", float: "number", bool: "boolean", type(None): "null"}


def _object(fields, required=()):
    return {"type": "object", "properties": fields, "required": sorted(required)}


def _attribute(kind, name):
    found = inspect.getattr_static(kind, name, None)
    getter = getattr(found, "fget", None) or getattr(found, "func", None)
    return typing.get_type_hints(getter)["return"] if getter else typing.get_type_hints(kind)[name]


def _schema(hint):
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Annotated:
        return _schema(parts[0])
    if origin is typing.Literal:
        return {"enum": list(parts)}
    if origin in (typing.Union, types.UnionType):
        return {"anyOf": [_schema(part) for part in parts]}
    if origin in (tuple, list, Sequence):
        return {"type": "array", "items": _schema(parts[0])}
    if origin in (dict, Mapping):
        return {"type": "object", "additionalProperties": _schema(parts[1])}
    kind = origin or hint
    name = kind.__name__
    if name in PROMISED:
        return _object({each: _schema(_attribute(kind, each)) for each in PROMISED[name].split()})
    if isinstance(kind, type) and issubclass(kind, BaseModel) and name not in stresscube.__all__:
        # It is given as a dict.
        return signature(kind)
    return {} if kind is typing.Any else {"type": _PLAIN.get(kind, name)}


def signature(function):
    fields, required = {}, []
    for place, each in enumerate(inspect.signature(function, eval_str=True).parameters.values()):
        fields[each.name] = field = _schema(each.annotation)
        if each.kind is not each.KEYWORD_ONLY:
            field["place"] = place
        if each.default is each.empty:
            required.append(each.name)
        elif isinstance(each.default, (*_PLAIN, tuple)):
            field["default"] = each.default
    return _object(fields, required)


def python():
    public = {name: getattr(stresscube, name) for name in stresscube.__all__}
    functions = {name: each for name, each in public.items() if not isinstance(each, type)}
    returned = {name: _schema(typing.get_type_hints(each)["return"]) for name, each in functions.items()}
    return {
        "sent": _object({name: signature(each) for name, each in public.items()}),
        "received": _object(returned),
    }


def command(parser):
    """An argument with no flag goes by its place."""
    fields, required = {}, []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            fields |= {name: command(each) for name, each in action.choices.items()}
            continue
        for name in action.option_strings or [f"<{parser._get_positional_actions().index(action) + 1}>"]:
            fields[name] = {"values": action.nargs, "default": action.default}
            fields[name] |= {"enum": list(action.choices)} if action.choices else {}
            required += [name] * action.required
    return _object(fields, required)


def settings():
    schema = Settings.model_json_schema()
    variables = {
        name: f"{Settings.model_config['env_prefix']}{name}".upper() for name in schema["properties"]
    }
    fields = {variables[name]: field for name, field in schema["properties"].items()}
    return _object(fields, (variables[name] for name in schema.get("required", [])))


def describe():
    """All but the REST API, which describes itself."""
    found = {
        "python": python(),
        "commands": {"sent": command(cli._parser())},
        "settings": {"sent": settings()},
    }
    return json.loads(json.dumps(found))


def breaks(old, new):
    faults = (
        fault.removeprefix(".")
        for way in ("sent", "received")
        for fault in Comparison(old, new, sent=way == "sent").faults(old.get(way, {}), new.get(way, {}))
    )
    return list(dict.fromkeys(faults))


def _bodies(holder):
    return {kind: each.get("schema", {}) for kind, each in holder.get("content", {}).items()}


def _operation(operation, document):
    """What is sent and what is received. Parameters, statuses and media types are all fields."""
    fields, required, answers = {}, [], {}
    for each in (resolved(each, document) for each in operation.get("parameters", [])):
        name = f"{each['in']} {each['name'].lower() if each['in'] == 'header' else each['name']}"
        fields[name] = each["schema"]
        required += [name] * each.get("required", False)
    if body := resolved(operation.get("requestBody", {}), document):
        fields["body"] = _object(_bodies(body))
        required += ["body"] * body.get("required", False)
    ways = operation.get("security", document.get("security")) or [{}]
    fields["credentials"] = {} if {} in ways else {"enum": [" and ".join(way) for way in ways]}
    for status, answer in operation["responses"].items():
        answer = resolved(answer, document)
        headers = {name.lower(): each.get("schema", {}) for name, each in answer.get("headers", {}).items()}
        answers[status] = _object(_bodies(answer) | headers)
    # Generated clients name a method after it.
    return _object(fields, required) | {"operationId": operation.get("operationId")}, _object(answers)


def rest(document):
    routes = {
        f"{method.upper()} {path}": _operation(operation, document)
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
    }
    sent, received = ({route: ways[way] for route, ways in routes.items()} for way in (0, 1))
    return {"sent": _object(sent), "received": _object(received), "components": document.get("components")}
