"""Which rows of a logbook are planned work, and which are orders that were never carried out. Neither is a failure."""

from collections.abc import Callable

import polars as pl

from windram.ingest import vocabulary
from windram.ingest.cells import blank_where, distinct, first_given, translate
from windram.ingest.layout.header import Header
from windram.ingest.layout.side_columns import Side, side_places
from windram.ingest.questions import MAX_VALUES_ASKED, ask, code_choices, no_matter
from windram.ingest.rows import Rows, name_values
from windram.schemas.import_options import ImportField

CANCELLED_ORDER = "cancelled_order"

_WORK_TYPES = {"A failure": {"planned": False}, "Planned work": {"planned": True}}
_STATUSES = {"Carried out, or still to be": {"cancelled": False}, "Never carried out": {"cancelled": True}}
_PLANNED_IN_TEXT = (
    r"(?i)\b(?:pr[eé]venti[vf]|forebyggende|jahreswartung|"
    r"(?:scheduled|planned|routine|annual|yearly|monthly|month) (?:maintenance|service|inspection))"
)
_TYPES = {"type", "class", "category"}
_SHOW_CANCELLING: dict[Side, Callable[[str], bool | None]] = {
    "cancelled": vocabulary.flag,
    "order_status": vocabulary.cancelled,
}


def read_planned(rows: Rows, ruled: pl.Series) -> pl.Series:
    """Null where nothing says. Such a row counts as a failure, so a column that might have said is asked about."""
    planned = first_given(ruled, _of_own_column(rows))
    planned = first_given(planned, translate(rows.text("action"), vocabulary.planned_in_action, pl.Boolean))
    others = [place for place in side_places(rows.header, "work_type") if place not in rows.settled]
    for place in others:
        if rows.header.samples.hold(place, "plain_work_types"):
            planned = first_given(planned, translate(rows.column(place), vocabulary.planned_work, pl.Boolean))
            rows.read_places.add(place)
    text = rows.text("planned")
    meanings = planned.cast(pl.String).replace({"true": "planned", "false": "unplanned"})
    rows.note_codes("planned", meanings, text.is_not_null())
    if (unknown := text.is_not_null() & planned.is_null()).any() and not rows.is_settled("planned"):
        rejects = rejects_strays(rows, "planned", _of_own_column(rows))
        _ask(rows, rows.own_column("planned"), text, unknown, rejects=rejects)
        if rejects:
            message = "It is not known whether this is planned work. Give it `planned` or `ignore` in `mapping.codes`."
            rows.reject(unknown, "planned", "unknown_code", message)
    elif not rows.is_left_unread("planned") and not (rows.has("planned") and text.count()):
        _ask_of_other_columns(rows, others, planned.is_null())
    return planned


def rejects_strays(rows: Rows, field: ImportField, understood: pl.Series) -> bool:
    """Among words that we know, a stray one is not guessed at. A column of a company's own codes is kept whole."""
    return not rows.by_words(field) and 2 * understood.count() >= rows.text(field).count()


def _of_own_column(rows: Rows) -> pl.Series:
    text = rows.text("planned")
    by_words = translate(text, vocabulary.planned_work, pl.Boolean)
    if not rows.has("planned"):
        return by_words
    found = rows.header.fields["planned"]
    words = rows.header.headings.meanings[found.places[0]]
    if words & _TYPES and found.source == "recognised":
        # Under such a heading, `1` is a code rather than a yes.
        return by_words
    flags = translate(text, vocabulary.flag, pl.Boolean)
    if "unplanned" in words and not words & {"planned", "preventive"}:
        # A column of crosses leaves the other rows empty.
        flags = ~(flags.fill_null(False) if flags.all() and flags.count() == text.count() > 0 else flags)
    return first_given(flags, by_words)


def _ask_of_other_columns(rows: Rows, places: list[int], unsaid: pl.Series) -> None:
    """About the one that most likely tells; if there is none, about the descriptions."""
    header = rows.header
    for place in sorted(places, key=lambda place: not _likely_tells(header, place)):
        text = rows.column(place)
        hanging = unsaid if header.samples.hold(place, "flags") else unsaid & text.is_not_null()
        if hanging.any() and 0 < len(distinct(text)) <= MAX_VALUES_ASKED:
            _ask(rows, header.headings.names[place], text, hanging, changes_counts=_likely_tells(header, place))
            return
    if rows.has("description") and not rows.is_settled("description") and (column := rows.own_column("description")):
        words = rows.text("description").str.extract(_PLANNED_IN_TEXT, 0).str.to_lowercase()
        _ask(rows, column, "*" + words + "*", unsaid & words.is_not_null())


def _likely_tells(header: Header, place: int) -> bool:
    words, samples = header.headings.meanings[place], header.samples
    if words & {"order", "work", "maintenance", "pm", "notification", "breakdown", "failure"}:
        return True
    is_coded = bool(words & _TYPES) and samples.hold(place, "codes")
    return is_coded or samples.hold(place, "order_types") or samples.share(place, "work_types") > 0


def _ask(
    rows: Rows,
    column: str | None,
    text: pl.Series,
    hanging: pl.Series,
    *,
    rejects: bool = False,
    changes_counts: bool = True,
) -> None:
    values = text.filter(hanging & rows.accepted)
    choices = code_choices(column, values, _WORK_TYPES)
    choices += [no_matter(column, "The column says nothing of that")] if column and not rejects else []
    question = f"Which of {name_values(values)} in column {column!r} are planned work, and which are failures?"
    assumed = "Their rows were rejected" if rejects else "All were taken as failures"
    ask(rows, "work_types", column, question, assumed, hanging, choices, changes_counts=changes_counts)


def read_cancelled(rows: Rows, ruled: pl.Series) -> tuple[pl.Series, str | None, pl.Series]:
    """Whether each order was never carried out, null where nothing says; and the column and cells that show it."""
    header = rows.header
    cancelled, column, shown = rows.constant(None), None, rows.no_text
    for side, meaning in _SHOW_CANCELLING.items():
        for place in side_places(header, side):
            said = translate(rows.column(place), meaning, pl.Boolean)
            rows.read_places |= {place} if said.count() else set()
            if said.any():
                column = column or header.headings.names[place]
                shown = first_given(shown, blank_where(rows.column(place), said.ne_missing(True)))
            cancelled = first_given(blank_where(said, ~said), cancelled, said if side == "order_status" else None)
    return first_given(ruled, cancelled), column, shown


def ask_of_statuses(rows: Rows, cancelled: pl.Series) -> None:
    for place in side_places(rows.header, "order_status"):
        text, column = rows.column(place), rows.header.headings.names[place]
        hanging = text.is_not_null() & cancelled.is_null() & rows.accepted
        if hanging.any() and place not in rows.settled:
            values = text.filter(hanging)
            choices = [*code_choices(column, values, _STATUSES), no_matter(column, "None of them does")]
            question = (
                f"Does any of {name_values(values)} in column {column!r} mark an order that was never carried out?"
            )
            ask(rows, "order_statuses", column, question, "All were kept", hanging, choices)
            return
