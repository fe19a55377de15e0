"""Pages of records, and single records. A cursor names a place in the order, so writes between pages shift nothing."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, literal, or_, select, tuple_

from windram.errors import InvalidInputError, NotFoundError
from windram.schemas.query_values import instant_of, split_names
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
    query = _select(kind, fleet).where(*_tests(connection, kind, fleet, wanted))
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


def _tests(connection: Connection, kind: RecordKind, fleet: str, wanted: RecordFilter) -> Iterator[ColumnElement[bool]]:
    columns, time_zone = kind.table.c, fleets.read_fleet_row(connection, fleet).time_zone
    filters = {name: values for name, values in wanted if values and name not in ("limit", "format", "cursor")}
    start, end = _window(filters.pop("start", []), filters.pop("end", []), time_zone)
    if start:
        yield columns[kind.start] >= start
    if end:
        yield columns[kind.start] < end
    if wanted.cursor:
        yield _after(kind, wanted.cursor)
    for name, values in filters.items():
        if name == "turbine":
            names = split_names(values, set(fleets.turbine_names(connection, fleet)))
            yield columns.turbine_id.in_(choose_turbines(connection, fleet, names)["id"].to_list())
        elif name == "open":
            is_open = and_(columns.ended_at.is_(None), ~columns.state_change)
            yield or_(*(is_open if value else ~is_open for value in set(values)))
        else:
            yield columns[name].in_(values)


def _window(starts: list[date], ends: list[date], time_zone: str) -> tuple[datetime | None, datetime | None]:
    """Within every bound that is given."""
    start = max(filter(None, (instant_of(time, time_zone) for time in starts)), default=None)
    end = min(filter(None, (instant_of(time, time_zone) for time in ends)), default=None)
    if start and end and end <= start:
        raise InvalidInputError("invalid_request", "`end` must come after `start`.", pointer="/end")
    return start, end


def _cursor_of(kind: RecordKind, record: Record) -> str:
    if kind is TURBINES:
        return str(record["id"])
    return f"{(record[kind.start] - _EPOCH) // _MICROSECOND}_{record['id']}"


def _after(kind: RecordKind, cursor: str) -> ColumnElement[bool]:
    *microseconds, record_id = map(int, cursor.split("_"))
    place = [*(_EPOCH + count * _MICROSECOND for count in microseconds), record_id]
    order = [kind.table.c[name] for name in kind.list_order]
    return tuple_(*order) > tuple_(*(literal(value, column.type) for value, column in zip(place, order, strict=True)))
