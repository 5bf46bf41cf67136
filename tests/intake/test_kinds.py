import numpy as np
import pandas as pd
import pytest

from stresscube.engine.errors import InputError
from stresscube.intake import read_history

RISING = np.linspace(1, 5, 300)
RATE_NAMES = (
    "UST3M|ust_10y|DGS10|DGS3MO|T10Y2Y|US10Y|10 Yr|SONIA|IUDSOIA|€STR|SOFR|Euribor3M|USDLIBOR6M|FEDFUNDS|"
    "10Y yield|BondYield|bbb_spread|Real GDP growth|Unemployment rate|Rates|EUR swap 5Y|10Y Bund|"
    "CPI inflation|House price growth|Fed fund rate|High yield index OAS|Coupon (%)|EURUSD basis spread|"
    "DFF|UNRATE|BAA10Y|MORTGAGE30US|BAMLH0A0HYM2|IRLTLT01DEM156N|10J|Umlaufrendite|Leitzins|Taux 10 ans|"
    "Tipo de interés|Taxa de juros|Styrränta|Ключевая ставка|国债收益率"
)
PRICE_NAMES = (
    "SP500|USD_per_GBP|exchange rate|ExchangeRate|FX_rate|EUR/USD rate|EURUSD 3M|USD per EUR spot rate|"
    "RATEGAIN|Corporate bonds|Emirates|STRATEC|USTR|UST|GS|3M|TRUST10Y|SONY|Spreadtrum|BP|OAS|BPS|"
    "Growth ETF|High Yield Bond Fund|Bund 10Y future|House Price Index (Level)|VIX|Copper 3M|"
    "Taux de change|Tipo de cambio|BAMLHYH0A0HYM2TRIV|BAMLCC0A0CMTRIV|AAA|Benzin"
)


def read(columns, kinds=None):
    frame = pd.DataFrame(columns, index=pd.date_range("2020-01-01", periods=len(RISING)))
    return read_history(frame.to_csv().encode(), "history.csv", kinds=kinds)


@pytest.mark.parametrize("name", RATE_NAMES.split("|"))
def test_names_that_say_rate(name):
    assert read({name: RISING}).history.kinds == ("rate",)


@pytest.mark.parametrize("name", PRICE_NAMES.split("|"))
def test_names_that_do_not(name):
    assert read({name: RISING}).history.kinds == ("price",)


@pytest.mark.parametrize(("days", "kind"), [(0, "price"), (1, "price"), (3, "price"), (4, "rate")])
@pytest.mark.parametrize("level", [0, -1])
def test_more_than_rare_days_at_or_below_zero_make_a_rate(days, level, kind):
    assert read({"X": np.where(np.arange(300) < days, level, RISING)}).history.kinds == (kind,)


def test_size_says_nothing():
    assert read({"AAPL": RISING / 100, "Yield": RISING * 1000}).history.kinds == ("price", "rate")


def test_notes_say_what_was_guessed_and_stated_kinds_win():
    reading = read({"A": RISING, "B": RISING - 3, "SOFR": RISING, "Yield": RISING}, {"Yield": "price"})
    assert reading.history.kinds == ("price", "rate", "rate", "price")
    by_name, by_sign, by_default = reading.notes
    assert by_name.endswith("names: SOFR.")
    assert by_sign.endswith("more than rarely: B.")
    assert by_default.startswith("Read as prices: A.")


@pytest.mark.parametrize(("name", "kind"), [("Typo", "rate"), ("A", "yield")])
def test_a_stated_kind_that_cannot_apply_is_refused(name, kind):
    with pytest.raises(InputError, match=name) as refusal:
        read({"A": RISING}, {name: kind})
    assert refusal.value.location == ("kinds", name)
