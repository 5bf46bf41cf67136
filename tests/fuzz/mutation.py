"""Small changes to JSON that is known to be good, which get further than anything made from scratch."""

import copy
import math

NUMBERS = (0, -0.0, 1, -1, 2, 3, 0.5, 0.999999999, 1.000000001, 2.000000001, -100, 1e-12, 1e-300, 5e-324)
LARGE = (1e6, 1e12, -1e12, 1e18, -1e18, 1e38, 1e150, 1.7e308, -1.7e308, 2**31 - 1, 2**31, 2**63, 10**30)
TEXTS = ("", " ", "\0", "a\0b", "\ud800", "\udfff\ud800", "é" * 200, "x" * 1001, "😀", "\r\n", "%_\\", "=1")
DATES = ("0001-01-01", "1677-01-01", "2006-01-03", "2008-02-29", "2009-12-30", "2262-12-31", "9999-12-31")
OTHERS = (None, None, True, False, [], {}, [[]], [None], "1", 1, math.nan, math.inf)


def places(value, path=()):
    """Long lists count by their ends, lest their entries crowd out all else."""
    if isinstance(value, dict):
        keys = list(value)
    elif isinstance(value, list):
        keys = range(len(value)) if len(value) < 9 else (0, 1, len(value) - 1)
    else:
        return
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))


def _another(value, rng, words):
    if rng.random() < 0.15:
        return copy.deepcopy(rng.choice(OTHERS))
    match value:
        case bool():
            return not value
        case int() | float():
            return rng.choice(rng.choice([NUMBERS, LARGE, (-value, value * 10, value / 1000, value + 1)]))
        case str() if value[:4].isdigit() and value[4:5] == "-":
            return rng.choice(DATES)
        case str():
            return rng.choice(rng.choice([TEXTS, words or TEXTS]))
        case list():
            return rng.choice([value[:1], value[1:], value[::-1], copy.deepcopy(value[:1]) + value])
    return {}


def mutated(value, rng, words=()):
    """A copy with a value or two changed or left out. `words` are texts that might make sense."""
    value = copy.deepcopy(value)
    for _ in range(rng.choice([1, 1, 1, 2])):
        if found := list(places(value)):
            *path, key = rng.choice(found)
            parent = value
            for step in path:
                parent = parent[step]
            if rng.random() < 0.08:
                del parent[key]
            else:
                parent[key] = _another(parent[key], rng, words)
    return value
