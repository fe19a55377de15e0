"""How a file was understood, and what is asked of its sender."""

from typing import Literal

from windram.fleet.records import Action
from windram.model import Output, Timestamp
from windram.schemas.import_options import (
    DateOrder,
    DecimalMark,
    Delimiter,
    EventLayout,
    ImportField,
    ImportKind,
    ImportMapping,
    PowerUnit,
    TimesMark,
)

FileType = Literal["text", "xlsx", "xls", "ods", "html", "parquet"]
OptionValues = dict[str, bool | int | str]


class RowProblem(Output):
    """Why one row was rejected, or one cell was left unread."""

    file: str | None = None
    """The archive's file that holds the row; null unless a zip was sent."""
    line: int
    """Line of the text file on which the row starts, or row of the sheet, counted from 1."""
    column: str | None
    """Heading of the column at fault; null where the whole row is."""
    value: str | None
    """The start of the text found there."""
    code: str
    """Stable name of the cause."""
    message: str
    """The cause, and how to mend it."""


class ColumnReading(Output):
    """Where one field was found."""

    field: ImportField
    """The field of the record."""
    headings: list[str]
    """The columns that it was read from."""
    source: Literal["recognised", "mapping", "remembered"]
    """Whether the heading is a known one, was mapped in this request, or in an earlier one."""


class CodeReading(Output):
    """What one value in the file was taken to mean."""

    column: str
    """Heading of its column."""
    value: str
    """The value."""
    rows: int
    """Number of rows that hold it."""
    meaning: str | None
    """A condition, an action, `planned` or `unplanned`; null where it is not known and needs a rule."""


class QuestionChoice(Output):
    """One answer to a question. To give it, send the file again with `mapping` and `options` added to the request."""

    label: str
    """The answer, in words."""
    value: str | None = None
    """The code in the file that it is about; null where it is about the whole question. Choose one answer for each."""
    rows: int | None = None
    """Number of rows that hold `value`."""
    suggested: bool = False
    """Whether it is part of `suggested_mapping` or `suggested_options`."""
    mapping: ImportMapping = ImportMapping()
    """Columns to set in the request's mapping, and codes to put before its own."""
    options: OptionValues = {}
    """Query parameters to set."""


class Question(Output):
    """Something that only the sender can settle."""

    code: str
    """Stable name of the question, such as `work_types` or `replacements_in_remarks`."""
    column: str | None
    """Heading of the column that it is about."""
    message: str
    """The question, what was assumed, and how many rows hang on it."""
    rows: int
    """Number of rows that hang on it."""
    changes_counts: bool = True
    """Whether figures from the fleet warn `open_questions` until it is answered."""
    choices: list[QuestionChoice]
    """The possible answers."""


class RefusedReading(Output):
    """How far a file that lacks a needed column was understood."""

    kind: ImportKind
    """What the file was read as."""
    headings: list[str]
    """All headings, in the file's order and as a mapping names them."""
    questions: list[Question]
    """One for each field that has no column."""
    suggested_mapping: ImportMapping
    """The request's mapping with the columns added whose cells fit, to send as `mapping`."""
    suggested_options: OptionValues
    """Our best answers that are options, to add to the query."""


class RemarkReading(Output):
    """What `read_remarks` took from one row's description."""

    file: str | None = None
    """The archive's file that holds the row; null unless a zip was sent."""
    line: int
    """Line or row, counted from 1."""
    remark: str
    """The start of the description."""
    component: str
    """The record's component."""
    action: Action
    """The record's action."""
    taken: list[Literal["action", "component"]]
    """Which of the two came from the description."""


class ArchivedFile(Output):
    """One file of a zip."""

    name: str
    """Its path in the zip."""
    rows_read: int
    """Number of rows that were read from it."""
    left_because: str | None
    """Why it is no part of this import; null where it is."""


class FileReading(Output):
    """How a file was understood. Of a zip, the form and the columns are those of the first file that was read."""

    file_type: FileType
    """Delimited text, a workbook, a web page, or Parquet."""
    encoding: str | None
    """Encoding of a text file."""
    delimiter: Delimiter | None
    """What separates the fields of a text file."""
    sheet: str | None
    """The workbook's sheet that was read."""
    header_line: int
    """Line or row of the headings, counted from 1."""
    source: Literal["greenbyte", "sap_pm", "maximo", "windram", "plain"]
    """The system whose headings these are."""
    layout: EventLayout | Literal["logbook", "turbine_list", "production_rows", "production_columns"]
    """What one row stands for."""
    headings: list[str]
    """All headings, in the file's order and as a mapping names them."""
    columns: list[ColumnReading]
    """The fields that were found."""
    unused_headings: list[str]
    """The columns that no field was read from."""
    codes: list[CodeReading]
    """The most frequent values that decide stops or actions, those not understood first; at most 200."""
    time_zone: str
    """Zone of the times that carry none."""
    date_order: DateOrder | None
    """How dates such as 01/02/2024 were read; null where there are none."""
    decimal_mark: DecimalMark | None
    """How numbers were read; null where it made no difference."""
    start: Timestamp | None
    """Start of the span that a log of events covers."""
    end: Timestamp | None
    """End of that span, exclusive."""
    skipped_lines: list[int]
    """Lines below the headings that hold totals, units, notes or the headings again; at most 100."""
    preview: list[dict[str, str | int | float | bool | None]]
    """The first records as they were read, each with its `line`."""
    power_unit: PowerUnit | None = None
    """Unit in which a production file's power was read."""
    times_mark: TimesMark | None = None
    """Which end of its interval a production file's time was taken for."""
    interval_minutes: int | None = None
    """Length of a production file's intervals."""
    questions: list[Question] = []
    """What only the sender can settle, most consequential first."""
    suggested_mapping: ImportMapping = ImportMapping()
    """The request's mapping with our best answers added, to send as `mapping`. It guesses at no company's codes."""
    suggested_options: OptionValues = {}
    """Our best answers that are options, to add to the query."""
    remarks: list[RemarkReading] = []
    """Each row that `read_remarks` took something from; at most 10,000, replacements first."""
    files: list[ArchivedFile] = []
    """The files of a zip, those that were left too."""
