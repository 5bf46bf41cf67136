"""What the API says of everything stored, and what a later answer has lost of it."""

import csv
import gc
import io
import math
import re

from stresscube.cache import Cache

_PREFIX = "/api/v1"
# These tell of the program or the moment, and not of what is stored.
_NOT_STORED = re.compile(
    r"^/(health|ready|metrics|auth|events|studies/[a-z])|/(crises|calendar|\w+\.html|\w+\.xlsx)$"
)


def _addresses(api):
    """Every GET route in the schema, for each thing that it can name, so that a new route is not missed."""
    everything = {}

    def listed(kind):
        if kind not in everything:
            everything[kind] = api.read(f"/{kind}", limit=100)["items"]
        return everything[kind]

    for path, operations in api.app.openapi()["paths"].items():
        path = path.removeprefix(_PREFIX)
        if "get" not in operations or _NOT_STORED.search(path):
            continue
        parameters = {each["name"]: each for each in operations["get"].get("parameters", [])}
        known = {"factor": "A", "run_id": listed("runs")[0]["id"]}
        query = [f"{name}={known[name]}" for name in known if parameters.get(name, {}).get("required")]
        query += ["limit=100"] * ("limit" in parameters)
        for thing in listed(path.split("/")[1]) if "{id}" in path else [{}]:
            address = path.format_map(thing)
            earlier = range(1, thing["revision"]) if "revision" in parameters else []
            for more in ([], *([f"revision={number}"] for number in earlier)):
                yield f"{address}?{'&'.join(query + more)}".rstrip("?")


def forget():
    """Copies of a database share their ids, so a cache would answer for one with what it read in another."""
    for each in gc.get_objects():
        if type(each) is Cache:
            each._values.clear()


def content(reply):
    kind = reply.headers["content-type"]
    if "csv" in kind:
        return list(csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig")), restkey="more"))
    return reply.json() if "json" in kind else reply.content


def replies(api):
    """By address. Not every route applies to every thing: an imported model has no evidence."""
    found = {each: api.get(each) for each in _addresses(api)}
    assert [address for address, reply in found.items() if reply.status_code >= 500] == []
    return {address: reply for address, reply in found.items() if reply.is_success}


def losses(then, now, place):
    """Fields may be added. A figure that is worked out on reading may differ in its last digits."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
            if key in now:
                yield from losses(then[key], now[key], f"{place} {key}")
            else:
                yield f"{place} {key}: gone"
    elif isinstance(then, list) and isinstance(now, list):
        if len(then) != len(now):
            yield f"{place}: had {len(then)} items, and has {len(now)}"
        else:
            for index, pair in enumerate(zip(then, now, strict=True)):
                yield from losses(*pair, f"{place} {index}")
    elif isinstance(then, float) and isinstance(now, float):
        if not math.isclose(then, now, rel_tol=1e-9, abs_tol=1e-12):
            yield f"{place}: was {then}, and is {now}"
    elif then != now or isinstance(then, bool) != isinstance(now, bool):
        yield f"{place}: was {then!r:.80}, and is {now!r:.80}"
