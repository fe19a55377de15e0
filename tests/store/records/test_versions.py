"""Undoing imports, against a plain model that keeps every write and lays the remaining ones again."""

import random

import pytest

from tests.support.records import at, create_fleet, event, failure, frame
from windram.store import fleets
from windram.store.records import bulk, event_blocks
from windram.store.records.correct import correct_record, delete_record
from windram.store.records.kinds import ALL_KINDS, EVENTS, FAILURE_RECORDS, TURBINES
from windram.store.records.rows import turbine_ids, with_turbine_names
from windram.store.records.versions import take_back
from windram.store.records.write import FleetWriter


def write(database, kind, rows, *, as_import):
    with database.write() as connection:
        writer = FleetWriter(connection, "north", as_import=as_import)
        writer.upsert(kind, frame(kind, rows))
        if as_import:
            fleets.set_counters(connection, "north", last_import_id=writer.import_id)
    return writer.import_id


def undo(database, import_id):
    with database.write() as connection:
        return [take_back(connection, kind, "north", import_id) for kind in ALL_KINDS]


def records(database, kind):
    with database.read() as connection:
        rows = bulk.read_records(connection, kind, "north").sort("id")
        if kind is EVENTS:
            blocks = event_blocks.list_blocks(connection, "north")
            assert event_blocks.read_blocks(connection, "north", blocks).sort("id").equals(rows)
            assert blocks["event_count"].sum() == rows.height
        return (rows if kind is TURBINES else with_turbine_names(rows, turbine_ids(connection, "north"))).to_dicts()


def random_event(rng, key):
    start = key * 3000
    return event(
        start,
        rng.choice([None, start + 1, start + 2]),
        f"T{key % 2}",
        code=str(key),
        condition=rng.choice(["down", "up"]),
        message=rng.choice([None, "a", "b"]),
    )


def random_failure(rng, key):
    fields = {"cost": rng.choice([None, 1.0, 2.0]), "action": "repair", "planned": rng.random() < 0.5}
    return failure(rng.randrange(3), rng.choice([None, 5]), rng.choice(["T0", "T1"]), external_id=str(key), **fields)


def laid_over(writes):
    state = {}
    for import_id, row in writes:
        ends = [end for end in (state.get("ended_at"), row.get("ended_at")) if end]
        state |= {name: value for name, value in row.items() if value is not None}
        if import_id and ends:
            state["ended_at"] = max(ends)
    return state


@pytest.mark.parametrize(
    ("kind", "key_field", "random_row"),
    [(EVENTS, "code", random_event), (FAILURE_RECORDS, "external_id", random_failure)],
    ids=["events", "failures"],
)
@pytest.mark.long
def test_any_order_of_writes_and_undoing_gives_what_the_remaining_writes_say(
    database, monkeypatch, kind, key_field, random_row
):
    monkeypatch.setattr(event_blocks, "EVENTS_IN_A_PART", 4)
    create_fleet(database)
    rng, history, imports = random.Random(5), {str(key): [] for key in range(7)}, []
    for _ in range(60):
        step = rng.choices(["import", "undo", "send", "correct", "delete"], [8, 7, 1, 1, 2])[0]
        rows = [random_row(rng, key) for key in rng.sample(range(7), rng.randint(1, 3))]
        key = rows[0][key_field]
        stored_id = next((row["id"] for row in records(database, kind) if row[key_field] == key), None)
        if step == "import":
            imports.append(write(database, kind, rows, as_import=True))
            for row in rows:
                history[row[key_field]].append((imports[-1], row))
        elif step == "undo" and imports:
            undone = imports.pop(rng.randrange(len(imports)))
            undo(database, undone)
            history = {key: [one for one in writes if one[0] != undone] for key, writes in history.items()}
        elif step == "send":
            write(database, kind, rows[:1], as_import=False)
            history[key] = [(None, laid_over([*history[key], (None, rows[0])]))]
        elif step == "delete" and stored_id:
            with database.write() as connection:
                delete_record(connection, kind, "north", stored_id)
            history[key] = []
        elif step == "correct" and stored_id:
            values = frame(kind, rows[:1]).to_dicts()[0] | {"turbine": laid_over(history[key])["turbine"]}
            with database.write() as connection:
                correct_record(connection, kind, "north", stored_id, values)
            history[key] = [(None, values)]
        found = {
            row[key_field]: laid_over([(None, frame(kind, [row]).to_dicts()[0])]) for row in records(database, kind)
        }
        assert found == {key: laid_over(writes) for key, writes in history.items() if writes}


def test_a_turbine_stays_while_an_import_or_a_record_needs_it(database):
    create_fleet(database)
    listed = write(database, TURBINES, [{"name": name, "commissioned_at": at(0)} for name in "ABC"], as_import=True)
    logged = write(database, EVENTS, [event(1, 2, "A")], as_import=True)
    write(database, FAILURE_RECORDS, [failure(1, turbine="B")], as_import=False)
    assert undo(database, listed)[-1] == (1, 2)
    assert [(row["name"], row["commissioned_at"]) for row in records(database, TURBINES)] == [("A", None), ("B", None)]
    undo(database, logged)
    assert [row["name"] for row in records(database, TURBINES)] == ["B"]


def test_a_record_that_an_import_moved_finds_its_turbine_again(database):
    create_fleet(database)
    listed = write(database, TURBINES, [{"name": "A"}], as_import=True)
    write(database, FAILURE_RECORDS, [failure(1, turbine="A", external_id="X")], as_import=False)
    moved = write(database, FAILURE_RECORDS, [failure(1, turbine="B", external_id="X")], as_import=True)
    undo(database, listed)
    undo(database, moved)
    assert [row["turbine"] for row in records(database, FAILURE_RECORDS)] == ["A"]
