"""A real server on a free loopback port, timed as a client sees it."""

import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import httpx2

from stresscube.engine.document import to_document
from stresscube.engine.model import Model

Json = dict[str, Any]

_COMMAND = str(Path(sys.executable).with_name("stresscube"))


class Server:
    def __init__(self, client: httpx2.Client, pid: int) -> None:
        self.client, self.pid = client, pid

    def post(self, path: str, body: Json, headers: dict[str, str] | None = None) -> Json:
        reply = self.client.post(path, json=body, headers=headers)
        if reply.is_error:
            raise RuntimeError(f"POST {path}: {reply.text}")
        return dict(reply.json())

    def job(self, path: str, body: Json) -> Json:
        job = self.post(path, body)
        while job["status"] not in ("done", "failed", "cancelled"):
            job = self.client.get(f"{path}/{job['id']}", params={"wait": 30}).json()
        if job["status"] != "done":
            raise RuntimeError(f"{path}: {job['error']}")
        return job

    def bearer(self, role: str) -> dict[str, str]:
        """The header of a new user."""
        user = self.post("/users", {"email": f"{role}@example.com", "role": role})
        token = self.post(f"/users/{user['id']}/tokens", {})["token"]
        return {"Authorization": f"Bearer {token}"}

    def run_request(self, model: Model, horizon: int, core: Sequence[Json] = ()) -> Json:
        """For a portfolio that holds every factor. A first small run pays for loading the model."""
        positions = [{"type": "linear", "factor": name, "value": 1.0} for name in model.names]
        request = {
            "model_id": self.post("/models/import", to_document(model))["id"],
            "hypercube_id": self.post("/hypercubes", {"horizon": horizon, "core": core})["id"],
            "portfolio_id": self.post("/portfolios", {"positions": positions})["id"],
            "seed": 1,
        }
        self.job("/runs", request | {"paths": 100})
        return request

    def peak_gigabytes(self) -> float:
        return peak_gigabytes(self.pid)


def peak_gigabytes(pid: int) -> float:
    """The most resident memory that the process has had. Linux only."""
    peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(peak[1]) * 1024 / 1e9 if peak else float("nan")


def clean_environment(**settings: str) -> dict[str, str]:
    """This process's, with only the given STRESSCUBE_ settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("STRESSCUBE_")}
    return kept | {f"STRESSCUBE_{name.upper()}": value for name, value in settings.items()}


@contextmanager
def serve(**settings: str) -> Iterator[Server]:
    token = secrets.token_hex(24)
    command = [_COMMAND, "serve", "--port", "0", "--no-demo"]
    with tempfile.TemporaryDirectory() as folder:
        environment = clean_environment(data_dir=folder, admin_token=token, **settings)
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as child:
            try:
                url = next(line.split()[-1] for line in child.stdout or () if "stresscube is at" in line)
                headers = {"Authorization": f"Bearer {token}"}
                with httpx2.Client(
                    base_url=f"{url}/api/v1", headers=headers, timeout=120, trust_env=False
                ) as client:
                    yield Server(client, child.pid)
            finally:
                child.terminate()


@contextmanager
def worker(concurrency: int = 1, **settings: str) -> Iterator[int]:
    """The process id of a worker that is ready. A server must have set the database up."""
    command = [_COMMAND, "worker", "--concurrency", str(concurrency)]
    with tempfile.TemporaryDirectory() as folder:
        environment, log = clean_environment(data_dir=folder, **settings), Path(folder, "log")
        with (
            log.open("wb") as output,
            subprocess.Popen(command, env=environment, stdout=output, stderr=output) as child,
        ):
            try:
                deadline = time.monotonic() + 120
                while not re.search(r"celery@\S+ ready", log.read_text()):
                    if child.poll() is not None or time.monotonic() > deadline:
                        raise RuntimeError(f"The worker did not start:\n{log.read_text()}")
                    time.sleep(0.1)
                yield child.pid
            finally:
                child.terminate()
