"""All routes."""

from fastapi import APIRouter

from stresscube.features.accounts import routes as accounts
from stresscube.features.audit import routes as audit
from stresscube.features.comments import routes as comments
from stresscube.features.datasets import routes as datasets
from stresscube.features.events import routes as events
from stresscube.features.exchange import routes as exchange
from stresscube.features.health import routes as health
from stresscube.features.hypercubes import routes as hypercubes
from stresscube.features.limits import routes as limits
from stresscube.features.metrics import routes as metrics
from stresscube.features.models import routes as models
from stresscube.features.portfolios import routes as portfolios
from stresscube.features.reports import routes as reports
from stresscube.features.review import routes as review
from stresscube.features.runs import routes as runs
from stresscube.features.studies import routes as studies
from stresscube.features.workshops import routes as workshops
from stresscube.web import docs

ROUTERS: tuple[APIRouter, ...] = (
    health.router,
    metrics.router,
    accounts.router,
    accounts.own_router,
    accounts.user_router,
    datasets.router,
    models.router,
    hypercubes.router,
    portfolios.router,
    exchange.router,
    exchange.portfolio_router,
    exchange.study_router,
    runs.router,
    runs.preview_router,
    studies.router,
    workshops.router,
    comments.router,
    review.router,
    review.committee_router,
    limits.router,
    limits.run_router,
    reports.run_router,
    reports.workshop_router,
    docs.router,
    audit.router,
    events.router,
)
