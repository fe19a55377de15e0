"""The way in for production: an upload's bytes to rows that are ready to store, and an account of their reading."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError, WindramError
from windram.fleet.energy.production import READINGS
from windram.ingest.formats.archives import SentFile, unpack
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.production.body import MAX_PRODUCTION_ROWS, too_many_rows
from windram.ingest.production.file import ProductionFile, read_production_file
from windram.ingest.production.intervals import Settled, overlap_warnings, settle
from windram.ingest.production.layout import Layout, find_layout
from windram.ingest.production.plausibility import Sizes
from windram.ingest.production.tables import open_tables
from windram.ingest.rows import MAX_PROBLEMS, name_lines
from windram.ingest.suggestions import consequence, suggestions
from windram.model import Caveat
from windram.schemas.import_options import ImportMapping, ReadOptions
from windram.schemas.import_reading import ArchivedFile, FileReading, Question, RowProblem

MAX_UNPACKED_BYTES = 4 * 2**30
MAX_TURBINES_IN_AN_IMPORT = 10_000

_PREVIEW_ROWS = 10
# A text's lines are counted first if it is larger than this, which takes a moment where reading it would take long.
_BYTES_WORTH_COUNTING = 2**24
_NO_TABLE = ("missing_columns", "empty_file", "unsupported_file", "unknown_column", "unknown_encoding")


@dataclass(frozen=True)
class ReadProduction:
    settled: Settled
    # rows_read = the settled rows + their repeats + rows_rejected + rows_ignored
    rows_read: int
    rows_rejected: int
    rows_ignored: int
    problems: list[RowProblem]
    unread_cells: list[RowProblem]
    reading: FileReading
    warnings: list[Caveat]


def read_production(
    content: bytes,
    options: ReadOptions,
    given: ImportMapping,
    fleet: KnownFleet,
    ratings_mw: Mapping[str, float],
    report: Callable[[float], None] = lambda _: None,
) -> ReadProduction:
    sent = unpack(content, max_unpacked_bytes=MAX_UNPACKED_BYTES).taken
    layouts, left, warnings = _layouts(sent, options, given, fleet)
    _refuse_many_lines(layouts)
    files: dict[str | None, ProductionFile] = {}
    room, done_bytes, all_bytes = MAX_PRODUCTION_ROWS, 0, sum(file.size_bytes for file, _ in layouts)
    for file, layout in layouts:

        def report_file(share: float, before: int = done_bytes, size: int = file.size_bytes) -> None:
            report((before + share * size) / all_bytes)

        try:
            read = read_production_file(file, layout, options, given, fleet, room=room, report=report_file)
        except WindramError as error:
            error.detail = f"In {file.name!r}: {error.detail}" if file.name else error.detail
            raise
        files[file.name], room, done_bytes = read, room - _rows_in(read), done_bytes + file.size_bytes
        # A later file's `wtg01` is an earlier one's `WTG01`.
        fleet = KnownFleet(fleet.time_zone, fleet.mapping, [*fleet.turbines, *read.rows["turbine"].unique()])
    return _joined(files, left, options, given, ratings_mw, warnings)


def _layouts(
    sent: list[SentFile], options: ReadOptions, given: ImportMapping, fleet: KnownFleet
) -> tuple[list[tuple[SentFile, Layout]], list[ArchivedFile], list[Caveat]]:
    """The files that hold production, those of a zip that do not, and what is doubtful in the first."""
    layouts, left, warnings, refusals = [], [], [], []
    for file in sent:
        try:
            tables, caveats = open_tables(file, options)
            layouts.append((file, find_layout(tables, options, given, fleet)))
            warnings += caveats
        except InvalidInputError as error:
            if file.name is None or error.code not in _NO_TABLE:
                raise
            refusals.append(error)
            left.append(ArchivedFile(name=file.name, rows_read=0, left_because="It holds no table of time and power."))
    if not layouts:
        if not refusals:
            raise InvalidInputError("empty_file", "The zip holds no file.")
        refusals[0].detail = f"No file of the zip holds production. In {left[0].name!r}: {refusals[0].detail}"
        raise refusals[0]
    return layouts, left, warnings


def _refuse_many_lines(layouts: list[tuple[SentFile, Layout]]) -> None:
    rows = sum((layout.table.row_count or 0) * len(layout.readings) for _, layout in layouts)
    texts = [(file, layout) for file, layout in layouts if layout.table.grid.file_type == "text"]
    if sum(file.size_bytes for file, _ in texts) > _BYTES_WORTH_COUNTING:
        for file, layout in texts:
            rows -= (layout.line + 2) * len(layout.readings)
            for piece in file.pieces():
                blank = piece.count(b"\n\n") + piece.count(b"\n\r\n")
                if (rows := rows + (piece.count(b"\n") - blank) * len(layout.readings)) > MAX_PRODUCTION_ROWS:
                    raise too_many_rows()
    if rows > MAX_PRODUCTION_ROWS:
        raise too_many_rows()


def _rows_in(file: ProductionFile) -> int:
    return file.rows.height + file.body.rows_rejected + file.rows_ignored


def _joined(
    files: dict[str | None, ProductionFile],
    left: list[ArchivedFile],
    options: ReadOptions,
    given: ImportMapping,
    ratings_mw: Mapping[str, float],
    warnings: list[Caveat],
) -> ReadProduction:
    names = list(dict.fromkeys(name for file in files.values() for name in file.rows["turbine"].unique().sort()))
    if len(names) > MAX_TURBINES_IN_AN_IMPORT:
        detail = f"The file names {len(names):,} turbines. Check that the right column was read as `turbine`."
        raise InvalidInputError("limit_exceeded", detail, pointer="/mapping/columns/turbine")
    rows = pl.concat(file.rows.cast({"turbine": pl.Enum(names)}) for file in files.values())
    first = next(iter(files.values())).reading
    sizes = Sizes.of(rows, ratings_mw)
    questions = _merged([question for file in files.values() for question in file.reading.questions])
    if not options.power_unit and first.power_unit and first.source != "windram":
        column = next(column.headings[0] for column in first.columns if column.field == "power")
        questions += filter(None, [sizes.unit_question(first.power_unit, column)])
    questions.sort(key=consequence)
    rows, strays = sizes.without_strays(rows)
    suggested_mapping, suggested_options = suggestions(questions, given)
    reading = first.model_copy(
        update={
            "start": rows["started_at"].min(),
            "end": rows.select((pl.col("started_at") + pl.duration(minutes="interval_minutes")).max()).item(),
            "preview": _preview(rows),
            "questions": questions,
            "suggested_mapping": suggested_mapping,
            "suggested_options": suggested_options,
            "files": [
                *(
                    ArchivedFile(name=name, rows_read=_rows_in(file), left_because=None)
                    for name, file in files.items()
                    if name
                ),
                *left,
            ],
        }
    )
    settled, rejected = settle(rows), sum(file.body.rows_rejected for file in files.values())
    warnings += [warning for file in files.values() for warning in file.warnings]
    warnings += [*_left_out(files, rejected, left), *overlap_warnings(settled, "Lines")]
    if len(strays):
        lines = name_lines(strays.head(5).to_list(), len(strays))
        message = f"{lines}: a reading is beyond what the turbine or the wind can do, and counts as a gap."
        warnings.append(Caveat(code="impossible_readings", message=message))
    return ReadProduction(
        settled,
        rows_read=sum(map(_rows_in, files.values())),
        rows_rejected=rejected,
        rows_ignored=sum(file.rows_ignored for file in files.values()),
        problems=_listed({name: file.body.problems for name, file in files.items()}),
        unread_cells=_listed({name: file.body.unread_cells for name, file in files.items()}),
        reading=reading,
        warnings=list(dict.fromkeys(warnings)),
    )


def _merged(questions: list[Question]) -> list[Question]:
    """A zip's files ask alike, and one answer serves them all."""
    rows: dict[str, int] = {}
    for question in questions:
        rows[question.code] = rows.get(question.code, 0) + question.rows
    firsts = {question.code: question for question in reversed(questions)}
    return [firsts[code].model_copy(update={"rows": count}) for code, count in rows.items()]


def _listed(problems: dict[str | None, list[RowProblem]]) -> list[RowProblem]:
    in_order = (
        problem.model_copy(update={"file": name})
        for name, some in problems.items()
        for problem in sorted(some, key=lambda problem: problem.line)
    )
    return [problem for problem, _ in zip(in_order, range(MAX_PROBLEMS), strict=False)]


def _preview(rows: pl.DataFrame) -> list[dict[str, str | int | float | bool | None]]:
    # By way of text, so that 0.1 does not show as 0.10000000149.
    return (
        rows.head(_PREVIEW_ROWS)
        .select("line", pl.exclude("line"))
        .with_columns(
            pl.col("started_at").dt.strftime("%Y-%m-%dT%H:%M:%SZ"), pl.col(READINGS).cast(pl.String).cast(pl.Float64)
        )
        .to_dicts()
    )


def _left_out(files: dict[str | None, ProductionFile], rejected: int, left: list[ArchivedFile]) -> Iterator[Caveat]:
    if rejected:
        yield Caveat(
            code="rows_rejected", message=f"{rejected:,} rows were rejected, and count as gaps. See `problems`."
        )
    if unread := sum(file.body.unread_cell_count for file in files.values()):
        yield Caveat(
            code="cells_unread", message=f"{unread:,} cells hold no number, and count as gaps. See `unread_cells`."
        )
    if skipped := next((file.body.skipped_lines for file in files.values() if file.body.skipped_lines), None):
        lines = name_lines(skipped[:5], len(skipped))
        yield Caveat(code="lines_skipped", message=f"{lines}: skipped as totals, units, notes or repeated headings.")
    if left:
        names = ", ".join(repr(file.name) for file in left[:5]) + (f" and {len(left) - 5:,} more" if left[5:] else "")
        yield Caveat(code="files_left", message=f"The zip's files that hold no production were left: {names}.")
    if not any(file.rows.height for file in files.values()):
        yield Caveat(code="no_rows", message="The file has headings, but no readings to import.")
