"""The rows of a file while they are read, with the rejections and doubts gathered so far."""

from dataclasses import dataclass, field

import polars as pl

from windram.ingest.cells import SPREADSHEET_ERROR, first_given
from windram.ingest.layout.header import Header
from windram.model import Caveat
from windram.schemas.import_options import DateOrder, DecimalMark, ImportField, ReadOptions
from windram.schemas.import_reading import CodeReading, RowProblem

MAX_PROBLEMS = 10_000
MAX_CODE_READINGS = 200
MAX_NAME_CHARACTERS = 200
MAX_TEXT_CHARACTERS = 10_000


@dataclass
class Rows:
    """Every column that a method takes or gives has one value for each row, rejected or not."""

    header: Header
    cells: pl.DataFrame
    options: ReadOptions
    warnings: list[Caveat]
    codes: list[CodeReading] = field(default_factory=list)
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    _problems: list[RowProblem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.accepted = self.constant(True)
        self.no_text = self.constant(None, pl.String)

    def constant(self, value: bool | None, dtype: type[pl.DataType] = pl.Boolean) -> pl.Series:
        return pl.repeat(value, self.cells.height, dtype=dtype, eager=True)

    def has(self, field: ImportField) -> bool:
        return field in self.header.fields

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
        return text

    def require(self, values: pl.Series, field: ImportField, advice: str = "") -> None:
        self.reject(values.is_null(), field, "missing_value", f"The row gives no `{field}`. {advice}".strip())

    def reject_errors(self, text: pl.Series, field: ImportField) -> None:
        message = "The cell holds a spreadsheet's error in place of a value."
        self.reject(text.str.contains(SPREADSHEET_ERROR), field, "spreadsheet_error", message)

    def reject(self, mask: pl.Series, field: ImportField | None, code: str, message: str) -> None:
        """A row is reported once, for the first fault found in it."""
        fresh = mask.fill_null(False) & self.accepted
        if not fresh.any():
            return
        self.accepted &= ~fresh
        listed = fresh.arg_true().head(MAX_PROBLEMS)
        values = self.text(field) if field else self.no_text
        column = self.heading(field) if field else None
        self._problems += (
            RowProblem(line=line, column=column, value=value, code=code, message=message)
            for line, value in zip(self.cells["line"][listed], values[listed].str.head(100), strict=True)
        )

    def records(self, schema: pl.Schema, columns: list[pl.Series]) -> pl.DataFrame:
        """The accepted rows, each with its `line`. The columns come in the schema's order.

        This ends the reading: the cells are let go, to make room.
        """
        self.cells = self.cells.select("line")
        records = pl.DataFrame(dict(zip(schema, columns, strict=True)), schema).with_columns(self.cells["line"])
        return records if self.accepted.all() else records.filter(self.accepted)

    def problems(self) -> list[RowProblem]:
        return sorted(self._problems, key=lambda problem: problem.line)[:MAX_PROBLEMS]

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
