import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stresscube.engine.errors import InputError
from stresscube.intake import json_limits
from tests.support import bodies
from tests.support.api import refusal

JSON = {"Content-Type": "application/json"}
TRICKY = st.text('[]{}:,"\\é', max_size=6)
DOCUMENTS = st.recursive(
    TRICKY | st.integers(0, 9),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(TRICKY, inner, max_size=4),
)


def measures(value):
    """Depth, the number of lists, objects and strings, and the most fields, from the parsed value."""
    if not isinstance(value, list | dict):
        return 0, int(isinstance(value, str)), 0
    fields = len(value) if isinstance(value, dict) else 0
    inner = [measures(each) for each in (value.values() if fields else value)] or [(0, 0, 0)]
    depths, parts, most = zip(*inner, strict=True)
    return 1 + max(depths), 1 + fields + sum(parts), max(fields, *most)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(DOCUMENTS, st.integers(1, 9))
def test_the_scan_measures_what_a_parser_finds_wherever_the_slices_fall(document, slice):
    content = json.dumps(document, ensure_ascii=False).encode()
    for limit, measure in zip(("MAX_DEPTH", "MAX_PARTS", "MAX_FIELDS"), measures(document), strict=True):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(json_limits, "_SLICE", slice)
            patch.setattr(json_limits, limit, measure)
            json_limits.check_json(content)
            if measure:
                patch.setattr(json_limits, limit, measure - 1)
                with pytest.raises(InputError):
                    json_limits.check_json(content)


def test_brackets_in_a_story_are_text(api):
    story = '\\"' + "[{" * 100
    assert api.create("/hypercubes", bodies.hypercube() | {"story": story})["story"] == story


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/portfolios", bodies.portfolio() | {"name": None}),
        ("/portfolios", bodies.portfolio(value="much")),
        ("/portfolios", bodies.portfolio() | {"colour": "red"}),
        ("/portfolios", None),
        ("/hypercubes", bodies.hypercube()),
        ("/models/import", bodies.model()),
        ("/models/import", bodies.model(steps_per_year=float("nan"))),
        ("/studies", {"kind": "threshold", "sample": list(range(1, 200)), "threshold": 99, "levels": [0.99]}),
        ("/studies", {"kind": "threshold", "sample": [1, "a"], "threshold": 0, "levels": [0.99]}),
        ("/studies", {"kind": "unknown"}),
    ],
)
def test_a_large_body_gets_the_answer_of_a_small_one(api, path, body):
    small, large = (
        api.post(path, content=json.dumps(body).encode("utf-8-sig") + b" " * padding, headers=JSON)
        for padding in (0, 100_000)
    )
    assert small.status_code == large.status_code
    for field in ("errors", "positions", "core", "factors", "kind") if body else ():
        assert small.json().get(field) == large.json().get(field)


def test_a_large_body_is_faulted_at_its_first_wrong_item(api):
    positions = bodies.portfolio()["positions"] * 5000 + bodies.portfolio(value="much")["positions"] * 2
    reply = api.post("/portfolios", json={"positions": positions})
    refusal(reply)
    assert [fault["location"] for fault in reply.json()["errors"]] == [["positions", 5000, "value"]]
