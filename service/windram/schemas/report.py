"""The query of the report for a manager."""

from typing import Self

from pydantic import model_validator

from windram.model import Input
from windram.schemas.query_values import QueryTime


class ReportQuery(Input):
    start: QueryTime | None = None
    """Start of the period whose losses are shown: a time, a date in the fleet's zone, or Unix milliseconds.
    With neither `start` nor `end`, it is the time that has both a status log and production, or else a status log, or
    else a logbook."""
    end: QueryTime | None = None
    """End of that period, exclusive."""

    @model_validator(mode="after")
    def _period_runs_forward(self) -> Self:
        if self.start and self.end and type(self.start) is type(self.end) and self.end <= self.start:
            raise ValueError("`end` must come after `start`")
        return self
