"""What a notebook may pass to the public names, and what it is told when that is wrong."""

import datetime

import numpy as np
import pandas as pd
import pytest

import stresscube as sc
from stresscube import Bond, CoreFactor, FitOptions, History, Hypercube, Linear, Pillar, Point, Portfolio

DAYS = ["2024-01-30", "2024-01-31"]
FALL = Point(2, equals=-5)
STORY = Hypercube(2, [CoreFactor("A", "percent", [FALL])])
RNG = np.random.default_rng(0)


def history(dates=DAYS, kinds=("price",), levels=((1,), (2,))):
    return History(dates, ["A"], kinds, levels)


def fit(**options):
    return sc.fit_model(history(), FitOptions(**options))


@pytest.mark.parametrize(
    "dates",
    [
        DAYS,
        [datetime.date(2024, 1, 30), datetime.date(2024, 1, 31)],
        pd.to_datetime(DAYS) + pd.Timedelta(hours=17),
        pd.to_datetime(DAYS).tz_localize("Asia/Tokyo"),
    ],
    ids=["text", "dates", "times", "zoned"],
)
def test_a_history_takes_lists_and_pandas_objects(dates):
    made = history(dates, levels=pd.DataFrame({"A": [1, 2]}))
    assert made.dates.tolist() == [datetime.date(2024, 1, 30), datetime.date(2024, 1, 31)]
    assert (made.names, made.levels.dtype, made.levels.tolist()) == (("A",), np.float64, [[1], [2]])


def test_lists_and_numpy_numbers_make_the_same_objects_as_tuples_and_floats():
    assert Hypercube(np.int64(2), (CoreFactor("A", "percent", (Point(2, np.float32(-5)),)),)) == STORY
    assert Portfolio([Linear("A", np.int64(3))]) == Portfolio((Linear("A", 3.0),))


@pytest.mark.parametrize(
    ("make", "message", "location"),
    [
        (lambda: history(kinds=["Price"]), "'price' or 'rate', not 'Price'", ("kinds", 0)),
        (lambda: history(kinds="price"), "list or tuple, not str", ("kinds",)),
        (lambda: history([20240130, 20240131]), "list of dates", ("dates",)),
        (lambda: history(["20240130", "20240131"]), "list of dates", ("dates",)),
        (lambda: history(pd.to_datetime([DAYS[0], None])), "list of dates", ("dates",)),
        (lambda: history(levels=[["1"], ["n/a"]]), "table of numbers", ("levels",)),
        (lambda: CoreFactor("A", "%", [FALL]), "one of percent, bp, change, level, not '%'", ("unit",)),
        (lambda: CoreFactor("A", "bp", [FALL], "linear"), "one of free, straight", ("between",)),
        (lambda: CoreFactor("A", "bp", FALL), "list or tuple, not Point", ("points",)),
        (lambda: CoreFactor("A", "bp", [(2, -5)]), "type tuple", ("points", 0)),
        (lambda: Hypercube(2.5), "whole number", ("horizon",)),
        (lambda: Hypercube(2, affects="AB"), "list or tuple, not str", ("affects",)),
        (lambda: Hypercube(2, [CoreFactor("A", "bp", [Point(1.5, 1)])]), "whole", ("core", 0, "points", 0)),
        (lambda: Hypercube(2, [CoreFactor("A", "bp", [Point(1, "1")])]), "number", ("core", 0, "points", 0)),
        (lambda: Portfolio([{"type": "linear"}]), "type dict", ("positions", 0)),
        (lambda: Linear("A", "much"), "Linear.value: .* number", ("value",)),
        (lambda: Linear("A", 1, desk="FX"), "Linear.desk", ("desk",)),
        (lambda: Bond([Pillar("R", 1)], 100, 2, -1), "Bond.maturity_years", ("maturity_years",)),
        (lambda: FitOptions(marginals={"mean": "up"}), "FitOptions.marginals.mean", ("marginals", "mean")),
        (lambda: FitOptions(dof=True), "FitOptions.dof", ("dof",)),
        (lambda: sc.fit_model(pd.DataFrame()), "type History, not DataFrame", ("history",)),
        (lambda: sc.fit_model(history(), {}), "type FitOptions, not dict", ("options",)),
        (lambda: fit(factors=["A", "A"]), "more than once", ("factors", 1)),
        (lambda: fit(drivers=["B"]), "not among the factors", ("drivers", 0)),
        (lambda: fit(start="2025-01-01"), "data ends on 2024-01-31", ("start",)),
        (lambda: sc.explain_rarity(history(), STORY, rng=RNG), "type Model, not History", ("model",)),
        (lambda: sc.scale_to_waiting_time(None, STORY, 10, rng=1), "type Generator, not int", ("rng",)),
    ],
)
def test_a_wrong_argument_is_an_input_error_at_its_field(make, message, location):
    with pytest.raises(sc.InputError, match=message) as caught:
        make()
    assert caught.value.location == location
