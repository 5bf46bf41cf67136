"""A made-up stock market to fit: an index, and shares that follow it with GARCH noise of their own."""

from functools import cache

import numpy as np
import pandas as pd

from stresscube.engine.fitting import FitOptions, fit_model
from stresscube.engine.history import History, Kind
from stresscube.engine.model import Model

DAYS = 2500


def market_history(factors: int) -> History:
    rng = np.random.default_rng(factors)
    typical = np.append(0.01, rng.uniform(0.008, 0.02, factors - 1)) ** 2
    betas = np.append(0.0, rng.uniform(0.5, 1.5, factors - 1))
    variance, changes = typical.copy(), np.zeros((DAYS + 1, factors))
    for day in range(1, DAYS + 1):
        shocks = np.sqrt(variance * 4 / 6) * rng.standard_t(6, factors)
        variance = 0.025 * typical + (0.03 + 0.09 * (shocks < 0)) * shocks**2 + 0.9 * variance
        changes[day] = shocks + betas * shocks[0]
    dates = np.busday_offset(np.datetime64("2015-01-02"), np.arange(DAYS + 1))
    names = tuple(f"F{index}" for index in range(factors))
    price: Kind = "price"
    return History(dates, names, (price,) * factors, 100 * np.exp(changes.cumsum(axis=0)))


def as_csv(history: History) -> str:
    return pd.DataFrame(history.levels, history.dates, history.names).to_csv(index_label="date")


@cache
def market_model(factors: int, with_drivers: bool = False) -> Model:
    """With a t copula. Without drivers it is the textbook model, which is what the peers simulate."""
    options = FitOptions(drivers=None if with_drivers else (), dof=6)
    return fit_model(market_history(factors), options).model
