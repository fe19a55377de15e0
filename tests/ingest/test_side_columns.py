"""What a heading, or a column that fills no field, says of the others."""

from datetime import date, time, timedelta

import pytest

from tests.support.files import column, problems, read, refusal, utc, warnings, workbook

NIGHTS = [
    (utc("2023-07-01 22:00"), utc("2023-07-01 23:30")),
    (utc("2023-07-02 22:00"), utc("2023-07-03 01:30")),
    (utc("2023-07-03 23:00"), utc("2023-07-04 00:00")),
    (utc("2023-07-05 00:00"), utc("2023-07-05 00:10")),
]


def spans(file):
    return file.records.select("started_at", "ended_at").rows()


@pytest.mark.parametrize("headings", ["Date,Start time,End time", "Date,From,To", "Start date,Start time,End time"])
def test_times_of_day_share_the_date_of_their_row(headings):
    rows = "".join(f"T1,{start:%Y-%m-%d,%H:%M},{end:%H:%M}\n" for start, end in NIGHTS)
    file = read(f"Turbine,{headings}\n{rows}")
    assert spans(file) == NIGHTS
    assert "ends_without_date" in warnings(file)


def test_times_of_day_in_a_sheet():
    rows = [["T1", start.date(), start.time(), end.time()] for start, end in NIGHTS]
    assert spans(read(workbook(Log=[["Turbine", "Date", "Start", "End"], *rows]))) == NIGHTS


def test_a_duration_says_how_many_days_lie_before_an_end_without_date():
    rows = [["Turbine", "Date", "Start", "End", "Duration (h)"], ["T1", date(2023, 7, 1), time(22), time(23, 30), 49.5]]
    file = read(workbook(Log=rows))
    assert column(file, "ended_at") == [utc("2023-07-03 23:30")]
    assert "ends_without_date" not in warnings(file)


def test_midnight_alone_among_whole_dates_is_no_end():
    file = read("Turbine,Start,End\nT1,2023-07-01 22:00,2023-07-01 23:00\nT1,2023-07-02 22:00,00:00:00")
    assert column(file, "ended_at") == [utc("2023-07-01 23:00"), None]


def test_a_time_of_day_without_any_date_is_rejected():
    assert problems(read("Turbine,Start,End\nT1,22:00,23:00")) == [(2, "Start", "bad_time")]


@pytest.mark.parametrize(
    ("log", "start"),
    [
        ("Turbine,Start (CEST),End\nT1,2023-07-01 10:00,", "08:00"),
        ("Turbine,Start [BST],End\nT1,2023-07-01 10:00,", "09:00"),
        ("Turbine,Start,End,Time zone\nT1,2023-07-01 10:00,,Europe/Athens", "07:00"),
    ],
)
def test_a_zone_in_a_heading_or_column_counts(log, start):
    assert column(read(log), "started_at") == [utc(f"2023-07-01 {start}")]


@pytest.mark.parametrize(
    ("log", "code"),
    [
        ("Turbine,Start (PDT),End\nT1,2023-07-01 10:00,", "unknown_time_zone"),
        ("Turbine,Start,End,TZ\nT1,2023-07-01 10:00,,PDT\nT1,2023-12-01 10:00,,PST", "several_time_zones"),
    ],
)
def test_a_zone_that_is_not_clear_is_asked_for(log, code):
    assert (refusal(log).code, refusal(log).pointer) == (code, "/time_zone")
    assert column(read(log, time_zone="America/Los_Angeles"), "started_at")[0] == utc("2023-07-01 17:00")


@pytest.mark.parametrize(("kind", "field"), [("events", "turbine"), ("failures", "turbine"), ("turbines", "name")])
def test_turbines_of_two_sites_are_not_merged(kind, field):
    log = "Site,Turbine,Component,Start,End\nNorth,T1,yaw,2023-07-01,\nSouth,T1,yaw,2023-07-02,"
    assert refusal(log, kind).code == "several_sites"
    assert column(read(log, kind, mapping={"columns": {field: ["Site", "Turbine"]}}), field) == ["North T1", "South T1"]
    assert column(read(log, kind, mapping={"columns": {field: "Turbine"}}), field) == ["T1", "T1"]
    assert "Site" in read(log.replace("South", "NORTH"), kind).reading.unused_headings


def test_a_duration_has_the_unit_beside_it():
    rows = "".join(f"T1;yaw;14.03.2021;{length}\n" for length in ("90,00;MIN", "1,50;H", "1,50;"))
    file = read(f"Functional Loc.;Equipment;Malfunct. start;Breakdown dur.;Unit\n{rows}", "failures")
    assert column(file, "restored_at") == [utc("2021-03-14 01:30")] * 3


@pytest.mark.parametrize(("form", "seconds"), [("mm:ss", 630), ("hh:mm", 37_800)])
def test_a_duration_has_the_form_in_its_heading(form, seconds):
    [(start, end)] = spans(read(f"Turbine,Start,Duration ({form})\nT1,2023-01-01 10:00,10:30"))
    assert end - start == timedelta(seconds=seconds)


def test_a_cancelled_order_is_no_failure():
    log = "wonum,location,failurecode,reportdate,status\n1,T1,YAW,2021-03-14,CAN\n2,T1,YAW,2021-03-15,CLOSE"
    assert problems(read(log, "failures")) == [(2, "status", "cancelled_order")]
    ignoring = read(log, "failures", mapping={"codes": [{"column": "status", "value": "CAN", "ignore": True}]})
    assert (ignoring.rows_ignored, ignoring.rows_rejected, column(ignoring, "external_id")) == (1, 0, ["2"])


def test_a_duration_places_an_end_that_has_only_a_date():
    rows = "T1,2023-07-01 10:00,2023-07-01,2\nT1,2023-07-02 10:00,2023-07-03,20\nT1,2023-07-04 10:00,2023-07-06,1"
    file = read(f"Turbine,Start,End,Duration (h)\n{rows}")
    assert column(file, "ended_at") == [utc("2023-07-01 12:00"), utc("2023-07-03 06:00"), utc("2023-07-06 00:00")]


def test_an_end_with_only_the_date_of_its_start_keeps_a_failure_but_opens_no_stop():
    log = "Turbine,Component,Start,End\nT1,fan,2023-07-02 10:00,2023-07-02\nT2,fan,2023-07-02 10:00,2023-07-01"
    file = read(log, "failures", time_zone="Europe/Berlin")
    assert file.records.select("occurred_at", "restored_at").rows() == [(utc("2023-07-02 08:00"), None)] * 2
    assert "ends_without_time" in warnings(file)
    assert [(cell.line, cell.column, cell.code) for cell in file.unread_cells] == [(3, "End", "ends_before_start")]
    assert problems(read(log)) == [(2, "End", "bad_time"), (3, "End", "ends_before_start")]
