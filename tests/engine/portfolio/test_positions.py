import math

import numpy as np
import pytest
import QuantLib as ql
from pydantic import TypeAdapter, ValidationError

from stresscube.engine.errors import InputError
from stresscube.engine.portfolio.positions import (
    Bond,
    Currency,
    DeltaGamma,
    Linear,
    Option,
    Pillar,
    Portfolio,
    Position,
)
from stresscube.engine.portfolio.valuation import ScenarioSet, Valuation, slopes_of
from tests.support.portfolios import CURVE, LEVELS, MARKET, moved

TODAY = ql.Date(15, 1, 2024)
DAYS = ql.Thirty360(ql.Thirty360.BondBasis)


def gain(position, horizon=30, **moves):
    return -Valuation(MARKET, Portfolio((position,)), horizon).losses(moved(horizon, **moves))[0]


def flat(percent):
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, percent / 100, ql.Actual360()))


def black_scholes(right, spot, strike, days, volatility, rate, dividend):
    ql.Settings.instance().evaluationDate = TODAY
    surface = ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility / 100, ql.Actual360())
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        flat(dividend),
        flat(rate),
        ql.BlackVolTermStructureHandle(surface),
    )
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if right == "call" else ql.Option.Put, strike)
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(TODAY + days))
    option.setPricingEngine(ql.AnalyticEuropeanEngine(process))
    return option.NPV()


@pytest.mark.parametrize("right", ["call", "put"])
def test_options_on_prices_agree_with_quantlib(right):
    rng = np.random.default_rng(0)
    for _ in range(100):
        strike, days, dividend = rng.uniform(30, 250), int(rng.integers(31, 2000)), rng.uniform(-1, 5)
        spot, volatility, rate = rng.uniform(-70, 90), rng.uniform(-90, 300), rng.uniform(-500, 500)
        option = Option("SPX", right, strike, days / 360, -3, "VIX", "R2", dividend)
        before = black_scholes(right, 100, strike, days, 20, LEVELS["R2"], dividend)
        after = black_scholes(
            right, 100 + spot, strike, days - 30, 20 + volatility / 5, LEVELS["R2"] + rate / 100, dividend
        )
        assert gain(option, SPX=spot, VIX=volatility, R2=rate) == pytest.approx(
            -3 * (after - before), abs=1e-8
        )


@pytest.mark.parametrize(("right", "kind"), [("call", ql.Option.Call), ("put", ql.Option.Put)])
def test_options_on_rates_agree_with_quantlib_below_zero_too(right, kind):
    def value(forward, years, volatility):
        return ql.bachelierBlackFormula(
            kind, strike, forward, volatility * years**0.5, math.exp(-0.03 * years)
        )

    rng = np.random.default_rng(1)
    for strike, move, bump in rng.uniform([-2, -700, -60], [8, 400, 100], (100, 3)):
        expected = value(LEVELS["R10"] + move / 100, 2 - 1 / 12, 0.8 + bump / 100) - value(
            LEVELS["R10"], 2, 0.8
        )
        option = Option("R10", right, strike, 2, 1, "RVOL", 3)
        assert gain(option, R10=move, RVOL=bump) == pytest.approx(expected, abs=1e-9)


def bond_value(bond, months_passed, shifts):
    """Dirty, with the coupons paid so far."""
    ql.Settings.instance().evaluationDate = day = TODAY + ql.Period(months_passed, ql.Months)
    end = TODAY + ql.Period(round(12 * bond.maturity_years), ql.Months)
    start, tenor = end - ql.Period(45, ql.Years), ql.Period(12 // bond.payments_per_year, ql.Months)
    schedule = ql.MakeSchedule(start, end, tenor, backwards=True, calendar=ql.NullCalendar())
    twin = ql.FixedRateBond(0, bond.face, schedule, [bond.coupon / 100], DAYS, ql.Unadjusted)
    rates = [(LEVELS[p.factor] + shifts.get(p.factor, 0) / 100 + bond.spread) / 100 for p in CURVE]
    dates = [day + ql.Period(int(years), ql.Years) for years in (0, *(p.years for p in CURVE), 60)]
    curve = ql.ZeroCurve(dates, [rates[0], *rates, rates[-1]], DAYS)
    twin.setPricingEngine(ql.DiscountingBondEngine(ql.YieldTermStructureHandle(curve)))
    return twin.NPV() + sum(flow.amount() for flow in twin.cashflows() if TODAY < flow.date() <= day)


def test_bonds_agree_with_quantlib_alone_and_netted():
    rng, shifts = np.random.default_rng(2), {"R2": 900.0, "R10": -150.0, "R30": 400.0}
    bonds = [
        Bond(CURVE[::-1], rng.uniform(1, 1e3), rng.uniform(0, 9), months / 12, [1, 2, 4, 12][months % 4], 0.7)
        for months in [1, 3, 4, *rng.integers(1, 480, 40).tolist()]
    ]
    expected = [bond_value(bond, 3, shifts) - bond_value(bond, 0, {}) for bond in bonds]
    assert [gain(bond, 90, **shifts) for bond in bonds] == pytest.approx(expected, abs=1e-7)
    netted = Valuation(MARKET, Portfolio(tuple(bonds)), 90).losses(moved(90, **shifts))[0]
    assert -netted == pytest.approx(sum(expected), abs=1e-6)


def test_a_spread_factor_moves_a_zero_coupon_bond():
    bond = Bond((Pillar("R10", 10),), 100, 0, 5, spread="RVOL")
    expected = 100 * (math.exp(-5 * 0.058) - math.exp(-5 * 0.048))
    assert gain(bond, 0, R10=30, RVOL=70) == pytest.approx(expected)


def test_foreign_holdings_follow_either_quote():
    assert gain(Currency("FX", 1000, "home_per_foreign"), FX=25) == pytest.approx(1000 * (1.5625 - 1.25))
    assert gain(Currency("FX", 1000, "foreign_per_home"), FX=25) == pytest.approx(640 - 800)
    assert gain(Currency("FX", 1000, "foreign_per_home", "SPX"), FX=25, SPX=-50) == pytest.approx(320 - 800)


def test_greeks_are_per_unit_of_a_price_and_per_basis_point():
    assert gain(DeltaGamma("VIX", 3, -2, 120), VIX=25) == pytest.approx(3 * 5 - 25 + 10)
    assert gain(DeltaGamma("R2", 3, -2), R2=10) == pytest.approx(30 - 100)


def test_slopes_are_the_greeks():
    slopes = slopes_of(MARKET, Portfolio((Option("SPX", "call", 100, 1, 1, "VIX", 0), Linear("FX", 50))))
    greeks = ql.BlackCalculator(ql.PlainVanillaPayoff(ql.Option.Call, 100), 100, 0.2)
    assert slopes == pytest.approx({"SPX": -greeks.delta(100), "VIX": -greeks.vega(1) * 0.002, "FX": -0.5})


def test_a_volatility_at_or_below_zero_is_none_with_a_warning():
    valuation = Valuation(MARKET, Portfolio((Option("R10", "call", 3, 1, 1, "RVOL", 0),)), 30)
    losses, warnings = valuation.losses_and_warnings(
        ScenarioSet(30, ("R10", "RVOL"), np.array([[0, 0], [-80, -500.0]]))
    )
    assert losses == pytest.approx(ql.bachelierBlackFormula(ql.Option.Call, 3, 4, 0.8) - 1)
    assert "On 2 of the paths RVOL is at or below zero" in warnings[0]


def test_an_option_pays_out_at_its_expiry_step_or_is_refused():
    portfolio = Portfolio((Linear("FX", 0), Option("SPX", "put", 100, 10 / 360, 1, "VIX", 0)))
    valuation, premium = Valuation(MARKET, portfolio, 30), black_scholes("put", 100, 100, 10, 20, 0, 0)
    names, moves = ("SPX", "FX"), np.array([[50.0], [0.0]])
    kept = ScenarioSet(30, names, moves, earlier={("SPX", 10): np.array([-7.0])})
    assert valuation.losses(kept) == pytest.approx(premium - 7)
    assert valuation.losses(ScenarioSet(30, names, moves, held_still=("SPX",))) == pytest.approx(premium)
    with pytest.raises(InputError, match=r"Position 2: .* at step 10, .* new run") as caught:
        valuation.losses(ScenarioSet(30, names, moves))
    assert caught.value.location == ("positions", 1, "expiry_years")


@pytest.mark.parametrize(
    ("position", "message", "field"),
    [
        (Option("SPX", "put", 0, 1, 1, 20, 3, name="Floor"), r"2 \(Floor\): .* above zero", ("strike",)),
        (Option("SPX", "put", 90, 1, 1, "VIXX", 3), "Did you mean 'VIX'", ("volatility",)),
        (Option("R2", "put", 1, 1, 1, 1, 3, 2), "no dividend", ("dividend_yield",)),
        (Bond((CURVE[0], Pillar("SPX", 5)), 1, 1, 1), "made of rates", ("curve", 1, "factor")),
        (Bond((CURVE[0], Pillar("R10", 2)), 1, 1, 1), "two rates", ("curve", 1, "years")),
        (Currency("FX", 1, "home_per_foreign", "R2"), "no return", ("asset",)),
    ],
)
def test_errors_name_the_row_and_field(position, message, field):
    with pytest.raises(InputError, match=message) as caught:
        Portfolio((Linear("SPX", 1), position)).check(MARKET)
    assert caught.value.location == ("positions", 1, *field)


def test_positions_go_through_json_and_unknown_fields_are_refused():
    adapter = TypeAdapter(list[Position])
    positions = [Bond(CURVE, 1, 2, 3, book="Rates"), Option("SPX", "put", 90, 1, 1, "VIX", 3, name="=A1")]
    assert adapter.validate_python(adapter.dump_python(positions, mode="json")) == positions
    unset = adapter.dump_python(positions, mode="json")[0] | {"spread": None, "payments_per_year": None}
    assert adapter.validate_python([unset]) == positions[:1]
    for fault in ({"colour": 1}, {"value": "1"}, {"value": math.nan}, {"book": "a\0"}, {"type": "swap"}):
        with pytest.raises(ValidationError):
            adapter.validate_python([{"type": "linear", "factor": "A", "value": 1} | fault])
