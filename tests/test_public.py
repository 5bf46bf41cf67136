"""The Python surface that the manual promises."""

import ast
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import stresscube

MANUAL = (Path(__file__).parent.parent / "docs/python.md").read_text(encoding="utf-8")


def test_the_manual_lists_exactly_the_public_names():
    listed = re.findall(r"`(\w+)`", "".join(re.findall(r"^\|([^|]*)\|", MANUAL, re.MULTILINE)))
    assert sorted(listed) == sorted(stresscube.__all__)


def test_python_and_type_checkers_see_the_same_names():
    tree = ast.parse(Path(stresscube.__file__).read_text(encoding="utf-8"))
    typed = {
        alias.name: getattr(importlib.import_module(node.module), alias.name)
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    starred = {}
    exec("from stresscube import *", {}, starred)
    assert starred == typed
    assert [name for name in dir(stresscube) if not name.startswith("_")] == sorted(typed)
    with pytest.raises(AttributeError, match="no attribute 'Run'"):
        _ = stresscube.Run


def test_the_manuals_example_runs_with_no_web_or_database_library():
    example = re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1]
    check = "import sys; assert not {'fastapi', 'sqlalchemy', 'celery'} & set(sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", example + check], text=True)
    years, median, var = (float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*\d", printed))
    # It happened once in the twenty years of data, and the Nasdaq moves about one for one with the index.
    assert 5 < years < 200
    assert 150_000 < median < 300_000
    assert var > median
