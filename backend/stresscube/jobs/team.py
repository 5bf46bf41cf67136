"""Lets idle workers help with a large job.

The worker that holds the job leads. At a long stage it offers parts and calls for help. A helper runs the
same job from its start, so it needs nothing but the job's id, and leaves after the last stage that is shared.
"""

import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from sqlalchemy import select

from stresscube.db import Database
from stresscube.engine.progress import Progress
from stresscube.engine.sharing import Stage, StageName, use_team
from stresscube.engine.threads import use_threads
from stresscube.jobs.runner import Save, Work
from stresscube.jobs.shifts import HelperShift, LeaderShift, Post, ReleasedError, is_helpable
from stresscube.jobs.tables import JobRow
from stresscube.settings import Settings

log = logging.getLogger(__name__)


class Crew:
    """A worker process's side of splitting. `stages` has, for each type of job, those shared, in order."""

    def __init__(
        self,
        database: Database,
        settings: Settings,
        work: Mapping[str, Work],
        stages: Mapping[str, Sequence[StageName]],
        call: Callable[[str], None],
    ) -> None:
        """`call` asks one worker to help with the job of this id. It must not block, and may be lost."""
        self._database, self._settings, self._call = database, settings, call
        self._work, self._stages = work, stages
        self.leading: dict[str, Work] = {type: partial(self._lead, type) for type in work}
        """The same work, with help."""

    def _post(self, id: str) -> Post:
        return Post(self._database, id, self._settings.job_timeout, partial(self._call_helpers, id))

    def _call_helpers(self, id: str) -> None:
        """Each helper calls two more, so that a hundred arrive soon and a lone worker's queue stays short."""
        for _ in range(2):
            self._call(id)

    def _lead(self, type: str, database: Database, id: str, progress: Progress) -> Save:
        ahead = list(self._stages[type])

        def team(stage: Stage[Any, Any], progress: Progress) -> list[Any] | None:
            if not (_reached(stage, ahead) and self._is_long(stage)):
                return None
            return LeaderShift(self._post(id), stage, progress, is_last=not ahead).run()

        with use_team(team):
            return self._work[type](database, id, progress)

    def _is_long(self, stage: Stage[Any, Any]) -> bool:
        return len(stage.items) > 1 and stage.seconds >= self._settings.split_seconds

    def help(self, id: str, stopping: threading.Event) -> None:
        """Safe to call for a job that needs no help. Whatever goes wrong here is left to the leader."""

        def progress(share: float) -> None:
            if stopping.is_set():
                raise ReleasedError

        def team(stage: Stage[Any, Any], progress: Progress) -> list[Any] | None:
            if not _reached(stage, ahead):
                return None
            results = None
            if self._is_long(stage):
                results = HelperShift(self._post(id), stage, progress, is_last=not ahead).run()
            if not ahead:
                raise ReleasedError
            return results

        try:
            with self._database.session() as session:
                if not is_helpable(session, id):
                    return
                type = session.scalars(select(JobRow.type).filter_by(id=id)).one()
            ahead = list(self._stages[type])
            self._call_helpers(id)
            with use_team(team), use_threads(self._settings.threads):
                self._work[type](self._database, id, progress)
        except ReleasedError:
            pass
        except Exception as error:
            log.warning("Could not help with job %s: %r", id, error)


def _reached(stage: Stage[Any, Any], ahead: list[StageName]) -> bool:
    """Strikes it off, since only a name's first stage is sure to be the same one for every member."""
    if stage.name not in ahead:
        return False
    del ahead[: ahead.index(stage.name) + 1]
    return True
