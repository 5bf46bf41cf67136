"""The model that runs use, fitted to the portfolio's factors and simulated as a run would."""

import numpy as np

from stresscube.engine.arrays import Floats
from stresscube.engine.fitting import fit_model
from stresscube.engine.scenarios.dynamics import dynamics_of, todays_state
from stresscube.engine.validation.backtest.measures import sample_risk
from stresscube.engine.validation.backtest.method import Method, Refit
from stresscube.engine.validation.free_paths import FreePaths


class _Simulated:
    def __init__(self, refit: Refit) -> None:
        self._setting, self._day = refit.setting, refit.day
        book, self._moving = refit.setting.book, refit.setting.moving(refit.day)
        rows = slice(book.starts[refit.day - refit.setting.window], book.starts[refit.day] + 1)
        window = book.history.on(rows)
        names = tuple(window.names[index] for index in self._moving)
        model = fit_model(window, refit.setting.fit.model_copy(update={"factors": names})).model
        order = range(len(names))
        self._paths, self._state = FreePaths(model), todays_state(model, order)
        self._recursions = dynamics_of(model, order).recursions.T
        self._betas, self._spillovers = np.zeros((2, len(names), len(names)))
        if drivers := model.drivers:
            self._betas[:, drivers.factors] = drivers.betas
            self._spillovers[:, drivers.factors] = drivers.spillovers

    def _observe(self, changes: Floats) -> None:
        """Moves the state on by one real step."""
        constant, carry, slope, omega, alpha, gamma, beta = self._recursions
        mean, variance = self._state
        surprises = changes - mean
        own = surprises - self._betas @ surprises
        variance = omega + (alpha + gamma * (own < 0)) * own**2 + beta * variance
        variance += self._spillovers @ surprises**2
        self._state = np.array([constant + carry * mean + slope * changes, variance])

    def __call__(self, day: int) -> Floats:
        setting, book = self._setting, self._setting.book
        for step in range(self._day, day):
            self._observe(book.changes[self._moving, step])
        self._day = day
        totals = np.zeros((len(book.changes), setting.paths), np.float32)
        state = self._state[:, :, None]
        totals[self._moving] = self._paths.ends(state, setting.horizon, setting.paths, setting.rng(day))
        return sample_risk(book.losses(day, totals, setting.horizon), setting.levels)


METHOD = Method(
    "The stresscube model",
    "The model that scenarios use, fitted to the portfolio's factors: drivers, GARCH, Pareto tails and a "
    "t copula. It is simulated over the horizon and the portfolio is fully revalued.",
    _Simulated,
    cost=0.02,
)
