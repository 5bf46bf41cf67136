"""Fifty users at once, on Postgres, Redis, a server and a worker that all share this machine."""

import asyncio
from contextlib import AsyncExitStack
from itertools import chain

import httpx2
import numpy as np

from benchmarks.figures import Figure
from benchmarks.market import market_model
from benchmarks.room import Room, furnish, repeat, story
from benchmarks.server import Server, serve, worker
from benchmarks.services import services
from benchmarks.users import Log, User
from stresscube.db import Database
from stresscube.settings import Settings

_USERS, _SECONDS, _FACTORS, _STORED_RUNS = 50, 120, 30, 500
_IDLE_PAGES = 300
# For what is under way when the time is up.
_GRACE_SECONDS = 120


def _sign_in(server: Server, number: int) -> dict[str, str]:
    """A new economist's cookie."""
    user = server.post("/users", {"email": f"user{number}@example.com", "role": "economist"})
    body = {"token": user["invitation"].partition("#")[2], "password": "a password for the benchmark"}
    cookie = server.client.post("/auth/accept", json=body).raise_for_status().headers["set-cookie"]
    server.client.cookies.clear()
    return {"Cookie": cookie.partition(";")[0]}


def _prepare(server: Server, database_url: str) -> tuple[Room, list[dict[str, str]]]:
    cookies = [_sign_in(server, number) for number in range(_USERS)]
    room = furnish(server, market_model(_FACTORS, with_drivers=True), cookies)
    with Database(Settings(database_url=database_url)) as database:
        repeat(database, "runs", room.run_ids[0], _STORED_RUNS, room.hypercube_ids)
    # The first previews start the processes that answer them.
    for quick in (True, False) * 5:
        server.post("/previews", room.setting | {"hypercube": story(10), "quick": quick})
    return room, cookies


async def _read_alone(client: httpx2.AsyncClient, room: Room) -> Log:
    # The first few pages fill the caches.
    for pages in (30, _IDLE_PAGES):
        alone = User(client, room, 0, log := Log())
        for _ in range(pages):
            await alone.read()
    return log


async def _crowd(server: Server, room: Room, cookies: list[dict[str, str]]) -> tuple[Log, Log]:
    """The logs of one user who reads alone, and of everyone at work."""
    loaded = Log()
    # Shorter than the server keeps a connection: a browser would try again if the two crossed.
    limits = httpx2.Limits(keepalive_expiry=3)
    async with AsyncExitStack() as stack:
        clients = [
            await stack.enter_async_context(
                httpx2.AsyncClient(
                    base_url=server.client.base_url,
                    headers=cookie,
                    limits=limits,
                    timeout=_GRACE_SECONDS,
                    trust_env=False,
                )
            )
            for cookie in cookies
        ]
        before = await _read_alone(clients[0], room)
        users = [User(client, room, number, loaded) for number, client in enumerate(clients)]
        streams = [asyncio.create_task(follow()) for user in users for follow in (user.listen, user.refresh)]
        try:
            async with asyncio.timeout(_SECONDS + _GRACE_SECONDS):
                await asyncio.gather(*(user.work(_SECONDS) for user in users))
        except TimeoutError:
            loaded.errors.append(f"Some work was still not done {_GRACE_SECONDS} s after the end")
        for stream in streams:
            stream.cancel()
        await asyncio.wait(streams)
        after = await _read_alone(clients[0], room)
    # The quicker, since whatever disturbs an idle spell would flatter the ratio.
    return min(before, after, key=lambda log: _p95(_all_reads(log))), loaded


def _all_reads(log: Log) -> list[float]:
    return list(chain(*log.reads.values()))


def _p95(times: list[float]) -> float:
    return float(np.quantile(times, 0.95))


def _figures(idle: Log, loaded: Log) -> list[Figure]:
    alone, crowded = _all_reads(idle), _all_reads(loaded)
    ratios = {what: _p95(times) / _p95(idle.reads[what]) for what, times in loaded.reads.items()}
    worst, took = max(ratios, key=ratios.__getitem__), loaded.seconds
    return [
        Figure(
            f"{_USERS} users for {_SECONDS} s: errors, and runs not done",
            len(loaded.errors),
            "; ".join(loaded.errors[:3])
            or f"{len(crowded):,} reads, {len(took['save'])} drags, {len(took['comment'])} comments, "
            f"{len(took['run'])} runs, {loaded.events:,} events and {loaded.refreshes:,} refreshes",
            at_most=0,
            unit="",
        ),
        Figure(
            "Their reads at the 95th percentile, over the same reads when idle",
            _p95(crowded) / _p95(alone),
            f"{1000 * _p95(crowded):.0f} ms against {1000 * _p95(alone):.0f} ms; "
            f"medians {1000 * np.median(crowded):.0f} and {1000 * np.median(alone):.0f} ms",
            at_most=5,
        ),
        Figure(
            "The same for the kind of read that slows most",
            ratios[worst],
            f"{worst}: {1000 * _p95(loaded.reads[worst]):.0f} ms "
            f"against {1000 * _p95(idle.reads[worst]):.0f} ms",
        ),
        Figure(
            "Their first answer after a drag, at the 95th percentile",
            _p95(took["quick preview"]),
            f"refined in {_p95(took['refined preview']):.1f} s, saved in {_p95(took['save']):.2f} s; "
            f"a run of 50,000 paths in {_p95(took['run']):.0f} s",
            unit=" s",
        ),
    ]


def measure() -> list[Figure]:
    with services() as shared, serve(**shared) as server, worker(2, **shared):
        room, cookies = _prepare(server, shared["database_url"])
        return _figures(*asyncio.run(_crowd(server, room, cookies)))
