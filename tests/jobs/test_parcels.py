import datetime
import json
import math
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from stresscube.engine.fitting.recursion import Filtered
from stresscube.engine.fitting.results import Note
from stresscube.jobs.parcels import unwrap, wrap

LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.dates()
TREES = st.recursive(
    LEAVES,
    lambda inner: (
        st.lists(inner) | st.lists(inner).map(tuple) | st.dictionaries(st.text() | st.integers(), inner)
    ),
    max_leaves=10,
)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(TREES)
def test_plain_values_come_back_with_their_types(value):
    assert repr(unwrap(wrap(value))) == repr(value)


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(
    st.lists(arrays.arrays(arrays.scalar_dtypes(), arrays.array_shapes(min_dims=0, min_side=0)), max_size=3)
)
def test_arrays_come_back_to_the_bit(sent):
    sent = [array.T for array in sent]
    for before, after in zip(sent, unwrap(wrap(sent)), strict=True):
        assert (after.dtype, after.shape, after.tobytes()) == (before.dtype, before.shape, before.tobytes())
        assert after.flags.writeable


def test_the_engines_records_come_back():
    note, scalar, filtered = unwrap(
        wrap([Note("A", "info", "é\0"), np.float32(math.pi), Filtered(*np.eye(3))])
    )
    assert note == Note("A", "info", "é\0")
    assert type(scalar) is np.float32 and scalar == np.float32(math.pi)
    assert filtered.variances.tolist() == [0, 1, 0]


@dataclass
class Foreign:
    value: int


@pytest.mark.parametrize(
    "value", [Foreign(1), np.array([None]), len, {1}, datetime.datetime.now(datetime.UTC)]
)
def test_anything_else_is_refused(value):
    with pytest.raises(TypeError, match="not plain data"):
        wrap(value)


@pytest.mark.parametrize(
    "named", [("os", "getcwd"), (__name__, "Foreign"), ("stresscube.engine.fitting.recursion", "_decay")]
)
def test_a_parcel_cannot_name_other_code(named):
    text = json.dumps({"record": [*named, {"value": 1}]}).encode()
    with pytest.raises((TypeError, KeyError)):
        unwrap(len(text).to_bytes(8) + text)
