"""Dates, durations and local time. The reference for clock changes is the standard library's zoneinfo."""

from datetime import timedelta
from zoneinfo import ZoneInfo

import polars as pl
import pytest

from tests.support.files import column, problems, read, refusal, utc, warnings
from windram.ingest.values import date_spellings


def logbook(*times):
    return "turbine;component;timestamp\n" + "".join(f"T1;yaw;{time}\n" for time in times)


def occurred(*times, **options):
    return column(read(logbook(*times), "failures", **options), "occurred_at")


SPELLINGS = {
    "2024-01-31 14:05:00": [
        "2024-01-31T14:05Z",
        "2024-01-31T15:05:00+01:00",
        "2024-01-31 08:35:00 -0530",
        "2024-01-31 15:05 CET",
        "2024-01-31 17:05 UTC+3",
        "2024/1/31 14:05",
        "2024.01.31 14.05.00",
        "31.1.2024, 14:05",
        "31 Jan 2024 2:05 pm",
        "Wed, 31 Jan 2024 14:05:00 GMT",
        "January 31st, 2024 2:05 PM",
        "31. Januar 2024 14:05",
        "31 de janeiro de 2024 14h05",
        "31JAN2024:14:05:00",
        "Wed Jan 31 15:05:00 CET 2024",
        "20240131T140500",
        "202401311405",
        "2024年1月31日 14:05",
        "２０２４-01-31 14:05",
        "45322.586805556",
        "45322,586805556",
        "4.5322586805556E+04",
        "1706709900",
        "1706709900000",
    ],
    "2024-02-01 00:00:00": ["2024-02-01", "20240201", "45323", "2024-01-31 24:00:00", "1 Feb 2024 12:00 AM"],
    "2024-01-31 14:05:00.123456": ["2024-01-31 14:05:00.123456789", "2024-01-31 14:05:00,123456"],
}


@pytest.mark.parametrize("moment", SPELLINGS)
def test_spellings(moment):
    assert occurred(*SPELLINGS[moment]) == [utc(moment)] * len(SPELLINGS[moment])


def test_impossible_times_reject_only_their_rows():
    bad = ["2023-02-29", "2024-13-01", "2024-01-01 25:00", "2024-01-01 10:60", "1850-01-01", "2024", "12.5", "14:05"]
    bad += ["31 Foo 2024", "2024-01-01 13:00 PM", "2024-01-01T00:00+25:00", "2024013114", "2024-01-01 10:00 EST"]
    file = read(logbook("2024-02-29", *bad), "failures")
    assert problems(file) == [(line, "timestamp", "bad_time") for line in range(3, 3 + len(bad))]
    assert file.records.height == 1


def test_day_and_month_that_cannot_be_told_apart_name_the_option():
    error = refusal(logbook("01/01/2024", "01/02/2024"), "failures")
    assert (error.code, error.pointer) == ("ambiguous_dates", "/date_order")
    assert "'01/02/2024' (line 3" in error.detail and "`date_order`" in error.detail
    assert occurred("01/02/2024", date_order="day_first") == [utc("2024-02-01")]
    assert occurred("01/02/2024", date_order="month_first") == [utc("2024-01-02")]


def test_one_date_in_any_column_settles_the_order():
    file = read("turbine,start,end\nT1,01/02/2024 00:00,01/13/2024 00:00\n")
    assert (column(file, "started_at"), file.reading.date_order) == ([utc("2024-01-02")], "month_first")


def test_dates_in_both_orders_are_refused_unless_one_is_a_rare_slip():
    assert "not all in one order" in refusal(logbook("13/01/2024", "01/13/2024", "01/02/2024"), "failures").detail
    file = read(logbook("01/13/2024", *["13/01/2024"] * 9), "failures")
    assert problems(file) == [(2, "timestamp", "bad_time")]


def test_dates_with_dots_are_day_first_with_a_warning():
    file = read(logbook("01.02.2024"), "failures")
    assert column(file, "occurred_at") == [utc("2024-02-01")]
    assert "`date_order`" in warnings(file)["date_order_assumed"]


def test_years_of_two_digits():
    assert "short_years" in warnings(read(logbook("31/01/24"), "failures"))
    assert occurred("31/01/24", "31/01/99") == [utc("2024-01-31"), utc("1999-01-31")]
    assert "year_first" in refusal(logbook("24-01-31"), "failures").detail
    assert occurred("24-01-31", date_order="year_first") == [utc("2024-01-31")]


@pytest.mark.parametrize(
    ("date", "time"),
    [
        ("2024-01-31", "2:05 PM"),
        ("20240131", "140500"),
        ("45322", "0,586805556"),
        ("2024-01-31 00:00:00", "14:05:00"),
        ("2024-01-31", "2024-01-31 14:05:00"),
    ],
)
def test_a_date_beside_a_time_of_day(date, time):
    file = read(f"turbine;component;date;time\nT1;yaw;{date};{time}\n", "failures")
    assert column(file, "occurred_at") == [utc("2024-01-31 14:05")]


def test_year_month_and_day_in_columns_of_their_own():
    mapping = {"columns": {"occurred_at": ["Y", "M", "D", "h", "min"]}}
    file = read("turbine,component,Y,M,D,h,min\nT1,yaw,2024,1.0,31,1.4E+01,5\n", "failures", mapping=mapping)
    assert column(file, "occurred_at") == [utc("2024-01-31 14:05")]


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Duration", "26:30:00"),
        ("Duration", "26:30"),
        ("Duration", "1 days 02:30:00.000000000"),
        ("Duration", "1d 2h 30min"),
        ("Duration", "PT26H30M"),
        ("Duration (h)", "26,5"),
        ("Downtime [min]", "1590"),
        ("Downtime [min]", "1590:00"),
        ("duration_seconds", "95400"),
    ],
)
def test_a_duration_gives_the_end(heading, written):
    file = read(f"turbine;start;{heading}\nT1;2024-01-01 00:00;{written}\n")
    assert column(file, "ended_at") == [utc("2024-01-02 02:30")]


def test_a_duration_without_a_unit_is_not_guessed():
    content = "turbine,start,duration\nT1,2024-01-01 00:00,90\n"
    assert refusal(content).code == "unknown_duration_unit"
    file = read(content, mapping={"columns": {"duration_minutes": "duration"}})
    assert column(file, "ended_at") == [utc("2024-01-01 01:30")]


def test_the_caller_outranks_the_file_which_outranks_the_fleet():
    fleet, plain = {"time_zone": "Asia/Tokyo"}, logbook("2024-07-01 12:00")
    stated = "# Time zone: Europe/Lisbon\n" + plain

    def hour(content, **options):
        return column(read(content, "failures", fleet=fleet, **options), "occurred_at")[0].hour

    assert (hour(plain), hour(stated), hour(stated, time_zone="UTC-02:00")) == (3, 11, 14)
    assert hour(plain.replace("timestamp", "Timestamp (UTC)")) == 12
    assert refusal("# Time zone: Moon\n" + plain, "failures").pointer == "/time_zone"


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Chicago", "Australia/Lord_Howe", "America/Santiago"])
@pytest.mark.parametrize("newest_first", [False, True])
def test_a_sorted_year_of_local_times_comes_back_exactly(zone, newest_first):
    moments = [utc("2023-01-01") + step * timedelta(minutes=7) for step in range(75_000)][:: -1 if newest_first else 1]
    clock = ZoneInfo(zone)
    nights = [
        at
        for at in moments
        if (at - timedelta(1)).astimezone(clock).dst() != (at + timedelta(1)).astimezone(clock).dst()
    ]
    assert len(nights) > 800
    assert occurred(*(f"{moment.astimezone(clock):%F %T}" for moment in nights), time_zone=zone) == nights


def test_turbines_that_take_turns_share_the_evidence_of_order():
    times = ["T1,2023-10-29 01:50", "T2,2023-10-29 02:40", "T1,2023-10-29 02:10", "T2,2023-10-29 03:10"]
    file = read("turbine,timestamp,state\n" + "".join(f"{row},ok\n" for row in times), time_zone="Europe/Berlin")
    assert [f"{time:%H:%M}" for time in column(file, "started_at")] == ["23:50", "00:40", "01:10", "02:10"]


@pytest.mark.parametrize(
    ("start", "end", "duration", "expected", "in_doubt"),
    [
        ("01:30", "03:30", "", ("23:30", "02:30"), False),
        ("02:50", "02:10", "", ("00:50", "01:10"), True),
        ("02:30", "03:30", "", ("00:30", "02:30"), True),
        ("02:30", "03:30", "01:00:00", ("01:30", "02:30"), False),
        ("01:30", "02:30", "02:00:00", ("23:30", "01:30"), False),
    ],
)
def test_an_interval_in_the_hour_that_comes_twice(start, end, duration, expected, in_doubt):
    content = f"turbine,start,end,duration\nT1,2023-10-29 {start},2023-10-29 {end},{duration}\n"
    file = read(content, time_zone="Europe/Berlin")
    assert tuple(f"{time:%H:%M}" for time in file.records.select("started_at", "ended_at").row(0)) == expected
    assert ("repeated_local_time" in warnings(file)) == in_doubt


def test_a_time_that_the_clocks_skipped_is_rejected_but_such_a_date_is_not():
    file = read(logbook("2023-03-26 02:30"), "failures", time_zone="Europe/Berlin")
    assert problems(file) == [(2, "timestamp", "nonexistent_time")]
    assert occurred("2023-09-03", time_zone="America/Santiago") == [utc("2023-09-03 04:00")]


@pytest.mark.parametrize("time", ["1900-01-01 00:00:01+14:00", "2200-12-31 24:00:00-14:00", "1900-01-01 00:30"])
def test_a_time_that_its_zone_pushes_out_of_the_years_is_rejected(time):
    log = read(f"Time,Turbine,State\n{time},T1,Fault\n2024-01-01,T1,Running", time_zone="Europe/Berlin")
    turbines = read(f"Name,Commissioned\nT1,{time}", "turbines", time_zone="Europe/Berlin")
    assert (problems(log), problems(turbines)) == ([(2, "Time", "bad_time")], [(2, "Commissioned", "bad_time")])
    stated = f"# Time interval: {time} - 2024-01-01\nTime,Turbine,State\n"
    assert refusal(stated, time_zone="Europe/Berlin").code == "unreadable_span"


def test_a_long_column_of_plain_times_reads_as_a_short_one_does(monkeypatch):
    plain = ["2024-02-29 23:59:59", None, "1900-01-01 00:00:01"]
    columns = [pl.Series(plain), pl.Series([*plain, "2023-02-29 00:00:00", "2024-01-01 24:00:00"])]
    short = [date_spellings.read_spellings(texts).readings["day_first"].tolist() for texts in columns]
    monkeypatch.setattr(date_spellings, "_BATCH_ROWS", 2)
    assert [date_spellings.read_spellings(texts).readings["day_first"].tolist() for texts in columns] == short
