"""How a report's rows are cut: by turbine, component, day, month or year, in any combination."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, Self, TypeVar

import polars as pl

from windram.errors import LimitError
from windram.fleet.calendar import LABEL_LENGTHS, Calendar, Period
from windram.fleet.spans import divide
from windram.model import Output

MAX_ROWS = 100_000

GroupBy = Literal["turbine", "component", "day", "month", "year", "fleet"]


class Row(Output):
    turbine: str | None = None
    """The turbine; null in a row for all."""
    component: str | None = None
    """The component; null in a row for all, or for the one that was asked for."""
    month: str | None = None
    """The month in the report's time zone, such as 2024-03; null unless the report is by month."""
    day: str | None = None
    """The day in that zone, such as 2024-03-04; null unless the report is by day."""
    year: str | None = None
    """The year in that zone, such as 2024; null unless the report is by year."""


SomeRow = TypeVar("SomeRow", bound=Row)


@dataclass(frozen=True)
class Grouping:
    """What has a row of its own. The calendar's unit is the shortest period among `by`."""

    by: Collection[GroupBy]
    calendar: Calendar

    @classmethod
    def over(cls, by: Collection[GroupBy], start: datetime, end: datetime, time_zone: str) -> Self:
        unit: Period = next((period for period in LABEL_LENGTHS if period in by), "year")
        return cls(by, Calendar.over(start, end, time_zone, unit))

    @property
    def periods(self) -> list[Period]:
        return [period for period in LABEL_LENGTHS if period in self.by]

    @property
    def keys(self) -> list[str]:
        return [key for key in ("turbine", "year", "month", "day", "component") if key in self.by]

    @property
    def time_keys(self) -> list[str]:
        """All components of a turbine share its time."""
        return [key for key in self.keys if key != "component"]

    def cut(self, spans: pl.DataFrame) -> pl.DataFrame:
        """A span that runs into another period begins nothing there."""
        if not self.periods:
            return spans
        flags = pl.selectors.starts_with("begins_").as_expr()
        return self._with_longer_periods(self.calendar.cut(spans).with_columns(flags & pl.col("is_first_piece")))

    def with_periods(self, frame: pl.DataFrame, times: pl.Series) -> pl.DataFrame:
        """The frame with the labels of the periods in which `times` lie."""
        return self._with_longer_periods(frame.with_columns(self.calendar.label(times))) if self.periods else frame

    def _with_longer_periods(self, frame: pl.DataFrame) -> pl.DataFrame:
        shortest, *longer = self.periods
        label = pl.col(shortest).cast(pl.String)
        return frame.with_columns(label.str.head(LABEL_LENGTHS[period]).alias(period) for period in longer)

    def for_each_component(self, rows: pl.DataFrame, components: Sequence[str]) -> pl.DataFrame:
        if "component" not in self.by:
            return rows
        require_room(rows.height * len(components))
        return rows.join(pl.DataFrame({"component": components}, {"component": pl.String}), how="cross")


def sum_by(frame: pl.DataFrame, keys: Sequence[str], *sums: pl.Expr, **named_sums: pl.Expr) -> pl.DataFrame:
    """One row in all if there are no keys. The keys come back as plain text, so that tallies can be stacked."""
    if not keys:
        return frame.select(*sums, **named_sums)
    return frame.group_by(keys).agg(*sums, **named_sums).with_columns(pl.col(keys).cast(pl.String))


def beside(rows: pl.DataFrame, sums: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """The sums of each row, which are zero where there are none."""
    joined = rows.join(sums, keys, "left") if keys else rows.join(sums, how="cross")
    return joined.with_columns(pl.col([name for name in sums.columns if name not in keys]).fill_null(0))


def in_order(rows: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """By the keys, with T2 before T10; rows that agree in them keep their order."""
    require_room(rows.height)
    if not keys:
        return rows
    ranks = (pl.col(key).cast(pl.Enum(sorted(rows[key].unique(), key=_naturally))) for key in keys)
    return rows.sort(ranks, maintain_order=True)


def _naturally(name: str) -> tuple[str, str]:
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


def ratio(numerator: pl.Expr, denominator: pl.Expr) -> pl.Expr:
    return pl.when(denominator > 0).then(divide(numerator, denominator))


def as_rows(row_type: type[SomeRow], rows: pl.DataFrame) -> list[SomeRow]:
    fields = [name for name in row_type.model_fields if name in rows.columns]
    return [row_type(**row) for row in rows.select(fields).iter_rows(named=True)]


def require_room(rows: int, most: int = MAX_ROWS) -> None:
    if rows > most:
        raise LimitError(
            f"This report would take more than {most:,} rows. Group it `by` less, choose fewer turbines, or shorten "
            "the window with `start` and `end`."
        )
