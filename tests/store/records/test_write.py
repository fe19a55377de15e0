"""Upserts: which rows are the same record, and what stands when they differ."""

import threading
from concurrent.futures import ThreadPoolExecutor

import polars as pl
import pytest

from tests.support.records import at, create_fleet, event, failure, frame
from windram.errors import LimitError
from windram.store.records import bulk, event_blocks
from windram.store.records.kinds import EVENTS, FAILURE_RECORDS, MAX_TURBINES, TURBINES
from windram.store.records.load import load_records
from windram.store.records.write import FleetWriter


def upsert(database, kind, rows, fleet="north"):
    with database.write() as connection:
        tally = FleetWriter(connection, fleet).upsert(kind, frame(kind, rows))
    return tally.added, tally.updated, tally.unchanged


def stored(database, kind, fleet="north"):
    with database.read() as connection:
        return getattr(load_records(connection, fleet), kind.table.name).to_dicts()


BARE = {"code": None}
BLADE = {"component": "blade"}
# Each case: the batches in order, the counts of the last, and the records that stand.
EVENT_CASES = {
    "repeats count once": ([[event(1, 2)] * 3], (1, 0, 2), [event(1, 2)]),
    "a later batch closes": ([[event(1)], [event(1, 2)]], (0, 1, 0), [event(1, 2)]),
    "an older batch does not reopen": ([[event(1, 2)], [event(1)]], (0, 0, 1), [event(1, 2)]),
    "the longest of a batch stands": ([[event(1), event(1, 3), event(1, 2)]], (1, 0, 2), [event(1, 3)]),
    "a later batch corrects the end": ([[event(1, 3)], [event(1, 2)]], (0, 1, 0), [event(1, 2)]),
    "codes tell apart": ([[event(1, 2)], [event(1, 2, code="7")]], (1, 0, 0), [event(1, 2), event(1, 2, code="7")]),
    "a better mapping updates": ([[event(1, 2, condition="unknown")], [event(1, 2)]], (0, 1, 0), [event(1, 2)]),
    "an extract without codes adds nothing": (
        [[event(1, 2, message="A")], [event(1, 2, message="A", **BARE)]],
        (0, 0, 1),
        [event(1, 2, message="A")],
    ),
    "and gains them from the whole log": (
        [[event(1, 2, message="A", **BARE)], [event(1, 2, message="A")]],
        (0, 1, 0),
        [event(1, 2, message="A")],
    ),
    "also with no code": (
        [[event(1, 2, condition="up", **BARE)], [event(1, 2, **BARE)]],
        (0, 1, 0),
        [event(1, 2, **BARE)],
    ),
    "a warning does not replace a stop that starts with it": (
        [[event(1, 2, **BARE)], [event(1, 9, condition="up", **BARE)]],
        (1, 0, 0),
        [event(1, 2, **BARE), event(1, 9, condition="up", **BARE)],
    ),
    "each of two events with one code finds its own": (
        [[event(1, 2, message="A"), event(1, message="B")], [event(1, 5, message="B")]],
        (0, 1, 0),
        [event(1, 2, message="A"), event(1, 5, message="B")],
    ),
    "an end stays against a change of state": (
        [[event(1, 2)], [event(1, state_change=True)]],
        (0, 0, 1),
        [event(1, 2)],
    ),
    "the last change of one instant stays last": (
        [[event(1, state_change=True, code=code) for code in "aba"]],
        (2, 0, 1),
        [event(1, state_change=True, code=code) for code in "ba"],
    ),
}
FAILURE_CASES = {
    "an id outranks the natural key": (
        [[failure(1, external_id="A")], [failure(5, turbine="T2", external_id="A")]],
        (0, 1, 0),
        [failure(5, turbine="T2", external_id="A")],
    ),
    "two ids are two records": (
        [[failure(1, external_id="A")], [failure(1, external_id="B")]],
        (1, 0, 0),
        [failure(1, external_id="A"), failure(1, external_id="B")],
    ),
    "a record gains an id": ([[failure(1)], [failure(1, external_id="A")]], (0, 1, 0), [failure(1, external_id="A")]),
    "and is found without it": (
        [[failure(1, external_id="A")], [failure(1)]],
        (0, 0, 1),
        [failure(1, external_id="A")],
    ),
    "also in one batch": ([[failure(1), failure(1, external_id="A")]], (1, 0, 1), [failure(1, external_id="A")]),
    "the last value of a batch stands": (
        [[failure(1, 2, cost=1.0), failure(1, cost=2.0)]],
        (1, 0, 1),
        [failure(1, 2, cost=2.0)],
    ),
    "what is left out stays": (
        [[failure(1, 2, action="replacement", planned=True)], [failure(1, cost=3.0)]],
        (0, 1, 0),
        [failure(1, 2, action="replacement", planned=True, cost=3.0)],
    ),
    "positions tell apart": (
        [[failure(1, position="1", **BLADE)], [failure(1, position="2", **BLADE)]],
        (1, 0, 0),
        [failure(1, position="1", **BLADE), failure(1, position="2", **BLADE)],
    ),
    "two faults of one day stay two": (
        [[failure(0, description="leak"), failure(0, description="noise")], [failure(0, description="noise")]],
        (0, 0, 1),
        [failure(0, description="leak"), failure(0, description="noise")],
    ),
    "a reworded record stays one": (
        [[failure(0, description="lek")], [failure(0, description="leak")]],
        (0, 1, 0),
        [failure(0, description="leak")],
    ),
    "a moved record drops an end that it has passed": (
        [[failure(1, 2, external_id="A")], [failure(5, external_id="A")]],
        (0, 1, 0),
        [failure(5, external_id="A")],
    ),
    "also within a batch": (
        [[failure(1, 2, external_id="A"), failure(5, external_id="A")]],
        (1, 0, 1),
        [failure(5, external_id="A")],
    ),
}


@pytest.mark.parametrize(("kind", "cases"), [(EVENTS, EVENT_CASES), (FAILURE_RECORDS, FAILURE_CASES)], ids=["e", "f"])
def test_rows_meet_records_as_documented_and_a_resend_changes_nothing(database, kind, cases):
    for number, (name, (batches, last_counts, standing)) in enumerate(cases.items()):
        fleet = create_fleet(database, f"case{number}")
        assert [upsert(database, kind, batch, fleet) for batch in batches][-1] == last_counts, name
        expected = frame(kind, [kind.defaults | row for row in standing]).to_dicts()
        assert stored(database, kind, fleet) == expected, name
        assert upsert(database, kind, batches[-1], fleet) == (0, 0, len(batches[-1])), name


def test_concurrent_writers_store_each_record_once(database):
    create_fleet(database)
    writers, ready = 6, threading.Barrier(6)

    def write(number):
        order = range(30) if number % 2 else range(29, -1, -1)
        failures = [
            failure(hour, turbine=f"T{hour % 5}", external_id=str(hour) if hour % 2 else None) for hour in order
        ]
        ready.wait()
        added, _, _ = upsert(database, FAILURE_RECORDS, failures)
        # Each adds an event of its own to the same block.
        return added, upsert(database, EVENTS, [event(0, 1), event(number + 1, 9)])[0]

    with ThreadPoolExecutor(writers) as pool:
        failures_added, events_added = zip(*pool.map(write, range(writers)), strict=True)
    assert sorted(failures_added) == [0] * (writers - 1) + [30]
    assert sum(events_added) == len(stored(database, EVENTS)) == writers + 1
    assert (len(stored(database, FAILURE_RECORDS)), len(stored(database, TURBINES))) == (30, 5)


def test_more_values_than_a_statement_may_bind(database):
    create_fleet(database)
    many = pl.select(turbine=pl.lit("T1"), component=pl.lit("fan"), number=pl.int_range(66_000))
    many = many.with_columns(
        occurred_at=pl.lit(at(0)) + pl.duration(seconds="number"), external_id=pl.format("{}", "number")
    )
    many = pl.concat([FAILURE_RECORDS.frame_schema.to_frame(), many.drop("number")], how="diagonal")
    with database.write() as connection:
        writer = FleetWriter(connection, "north")
        writer.upsert(FAILURE_RECORDS, many[[0, -1]])
        assert writer.upsert(FAILURE_RECORDS, many).unchanged == 2
        bulk.delete_by_id(connection, FAILURE_RECORDS.table, "north", pl.int_range(66_001, eager=True))
    assert len(stored(database, FAILURE_RECORDS)) == 1


def test_a_batch_in_parts_gives_the_same_as_whole(database, monkeypatch):
    rows = [event(hour * 2000, None, f"T{hour % 3}") for hour in range(20)]
    closed = [row | {"ended_at": at(50_000)} for row in rows[5:]] * 2
    outcomes = []
    for fleet, size in (("whole", 1000), ("parts", 3)):
        monkeypatch.setattr(event_blocks, "EVENTS_IN_A_PART", size)
        create_fleet(database, fleet)
        tallies = upsert(database, EVENTS, rows[:12], fleet), upsert(database, EVENTS, closed, fleet)
        outcomes.append((tallies, stored(database, EVENTS, fleet)))
    assert outcomes[0] == outcomes[1]
    assert outcomes[0][0] == ((12, 0, 0), (8, 7, 15))


def test_a_batch_past_a_limit_stores_nothing(database, monkeypatch):
    create_fleet(database)
    with pytest.raises(LimitError, match="turbines"):
        upsert(database, TURBINES, [{"name": str(number)} for number in range(MAX_TURBINES + 1)])
    monkeypatch.setattr(event_blocks, "MAX_EVENTS_IN_A_TURBINE_YEAR", 1)
    with pytest.raises(LimitError, match="in one year"):
        upsert(database, EVENTS, [event(1, 2), event(2, 3)])
    with database.read() as connection:
        assert bulk.read_records(connection, EVENTS, "north").is_empty()
    assert stored(database, TURBINES) == []
