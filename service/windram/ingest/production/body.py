"""Gathers the rows below the headings as numbers: one for each turbine and time, whatever the file's layout."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from windram.errors import InvalidInputError, LimitError
from windram.ingest.cells import tidy
from windram.ingest.layout.header import statement
from windram.ingest.production.layout import QUANTITIES, Layout
from windram.ingest.production.readings import NumberReader
from windram.ingest.rows import MAX_NAME_CHARACTERS, MAX_PROBLEMS
from windram.schemas.import_options import ImportField
from windram.schemas.import_reading import RowProblem

MAX_PRODUCTION_ROWS = 5_000_000
MAX_SKIPPED_LINES = 100

_LABELS: tuple[ImportField, ...] = ("turbine", "started_at", "ended_at", "duration_minutes")
_LINE = pl.col("line")
_TOTAL = r"(?:grand |sub-?)?(?:totals?|totale|sum|summe|gesamt|soma|suma|average|mean|count)"
_NOTE = rf"(?i)^\s*(?:#(?:\s|$)|```|\*|\.{{3}}|…|end of |{_TOTAL}\b)"
_UNIT = r"(?i)^\s*(?:[(\[].*[)\]]|[ymdhs][-/.:T ymdhs]*|[kM]?Wh?|m/s|utc|local|text|date|time|[-–—:=]*)\s*$"


@dataclass
class Body:
    # `line`, the quantities, and under each label's place the number of its text in `texts`.
    # In a file with a column for each turbine, also `column`: the place of the turbine's power.
    rows: pl.DataFrame = field(default_factory=pl.DataFrame)
    # Names and times repeat, so each is kept and read once.
    texts: dict[int, pl.Series] = field(default_factory=dict)
    rows_rejected: int = 0
    problems: list[RowProblem] = field(default_factory=list)
    unread_cells: list[RowProblem] = field(default_factory=list)
    unread_cell_count: int = 0
    skipped_lines: list[int] = field(default_factory=list)


def too_many_rows() -> LimitError:
    return LimitError(
        f"One import may hold {MAX_PRODUCTION_ROWS:,} rows of production, counting one for each turbine and time. "
        "Nothing was stored. Send a year at a time."
    )


def read_body(layout: Layout, numbers: NumberReader, room: int, report: Callable[[float], None]) -> Body:
    """`room` is the most rows that the import may still take."""
    label_places = [*(place for name in _LABELS for place in layout.places.get(name, [])), *layout.zone_places]
    labels = {place: pl.Categories.random() for place in label_places}
    places = sorted({place for places in layout.places.values() for place in places}.union(labels))
    body, blocks = Body(), []
    for block, share in layout.table.columns(places, len(layout.headings.names)):
        block = _without_notes(block.filter(layout.line < _LINE), layout, body)
        if (room := room - block.height * len(layout.readings)) < 0:
            raise too_many_rows()
        block = _without_overflows(block, layout, body)
        keys = block.select(
            _LINE.cast(pl.Int32),
            *(
                pl.col(str(place)).str.head(MAX_NAME_CHARACTERS + 1).fill_null("").cast(pl.Categorical(known))
                for place, known in labels.items()
            ),
        )
        blocks.append(_with_readings(keys, block, layout, numbers, body))
        report(share)
    body.texts = {place: known.to_series() for place, known in labels.items()}
    body.rows = pl.concat(blocks, rechunk=True).with_columns(pl.col(pl.Categorical).to_physical())
    return body


def _without_notes(block: pl.DataFrame, layout: Layout, body: Body) -> pl.DataFrame:
    """Drops blank lines, units, totals and repeated headings. A row with a date where one belongs is none of those."""
    place = layout.places[layout.time_field][0]
    time = pl.col(str(place)).fill_null("")
    suspects = block.filter(~time.str.contains(r"^[^#]*\d.*\d.*\d.*\d.*\d"))
    if suspects.is_empty():
        return block
    cells = pl.exclude("line", "width").fill_null("")
    suspects = suspects.with_columns(text=pl.concat_str(cells, separator=" ").str.strip_chars()).filter(
        pl.all_horizontal(cells.str.contains(_UNIT))
        | ((layout.line + 1 == _LINE) & ~pl.col("text").str.contains(r"\d"))
        | pl.col("text").str.contains(_NOTE)
        | (pl.col("width") == 1)
        | (time.str.strip_chars("# ") == layout.headings.names[place])
    )
    notes = suspects.filter(tidy(suspects["text"].str.replace_all(r"[\s\x1a]", "")).is_not_null())
    for line, text in notes.filter(pl.col("text").str.contains(":")).select("line", "text").iter_rows():
        if any(key != "exported" and value != layout.stated.get(key) for key, value in statement(text).items()):
            detail = f"Another export starts at line {line} ({text[:80]!r}). Send each as a file of its own."
            raise InvalidInputError("several_exports", detail)
    body.skipped_lines += notes["line"].head(MAX_SKIPPED_LINES - len(body.skipped_lines)).to_list()
    return block.join(suspects, "line", "anti", maintain_order="left")


def _without_overflows(block: pl.DataFrame, layout: Layout, body: Body) -> pl.DataFrame:
    """A decimal comma without quotes would shift every reading after it."""
    overflows = block["width"] > len(layout.headings.names)
    if not overflows.any():
        return block
    message = "The row has more fields than there are headings. Put quotes around text that holds the delimiter."
    body.rows_rejected += int(overflows.sum()) * len(layout.readings)
    body.problems += (
        RowProblem(line=line, column=None, value=None, code="too_many_fields", message=message)
        for line in block["line"].filter(overflows).head(max(MAX_PROBLEMS - len(body.problems), 0))
    )
    return block.filter(~overflows)


def _with_readings(
    keys: pl.DataFrame, block: pl.DataFrame, layout: Layout, numbers: NumberReader, body: Body
) -> pl.DataFrame:
    turbines = list(layout.readings.values())
    rows = pl.concat(keys.with_columns(column=pl.lit(places["power"], pl.Int16)) for places in turbines)
    gaps = pl.repeat(None, block.height, dtype=pl.String, eager=True)
    for quantity in QUANTITIES:
        cells = pl.concat(block[str(places[quantity])] if quantity in places else gaps for places in turbines)
        values, unread = numbers.read(cells)
        rows = rows.with_columns(values.cast(pl.Float32).alias(quantity))
        body.unread_cell_count += int(unread.sum())
        body.unread_cells += (
            RowProblem(
                line=rows["line"][row],
                column=layout.headings.names[turbines[row // block.height][quantity]],
                value=cells[row][:100],
                code="bad_number",
                message="Not a number, so the reading is unknown.",
            )
            for row in unread.arg_true().head(max(MAX_PROBLEMS - len(body.unread_cells), 0))
        )
    return rows
