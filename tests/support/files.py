"""Small files to import, and short ways to look at what was read from them."""

import io
import zipfile
from datetime import UTC, datetime

import openpyxl
import pytest

from windram.errors import WindramError
from windram.ingest.reader import KnownFleet, read_file
from windram.schemas.import_options import ImportMapping, ReadOptions


def read(content, kind="events", *, mapping=None, fleet=None, **options):
    return read_file(
        content.encode() if isinstance(content, str) else content,
        kind,
        options=ReadOptions(**options),
        mapping=ImportMapping(**mapping or {}),
        fleet=KnownFleet(**fleet or {}),
    )


def refusal(content, kind="events", **keywords):
    with pytest.raises(WindramError) as raised:
        read(content, kind, **keywords)
    return raised.value


def column(file, name):
    return file.records[name].to_list()


def problems(file):
    return [(problem.line, problem.column, problem.code) for problem in file.problems]


def warnings(file):
    return {warning.code: warning.message for warning in file.warnings}


def questions(file):
    return {question.code: question for question in file.reading.questions}


def fields(file):
    return {found.field: " + ".join(found.headings) for found in file.reading.columns}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def workbook(**sheets):
    """An xlsx file with the given rows on each sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
