"""Times and lists of names, as dashboards write them in a query."""

import re
from collections.abc import Collection, Iterable
from datetime import UTC, date, datetime, timedelta
from typing import Annotated

from pydantic import AfterValidator, Field, PlainValidator, TypeAdapter

from windram.fleet.calendar import start_of_day
from windram.model import Timestamp

_TIMESTAMP = TypeAdapter[datetime](Timestamp)
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
# From 1973 on. A shorter number is more likely seconds, a year, or a date without its dashes.
_UNIX_MILLISECONDS = re.compile(r"[1-9]\d{11,12}", re.ASCII)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def _read_time(value: object) -> datetime | date:
    text = str(value)
    if _DATE.fullmatch(text):
        day = date.fromisoformat(text)
        if not date(1900, 1, 1) < day < date(2201, 1, 1):
            raise ValueError("the year must lie between 1900 and 2200")
        return day
    if _UNIX_MILLISECONDS.fullmatch(text):
        value = _EPOCH + timedelta(milliseconds=int(text))
    elif text[4:5] != "-":
        raise ValueError("write 2024-03-01T00:00:00Z, a date such as 2024-03-01, or Unix time in milliseconds")
    return _TIMESTAMP.validate_python(value)


def _without_nul(text: str) -> str:
    if "\x00" in text:
        raise ValueError("text may not hold a NUL character")
    return text


# A date stays one until `instant_of` gives it a zone.
QueryTime = Annotated[datetime | date, PlainValidator(_read_time, json_schema_input_type=datetime | date | int)]
# One name, or several with commas between; `split_names` tells which.
NameList = Annotated[str, Field(min_length=1, max_length=60_000), AfterValidator(_without_nul)]


def instant_of(time: datetime | date | None, time_zone: str) -> datetime | None:
    return time if time is None or isinstance(time, datetime) else start_of_day(time, time_zone)


def split_names(given: Iterable[str], known: Collection[str]) -> list[str]:
    """The names in lists such as `T1,T3`. A text that is itself a known name stays whole, commas and all."""
    names: list[str] = []
    for text in given:
        parts = [text] if text in known else [part if part in known else part.strip() for part in text.split(",")]
        names += [part for part in parts if part] or [text]
    return list(dict.fromkeys(names))
