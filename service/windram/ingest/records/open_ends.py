"""Tells what an event with no end is: a stop that is still going on, a notice, or a gap among counters."""

from datetime import timedelta

import polars as pl

from windram.ingest.questions import ask
from windram.ingest.rows import Rows
from windram.ingest.values.spans import Spans
from windram.schemas.import_reading import QuestionChoice

_COUNTER_MINUTES = (1, 5, 10, 15, 30, 60)
# People round to the hour too, so it takes more rows to show a long step.
_USUAL_STEP, _SHORT_STEP = timedelta(minutes=10), timedelta(minutes=15)
_START, _ENDLESS = pl.col("start"), pl.col("end").is_null()
_CHOICES = [
    QuestionChoice(label="They are notices", options={"rows_without_end": "notices"}),
    QuestionChoice(label="They are still going on", options={"rows_without_end": "open_stops"}),
]


def counter_step(rows: Rows, turbines: pl.Series, spans: Spans) -> timedelta | None:
    """The length of a row's interval, if the file gives the time stopped in each of a run of equal intervals."""
    if rows.has("ended_at") and not spans.counted:
        return None
    log = pl.DataFrame({"turbine": turbines, "start": spans.start, "end": spans.end}).filter(rows.accepted)
    gaps = log.sort("turbine", "start").select(_START.diff().over("turbine"))["start"].drop_nulls()
    step = gaps.filter(gaps > timedelta()).min()
    if not isinstance(step, timedelta) or step / timedelta(minutes=1) not in _COUNTER_MINUTES:
        return None
    is_regular = step == _USUAL_STEP or (2 * (gaps == step).sum() > len(gaps) >= (3 if step <= _SHORT_STEP else 24))
    on_grid = (_START.dt.truncate(min(step, timedelta(minutes=30))) == _START).all()
    # A counter may run a second or two over its interval.
    fits = (pl.col("end") - _START <= step * 1.01).all()
    return step if is_regular and log.select(on_grid & fits).item() else None


def likely_notices(rows: Rows, turbines: pl.Series, spans: Spans, code: pl.Series, message: pl.Series) -> pl.Series:
    """The rows with no end that are notices unless their status says otherwise.

    That is all of them where most rows have no end, but for those that may be a stop which is still going on: the
    turbine's latest row with a code that has ends elsewhere, or its very last row if its message has.
    """
    endless, answer = spans.end.is_null(), rows.options.rows_without_end
    if answer or 2 * (endless & rows.accepted).sum() <= rows.accepted.sum():
        return endless & (answer == "notices")
    columns = {"turbine": turbines, "start": spans.start, "end": spans.end, "code": code, "message": message}
    log = pl.DataFrame(columns).with_columns(start=pl.when(rows.accepted).then(_START))
    if endless.filter(rows.accepted).all() and not turbines.filter(rows.accepted).is_duplicated().any():
        # A list of the turbines that stand still now.
        return endless & False

    def has_ends(name: str) -> pl.Expr:
        return pl.col(name).is_in(log.filter(~_ENDLESS)[name].drop_nulls().unique().implode()).fill_null(False)

    still_open = has_ends("code") & (_START.max().over("turbine", "code") == _START)
    still_open |= pl.col("code").is_null() & has_ends("message") & (_START.max().over("turbine") == _START)
    return log.select(_ENDLESS & ~still_open.fill_null(False)).to_series()


def ask_of_open_ends(
    rows: Rows, turbines: pl.Series, spans: Spans, notices: pl.Series, assumed_open: pl.Series
) -> None:
    message = "the row has no end, like most, so it was taken as a notice and no stop."
    if rows.options.rows_without_end:
        return
    rows.warn_of(notices, "rows_taken_as_notices", message)
    column = rows.heading("ended_at")
    question = "Are the rows with no end notices, or stops that are still going on?"
    if assumed_open.any() and not notices.any():
        # A turbine that stands still logs no stop that begins and ends later.
        log = pl.DataFrame({"turbine": turbines, "start": spans.start, "end": spans.end})
        overtaken = log.select(_START.filter(~_ENDLESS).max().over("turbine") > _START).to_series()
        assumed = "They were taken as stops that last until now, though later stops of their turbines have ended"
        ask(rows, "rows_without_end", column, question, assumed, assumed_open & overtaken, _CHOICES)
    else:
        assumed = "They were taken as notices"
        ask(rows, "rows_without_end", column, question, assumed, notices, _CHOICES, changes_counts=False)
