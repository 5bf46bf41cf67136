"""Too many bytes, rows or cells are refused."""

import gzip
import io
import zipfile

import pytest

from stresscube.engine.errors import InputError
from stresscube.intake import limits, read_history
from tests.intake.test_sources import FRI
from tests.support.workbooks import xlsx, zipped

SMALL = b"date,A,B\n2024-01-12,1,2\n2024-01-15,3,4\n2024-01-16,5,6\n"


@pytest.mark.parametrize(
    ("limit", "size"),
    [("MAX_UPLOAD_BYTES", len(SMALL)), ("MAX_FACTORS", 2), ("MAX_DATES", 3), ("MAX_CELLS", 6)],
)
def test_limits_are_inclusive_and_stated(monkeypatch, limit, size):
    monkeypatch.setattr(limits, limit, size)
    assert read_history(SMALL, "a.csv").history.levels.shape == (3, 2)
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match=rf"(limit is|more than) {size - 1}\b"):
        read_history(SMALL, "a.csv")


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda data: zipped({"a.csv": data}), lambda data: zipped({"content.xml": data})]
)
def test_the_unpacked_size_is_bounded(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    with pytest.raises(InputError, match=r"Unpacked.*limit is 10,000"):
        read_history(pack(SMALL + b"\n" * 10_000), "a.zip")


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a.csv": data})])
def test_packing_a_table_does_not_raise_its_limit(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_UPLOAD_BYTES", 10_000)
    with pytest.raises(InputError, match=r"Unpacked.*limit is 10,000"):
        read_history(pack(SMALL + b"\n" * 10_000), "a.zip")


@pytest.mark.parametrize("corner", ["XFD1048576", "ZZ400000"])
def test_a_sparse_sheet_with_a_far_corner_is_refused(corner):
    with zipfile.ZipFile(io.BytesIO(xlsx({"S": [["date", "A"], [FRI, 1], [None, 2]]}))) as book:
        parts = {
            name: book.read(name).replace(b'r="B3"', f'r="{corner}"'.encode()) for name in book.namelist()
        }
    with pytest.raises(InputError, match="spans too many cells"):
        read_history(zipped(parts), "a.xlsx")


def test_an_endless_line_is_refused_before_it_is_split():
    with pytest.raises(InputError, match="Line 1 has 4,000,000 characters or more"):
        read_history(b"date" + b",A" * 2_500_000, "a.csv")


def test_endless_blank_lines_are_refused(monkeypatch):
    monkeypatch.setattr("stresscube.intake.delimited._MOST_BLANK_LINES", 100)
    with pytest.raises(InputError, match="blank lines"):
        read_history(SMALL + b"\n" * 200, "a.csv")
