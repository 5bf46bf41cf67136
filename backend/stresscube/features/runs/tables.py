import datetime
from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey, ForeignKeyConstraint
from sqlalchemy.orm import Mapped, mapped_column

from stresscube.db import Base
from stresscube.jobs.tables import JobRow, job_key
from stresscube.records import ID, listed_by, own_created_at


def _revision_key(thing: str) -> ForeignKeyConstraint:
    return ForeignKeyConstraint(
        [f"{thing}_id", f"{thing}_revision"], [f"{thing}_revisions.owner_id", f"{thing}_revisions.number"]
    )


class RunRow(JobRow):
    __tablename__ = "runs"
    __table_args__ = (
        _revision_key("hypercube"),
        _revision_key("portfolio"),
        listed_by(),
        listed_by("hypercube_id", also=("model_id", "portfolio_id")),
        listed_by("model_id", also=("portfolio_id",)),
        listed_by("portfolio_id"),
        listed_by("hypercube_id", "hypercube_revision"),
        listed_by("pruned_at"),
    )
    __mapper_args__ = {"polymorphic_identity": "run"}  # noqa: RUF012
    noun = "run"

    id: Mapped[str] = job_key()
    created_at: Mapped[datetime.datetime] = own_created_at(JobRow)
    model_id: Mapped[str] = mapped_column(ForeignKey("models.id"))
    hypercube_id: Mapped[str] = mapped_column(ID)
    hypercube_revision: Mapped[int]
    portfolio_id: Mapped[str | None] = mapped_column(ID)
    portfolio_revision: Mapped[int | None]
    paths: Mapped[int]
    seed: Mapped[int] = mapped_column(BigInteger)
    levels: Mapped[list[float]] = mapped_column(JSON)
    thresholds: Mapped[list[float]] = mapped_column(JSON, default=list)
    details: Mapped[bool] = mapped_column(default=False)
    through_time: Mapped[bool] = mapped_column(default=False)
    rarity: Mapped[bool]
    unstressed: Mapped[bool]
    dof: Mapped[float | None]
    pruned_at: Mapped[datetime.datetime | None]
    # The large columns come last, since SQLite reads through them to reach a later one.
    factors: Mapped[list[str]] = mapped_column(JSON, default=list, deferred=True)
    """The names of the scenario set's factors, in order."""
    layout: Mapped[dict[str, Any] | None] = mapped_column(JSON, deferred=True)
    """The rest of `scenario_sets.Layout`."""
    result: Mapped[bytes | None] = mapped_column(deferred=True)
    """JSON, as clients get it."""


class ScenarioChunk(Base):
    """Some paths of a run: their moves as little-endian float32, [row of the layout, path]."""

    __tablename__ = "scenario_chunks"

    run_id: Mapped[str] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    first_path: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    moves: Mapped[bytes]
