"""Jobs as the database has them, whichever process did them. Jobs can be deleted, so all are gauges."""

import datetime
from collections.abc import Iterator
from typing import get_args

import numpy as np
from prometheus_client import Metric
from prometheus_client.core import GaugeMetricFamily
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from stresscube.db import now
from stresscube.jobs.schemas import Status
from stresscube.jobs.tables import JobRow

_RECENT, _MOST_RECENT = datetime.timedelta(hours=1), 1000
_STATISTICS = {"median": 0.5, "p95": 0.95, "max": 1.0}


def _counts(session: Session, types: list[str]) -> Metric:
    rows = session.execute(select(JobRow.type, JobRow.status, func.count()).group_by("type", "status"))
    counts = {(type, status): count for type, status, count in rows}
    gauge = GaugeMetricFamily("stresscube_jobs", "Stored jobs.", labels=["type", "status"])
    for type in types:
        for status in get_args(Status):
            gauge.add_metric([type, status], counts.get((type, status), 0))
    return gauge


def _longest_wait(session: Session) -> Metric:
    # Asked for the minimum, a planner walks the index on created_at through every finished job.
    oldest = min(session.scalars(select(JobRow.created_at).where(JobRow.status == "queued")), default=None)
    return GaugeMetricFamily(
        "stresscube_oldest_queued_job_age_seconds",
        "Since the oldest queued job was asked for, or 0.",
        (now() - oldest).total_seconds() if oldest else 0,
    )


def _recent(session: Session, types: list[str]) -> Iterator[Metric]:
    ended = session.execute(
        select(JobRow.type, JobRow.status, JobRow.attempts, JobRow.started_at, JobRow.finished_at)
        .where(JobRow.finished_at > now() - _RECENT)
        .order_by(JobRow.finished_at.desc())
        .limit(_MOST_RECENT)
    ).all()
    among = f"among the last {_MOST_RECENT:,} jobs that ended within an hour."
    durations = GaugeMetricFamily(
        "stresscube_recent_job_duration_seconds",
        f"The time that a successful attempt took, {among}",
        labels=["type", "statistic"],
    )
    retries = GaugeMetricFamily(
        "stresscube_recent_job_retries", f"Attempts after the first, {among}", labels=["type"]
    )
    for type in types:
        jobs = [job for job in ended if job.type == type]
        retries.add_metric([type], sum(max(job.attempts - 1, 0) for job in jobs))
        # An imported model is done without having started.
        timed = [job for job in jobs if job.status == "done" and job.started_at]
        if seconds := [(job.finished_at - job.started_at).total_seconds() for job in timed]:
            for statistic, level in _STATISTICS.items():
                durations.add_metric([type, statistic], float(np.quantile(seconds, level)))
    yield from (durations, retries)


def job_figures(session: Session) -> list[Metric]:
    types = sorted(JobRow.__mapper__.polymorphic_map)
    return [_counts(session, types), _longest_wait(session), *_recent(session, types)]
