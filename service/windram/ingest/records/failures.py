"""Reads failure logbooks and work orders."""

from collections.abc import Callable

import polars as pl

from windram.fleet.records import FAILURE_RECORDS
from windram.ingest import vocabulary
from windram.ingest.cells import first_given, translate
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.side_columns import refuse_names_shared_by_sites, reject_cancelled_orders
from windram.ingest.rows import Rows
from windram.ingest.values.names import read_labels, read_names, read_turbine_names
from windram.ingest.values.numbers import read_money
from windram.ingest.values.spans import read_spans
from windram.ingest.values.zones import Zone
from windram.schemas.import_options import ImportField


def read_failures(rows: Rows, ruled: pl.DataFrame, fleet: KnownFleet, zone: Zone) -> pl.DataFrame:
    reject_cancelled_orders(rows)
    turbines = read_turbine_names(rows, ruled, fleet)
    refuse_names_shared_by_sites(rows, "turbine", turbines)
    component = read_names(
        rows, "component", ruled=ruled["component"], default=rows.options.component, known=fleet.components
    )
    rows.require(component, "component", "Fill it in, map it by a rule, or set `component`.")
    position = read_names(rows, "position", ruled=ruled["position"], known=())
    spans = read_spans(rows, "occurred_at", "restored_at", turbines, zone)
    action = _coded(rows, "action", ruled["action"], vocabulary.action, "a replacement or a repair")
    planned = _coded(rows, "planned", ruled["planned"], vocabulary.planned, "planned work")
    planned = first_given(planned, translate(rows.text("action"), vocabulary.planned_in_action, pl.Boolean))
    cost = read_money(rows, "cost")
    description = rows.free_text("description")
    external_id = read_labels(rows, "external_id")
    if not rows.header.verbatim:
        # An order number to which a spreadsheet gave points for thousands.
        grouped = external_id.str.contains(r"^[1-9]\d{0,2}(?:\.\d{3})+$").fill_null(False)
        external_id = external_id.str.replace_all(".", "", literal=True).zip_with(grouped, external_id)
    _reject_shared_ids(rows, external_id, turbines, component, position)

    if rows.options.action is None:
        message = "no action is given, so a repair was taken, which ends no part's life. See `action` and `mapping`."
        rows.warn_of(action.is_null(), "repairs_assumed", message)
    rows.warn_of(
        component.str.contains(r"^\d{4,}$"),
        "numbered_components",
        "the component is a number, which may name one installed part. Map such numbers to kinds of part by rules.",
    )
    # What nobody says stays null, so that a logbook which is sent again does not undo a correction.
    action = first_given(action, rows.options.action)
    return rows.records(
        FAILURE_RECORDS,
        [turbines, component, position, spans.start, spans.end, action, planned, cost, external_id, description],
    )


def _coded(rows: Rows, field: ImportField, ruled: pl.Series, meaning: Callable[[str], object], what: str) -> pl.Series:
    """A wrong guess here would change a part's life, so a word that is not known rejects its row."""
    text = rows.text(field)
    values = first_given(ruled, translate(text, meaning, type(ruled.dtype)))
    unknown = text.is_not_null() & values.is_null()
    message = f"It is not known whether this is {what}. Give it `{field}` or `ignore` in `mapping.codes`."
    rows.reject(unknown, field, "unknown_code", message)
    rows.note_codes(
        field, values.cast(pl.String).replace({"true": "planned", "false": "unplanned"}), text.is_not_null()
    )
    return values


def _reject_shared_ids(rows: Rows, external_id: pl.Series, *part: pl.Series) -> None:
    """Records upsert by their id, so a second part under the same id would overwrite the first."""
    parts = pl.DataFrame({str(index): column for index, column in enumerate(part)}).hash_rows()
    orders = pl.DataFrame({"id": external_id, "part": parts, "accepted": rows.accepted})
    first_part = pl.col("part").filter("accepted").first().over("id")
    clash = orders.select(pl.col("id").is_not_null() & (pl.col("part") != first_part)).to_series()
    message = "An earlier row has this id for another part. Map `external_id` to more columns, or to none."
    rows.reject(clash, "external_id", "repeated_id", message)
