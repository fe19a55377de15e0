"""Each layout, saved in each form, gives the records that were written into it."""

import csv
import io
import unicodedata
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from tests.support.files import read, utc, workbook

JANUARY, MARCH, OCTOBER = utc("2023-01-02 03:04:05"), utc("2023-03-26 01:30:00"), utc("2023-10-29 23:59:59")
TEXT = 'Böe, "stark"; 5 °C'

# The kind, the headings, the field under each, and the rows.
LAYOUTS = {
    "intervals": (
        "events",
        ["Turbine", "Start", "End", "Code", "Message"],
        ["turbine", "started_at", "ended_at", "code", "message"],
        [["Sæby 1", JANUARY, MARCH, "7", TEXT], ["T2", MARCH, OCTOBER, "12", None]],
    ),
    "state_changes": (
        "events",
        ["Timestamp", "WTG", "Status code", "Text"],
        ["started_at", "turbine", "code", "message"],
        [[JANUARY, "Sæby 1", "0", TEXT], [OCTOBER, "Sæby 1", "50", "Yaw"]],
    ),
    "logbook": (
        "failures",
        ["Turbine", "Component", "Failure date", "Restored", "Cost", "Remarks"],
        ["turbine", "component", "occurred_at", "restored_at", "cost", "description"],
        [["T1", "Générateur", JANUARY, MARCH, 12345.5, TEXT], ["T2", "Blade", OCTOBER, None, 80.25, None]],
    ),
    "turbine_list": (
        "turbines",
        ["Name", "Commissioned", "Rating (MW)", "Model"],
        ["name", "commissioned_at", "rating_mw", "model"],
        [["Sæby 1", JANUARY, 2.05, "MM82"], ["T2", MARCH, 3.125, None]],
    ),
}


def serial(moment):
    return (moment - utc("1899-12-30")).total_seconds() / 86400


def text(table, *, dates="%Y-%m-%d %H:%M:%S", zone="UTC", decimal=".", **dialect):
    def cell(value):
        if isinstance(value, datetime):
            value = serial(value) if dates == "serial" else value.astimezone(ZoneInfo(zone)).strftime(dates)
        return str(value).replace(".", decimal) if isinstance(value, float) else value

    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n", **dialect}).writerows(map(cell, row) for row in table)
    return out.getvalue()


def sheet(table, dates=lambda moment: moment.replace(tzinfo=None)):
    return [[dates(value) if isinstance(value, datetime) else value for value in row] for row in table]


FORMS = {
    "clean": text,
    "utf8_mark": lambda table: text(table).encode("utf-8-sig"),
    "utf16_tabs": lambda table: text(table, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "utf16_unmarked": lambda table: text(table).encode("utf-16-be"),
    "utf32": lambda table: text(table).encode("utf-32"),
    "cp1252": lambda table: text(table).encode("cp1252"),
    "separate_accents": lambda table: unicodedata.normalize("NFD", text(table)),
    "old_mac_lines": lambda table: text(table, lineterminator="\r"),
    "no_last_line_end": lambda table: text(table).rstrip(),
    "german": lambda table: text(table, delimiter=";", decimal=",", dates="%d.%m.%Y %H:%M:%S"),
    "quoted_decimal_commas": lambda table: text(table, decimal=","),
    "pipes": lambda table: text(table, delimiter="|"),
    "all_quoted": lambda table: text(table, quoting=csv.QUOTE_ALL),
    "spaces_after_delimiters": lambda table: text(table, delimiter="\t").replace("\t", ", "),
    "upper_case_headings": lambda table: text([[f" {name.upper()} " for name in table[0]], *table[1:]]),
    "title": lambda table: "sep=;\nReport, March\n\n" + text(table, delimiter=";"),
    "group_headings": lambda table: text([["Asset", "", "Time"], *table]),
    "empty_rows": lambda table: text([table[0], [], table[1], [""] * 4, [" "], table[2], [], []]),
    "units_row": lambda table: text([table[0], ["-", "[UTC]", "", "(MW)"], *table[1:]]),
    "total_row": lambda table: text([*table, ["Total", "", "", "1.234"]]),
    "headings_again": lambda table: text([*table[:2], table[0], table[2]]),
    "reversed_columns": lambda table: text([row[::-1] for row in table]),
    "trailing_delimiter": lambda table: text([table[0], *([*row, ""] for row in table[1:])]),
    "american": lambda table: text(table, dates="%-m/%-d/%Y %-I:%M:%S %p"),
    "british": lambda table: text(table, dates="%d/%m/%Y %H:%M:%S"),
    "month_names": lambda table: text(table, dates="%d-%b-%y %H:%M:%S"),
    "offsets": lambda table: text(table, dates="%Y-%m-%dT%H:%M:%S%z", zone="America/St_Johns"),
    "local_time": lambda table: "# Time zone: Europe/Berlin\n" + text(table, zone="Europe/Berlin"),
    "serials": lambda table: text(table, dates="serial", delimiter=";", decimal=","),
    "workbook": lambda table: workbook(Log=sheet(table)),
    "workbook_serials": lambda table: workbook(Log=sheet(table, serial)),
    "workbook_with_notes": lambda table: workbook(
        Notes=[["Read me"]], Log=[["Report"], [], *([None, *row] for row in sheet(table))]
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_form_gives_the_records_written(layout, form):
    kind, headings, fields, rows = LAYOUTS[layout]
    file = read(FORMS[form]([headings, *rows]), kind)
    assert file.problems == []
    assert [list(row) for row in file.records.select(fields).rows()] == rows
    assert (file.reading.layout, file.rows_read) == (layout, len(rows))
