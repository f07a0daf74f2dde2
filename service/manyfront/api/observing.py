"""A log line and metrics for each request. Neither holds a token, a query or a body."""

import json
import logging
import time
from typing import Any

from prometheus_client import Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from manyfront.api.problems import problem
from manyfront.domain.trial import timestamp

log = logging.getLogger("manyfront.requests")

_REQUESTS = Counter("manyfront_requests", "Requests answered", ["route", "status"])
_SECONDS = Histogram("manyfront_request_seconds", "Time to answer a request", ["route"])
_PROBES = ("/healthz", "/readyz", "/metrics")
_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "color_message"}


class JsonLines(logging.Formatter):
    """One JSON object a line, with the record's `extra` fields."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": timestamp(record.created),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
        }
        line |= {name: value for name, value in vars(record).items() if name not in _STANDARD_FIELDS}
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def logging_config(level: str) -> dict[str, Any]:
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": f"{__name__}.JsonLines"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {"manyfront": {"level": level.upper()}},
    }


class Observed:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        status, started = 0, time.perf_counter()

        async def send_noted(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-content-type-options", b"nosniff")]
            await send(message)

        try:
            return await self._app(scope, receive, send_noted)
        except Exception:
            if status:
                raise  # the server cuts the connection, so that half an export cannot pass for a whole one
            log.exception("A request failed")
            return await problem(500, "The service failed. Its log says why.")(scope, receive, send_noted)
        finally:
            _record(scope, status, time.perf_counter() - started)


def _record(scope: Scope, status: int, seconds: float) -> None:
    route = getattr(scope.get("route"), "name", "other")
    _REQUESTS.labels(route, status).inc()
    _SECONDS.labels(route).observe(seconds)
    fields = {
        "method": scope["method"],
        "path": scope["path"],
        "status": status,
        "seconds": round(seconds, 4),
    }
    log.log(logging.DEBUG if scope["path"] in _PROBES else logging.INFO, "request", extra=fields)
