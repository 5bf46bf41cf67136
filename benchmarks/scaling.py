"""Large jobs on one single-threaded worker and on two, from request to result, on Postgres and Redis."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from benchmarks.figures import Figure
from benchmarks.market import as_csv, market_history, market_model
from benchmarks.server import Json, Server, serve, worker
from benchmarks.services import services

_TARGET, _TURNS = 1.7, 2
_NEVER = "1e9"
"""The lone worker does not split, so that the cost of splitting cannot flatter the pair."""

Job = tuple[str, Json, float | None]


def _upload(server: Server, factors: int) -> str:
    content = as_csv(market_history(factors))
    return str(server.client.post("/datasets", files={"file": ("market.csv", content)}).json()["id"])


def _run(server: Server, factors: int, steps: int, paths: int) -> Json:
    core = [{"factor": "F0", "unit": "percent", "points": [{"step": 20, "equals": -15}]}]
    return server.run_request(market_model(factors, with_drivers=True), steps, core) | {"paths": paths}


def _jobs(server: Server) -> dict[str, Job]:
    positions = [{"type": "linear", "factor": f"F{index}", "value": 1.0} for index in range(10)]
    backtest = {
        "kind": "backtest",
        "dataset_id": _upload(server, 10),
        "portfolio_id": server.post("/portfolios", {"positions": positions})["id"],
        "window": 500,
        "levels": [0.99],
        "refit_every": 10,
        "seed": 1,
    }
    return {
        "A run of 50 factors × 600,000 paths × 260 steps": ("/runs", _run(server, 50, 260, 600_000), _TARGET),
        "The same over 20 steps": ("/runs", _run(server, 50, 20, 600_000), None),
        "A fit of 1,000 factors × 2,500 days": ("/models", {"dataset_id": _upload(server, 1000)}, _TARGET),
        "A backtest of 10 factors, with 200 refits": ("/studies", backtest, _TARGET),
    }


def _warm(server: Server, jobs: dict[str, Job], workers: int) -> None:
    """Small jobs side by side, until every worker is likely to have loaded its kernels."""
    small: dict[str, Json] = {
        "/runs": {"paths": 5000},
        "/models": {"factors": ["F0", "F1"]},
        "/studies": {"window": 2450},
    }
    with ThreadPoolExecutor(workers) as clients:
        for path, body, _ in jobs.values():
            list(clients.map(server.job, [path] * 2 * workers, [body | small[path]] * 2 * workers))


def _time(server: Server, job: Job) -> tuple[float, object]:
    path, body, _ = job
    start = time.perf_counter()
    done = server.job(path, body)
    seconds = time.perf_counter() - start
    if path == "/models":
        return seconds, server.client.get(f"/models/{done['id']}/export").raise_for_status().content
    return seconds, done["result"]


@contextmanager
def _installation(workers: int, **settings: str) -> Iterator[tuple[Server, dict[str, Job]]]:
    with services() as shared, serve(**shared) as server, ExitStack() as stack:
        for _ in range(workers):
            stack.enter_context(worker(1, threads="1", **shared, **settings))
        jobs = _jobs(server)
        _warm(server, jobs, workers)
        yield server, jobs


def measure() -> list[Figure]:
    """The two sides take turns, and each keeps its best time, since a shared machine's speed drifts."""
    figures = []
    with _installation(1, split_seconds=_NEVER) as lone, _installation(2) as pair:
        for what, (*_, target) in pair[1].items():
            turns = [_time(server, jobs[what]) for server, jobs in (lone, pair) * _TURNS]
            if any(result != turns[0][1] for _, result in turns):
                raise RuntimeError(f"{what} gave another result on two workers.")
            alone, paired = (min(seconds for seconds, _ in turns[side::2]) for side in (0, 1))
            detail = f"{paired:.1f} s against {alone:.1f} s, with the same result"
            figures.append(Figure(f"{what}: two workers against one", alone / paired, detail, target))
    return figures
