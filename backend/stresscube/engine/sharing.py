"""Long stages of work that other processes may help with. Results never depend on who does what.

Every member of a team runs the same job from its start. At a shared stage they divide the items, so an item's
result must be plain data: arrays, numbers, text, and the engine's dataclasses and tuples of these.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from stresscube.engine.errors import InputError
from stresscube.engine.progress import Progress
from stresscube.engine.threads import map_threads

Item = TypeVar("Item")
Result = TypeVar("Result")

StageName = Literal["factors", "pairs", "paths", "forecasts"]


class Chore(Generic[Result]):
    """Work that needs nothing from a stage, so that a team's leader can do it while its helpers start."""

    def __init__(self, work: Callable[[Progress], Result]) -> None:
        self._work = work
        self._outcome: Future[Result] = Future()

    def do(self, progress: Progress) -> None:
        """A fault waits until the result is asked for, so that faults keep their order."""
        if not self._outcome.done():
            try:
                self._outcome.set_result(self._work(progress))
            except InputError as error:
                self._outcome.set_exception(error)

    def result(self, progress: Progress) -> Result:
        self.do(progress)
        return self._outcome.result()


@dataclass(frozen=True)
class Stage(Generic[Item, Result]):
    name: StageName
    work: Callable[[Item, Progress], Result]
    items: Sequence[Item]
    seconds: float
    """A rough guess at the time on one core, from the size of the input alone."""
    take: Callable[[Item, Result], Result] = lambda item, result: result
    """Is given each result that was made elsewhere, as it arrives, and returns what to keep of it."""
    chores: Sequence[Chore[Any]] = ()


Team = Callable[[Stage[Any, Any], Progress], list[Any] | None]
"""Returns the stage's results, or None to leave it to this process."""

_team: ContextVar[Team | None] = ContextVar("team", default=None)


@contextmanager
def use_team(team: Team) -> Iterator[None]:
    token = _team.set(team)
    try:
        yield
    finally:
        _team.reset(token)


def run_stage(stage: Stage[Item, Result], progress: Progress) -> list[Result]:
    """The results in the items' order."""
    if (team := _team.get()) and (results := team(stage, progress)) is not None:
        return results
    tally = Tally(len(stage.items), progress)

    def work(place: int) -> Result:
        result = stage.work(stage.items[place], tally.of(place))
        tally.of(place)(1.0)
        return result

    return map_threads(work, range(len(stage.items)))


class Tally:
    """Joins the progress of pieces that run side by side."""

    def __init__(self, pieces: int, progress: Progress) -> None:
        self._shares, self._progress = [0.0] * pieces, progress

    def of(self, piece: int) -> Progress:
        def report(share: float) -> None:
            self._shares[piece] = share
            self.report()

        return report

    def report(self) -> None:
        self._progress(sum(self._shares) / len(self._shares))
