"""Chooses a file's format by its content. File names lie: many an .xls is text."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from stresscube.engine.errors import InputError
from stresscube.intake import limits
from stresscube.intake.delimited import open_text
from stresscube.intake.options import FileOptions
from stresscube.intake.table import Sheet, list_names, needs_option, quote, tidy
from stresscube.intake.workbooks import open_workbook

_ZIP, _GZIP, _XLS = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_SUFFIXES = {
    "",
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".dat",
    ".prn",
    ".xlsx",
    ".xlsm",
    ".xlsb",
    ".xls",
    ".ods",
}
_UNREADABLE = {
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR file",
}
# An xls cell takes about a quarter of the bytes of an xlsx one.
_XLS_DENSITY = 4
_CHUNK = 1 << 22
_MAX_PARTS = 10_000


@contextmanager
def blaming_the_file() -> Iterator[None]:
    """Gives the location ("file",) to a refusal that has none."""
    try:
        yield
    except InputError as error:
        error.location = error.location or ("file",)
        raise


def open_sheets(content: bytes, filename: str, options: FileOptions, limit: int) -> list[Sheet]:
    """Every sheet of a workbook, or every table in a zip. `limit` bounds the unpacked bytes."""
    sheets = _Unpacker(options, limit).open(content, printable(filename), packed=False)
    if not sheets:
        raise InputError(f"{quote(filename)} holds no table. Upload CSV, text, xlsx, xls or ods.")
    if len(sheets) > limits.MAX_SHEETS:
        raise InputError(f"The file has more than {limits.MAX_SHEETS} sheets. Leave out some.")
    return sheets


def chosen_sheets(sheets: list[Sheet], options: FileOptions) -> list[Sheet]:
    chosen = [sheet for sheet in sheets if options.sheet in (None, sheet.name)]
    if not chosen:
        names = list_names([sheet.name for sheet in sheets])
        raise needs_option("sheet", f"There is no sheet {quote(options.sheet or '')}. Choose from {names}.")
    return chosen


def sheet_notes(chosen: Sheet, sheets: list[Sheet]) -> tuple[str, ...]:
    others = list_names([sheet.name for sheet in sheets if sheet is not chosen])
    return (f"Only {chosen.name} was read. Set the sheet to read another: {others}.",) if others else ()


def open_small(content: bytes | str, filename: str, options: FileOptions) -> list[Sheet]:
    """The chosen sheets of a hypercube or a portfolio, from a file or from pasted text."""
    if isinstance(content, str):
        content, options = content.encode(errors="replace"), options.model_copy(update={"encoding": None})
    limits.check_size(len(content), limits.MAX_TABLE_BYTES)
    return chosen_sheets(open_sheets(content, filename, options, limits.MAX_TABLE_BYTES), options)


def printable(filename: str) -> str:
    return tidy(filename.encode(errors="replace").decode()) or "table"


class _Unpacker:
    """Counts unpacked bytes over all the parts of one upload."""

    def __init__(self, options: FileOptions, limit: int) -> None:
        self.options, self.limit, self.unpacked = options, limit, 0

    def open(self, content: bytes, name: str, packed: bool) -> list[Sheet]:
        if what := _UNREADABLE.get(content[:4]):
            raise InputError(f"{quote(name)} is {what}. Save the table as CSV or xlsx, and upload that.")
        if content.startswith(_XLS):
            return open_workbook(content, name, _XLS_DENSITY * len(content), self.limit)
        if content.startswith(_ZIP):
            return self._open_zip(content, name, packed)
        if content.startswith(_GZIP) and not packed:
            return self.open(self._gunzip(content, name), name.removesuffix(".gz"), packed=True)
        return open_text(content, name, self.options)

    def _count(self, size: int) -> None:
        self.unpacked += size
        limits.check_size(self.unpacked, self.limit, "Unpacked, the file has at least")

    def _check_kept(self) -> None:
        """A workbook is read in a capped process. All else is held here, like a plain upload."""
        limits.check_size(self.unpacked, limits.MAX_UPLOAD_BYTES, "Unpacked, the file has at least")

    def _gunzip(self, content: bytes, name: str) -> bytes:
        # Measured before it is kept, since gzip's own record of the size wraps at 4 GB.
        with _unpacking(name), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            while chunk := stream.read(_CHUNK):
                self._count(len(chunk))
                self._check_kept()
            stream.seek(0)
            return stream.read()

    def _open_zip(self, content: bytes, name: str, packed: bool) -> list[Sheet]:
        with _unpacking(name):
            if content.count(b"PK\x01\x02") > _MAX_PARTS:
                raise InputError(f"{quote(name)} has more than {_MAX_PARTS:,} parts. Upload the table alone.")
            archive = zipfile.ZipFile(io.BytesIO(content))
        self._count(size := sum(member.file_size for member in archive.infolist()))
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return open_workbook(content, name, size, self.limit)
        if packed:
            raise InputError(f"{quote(name)} is an archive within an archive. Unpack it first.")
        self._check_kept()
        members = [member for member in archive.infolist() if _may_be_table(member)]
        if len(members) > limits.MAX_SHEETS:
            raise InputError(f"{quote(name)} has more than {limits.MAX_SHEETS} files. Leave out some.")
        return [sheet for member in members for sheet in self._open_member(archive, member, len(members))]

    def _open_member(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, among: int) -> list[Sheet]:
        name = printable(member.filename)
        # Other methods unpack without bound in one step, whatever size the archive declares.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
            raise InputError(f"{quote(name)} has a password or an unusual compression. Unpack it first.")
        with _unpacking(name), archive.open(member) as stream:
            content = stream.read(member.file_size + 1)
        return [
            sheet._replace(name=f"{name}/{sheet.name}") if among > 1 and not sheet.separator else sheet
            for sheet in self.open(content, name, packed=True)
        ]


def _may_be_table(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    hidden = any(part.startswith((".", "__MACOSX", "~$")) for part in path.parts)
    return bool(member.file_size) and not hidden and path.suffix.lower() in _TABLE_SUFFIXES


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        OverflowError,
    ) as error:
        raise InputError(f"{quote(name)} is a damaged archive or workbook. Download it again.") from error
