"""What each event says of its turbine: stopped or not, and in which category."""

from dataclasses import dataclass

import polars as pl

from windram.ingest import vocabulary
from windram.ingest.cells import blank_where, first_given, translate
from windram.ingest.questions import ask, code_choices
from windram.ingest.rows import Rows, name_values
from windram.schemas.import_options import ImportField

# The condition of an exported row that is no event, but a span that the events cover.
COVERED = "covered"

_ANSWERS = {
    "A stop": {"condition": "down"},
    "The turbine runs": {"condition": "up"},
    "It runs below its power": {"condition": "degraded"},
    "Nothing is known of it": {"condition": "unknown"},
}
_STATUS_FIELDS: list[ImportField] = ["condition", "stop_category"]


@dataclass(frozen=True)
class Conditions:
    condition: pl.Series
    category: pl.Series
    # Neither a rule nor a status nor a category says whether the row is a stop.
    unstated: pl.Series


def read_conditions(rows: Rows, ruled: pl.DataFrame, no_stops: pl.Series, *, intervals: bool) -> Conditions:
    """A row whose meaning is not known is kept as a gap in the information, or as `up` if it is among `no_stops`."""
    stated_category = translate(rows.text("category"), vocabulary.category)
    category = first_given(ruled["category"], stated_category)
    unread = rows.text("category").is_not_null() & category.is_null()
    if unread.any():
        values = name_values(rows.text("category").filter(unread))
        rows.warn_of(unread, "unknown_categories", f"{values} is no IEC category, so none was kept. Map it by a rule.")

    status = translate(rows.text("condition"), lambda text: COVERED if text == COVERED else vocabulary.condition(text))
    condition = first_given(
        blank_where(ruled["condition"], status == COVERED),
        status,
        translate(rows.text("stop_category"), vocabulary.stop_condition),
    )
    by_flags, flag_category = _by_flags(rows)
    message = "the fault and service flags decided what is a stop. Other states may be stops too: map their codes."
    rows.warn_of(condition.is_null() & by_flags.is_not_null(), "stops_from_flags", message)
    condition = first_given(condition, by_flags)
    has_status = any(map(rows.has, [*_STATUS_FIELDS, "fault_flag"]))
    unstated = condition.is_null() & (True if has_status else category.is_null())
    if (unstated & no_stops).any():
        condition = first_given(condition, pl.select(pl.when(unstated & no_stops).then(pl.lit("up"))).to_series())
    if not has_status:
        condition = _without_status(rows, condition, category, intervals=intervals)
    _report_codes(rows, condition)

    implied = [translate(rows.text(field), vocabulary.implied_category) for field in _STATUS_FIELDS]
    implied_category = blank_where(first_given(*implied, flag_category), condition.ne_missing("down"))
    return Conditions(condition.fill_null("unknown"), first_given(category, implied_category), unstated)


def _by_flags(rows: Rows) -> tuple[pl.Series, pl.Series]:
    if not (rows.has("fault_flag") or rows.has("service_flag")):
        return rows.no_text, rows.no_text
    fault, service = (
        translate(rows.text(field), vocabulary.flag, pl.Boolean) if rows.has(field) else rows.constant(False)
        for field in ("fault_flag", "service_flag")
    )
    stopped = fault | service if rows.has("fault_flag") else blank_where(service, ~service)
    meanings = pl.select(
        condition=pl.when(stopped).then(pl.lit("down")).when(~stopped).then(pl.lit("up")),
        category=pl.when(fault).then(pl.lit("forced_outage")).when(service).then(pl.lit("scheduled_maintenance")),
    )
    return meanings["condition"], meanings["category"]


def _without_status(rows: Rows, condition: pl.Series, category: pl.Series, *, intervals: bool) -> pl.Series:
    """A list of intervals is a list of stops. A change of state must say what it changes to."""
    by_category = translate(category, lambda name: vocabulary.RUNNING.get(name, "down"))
    if not intervals:
        words = [translate(rows.text(field), vocabulary.condition) for field in ("code", "message")]
        return first_given(condition, by_category, *words)
    assumed = first_given(by_category, "down")
    if count := (condition.is_null() & (assumed == "down")).sum():
        message = f"The file has no status column, so {count:,} rows were taken as stops. Map the codes that are none."
        rows.warn("rows_taken_as_stops", message)
    return first_given(condition, assumed)


def _report_codes(rows: Rows, condition: pl.Series) -> None:
    fields: list[ImportField] = [*_STATUS_FIELDS, "code", "message", "category"]
    if field := next(filter(rows.has, fields), None):
        rows.note_codes(field, condition, rows.accepted & condition.ne_missing(COVERED))
        if (unknown := condition.is_null() & rows.accepted).any():
            values = name_values(rows.text(field).filter(unknown))
            message = (
                f"it is not known whether {values} in column {rows.heading(field)!r} is a stop, so that time counts "
                "as unknown. Give each a `condition` in `mapping.codes`, and import the file again."
            )
            rows.warn_of(unknown, "unmapped_codes", message)
            _ask_of_codes(rows, field, unknown & rows.text(field).is_not_null())


def _ask_of_codes(rows: Rows, field: ImportField, unknown: pl.Series) -> None:
    values = rows.text(field).filter(unknown)
    choices = code_choices(rows.own_column(field), values, _ANSWERS)
    question = f"Which of {name_values(values)} in column {rows.heading(field)!r} stop the turbine?"
    assumed = "Their time counts as unknown"
    ask(rows, "stop_codes", rows.heading(field), question, assumed, unknown, choices)
