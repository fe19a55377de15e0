"""Logs as one JSON object a line, on standard error."""

import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime

from pydantic_core import to_json

from windram.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_STANDARD_FIELDS = frozenset(vars(logging.makeLogRecord({}))) | {"message", "color_message"}


class JsonFormatter(logging.Formatter):
    def __init__(self, secrets: list[str]) -> None:
        super().__init__()
        self._secrets = secrets

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": self._masked(record.getMessage()),
            "request_id": request_id.get(),
        }
        line |= {name: value for name, value in vars(record).items() if name not in _STANDARD_FIELDS}
        if record.exc_info:
            line["exception"] = self._masked(self.formatException(record.exc_info))
        return to_json({name: value for name, value in line.items() if value is not None}, fallback=str).decode()

    def _masked(self, text: str) -> str:
        # Our own messages hold no secret; a library's may.
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return text


def configure_logs(settings: Settings, database_password: str | None) -> None:
    secrets = [settings.api_key.get_secret_value() if settings.api_key else None, database_password]
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter([secret for secret in secrets if secret]))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("windram").setLevel(settings.log_level.upper())
    logging.captureWarnings(True)
    # DBOS adds a plain-text handler unless its logger has one.
    dbos = logging.getLogger("dbos")
    dbos.handlers, dbos.propagate = [handler], False
