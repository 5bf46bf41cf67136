"""The `stresscube` command. Each subcommand imports what it needs, which keeps --help quick."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from stresscube.engine.errors import InputError
from stresscube.errors import RefusalError

if TYPE_CHECKING:
    from stresscube.db import Database
    from stresscube.settings import Settings


def _serve(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.server import serve

    with suppress(KeyboardInterrupt):
        serve(settings, options.host, options.port, with_demo=not options.no_demo)


def _worker(settings: Settings, options: argparse.Namespace) -> None:
    if not settings.broker_url:
        sys.exit("stresscube: a worker needs STRESSCUBE_BROKER_URL. Without it, the server runs jobs itself.")
    from stresscube.worker import work

    sys.exit(work(settings, options.concurrency))


@contextmanager
def _current_database(settings: Settings) -> Iterator[Database]:
    from stresscube import migrate
    from stresscube.db import Database
    from stresscube.features import tables  # noqa: F401  (it brings the audit log)

    with Database(settings) as database:
        if not migrate.is_current(database):
            sys.exit(
                "stresscube: the database is not set up. Run `stresscube serve` with the same settings first."
            )
        yield database


def _sign_in_link(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.features.accounts.service import administrator, issue_link

    with _current_database(settings) as database, database.session() as session:
        administrator(session)
        link = issue_link(session, settings.address(options.host, options.port))
    print(link)


def _reset_admin(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.features.accounts.users import reset_administrator

    with _current_database(settings) as database, database.session() as session:
        link = reset_administrator(session, options.email, settings.address(options.host, options.port))
    print(f"Sign in with this link, which works once, and choose a new password:\n\n    {link}")


def _rerun(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.rerun import rerun

    with _current_database(settings) as database:
        sys.exit(rerun(database, settings, options.model, options.portfolio))


def _prune(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.features.runs.pruning import prune

    with _current_database(settings) as database:
        pruned = prune(database, options.older_than, options.dry_run)
    verb, runs = "Would prune" if options.dry_run else "Pruned", "run" if pruned.runs == 1 else "runs"
    print(f"{verb} the paths of {pruned.runs:,} {runs}, {pruned.bytes / 1e6:,.1f} MB.")


def _backup(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.backup import back_up
    from stresscube.db import Database

    with Database(settings) as database:
        rows = back_up(database, options.file)
    print(f"Wrote {rows:,} rows to {options.file} ({options.file.stat().st_size / 1e6:,.1f} MB).")


def _restore(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.backup import restore
    from stresscube.db import Database

    with Database(settings) as database:
        rows = restore(database, options.file)
    print(f"Restored {rows:,} rows to the database {database.engine.url.database}.")


def _move_to_postgres(settings: Settings, options: argparse.Namespace) -> None:
    if not (settings.database_url or "").startswith("postgres"):
        sys.exit("stresscube: set STRESSCUBE_DATABASE_URL to the postgresql:// database to move to.")
    from stresscube.backup import move_to_postgres
    from stresscube.db import Database

    source = options.source or settings.data_dir / "stresscube.sqlite3"
    with Database(settings) as database:
        rows = move_to_postgres(database, source)
    print(f"Copied {rows:,} rows to the database {database.engine.url.database}.")
    print(f"Keep STRESSCUBE_DATABASE_URL set from now on. {source} is unchanged, and no longer needed.")


def _openapi(settings: Settings, options: argparse.Namespace) -> None:
    from stresscube.app import create_app

    print(json.dumps(create_app(settings).openapi(), indent=2))


def _between(low: int, high: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"must be between {low} and {high}")
        return int(text)

    return number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="stresscube", description="Stress-scenario workshops.")
    parser.add_argument("--version", action="version", version=f"stresscube {version('stresscube')}")
    commands = parser.add_subparsers(required=True, metavar="command")

    def command(name: str, run: Callable[..., None], summary: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=summary, description=summary)
        subparser.set_defaults(run=run)
        return subparser

    serve = command("serve", _serve, "Serve the application and its API.")
    worker = command("worker", _worker, "Run the jobs that a server sends through STRESSCUBE_BROKER_URL.")
    link = command("sign-in-link", _sign_in_link, "Print a one-time link that signs the administrator in.")
    command("openapi", _openapi, "Print the OpenAPI schema.")
    reset = command("reset-admin", _reset_admin, "Let a locked-out administrator back in.")
    reset.add_argument("--email", help="whose account (default: the first administrator's)")
    rerun = command("rerun", _rerun, "Run the approved scenarios again, and check the limits.")
    for thing in ("model", "portfolio"):
        rerun.add_argument(
            f"--{thing}", metavar="ID", help="an id, or `latest` (default: each scenario keeps its own)"
        )
    prune = command("prune", _prune, "Delete the paths of old runs that no decision rests on.")
    prune.add_argument(
        "--older-than", metavar="DAYS", type=_between(1, 36_500), required=True, help="the runs' age, in days"
    )
    prune.add_argument("--dry-run", action="store_true", help="only say how much would go")
    backup = command("backup", _backup, "Save everything to one file. The server may keep running.")
    backup.add_argument("file", type=Path, metavar="FILE", help="a file that does not exist yet")
    restore = command("restore", _restore, "Load a backup into a database that nobody has used.")
    restore.add_argument("file", type=Path, metavar="FILE", help="what `stresscube backup` wrote")
    move = command(
        "move-to-postgres", _move_to_postgres, "Copy everything from SQLite to STRESSCUBE_DATABASE_URL."
    )
    move.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="FILE",
        help="the SQLite database (default: the one in STRESSCUBE_DATA_DIR)",
    )
    for each in (serve, link, reset):
        each.add_argument("--host", default="127.0.0.1", help="the server's address (default: %(default)s)")
        each.add_argument(
            "--port", type=_between(0, 65535), default=8000, help="its port (default: %(default)s)"
        )
    serve.add_argument("--no-demo", action="store_true", help="do not load the demo on first start")
    worker.add_argument(
        "--concurrency", type=_between(1, 256), default=2, help="jobs at once (default: %(default)s)"
    )
    return parser


def _run(options: argparse.Namespace) -> None:
    from pydantic import ValidationError
    from sqlalchemy.exc import DatabaseError

    from stresscube import logs
    from stresscube.settings import Settings

    try:
        settings = Settings()
    except ValidationError as error:
        faults = (f"STRESSCUBE_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors())
        sys.exit(f"stresscube: {'; '.join(faults)}")
    logs.configure(settings)
    try:
        options.run(settings, options)
    except DatabaseError as error:
        sys.exit(f"stresscube: cannot use the database: {error.orig}")
    except (OSError, InputError, RefusalError) as error:
        sys.exit(f"stresscube: {error}")


def main(arguments: Sequence[str] | None = None) -> None:
    _run(_parser().parse_args(arguments))
