"""Every route with every role. A new route fails here until it is given a rule."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from stresscube.features.accounts.access import COOKIE
from tests.support import people
from tests.support.api import TOKEN, refusal

EVERYONE = ("viewer", "economist", "quant", "committee", "admin")
OPEN = "open"
RULES = {
    OPEN: """
        GET /health /ready /openapi.json /docs /docs/{} /auth/methods /auth/oidc/start /auth/oidc/callback
        POST /auth/sign-in /auth/sign-out /auth/invitation /auth/accept
    """,
    EVERYONE: """
        GET /auth/me /metrics /events /committee /committee/comparison /committee/meetings
        GET /datasets /datasets/{} /datasets/{}/history.csv /datasets/{}/series /datasets/{}/crises
        GET /models /models/{} /models/{}/export /models/{}/history /models/{}/calendar
        GET /models/{}/evidence /models/{}/evidence/factor /models/{}/evidence/joint
        GET /hypercubes /hypercubes/{} /hypercubes/{}/revisions /hypercubes/{}/difference
        GET /hypercubes/{}/export /hypercubes/{}/comments /hypercubes/{}/reviews
        GET /portfolios /portfolios/{} /portfolios/{}/revisions /portfolios/{}/export
        GET /runs /runs/{} /runs/{}/scenarios.csv /runs/{}/condensed.csv /runs/{}/limits
        GET /runs/{}/report.html /runs/{}/report.xlsx /studies /studies/{} /studies/backtest-methods
        GET /workshops /workshops/{} /workshops/{}/pack.html /workshops/{}/pack.xlsx
        GET /limits /limits/{} /limits/usage /studies/copula-families
        POST /previews /datasets/{}/replay /runs/{}/valuations /limits/check
        PUT /auth/password
    """,
    ("economist", "quant", "committee", "admin"): """
        POST /hypercubes/{}/comments
        DELETE /hypercubes/{}/comments/{}
    """,
    ("economist", "quant", "admin"): """
        POST /hypercubes /hypercubes/import /hypercubes/{}/restore /hypercubes/{}/duplicate
        POST /hypercubes/{}/submit /hypercubes/{}/withdraw /workshops /workshops/{}/runs
        POST /runs /runs/{}/cancel /studies /studies/{}/cancel
        PUT /hypercubes/{} /workshops/{} /workshops/{}/hypercubes/{}
        PATCH /runs/{}
        DELETE /hypercubes/{} /runs/{} /studies/{} /workshops/{} /workshops/{}/hypercubes/{}
    """,
    ("quant", "admin"): """
        POST /datasets /datasets/preview /models /models/import /models/{}/refit /models/{}/cancel
        POST /portfolios /portfolios/import /studies/loss-events
        PUT /portfolios/{}
        PATCH /datasets/{} /models/{}
        DELETE /datasets/{} /models/{} /portfolios/{}
    """,
    ("quant", "committee", "admin"): "POST /committee/reruns",
    ("committee", "admin"): """
        GET /audit /audit/log.csv
        POST /hypercubes/{}/decision /hypercubes/{}/retire /committee/meetings /limits
        PUT /limits/{}
        DELETE /limits/{}
    """,
    # The id in these addresses is someone else's.
    ("admin",): """
        GET /users /users/{} /users/{}/tokens /users/{}/sign-ins
        POST /users /users/{}/invitation /users/{}/tokens
        PATCH /users/{}
        DELETE /users/{}/tokens/{} /users/{}/sign-ins/{}
    """,
}
ALLOWED = {
    (method, path): roles
    for roles, lines in RULES.items()
    for method, *paths in map(str.split, lines.strip().splitlines())
    for path in paths
}


def routes(api):
    """Also those that the schema leaves out."""
    return {
        (method, re.sub(r"\{\w+\}", "{}", route.path.removeprefix("/api/v1")))
        for route in iter_route_contexts(api.app.routes)
        for method in route.methods - {"HEAD"}
    }


def call(client, method, path, **body):
    query = {"seconds": 0} if path == "/events" else {}
    return client.request(
        method, path.replace("{}", "f" * 32), params=query, headers={"If-Match": '"1"'}, **body
    )


def test_every_route_lets_in_exactly_the_roles_of_its_rule(api):
    assert routes(api) == set(ALLOWED), "give each route a rule in RULES"
    clients = {role: people.member(api, role) for role in EVERYONE}
    stranger = people.client(api)
    for (method, path), roles in ALLOWED.items():
        if roles == OPEN:
            assert call(stranger, method, path).status_code not in (401, 403), (method, path)
            continue
        statuses = {role: call(client, method, path, json={}).status_code for role, client in clients.items()}
        assert {role for role, status in statuses.items() if status != 403} == set(roles), (method, path)
        assert 401 not in statuses.values()


@pytest.mark.parametrize(
    "headers", [{}, {"Authorization": "Bearer wrong"}, {"Cookie": f"{COOKIE}={TOKEN}"}], ids=str
)
def test_every_route_turns_a_stranger_away_before_reading_the_body(api, headers):
    stranger = people.client(api, **headers, **{"Content-Type": "application/json"})
    for method, path in routes(api):
        if ALLOWED.get((method, path)) != OPEN:
            reply = call(stranger, method, path, content="{")
            refusal(reply, 401)
            assert reply.headers["WWW-Authenticate"] == "Bearer"


def test_every_route_turns_a_wrong_role_away_before_reading_the_body(api):
    viewer, read = people.member(api, "viewer"), []

    def body(path):
        read.append(path)
        yield b"{"

    # With Expect, the server does not drain a body that it has refused.
    viewer.headers.update({"Content-Type": "application/json", "Expect": "100-continue"})
    for (method, path), roles in ALLOWED.items():
        # Whose tokens they are is for the route to find out.
        if roles != OPEN and "viewer" not in roles and path != "/users/{}/tokens":
            refusal(call(viewer, method, path, content=body(path)), 403)
    assert read == []
    refusal(call(viewer, "POST", "/previews", content=body("/previews")))
    assert read == ["/previews"]
