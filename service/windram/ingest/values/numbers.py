"""Numbers as people write them: with a decimal point or comma, thousands marks and a currency."""

import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.cells import first_given, plain_digits
from windram.ingest.questions import ask
from windram.ingest.rows import Rows, name_values
from windram.model import LARGEST_NUMBER
from windram.schemas.import_options import DecimalMark, ImportField
from windram.schemas.import_reading import QuestionChoice

_CURRENCY = r"(?i)(?:US|R|A|C)?\p{Sc}|EUR|USD|GBP|CHF|DKK|SEK|NOK|PLN|CAD|AUD|BRL|INR|CNY|JPY|kr\.?|zł"
_SYMBOLS = {"€": "EUR", "$": "USD", "US$": "USD", "£": "GBP"}


def read_numbers(
    rows: Rows, field: ImportField, text: pl.Series, *, lone_mark_is_decimal: bool | None = None
) -> pl.Series:
    """`text` is the field without its units. `lone_mark_is_decimal` settles 1,250 where only one size is plausible."""
    bare = plain_digits(text).str.replace_all(r"(\d)[ '’](\d{3})", "${1}${2}").str.strip_chars()
    # Accounts write a negative amount in brackets, or with the sign last.
    bare = bare.str.replace(r"^\((.*)\)$|^(.*\d)-$", "-${1}${2}")
    point, comma = parse_numbers(bare, ".", ","), parse_numbers(bare, ",", ".")
    mark = rows.options.decimal_mark
    if mark:
        numbers = point if mark == "point" else comma
    elif lone_mark_is_decimal is not None:
        numbers = pl.select(
            (pl.min_horizontal if lone_mark_is_decimal else pl.max_horizontal)(point, comma.alias("c"))
        )[:, 0]
    else:
        mark = _settle_mark(rows, field, point, comma)
        numbers = first_given(comma, point) if mark == "comma" else first_given(point, comma)
    rows.decimal_mark = mark or rows.decimal_mark
    readable = (numbers.abs() <= LARGEST_NUMBER).fill_null(False)
    expected = f" with a decimal {rows.options.decimal_mark}" if rows.options.decimal_mark else ""
    rows.reject(text.is_not_null() & ~readable, field, "bad_number", f"Not a number{expected}.")
    rows.reject(numbers < 0, field, "negative_number", "The number may not be negative.")
    return rows.if_read(field, numbers)


def read_money(rows: Rows, field: ImportField) -> pl.Series:
    text = rows.text(field)
    currencies = text.str.extract(_CURRENCY, 0).str.to_uppercase().replace(_SYMBOLS).drop_nulls()
    if currencies.n_unique() > 1:
        rows.warn("mixed_currencies", f"Costs are in {name_values(currencies)}, and were not converted. Use one.")
    return read_numbers(rows, field, text.str.replace(_CURRENCY, "").str.replace(r"[.,]--?\s*$", ""))


def parse_numbers(text: pl.Series, decimal: str, thousands: str) -> pl.Series:
    """Null where the text is no number with these marks."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}"
    fraction = rf"(?:[{decimal}]\d*)?"
    # No program writes thousands marks before an exponent.
    fits = text.str.contains(rf"^[+-]?(?:{grouped}{fraction}|\d*{fraction}(?:[eE][+-]?\d+)?)$")
    plain = text.str.replace_all(thousands, "", literal=True).str.replace(decimal, ".", literal=True)
    return pl.select(pl.when(fits).then(plain.cast(pl.Float64, strict=False))).to_series()


def _settle_mark(rows: Rows, field: ImportField, point: pl.Series, comma: pl.Series) -> DecimalMark | None:
    """By the values that can be read only one way."""
    has_point = (point.is_not_null() & comma.is_null()).any()
    has_comma = (comma.is_not_null() & point.is_null()).any()
    if has_point != has_comma:
        return "point" if has_point else "comma"
    open_to_both = (point != comma).fill_null(False) & rows.accepted
    if not open_to_both.any():
        return None
    example = rows.example(open_to_both, field)
    grid = rows.header.grid
    if not has_comma and (grid.sheet or grid.delimiter == "comma"):
        if (point > comma).any() or not (grid.sheet or rows.header.verbatim):
            rows.warn("decimal_mark_assumed", f"{example} was read with a decimal point. If wrong, set `decimal_mark`.")
        return "point"
    detail = f"The mark in {example} may stand for decimals or for thousands. Set `decimal_mark` to `point` or `comma`."
    if rows.by_words(field) and rows.is_optional(field):
        rows.reject(open_to_both, field, "ambiguous_numbers", detail)
        labels = {"point": "1.250 is one and a quarter", "comma": "1.250 is twelve hundred and fifty"}
        choices = [QuestionChoice(label=label, options={"decimal_mark": mark}) for mark, label in labels.items()]
        question = f"Does the mark in {example} stand for decimals or for thousands?"
        ask(rows, "decimal_mark", rows.heading(field), question, "Such cells were left unread", open_to_both, choices)
        return None
    raise InvalidInputError("ambiguous_numbers", detail, pointer="/decimal_mark", choices=["point", "comma"])
