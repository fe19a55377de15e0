"""Judges a column by its first cells: whether they are dates, numbers, flags, or words that we know."""

import re
from collections.abc import Callable
from typing import Literal, Self

import polars as pl

from windram.ingest import vocabulary
from windram.ingest.cells import tidy
from windram.ingest.values.parts import names_a_part

SAMPLED_CELLS = 200

Content = Literal[
    "moments",
    "counted_moments",
    "dates",
    "turbines",
    "parts",
    "clocks",
    "numbers",
    "lengths",
    "flags",
    "labels",
    "words",
    "codes",
    "ids",
    "numbered_names",
    "order_types",
    "conditions",
    "handling",
    "categories",
    "actions",
    "work_types",
    "plain_work_types",
    "order_statuses",
]

_CLOCK = re.compile(r"(?:1899-12-3[01][ T])?\d\d?[:h]\d\d(?::[\d.,]+)?(?: ?[ap]m)?", re.IGNORECASE)
_MOMENT = re.compile(
    r"(?!1899)(?:[^\W\d]{3,9}\.?,? ){0,2}(?:\d{1,4}[-./年] ?\d\d?[-./月] ?\d{1,4}|\d\d?\w{0,2},? \d{4}"
    r"|\d\d?\w{0,2}\.?[-/ ]?(?:de )?[^\W\d]{3,10}\.?[-/, ]*(?:de )?\d\d|\d{4}[-/ ][^\W\d]{3}[^\W\d]*[-/ ]\d)"
)
# Dates without marks, a spreadsheet's serials and Unix times. Any of them could be an order's number.
_COUNTED_MOMENT = re.compile(r"(?:19|20)\d\d[01]\d[0-3]\d(?:[T _]?\d{4,6})?|[2-6]\d{4}(?:[.,]\d+)?|1\d{9}(?:\d{3})?")
_TURBINE_NAME = re.compile(r"(?:.*[\W_])?(?:WTG?|WE[AC]|WKA|AE?G|T|E|Turbine|Mølle)[\W_]?\d{1,4}", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"[T ]\d\d?[:.h]\d\d")
_NUMBER = re.compile(r"\W{0,3}(?:[A-Z]{1,3}\W{0,2})?\d[\d.,' ]*(?:[eE][+-]?\d+)?\W{0,3}(?:[A-Za-z]{2,3}\.?)?")
_LENGTH = re.compile(r"\d+:\d\d|(?:1899|190\d)-|P?T?\d[\d.,]* ?[dhms]", re.IGNORECASE)
_CODE = re.compile(r"[A-Z]{0,4}[-_]?\d{1,4}[A-Z]?|[A-Z]{1,5}")


def _is_flag(text: str) -> bool:
    return vocabulary.flag(text) is not None


def is_moment(text: str) -> bool:
    return bool(_MOMENT.match(text))


_TESTS: dict[Content, Callable[[str], object]] = {
    "moments": is_moment,
    "dates": lambda text: is_moment(text) and not _TIME_OF_DAY.search(text.removesuffix(" 00:00:00")),
    "counted_moments": _COUNTED_MOMENT.fullmatch,
    "turbines": _TURBINE_NAME.fullmatch,
    "parts": names_a_part,
    "clocks": _CLOCK.fullmatch,
    "numbers": lambda text: _NUMBER.fullmatch(text) and not is_moment(text),
    "lengths": _LENGTH.match,
    "flags": _is_flag,
    "labels": lambda text: (
        len(text) <= 60 and not (_TIME_OF_DAY.search(text) or re.fullmatch(r"\d+[.,]\d*[1-9]", text))
    ),
    "words": lambda text: re.search(r"[^\W\d_]{3}", text) and not _is_flag(text),
    "codes": _CODE.fullmatch,
    "numbered_names": lambda text: (
        len(text) <= 30 and re.fullmatch(r"[^\W\d_][\w .-]*\d", text) and not is_moment(text)
    ),
    # As SAP ships them, and as companies name their own.
    "order_types": re.compile(r"(?:Z?PM|Z[A-Z]|YB|[CEP]M)\d\d").fullmatch,
    "ids": lambda text: len(text) <= 40 and re.search(r"\d", text) and text.count(" ") < 2 and not is_moment(text),
    "conditions": vocabulary.condition,
    "handling": vocabulary.is_handling,
    "categories": vocabulary.category,
    "actions": vocabulary.action,
    "work_types": lambda text: vocabulary.planned_work(text) is not None,
    "plain_work_types": lambda text: len(text) <= 40 and vocabulary.planned_work(text, outright=True) is not None,
    "order_statuses": lambda text: len(text) <= 60 and vocabulary.cancelled(text) is not None,
}


class Samples:
    """The first filled cells of each column below a row of headings."""

    def __init__(self, rows: pl.Series) -> None:
        self._rows = rows
        self._cells: dict[int, list[str]] = {}
        self._shares: dict[tuple[int, Content], float] = {}

    @classmethod
    def none(cls) -> Self:
        return cls(pl.Series(dtype=pl.List(pl.String)))

    def cells(self, place: int) -> list[str]:
        if place not in self._cells:
            column = tidy(self._rows.list.get(place, null_on_oob=True).str.head(200))
            self._cells[place] = column.drop_nulls().head(SAMPLED_CELLS).to_list()
        return self._cells[place]

    def share(self, place: int, content: Content) -> float:
        if (place, content) not in self._shares:
            cells = self.cells(place)
            passing = {text for text in set(cells) if _TESTS[content](text)}
            self._shares[place, content] = sum(text in passing for text in cells) / max(1, len(cells))
        return self._shares[place, content]

    def repeat(self, place: int) -> bool:
        """Whether the column has at most half as many values as cells."""
        return 0 < 2 * len(set(self.cells(place))) <= len(self.cells(place))

    def hold(self, place: int, *contents: Content) -> bool:
        """Whether most of the column's cells are of one of these kinds."""
        return any(self.share(place, content) > 0.5 for content in contents)
