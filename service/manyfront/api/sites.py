"""Keeping other sites' pages out of a service that has no token, since a browser can reach loopback."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from manyfront.api.problems import problem
from manyfront.api.settings import Settings, is_loopback
from manyfront.domain.errors import shown


class OwnSiteOnly:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._allowed = {host.strip().lower() for host in settings.allowed_hosts.split(",") if host.strip()}
        # On an open network, only the user can know which names lead here.
        self._checks_host = is_loopback(settings.host) or bool(self._allowed)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (problem(403, refusal) if refusal else self._app)(scope, receive, send)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "localhost").lower()
        name = _host_name(f"//{host}")
        if self._checks_host and not (is_loopback(name) or name in self._allowed):  # DNS rebinding
            return f"This service is not {shown(name)}. Set MANYFRONT_TOKEN, or MANYFRONT_ALLOWED_HOSTS."
        origin = headers.get("origin")
        is_foreign = origin is not None and origin.lower().partition("://")[2] != host
        follows_link = scope["method"] == "GET" and headers.get("sec-fetch-dest") == "document"
        if is_foreign or (headers.get("sec-fetch-site") in ("cross-site", "same-site") and not follows_link):
            return "A page of another site may not use a service that has no token."
        return None


def _host_name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""
