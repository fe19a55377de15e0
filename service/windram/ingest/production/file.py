"""Reads one file of production into rows of mean power."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

import polars as pl

from windram.fleet.energy.production import LONGEST_INTERVAL_MINUTES, PRODUCTION, READINGS
from windram.ingest.formats.archives import SentFile
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.production.body import Body, read_body
from windram.ingest.production.intervals import usual_minutes
from windram.ingest.production.labels import LabelReader
from windram.ingest.production.layout import FIELDS, QUANTITIES, Layout
from windram.ingest.production.plausibility import kw_per_unit, potential_fits, without_marks
from windram.ingest.production.readings import NumberReader
from windram.model import Caveat
from windram.schemas.import_options import ImportMapping, PowerUnit, ReadOptions, TimesMark
from windram.schemas.import_reading import ColumnReading, FileReading, Question, QuestionChoice

_USUAL_MINUTES = 10
_MINUTES = pl.col("interval_minutes")


@dataclass(frozen=True)
class ProductionFile:
    # `PRODUCTION` and `line`, in the file's order.
    rows: pl.DataFrame
    body: Body
    # Rows with no reading at all, and those that a rule leaves out.
    rows_ignored: int
    reading: FileReading
    warnings: list[Caveat]


def read_production_file(
    file: SentFile,
    layout: Layout,
    options: ReadOptions,
    given: ImportMapping,
    fleet: KnownFleet,
    *,
    room: int,
    report: Callable[[float], None],
) -> ProductionFile:
    numbers, warnings = NumberReader(layout.table.grid, options.decimal_mark), list[Caveat]()
    body = read_body(layout, numbers, room, report)
    labels = LabelReader(layout, body, options, fleet, warnings)
    labels.read_turbines(given, file.name and PurePosixPath(file.name.removesuffix(".gz")).stem)
    labels.read_times(layout.time_field)
    rows = body.rows.with_columns(pl.col(layout.time_field).dt.round("1m").alias("started_at"))
    body.rows = body.rows.clear()
    rows, questions = _with_minutes(rows, layout, body, options)
    mark: TimesMark = options.times_mark or ("start" if layout.time_field == "started_at" else "end")
    if not options.times_mark and mark == "start" and layout.source == "plain":
        questions += _times_mark_question(rows, layout, labels.time_zone)
    if mark == "end":
        rows = rows.with_columns(pl.col("started_at") - pl.duration(minutes=_MINUTES))
    rows = _in_kw_and_metres(rows, layout, options)
    if not potential_fits(rows):
        message = (
            "The potential power is far from the power of running turbines, as if in another unit. It was left unread."
        )
        warnings.append(Caveat(code="potential_power_unread", message=message))
        rows = rows.with_columns(potential_power_kw=pl.lit(None, pl.Float32))
    known = rows.filter(pl.any_horizontal(pl.col(READINGS).is_not_null())).select(*PRODUCTION, "line")
    reading = _describe(layout, labels, numbers).model_copy(
        update={
            "power_unit": _unit_of(layout, layout.places["power"][0], options),
            "times_mark": mark,
            "interval_minutes": rows["interval_minutes"].mode().min(),
            "questions": [*questions, *_power_column_question(layout, rows.height)],
        }
    )
    return ProductionFile(known, body, labels.rows_ignored + rows.height - known.height, reading, warnings)


def _with_minutes(
    rows: pl.DataFrame, layout: Layout, body: Body, options: ReadOptions
) -> tuple[pl.DataFrame, list[Question]]:
    """The caller's length of a row; else the row's own, as an export has it; else its turbine's usual step."""
    if options.interval_minutes or rows.is_empty():
        return rows.with_columns(interval_minutes=pl.lit(options.interval_minutes, pl.Int16)), []
    for place in layout.places.get("duration_minutes", []):
        minutes = body.texts[place].str.strip_chars().cast(pl.Float64, strict=False).gather(rows[str(place)])
        if not minutes.has_nulls() and minutes.is_between(1, LONGEST_INTERVAL_MINUTES).all():
            return rows.with_columns(interval_minutes=minutes.cast(pl.Int16)), []
    if usual := usual_minutes(rows, "started_at"):
        return rows.with_columns(interval_minutes=pl.col("turbine").replace_strict(usual, return_dtype=pl.Int16)), []
    question = Question(
        code="interval_minutes",
        column=None,
        message=f"How long is a row? No turbine has two to tell by, so {rows.height:,} rows were taken as "
        f"{_USUAL_MINUTES} minutes each.",
        rows=rows.height,
        choices=[
            QuestionChoice(label=f"{each} minutes", options={"interval_minutes": each}) for each in (10, 15, 30, 60)
        ],
    )
    return rows.with_columns(interval_minutes=pl.lit(_USUAL_MINUTES, pl.Int16)), [question]


def _times_mark_question(rows: pl.DataFrame, layout: Layout, zone: str) -> Iterator[Question]:
    """Whole days that run from 00:10 to 00:00 are stamped at the end of each interval."""
    if rows.is_empty():
        return
    ends = rows.select(first=pl.min("started_at") - pl.duration(minutes=_MINUTES.first()), last=pl.max("started_at"))
    is_named = not zone.startswith("UTC")
    local = ends.select(pl.all().dt.convert_time_zone(zone if is_named else "UTC"))
    first, last = local.row(0)
    if first.time() == last.time() and (first.minute, first.hour if is_named or zone == "UTC" else 0) == (0, 0):
        yield Question(
            code="times_mark",
            column=layout.headings.names[layout.places["started_at"][0]],
            message=f"Do the times mark the end of each interval? The file starts one step after midnight and ends on "
            f"one, as such files do. Its {rows.height:,} rows were taken to start at their time.",
            rows=rows.height,
            choices=[
                QuestionChoice(label="They mark its end", suggested=True, options={"times_mark": "end"}),
                QuestionChoice(label="They mark its start", options={"times_mark": "start"}),
            ],
        )


def _power_column_question(layout: Layout, row_count: int) -> Iterator[Question]:
    if layout.rivals:
        taken, *others = (layout.headings.names[place] for place in [*layout.places["power"], *layout.rivals[:10]])
        yield Question(
            code="power_column",
            column=taken,
            message=f"Which column is the turbine's power? {row_count:,} rows were read from {taken!r}, and "
            f"{others[0]!r} looks as likely.",
            rows=row_count,
            choices=[
                QuestionChoice(label=name, mapping=ImportMapping(columns={"power": name})) for name in (taken, *others)
            ],
        )


def _unit_of(layout: Layout, place: int, options: ReadOptions) -> PowerUnit:
    heading = layout.heading(place)
    return options.power_unit or heading.unit or layout.unit_below(place) or ("kwh" if heading.is_energy else "kw")


def _in_kw_and_metres(rows: pl.DataFrame, layout: Layout, options: ReadOptions) -> pl.DataFrame:
    """A potential power that names no unit has that of the power, and follows it when the caller corrects that."""
    # The turbines' columns of power, by the units of their power, potential power and wind speed.
    alike: dict[tuple[PowerUnit, PowerUnit, float], list[int]] = {}
    for places in layout.readings.values():
        column = places["power"]
        unit, named = _unit_of(layout, column, options), layout.heading(places.get("potential_power", column)).unit
        potential_unit = named if named and named != layout.heading(column).unit else unit
        speed = layout.heading(places.get("wind_speed", column)).metres_a_second
        alike.setdefault((unit, potential_unit, speed), []).append(column)
    power, wind, potential = (without_marks(pl.col(quantity)).cast(pl.Float64) for quantity in QUANTITIES)
    parts = (
        (rows.filter(pl.col("column").is_in(columns)) if len(alike) > 1 else rows).with_columns(
            power_kw=power * kw_per_unit(unit, _MINUTES),
            wind_speed=wind * speed,
            potential_power_kw=potential * kw_per_unit(potential_unit, _MINUTES),
        )
        for (unit, potential_unit, speed), columns in alike.items()
    )
    return pl.concat(parts).cast(dict.fromkeys(READINGS, pl.Float32))


def _describe(layout: Layout, labels: LabelReader, numbers: NumberReader) -> FileReading:
    grid, names = layout.table.grid, layout.headings.names
    used = {place for places in layout.places.values() for place in places}.union(layout.zone_places)
    return FileReading(
        file_type=grid.file_type,
        encoding=grid.encoding,
        delimiter=grid.delimiter,
        sheet=grid.sheet,
        header_line=layout.line,
        source=layout.source,
        layout="production_columns" if layout.turbines else "production_rows",
        headings=layout.headings.named,
        columns=[
            ColumnReading(
                field=name, headings=[names[place] for place in layout.places[name]], source=layout.sources[name]
            )
            for name in FIELDS
            if name in layout.places
        ],
        unused_headings=[name for place, name in enumerate(names) if name and place not in used],
        codes=[],
        time_zone=labels.time_zone,
        date_order=labels.date_order,
        decimal_mark=numbers.mark,
        start=None,
        end=None,
        skipped_lines=labels.body.skipped_lines,
        preview=[],
    )
