"""Every page that touches runs, with 100,000 of them stored and with 100."""

import tempfile
from collections.abc import Iterator

import numpy as np

from benchmarks.figures import Figure, seconds
from benchmarks.market import market_model
from benchmarks.room import Room, furnish, repeat
from benchmarks.server import Server, serve
from benchmarks.services import Postgres
from stresscube.db import Database
from stresscube.settings import Settings

_FEW, _MANY, _HYPERCUBES, _FACTORS = 100, 100_000, 100, 5


def pages(room: Room) -> dict[str, str]:
    hypercube, run = room.hypercube_ids[0], room.run_ids[0]
    model, portfolio = (f"{field}={room.setting[field]}" for field in ("model_id", "portfolio_id"))
    return {
        "runs": "/runs",
        "a hypercube's runs": f"/runs?hypercube_id={hypercube}",
        "a model's runs": f"/runs?{model}",
        "a portfolio's runs": f"/runs?{portfolio}",
        "runs by model and portfolio": f"/runs?{model}&{portfolio}",
        "runs by all three": f"/runs?hypercube_id={hypercube}&{model}&{portfolio}",
        "a run": f"/runs/{run}",
        "studies": "/studies",
        "studies of a kind": "/studies?kind=rarity",
        "a run's studies": f"/studies?run_id={run}&kind=rarity",
        "models": "/models",
        "hypercubes": "/hypercubes",
        "workshops": "/workshops",
        "a workshop": f"/workshops/{room.workshop_id}",
        "the committee's page": "/committee",
        "the use of limits": "/limits/usage",
        "the audit log": "/audit",
        "the audit log by action": "/audit?action=done",
        "the audit log by type": "/audit?subject_type=run",
        "the audit log by hypercube": f"/audit?hypercube_id={hypercube}",
        "events": "/events?seconds=0",
    }


def _time(server: Server, room: Room) -> tuple[dict[str, float], dict[str, float]]:
    """For the first pages and some deletions, and for the last pages."""

    def took(method: str, path: str, status: int = 200) -> float:
        def ask() -> None:
            if (reply := server.client.request(method, path)).status_code != status:
                raise RuntimeError(f"{method} {path}: {reply.text}")

        return seconds(ask, repeats=15)

    def last(path: str) -> float:
        return took("GET", f"{path}?offset={server.client.get(path).json()['total'] - 100}")

    def spare_run() -> str:
        request = room.setting | {"hypercube_id": room.hypercube_ids[0], "paths": 100, "rarity": False}
        return f"/runs/{server.job('/runs', request)['id']}"

    first = {what: took("GET", path) for what, path in pages(room).items()}
    first["refusing to delete a model"] = took("DELETE", f"/models/{room.setting['model_id']}", 409)
    spare = iter([spare_run() for _ in range(5)])
    first["deleting a run"] = seconds(lambda: server.client.delete(next(spare)).raise_for_status(), repeats=5)
    return first, {"runs": last("/runs"), "the audit log": last("/audit")}


def _slowest(what: str, few: dict[str, float], many: dict[str, float], at_most: float) -> Figure:
    ratios = {name: many[name] / few[name] for name in few}
    worst = max(ratios, key=ratios.__getitem__)
    detail = (
        f"{worst}: {1000 * many[worst]:.0f} ms against {1000 * few[worst]:.0f} ms; "
        f"the median of {len(ratios)} is {np.median(list(ratios.values())):.1f}×, "
        f"and the longest takes {1000 * max(many.values()):.0f} ms"
    )
    return Figure(what, ratios[worst], detail, at_most=at_most)


def _compare(name: str, url: str) -> list[Figure]:
    with serve(database_url=url) as server, Database(Settings(database_url=url)) as database:
        room = furnish(server, market_model(_FACTORS), [{}] * _HYPERCUBES)
        run_id = room.run_ids[0]
        study_id = server.job("/studies", {"kind": "rarity", "run_id": run_id})["id"]

        def store(runs: int, studies: int, hypercube_ids: list[str]) -> None:
            repeat(database, "runs", run_id, runs, hypercube_ids)
            repeat(database, "studies", study_id, studies, hypercube_ids)
            if name == "Postgres":
                # As it does by itself within a minute.
                with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
                    connection.exec_driver_sql("VACUUM ANALYZE")
                    connection.exec_driver_sql("CHECKPOINT")

        # On one hypercube, so that every page is as full both times.
        store(_FEW, _FEW, room.hypercube_ids[:1])
        few = _time(server, room)
        store(_MANY - _FEW, _MANY // 10 - _FEW, room.hypercube_ids)
        many = _time(server, room)
    both = f"with {_MANY:,} stored runs over with {_FEW}, on {name}"
    return [
        _slowest(f"The page that slows most, {both}", few[0], many[0], at_most=5),
        _slowest(f"The last page of a list, {both}", few[1], many[1], at_most=10),
    ]


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _compare("SQLite", f"sqlite:///{folder}/lists.sqlite3")
    with Postgres() as postgres:
        yield from _compare("Postgres", postgres.url)
