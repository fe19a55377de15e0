"""Files as they are sent: gzip, zip, xls and ods."""

import gzip
import struct

import pytest

from tests.support.files import column, problems, questions, read, refusal, utc, warnings, workbook, zipped
from windram.errors import TooLargeError
from windram.ingest.kinds import KINDS, kind_of_upload
from windram.ingest.reader import KnownFleet, read_file
from windram.schemas.import_options import ImportMapping, ReadOptions

LOG = "Turbine,Start,End\n{},{} 10:00,{} 11:00\n"
MARCH, APRIL = LOG.format("T1", "03/14/2024", "03/14/2024"), LOG.format("t1", "04/02/2024", "04/02/2024")
SERIES = "# Exported by Greenbyte\n# Turbine: T1\n# Date and time,Power (kW)\n2024-03-14 10:00:00,5\n"
TABLE = [["Turbine", "Component", "Date", "Cost"], ["T1", "yaw", "2024-03-14", 12.5]]


def test_a_gzip_reads_as_its_file_does():
    assert read(gzip.compress(MARCH.encode())).records.equals(read(MARCH).records)
    assert column(read(gzip.compress(workbook(Log=TABLE)), "failures"), "cost") == [12.5]
    assert refusal(gzip.compress(MARCH.encode())[:-9]).code == "damaged_file"


def test_a_zip_is_one_import_of_its_files_of_that_kind_and_names_the_others():
    files = {
        "a/april.csv": APRIL + "T2,never,\n",
        "march.csv.gz": gzip.compress(MARCH.encode()),
        "series.csv": SERIES,
        "orders.csv": "Order,Turbine,Component,Start,End,Cost\n1,T1,yaw,2024-03-14,2024-03-15,5\n",
        "turbines.csv": "Turbine,Commissioned\nT1,2001-11-15\n",
        "readme.txt": "Exports for the north site.\nAsk if anything is missing.\n",
        "manual.pdf": b"%PDF-1.7",
        "__MACOSX/._march.csv": b"\x00\x05",
    }
    file = read(zipped(files))
    # March settles the order of April's dates, and the spelling of its turbine.
    assert file.records["turbine", "started_at"].rows() == [
        ("T1", utc("2024-04-02 10:00")),
        ("T1", utc("2024-03-14 10:00")),
    ]
    assert (file.rows_read, problems(file), file.problems[0].file) == (3, [(3, "Start", "bad_time")], "a/april.csv")
    left = {entry.name: entry.left_because for entry in file.reading.files if entry.left_because}
    assert set(left) == {"series.csv", "orders.csv", "turbines.csv", "readme.txt", "manual.pdf"}
    assert (left["orders.csv"], "'orders.csv'" in warnings(file)["files_left"]) == ("It holds failures.", True)
    assert column(read(zipped(files), "failures"), "external_id") == ["1"]
    assert column(read(zipped(files), "turbines"), "commissioned_at") == [utc("2001-11-15")]


@pytest.mark.parametrize(
    ("files", "kind"), [({"s.csv": SERIES, "m.csv": MARCH}, "events"), ({"s.csv": SERIES}, "production")]
)
def test_the_kind_of_a_zip(files, kind):
    fleets = dict.fromkeys(KINDS, KnownFleet())
    assert kind_of_upload(zipped(files), ReadOptions(), ImportMapping(), fleets) == kind


def test_a_file_of_the_kind_that_cannot_be_read_refuses_the_zip_by_its_name():
    error = refusal(zipped({"march.csv": MARCH, "may.csv": "Start,End,Code\n2024-05-01 10:00,2024-05-01 11:00,7\n"}))
    assert (error.code, error.detail[:13]) == ("missing_columns", "In 'may.csv':")
    assert refusal(zipped({"april.csv": APRIL})).code == "ambiguous_dates"
    assert refusal(zipped({"manual.pdf": b"%PDF-1.7"})).code == refusal(zipped({})).code == "empty_file"


def test_the_files_of_a_zip_ask_each_question_once():
    orders = "Turbine,Component,Date,Order type\nT1,yaw,2024-03-14,PM01\nT1,yaw,2024-03-15,{}\n"
    question = questions(read(zipped({"a.csv": orders.format("PM02"), "b.csv": orders.format("PM03")}), "failures"))[
        "work_types"
    ]
    assert {choice.value: choice.rows for choice in question.choices} == {"PM01": 2, "PM02": 1, "PM03": 1, None: None}
    assert question.message.endswith("failures. 4 rows hang on it.")


@pytest.mark.parametrize("pack", [gzip.compress, lambda text: zipped({"a.csv": text[:9000], "b.csv": text[9000:]})])
def test_an_archive_that_unpacks_past_the_limit_is_refused(pack):
    with pytest.raises(TooLargeError, match="unpacks to more than"):
        read_file(pack(MARCH.encode() * 400), "events", max_unpacked_bytes=15_000)


def test_an_ods_workbook_with_a_date_a_time_of_day_and_a_duration():
    texts = [f'office:string-value="{text}"' for text in ("Turbine", "Start date", "Start time", "Duration")]
    values = ['office:value="7"', 'office:date-value="2024-03-14"']
    values += ['office:time-value="PT08H30M00S"', 'office:time-value="PT30H00M00S"']
    cells = ("".join(f"<table:table-cell {cell}></table:table-cell>" for cell in row) for row in (texts, values))
    rows = "".join(f"<table:table-row>{row}</table:table-row>" for row in cells)
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="Log">{rows}</table:table>',
    }
    file = read(zipped(parts))
    assert file.records["turbine", "started_at", "ended_at"].row(0) == (
        "7",
        utc("2024-03-14 08:30"),
        utc("2024-03-15 14:30"),
    )
    assert file.reading.file_type == "ods"


def test_a_web_page_under_the_name_of_a_workbook():
    rows = "".join(f"<tr>{''.join(f'<td><b>{cell}</b>&nbsp;</td>' for cell in row)}</tr>" for row in TABLE)
    file = read(f"<html><table><tr><th colspan=4>Work orders</tr>{rows}</table><p>Page 1</html>", "failures")
    assert (file.reading.file_type, file.records["line", "turbine", "cost"].rows()) == ("html", [(3, "T1", 12.5)])


def xls(rows):
    """The least that makes a BIFF8 workbook in a compound file."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def cell(row, place, value):
        if isinstance(value, str):
            return record(0x204, struct.pack("<HHHHB", row, place, 0, len(value), 1) + value.encode("utf-16-le"))
        return record(0x203, struct.pack("<HHHd", row, place, 0, value))

    def entry(name, kind, child, start, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", name, len(name), kind, 1, -1, -1, child, start, size)

    cells = b"".join(cell(row, *pair) for row, values in enumerate(rows) for pair in enumerate(values))
    book = begin(5) + record(0x85, struct.pack("<IHBB", 39, 0, 3, 0) + b"Log") + record(0xA)
    stream = (book + begin(0x10) + cells + record(0xA)).ljust(4096, b"\0")
    head = struct.pack(
        "<8s16x5H6x9i", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    chain = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return (head + bytes(4)).ljust(512, b"\xff") + chain.ljust(512, b"\xff") + directory.ljust(512, b"\0") + stream


def test_an_xls_workbook():
    file = read(xls(TABLE), "failures")
    assert (file.reading.file_type, file.records["occurred_at", "cost"].rows()) == ("xls", [(utc("2024-03-14"), 12.5)])
    assert refusal(xls(TABLE)[:1600], "failures").code == "damaged_file"
