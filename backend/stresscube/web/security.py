"""The names under which the server answers, and what it tells browsers to forbid."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from stresscube.settings import Settings
from stresscube.web.problems import problem

# Plotly and the dialogs write styles inline, and Plotly saves charts through data: and blob: images.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; frame-src 'none'; worker-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_HEADERS_BEHIND_TLS = _HEADERS | {
    "Strict-Transport-Security": "max-age=31536000",
    "Cross-Origin-Opener-Policy": "same-origin",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?", re.ASCII)


def behind_tls(scope: Scope, settings: Settings) -> bool:
    """uvicorn takes the scheme from X-Forwarded-Proto if the proxy is one of FORWARDED_ALLOW_IPS."""
    return scope.get("scheme") == "https" or (settings.public_url or "").startswith("https:")


class SecurityHeaders:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                wanted = _HEADERS_BEHIND_TLS if behind_tls(scope, self._settings) else _HEADERS
                for name, value in wanted.items():
                    headers.setdefault(name, value)
            await send(message)

        await self._app(scope, receive, send_with_headers)


class HostCheck:
    """Stops a page whose owner points its name at this server. Nobody can do that with an IP address."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        public = urlsplit(settings.public_url or "").hostname
        names = ("localhost", socket.gethostname(), public, *settings.allowed_hosts)
        self._app, self._names = app, {name.lower().removesuffix(".") for name in names if name}

    def _is_own(self, host: str) -> bool:
        if not (match := _HOST.fullmatch(host.lower())):
            return False
        name = (match[1] or match[2]).removesuffix(".")
        if name in self._names:
            return True
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return False
        return True

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Some load balancers probe with no Host, which a browser never does.
        host = Headers(scope=scope).get("host") if scope["type"] == "http" else None
        answer = self._app
        if host is not None and not self._is_own(host):
            answer = problem(
                400,
                f"This server does not answer to the host {host[:300]!r}. If that is its own name, set "
                "STRESSCUBE_PUBLIC_URL to its address, or add the name to STRESSCUBE_ALLOWED_HOSTS.",
            )
        await answer(scope, receive, send)
