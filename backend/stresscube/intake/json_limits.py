"""JSON that is small enough to send can still be too large to parse, or to list the faults of."""

from functools import cache
from typing import Any

import numpy as np
from pydantic import TypeAdapter
from pydantic_core import SchemaValidator

from stresscube.engine.errors import InputError

MAX_DEPTH = 32
MAX_VALUES = 15_000_000
MAX_PARTS = 2_000_000
"""Lists, objects and strings, each of which takes several times the memory of a number."""
MAX_FIELDS = 10_000
MAX_TEXT_BYTES = 20_000_000

_SLICE = 2**20
_NOT_MARKS = bytes(set(range(256)) - set(b"[]{}:"))
_STEPS = np.zeros(256, np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1


def _require(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"The JSON has more than {limit:,} {what}, which is the limit.")


def _most_fields(marks: bytes) -> int:
    """Sorted by depth, each opening bracket is followed by its own colons."""
    steps = _STEPS[np.frombuffer(marks, np.uint8)]
    depths = np.cumsum(steps, dtype=np.int8)[steps >= 0]
    openings = np.flatnonzero(steps[steps >= 0][np.argsort(depths, kind="stable")])
    return int(np.diff(openings, append=len(depths)).max(initial=1)) - 1


def check_json(content: bytes) -> int:
    """Refuses UTF-8 JSON that is beyond a limit, without parsing it. Returns about how many values it has."""
    depth = values = quotes = brackets = text = 0
    escape, all_marks = b"", []
    for start in range(0, len(content), _SLICE):
        piece = escape + content[start : start + _SLICE]
        if b"\\" in piece:
            piece = piece.replace(b"\\\\", b"__").replace(b'\\"', b"__")
        escape = b"\\" if piece.endswith(b"\\") else b""
        between_quotes = piece.split(b'"')
        structure = b"".join(between_quotes[quotes % 2 :: 2])
        marks = structure.translate(None, _NOT_MARKS)
        all_marks.append(marks)
        if marks:
            depths = depth + np.cumsum(_STEPS[np.frombuffer(marks, np.uint8)])
            _require(int(depths.max()), MAX_DEPTH, "levels of nesting (its depth)")
            depth = int(depths[-1])
        colons = marks.count(b":")
        values += structure.count(b",") + colons
        brackets += len(marks) - colons
        quotes += len(between_quotes) - 1
        text += len(piece) - len(structure)
        _require(values, MAX_VALUES, "values")
        _require((brackets + quotes) // 2, MAX_PARTS, "lists, objects and strings")
        _require(text, MAX_TEXT_BYTES, "bytes in strings")
    if values > MAX_FIELDS:
        _require(_most_fields(b"".join(all_marks)), MAX_FIELDS, "fields in one object")
    return values


def _failing_fast(schema: Any) -> Any:
    if type(schema) is list:
        return [_failing_fast(each) for each in schema]
    if type(schema) is not dict:
        return schema
    copy = {key: value if key == "default" else _failing_fast(value) for key, value in schema.items()}
    return copy | {"fail_fast": True} if schema.get("type") in ("list", "tuple", "set", "dict") else copy


@cache
def first_fault_validator(shape: Any) -> SchemaValidator:
    """Stops at a list's first wrong item. Pydantic would spend a kilobyte on each, of millions."""
    return SchemaValidator(_failing_fast(TypeAdapter(shape).core_schema), _use_prebuilt=False)
