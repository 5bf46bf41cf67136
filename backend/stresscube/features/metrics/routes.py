from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from stresscube.features.accounts.access import Reader, guarded_router
from stresscube.features.dependencies import Db
from stresscube.features.metrics.service import Metrics

router = guarded_router("/metrics", "health")


@router.get("", response_class=PlainTextResponse)
def get_metrics(request: Request, database: Db, _: Reader) -> Response:
    """In Prometheus's text format. The figures on jobs cover all workers, the rest this server."""
    metrics: Metrics = request.app.state.metrics
    return Response(metrics.report(database), media_type=CONTENT_TYPE_PLAIN_0_0_4)
