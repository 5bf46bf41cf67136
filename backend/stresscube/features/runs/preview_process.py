"""Answers the previews of the server that started it, and ends with that server.

It reads a line of settings, and writes a line when it is ready. Then `NUMBER REQUEST` asks for a preview and
`NUMBER` withdraws it. The reply is `NUMBER done|refused|failed JSON`.
"""

import json
import os
import signal
import sys
import threading
from contextlib import suppress

from stresscube.db import Database
from stresscube.engine.errors import InputError
from stresscube.engine.run import warm_up
from stresscube.features import tables  # noqa: F401  (foreign keys need them all)
from stresscube.features.runs import previews
from stresscube.features.runs.schemas import PreviewRequest
from stresscube.settings import Settings


class _WithdrawnError(Exception):
    """Nobody waits for the answer any more."""


def main() -> None:
    # Ctrl-C reaches this process too, but the server may still need it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    settings = Settings(**json.loads(sys.stdin.buffer.readline()))
    database, writing = Database(settings), threading.Lock()
    wanted: set[bytes] = set()
    # Whatever a library prints must not pass for a reply.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def write(line: bytes) -> None:
        with writing:
            replies.write(line + b"\n")
            replies.flush()

    def answer(number: bytes, request: bytes) -> None:
        def progress(_: float) -> None:
            if number not in wanted:
                raise _WithdrawnError

        try:
            asked = PreviewRequest.model_validate_json(request)
            reply = b"done " + previews.preview(database, asked, settings.threads, progress)
        except InputError as error:
            reply = b"refused " + json.dumps([str(error), error.location]).encode()
        except Exception as error:
            reply = b"failed " + json.dumps(repr(error)).encode()
        wanted.discard(number)
        write(number + b" " + reply)

    warm_up()
    write(b"ready")
    for line in sys.stdin.buffer:
        number, _, request = line.rstrip().partition(b" ")
        if request:
            wanted.add(number)
            threading.Thread(target=answer, args=(number, request), daemon=True).start()
        else:
            wanted.discard(number)


if __name__ == "__main__":
    with suppress(BrokenPipeError):
        main()
    # An orderly exit would wait for the engine's threads.
    os._exit(0)
