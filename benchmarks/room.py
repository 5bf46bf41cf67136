"""An installation in use: what the benchmarks of load and of lists start from."""

import datetime
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Table, func, insert, select

from benchmarks.server import Json, Server
from stresscube.db import Database
from stresscube.engine.model import Model
from stresscube.features.tables import METADATA

HORIZON = 20
_BATCH = 2000


@dataclass
class Room:
    setting: Json
    """The model and the portfolio."""
    workshop_id: str
    hypercube_ids: list[str]
    """Of the drafts."""
    run_ids: list[str]


def story(fall: float) -> Json:
    core = [
        {"factor": "F0", "unit": "percent", "points": [{"step": HORIZON, "at_most": -fall}]},
        {"factor": "F1", "unit": "percent", "points": [{"step": HORIZON // 2, "equals": -fall / 2}]},
    ]
    return {"horizon": HORIZON, "core": core}


def furnish(server: Server, model: Model, authors: Sequence[dict[str, str]]) -> Room:
    """A draft by each author, given by their headers; two limits; and a workshop with three approved."""
    request = server.run_request(model, HORIZON)
    setting = {field: request[field] for field in ("model_id", "portfolio_id")}
    drafts = [server.post("/hypercubes", story(10), headers)["id"] for headers in authors]
    approved = [server.post("/hypercubes", story(fall))["id"] for fall in (10, 15, 20)]
    runs = [
        server.job("/runs", setting | {"hypercube_id": id, "paths": 2000, "rarity": False})["id"]
        for id in drafts[:3] + approved
    ]
    committee = server.bearer("committee")
    for id, run_id in zip(approved, runs[-3:], strict=True):
        server.post(f"/hypercubes/{id}/submit", {"run_id": run_id})
        server.post(f"/hypercubes/{id}/decision", {"decision": "approve"}, committee)
    for measure in ("var", "es"):
        server.post("/limits", {"portfolio_id": setting["portfolio_id"], "measure": measure, "maximum": 10})
    workshop = server.post("/workshops", setting | {"hypercube_ids": drafts[:3] + approved})
    return Room(setting, workshop["id"], drafts, runs)


def _copy(connection: Connection, table: Table, key: str, id: str, changes: Sequence[Json]) -> None:
    for row in connection.execute(select(table).where(table.c[key] == id)).mappings().all():
        same: dict[str, Any] = {name: value for name, value in row.items() if name not in ("id", "result")}
        statement = insert(table)
        if "result" in table.c:
            # The database copies the result itself.
            first = table.alias()
            statement = statement.values(
                result=select(first.c.result).where(first.c.id == id).scalar_subquery()
            )
        wanted = [{name: value for name, value in each.items() if name in table.c} for each in changes]
        connection.execute(statement, [same | each for each in wanted])


def repeat(database: Database, table: str, id: str, count: int, hypercube_ids: Sequence[str]) -> None:
    """Copies of a run or a study, a minute apart, with their results and audit entries but no paths."""
    jobs, own, log = (METADATA.tables[name] for name in ("jobs", table, "audit_log"))
    with database.engine.connect() as connection:
        oldest = connection.scalars(select(func.min(own.c.created_at))).one()
        for start in range(0, count, _BATCH):
            copies = [
                {
                    "created_at": (time := oldest - datetime.timedelta(minutes=count - number)),
                    "finished_at": time,
                    "hypercube_id": hypercube_ids[number % len(hypercube_ids)],
                    "subject_id": uuid.uuid4().hex,
                }
                for number in range(start, min(start + _BATCH, count))
            ]
            for each in (jobs, own):
                _copy(connection, each, "id", id, [copy | {"id": copy["subject_id"]} for copy in copies])
            _copy(connection, log, "subject_id", id, copies)
            if start == 0 and connection.dialect.name == "postgresql":
                # Or it would go on checking each key by reading tables that it takes to be tiny.
                connection.exec_driver_sql("ANALYZE")
            connection.commit()
