"""Takes out of a cell's text what saving, pasting and typing put in."""

import re
import unicodedata
from collections.abc import Callable

import polars as pl

_NO_VALUE = r"(?i)^(?:[-–—:]*|n/?a|nan|nat|null|none|\\N)$"
# Terminal colours, control characters but tab and line break, and marks of no width.
_INVISIBLE = r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\u00ad\u200b\u200e\u200f\u2060\ufeff]|_x000D_"
_ODD_SPACE = r"[\u00a0\u2007\u2009\u202f]"

SPREADSHEET_ERROR = r"(?i)^(?:#(?:N/A|NV|[A-Z/0]+[!?])|#{3,}|[+-]?inf(?:inity)?)$"


def by_distinct(change: Callable[[pl.Series], pl.Series], cells: pl.Series) -> pl.Series:
    """Where cells repeat, each is changed once, and equal ones then share their text in memory."""
    values = cells.unique()
    if 2 * len(values) >= len(cells):
        return change(cells)
    changed = change(values)
    return cells.replace_strict(values, changed, return_dtype=changed.dtype)


def tidy(cells: pl.Series) -> pl.Series:
    """Trimmed text in one Unicode form, or null where the cell says that it has no value."""
    if cells.str.contains(r"[^ -~]|_x000D_").any():
        cells = cells.str.replace_all(_INVISIBLE, "").str.replace_all(_ODD_SPACE, " ").str.normalize("NFC")
    cells = cells.str.strip_chars()
    if cells.str.starts_with('="').any():
        # The way to make a spreadsheet keep leading zeros.
        cells = cells.str.replace(r'^="([^"]*)"$', "${1}")
    return blank_where(cells, cells.str.contains(_NO_VALUE))


def as_written(cells: pl.Series) -> pl.Series:
    """The text unchanged, in a copy that does not keep the rest of its row in memory. No database holds a NUL."""
    return blank_where(cells.str.replace_all("\x00", "\ufffd", literal=True) + "", cells == "")


def blank_where(cells: pl.Series, mask: pl.Series) -> pl.Series:
    if not mask.any():
        return cells
    return pl.select(pl.when(mask).then(None).otherwise(cells).alias(cells.name)).to_series()


def plain_digits(cells: pl.Series) -> pl.Series:
    """Full-width digits and typographic dashes as their plain forms."""
    if not cells.str.contains(r"[^ -~]").any():
        return cells
    return cells.str.normalize("NFKC").str.replace_all("[‐–—−]", "-")


def word_key(text: str) -> str:
    """Letters and digits only, in lower case and without accents: how headings and keywords are compared."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def distinct(cells: pl.Series) -> list[str]:
    return cells.drop_nulls().unique(maintain_order=True).to_list()


def translate(cells: pl.Series, meaning: Callable[[str], object], dtype: type[pl.DataType] = pl.String) -> pl.Series:
    """Calls `meaning` once for each distinct value, of which a column of names or codes has few."""
    values = distinct(cells)
    meanings = pl.Series([meaning(value) for value in values], dtype=dtype)
    if not values:
        return cells if dtype is pl.String else meanings.extend_constant(None, len(cells))
    return cells.replace_strict(pl.Series(values), meanings, default=None, return_dtype=dtype)


def first_given(first: pl.Series, *others: pl.Series | str | bool | None) -> pl.Series:
    """Row by row, the first choice that is not null. A column is copied only where two are mixed."""
    for other in others:
        if other is None or not first.has_nulls() or (isinstance(other, pl.Series) and not other.count()):
            continue
        if isinstance(other, pl.Series) and not first.count():
            first = other
        else:
            first = pl.select(pl.lit(first).fill_null(pl.lit(other))).to_series()
    return first
