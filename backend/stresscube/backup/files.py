"""A backup file: a SQLite database with the product's own tables, and then two lines of text.

The first line is JSON with the `format`, the `version` that wrote it and `created_at`. The second is the
SHA-256 of everything before it, since SQLite would not notice a changed number.
"""

import datetime
import hashlib
import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from pydantic import BaseModel
from sqlalchemy import Engine, NullPool, create_engine

from stresscube.db import now
from stresscube.engine.errors import InputError
from stresscube.settings import VERSION

FORMAT = 1

_SQLITE = b"SQLite format 3\0"
_ENDING = re.compile(rb"\n(\{[^\n]*\})\n([0-9a-f]{64}\n)\Z")
_LONGEST_ENDING = 4096
_BLOCK = 2**20


class Label(BaseModel):
    format: int
    version: str
    created_at: datetime.datetime


def sqlite_file(path: Path, options: str, pragmas: str = "") -> Engine:
    """`options` are those of SQLite's URIs. A file that is in use is an error at once."""

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(f"{path.absolute().as_uri()}?{options}", uri=True, timeout=0)
        try:
            connection.executescript(pragmas)
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    return create_engine("sqlite://", creator=connect, poolclass=NullPool, hide_parameters=True)


def scratch_file(path: Path) -> Engine:
    """For a file that is thrown away if anything fails, and so needs no journal."""
    pragmas = "PRAGMA page_size = 32768; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF"
    return sqlite_file(path, "mode=rw", pragmas)


def _checksum(file: BinaryIO, size: int) -> bytes:
    file.seek(0)
    digest = hashlib.sha256()
    for start in range(0, size, _BLOCK):
        digest.update(file.read(min(_BLOCK, size - start)))
    return f"{digest.hexdigest()}\n".encode()


@contextmanager
def writing(path: Path) -> Iterator[Engine]:
    """An empty database. It gets the name `path` only once it is whole and on the disk."""
    taken = InputError(f"{path} already exists. Choose another name, or delete it first.")
    if os.path.lexists(path):
        raise taken
    try:
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".partial")
    except OSError as error:
        raise InputError(f"Cannot write in the folder {path.parent}: {error.strerror}.") from None
    os.close(handle)
    partial, label = Path(name), Label(format=FORMAT, version=VERSION, created_at=now())
    try:
        yield scratch_file(partial)
        with partial.open("a+b") as file:
            file.write(f"\n{label.model_dump_json()}\n".encode())
            file.write(_checksum(file, file.tell()))
            file.flush()
            os.fsync(file.fileno())
        try:
            # Renaming alone would overwrite a file made meanwhile, and not every share has hard links.
            path.touch(0o600, exist_ok=False)
        except FileExistsError:
            raise taken from None
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def verify(path: Path) -> Label:
    """Reads every byte. Raises InputError unless the file is a whole backup that this version can use."""
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    with path.open("rb") as file:
        if file.read(len(_SQLITE)) != _SQLITE:
            raise InputError(
                f"{path} is not a backup made by `stresscube backup`. If it is packed, unpack it first."
            )
        size = file.seek(0, os.SEEK_END)
        file.seek(max(0, size - _LONGEST_ENDING))
        ending = _ENDING.search(file.read())
        if ending is None:
            raise InputError(
                f"{path} does not end with a checksum. It was cut short or changed, or it is a plain SQLite "
                "database and was not made by `stresscube backup`."
            )
        if _checksum(file, size - len(ending[2])) != ending[2]:
            raise InputError(f"{path} is damaged: it does not match its checksum. Use another copy.")
    label = Label.model_validate_json(ending[1])
    if label.format > FORMAT or _release(label.version) > _release(VERSION):
        raise InputError(
            f"{path} was made by stresscube {label.version}, and this is {VERSION}. "
            "Install that version or a later one."
        )
    return label
