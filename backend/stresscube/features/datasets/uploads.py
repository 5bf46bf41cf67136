"""From users' files to a dataset, or to the next version of one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

import numpy as np
from sqlalchemy.orm import Session

from stresscube import records
from stresscube.engine.errors import InputError
from stresscube.engine.history import History, Kind
from stresscube.errors import ConflictError
from stresscube.features.accounts.schemas import User
from stresscube.features.datasets import service
from stresscube.features.datasets.service import Contents
from stresscube.features.datasets.tables import DatasetRow
from stresscube.intake import (
    Flag,
    Reading,
    ReadOptions,
    append_history,
    flag_history,
    merge_histories,
    read_history,
)
from stresscube.intake.returns import BASE


class File(NamedTuple):
    content: bytes
    name: str


class Files(NamedTuple):
    """`options` has none, one for all the files, or one for each."""

    files: Sequence[File]
    options: Sequence[ReadOptions]
    kinds: Mapping[str, Kind]


def upload(session: Session, user: User, sent: Files, name: str | None) -> DatasetRow:
    name = name or records.default_name(PurePosixPath(sent.files[0].name).stem or "Dataset")
    return service.store(session, user, name, _read(sent))


def append(
    session: Session, user: User, id: str, sent: Files, revised: Literal["replace", "keep"], name: str | None
) -> DatasetRow:
    previous = records.referenced(session, DatasetRow, id, "append_to")
    if (latest := previous.latest_id) != id:
        raise ConflictError(f"“{previous.name}” has a newer version. Append to that, whose id is {latest}.")
    old, (sent, notes) = service.load(session, id), _as_before(sent, previous)
    newer = _read(sent, old)
    joined = append_history(old, newer.history, revised)
    notes = [*joined.notes, *notes, *newer.notes]
    flags = _flags(joined.history, newer.flags)
    contents = replace(newer, history=joined.history, notes=notes, flags=flags)
    return service.store(session, user, name or previous.name, contents, previous)


def _as_before(sent: Files, previous: DatasetRow) -> tuple[Files, list[str]]:
    """A publisher's next file needs the same corrections as the last, but ends on another row."""
    before = [ReadOptions.model_validate(options | {"last_row": None}) for options in previous.reading or ()]
    if sent.options or all(options == ReadOptions() for options in before):
        return sent, []
    if len(before) == len(sent.files) == 1:
        return sent._replace(options=before), ["The file was read with the previous version's options."]
    message = "The previous version was read with options. Say which apply now, or send {} for none."
    raise InputError(message, ("options",))


def _read(sent: Files, old: History | None = None) -> Contents:
    files, options = sent.files, list(sent.options or [ReadOptions()])
    if len(options) not in (1, len(files)):
        raise InputError(f"Give the options once, or once for each of the {len(files)} files.", ("options",))
    options *= len(files) // len(options)
    filename = ", ".join(file.name for file in files)
    if len(files) == 1:
        reading = _continued(read_history(*files[0], kinds=sent.kinds, options=options[0]), options[0], old)
        return Contents(reading.history, filename, reading.notes, reading.flags, options)
    readings = [
        _continued(_read_one_of_several(file, own, place), own, old)
        for place, (file, own) in enumerate(zip(files, options, strict=True))
    ]
    named = [(file.name, reading) for file, reading in zip(files, readings, strict=True)]
    merged = merge_histories([(name, reading.history) for name, reading in named])
    history = _with_kinds(merged.history, sent.kinds)
    notes = [*merged.notes, *(f"{name}: {note}" for name, reading in named for note in reading.notes)]
    flags = _flags(history, [flag for reading in readings for flag in reading.flags])
    return Contents(history, filename, notes, flags, options)


def _read_one_of_several(file: File, options: ReadOptions, place: int) -> Reading:
    try:
        return read_history(*file, options=options)
    except InputError as error:
        field, *rest = error.location or ("file",)
        raise InputError(f"{file.name}: {error}", (field, place, *rest)) from None


def _with_kinds(history: History, kinds: Mapping[str, Kind]) -> History:
    for name in kinds.keys() - history.names:
        raise InputError(f"The merged files have no column {name!r}.", ("kinds", name))
    guessed = dict(zip(history.names, history.kinds, strict=True))
    return replace(history, kinds=tuple((guessed | dict(kinds)).values()))


def _continued(reading: Reading, options: ReadOptions, old: History | None) -> Reading:
    """An index made from returns must go on from the level that the dataset had reached, not start anew."""
    columns = {new_name: column for column, new_name in options.names.items()}
    new, continued = reading.history, []
    for name, series in zip(new.names, new.levels.T, strict=True):
        values = options.column_values.get(columns.get(name, name), options.values)
        if old is None or values == "levels" or name not in old.names:
            continue
        earlier = old.levels[old.dates < new.dates[~np.isnan(series)][0], old.index(name)]
        if len(earlier := earlier[~np.isnan(earlier)]):
            series *= earlier[-1] / BASE
            continued.append(name)
    note = f"The returns of {len(continued):,} of the columns go on from the dataset's own levels."
    return replace(reading, notes=(*reading.notes, note)) if continued else reading


def _flags(history: History, of_files: Sequence[Flag]) -> list[Flag]:
    """A seam may make or close a gap, so all is looked at again. Only the files show repeated dates."""
    return [*(flag for flag in of_files if flag.kind == "duplicate"), *flag_history(history)]
