"""How a result shows itself: as text in a terminal, and as HTML with its charts in a notebook."""

import base64
import dataclasses
import html
import os
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from pathlib import Path
from typing import Any, ClassVar, Self, cast

import polars as pl
from pydantic import BaseModel, ConfigDict, PrivateAttr

from windram.charts.chart import Chart
from windram.charts.labels import number, plain
from windram.errors import InvalidInputError
from windram.library.arguments import request_from
from windram.model import Bounds, Result
from windram.schemas.charts import ChartOptions

_WIDTH = 100
_MOST_ROWS = 12
_MOST_VALUES = 6
_WIDEST_CELL = 60
_DIGITS = 4


@dataclass(frozen=True)
class Picture:
    """One chart of a result. A notebook shows it, and `save` writes it to a file."""

    chart: Chart

    def save(self, path: str | os.PathLike[str], *, width: int = 800, height: int = 450) -> None:
        """Write an `.svg` or `.png` file; the size is in pixels."""
        file = Path(path).expanduser()
        if file.suffix.lower() not in (".svg", ".png"):
            raise InvalidInputError("invalid_request", "Save a chart under a name that ends in .svg or .png.")
        file.write_bytes(self._drawn(format=file.suffix.lower()[1:], width=width, height=height))

    def _repr_html_(self) -> str:
        source = f"data:image/svg+xml;base64,{base64.b64encode(self._drawn()).decode()}"
        return f'<img src="{source}" alt="{html.escape(self.chart.title)}" style="max-width: 100%">'

    def __repr__(self) -> str:
        return f"<Picture: {plain(self.chart.title)}>"

    def _drawn(self, **options: Any) -> bytes:
        # matplotlib takes a second to load, which a script that draws nothing should not pay.
        from windram.charts.rendering import render

        return render(self.chart, request_from(ChartOptions, options))


@dataclass(frozen=True)
class _Drawing:
    """Draws only when asked, and makes no two results differ."""

    charts: Callable[[], list[Chart]] = dataclasses.field(compare=False)


@dataclass(frozen=True)
class _Table:
    headings: list[str]
    rows: list[list[str]]
    rows_left_out: int


class Readable(Result):
    """A route's result that prints its main figures and its warnings. Every other field is there as an attribute."""

    model_config = ConfigDict(defer_build=True)

    # The fields to print, and for a list of rows its columns; by default all that are filled.
    printed: ClassVar[Sequence[str]] = ()
    printed_columns: ClassVar[Mapping[str, Sequence[str]]] = {}

    _drawing: _Drawing = PrivateAttr(_Drawing(list))

    @classmethod
    def of(cls, result: BaseModel, charts: Callable[[], list[Chart]] = list) -> Self:
        """`charts` makes those that take more than the result to draw."""
        readable = cast("Self", cls.model_construct(result.model_fields_set, **dict(result)))
        readable._drawing = _Drawing(charts)
        return readable

    def to_frame(self, field: str | None = None) -> pl.DataFrame:
        """A list of rows as a polars data frame; by default the first that is printed."""
        name = field or next((name for name in self.printed if isinstance(getattr(self, name, None), list)), "")
        if not isinstance(rows := getattr(self, name, None), list) or not all(
            isinstance(row, BaseModel) for row in rows
        ):
            lists = [
                name for name, value in self if isinstance(value, list) and value and isinstance(value[0], BaseModel)
            ]
            raise InvalidInputError("invalid_request", f"Name a list of rows: {', '.join(lists)}.", choices=lists)
        return pl.DataFrame([row.model_dump() for row in rows], infer_schema_length=None)

    def charts(self) -> list[Picture]:
        """The pictures that a notebook shows for this result."""
        return [Picture(chart) for chart in self._charts()]

    def _charts(self) -> list[Chart]:
        return self._drawing.charts()

    def text(self, *, with_other_fields: bool = True) -> str:
        """What `print` shows. Its last line names the fields that are not shown."""
        parts = list(self._parts())
        indent = max((len(name) for name, part in parts if isinstance(part, str)), default=0) + 2
        lines = []
        for name, part in parts:
            lines += [_hanging(name.ljust(indent), part)] if isinstance(part, str) else [name, *_table_lines(part)]
        lines += [_hanging(f"{label}: ", note) for label, note in self._notes()]
        if with_other_fields and (others := self._other_fields()):
            lines.append(_hanging("also: ", ", ".join(others)))
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return self.text()

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        left = 'style="text-align: left; vertical-align: top"'
        parts = [(name, html.escape(part) if isinstance(part, str) else _html_of(part)) for name, part in self._parts()]
        parts += [(label, html.escape(note)) for label, note in self._notes()]
        rows = "".join(f"<tr><th {left}>{name}</th><td {left}>{part}</td></tr>" for name, part in parts)
        # Without the classes, a notebook reads the text between two dollar signs as mathematics.
        table = f'<table class="tex2jax_ignore mathjax_ignore">{rows}</table>'
        return table + "".join(picture._repr_html_() for picture in self.charts())

    def _parts(self) -> Iterator[tuple[str, str | _Table]]:
        for name in self.printed:
            value: Any = self
            for step in name.split("."):
                value = value and getattr(value, step)
            if isinstance(value, list) and value and isinstance(value[0], BaseModel):
                yield name, _table_of(value, self.printed_columns.get(name))
            elif text := _in_words(value):
                yield name, text

    def _notes(self) -> list[tuple[str, str]]:
        return [("warning", f"{warning.message} [{warning.code}]") for warning in self.warnings]

    def _other_fields(self) -> list[str]:
        return [name for name, value in self if value not in (None, []) and name not in (*self.printed, "warnings")]


def _in_words(value: Any) -> str:
    """Empty for what is not known."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case int():
            return f"{value:,}"
        case float():
            return number(value, _DIGITS).replace("−", "-")
        case datetime():
            return f"{value:%Y-%m-%d}" if value.time() == time() else f"{value:%Y-%m-%d %H:%M} UTC"
        case Bounds():
            return " to ".join(_in_words(end) or "?" for end in (value.lower, value.upper)).replace("? to ?", "")
        case BaseModel() | dict():
            return ", ".join(f"{name} {text}" for name, item in dict(value).items() if (text := _nested(item)))
        case list() if len(value) > _MOST_VALUES:
            return f"{len(value):,} entries"
        case list():
            return "; ".join(map(_in_words, value))
    return printable(str(value))


def printable(text: str) -> str:
    """One line without control characters: names come from users' files, and a terminal would obey them."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _nested(value: Any) -> str:
    text = _in_words(value)
    return (
        f"({text})" if text and isinstance(value, BaseModel | dict | list) and not isinstance(value, Bounds) else text
    )


def _table_of(rows: list[BaseModel], names: Sequence[str] | None) -> _Table:
    shown = rows[:_MOST_ROWS]
    columns = {name: [_in_words(getattr(row, name)) for row in shown] for name in names or type(rows[0]).model_fields}
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    return _Table(list(filled), [list(row) for row in zip(*filled.values(), strict=True)], len(rows) - len(shown))


def _table_lines(table: _Table) -> Iterator[str]:
    grid = [[_cut(cell) for cell in row] for row in (table.headings, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    for row in grid:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
    if table.rows_left_out:
        yield f"  and {table.rows_left_out:,} more"


def _cut(cell: str) -> str:
    return cell if len(cell) <= _WIDEST_CELL else f"{cell[: _WIDEST_CELL - 3]}..."


def _html_of(table: _Table) -> str:
    rows = [("th", table.headings), *(("td", row) for row in table.rows)]
    body = "".join(f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in row)}</tr>" for tag, row in rows)
    return f"<table>{body}</table>" + (f"and {table.rows_left_out:,} more" if table.rows_left_out else "")


def _hanging(label: str, text: str) -> str:
    return textwrap.fill(_in_words(text), _WIDTH, initial_indent=label, subsequent_indent=" " * len(label))
