"""Loading, against a plain filter over what was stored."""

import random
from datetime import UTC, datetime

import polars as pl
import pytest

from tests.support.records import at, create_fleet, event, failure, frame
from windram.errors import InvalidInputError, LimitError, NotFoundError
from windram.fleet.records import FleetRecords
from windram.store.records import bulk, load
from windram.store.records.kinds import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES
from windram.store.records.load import load_record_groups, load_records
from windram.store.records.write import store_fleet

YEAR = 8784
AWKWARD_TEXTS = ["", " ", "\\.", "\n\\.\n", 'a,"b"', "\\N", "NULL", "a\r\nb", "'; --", "%s ?", "风机🌀", "x" * 10_000]


def whole_fleet(events=(), failures=()):
    turbines = [{"name": "T2", "commissioned_at": at(-5), "rating_mw": 0.1 + 0.2}, {"name": "T1"}, {"name": "T3"}]
    return FleetRecords(
        observed_from=at(0),
        observed_until=at(5 * YEAR),
        time_zone="Europe/Lisbon",
        component_counts={"blade": 3},
        turbines=frame(TURBINES, turbines),
        events=frame(EVENTS, events),
        failure_records=frame(FAILURE_RECORDS, failures),
        coverage=frame(COVERAGE, [{"turbine": "T1", "started_at": at(0), "ended_at": at(9)}]),
    )


def store(database, records):
    with database.write() as connection:
        store_fleet(connection, "north", records)


def test_records_come_back_as_they_were_stored(database):
    times = [datetime(1900, 1, 1, tzinfo=UTC), at(1 / 3.6e9), datetime(2200, 12, 31, 23, 59, 59, 999_999, tzinfo=UTC)]
    events = [
        event(0, code=str(place), message=text) | {"started_at": times[0]} for place, text in enumerate(AWKWARD_TEXTS)
    ]
    events += [event(0) | {"started_at": time, "ended_at": time} for time in times[1:]]
    failures = [
        failure(place, action="repair", planned=True, cost=1e100 / 3**place, description=text)
        for place, text in enumerate(AWKWARD_TEXTS)
    ]
    failures.append(failure(99, action="repair", planned=False, cost=5e-324, external_id="🌀" * 200))
    stored = whole_fleet(events, failures)
    store(database, stored)
    with database.read() as connection:
        loaded = load_records(connection, "north")
        event_rows = bulk.read_records(connection, EVENTS, "north").sort("id")
    for name, value in vars(stored).items():
        assert (
            getattr(loaded, name).equals(value) if isinstance(value, pl.DataFrame) else getattr(loaded, name) == value
        )
    assert event_rows.select(EVENTS.fields[1:]).equals(stored.events.drop("turbine"))


def test_a_window_brings_exactly_the_events_that_bear_on_it(database):
    rng = random.Random(1)
    events = []
    for code in range(60):
        start = rng.randrange(10) * YEAR // 2 + rng.choice([0, 7])
        end = rng.choice([None, None, start, start + 7, start + 2 * YEAR])
        state_change = end is None and rng.random() < 0.7
        events.append(event(start, end, rng.choice(["T1", "T2", "T3"]), code=str(code), state_change=state_change))
    store(database, whole_fleet(events))

    def bears_on(row, start, end):
        if row["started_at"] >= end:
            return False
        if not row["state_change"]:
            return row["ended_at"] is None or row["ended_at"] >= start
        changes = [other for other in events if other["state_change"] and other["turbine"] == row["turbine"]]
        return not any(row["started_at"] < other["started_at"] < start for other in changes)

    with database.read() as connection:
        for hours in [half * YEAR // 2 + shift for half in range(12) for shift in (0, 3)]:
            start, end = at(hours), at(hours + YEAR // 2)
            loaded = load_records(connection, "north", start=start, end=end)
            assert set(loaded.events["code"]) == {row["code"] for row in events if bears_on(row, start, end)}


def test_turbines_component_and_tables_select(database):
    failures = [failure(1), failure(2, component="blade"), failure(3, turbine="T2")]
    store(database, whole_fleet([event(1, 2), event(1, 2, "T2")], failures))
    with database.read() as connection:
        loaded = load_records(connection, "north", turbines=["T1"], component="gearbox", tables=["failure_records"])
    assert loaded.turbines["name"].to_list() == ["T1"]
    assert loaded.failure_records["occurred_at"].to_list() == [at(1)]
    assert loaded.events.is_empty() and loaded.coverage.is_empty()
    assert loaded.events.schema == EVENTS.frame_schema


def test_groups_hold_whole_turbines_and_pass_the_limit_on_one_load(database, monkeypatch):
    events = [event(year * YEAR + 1, None, name) for name in ("T2", "T1", "T3") for year in range(3)]
    store(database, whole_fleet(events))
    monkeypatch.setattr(load, "MAX_EVENTS_AT_ONCE", 8)
    with database.read() as connection:
        groups = list(load_record_groups(connection, "north", events_each=3))
        with pytest.raises(LimitError, match="9 events"):
            load_records(connection, "north")
    assert [group.events["turbine"].to_list() for group in groups] == [["T2"] * 3, ["T1"] * 3, ["T3"] * 3]
    assert [group.coverage.height for group in groups] == [0, 1, 0]


def test_an_unknown_fleet_or_turbine_is_named(database):
    create_fleet(database)
    with database.read() as connection:
        assert load_records(connection, "north").turbines.is_empty()
        with pytest.raises(NotFoundError, match="'south'"):
            load_records(connection, "south")
        with pytest.raises(InvalidInputError, match="'T9'"):
            load_records(connection, "north", turbines=["T9"])
