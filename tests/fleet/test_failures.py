import pytest

from tests.support.fleet_records import codes_of, fleet, span, turbine
from tests.support.records import at, event, failure
from windram.fleet.failures import forced_outages, recorded_failures
from windram.fleet.spans import Window
from windram.fleet.stop_rules import StopRules
from windram.fleet.timeline import timeline_of

LEAP_YEAR = 8784


def histories(log):
    return [(unit.name, unit.entry_age, unit.failures, unit.end_age) for unit in log.histories()]


def test_unplanned_records_count_over_the_time_in_service():
    failures = [
        failure(10, 14, cost=100),
        failure(20, action="repair"),
        failure(30, 90, planned=True, cost=7),
        failure(-5),
        failure(100),
        failure(5, turbine="T2"),
    ]
    turbines = [turbine("T1", -20), turbine("T2", 30, 80)]
    log = recorded_failures(fleet(turbines=turbines, failures=failures, counts={"blade": 3}))
    assert log.turbine_years == 150 / 8760
    assert log.by_component().rows() == [
        ("blade", 0, None, None, 0),
        ("gearbox", 2, 4, 100, pytest.approx(2 * 8760 / 150)),
    ]
    assert histories(log) == [("T1", 20, [30, 40], 120), ("T2", 0, [], 50)]
    assert codes_of(log.warnings) == ["outside_service"]


def test_a_window_reaches_no_further_than_the_records_are_complete():
    log = recorded_failures(fleet(turbines=[turbine("T1", -50)], failures=[failure(-5)]), Window(at(-50), at(500)))
    assert histories(log) == [("T1", 50, [], 150)]


def test_periods_are_the_years_of_the_fleets_zone():
    turbines = [turbine(), turbine("T2", 0, LEAP_YEAR - 1)]
    failures = [failure(LEAP_YEAR - 1), failure(LEAP_YEAR - 1, turbine="T2"), failure(9)]
    records = fleet(turbines=turbines, failures=failures, observed=(0, LEAP_YEAR + 99), time_zone="Europe/Berlin")
    assert [
        (period.turbines, period.years * 8760, period.failures) for period in recorded_failures(records).periods()
    ] == [
        (2, pytest.approx(LEAP_YEAR - 1), {"gearbox": 2}),
        (1, pytest.approx(100), {"gearbox": 1}),
    ]


def test_with_no_dates_at_all_observation_starts_at_the_first_record():
    records = fleet(turbines=[turbine("T1", None)], failures=[failure(40), failure(60)], observed=(None, 100))
    log = recorded_failures(records)
    assert (log.turbine_years, codes_of(log.warnings)) == (60 / 8760, ["observation_start_assumed"])


def test_forced_outages_stand_in_for_records():
    events = [
        event(-5, 2, category="forced_outage"),
        event(10, 12, category="forced_outage", component="rotor"),
        event(12.25, 13, category="forced_outage", component="gearbox"),
        event(20, 30, category="scheduled_maintenance"),
        event(70, 71),
    ]
    records = fleet(turbines=[turbine("T1", -100)], events=events, coverage=[span(0, 40), span(60, 100)])
    log = forced_outages(records, timeline_of(records, rules=StopRules(merge_minutes=15)))
    assert log.failures["component", "downtime_hours"].rows() == [("rotor", 2.75), ("unassigned", 1)]
    assert histories(log) == [("T1", 100, [110], 140), ("T1", 160, [170], 200)]
    assert forced_outages(records, timeline_of(records), component="gearbox").failures["occurred_at"].to_list() == [
        at(12.25)
    ]
