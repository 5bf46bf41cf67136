"""Keeps previews from slowing the server's other answers.

Much of a preview is Python, and a process runs Python on one thread at a time. So a server that leaves its
jobs to workers also leaves its previews to two processes of lower priority: see `preview_process`.
"""

import itertools
import json
import logging
import os
import subprocess
import sys
import threading
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Self

from stresscube.db import Database
from stresscube.engine.errors import InputError
from stresscube.engine.progress import Progress
from stresscube.features.runs import previews
from stresscube.features.runs.schemas import PreviewRequest
from stresscube.settings import Settings

# A first answer goes before the jobs of a worker on this machine. A refined one takes turns with them.
_QUICK_NICENESS, _REFINED_NICENESS = 5, 10
_SETTINGS = {"data_dir", "database_url", "threads"}
_HANG_UP_SECONDS = 0.05

log = logging.getLogger(__name__)


class _Process:
    def __init__(self, settings: Settings, niceness: int) -> None:
        command = [sys.executable, "-P", "-m", f"{__package__}.preview_process"]
        self._child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        if hasattr(os, "setpriority"):
            os.setpriority(os.PRIO_PROCESS, self._child.pid, os.nice(0) + niceness)
        self._numbers, self._writing = itertools.count(), threading.Lock()
        self._awaited: dict[bytes, Future[tuple[bytes, bytes]]] = {}
        self.ready = self.ended = False
        self._send(settings.model_dump_json(include=_SETTINGS).encode())
        self._listener = threading.Thread(target=self._listen, name="previewer", daemon=True)
        self._listener.start()

    def _send(self, line: bytes) -> None:
        assert self._child.stdin is not None, "it is a pipe"
        # The listener notices if the process has ended.
        with self._writing, suppress(OSError, ValueError):
            self._child.stdin.write(line + b"\n")
            self._child.stdin.flush()

    def _listen(self) -> None:
        assert self._child.stdout is not None, "it is a pipe"
        with suppress(BrokenPipeError), self._child:
            self.ready = bool(self._child.stdout.readline())
            for line in self._child.stdout:
                if line.endswith(b"\n"):
                    number, outcome, content = line[:-1].split(b" ", 2)
                    if reply := self._awaited.get(number):
                        reply.set_result((outcome, content))
        if not self.ended:
            log.warning("A process for previews ended with status %s", self._child.returncode)
        self.ended = True

    def answer(self, request: PreviewRequest, progress: Progress) -> bytes | None:
        """None if it failed for another reason than bad input."""
        number = b"%d" % next(self._numbers)
        reply = self._awaited[number] = Future()
        try:
            self._send(number + b" " + request.model_dump_json().encode())
            while not wait([reply], _HANG_UP_SECONDS).done:
                progress(0)
                if self.ended:
                    return None
        finally:
            del self._awaited[number]
            if not reply.done():
                self._send(number)
        outcome, content = reply.result()
        if outcome == b"refused":
            message, location = json.loads(content)
            raise InputError(message, tuple(location))
        if outcome == b"failed":
            log.warning("A process could not answer a preview, so the server tries: %s", json.loads(content))
            return None
        return content

    def close(self) -> None:
        self.ended = True
        self._child.kill()
        self._listener.join()


class Previewer:
    """A process starts when first needed. What it is not ready or able to answer, the server works out."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._processes: dict[int, _Process] = {}
        self._lock = threading.Lock()

    def _process(self, niceness: int) -> _Process:
        with self._lock:
            if niceness not in self._processes or self._processes[niceness].ended:
                self._processes[niceness] = _Process(self._settings, niceness)
            return self._processes[niceness]

    def answer(self, request: PreviewRequest, progress: Progress) -> bytes:
        """The JSON of a Preview, which is the same wherever it is worked out."""
        if self._settings.broker_url:
            process = self._process(_QUICK_NICENESS if request.quick else _REFINED_NICENESS)
            if process.ready and (content := process.answer(request, progress)):
                return content
        return previews.preview(self._database, request, self._settings.threads, progress)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes.values():
            process.close()
