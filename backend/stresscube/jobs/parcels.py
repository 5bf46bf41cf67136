"""The engine's plain data as bytes, exact to the bit and without pickle, for one worker to hand to another.

A parcel is the length of a JSON outline, that outline, and then the raw arrays that it names, in order.
"""

import dataclasses
import datetime
import json
import math
import sys
from typing import Any

import numpy as np

_LENGTH_BYTES = 8
_ENGINE = "stresscube.engine."


def wrap(value: object) -> bytes:
    arrays: list[bytes] = []

    def outline(value: Any) -> object:
        match value:
            case np.ndarray() | np.generic() if not value.dtype.hasobject:
                arrays.append(value.tobytes())
                return {
                    "array" if isinstance(value, np.ndarray) else "scalar": [value.dtype.str, value.shape]
                }
            case None | bool() | int() | float() | str():
                return value
            case list():
                return [outline(each) for each in value]
            case dict():
                return {"dict": [[outline(key), outline(each)] for key, each in value.items()]}
            case tuple() if type(value) is tuple:
                return {"tuple": outline(list(value))}
            case datetime.date() if type(value) is datetime.date:
                return {"date": value.isoformat()}
        kind = type(value)
        fields = {name: outline(getattr(value, name)) for name in _fields(kind)}
        return {"record": [kind.__module__, kind.__qualname__, fields]}

    text = json.dumps(outline(value)).encode()
    return b"".join([len(text).to_bytes(_LENGTH_BYTES), text, *arrays])


def unwrap(parcel: bytes) -> Any:
    place = _LENGTH_BYTES + int.from_bytes(parcel[:_LENGTH_BYTES])

    def build(outline: Any) -> Any:
        nonlocal place
        match outline:
            case list():
                return [build(each) for each in outline]
            case {"array": [dtype, shape]} | {"scalar": [dtype, shape]}:
                array = np.frombuffer(parcel, dtype, math.prod(shape), place).reshape(shape).copy()
                place += array.nbytes
                return array if "array" in outline else array[()]
            case {"dict": pairs}:
                return dict(build(pairs))
            case {"tuple": values}:
                return tuple(build(values))
            case {"date": text}:
                return datetime.date.fromisoformat(text)
            case {"record": [module, name, fields]}:
                kind = getattr(sys.modules[module], name)
                return kind(**{field: build(fields[field]) for field in _fields(kind)})
        return outline

    return build(json.loads(parcel[_LENGTH_BYTES:place]))


def _fields(kind: object) -> list[str]:
    """Only the engine's records are ever built, whatever a parcel names."""
    if isinstance(kind, type) and kind.__module__.startswith(_ENGINE):
        if dataclasses.is_dataclass(kind):
            return [field.name for field in dataclasses.fields(kind) if field.init]
        if issubclass(kind, tuple) and hasattr(kind, "_fields"):
            return list(kind._fields)
    raise TypeError(f"{kind!r} is not plain data of the engine.")
