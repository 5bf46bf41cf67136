import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions, MarginalOptions, fit_model
from stresscube.engine.fitting.panel import build_panel
from stresscube.engine.fitting.steps import resample
from stresscube.engine.history import History
from tests.support.histories import messages, price_history

NOISE = np.random.default_rng(0).standard_normal((3, 800))
HISTORY = price_history(A=NOISE[0], B=NOISE[1], C=NOISE[2])


def altered(rows, value, column=2):
    levels = HISTORY.levels.copy()
    levels[rows, column] = value
    return replace(HISTORY, levels=levels)


def test_holidays_and_gaps_invent_no_change():
    history = altered(np.r_[100, 300:360], np.nan)
    changes = build_panel(history, FitOptions()).columns[2].series.changes * 100
    own = NOISE[2]
    np.testing.assert_allclose(changes, np.r_[own[:99], own[99] + own[100], own[101:299], own[360:]])
    fit = fit_model(history)
    assert f"from {history.dates[299]} to {history.dates[360]}" in messages(fit, "C")
    assert np.isnan(fit.traces.residuals[:, 2]).sum() == 62 and not np.isnan(fit.model.states.variances).any()
    assert [report.observations for report in fit.report.factors] == [800, 800, 738]


def test_a_market_open_at_weekends_is_put_on_weekdays():
    dates = np.arange("2020-01-06", "2022-01-01", dtype="datetime64[D]")
    levels = np.exp(NOISE[:2, : len(dates)].T.cumsum(axis=0) / 100)
    levels[~np.is_busday(dates), 1] = np.nan
    history = History(dates, ("Coin", "Share"), ("price", "price"), levels)
    assert fit_model(history).model.steps_per_year == pytest.approx(261, abs=1)
    assert fit_model(history, FitOptions(factors=("Coin",))).model.steps_per_year == pytest.approx(365, abs=1)


def test_a_series_that_starts_late_and_ends_early():
    fit = fit_model(altered(np.r_[:200, 700:801], np.nan))
    assert fit.model.today == HISTORY.dates[-1].item()
    assert fit.model.factors[2].level == HISTORY.levels[699, 2]
    assert (fit.notes[0].factor, fit.notes[0].severity) == ("C", "warning")
    assert f"last value is from {HISTORY.dates[699]}" in fit.notes[0].message
    known = np.flatnonzero(~np.isnan(fit.model.states.variances[:, 2]))
    assert (known[0], known[-1]) == (200, 698)
    assert fit.model.states.variances[698, 2] == np.float32(fit.model.factors[2].volatility.variance)


def test_a_rare_negative_price_is_left_out():
    fit = fit_model(altered(400, -37.0))
    assert f"at or below zero on {HISTORY.dates[400]}" in messages(fit, "C")
    assert fit.report.factors[2].annual_volatility == pytest.approx(0.16, abs=0.01)


def test_a_split_and_a_stale_feed_are_pointed_out():
    split = altered(slice(400, None), HISTORY.levels[400:, 2] / 2)
    assert f"move on {HISTORY.dates[400]}" in messages(fit_model(split), "C")
    stale = altered(slice(770, None), HISTORY.levels[770, 2])
    assert "not moved for the last 30 steps" in messages(fit_model(stale), "C")


def test_start_and_end_choose_the_period():
    start, end = (HISTORY.dates[row].item() for row in (100, 500))
    fit = fit_model(HISTORY, FitOptions(factors=("C", "A"), start=start, end=end))
    assert (fit.model.names, fit.model.today, fit.report.factors[0].first) == (("C", "A"), end, start)
    assert [factor.level for factor in fit.model.factors] == HISTORY.levels[500, [2, 0]].tolist()


@pytest.mark.parametrize(("frequency", "rule"), [("weekly", "W"), ("monthly", "ME"), ("quarterly", "QE")])
def test_resampling_matches_pandas(frequency, rule):
    history = altered(np.r_[17:21, 200:300], np.nan)
    expected = pd.DataFrame(history.levels, index=history.dates).resample(rule).last()
    np.testing.assert_array_equal(resample(history, frequency).levels, expected)


def test_values_between_the_steps_are_not_dropped_in_silence():
    fortnightly = replace(HISTORY, dates=HISTORY.dates[::10], levels=HISTORY.levels[::10])
    months = len(set(fortnightly.dates.astype("datetime64[M]")))
    assert f"{len(fortnightly.dates) - months} others are not used" in messages(fit_model(fortnightly), "A")
    assert "not used" not in messages(fit_model(resample(HISTORY, "monthly")), "A")


def test_the_slowest_factor_sets_the_step():
    month_ends = np.isin(HISTORY.dates, resample(HISTORY, "monthly").dates)
    history = altered(~month_ends, np.nan)
    fit = fit_model(history)
    assert (fit.frequency, fit.model.steps_per_year) == ("monthly", 12)
    assert "monthly because C is" in messages(fit, None)
    with pytest.raises(InputError, match="C is monthly"):
        fit_model(history, FitOptions(frequency="weekly"))


def test_overrides_change_one_factor_and_inherit_the_rest():
    options = FitOptions(
        marginals=MarginalOptions(volatility="ewma", innovations="t"),
        overrides={"B": MarginalOptions(innovations="nig")},
    )
    choices = [report.choices for report in fit_model(HISTORY, options).report.factors]
    assert [(each.volatility, each.innovations) for each in choices[:2]] == [("ewma", "t"), ("ewma", "nig")]


@pytest.mark.parametrize(
    ("history", "options", "message"),
    [
        (altered(slice(None), 5.0), {}, "C is constant"),
        (altered(slice(None), 1.01 ** np.arange(801)), {}, "C is constant"),
        (altered(slice(10, None), np.nan), {}, "C is too short: it has 9"),
        (altered(slice(None), np.nan), {}, "C is too short: it has 0"),
        (altered(slice(100), -1.0), {}, "C is at or below zero on 100 dates"),
        (altered(5, np.inf), {}, "C has an infinite value"),
        (HISTORY, {"frequency": "quarterly"}, "A is too short.*Nor can these be fitted: B, C"),
        (HISTORY, {"start": datetime.date(2030, 1, 1)}, "nothing lies after 2030"),
        (HISTORY, {"start": "2002-01-01", "end": "2001-01-01"}, "must come before"),
        (HISTORY, {"factors": ()}, "at least one factor"),
        (HISTORY, {"factors": ("A", "A")}, "more than once"),
        (HISTORY, {"factors": ("Z",)}, "no factor named 'Z'"),
        (HISTORY, {"drivers": ("Z",)}, "'Z' is not among"),
        (HISTORY, {"overrides": {"Z": {}}}, "'Z' is not among"),
        (HISTORY, {"blocks": (("A", "B"), ("B", "C"))}, "'B' is in the blocks twice"),
        (HISTORY, {"blocks": (("A", "B"),), "drivers": ("C",)}, "not both"),
        (HISTORY, {"copula": "gaussian", "dof": 4}, "no degrees of freedom"),
        (HISTORY, {"components": 3}, "fewer components than the 3"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cause(history, options, message):
    with pytest.raises(InputError, match=message):
        fit_model(history, FitOptions(**options))


def test_progress_rises_to_one_and_can_cancel():
    shares = []
    fit_model(HISTORY, progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)
    with pytest.raises(ZeroDivisionError):
        fit_model(HISTORY, progress=lambda share: share / 0)
