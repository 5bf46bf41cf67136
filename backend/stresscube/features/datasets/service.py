import datetime
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic_core import to_jsonable_python
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.cache import Cache
from stresscube.engine.arrays import Dates, Floats
from stresscube.engine.errors import located
from stresscube.engine.fitting import FitOptions
from stresscube.engine.fitting.checks import check_options
from stresscube.engine.history import History
from stresscube.features.accounts.schemas import User
from stresscube.features.datasets.schemas import DatasetFactor, Observation, Series
from stresscube.features.datasets.tables import DatasetRow
from stresscube.features.models.tables import ModelRow
from stresscube.features.studies.tables import StudyRow
from stresscube.intake import Flag, ReadOptions
from stresscube.packing import pack, unpack
from stresscube.web.csv import header_line, labelled_lines

_CELLS_PER_BLOCK = 200_000

_histories = Cache[History](3)


@dataclass(frozen=True)
class Contents:
    history: History
    filename: str = ""
    notes: Sequence[str] = ()
    flags: Sequence[Flag] = ()
    options: Sequence[ReadOptions] = ()


def store(
    session: Session, user: User, name: str, contents: Contents, previous: DatasetRow | None = None
) -> DatasetRow:
    id, history = uuid.uuid4().hex, contents.history
    row = DatasetRow(
        id=id,
        lineage_id=previous.lineage_id if previous else id,
        version=previous.version + 1 if previous else 1,
        name=name,
        author_id=user.id,
        filename=records.default_name(contents.filename),
        factor_count=len(history.names),
        start=history.dates[0].item(),
        end=history.dates[-1].item(),
        notes=list(contents.notes),
        flags=to_jsonable_python(contents.flags),
        reading=[options.model_dump(mode="json", exclude_defaults=True) for options in contents.options],
        factors=[_describe(history, column).model_dump(mode="json") for column in range(len(history.names))],
        arrays=pack(dates=history.dates, levels=history.levels),
    )
    return records.add(session, row)


def _describe(history: History, column: int) -> DatasetFactor:
    levels = history.levels[:, column]
    seen = np.flatnonzero(~np.isnan(levels))
    first, last = (Observation(date=history.dates[at].item(), value=levels[at]) for at in seen[[0, -1]])
    return DatasetFactor(
        name=history.names[column], kind=history.kinds[column], observations=len(seen), first=first, last=last
    )


def load(session: Session, id: str) -> History:
    row = records.find(session, DatasetRow, id)

    def decode() -> History:
        arrays = unpack(row.arrays)
        names, kinds = zip(*((factor["name"], factor["kind"]) for factor in row.factors), strict=True)
        return History(arrays["dates"], names, kinds, arrays["levels"])

    return _histories.get(id, decode)


def check_fit(options: FitOptions, row: DatasetRow) -> None:
    """Without loading the levels."""
    check_options(options, [factor["name"] for factor in row.factors], row.start, row.end)


def delete(session: Session, id: str) -> None:
    row = records.lock(session, DatasetRow, id)
    records.require_unused(session, row, ModelRow, ModelRow.dataset_id == id)
    records.require_unused(session, row, StudyRow, StudyRow.dataset_id == id)
    session.delete(row)


def observations(history: History, factor: str, end: datetime.date | None) -> tuple[Dates, Floats]:
    with located("factor"):
        levels = history.levels[:, history.index(factor)]
    wanted = ~np.isnan(levels) & (history.dates <= np.datetime64(end or datetime.date.max))
    return history.dates[wanted], levels[wanted]


def series(history: History, factor: str, end: datetime.date | None, limit: int | None) -> Series:
    dates, levels = observations(history, factor, end)
    last = slice(-limit if limit else None, None)
    return Series(dates=dates[last].tolist(), values=levels[last].tolist())


def history_csv(history: History) -> Iterator[bytes]:
    yield header_line(["date", *history.names])
    size = max(1, _CELLS_PER_BLOCK // len(history.names))
    for start in range(0, len(history.dates), size):
        rows = slice(start, start + size)
        yield labelled_lines(history.dates[rows].astype(str).tolist(), history.levels[rows])
