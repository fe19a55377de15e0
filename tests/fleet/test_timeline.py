from datetime import timedelta

import pytest
from hypothesis import given, settings

from tests.support.fleet_records import fleet, span, turbine
from tests.support.minute_oracle import logs, minutes_of
from tests.support.records import ORIGIN, at, event
from windram.fleet.spans import Window
from windram.fleet.stop_rules import StopRules
from windram.fleet.timeline import timeline_of

HOUR = timedelta(hours=1)


def stretches(records, column="condition", **keywords):
    """Each run of one value, with the hour at which it ends."""
    runs = []
    for value, end in timeline_of(records, **keywords).segments[column, "ended_at"].rows():
        runs[-1:] = [*(run for run in runs[-1:] if run[0] != value), (value, (end - ORIGIN) / HOUR)]
    return runs


def change(start, condition, **fields):
    return event(start, state_change=True, condition=condition, **fields)


@settings(max_examples=200)
@given(logs())
@pytest.mark.long
def test_every_minute_is_as_brute_force_has_it(log):
    found = [
        (row["turbine"], minute, row["condition"], row["category"], row["code"] if row["condition"] == "down" else None)
        for row in timeline_of(log.records, log.window, log.rules).segments.iter_rows(named=True)
        for minute in range(*((row[end] - log.origin) // timedelta(minutes=1) for end in ("started_at", "ended_at")))
    ]
    names = ("turbine", "minute", "condition", "category", "code")
    assert found == [tuple(minute[name] for name in names) for minute in minutes_of(log)]


def test_a_stop_outranks_missing_information_and_uncovered_time_is_never_up():
    events = [event(5, 15), event(30, 50, condition="unknown"), event(40, 45), event(55, 70, condition="degraded")]
    assert stretches(fleet(events=events, coverage=[span(10, 60)])) == [
        ("unknown", 5), ("down", 15), ("up", 30), ("unknown", 40), ("down", 45),
        ("unknown", 50), ("up", 55), ("degraded", 60), ("unknown", 100),
    ]  # fmt: skip


def test_overlapping_stops_go_to_the_higher_category_and_then_to_the_first():
    events = [
        event(10, 60, code="storm", category="out_of_environmental_specification"),
        event(20, 30, code="cause", category="forced_outage"),
        event(25, 40, code="effect", category="forced_outage"),
    ]
    assert stretches(fleet(events=events, coverage=[span(0, 100)]), "code") == [
        (None, 10), ("storm", 20), ("cause", 30), ("effect", 40), ("storm", 60), (None, 100),
    ]  # fmt: skip


def test_a_warning_with_the_category_of_an_outage_stops_nothing():
    records = fleet(events=[event(10, 20, condition="up", category="forced_outage")], coverage=[span(0, 100)])
    assert stretches(records, "category") == [("full_performance", 100)]


def test_an_informational_change_does_not_end_a_stop():
    records = fleet(events=[event(10, 20), change(12, "up")], coverage=[span(0, 100)])
    assert stretches(records) == [("up", 10), ("down", 20), ("up", 100)]


def test_a_stopped_state_holds_across_a_gap_in_the_log_unless_told_not_to():
    records = fleet(events=[change(10, "down"), change(70, "up")], coverage=[span(0, 20), span(60, 100)])
    assert stretches(records) == [("up", 10), ("down", 70), ("up", 100)]
    cautious = StopRules(open_stops="while_covered")
    assert stretches(records, rules=cautious) == [("up", 10), ("down", 20), ("unknown", 70), ("up", 100)]


def test_the_last_state_ends_with_the_log():
    records = fleet(events=[change(10, "down")], coverage=[span(0, 20)])
    assert stretches(records) == [("up", 10), ("down", 20), ("unknown", 100)]


def test_a_change_after_all_coverage_is_an_open_event_that_the_next_change_may_end():
    changes = [change(10, "down"), change(150, "up")]
    for loaded in (changes, changes[:1]):
        assert stretches(fleet(events=loaded), window=Window(at(0), at(120))) == [
            ("unknown", 10),
            ("down", 100),
            ("unknown", 120),
        ]


def test_an_open_stop_lasts_as_the_rules_say_and_never_into_the_future():
    records = fleet(events=[event(10)], coverage=[span(0, 50)])
    assert stretches(records) == [("up", 10), ("down", 100)]
    assert stretches(records, now=at(80)) == [("up", 10), ("down", 80), ("unknown", 100)]
    assert stretches(records, window=Window(at(0), at(200))) == [("up", 10), ("down", 100), ("unknown", 200)]
    assert stretches(records, rules=StopRules(open_stops="while_covered")) == [
        ("up", 10),
        ("down", 50),
        ("unknown", 100),
    ]
    assert stretches(records, rules=StopRules(open_stops="ignored")) == [("up", 50), ("unknown", 100)]


def test_time_out_of_service_is_left_out():
    records = fleet(turbines=[turbine("T1", 20, 70)], events=[event(10, 30), event(60, 90)], coverage=[span(0, 100)])
    assert timeline_of(records).segments["condition", "hours"].rows() == [("down", 10), ("up", 30), ("down", 10)]


def test_a_fleet_with_no_turbines_or_no_log_has_no_segments():
    assert timeline_of(fleet(turbines=[])).segments.is_empty()
    assert timeline_of(fleet(observed=(None, 100))).segments.is_empty()
