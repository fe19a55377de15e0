"""The rows of a file while they are read, with the rejections, warnings and questions gathered so far."""

from dataclasses import dataclass, field

import polars as pl

from windram.ingest.cells import SPREADSHEET_ERROR, blank_where, first_given
from windram.ingest.layout.fields import DURATIONS
from windram.ingest.layout.header import Header
from windram.model import Caveat
from windram.schemas.import_options import DateOrder, DecimalMark, ImportField, ImportKind, ImportMapping, ReadOptions
from windram.schemas.import_reading import CodeReading, Question, RemarkReading, RowProblem

MAX_PROBLEMS = 10_000
MAX_CODE_READINGS = 200
MAX_NAME_CHARACTERS = 200
MAX_TEXT_CHARACTERS = 10_000

# A record can do without these, so a fault in one leaves only that cell unread.
_OPTIONAL: dict[ImportKind, set[ImportField]] = {
    "failures": {"position", "restored_at", "cost", "external_id", "description", *DURATIONS},
    "turbines": {"rating_mw", "rating_kw", "model"},
}
_OPTIONAL_BY_WORDS: dict[ImportKind, set[ImportField]] = {
    "events": {"code", "message", "component"},
    "turbines": {"commissioned_at", "decommissioned_at"},
}


@dataclass(frozen=True)
class Asked:
    question: Question
    # The rows that hang on it.
    lines: pl.Series


@dataclass
class Rows:
    """Every column that a method takes or gives has one value for each row, rejected or not."""

    header: Header
    cells: pl.DataFrame
    options: ReadOptions
    warnings: list[Caveat]
    # The request's mapping laid over the remembered one.
    mapping: ImportMapping = field(default_factory=ImportMapping)
    codes: list[CodeReading] = field(default_factory=list)
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    # The columns that fill no field, but were understood and heeded.
    read_places: set[int] = field(default_factory=set)
    asked: list[Asked] = field(default_factory=list)
    remarks: list[RemarkReading] = field(default_factory=list)
    _problems: list[RowProblem] = field(default_factory=list)
    _unread_cells: list[RowProblem] = field(default_factory=list)
    _unread: dict[ImportField, pl.Series] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.accepted = self.constant(True)
        self.no_text = self.constant(None, pl.String)
        self.ruled_places = self.header.headings.named_by(self.mapping.codes)
        # The columns of which a rule speaks for every value, so that nothing is left to ask about them.
        self.settled = self.header.headings.named_by([rule for rule in self.mapping.codes if rule.value == "*"])

    def constant(self, value: bool | None, dtype: type[pl.DataType] = pl.Boolean) -> pl.Series:
        return pl.repeat(value, self.cells.height, dtype=dtype, eager=True)

    def has(self, field: ImportField) -> bool:
        return field in self.header.fields

    def by_words(self, field: ImportField) -> bool:
        return self.has(field) and self.header.fields[field].by_words

    def is_optional(self, field: ImportField) -> bool:
        kind = self.header.kind
        return field in _OPTIONAL.get(kind, ()) or (field in _OPTIONAL_BY_WORDS.get(kind, ()) and self.by_words(field))

    def is_settled(self, field: ImportField) -> bool:
        return self.has(field) and not self.settled.isdisjoint(self.header.fields[field].places)

    def is_left_unread(self, field: ImportField) -> bool:
        return self.mapping.columns.get(field) == []

    def own_column(self, field: ImportField) -> str | None:
        """The heading by which a rule finds the field's cells; none where they are joined from several columns."""
        return self.heading(field) if len(self.header.fields[field].places) == 1 else None

    def column(self, place: int) -> pl.Series:
        return self.cells[str(place)]

    def heading(self, field: ImportField) -> str | None:
        found = self.header.fields.get(field)
        return " + ".join(self.header.headings.names[place] for place in found.places) if found else None

    def parts(self, field: ImportField) -> list[pl.Series]:
        return [self.cells[str(place)] for place in self.header.fields[field].places]

    def text(self, field: ImportField) -> pl.Series:
        """The field's cells, joined where it has several columns; all null where the file lacks it."""
        if not self.has(field):
            return self.no_text
        parts = self.parts(field)
        if len(parts) > 1:
            joined = pl.concat_str(map(pl.lit, parts), separator=":" if field == "code" else " ", ignore_nulls=True)
            return pl.select(joined.replace("", None)).to_series()
        stand_in = self.header.fields[field].stand_in
        return parts[0] if stand_in is None else first_given(parts[0], self.cells[str(stand_in)])

    def free_text(self, field: ImportField) -> pl.Series:
        text = self.text(field)
        message = f"The text is longer than {MAX_TEXT_CHARACTERS:,} characters."
        self.reject(text.str.len_chars() > MAX_TEXT_CHARACTERS, field, "too_long", message)
        return text.str.head(MAX_TEXT_CHARACTERS) if field in self._unread else text

    def require(self, values: pl.Series, field: ImportField, advice: str = "") -> None:
        self.reject(values.is_null(), field, "missing_value", f"The row gives no `{field}`. {advice}".strip())

    def reject_errors(self, text: pl.Series, field: ImportField) -> None:
        message = "The cell holds a spreadsheet's error in place of a value."
        self.reject(text.str.contains(SPREADSHEET_ERROR), field, "spreadsheet_error", message)

    def reject(self, mask: pl.Series, field: ImportField | None, code: str, message: str) -> None:
        """A row is reported once, for its first fault. A fault in an optional field only leaves its cell unread."""
        fresh = mask.fill_null(False) & self.accepted
        if field and field in self._unread:
            fresh &= ~self._unread[field]
        if not fresh.any():
            return
        if field and self.is_optional(field):
            self._unread[field] = fresh | self._unread.get(field, False)
            self._unread_cells += self._described(fresh, self.heading(field), self.text(field), code, message)
        else:
            column, values = (self.heading(field), self.text(field)) if field else (None, self.no_text)
            self.reject_for(fresh, column, values, code, message)

    def reject_for(self, mask: pl.Series, column: str | None, values: pl.Series, code: str, message: str) -> None:
        fresh = mask.fill_null(False) & self.accepted
        self.accepted &= ~fresh
        self._problems += self._described(fresh, column, values, code, message)

    def _described(
        self, mask: pl.Series, column: str | None, values: pl.Series, code: str, message: str
    ) -> list[RowProblem]:
        listed = mask.arg_true().head(MAX_PROBLEMS)
        return [
            RowProblem(line=line, column=column, value=value, code=code, message=message)
            for line, value in zip(self.cells["line"][listed], values[listed].str.head(100), strict=True)
        ]

    def if_read(self, field: ImportField, values: pl.Series) -> pl.Series:
        """The values, with null where the field's cell was left unread."""
        return blank_where(values, self._unread[field]) if field in self._unread else values

    def records(self, schema: pl.Schema, columns: list[pl.Series]) -> pl.DataFrame:
        """The accepted rows, each with its `line`. The columns come in the schema's order.

        This ends the reading: the cells are let go, to make room.
        """
        self.cells = self.cells.select("line")
        records = pl.DataFrame(dict(zip(schema, columns, strict=True)), schema).with_columns(self.cells["line"])
        return records if self.accepted.all() else records.filter(self.accepted)

    def problems(self) -> list[RowProblem]:
        return sorted(self._problems, key=lambda problem: problem.line)[:MAX_PROBLEMS]

    def unread_cells(self) -> tuple[list[RowProblem], int]:
        """The first of those in accepted rows, and how many there are."""
        rejected = set(self.cells["line"].filter(~self.accepted)) if self._unread_cells else set()
        cells = sorted((cell for cell in self._unread_cells if cell.line not in rejected), key=lambda cell: cell.line)
        return cells[:MAX_PROBLEMS], sum(int((mask & self.accepted).sum()) for mask in self._unread.values())

    def warn(self, code: str, message: str) -> None:
        if (caveat := Caveat(code=code, message=message)) not in self.warnings:
            self.warnings.append(caveat)

    def warn_of(self, mask: pl.Series, code: str, message: str) -> None:
        """Warns if an accepted row is in the mask, and says which."""
        lines = self.cells["line"].filter(mask.fill_null(False) & self.accepted)
        if len(lines):
            self.warn(code, f"{name_lines(lines.head(5).to_list(), len(lines))}: {message}")

    def example(self, mask: pl.Series, field: ImportField) -> str:
        """Where the first row in the mask stands, and what it holds."""
        row = mask.arg_true()[0]
        return f"{self.text(field)[row][:60]!r} (line {self.cells['line'][row]}, column {self.heading(field)!r})"

    def note_codes(self, field: ImportField, meanings: pl.Series, among: pl.Series) -> None:
        """Adds to the account what each value of the field was taken to mean."""
        if (column := self.heading(field)) is None:
            return
        pairs = pl.DataFrame({"value": self.text(field), "meaning": meanings})
        counts = pairs.filter(among).group_by("value", "meaning").len("rows")
        counts = counts.with_columns(pl.col("value").fill_null("").str.head(100))
        counts = counts.sort(pl.col("meaning").is_not_null(), -pl.col("rows").cast(pl.Int64), "value", "meaning")
        self.codes += (CodeReading(column=column, **row) for row in counts.head(MAX_CODE_READINGS).to_dicts())


def name_lines(first_lines: list[int], count: int) -> str:
    more = f" and {count - len(first_lines):,} more" if count > len(first_lines) else ""
    return f"Line{'s' if count > 1 else ''} {', '.join(map(str, first_lines))}{more}"


def name_values(values: pl.Series) -> str:
    """The first few distinct values, quoted."""
    distinct = values.fill_null("").unique(maintain_order=True)
    more = f" and {len(distinct) - 8:,} more" if len(distinct) > 8 else ""
    return ", ".join(repr(value[:60]) for value in distinct.head(8)) + more
