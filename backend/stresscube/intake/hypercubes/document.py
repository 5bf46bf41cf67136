"""A hypercube as JSON: the body that the REST interface takes."""

import dataclasses
import json

from pydantic import BaseModel, ConfigDict, ValidationError

from stresscube.engine.errors import InputError
from stresscube.engine.scenarios.hypercube import CoreFactor, Hypercube
from stresscube.intake.headers import note_on
from stresscube.intake.hypercubes.results import HypercubeReading
from stresscube.intake.json_limits import first_fault_validator

_STORED = ("id", "created_at", "updated_at", "revision", "state", "reference")


class _Document(BaseModel):
    """The engine's dataclasses take their strictness from here."""

    model_config = ConfigDict(extra="forbid", strict=True)

    name: str | None = None
    story: str | None = None
    horizon: int
    core: tuple[CoreFactor, ...] = ()
    affects: tuple[str, ...] | None = None


def read_document(text: bytes) -> HypercubeReading:
    """Fields that a stored hypercube adds, such as its id, are passed over."""
    try:
        given = json.loads(text, parse_float=_whole_if_it_is)
        known = {key: value for key, value in given.items() if key in _Document.model_fields}
        document = first_fault_validator(_Document).validate_json(json.dumps(known))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"In the JSON, at {'.'.join(map(_shown, fault['loc']))}: {fault['msg']}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"The file is not valid JSON: {error}.") from error
    hypercube = Hypercube(document.horizon, document.core, document.affects)
    notes = note_on(
        "Fields that were not used", [_shown(key) for key in given if key not in (*known, *_STORED)]
    )
    return HypercubeReading(hypercube, document.name, document.story, (), tuple(notes))


def _whole_if_it_is(text: str) -> float:
    """Some tools write a step as 20.0."""
    value = float(text)
    return int(value) if value.is_integer() and 0 < value < 1e9 else value


def _shown(key: str | int) -> str:
    return repr(key).strip("'")[:60]


def write_document(hypercube: Hypercube, name: str | None, story: str | None) -> bytes:
    body = {"name": name, "story": story} | dataclasses.asdict(
        hypercube, dict_factory=lambda items: {key: value for key, value in items if value is not None}
    )
    return json.dumps(body, indent=2, ensure_ascii=False).encode() + b"\n"
