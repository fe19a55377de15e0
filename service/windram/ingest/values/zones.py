"""Turns a clock's readings into UTC."""

import re
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import Literal
from zoneinfo import available_timezones

import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.rows import Rows
from windram.ingest.values.date_spellings import ZONE_HOURS
from windram.ingest.values.side_values import stated_zone

_OFFSET = re.compile(r"(?:(?:UTC|GMT) ?)?([-+ ])(\d\d?)(?::?([0-5]\d))?", re.IGNORECASE | re.ASCII)
_IN_HEADING = re.compile(r"(?<![a-z])(?:UTC|GMT)(?:[+-][\d:]+)?(?![a-z])|(?<=[(\[])[^()\[\]]+(?=[)\]])", re.IGNORECASE)
_SHORT = re.compile(r"[A-Z]{1,2}[SD]T|BRT|MES?Z")


@dataclass(frozen=True)
class Zone:
    name: str
    # None where the clocks change.
    offset: timedelta | None = None

    def to_utc(self, local: pl.Series, repeat: Literal["earliest", "latest"]) -> pl.Series:
        """Null for a time that the clocks skipped."""
        if self.offset is not None:
            return (local - self.offset).dt.replace_time_zone("UTC")
        return local.dt.replace_time_zone(self.name, ambiguous=repeat, non_existent="null").dt.convert_time_zone("UTC")


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def zone_named(name: str) -> Zone | None:
    name = name.strip()
    if name.lower() in ("utc", "gmt", "z"):
        return Zone("UTC", timedelta())
    if name.lower() in ZONE_HOURS.keys() - _zone_names().keys():
        name = f"+{ZONE_HOURS[name.lower()]}"
    # A plus that was not escaped in a URL arrives as a space.
    if (found := _OFFSET.fullmatch(name)) and int(found[2]) <= 14:
        sign, hours, minutes = found[1].replace(" ", "+"), int(found[2]), int(found[3] or 0)
        offset = timedelta(hours=hours, minutes=minutes)
        return Zone(f"UTC{sign}{hours:02}:{minutes:02}", -offset if sign == "-" else offset)
    known = _zone_names().get(name.lower(), "")
    try:
        pl.Series(dtype=pl.Datetime).dt.replace_time_zone(known)
    except pl.exceptions.PolarsError:
        return None
    return Zone(known) if known else None


def file_zone(rows: Rows, fleet_zone: str) -> Zone:
    """The caller's zone; else the one in the first time's heading, in a column or above the table; else the fleet's."""
    header = rows.header
    timed = header.fields.get("started_at") or header.fields.get("occurred_at")
    headings = [header.headings.names[place] for place in timed.places] if timed else []
    name = rows.options.time_zone or zone_in_heading(" ".join(headings))
    name = name or (stated_zone(rows) if timed else None) or header.stated.get("timezone") or fleet_zone
    if zone := zone_named(name):
        return zone
    detail = f"{name[:80]!r} is no known time zone. Set `time_zone` to a name such as Europe/Lisbon, or to UTC+01:00."
    raise InvalidInputError("unknown_time_zone", detail, pointer="/time_zone")


def zone_in_heading(heading: str) -> str | None:
    """Also a short name such as PST, which stands for no one zone: to pass it over would shift every time."""
    return next((name for name in _IN_HEADING.findall(heading) if zone_named(name) or _SHORT.fullmatch(name)), None)
