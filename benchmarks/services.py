"""A Postgres and a Redis of our own, on free loopback ports. The tests also kill and restart them."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar, Self

import psycopg
import redis

_PATIENCE_SECONDS = 120


class MissingError(Exception):
    """A program is not installed."""


def _program(name: str) -> str:
    # Debian keeps Postgres' programs off the path.
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda each: -float(each.parent.name))
    found = shutil.which(name) or shutil.which(name, path=os.pathsep.join(map(str, versions)))
    if found is None:
        raise MissingError(f"{name} is not installed")
    return found


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Service(ABC):
    """Runs within its `with` block. It keeps its port and its folder when stopped and started again."""

    _orderly: ClassVar[signal.Signals]

    def __init__(self) -> None:
        self.port = _free_port()
        self._child: subprocess.Popen[bytes] | None = None
        self._owner: dict[str, Any] = {}

    @property
    @abstractmethod
    def url(self) -> str: ...

    @abstractmethod
    def _command(self) -> list[str]: ...

    @abstractmethod
    def _answers(self) -> bool: ...

    @property
    def pid(self) -> int:
        if self._child is None:
            raise RuntimeError(f"{type(self).__name__} is not running")
        return self._child.pid

    def start(self) -> None:
        """Returns once it answers."""
        log = self._folder / "log"
        with log.open("ab") as output:
            self._child = subprocess.Popen(
                self._command(), stdout=output, stderr=output, cwd=self._folder, **self._owner
            )
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not self._answers():
            if self._child.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{type(self).__name__} did not start:\n{log.read_text()}")
            time.sleep(0.05)

    def stop(self, how: signal.Signals | None = None) -> None:
        """In good order, unless another signal is given. Returns once it has ended."""
        if self._child is not None:
            self._child.send_signal(how or self._orderly)
            # It may have been frozen.
            self._child.send_signal(signal.SIGCONT)
            self._child.wait(_PATIENCE_SECONDS)
            self._child = None

    def restart(self, how: signal.Signals | None = None) -> None:
        self.stop(how)
        self.start()

    def __enter__(self) -> Self:
        # Not under TMPDIR, which another user may be unable to enter.
        self._folder = Path(tempfile.mkdtemp(prefix="stresscube-", dir="/tmp"))
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        shutil.rmtree(self._folder)


class Postgres(Service):
    """With its default settings, so every commit reaches the disk. SIGQUIT stops it as a crash would."""

    _orderly = signal.SIGINT

    def __init__(self) -> None:
        super().__init__()
        self._initdb, self._postgres = _program("initdb"), _program("postgres")
        if os.geteuid() == 0:
            # Postgres refuses to run as root.
            self._owner = {"user": "nobody", "extra_groups": []}

    @property
    def url(self) -> str:
        return f"postgresql://postgres@127.0.0.1:{self.port}/postgres"

    def start(self) -> None:
        if not (self._folder / "data").exists():
            if self._owner:
                shutil.chown(self._folder, self._owner["user"])
            options = ["-U", "postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
            subprocess.run(
                [self._initdb, "-D", "data", *options],
                cwd=self._folder,
                stdout=subprocess.DEVNULL,
                check=True,
                **self._owner,
            )
        super().start()

    def _command(self) -> list[str]:
        return [self._postgres, "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]

    def _answers(self) -> bool:
        with suppress(psycopg.OperationalError), psycopg.connect(self.url, connect_timeout=5):
            return True
        return False


class Redis(Service):
    """It saves nothing, so it always starts empty."""

    _orderly = signal.SIGTERM

    def __init__(self) -> None:
        super().__init__()
        self._server = _program("redis-server")

    @property
    def url(self) -> str:
        return f"redis://127.0.0.1:{self.port}/0"

    def _command(self) -> list[str]:
        return [self._server, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]

    def _answers(self) -> bool:
        with suppress(redis.RedisError), redis.Redis.from_url(self.url, socket_timeout=5) as client:
            return bool(client.ping())
        return False


@contextmanager
def services() -> Iterator[dict[str, str]]:
    """Both, as the settings that a server and its workers share."""
    postgres, broker = Postgres(), Redis()
    with postgres, broker:
        yield {"database_url": postgres.url, "broker_url": broker.url}
