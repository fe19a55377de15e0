import uuid
from functools import partial

import pytest
from hypothesis import HealthCheck, Phase, given, settings

from tests.support.fleet_records import codes_of, fleet, span, turbine
from tests.support.minute_oracle import count_minutes, logs, minutes_of
from tests.support.records import at, event, failure
from windram.analyses import fleet_data, indicators
from windram.analyses.fleet_data import open_fleet
from windram.errors import InvalidInputError, LimitError
from windram.fleet.synthetic import synthetic_fleet
from windram.schemas.common import FromFleet
from windram.schemas.indicator_queries import AvailabilityQuery, FailureRateQuery, OutlierQuery, ParetoQuery
from windram.store.records.write import store_fleet

TURBINES = [turbine("T1", -50), turbine("T2")]
EVENTS = [event(10, 14, component="rotor", category="forced_outage"), event(20, 21, category="technical_standby")]


def load(database, records, what, **chosen):
    with database.write() as connection:
        store_fleet(connection, "north", records)
    with open_fleet(database, FromFleet(fleet="north", **chosen)) as data:
        return getattr(data, what)()


def test_the_basis_says_what_was_counted(database):
    records = fleet(turbines=TURBINES, failures=[failure(10), failure(20, action="repair")])
    found = load(database, records, "lifetimes", component="GEARBOX", end=at(500))
    assert found.basis.model_dump(exclude={"updated_at"}) == {
        **{"fleet": "north", "synthetic": False, "source": "failure_records", "component": "gearbox"},
        **{"start": at(0), "end": at(100), "turbines": 2, "turbine_years": 200 / 8760, "records": 2},
        **{"failures": 1, "suspensions": 2, "late_entries": 1, "unknown_hours": None},
    }
    assert codes_of(found.warnings) == ["window_clipped", "late_entry"]


def test_a_fleet_with_only_events_gives_its_forced_outages(database):
    found = load(database, fleet(turbines=TURBINES, events=EVENTS, coverage=[span(0, 100)]), "failures")
    assert found.data.by_component()["component", "failures", "mean_downtime_hours"].rows() == [("rotor", 1, 4)]
    assert (found.basis.source, found.basis.turbine_years, found.basis.unknown_hours) == ("events", 100 / 8760, 100)


def test_for_one_component_the_others_stops_are_up(database):
    records = fleet(events=EVENTS, coverage=[span(0, 100)])
    assert load(database, records, "hours", component="rotor").data.rows() == [
        ("up", "full_performance", 96),
        ("down", "forced_outage", 4),
    ]


@pytest.mark.parametrize(
    ("what", "chosen", "code", "field"),
    [
        ("lifetimes", {"component": "gerbox"}, "unknown_component", "component"),
        ("hours", {"component": "gearbox"}, "unknown_component", "component"),
        ("lifetimes", {}, "component_required", "component"),
        ("failures", {"turbines": ["T9"]}, "unknown_turbine", "turbines"),
        ("hours", {"turbines": ["T9"]}, "unknown_turbine", "turbines"),
        ("failures", {"start": at(100)}, "empty_window", "start"),
        ("failures", {"start": at(200), "end": at(300)}, "empty_window", "start"),
        ("hours", {"end": at(-1)}, "empty_window", "end"),
    ],
)
def test_a_refusal_names_its_field(database, what, chosen, code, field):
    with pytest.raises(InvalidInputError) as raised:
        load(database, fleet(failures=[failure(10)], events=EVENTS, counts={"blade": 3}), what, **chosen)
    assert (raised.value.code, raised.value.pointer) == (code, f"/from_fleet/{field}")


def test_too_long_a_timeline_is_refused(database, monkeypatch):
    monkeypatch.setattr(fleet_data, "MAX_EVENTS_IN_A_TIMELINE", 1)
    with pytest.raises(LimitError):
        load(database, fleet(events=EVENTS, coverage=[span(0, 100)]), "hours")


def test_reports_do_not_depend_on_how_many_turbines_are_loaded_at_once(database, monkeypatch):
    with database.write() as connection:
        store_fleet(connection, "north", synthetic_fleet(turbines=7, years=1, event_years=1))

    def figures():
        reports = [
            indicators.availability(database, "north", AvailabilityQuery(by=["month", "component"])),
            indicators.pareto(database, "north", ParetoQuery()),
            indicators.failure_rates(database, "north", FailureRateQuery(source="events")),
            indicators.outliers(database, "north", OutlierQuery(source="events")),
        ]
        return [value for report in reports for row in [report.basis, *report.items] for _, value in row]

    at_once = [pytest.approx(value) if isinstance(value, float) else value for value in figures()]
    monkeypatch.setattr(fleet_data, "load_record_groups", partial(fleet_data.load_record_groups, events_each=100))
    assert figures() == at_once


def test_a_fleet_made_from_a_logbook_alone_may_lack_its_survivors(database):
    records = fleet(turbines=[turbine("T1", None)], failures=[failure(10)])
    assert codes_of(load(database, records, "failures").warnings) == ["turbines_may_be_missing"]
    assert load(database, fleet(turbines=[turbine("T2", None)]), "failures").warnings == []


def test_an_end_of_observation_that_has_not_come_yet_is_pointed_out(database):
    records = fleet(failures=[failure(10)], observed=(0, 150 * 8760))
    assert codes_of(load(database, records, "lifetimes").warnings) == ["window_in_future", "implausible_silence"]


@pytest.mark.parametrize(("end", "doubts"), [(15, []), (40, ["open_stops"]), (100, ["unknown_time", "open_stops"])])
def test_a_state_that_is_carried_across_a_gap_is_pointed_out(database, end, doubts):
    changes = [event(10, state_change=True, category="forced_outage"), event(70, state_change=True, condition="up")]
    found = load(database, fleet(events=changes, coverage=[span(0, 20), span(60, 90)]), "hours", end=at(end))
    assert (found.data.filter(condition="down")["hours"].item(), codes_of(found.warnings)) == (
        min(end, 70) - 10,
        doubts,
    )


@settings(max_examples=25, phases=[Phase.generate], suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(logs())
def test_the_events_loaded_for_a_window_give_what_the_whole_log_does(database, log):
    name = uuid.uuid4().hex
    with database.write() as connection:
        store_fleet(connection, name, log.records)
    query = AvailabilityQuery(**dict(log.rules), **vars(log.window), by=["turbine", "month"])
    rows = indicators.availability(database, name, query).items
    assert {(row.turbine, row.month): (row.stopped_hours, row.unknown_hours, row.outages) for row in rows} == {
        key: (count["down"] / 60, count["unknown"] / 60, count["begins_outage"])
        for key, count in count_minutes(minutes_of(log), "turbine", "month").items()
    }
