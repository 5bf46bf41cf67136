import json
import os
import pty
import subprocess
import sys

import httpx2
import pytest
from sqlalchemy import make_url

from tests.support import bodies, people
from tests.support.api import TOKEN
from tests.support.processes import server, sign_in_link, worker

FORGERY = '\n{"event": "forged"}\r\n2026-01-01T00:00:00Z INFO forged\u2028\x1b[2J'


def entries(process, *, after=""):
    """Every line but those of the greeting must be JSON."""
    process.printed(f"{after}.*\n")
    greeting = ("stresscube is at ", "Sign in with this link", "    http", "For a new sign-in link")
    return [
        json.loads(line) for line in process.output.splitlines() if line and not line.startswith(greeting)
    ]


def test_a_real_servers_log_follows_each_request_and_holds_no_secret(tmp_path):
    oidc = {
        "oidc_issuer": "http://127.0.0.1:1",
        "oidc_client_id": "id",
        "oidc_client_secret": "client-secret",
    }
    with (
        server(tmp_path, log_level="DEBUG", **oidc) as process,
        httpx2.Client(base_url=f"{process.url}/api/v1", trust_env=False) as browser,
    ):
        api, link = process.api, sign_in_link(process).partition("#")[2]
        user = people.new_user(api, "quant")
        invitation = user["invitation"].partition("#")[2]
        token = api.create(f"/users/{user['id']}/tokens", {"name": FORGERY})["token"]
        assert browser.post("/auth/sign-in", json={"token": link}).is_success
        assert browser.post(
            "/auth/accept", json={"token": invitation, "password": people.PASSWORD}
        ).is_success
        cookie = next(iter(browser.cookies.values()))
        browser.post("/auth/sign-in", json={"email": user["email"], "password": "a mistyped password"})
        browser.get("/auth/oidc/callback?code=the-code&state=the-state")
        browser.get(f"{process.url}/welcome%23{invitation}")
        browser.delete(f"/users/{user['id']}/tokens/{token}")
        browser.get("/runs/%0A%7B%22event%22:%22forged%22%7D", params={"access_token": token})
        odd = api.get("/health", headers={"X-Request-ID": '" forged'})
        proxied = browser.get("/health", headers={"X-Forwarded-Proto": "https"})
        last = browser.get(f"/users/{user['id']}", headers={"X-Request-ID": "ticket-7"})
        logged = entries(process, after="ticket-7")

    requests = {entry["request_id"]: entry for entry in logged if entry["event"] == "request"}
    assert len(requests) == 13
    assert last.headers["x-request-id"] == "ticket-7"
    assert requests["ticket-7"]["duration_ms"] > 0
    assert {
        "level": "info",
        "method": "GET",
        "route": "/api/v1/users/{id}",
        "path": f"/api/v1/users/{user['id']}",
        "status": 200,
        "user_id": user["id"],
    }.items() <= requests["ticket-7"].items()
    assert requests[odd.headers["x-request-id"]]["user_id"] is None
    assert "strict-transport-security" in proxied.headers
    secrets = (TOKEN, link, invitation, token, cookie, "password", "the-code", "the-state", "client-secret")
    assert [each for each in (*secrets, "forged") if each in json.dumps(logged)] == []


def test_a_workers_log_names_the_job_and_not_the_databases_password(tmp_path, postgres_url, broker):
    url = make_url(postgres_url)
    url = url.set(password=url.password or "never-asked-for")
    settings = broker | {"database_url": url.render_as_string(hide_password=False)}
    with server(tmp_path, **settings) as web, worker(tmp_path, **settings) as process:
        id = web.api.job("/runs", web.api.run_request(bodies.model(), bodies.hypercube(), rarity=False))["id"]
        logged = entries(process, after=id)
    assert any(entry.get("job_id") == id for entry in logged)
    assert any(entry["logger"].startswith("celery") for entry in logged)
    assert f":{url.password}@" not in web.output + process.output


SCRIPT = f"""
import logging
from stresscube import logs
from stresscube.settings import Settings

settings = Settings()
logs.configure(settings)
logging.getLogger(logs.REQUESTS).info("request")
logging.getLogger("library").info("chatter")
logging.getLogger("library").warning("Cannot reach %s", settings.broker_url)
logging.getLogger("stresscube").info({FORGERY!r}, extra={{"field": {FORGERY!r}}})
raise ValueError(" ".join(["http://a/sign-in#link ?code=grant", "long/pass word", {FORGERY!r}]))
"""


def run_script(stderr, **settings):
    settings |= {"broker_url": "redis://:brief@a/0", "database_url": "postgresql://b:long%2Fpass%20word@a/c"}
    environment = os.environ | {f"STRESSCUBE_{name.upper()}": value for name, value in settings.items()}
    return subprocess.run([sys.executable, "-c", SCRIPT], env=environment, stderr=stderr, text=True).stderr


@pytest.mark.parametrize("format", ["json", "text"])
def test_quoted_text_neither_leaks_a_secret_nor_starts_an_entry(format):
    output = run_script(subprocess.PIPE, log_format=format)
    assert len([line for line in output.splitlines() if not line.startswith(" ")]) == 4
    assert "redis://:***@a/0" in output
    assert "ValueError" in output
    assert [
        each for each in ("brief", "pass word", "#link", "grant", "\x1b", "chatter") if each in output
    ] == []


@pytest.mark.parametrize(("settings", "requests"), [({}, False), ({"log_level": "info"}, True)])
def test_a_terminal_gets_text_and_no_requests_unless_asked(settings, requests):
    screen, terminal = pty.openpty()
    run_script(terminal, **settings)
    shown = os.read(screen, 4096).decode()
    os.close(screen)
    os.close(terminal)
    assert " WARNING Cannot reach" in shown
    assert (" INFO request" in shown) is requests
