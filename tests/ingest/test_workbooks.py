import io
import struct
import zipfile
from datetime import date, time, timedelta

import pytest

from tests.support.files import column, problems, read, refusal, utc, warnings, workbook
from windram.ingest.formats import workbook as workbook_module

HEAD = ["Turbine", "Component", "Date"]
LOG = [HEAD, ["T1", "gearbox", date(2024, 1, 2)]]
SHEET = "xl/worksheets/sheet1.xml"


def with_parts(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Log=LOG))) as old, zipfile.ZipFile(content, "w", 8) as new:
        for name, part in ({name: old.read(name) for name in old.namelist()} | parts).items():
            new.writestr(name, part)
    return content.getvalue()


def with_rows(xml, **parts):
    return with_parts({SHEET: f"<worksheet><sheetData>{xml}</sheetData></worksheet>", **parts})


def test_a_problem_has_the_row_of_the_sheet():
    file = read(workbook(Log=[[], [], HEAD, [], [7, "gearbox", "soon"], [7.0, "yaw", date(2024, 1, 2)]]), "failures")
    assert problems(file) == [(5, "Date", "bad_time")]
    assert file.records.select("line", "turbine").rows() == [(6, "7")]


@pytest.mark.parametrize("length", [timedelta(minutes=5), timedelta(hours=30, seconds=1), timedelta(days=90)])
def test_cells_of_a_date_a_time_of_day_and_a_duration(length):
    rows = [["Turbine", "Start date", "Start time", "Duration"], ["T1", date(2024, 1, 2), time(3, 4, 5), length]]
    start = utc("2024-01-02 03:04:05")
    assert read(workbook(Log=rows)).records.select("started_at", "ended_at").rows() == [(start, start + length)]


def test_other_sheets_that_fit_are_named():
    content = workbook(First=LOG, Second=[HEAD, ["T2", "yaw", date(2024, 1, 2)]], Empty=[])
    assert "'Second'" in warnings(read(content, "failures"))["other_sheets"]
    assert column(read(content, "failures", sheet="second"), "turbine") == ["T2"]
    assert refusal(content, "failures", sheet="Third").code == "unknown_sheet"


def test_error_cells_are_pointed_out():
    assert "error_cells" in warnings(read(workbook(Log=[[*HEAD, "Cost"], [*LOG[1], "#DIV/0!"]]), "failures"))


@pytest.mark.parametrize(
    "content",
    [
        with_rows('<row r="1"><c r="A1"><v>1</v></c></row><row><c r="XFD1048576"><v>1</v></c></row>'),
        with_rows("<row>" + "<c/>" * 9000 + "<c><v>1</v></c></row>" + "<row/>" * 9000 + "<row><c><v>1</v></c></row>"),
        with_parts({"xl/sharedStrings.xml": '<sst uniqueCount="99999999999"></sst>'}),
        with_rows(
            "".join(f'<row><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(1, 1000)),
            **{"xl/sharedStrings.xml": f"<sst><si><t>{'x' * 2_000_000}</t></si></sst>"},
        ),
    ],
    ids=["far_cell", "unnumbered", "declared_texts", "one_text_many_times"],
)
def test_a_small_file_that_would_load_huge_is_refused(content):
    assert len(content) < 50_000
    error = refusal(content, "failures")
    assert (error.status, error.code) == (413, "workbook_too_large")


def test_formats_on_empty_cells_do_not_count_as_size():
    sheet = zipfile.ZipFile(io.BytesIO(workbook(Log=LOG))).read(SHEET)
    formatted = sheet.replace(b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>')
    assert read(with_parts({SHEET: formatted}), "failures").rows_read == 1


def test_the_declared_size_refuses_before_anything_is_unzipped(monkeypatch):
    content = with_parts({"filler": b" " * 2**21})
    monkeypatch.setattr(workbook_module, "MAX_UNZIPPED_BYTES", 2**20)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    assert refusal(content, "failures").code == "workbook_too_large"


def test_a_false_declared_size_does_not_get_past_the_limit(monkeypatch):
    content = with_parts({"filler": b" " * 1_500_000}).replace(struct.pack("<I", 1_500_000), struct.pack("<I", 10))
    monkeypatch.setattr(workbook_module, "MAX_UNZIPPED_BYTES", 2**20)
    assert refusal(content, "failures").code == "workbook_too_large"


def test_damaged_workbooks_and_other_archives_are_refused():
    assert refusal(workbook(Log=LOG)[:-40], "failures").code == "damaged_file"
    assert refusal(with_parts({SHEET: "<worksheet><sheetData><row"}), "failures").code == "damaged_file"
    assert (
        refusal(with_parts({}).replace(b"xl/workbook.xml", b"xl/workbook.bin"), "failures").code == "unsupported_file"
    )
