"""Every table from events, against counts of single minutes, across month ends in awkward zones."""

from datetime import UTC, datetime

import polars as pl
import pytest
from hypothesis import given, settings

from tests.support.minute_oracle import count_minutes, logs, minutes_of
from windram.fleet.calendar import Calendar
from windram.fleet.failures import forced_outages
from windram.fleet.indicators.availability import availability_rows, category_rows, tally_time
from windram.fleet.indicators.failure_rates import FailureTally, failure_rate_rows
from windram.fleet.indicators.grouping import Grouping
from windram.fleet.indicators.pareto import pareto_rows, tally_causes
from windram.fleet.records import COVERAGE
from windram.fleet.spans import MICROSECONDS
from windram.fleet.timeline import IS_DOWN, timeline_of


def prepared(log, *by):
    grouping = Grouping(by, Calendar.over(log.window.start, log.window.end, log.zone))
    return timeline_of(log.records, log.window, log.rules), grouping, list(minutes_of(log))


def share(part, whole):
    return pytest.approx(part / whole) if whole else None


@settings(max_examples=80)
@given(logs())
def test_availability_and_categories(log):
    timeline, grouping, minutes = prepared(log, "turbine", "month")
    tally = tally_time(timeline, grouping)
    rows, counts = availability_rows(tally, grouping), count_minutes(minutes, "turbine", "month")
    assert sorted((row.turbine, row.month) for row in rows) == sorted(counts)
    for row in rows:
        count = counts[row.turbine, row.month]
        up, counted = (
            count["up"] + count["degraded"],
            count["all"] - count["unknown"] - count["down in scheduled_maintenance"],
        )
        hours = (row.period_hours, row.up_hours, row.degraded_hours, row.stopped_hours, row.unknown_hours)
        assert hours == tuple(
            length / 60 for length in (count["all"], up, count["degraded"], count["down"], count["unknown"])
        )
        assert row.availability == share(up, up + count["down"])
        assert row.technical_availability == share(counted - count["failed"], counted)
        assert row.outages == count["begins_outage"]

    found = {
        (row.turbine, row.month, row.category): (row.hours, row.stopped_hours) for row in category_rows(tally, grouping)
    }
    counts = count_minutes(minutes, "turbine", "month", "category")
    assert found == {key: (count["all"] / 60, count["down"] / 60) for key, count in counts.items()}


@settings(max_examples=50)
@given(logs())
def test_a_components_row_is_the_same_alone_as_among_the_others(log):
    timeline, grouping, minutes = prepared(log, "component")
    counts, whole = count_minutes(minutes, "component"), Grouping((), grouping.calendar)
    rows = availability_rows(tally_time(timeline, grouping), grouping)
    assert {row.component for row in rows if row.stopped_hours} == {name for (name,) in counts if name}
    for row in rows:
        assert (row.stopped_hours, row.outages) == (
            counts[row.component,]["down"] / 60,
            counts[row.component,]["begins_outage"],
        )
        (alone,) = availability_rows(tally_time(timeline.only(row.component), whole), whole)
        assert alone.model_copy(update={"component": row.component}) == row


@settings(max_examples=50)
@given(logs())
def test_pareto(log):
    timeline, grouping, minutes = prepared(log, "month")
    rows = pareto_rows(tally_causes(timeline, grouping, "code"), grouping)
    counts = count_minutes([minute for minute in minutes if minute["condition"] == "down"], "month", "code")
    assert {(row.month, row.cause): (row.count, row.hours) for row in rows} == {
        key: (count["begins_outage"], count["all"] / 60) for key, count in counts.items()
    }
    for month in {row.month for row in rows}:
        hours = [row.hours for row in rows if row.month == month]
        assert hours == sorted(hours, reverse=True)
        assert [(row.rank, row.cumulative_fraction) for row in rows if row.month == month] == [
            (rank, share(sum(hours[:rank]), sum(hours))) for rank in range(1, len(hours) + 1)
        ]


@settings(max_examples=50)
@given(logs())
def test_failure_rates(log):
    timeline, grouping, minutes = prepared(log, "turbine", "month")
    tally = FailureTally.of(forced_outages(log.records, timeline), timeline.spans.filter(IS_DOWN), grouping)
    rows = failure_rate_rows(tally, grouping)
    counts = count_minutes([minute for minute in minutes if minute["condition"] != "unknown"], "turbine", "month")
    # A failure's downtime belongs to the month in which it began.
    downtime, began = dict.fromkeys(counts, 0), {}
    for minute in minutes:
        if minute["begins_failure"]:
            began[minute["turbine"]] = minute["month"]
        if minute["failed"] and minute["turbine"] in began:
            downtime[minute["turbine"], began[minute["turbine"]]] += 1 / 60
    assert sorted((row.turbine, row.month) for row in rows) == sorted(counts)
    for row in rows:
        count = counts[row.turbine, row.month]
        assert row.failures == count["begins_failure"]
        assert row.failures_per_year == share(row.failures, count["all"] / 60 / 8760)
        assert row.mtbf_hours == share((count["all"] - count["down"]) / 60, row.failures)
        assert row.mttr_hours == share(downtime[row.turbine, row.month], row.failures)
        assert row.downtime_hours == pytest.approx(downtime[row.turbine, row.month])


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Australia/Lord_Howe", "America/Asuncion", "Pacific/Kiritimati"])
def test_months_last_as_many_minutes_as_the_zones_clocks_show(zone):
    start, end = datetime(2023, 1, 15, tzinfo=UTC), datetime(2023, 11, 20, tzinfo=UTC)
    local = pl.datetime_range(start, end, "1m", closed="left", eager=True).dt.convert_time_zone(zone)
    pieces = Calendar.over(start, end, zone).cut(pl.DataFrame([("T1", start, end)], COVERAGE, orient="row"))
    assert pieces.select("month", MICROSECONDS // 60e6).rows() == [
        (f"2023-{month:02}", count) for month, count in local.dt.month().value_counts().sort(local.name).rows()
    ]
