"""A simulated user, who makes the requests that the pages make."""

import asyncio
import json
import random
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import httpx2

from benchmarks.room import Room, story
from benchmarks.server import Json

THINKING_SECONDS = (2, 14)


@dataclass
class Log:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    reads: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)
    events: int = 0
    refreshes: int = 0


class User:
    def __init__(self, client: httpx2.AsyncClient, room: Room, number: int, log: Log) -> None:
        self._client, self._room, self._log = client, room, log
        self._own, self._random = room.hypercube_ids[number], random.Random(number)
        self._revision, self._on_screen = 1, "/hypercubes"
        self._at_work: set[str] = set()
        self._outdated = asyncio.Event()

    async def _send(self, method: str, path: str, **options: Any) -> httpx2.Response:
        reply = await self._client.request(method, path, **options)
        if reply.is_error:
            raise RuntimeError(f"{method} {path}: {reply.text}")
        return reply

    async def _read(self, what: str, path: str, **parameters: str) -> None:
        start = time.perf_counter()
        await self._send("GET", path, params=parameters)
        self._log.reads[what].append(time.perf_counter() - start)

    async def _open(self, what: str, path: str) -> None:
        self._on_screen = path
        await self._read(what, path)

    async def _write(self, what: str, method: str, path: str, body: Json, **headers: str) -> Json:
        start = time.perf_counter()
        reply = await self._send(method, path, json=body, headers=headers)
        self._log.seconds[what].append(time.perf_counter() - start)
        return dict(reply.json())

    async def read(self) -> None:
        """Opens one of four pages."""
        page = self._random.choice(("hypercube", "hypercube", "run", "run", "workshop", "committee"))
        if page == "hypercube":
            id = self._random.choice(self._room.hypercube_ids)
            await self._open("the list of hypercubes", "/hypercubes")
            await self._read("a hypercube", f"/hypercubes/{id}")
            await self._read("its comments", f"/hypercubes/{id}/comments")
            await self._read("its runs", "/runs", hypercube_id=id)
        elif page == "run":
            await self._open("the list of runs", "/runs")
            await self._read("a run's result", f"/runs/{self._random.choice(self._room.run_ids)}")
        elif page == "workshop":
            await self._open("a workshop", f"/workshops/{self._room.workshop_id}")
        else:
            await self._open("the committee's page", "/committee")
            await self._read("the use of limits", "/limits/usage")

    async def drag(self) -> None:
        """The editor asks for a quick answer, then for a refined one, and saves the draft meanwhile."""
        self._on_screen = "/hypercubes"
        drawn = story(self._random.uniform(8, 20))
        question = self._room.setting | {"hypercube": drawn}
        await self._write("quick preview", "POST", "/previews", question | {"quick": True})
        refined = self._write("refined preview", "POST", "/previews", question)
        edited = {"If-Match": f'"{self._revision}"'}
        saving = self._write("save", "PUT", f"/hypercubes/{self._own}", drawn, **edited)
        self._revision = (await asyncio.gather(refined, saving))[1]["revision"]

    async def comment(self) -> None:
        path = f"/hypercubes/{self._random.choice(self._room.hypercube_ids)}/comments"
        await self._write("comment", "POST", path, {"text": "Would the fall not come sooner than this?"})

    async def run(self) -> None:
        start = time.perf_counter()
        job = await self._write("start", "POST", "/runs", self._room.setting | {"hypercube_id": self._own})
        while job["status"] in ("queued", "running"):
            job = (await self._send("GET", f"/runs/{job['id']}", params={"wait": 30})).json()
        if job["status"] != "done" or not job["result"]["risk"]:
            raise RuntimeError(f"A run ended as {job['status']}: {job['error']}")
        self._log.seconds["run"].append(time.perf_counter() - start)
        self._room.run_ids.append(job["id"])

    async def listen(self) -> None:
        """An open page follows everyone's changes."""
        with self._noting_errors():
            async with self._client.stream("GET", "/events") as stream:
                async for line in stream.aiter_lines():
                    if line.startswith("data:") and (event := json.loads(line[5:])):
                        self._log.events += 1
                        self._at_work |= {event["actor_id"]} - {None}
                        if event["subject_type"] != "comment":
                            self._outdated.set()
            raise RuntimeError(f"A stream of events ended, with status {stream.status_code}")

    async def refresh(self) -> None:
        """It then fetches its list again, at the pace of the front end's `useLive`."""
        # Apart, so that the user's deeds do not depend on when events arrive.
        chance = random.Random(self._own)
        while await self._outdated.wait():
            await asyncio.sleep(0.2 * max(len(self._at_work), 1) * chance.uniform(0.5, 1.5))
            self._outdated.clear()
            with self._noting_errors():
                await self._send("GET", self._on_screen)
                self._log.refreshes += 1

    @contextmanager
    def _noting_errors(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, httpx2.HTTPError) as error:
            self._log.errors.append(repr(error))

    async def work(self, seconds: float) -> None:
        """Starts nothing once the time is up, but sees through what is under way."""
        end = time.monotonic() + seconds
        pause = self._random.uniform(0, THINKING_SECONDS[1] / 2)
        while time.monotonic() + pause < end:
            await asyncio.sleep(pause)
            (deed,) = self._random.choices((self.read, self.drag, self.comment, self.run), (65, 20, 7, 8))
            with self._noting_errors():
                await deed()
            pause = self._random.uniform(*THINKING_SECONDS)
