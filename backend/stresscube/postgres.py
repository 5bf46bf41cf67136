"""Connections to Postgres that give up on a frozen server, but never on a slow statement.

A frozen server's sockets stay open, so a statement would wait for ever, and a limit on its time would also
cut off honest work. So after a silence we ask whether the server still greets a new connection.
"""

import logging
import threading
import time
from contextlib import suppress
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.conninfo import make_conninfo
from psycopg.errors import ConnectionTimeout
from psycopg.pq import PGconn, Ping

_SILENCE_SECONDS = 1
_FROZEN = "the database has stopped answering"

# Each side notices within half a minute that the other's machine is gone. Until then, its locks are held.
_OPTIONS: dict[str, Any] = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
}
_SERVER_OPTIONS = (
    "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3"
)

Result = TypeVar("Result")

log = logging.getLogger(__name__)


class Server:
    """While it is frozen, one thread waits for it and all others fail at once."""

    def __init__(self, parameters: dict[str, Any]) -> None:
        self._parameters = _OPTIONS | parameters
        self._probing = threading.Lock()
        self._closed = False
        self.frozen = False
        self.heard_at = time.monotonic()

    def connect(self) -> "_Connection":
        if self.frozen:
            raise psycopg.OperationalError(_FROZEN)
        try:
            connection = _Connection.connect(**self._parameters)
        except ConnectionTimeout:
            self.frozen = True
            self.probe()
            raise
        connection.server = self
        connection.execute(_SERVER_OPTIONS)
        connection.commit()
        return connection

    def probe(self) -> None:
        if self._probing.acquire(blocking=False):
            threading.Thread(target=self._await_answer, name="database-probe", daemon=True).start()

    def _await_answer(self) -> None:
        try:
            # A refusal is an answer too.
            with suppress(psycopg.OperationalError):
                while not self._closed and not self._greets():
                    self.frozen = True
        finally:
            self.heard_at = time.monotonic()
            # In this order, whoever finds it frozen meanwhile starts a probe or is overruled.
            self._probing.release()
            self.frozen = False

    def _greets(self) -> bool:
        with suppress(ConnectionTimeout), psycopg.connect(**self._parameters):
            return True
        return False

    def wait_until_up(self) -> None:
        """A server that is up may still refuse the password, which no waiting would mend."""
        terms = {name: value for name, value in self._parameters.items() if name != "context"}
        while Ping(PGconn.ping(make_conninfo(**terms).encode())) in (Ping.NO_RESPONSE, Ping.REJECT):
            log.warning("Waiting for the database", extra={key: terms.get(key) for key in ("host", "port")})
            time.sleep(2)

    def close(self) -> None:
        self._closed = True


class _Connection(psycopg.Connection[Any]):
    server: Server | None = None

    def wait(self, gen: PQGen[Result], *arguments: Any, **options: Any) -> Result:
        return super().wait(self._watched(gen, self.server) if self.server else gen, *arguments, **options)

    def _watched(self, steps: PQGen[Result], server: Server) -> PQGen[Result]:
        """The driver resumes this ten times a second, whether or not the socket is ready."""
        start = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    start = time.monotonic()
                elif server.frozen:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(_FROZEN)
                elif time.monotonic() - max(start, server.heard_at) > _SILENCE_SECONDS:
                    server.probe()
                wanted = steps.send(ready)
        except StopIteration as end:
            result: Result = end.value
            return result
