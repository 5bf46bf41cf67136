"""`stresscube serve`: prepares the database, listens, and says how to get in."""

import asyncio
import gc
import signal
import socket
import sys
import threading

import uvicorn
from fastapi import FastAPI

from stresscube import demo, migrate
from stresscube.app import create_app
from stresscube.db import Database
from stresscube.engine.run import warm_up
from stresscube.features.accounts import service as accounts
from stresscube.jobs import deadline
from stresscube.settings import Settings

_DEMO_PATIENCE_SECONDS = 20
_LAST_REQUESTS_SECONDS = 15


class _Server(uvicorn.Server):
    def __init__(self, app: FastAPI, host: str, port: int, demo_model_id: str | None) -> None:
        config = uvicorn.Config(
            app,
            host,
            port,
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=_LAST_REQUESTS_SECONDS,
        )
        super().__init__(config)
        self._state, self._demo_model_id = app.state, demo_model_id
        self._demo_runs: asyncio.Task[None] | None = None

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            # A full collection would otherwise walk through all that is imported, while every request waits.
            gc.freeze()
            threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
            self._greeting = asyncio.create_task(self._greet())

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        deadline.start()
        if self._demo_runs:
            self._demo_runs.cancel()
        self._state.feed.closing = True
        self._state.jobs.dismiss_waiters()
        await super().shutdown(sockets)

    async def _greet(self) -> None:
        port = self.servers[0].sockets[0].getsockname()[1]
        url = self._state.settings.address(self.config.host, port)
        if self._demo_model_id:
            self._demo_runs = asyncio.create_task(demo.run_stories(self._state.jobs, self._demo_model_id))
            print("Fitting the demo's model…", flush=True)
            await self._state.jobs.wait(self._demo_model_id, _DEMO_PATIENCE_SECONDS)
        link = await asyncio.to_thread(self._link_if_needed, url)
        print(f"stresscube is at {url}", flush=True)
        if link:
            print(f"Sign in with this link, which works once:\n\n    {link}\n", flush=True)
        else:
            print("For a new sign-in link, run: stresscube sign-in-link", flush=True)

    def _link_if_needed(self, url: str) -> str | None:
        with self._state.database.session() as session:
            return None if accounts.anyone_signed_in(session) else accounts.issue_link(session, url)


def serve(settings: Settings, host: str, port: int, with_demo: bool) -> None:
    # uvicorn takes the signal over while it serves, and passes it on once it has stopped.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with Database(settings) as database:
        database.wait_until_up()
        migrate.upgrade(database)
        demo_model_id = demo.on_first_start(database, with_demo)
    settings = settings.model_copy(update={"allowed_hosts": (*settings.allowed_hosts, host)})
    _Server(create_app(settings), host, port, demo_model_id).run()
