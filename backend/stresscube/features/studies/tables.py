import datetime

from sqlalchemy import BigInteger, ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column

from stresscube.jobs.tables import JobRow, job_key
from stresscube.records import ID, listed_by, own_created_at

_SUBJECTS = ("run_id", "model_id", "dataset_id", "portfolio_id", "hypercube_id")


class StudyRow(JobRow):
    __tablename__ = "studies"
    __table_args__ = (listed_by(also=("kind",)), *(listed_by(each, also=("kind",)) for each in _SUBJECTS))
    __mapper_args__ = {"polymorphic_identity": "study"}  # noqa: RUF012
    noun = "study"

    id: Mapped[str] = job_key()
    created_at: Mapped[datetime.datetime] = own_created_at(JobRow)
    kind: Mapped[str] = mapped_column(String(32))
    run_id: Mapped[str | None] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"))
    model_id: Mapped[str | None] = mapped_column(ID)
    dataset_id: Mapped[str | None] = mapped_column(ID)
    portfolio_id: Mapped[str | None] = mapped_column(ID)
    hypercube_id: Mapped[str | None] = mapped_column(ID)
    seed: Mapped[int] = mapped_column(BigInteger)
    request: Mapped[bytes] = mapped_column(deferred=True)
    result: Mapped[bytes | None] = mapped_column(deferred=True)
    """Like `request`, JSON as clients get it."""
