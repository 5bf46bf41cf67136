import datetime
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stresscube.engine.errors import InputError
from stresscube.intake import read_history

CLEAN = "date,SP500,Zürich yield\n2024-01-12,4783.83,-0.25\n2024-01-15,,0.5\n2024-01-16,4765.98,1e-2\n"


def read(text):
    return read_history(text if isinstance(text, bytes) else text.encode(), "history.csv")


def dated(*dates):
    return "date,A\n" + "".join(f'"{date}",{index + 1}\n' for index, date in enumerate(dates))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "\ufeff" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip(),
        *[CLEAN.encode(encoding) for encoding in ("cp1252", "utf-16", "utf-16-be", "utf-32")],
        *[CLEAN.replace(",", separator) for separator in ";\t|"],
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",,", ",NA,").replace(",", "    "),
        "Prices\nFrom,2024-01-12\n\n" + CLEAN + "\nAverage,4774.9,0.1\nSource: made up\n",
        "\n".join(f'"{line}";;' for line in CLEAN.replace("SP500", '""SP500""').splitlines()),
        "\n".join(f"{index or ''},{line}" for index, line in enumerate(CLEAN.splitlines())),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("date", ""),
        CLEAN.replace("ü", "u\u0308").replace("h y", "h\u00a0y"),
        "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
        "\n".join(CLEAN.splitlines()[index] for index in (0, 3, 2, 1)),
        "SP500,Date,Zürich yield\n4783.83,2024-01-12,-0.25\n,2024-01-15,.5\n4765.98,2024-01-16,+0.01",
    ],
)
def test_forms_of_one_file_read_alike(text):
    history = read(text).history
    assert history.names == ("SP500", "Zürich yield")
    assert history.dates.astype(str).tolist() == ["2024-01-12", "2024-01-15", "2024-01-16"]
    np.testing.assert_array_equal(history.levels, [[4783.83, -0.25], [np.nan, 0.5], [4765.98, 0.01]])


@pytest.mark.parametrize(
    ("written", "meant", "note"),
    [
        ("20240102|20240103", "2024-01-02 2024-01-03", None),
        ("2024/1/2 00:00:00|2024/1/3", "2024-01-02 2024-01-03", None),
        ("2024-01-02 00:00:00-05:00|2024-01-03T00:00:00.000Z", "2024-01-02 2024-01-03", None),
        ("1/12/2024 4:00 PM|1/15/2024 4:00 PM", "2024-01-12 2024-01-15", "Times of day"),
        ("12/01/2024|15/01/2024", "2024-01-12 2024-01-15", "day, month, year"),
        ("1/12/2024|1/15/2024", "2024-01-12 2024-01-15", "month, day, year"),
        ("01.02.2024|02.02.2024", "2024-02-01 2024-02-02", "day, month, year"),
        ("30/12/99|31/12/99|03/01/00", "1999-12-30 1999-12-31 2000-01-03", "two digits"),
        ("24/01/15|24/01/16|24/01/17", "2024-01-15 2024-01-16 2024-01-17", "year, month, day"),
        ("02-Jan-24|3 JANUARY 2024|04jan2024", "2024-01-02 2024-01-03 2024-01-04", "two digits"),
        ("Jan 2, 2024|Wednesday, January 3rd, 2024", "2024-01-02 2024-01-03", None),
        ("1er févr. 2024|4. März 2024|5 de agosto de 2024", "2024-02-01 2024-03-04 2024-08-05", None),
        ("2024年1月2日|2024- 01- 03", "2024-01-02 2024-01-03", None),
        ("45293|45294", "2024-01-02 2024-01-03", "counts"),
        ("1704153600|1704240000", "2024-01-02 2024-01-03", "counts"),
        ("2024-W01|2024-W02", "2024-01-07 2024-01-14", "Each week"),
        ("2024-01|2024M02|Mar 2024|2024 APR", "2024-01-31 2024-02-29 2024-03-31 2024-04-30", "Each month"),
        ("202401|202402", "2024-01-31 2024-02-29", "Each month"),
        ("Dec-23|Jan-24", "2023-12-31 2024-01-31", "Each month"),
        ("2023 Q4|2024-Q1|2024q2", "2023-12-31 2024-03-31 2024-06-30", "Each quarter"),
        ("Q3 2023|4Q23|T1 2024", "2023-09-30 2023-12-31 2024-03-31", "Each quarter"),
        ("2022|2023", "2022-12-31 2023-12-31", "Each year"),
        ("2024-03-01|2024-02-01|2024-01-01", "2024-01-31 2024-02-29 2024-03-31", "a month"),
        ("2023-10-01|2024-01-01|2024-04-01", "2023-12-31 2024-03-31 2024-06-30", "a quarter"),
        ("2024-01-01|2024-02-01|2024-02-02", "2024-01-01 2024-02-01 2024-02-02", None),
        (
            "2024-01-02|2024-01-03|2024-01-04|2004-01-05",
            "2004-01-05 2024-01-02 2024-01-03 2024-01-04",
            "Line 5",
        ),
    ],
)
def test_date_spellings(written, meant, note):
    reading = read(dated(*written.split("|")))
    assert reading.history.dates.astype(str).tolist() == meant.split()
    assert (note or "Read as prices") in " ".join(reading.notes)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y"])
def test_first_days_of_months_settle_the_order_by_their_spacing(spelling):
    months = pd.date_range("2020-01-01", periods=30, freq="MS")
    history = read(dated(*months.strftime(spelling))).history
    assert history.dates.tolist() == list((months + pd.offsets.MonthEnd()).date)


@pytest.mark.parametrize(
    ("separator", "written", "meant"),
    [
        (",", "1,234.5|987", [1234.5, 987]),
        (",", "1,012|987", [1012, 987]),
        (",", "1.234|1.235", [1.234, 1.235]),
        (";", "1.234|1.234,5", [1234, 1234.5]),
        (";", "1,234|1,235", [1.234, 1.235]),
        (";", "1\u202f234,5|1'234,5|−0,5", [1234.5, 1234.5, -0.5]),
        ("\t", "12,34,567.5|1.5e3", [1234567.5, 1500]),
        (",", "$1,200.50|-$3.00|($4.50)|5.5 €|USD 6.5|7.5-", [1200.5, -3, -4.5, 5.5, 6.5, -7.5]),
        (",", "1.2K|3.45M|1.1B", [1200, 3.45e6, 1.1e9]),
        (";", "4,25 %|-0,5%", [4.25, -0.5]),
        (",", "1|.|ND|N/A|null|#N/A N/A|#DIV/0!|-|NaN|..|:", [1] + [np.nan] * 10),
    ],
)
def test_number_spellings(separator, written, meant):
    lines = [f'2024-01-{day:02}{separator}"{cell}"' for day, cell in enumerate(written.split("|"), start=2)]
    history = read("\n".join([f"date{separator}A", *lines])).history
    np.testing.assert_array_equal(history.levels[:, 0], meant)


@pytest.mark.parametrize("odd", ["", "7", "1e-3", ".5", "+2", "NA", '"1,234.5"', "9" * 30])
def test_wide_rows_are_read_like_narrow_ones(odd):
    rows = [["date", *(f"F{n}" for n in range(20))], ["2024-01-02", *["0.1"] * 20]]
    rows.append(["2024-01-03", odd, odd, odd, *["-12.25"] * 16, odd])
    text = "\n".join(map(",".join, rows))
    expected = pd.read_csv(io.StringIO(text), index_col=0, thousands=",", dtype={"F0": float}).astype(float)
    np.testing.assert_allclose(read(text).history.levels, expected, rtol=1e-15)


def test_a_neighbour_settles_the_decimal_mark():
    reading = read("date\tA\tB\n2024-01-02\t1.234\t0,5\n2024-01-03\t1.240\t0,6")
    assert reading.history.levels.tolist() == [[1234, 0.5], [1240, 0.6]]
    assert any("'1.234' was read as 1234" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("text", "words", "option"),
    [
        ("", ["empty"], None),
        ("date,A\n", ["no data"], None),
        ("date,A\n2024-01-02,\n", ["no values"], None),
        ("date,A\n2024-01-02,1,5\n", ["line 2 has 3", "'2024-01-02,1,5'"], None),
        ('date,A\n2024-01-02,"1\n2024-01-03,2\n', ["Line 2", "quotation mark"], None),
        ('date,A\n2024-01-02,"1,234"\n', ["Line 2", "1234 or 1.234"], "decimal"),
        ("date;A\n2024-01-02;1.234\n", ["Line 2", "1.234 or 1234"], "decimal"),
        ("date;A\n2024-01-02;1.5\n2024-01-03;1.6\n2024-01-04;1,7\n", ["Line 4", "'1,7'"], "decimal"),
        *[
            (f"date,A\n2024-01-02,1\n2024-01-03,2\n2024-01-04,{cell}", ["Line 4", repr(cell)], "missing")
            for cell in ("1_000", "-inf", "1e999", "1O.5", "tbc", "1.2.3")
        ],
        (dated("2024-01-02", ""), ["Line 3", "no date"], None),
        (dated("2023-02-29", "2023-03-01", "2023-03-02"), ["Line 2", "'2023-02-29'"], None),
        (dated("2023-02-27", "2023-02-28", "2023-02-29"), ["Line 4", "'2023-02-29'"], None),
        (dated("2024-01-02", "Total", "2024-01-03"), ["Line 3", "'Total'"], None),
        (dated("2024-01-02", "2024-01-03", "2024-1-2"), ["2024-01-02", "lines 2 and 4"], "duplicates"),
        (dated("01/01/2024", "01/02/2024"), ["Line 3", "2024-01-02 or 2024-02-01"], "date_order"),
        (dated("02/01/2024", "13/01/2024", "01/14/2024"), ["Line 4", "'01/14/2024'", "line 3"], "date_order"),
        (dated("2024-11-01", "2024-12-01", "15/01/2024", "16/01/2024"), ["Line 4", "swapped"], None),
        (dated("30 Dec 49", "03 Jan 50", "04 Jan 50"), ["Line 3", "century"], None),
        (dated("2024-01-31", "2024-02"), ["Line 3", "'2024-02'", "one way"], None),
        ("date,A\n2024-01-02,1\ndate,B\n2024-01-03,9\n", ["Line 3", "another table"], "last_row"),
        ("A,B\n1.5,2\n1.7,3\n", ["No dates"], "date_column"),
        (b"PK\x03\x04\x14\x00", ["damaged"], None),
        (b"%PDF-1.7\n", ["PDF"], None),
        (b"<!DOCTYPE html><html>", ["web page"], None),
        (bytes(range(256)), ["neither text nor"], None),
    ],
)
def test_refusals_name_the_cause_and_the_option(text, words, option):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert [word for word in words if word not in str(refusal.value)] == [], str(refusal.value)
    assert refusal.value.location == (("options", option) if option else ("file",))


def test_doubtful_columns_are_kept_and_noted():
    frame = pd.DataFrame(index=pd.date_range("2020-04-01", periods=300))
    frame["Good"] = frame["WTI"] = frame["Coded"] = frame["CDS spread (bp)"] = np.linspace(10, 20, 300)
    frame["Peg"], frame["New"], frame["Empty"] = 7.8, frame["Good"][-5:], np.nan
    frame["Returns"] = np.random.default_rng(0).normal(0, 0.01, 300)
    frame.loc["2020-04-20", ["WTI", "Coded"]] = -36.98, -999
    reading = read(frame.to_csv())
    assert reading.history.names == tuple(frame.drop(columns="Empty"))
    notes = "\n".join(reading.notes)
    assert "no values: Empty." in notes
    assert "Peg is constant at 7.8" in notes
    assert "New is too short to fit: it has 5 of" in notes
    assert "WTI is at or below zero on 2020-04-20" in notes
    assert "Coded is -999 on 2020-04-20" in notes
    assert "CDS spread (bp) seems to be in basis points" in notes
    assert "Returns looks like returns or changes" in notes
    assert not any(note.startswith("Good") for note in reading.notes)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(
    st.dictionaries(
        st.dates(datetime.date(1900, 1, 1), datetime.date(2100, 1, 1)).filter(lambda date: date.day > 1),
        st.tuples(st.floats(allow_nan=False, allow_infinity=False), st.floats(allow_infinity=False)),
        min_size=1,
    )
)
def test_what_pandas_writes_is_read_back_to_the_last_bit(rows):
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=['A, "the first"', "B"]).sort_index()
    history = read(frame.to_csv()).history
    frame = frame.dropna(axis=1, how="all")
    assert history.names == tuple(frame)
    assert history.dates.tolist() == list(frame.index)
    np.testing.assert_array_equal(history.levels, frame)


def test_a_notebook_may_give_options_as_a_dict_and_is_told_of_a_wrong_argument():
    content = b"date,A\n01/02/2024,1\n02/03/2024,2\n"
    history = read_history(content, "a.csv", options={"date_order": "dmy"}).history
    assert history.dates.tolist() == [datetime.date(2024, 2, 1), datetime.date(2024, 3, 2)]
    with pytest.raises(InputError, match=r"Options\.order"):
        read_history(content, "a.csv", options={"order": "dmy"})
    with pytest.raises(InputError, match="must be of type bytes, not str"):
        read_history("a.csv", "a.csv")
