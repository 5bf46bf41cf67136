"""The `stresscube` command as real processes. Keywords are settings: `queue=` is STRESSCUBE_QUEUE."""

import json
import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.support.api import TOKEN, RemoteApi, eventually

COMMAND = Path(sys.executable).with_name("stresscube")


class Process:
    def __init__(self, arguments, settings):
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith("STRESSCUBE_")
        }
        environment |= {f"STRESSCUBE_{name.upper()}": str(value) for name, value in settings.items()}
        self.child = subprocess.Popen(
            [COMMAND, *arguments],
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        self.output = ""
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with self.child.stdout as lines:
            for line in lines:
                self.output += line

    def printed(self, pattern):
        """Waits for the pattern, and returns the text that matches it."""
        eventually(lambda: re.search(pattern, self.output) or not self._reader.is_alive(), 120)
        match = re.search(pattern, self.output)
        assert match, f"ended without printing {pattern}:\n{self.output}"
        return match[0]

    def log(self):
        """Once it has ended. Every line must be JSON."""
        self._reader.join(60)
        return [json.loads(line) for line in self.output.splitlines()]

    def stop(self):
        """As an operator would."""
        self.child.terminate()
        self.child.wait(60)

    def kill(self):
        """With its children, and with no chance to tidy up."""
        if self.child.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()


@contextmanager
def command(*arguments, **settings):
    process = Process(arguments, settings)
    try:
        yield process
    finally:
        process.kill()
        # pytest shows this if the test fails.
        print(process.output)


@contextmanager
def server(data_dir, demo=False, **settings):
    """A server on a free port. It has a `url`, and an `api` client with the administrator's token."""
    arguments = ["serve", "--port", "0", *([] if demo else ["--no-demo"])]
    with command(*arguments, data_dir=data_dir, **{"admin_token": TOKEN} | settings) as process:
        process.url = process.printed(r"(?<=stresscube is at )\S+")
        with RemoteApi(process.url) as process.api:
            yield process


def sign_in_link(process):
    """The one-time link that a server printed."""
    return process.printed(r"\S+/sign-in#\S+")


@contextmanager
def worker(data_dir, **settings):
    with command("worker", data_dir=data_dir, **settings) as process:
        process.printed(r"celery@\S+ ready")
        yield process
