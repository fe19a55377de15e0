"""Makes one import of the files of a zip."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeVar

import polars as pl

from windram.ingest.one_file import ReadFile
from windram.ingest.rows import MAX_CODE_READINGS, MAX_PROBLEMS
from windram.ingest.suggestions import consequence, joined, suggestions
from windram.model import Caveat
from windram.schemas.import_options import ImportMapping
from windram.schemas.import_reading import ArchivedFile, CodeReading, Question, RemarkReading, RowProblem

# Each file's lines are numbered on from a multiple of this, so that one number finds a row.
_LINES_TO_A_FILE = 2**32
FILE_OF_LINE = pl.col("line") // _LINES_TO_A_FILE
_FILES_NAMED = 5

OfRow = TypeVar("OfRow", RowProblem, RemarkReading)


def join_files(files: dict[str, ReadFile], left: dict[str, str], given: ImportMapping) -> ReadFile:
    """`left` says why each of the other files is no part of the import."""
    each, first = list(files.values()), next(iter(files.values()))
    questions, question_lines = _questions(each)
    mapping, options = suggestions(questions, given)
    coverage = pl.concat(file.coverage for file in each)
    remarks = _of_files(files, (file.reading.remarks for file in each))
    listed = [ArchivedFile(name=name, rows_read=file.rows_read, left_because=None) for name, file in files.items()]
    listed += [ArchivedFile(name=name, rows_read=0, left_because=reason) for name, reason in sorted(left.items())]
    reading = {
        "codes": _codes(each),
        "start": coverage["started_at"].min(),
        "end": coverage["ended_at"].max(),
        "questions": questions,
        "suggested_mapping": mapping,
        "suggested_options": options,
        "remarks": sorted(remarks, key=lambda remark: remark.action != "replacement")[:MAX_PROBLEMS],
        "files": listed,
    }
    return ReadFile(
        records=_numbered_on(file.records for file in each),
        digests=None if first.digests is None else pl.concat(file.digests for file in each if file.digests is not None),
        coverage=coverage,
        cancelled_orders=_numbered_on(file.cancelled_orders for file in each),
        rows_read=sum(file.rows_read for file in each),
        rows_rejected=sum(file.rows_rejected for file in each),
        rows_ignored=sum(file.rows_ignored for file in each),
        problems=_of_files(files, (file.problems for file in each))[:MAX_PROBLEMS],
        unread_cells=_of_files(files, (file.unread_cells for file in each))[:MAX_PROBLEMS],
        reading=first.reading.model_copy(update=reading),
        mapping=first.mapping,
        warnings=_warnings(files, left),
        question_lines=question_lines,
    )


def name_line(files: Sequence[ArchivedFile], line: int) -> str:
    """`files` are those of the reading; none unless a zip was sent."""
    place, own_line = divmod(line, _LINES_TO_A_FILE)
    return f"{own_line} of {files[place].name!r}" if files else str(line)


def _numbered_on(frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(
        frame.with_columns(pl.col("line") + place * _LINES_TO_A_FILE) for place, frame in enumerate(frames)
    )


def _of_files(names: Iterable[str], entries: Iterable[list[OfRow]]) -> list[OfRow]:
    return [
        entry.model_copy(update={"file": name}) for name, some in zip(names, entries, strict=True) for entry in some
    ]


def _questions(files: list[ReadFile]) -> tuple[list[Question], list[pl.Series]]:
    asked: dict[tuple[str, str | None, bool], tuple[Question, pl.Series]] = {}
    for place, file in enumerate(files):
        for question, own_lines in zip(file.reading.questions, file.question_lines, strict=True):
            key, lines = (question.code, question.column, question.changes_counts), own_lines + place * _LINES_TO_A_FILE
            if key in asked:
                asked[key] = joined(asked[key][0], question), pl.concat([asked[key][1], lines])
            else:
                asked[key] = question, lines
    ordered = sorted(asked.values(), key=lambda pair: consequence(pair[0]))
    return [question for question, _ in ordered], [lines for _, lines in ordered]


def _codes(files: list[ReadFile]) -> list[CodeReading]:
    counts: Counter[tuple[str, str, str | None]] = Counter()
    for code in (code for file in files for code in file.reading.codes):
        counts[code.column, code.value, code.meaning] += code.rows
    codes = [CodeReading(column=key[0], value=key[1], meaning=key[2], rows=rows) for key, rows in counts.most_common()]
    return sorted(codes, key=lambda code: code.meaning is not None)[:MAX_CODE_READINGS]


def _warnings(files: dict[str, ReadFile], left: dict[str, str]) -> list[Caveat]:
    """One for each code, in the words of the first file that has it."""
    by_code: dict[str, dict[str, str]] = {}
    for name, file in files.items():
        for warning in file.warnings:
            by_code.setdefault(warning.code, {}).setdefault(name, warning.message)
    if len(by_code.get("unused_rules", {})) < len(files):
        # A rule is idle only if it is so in every file.
        by_code.pop("unused_rules", None)
    warnings = []
    for code, messages in by_code.items():
        (name, message), *others = messages.items()
        also = f" Likewise in {_some([other for other, _ in others])}." if others else ""
        warnings.append(Caveat(code=code, message=f"In {name!r}: {message}{also}"))
    if left:
        message = f"The zip also holds {_some(sorted(left))}, which this import left. `reading.files` says why."
        warnings.append(Caveat(code="files_left", message=message))
    return warnings


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _FILES_NAMED:,} more" if len(names) > _FILES_NAMED else ""
    return ", ".join(map(repr, names[:_FILES_NAMED])) + more
