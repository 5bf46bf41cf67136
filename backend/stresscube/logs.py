"""One log for the whole process, on stderr: JSON lines, or plain text for a person at a terminal.

Write to it with `logging`. Fields come from `extra=`, and from `structlog.contextvars` for a whole request
or job.
"""

import logging
import re
import sys
import threading
from urllib.parse import unquote

import structlog
from structlog.typing import EventDict, Processor, WrappedLogger

from stresscube.settings import Settings

REQUESTS = "stresscube.requests"

_HIDDEN = "***"
# Hiding a shorter secret wherever it occurs would garble ordinary words, and so give it away.
_SHORTEST_SECRET = 8
_SECRET_BY_PLACE = re.compile(
    r"""(://[^\s:/@]*:) \S{1,500} (?=@)
      | (/(?:sign-in|welcome)(?:\#|%23) | [?&](?:code|state|password)=) [^\s&"']+""",
    re.VERBOSE,
)
_PASSWORD_IN_URL = re.compile(r"://[^:/@]*:(.+)@|[?&]password=([^&]+)")

log = logging.getLogger(__name__)


def _secrets(settings: Settings) -> list[str]:
    found = {each.get_secret_value() for each in (settings.admin_token, settings.oidc_client_secret) if each}
    for url in (settings.database_url, settings.broker_url):
        for match in _PASSWORD_IN_URL.finditer(url or ""):
            password = match[1] or match[2]
            found |= {password, unquote(password)}
    return sorted((secret for secret in found if len(secret) >= _SHORTEST_SECRET), key=len, reverse=True)


def _hiding(secrets: list[str]) -> Processor:
    """Our own messages hold no secret. This is for what libraries and exceptions quote."""

    def hidden(value: object) -> object:
        if value is None or isinstance(value, int | float):
            return value
        text = str(value)
        for secret in secrets:
            text = text.replace(secret, _HIDDEN)
        return _SECRET_BY_PLACE.sub(lambda match: (match[1] or match[2]) + _HIDDEN, text)

    return lambda _, __, entry: {key: hidden(value) for key, value in entry.items()}


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def _as_text(_: WrappedLogger, __: str, entry: EventDict) -> str:
    """Only an entry starts at the margin, so that quoted text cannot pass for one."""
    head = [entry.pop("time"), entry.pop("level").upper(), entry.pop("event")]
    trace = entry.pop("exception", "").splitlines()
    fields = [f"{key}={value}" for key, value in entry.items() if key != "logger" and value is not None]
    return "\n    ".join(map(_printable, [" ".join(head + fields), *trace]))


def _formatter(settings: Settings, terminal: bool) -> logging.Formatter:
    text = settings.log_format == "text" if settings.log_format else terminal
    return structlog.stdlib.ProcessorFormatter(
        processors=[
            structlog.processors.TimeStamper("iso", key="time"),
            structlog.stdlib.add_log_level,
            structlog.stdlib.add_logger_name,
            structlog.stdlib.ExtraAdder(),
            structlog.contextvars.merge_contextvars,
            structlog.stdlib.ProcessorFormatter.remove_processors_meta,
            structlog.processors.format_exc_info,
            _hiding(_secrets(settings)),
            _as_text if text else structlog.processors.JSONRenderer(),
        ]
    )


def configure(settings: Settings) -> None:
    """Call it once, as a command starts."""
    terminal = sys.stderr.isatty()
    level = logging.getLevelNamesMapping()[(settings.log_level or "info").upper()]
    handler = logging.StreamHandler()
    handler.setFormatter(_formatter(settings, terminal))
    # Below a warning, libraries report what they send and receive, secrets included.
    logging.basicConfig(handlers=[handler], level=max(level, logging.WARNING), force=True)
    logging.getLogger("stresscube").setLevel(level)
    logging.getLogger("celery.apps.worker").setLevel(max(level, logging.INFO))
    # A line for each request would push the sign-in link off the screen.
    quiet = terminal and settings.log_level is None
    logging.getLogger(REQUESTS).setLevel(logging.WARNING if quiet else level)
    logging.captureWarnings(True)
    sys.excepthook = lambda *error: log.critical("The process failed", exc_info=error)
    threading.excepthook = lambda failure: log.error("A thread failed", exc_info=failure.exc_value)
