import datetime
from typing import Any

from sqlalchemy import JSON, ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column

from stresscube.engine.fitting.steps import Frequency
from stresscube.jobs.tables import JobRow, job_key
from stresscube.records import ID, listed_by, own_created_at


class ModelRow(JobRow):
    __tablename__ = "models"
    __table_args__ = (listed_by(), listed_by("dataset_id"))
    __mapper_args__ = {"polymorphic_identity": "model"}  # noqa: RUF012
    noun = "model"

    id: Mapped[str] = job_key()
    created_at: Mapped[datetime.datetime] = own_created_at(JobRow)
    dataset_id: Mapped[str | None] = mapped_column(ForeignKey("datasets.id"))
    refit_of: Mapped[str | None] = mapped_column(ID)
    today: Mapped[datetime.date | None]
    frequency: Mapped[Frequency | None] = mapped_column(String(16))
    steps_per_year: Mapped[float | None]
    factor_count: Mapped[int | None]
    copula: Mapped[dict[str, Any] | None] = mapped_column(JSON)
    options: Mapped[dict[str, Any] | None] = mapped_column(JSON, deferred=True)
    factors: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list, deferred=True)
    notes: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list, deferred=True)
    report: Mapped[dict[str, Any] | None] = mapped_column(JSON, deferred=True)
    document: Mapped[bytes | None] = mapped_column(deferred=True)
    """The engine's versioned JSON, without the states."""
    states: Mapped[bytes | None] = mapped_column(deferred=True)
    """An .npz file of `means` and `variances`, each [date, factor]."""
    traces: Mapped[bytes | None] = mapped_column(deferred=True)
    """An .npz file of the fit's `dates`, `volatilities` and `residuals`."""
