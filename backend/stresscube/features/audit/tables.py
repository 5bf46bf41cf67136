import datetime
from typing import Any

from sqlalchemy import JSON, BigInteger, Index, Integer, String
from sqlalchemy.orm import Mapped, mapped_column

from stresscube.db import Base, now
from stresscube.features.accounts.schemas import Via
from stresscube.records import ID
from stresscube.web.schemas import MAX_NAME


class AuditRow(Base):
    """Names are as they were at the time. There are no foreign keys, since an entry outlives its subject."""

    __tablename__ = "audit_log"
    __table_args__ = (
        *(Index(None, column, "id") for column in ("subject_id", "hypercube_id", "actor_id", "subject_type")),
        Index(None, "action", "id", "subject_type"),
    )

    id: Mapped[int] = mapped_column(BigInteger().with_variant(Integer, "sqlite"), primary_key=True)
    created_at: Mapped[datetime.datetime] = mapped_column(default=now)
    action: Mapped[str] = mapped_column(String(64))
    subject_type: Mapped[str] = mapped_column(String(32))
    subject_id: Mapped[str] = mapped_column(ID)
    subject_name: Mapped[str] = mapped_column(String(MAX_NAME))
    hypercube_id: Mapped[str | None] = mapped_column(ID)
    details: Mapped[dict[str, Any]] = mapped_column(JSON)
    actor_id: Mapped[str | None] = mapped_column(ID)
    actor_name: Mapped[str | None] = mapped_column(String(MAX_NAME))
    via: Mapped[Via | None] = mapped_column(String(16))
    credential_id: Mapped[str | None] = mapped_column(ID)
    issuer_id: Mapped[str | None] = mapped_column(ID)
    issuer_name: Mapped[str | None] = mapped_column(String(MAX_NAME))
