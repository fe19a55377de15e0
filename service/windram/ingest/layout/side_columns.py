"""Columns that fill no field, but change what the others mean: to pass them over would give a wrong figure."""

from typing import Literal

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.names import name_key
from windram.ingest.cells import distinct, translate, word_key
from windram.ingest.layout.header import Header
from windram.ingest.rows import Rows, name_values

Side = Literal["date", "zone", "site", "duration_unit", "order_status"]

_HEADINGS: dict[Side, str] = {
    "date": "date day",
    "zone": "timezone tz",
    "site": "site sitename siteid windfarm farm windpark park",
    "duration_unit": "unit",
    "order_status": "status",
}
_CANCELLED = ("can", "cancelled", "canceled")


def _place(header: Header, side: Side) -> int | None:
    taken = {place for found in header.fields.values() for place in found.all_places}
    places = map(header.headings.place, _HEADINGS[side].split())
    return next((place for place in places if place is not None and place not in taken), None)


def side_places(header: Header) -> set[int]:
    return {place for side in _HEADINGS if (place := _place(header, side)) is not None}


def side_text(rows: Rows, side: Side) -> pl.Series:
    """The column's cells; all null where the file lacks it."""
    place = _place(rows.header, side)
    return rows.no_text if place is None else rows.cells[str(place)]


def stated_zone(rows: Rows) -> str | None:
    """The zone that a column gives for every row."""
    zones = distinct(side_text(rows, "zone"))
    if len(set(map(str.casefold, zones))) > 1:
        detail = (
            f"The rows name several time zones: {name_values(pl.Series(zones))}. If these are one place's winter "
            "and summer time, set `time_zone` to that place, such as Europe/Lisbon; otherwise split the file."
        )
        raise InvalidInputError("several_time_zones", detail, pointer="/time_zone")
    return zones[0] if zones else None


def refuse_names_shared_by_sites(rows: Rows, field: Literal["turbine", "name"], names: pl.Series) -> None:
    """Two farms' `T01` would become one turbine. A caller who maps the column has the last word."""
    place = _place(rows.header, "site")
    if place is None or not rows.has(field) or rows.header.fields[field].source != "recognised":
        return
    pairs = pl.DataFrame({"name": names, "site": translate(side_text(rows, "site"), name_key)}).drop_nulls()
    shared = pairs.unique(maintain_order=True).filter(pl.col("name").is_duplicated())["name"]
    if len(shared):
        detail = (
            f"The turbine {shared[0][:60]!r} stands at more than one site. To keep them apart, map `{field}` to both "
            f"{rows.header.headings.names[place]!r} and {rows.heading(field)!r}; if they are one, to the latter alone."
        )
        pointer, headings = f"/mapping/columns/{field}", rows.header.headings.named
        raise InvalidInputError("several_sites", detail, pointer=pointer, choices=headings)


def reject_cancelled_orders(rows: Rows) -> None:
    cancelled = translate(side_text(rows, "order_status"), lambda text: word_key(text) in _CANCELLED, pl.Boolean)
    message = "The order's status says that it was cancelled. A rule with `ignore` leaves such rows out."
    rows.reject(cancelled, None, "cancelled_order", message)
