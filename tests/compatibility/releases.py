"""What each release left in releases/, as `python -m tests.compatibility.record` wrote it."""

import json
import lzma
import re
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).with_name("releases")


class Release(NamedTuple):
    version: str

    def _path(self, name):
        return FOLDER / self.version / f"{name}.xz"

    def write(self, name, content):
        self._path(name).parent.mkdir(parents=True, exist_ok=True)
        data = content if isinstance(content, bytes) else json.dumps(content, indent=1).encode()
        self._path(name).write_bytes(lzma.compress(data))

    def read(self, name):
        data = lzma.decompress(self._path(name).read_bytes())
        return json.loads(data) if name.endswith(".json") else data

    def backup(self, path):
        path.write_bytes(self.read("database.backup"))
        return path


def releases():
    """Oldest first."""
    versions = (path.name for path in FOLDER.iterdir() if path.is_dir())
    return [Release(each) for each in sorted(versions, key=lambda v: [*map(int, re.findall(r"\d+", v))])]
