"""What one server has counted, and what it reads at each scrape."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from prometheus_client import CollectorRegistry, Counter, Histogram, Info, Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.metrics import disable_created_metrics
from prometheus_client.platform_collector import PlatformCollector
from prometheus_client.process_collector import ProcessCollector
from sqlalchemy import QueuePool

from stresscube.db import Database
from stresscube.features.metrics.jobs import job_figures
from stresscube.settings import VERSION

_BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


@dataclass(frozen=True)
class _Read:
    figures: list[Metric]

    def collect(self) -> Iterable[Metric]:
        return self.figures


def _connections(database: Database) -> Iterator[Metric]:
    if isinstance(pool := database.engine.pool, QueuePool):
        gauge = GaugeMetricFamily(
            "stresscube_database_connections", "This server's open connections.", labels=["state"]
        )
        gauge.add_metric(["in_use"], pool.checkedout())
        gauge.add_metric(["idle"], pool.checkedin())
        yield gauge


class Metrics:
    def __init__(self) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self._registry = registry = CollectorRegistry()
        self._requests = Counter(
            "stresscube_http_requests", "Requests answered.", ["method", "route", "status"], registry=registry
        )
        self._durations = Histogram(
            "stresscube_http_request_duration_seconds",
            "From a request's start to the end of its answer.",
            ["method", "route"],
            buckets=_BUCKETS,
            registry=registry,
        )
        Info("stresscube_build", "This server's version.", registry=registry).info({"version": VERSION})
        ProcessCollector(registry=registry)
        PlatformCollector(registry=registry)

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._durations.labels(method, route).observe(seconds)

    def report(self, database: Database) -> bytes:
        """All or nothing: without the database a scrape fails, rather than show an empty queue."""
        figures = [*self._registry.collect(), *_connections(database)]
        with database.session() as session:
            figures += job_figures(session)
        return generate_latest(_Read(figures))
