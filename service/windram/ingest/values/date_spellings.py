"""Reads dates and times in their many spellings.

Values that differ only in their digits share a shape, such as `00.00.0000 00:00`. A pattern is matched once for each
shape, and the digits of all its values are then read by position.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self, get_args

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windram.ingest.cells import as_written, by_distinct, word_key
from windram.schemas.import_options import DateOrder

Moments = NDArray[np.datetime64]
Integers = NDArray[np.int64]

FIRST_YEAR, LAST_YEAR = 1900, 2200
SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
NO_MOMENT = np.datetime64("NaT", "us")
_SECOND = np.timedelta64(1_000_000, "us")
# A real column has a few hundred at most; the values of rarer shapes are left unread.
_MAX_SHAPES = 5000
_BATCH_ROWS = 100_000
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)

_MONTH_NAMES = (
    "jan january januar janvier janv enero ene janeiro gennaio gen januari",
    "feb february februar fevrier fevr fev febrero fevereiro febbraio februari",
    "mar march marz mrz mars marzo marco maart mrt marts",
    "apr april avril avr abril abr aprile",
    "may mai mayo maio maggio mag mei maj",
    "jun june juni juin junio junho giugno giu",
    "jul july juli juillet juil julio julho luglio lug",
    "aug august aout agosto ago augustus augusti",
    "sep sept september septembre septiembre setembro set settembre",
    "oct october oktober okt octobre octubre outubro out ottobre ott",
    "nov november novembre noviembre novembro",
    "dec december dezember dez decembre diciembre dic dezembro dicembre",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}

_NAME = r"(?P<month_name>[^\W\d_]{3,10})\.?"
_ORDINAL = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_DATES = (
    r"(?P<year>0000)[-/.年] ?(?P<month>00?)[-/.月] ?(?P<day>00?)[日.]?",
    r"(?P<first>00?)(?P<mark>[-/.]) ?(?P<middle>00?)(?P=mark) ?(?P<last>0000|00)",
    rf"{_ORDINAL}[-/ ]?(?:de )?{_NAME}[-/, ]*(?:de )?(?P<year>0000|00)",
    rf"{_NAME}[-/ ]?{_ORDINAL}[-/, ]+(?P<year>0000|00)",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    r"(?P<serial>00000)",
)
_CLOCK = (
    r"(?:T|,? +|[-_:]| at | - )(?P<hour>00?)[:.h](?P<minute>00?)"
    r"(?:[:.](?P<second>00?)(?:[.,:](?P<fraction>0{1,6})0*)?)?(?: ?(?P<half>[ap])\.?m\.?)?"
)
_COMPACT = r"(?P<year>0000)(?P<month>00)(?P<day>00)[T _]?(?P<hour>00)(?P<minute>00)(?P<second>00)?"
_ZONE = rf"(?: ?(?P<zone>{'|'.join(ZONE_HOURS)}))?(?: ?(?P<sign>[+-])(?P<hours>00?)(?::?(?P<minutes>00))?)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_YEAR_LAST = rf"{_WEEKDAY}{_NAME} +{_ORDINAL}{_CLOCK}{_ZONE} (?P<year>0000)"
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in [*(f"{_WEEKDAY}{date}(?:{_CLOCK}{_ZONE})?" for date in _DATES), _COMPACT + _ZONE, _YEAR_LAST]
]
_PLAIN_ISO = r"^(?:19|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-5][0-9]$"
_SERIAL = re.compile(r"00000[.,]0+|0[.,]0+E\+?0+", re.IGNORECASE)
_UNIX = re.compile(r"0{10}(?:\.0+)?|0{13}")


@dataclass(frozen=True)
class Spelt:
    """A column of times as written, before day and month are told apart and a zone is applied."""

    # The clock's reading under each order; alike in all where the spelling leaves no doubt, NaT where impossible.
    readings: dict[DateOrder, Moments]
    # East of UTC; NaN where the value names no zone.
    offset_minutes: NDArray[np.float32]
    # The year does not come first, and the month has no name.
    open_order: NDArray[np.bool_]
    dotted: NDArray[np.bool_]
    short_year: NDArray[np.bool_]
    date_only: NDArray[np.bool_]

    @classmethod
    def empty(cls, size: int) -> Self:
        readings: dict[DateOrder, Moments] = {order: np.full(size, NO_MOMENT) for order in get_args(DateOrder)}
        return cls(readings, np.full(size, np.nan, np.float32), *(np.zeros(size, bool) for _ in range(4)))

    def with_own_offset(self, local: pl.Series) -> pl.Series:
        """One of the readings in UTC; null where the value names no zone."""
        microseconds = pl.Series(self.offset_minutes, nan_to_null=True).cast(pl.Int64) * 60_000_000
        return (local - microseconds.cast(pl.Duration("us"))).dt.replace_time_zone("UTC")


def read_spellings(text: pl.Series, order: DateOrder | None = None) -> Spelt:
    """Without `order`, a year of two digits comes last unless dashes follow it."""
    spelt = Spelt.empty(len(text))
    if _read_plain_iso(spelt, text):
        return spelt
    groups = pl.DataFrame({"shape": _shapes(text)}).with_row_index("rows").group_by("shape").agg("rows")
    groups = groups.filter(pl.col("shape").str.len_chars() <= 64)
    groups = groups.sort(pl.col("rows").list.len(), "shape", descending=True).head(_MAX_SHAPES)
    for shape, rows in zip(groups["shape"], groups["rows"], strict=True):
        match = next(filter(None, (pattern.fullmatch(shape) for pattern in _PATTERNS)), None)
        for places in _batches(rows):
            if _SERIAL.fullmatch(shape) or _UNIX.fullmatch(shape):
                _read_count(spelt, places.to_numpy(), text.gather(places), shape)
            elif match:
                _read_calendar(spelt, places.to_numpy(), _Digits(text.gather(places), match), order)
    return spelt


def _read_plain_iso(spelt: Spelt, text: pl.Series) -> bool:
    """The commonest spelling of large logs, which polars reads in a fraction of the time. All values or none."""
    if len(text) < _BATCH_ROWS or not text.str.contains(_PLAIN_ISO).all():
        return False
    moments = text.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="us", strict=False, cache=False)
    if moments.null_count() > text.null_count():
        return False
    spelt.readings.update(dict.fromkeys(spelt.readings, moments.to_numpy(writable=True)))
    return True


def _batches(column: pl.Series) -> Iterator[pl.Series]:
    return (column.slice(first, _BATCH_ROWS) for first in range(0, len(column), _BATCH_ROWS))


def _shapes(text: pl.Series) -> pl.Series:
    shapes = text.clear()
    for batch in _batches(text):
        # One long text is translated many times faster than its values one by one. No cell holds a NUL.
        joined = batch.fill_null("").str.join("\x00").item()
        split = pl.Series([joined.encode().translate(_DIGITS_TO_ZERO).decode()]).str.split("\x00")[0]
        shapes.append(by_distinct(as_written, split))
    return shapes


def _read_count(spelt: Spelt, places: Integers, values: pl.Series, shape: str) -> None:
    """Days since the spreadsheets' epoch, or seconds or milliseconds since 1970 in UTC."""
    count = values.str.replace(",", ".", literal=True).cast(pl.Float64).to_numpy()
    if _UNIX.fullmatch(shape):
        seconds = count / 1000 if shape == "0" * 13 else count
        # Larger counts would be confused with a date and hour written without marks.
        moments = np.where(seconds < 1.9e9, np.round(seconds * 1000), 0).astype("datetime64[ms]")
        moments, spelt.offset_minutes[places] = np.where(seconds < 1.9e9, moments, NO_MOMENT), 0
    else:
        plausible = (count >= 10_000) & (count < 100_000)
        seconds = np.round(np.where(plausible, count, 0) * 86_400).astype(np.int64)
        moments = np.where(plausible, SPREADSHEET_EPOCH + seconds * _SECOND, NO_MOMENT)
    for reading in spelt.readings.values():
        reading[places] = moments


class _Digits:
    """The numbers in values of one shape, by the name of their group in the pattern."""

    def __init__(self, values: pl.Series, match: re.Match[str]) -> None:
        self._match = match
        self._characters = np.frombuffer(values.str.join().item().encode("ascii", "replace"), np.uint8).reshape(
            len(values), -1
        )

    def written(self, group: str) -> str:
        return self._match.groupdict().get(group) or ""

    def __getitem__(self, group: str) -> Integers:
        number = np.zeros(len(self._characters), np.int64)
        for place in range(*self._match.span(group)) if self.written(group) else ():
            number = 10 * number + (self._characters[:, place] - ord("0"))
        return number

    def year(self, group: str) -> Integers:
        year = self[group]
        return year if len(self.written(group)) == 4 else year + np.where(year < 70, 2000, 1900)


def _read_calendar(spelt: Spelt, places: Integers, digits: _Digits, order: DateOrder | None) -> None:
    time_of_day = _time_of_day(digits)
    spelt.date_only[places] = not digits.written("hour")
    if digits.written("zone") or digits.written("sign"):
        shift = (60 * digits["hours"] + digits["minutes"]) * (-1 if digits.written("sign") == "-" else 1)
        spelt.offset_minutes[places] = 60 * ZONE_HOURS.get(digits.written("zone").lower(), 0) + shift
        time_of_day[(np.abs(shift) > 14 * 60) | (digits["minutes"] > 59)] = np.timedelta64("NaT", "us")
    if mark := digits.written("mark"):
        first, middle, last, year = digits["first"], digits["middle"], digits["last"], digits.year("last")
        short_year = len(digits.written("last")) == 2
        spelt.open_order[places], spelt.dotted[places], spelt.short_year[places] = True, mark == ".", short_year
        spelt.readings["day_first"][places] = _date(year, middle, first) + time_of_day
        spelt.readings["month_first"][places] = _date(year, first, middle) + time_of_day
        if short_year and (mark == "-" or order == "year_first"):
            spelt.readings["year_first"][places] = _date(digits.year("first"), middle, last) + time_of_day
        return
    if digits.written("serial"):
        date = np.where(digits["serial"] >= 10_000, SPREADSHEET_EPOCH + 86_400 * digits["serial"] * _SECOND, NO_MOMENT)
    else:
        month = digits["month"] + _MONTHS.get(word_key(digits.written("month_name")), 0)
        date = _date(digits.year("year"), month, digits["day"])
    for reading in spelt.readings.values():
        reading[places] = date + time_of_day


def _time_of_day(digits: _Digits) -> NDArray[np.timedelta64]:
    hour, minute, second = digits["hour"], digits["minute"], digits["second"]
    valid = (minute < 60) & (second < 60) & ((hour < 24) | ((hour == 24) & (minute + second == 0)))
    if half := digits.written("half").lower():
        valid &= (hour >= 1) & (hour <= 12)
        hour = hour % 12 + (12 if half == "p" else 0)
    fraction = digits["fraction"] * 10 ** (6 - len(digits.written("fraction")))
    microseconds = (3600 * hour + 60 * minute + second) * 1_000_000 + fraction
    return np.where(valid, microseconds.astype("timedelta64[us]"), np.timedelta64("NaT", "us"))


def _date(year: Integers, month: Integers, day: Integers) -> Moments:
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    date = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    valid &= date.astype("datetime64[M]") == months
    return np.where(valid, date.astype("datetime64[us]"), NO_MOMENT)
