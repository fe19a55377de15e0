"""Pages of records, and single records. A cursor names a place in the order, so writes between pages shift nothing."""

from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, literal, select, tuple_

from windram.errors import NotFoundError
from windram.schemas.record_filters import RecordFilter
from windram.store import fleets
from windram.store.records.kinds import TURBINES, RecordKind
from windram.store.records.load import choose_turbines
from windram.store.tables.fleets import turbines

Record = dict[str, Any]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def list_records(
    connection: Connection, kind: RecordKind, fleet: str, wanted: RecordFilter
) -> tuple[list[Record], str | None]:
    """One page, and the cursor of the next."""
    fleets.read_fleet_row(connection, fleet)
    filters = wanted.model_dump(exclude_none=True, exclude={"limit"})
    query = _select(kind, fleet).where(*(_test(connection, kind, fleet, *pair) for pair in filters.items()))
    query = query.order_by(*(kind.table.c[name] for name in kind.list_order)).limit(wanted.limit + 1)
    found = [row._asdict() for row in connection.execute(query)]
    page = found[: wanted.limit]
    return page, _cursor_of(kind, page[-1]) if len(found) > len(page) else None


def get_record(connection: Connection, kind: RecordKind, fleet: str, key: int | str) -> Record:
    """A turbine by its name, any other record by its id."""
    fleets.read_fleet_row(connection, fleet)
    row = connection.execute(
        _select(kind, fleet).where(kind.table.c["name" if kind is TURBINES else "id"] == key)
    ).first()
    if row is None:
        code = f"{kind.noun.replace(' ', '_')}_not_found"
        raise NotFoundError(code, f"The fleet {fleet!r} has no {kind.noun} {key!r}.")
    return row._asdict()


def _select(kind: RecordKind, fleet: str) -> Select[Any]:
    table = kind.table
    query = select(*(table.c[name] for name in kind.schema)).where(table.c.fleet == fleet)
    if kind is TURBINES:
        return query
    name = select(turbines.c.name).where(turbines.c.fleet == fleet, turbines.c.id == table.c.turbine_id)
    return query.add_columns(name.scalar_subquery().label("turbine"))


def _test(connection: Connection, kind: RecordKind, fleet: str, name: str, value: Any) -> ColumnElement[bool]:
    columns = kind.table.c
    test: ColumnElement[bool]
    match name:
        case "cursor":
            test = _after(kind, value)
        case "turbine":
            test = columns.turbine_id == choose_turbines(connection, fleet, [value])["id"].item()
        case "start":
            test = columns[kind.start] >= value
        case "end":
            test = columns[kind.start] < value
        case "open":
            is_open = and_(columns.ended_at.is_(None), ~columns.state_change)
            test = is_open if value else ~is_open
        case _:
            test = columns[name] == value
    return test


def _cursor_of(kind: RecordKind, record: Record) -> str:
    if kind is TURBINES:
        return str(record["id"])
    return f"{(record[kind.start] - _EPOCH) // _MICROSECOND}_{record['id']}"


def _after(kind: RecordKind, cursor: str) -> ColumnElement[bool]:
    *microseconds, record_id = map(int, cursor.split("_"))
    place = [*(_EPOCH + count * _MICROSECOND for count in microseconds), record_id]
    order = [kind.table.c[name] for name in kind.list_order]
    return tuple_(*order) > tuple_(*(literal(value, column.type) for value, column in zip(place, order, strict=True)))
