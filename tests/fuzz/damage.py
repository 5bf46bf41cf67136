"""Harm done to files: to their bytes, to their cells, and to what is packed within them."""

import io
import json
import re
import zipfile

from tests.fuzz.mutation import mutated
from tests.support.workbooks import zipped

_PATCHES = [
    *b'\n , ; \t " - . 0 9 e % / Q & < \0 \xff \xc2\xb2 \xd9\xa3 1e999 2024 date 01/02/03 \r'.split(b" "),
    b" ",
]
_CELLS = [
    *b"0 -0 -1 -100 1e308 -1e308 1e-320 1e19 nan inf 0x10 1_0 (5) 5% 1,5 2147483648 4294967296".split(),
    *b"0000-01-01 0001-01-01 9999-12-31 2023-02-29 2024-13 9999Q4 0000Q1 2024-W54 2958466 XFD1048576".split(),
    *b"date step factor unit horizon percent bp level true A R linear bond option \\ud800 =1".split(),
    *(b"", b"9" * 5000, b"x" * 1100, "²".encode(), "٣".encode()),
]
_CELL = re.compile(rb'[^,;\t\r\n"<>|]+')


def _bytes(content, rng):
    start = rng.randrange(len(content) + 1)
    copied = content[rng.randrange(len(content) + 1) :][: rng.randrange(30)]
    patch = rng.choice([b"", copied, rng.choice(_PATCHES), rng.choice(_PATCHES)])
    return content[:start] + patch + content[start + rng.choice([0, 0, 1, 2, 12]) :]


def _cell(content, rng):
    cells = list(_CELL.finditer(content))
    if not cells:
        return content
    chosen, other = rng.choice(cells), rng.choice([rng.choice(cells)[0], *rng.sample(_CELLS, 3)])
    return content[: chosen.start()] + other + content[chosen.end() :]


def _lines(content, rng):
    lines = content.split(b"\n")
    line = lines.pop(rng.randrange(len(lines)))
    for _ in range(rng.randrange(3)):
        lines.insert(rng.randrange(len(lines) + 1), line)
    return b"\n".join(lines)


def _member(content, rng):
    """Damage to the archive itself would only break its checksums."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice([name for name in members if "theme" not in name and "docProps" not in name])
    return zipped(members | {name: damaged(members[name], rng)})


def damaged(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:
        return _member(content, rng)
    if content.startswith((b"{", b"[")) and rng.random() < 0.7:
        return json.dumps(mutated(json.loads(content), rng)).encode()
    for _ in range(rng.choice([1, 1, 2, 4])):
        content = rng.choice([_bytes, _bytes, _cell, _cell, _lines])(content, rng)
    return content
