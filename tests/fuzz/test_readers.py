"""Any file gives either something that can be stored and sent, or an InputError that names a field."""

import json
from functools import cache

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError

from stresscube import intake
from stresscube.engine.document import from_document
from stresscube.engine.errors import InputError
from stresscube.features.datasets.schemas import UploadPreview
from stresscube.features.exchange import service as exchange
from stresscube.features.hypercubes.schemas import HypercubeBody
from stresscube.features.portfolios.schemas import PortfolioBody
from tests.fuzz import samples
from tests.fuzz.damage import damaged
from tests.fuzz.effort import DEPTH, generator
from tests.fuzz.mutation import mutated
from tests.intake.test_positions import TABLE
from tests.intake.test_sources import SOURCES
from tests.support import bodies

HISTORIES = [each.encode() if isinstance(each, str) else each for each, _ in SOURCES.values()]
TEXTS = [content for content in HISTORIES if b"xl/" not in content and b"content.xml" not in content]
HYPERCUBE, PORTFOLIO = HypercubeBody(**samples.HYPERCUBE), PortfolioBody(**samples.PORTFOLIO)
FORMS = [("json", "points"), ("csv", "points"), ("csv", "scenario")]


@cache
def quarterly():
    return from_document(bodies.model(steps_per_year=4, today="2009-12-31"))


def sendable(value):
    """Pydantic writes NaN as null, which would hide it."""
    adapter = TypeAdapter(type(value))
    adapter.dump_json(value)
    json.dumps(adapter.dump_python(value), allow_nan=False, default=str)


def history(content, rng, options=None):
    reading = intake.read_history(content, "a", options=options)
    levels = reading.history.levels
    assert np.isfinite(levels).any(axis=0).all() and not np.isinf(levels).any()
    assert (np.diff(reading.history.dates) > np.timedelta64(0)).all()
    assert "".join([*reading.history.names, *reading.notes]).encode()


def preview(content, rng, options=None):
    shown = UploadPreview.model_validate(intake.preview_history(content, "a", options))
    sendable(shown)
    if shown.problem:
        raise InputError(shown.problem.message, ("file",))


def with_options(content, rng):
    given = json.loads(samples.READ_OPTIONS) | {"layout": "down", "name_columns": [2], "sheet": "a"}
    chosen = {name: given[name] for name in rng.sample(sorted(given), 3)}
    words = ("across", "utf-16", "idna", "unicode_escape", "utf-7", "hex", "undefined", ",", " ", "A")
    try:
        options = intake.ReadOptions.model_validate_json(json.dumps(mutated(chosen, rng, words)))
    except ValidationError:
        return
    rng.choice([preview, history])(content, rng, options)


def hypercube(content, rng):
    read = exchange.import_hypercube(content, "a", None, rng.choice([quarterly(), None]))
    sendable(read)
    HypercubeBody.model_validate_json(read.hypercube.model_dump_json()).to_engine()


def portfolio(content, rng):
    read = exchange.import_portfolio(content, "a", None, rng.choice([quarterly(), None]))
    sendable(read)
    exchange.export_portfolio(read.portfolio, "csv")


def losses(content, rng):
    sendable(intake.read_loss_events(content, "a.json" if content.startswith(b"[") else "a"))


def workbooks():
    return [content for content in HISTORIES if content not in TEXTS]


SEARCHES = {
    "history": (history, lambda: TEXTS, 600),
    "preview": (preview, lambda: TEXTS, 150),
    "options": (with_options, lambda: [samples.HISTORY.encode()] * 30 + TEXTS, 200),
    "workbooks": (history, workbooks, 10),
    "hypercubes": (hypercube, lambda: [exchange.export_hypercube(HYPERCUBE, *x) for x in FORMS], 500),
    "supervisory": (hypercube, lambda: [samples.QUARTERS.encode()] * 60 + TEXTS, 400),
    "portfolios": (
        portfolio,
        lambda: [TABLE.encode(), *(exchange.export_portfolio(PORTFOLIO, form) for form in ("csv", "json"))],
        400,
    ),
    "losses": (losses, lambda: [samples.LOSSES.encode(), json.dumps(samples.EVENTS[:3]).encode()], 200),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_damaged_file_is_read_or_refused(name):
    (read, originals, rounds), rng = SEARCHES[name], generator(name)
    files, refused, faults = originals(), 0, {}
    for _ in range(DEPTH * rounds):
        content = damaged(rng.choice(files), rng)
        try:
            read(content, rng)
        except InputError as error:
            refused += 1
            if not error.location:
                faults.setdefault(f"No field is named: {str(error)[:30]!a}", content)
        except Exception as error:
            faults.setdefault(ascii(error)[:150], content)
    assert not faults, "\n".join(f"{fault}\n    {content[:700]}" for fault, content in faults.items())
    assert 0 < refused < DEPTH * rounds
