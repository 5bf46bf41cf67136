"""`python -m tests.compatibility.record` stores what this version must be kept compatible with.

Run it once the version has its number, just before the release. The records of a version that has been
released must never be replaced.
"""

import argparse
import os
import tempfile
from pathlib import Path

from stresscube.backup import back_up
from stresscube.db import Database
from stresscube.settings import VERSION
from tests.compatibility import answers, installation, interfaces
from tests.compatibility.releases import FOLDER, Release
from tests.support.api import new_settings, open_api


def record(folder):
    settings = new_settings(data_dir=folder)
    files = {"interfaces.json": interfaces.describe(), "credentials.json": installation.populate(settings)}
    with Database(settings) as database:
        back_up(database, folder / "backup")
    with open_api(settings) as api:
        files["openapi.json"] = api.read("/openapi.json")
        files["answers.json"] = {each: answers.content(reply) for each, reply in answers.replies(api).items()}
    for name, content in (files | {"database.backup": (folder / "backup").read_bytes()}).items():
        Release(VERSION).write(name, content)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--replace", action="store_true", help="this version is recorded but not yet released"
    )
    if not parser.parse_args().replace and (FOLDER / VERSION).exists():
        parser.error(f"{VERSION} is recorded. Raise the version, or give --replace if it was never released.")
    # A developer's real database must stay out of reach.
    for variable in [name for name in os.environ if name.startswith("STRESSCUBE_")]:
        del os.environ[variable]
    os.environ["STRESSCUBE_ALLOWED_HOSTS"] = "testserver"
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(scratch))
    for path in sorted((FOLDER / VERSION).iterdir()):
        print(f"{path.stat().st_size / 1000:6,.0f} kB  {path}")
