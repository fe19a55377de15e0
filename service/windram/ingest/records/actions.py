"""Whether each row of a logbook is a replacement or a repair: by its column, or on request by its remarks."""

from collections.abc import Sequence
from functools import cache

import polars as pl

from windram.ingest import vocabulary
from windram.ingest.cells import blank_where, distinct, first_given, translate
from windram.ingest.layout.side_columns import side_places
from windram.ingest.questions import MAX_VALUES_ASKED, ask, code_choices, no_matter
from windram.ingest.records.work_types import rejects_strays
from windram.ingest.rows import MAX_PROBLEMS, Rows, name_values
from windram.ingest.values.parts import WORK_STEMS, part_words
from windram.ingest.values.remarks import read_remark
from windram.schemas.import_reading import QuestionChoice, RemarkReading

UNSPECIFIED = "unspecified"

_ACTIONS = {"A repair": {"action": "repair"}, "A replacement of the component": {"action": "replacement"}}


def components_in_remarks(rows: Rows, given: pl.Series, known: Sequence[str]) -> pl.Series:
    """For the rows that have no component, the one that their remarks name, spelt as the fleet or the file has it."""
    names = {frozenset(part_words(name)): name for name in reversed([*known, *distinct(given)])}

    def component(text: str) -> str | None:
        words = read_remark(text).component()
        return names.get(frozenset(words), "_".join(words)) if words else None

    found = rows.no_text
    for text in _remarks(rows):
        found = first_given(found, translate(blank_where(text, given.is_not_null() | found.is_not_null()), component))
    return found


def read_actions(rows: Rows, ruled: pl.Series, component: pl.Series, named_by_remark: pl.Series) -> pl.Series:
    """Null where nobody says, so that a logbook which is sent again does not undo a correction."""
    options, text = rows.options, rows.text("action")
    understood = translate(text, vocabulary.action)
    action = first_given(ruled, understood)
    rows.note_codes("action", action, text.is_not_null())
    unknown = text.is_not_null() & action.is_null()
    is_prose = 2 * text.str.contains(" ").sum() > text.count() or len(distinct(text)) > MAX_VALUES_ASKED
    if unknown.any() and not is_prose and not rows.is_settled("action"):
        rejects = rejects_strays(rows, "action", understood)
        if rejects or options.action is None:
            _ask_of_codes(rows, unknown, rejects=rejects)
        if rejects:
            message = "It may be a replacement or a repair. Give it `action` or `ignore` in `mapping.codes`."
            rows.reject(unknown, "action", "unknown_code", message)

    if options.read_remarks or options.action is None:
        by_remark, remark = _actions_in_remarks(rows, component, action.is_null() & rows.accepted)
        if options.read_remarks:
            action = first_given(action, by_remark)
            shown = first_given(action, options.action, "repair")
            _note_remarks(rows, remark, component, shown, by_remark.is_not_null(), named_by_remark)
        else:
            _ask_of_remarks(rows, remark, by_remark.eq_missing("replacement"))
    if options.action is None:
        message = "no action is given, so a repair was taken, which ends no part's life. See `action` and `mapping`."
        rows.warn_of(action.is_null(), "repairs_assumed", message)
    return first_given(action, options.action)


def _remarks(rows: Rows) -> list[pl.Series]:
    """The description first, then the other columns of free text."""
    others = [rows.column(place) for place in side_places(rows.header, "remarks")]
    return [text for text in (rows.text("description"), rows.text("action"), *others) if text.count()]


def _actions_in_remarks(rows: Rows, component: pl.Series, wanted: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Each row's action, and the text that gives it. A replacement in any of its texts counts."""
    action, remark = rows.no_text, rows.no_text
    for text in _remarks(rows):
        read = cache(read_remark)
        # Most remarks speak of no work, and need not be read word by word.
        unaccented = text.str.to_lowercase().str.normalize("NFKD").str.replace_all(r"\p{M}", "")
        speaks = wanted & unaccented.str.contains_any(WORK_STEMS).fill_null(False)
        pairs = pl.DataFrame({"text": blank_where(text, ~speaks), "component": component})
        distinct_pairs = pairs.drop_nulls().unique()
        actions = pl.Series([read(said).action(part) for said, part in distinct_pairs.iter_rows()], dtype=pl.String)
        said = pairs.join(distinct_pairs.with_columns(action=actions), pairs.columns, "left", maintain_order="left")
        better = said["action"].is_not_null() & action.ne_missing("replacement")
        action, remark = said["action"].zip_with(better, action), text.zip_with(better, remark)
    return action, first_given(remark, *_remarks(rows))


def _note_remarks(
    rows: Rows,
    remark: pl.Series,
    component: pl.Series,
    action: pl.Series,
    gave_action: pl.Series,
    gave_component: pl.Series,
) -> None:
    read = pl.DataFrame(
        {"line": rows.cells["line"], "remark": remark.str.head(300), "component": component, "action": action}
    ).with_columns(gave_action=gave_action, gave_component=gave_component)
    read = read.filter(rows.accepted & (gave_action | gave_component))
    for row in read.sort(pl.col("action") != "replacement", "line").head(MAX_PROBLEMS).iter_rows(named=True):
        taken = [field for field in ("action", "component") if row.pop(f"gave_{field}")]
        rows.remarks.append(RemarkReading(**row, taken=taken))


def _ask_of_codes(rows: Rows, unknown: pl.Series, *, rejects: bool) -> None:
    column, values = rows.own_column("action"), rows.text("action").filter(unknown & rows.accepted)
    choices = code_choices(column, values, _ACTIONS)
    choices += [no_matter(column, "The column says nothing of that")] if column and not rejects else []
    question = f"Which of {name_values(values)} in column {column!r} replace the component?"
    assumed = "Their rows were rejected" if rejects else "They were taken as repairs, which end no part's life"
    ask(rows, "actions", column, question, assumed, unknown, choices)


def _ask_of_remarks(rows: Rows, remark: pl.Series, replaced: pl.Series) -> None:
    if not replaced.any():
        return
    first = replaced.arg_true()[0]
    choices = [
        QuestionChoice(label="Read the remarks", suggested=True, options={"read_remarks": True}),
        QuestionChoice(label="They are all repairs", options={"action": "repair"}),
    ]
    question = (
        f"Remarks such as {remark[first][:80]!r} (line {rows.cells['line'][first]}) say that the component was "
        "replaced. Should they be read?"
    )
    assumed = "Their rows were taken as repairs, which end no part's life"
    column = rows.heading("description") or rows.heading("action")
    ask(rows, "replacements_in_remarks", column, question, assumed, replaced, choices)
