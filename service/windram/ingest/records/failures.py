"""Reads failure logbooks and work orders."""

import polars as pl

from windram.fleet.records import FAILURE_RECORDS
from windram.ingest.cells import blank_where, first_given
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.records.actions import UNSPECIFIED, components_in_remarks, read_actions
from windram.ingest.records.locations import ask_of_locations
from windram.ingest.records.work_types import CANCELLED_ORDER, ask_of_statuses, read_cancelled, read_planned
from windram.ingest.rows import Rows
from windram.ingest.values.names import read_labels, read_names, read_turbine_names, spelt_as_known
from windram.ingest.values.numbers import read_money
from windram.ingest.values.side_values import check_names_shared_by_sites
from windram.ingest.values.spans import read_spans
from windram.ingest.values.zones import Zone


def read_failures(rows: Rows, ruled: pl.DataFrame, fleet: KnownFleet, zone: Zone) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The accepted records, and the orders that were never carried out."""
    cancelled, status_column, status = read_cancelled(rows, ruled["cancelled"])
    never_done = cancelled.fill_null(False) & rows.accepted
    rows.reject_for(never_done, status_column, status, CANCELLED_ORDER, "The order was never carried out.")
    turbines = read_turbine_names(rows, ruled, fleet)
    check_names_shared_by_sites(rows, "turbine", turbines)
    component, named_by_remark = _read_components(rows, ruled["component"], fleet)
    position = read_names(rows, "position", ruled=ruled["position"], known=())
    spans = read_spans(rows, "occurred_at", "restored_at", turbines, zone)
    planned = read_planned(rows, ruled["planned"])
    action = read_actions(rows, ruled["action"], component, named_by_remark)
    cost = read_money(rows, "cost")
    description = rows.free_text("description")
    external_id = _read_ids(rows, turbines, component, position)
    ask_of_statuses(rows, cancelled)
    ask_of_locations(rows, turbines, ruled["turbine"], fleet)
    rows.warn_of(
        component.str.contains(r"^\d{4,}$"),
        "numbered_components",
        "the component is a number, which may name one installed part. Map such numbers to kinds of part by rules.",
    )

    columns = [turbines, component, position, spans.start, spans.end, action, planned, cost, external_id, description]
    every_row = pl.DataFrame(dict(zip(FAILURE_RECORDS, columns, strict=True)), FAILURE_RECORDS).with_columns(
        rows.cells["line"]
    )
    return rows.records(FAILURE_RECORDS, columns), every_row.filter(never_done)


def _read_components(rows: Rows, ruled: pl.Series, fleet: KnownFleet) -> tuple[pl.Series, pl.Series]:
    """Each row's component, and whether its remarks gave it."""
    options, named = rows.options, rows.no_text
    default = None if options.read_remarks else options.component
    component = read_names(rows, "component", ruled=ruled, default=default, known=fleet.components)
    if options.read_remarks:
        named = components_in_remarks(rows, component, fleet.components)
        if options.component is None:
            message = f"the remarks name no part that is known, so the component is {UNSPECIFIED!r}. See `component`."
            rows.warn_of(first_given(component, named).is_null(), "components_unspecified", message)
        component = first_given(component, named, spelt_as_known(options.component or UNSPECIFIED, fleet.components))
    rows.require(component, "component", "Fill it in, map it by a rule, or set `component` or `read_remarks`.")
    return component, named.is_not_null()


def _read_ids(rows: Rows, *part: pl.Series) -> pl.Series:
    """Records upsert by their id, so a second part under the same id would overwrite the first."""
    ids = read_labels(rows, "external_id")
    if not rows.header.verbatim:
        # An order number to which a spreadsheet gave points for thousands.
        grouped = ids.str.contains(r"^[1-9]\d{0,2}(?:\.\d{3})+$").fill_null(False)
        ids = ids.str.replace_all(".", "", literal=True).zip_with(grouped, ids)
        # What stands where there is no order would make one record of all such rows.
        ids = blank_where(ids, ids.str.contains(r"(?i)^(?:0+|\?+|x+|tb[acd]|pending|unknown|no|keine?|ohne|sin|sem)$"))
    parts = pl.DataFrame({str(index): column for index, column in enumerate(part)}).hash_rows()
    orders = pl.DataFrame({"id": ids, "part": parts, "accepted": rows.accepted})
    first_part = pl.col("part").filter("accepted").first().over("id")
    clash = orders.select(pl.col("id").is_not_null() & (pl.col("part") != first_part)).to_series() & rows.accepted
    if rows.by_words("external_id"):
        shared = ids.is_in(ids.filter(clash).implode())
        rows.reject(shared, "external_id", "repeated_id", "Rows for different parts have this id, so none keeps it.")
        return rows.if_read("external_id", ids)
    message = "An earlier row has this id for another part. Map `external_id` to more columns, or to none."
    rows.reject_for(clash, rows.heading("external_id"), rows.text("external_id"), "repeated_id", message)
    return ids
