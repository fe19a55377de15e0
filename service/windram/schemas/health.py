"""Answers of the health routes."""

from typing import Literal

from windram.model import Output


class Health(Output):
    """The service is well."""

    status: Literal["ok"]
    """Always `ok`; otherwise the answer is a 503."""
    version: str
    """Version of windram."""
