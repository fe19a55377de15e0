"""Says what became of a batch or a file, and what is doubtful about it."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime

import polars as pl

from windram.model import Caveat
from windram.schemas.fleets import Fleet
from windram.schemas.stored_records import UpsertResult
from windram.store.records.kinds import EVENTS, FAILURE_RECORDS, TURBINES, RecordKind
from windram.store.records.write import SomeLines, Tally

_NAMES_LISTED = 5


def upsert_result(
    kind: RecordKind, fleet: Fleet, records: pl.DataFrame, tally: Tally, created: list[str], warnings: list[Caveat]
) -> UpsertResult:
    warnings = list(warnings)
    if created and kind is not TURBINES:
        message = (
            f"The fleet had no turbine {list_some([repr(name) for name in created])}. Check the names, "
            "and give each its `commissioned_at`, from which its parts' ages count."
        )
        warnings.append(Caveat(code="turbines_created", message=message))
    if kind is FAILURE_RECORDS and (outside := _count_outside_window(records["occurred_at"], fleet)):
        message = (
            f"Records outside the fleet's observed window: {outside:,}. They are stored, but count as no failure. "
            "Check their times, or move `observed_from` and `observed_until`."
        )
        warnings.append(Caveat(code="outside_window", message=message))
    return UpsertResult(
        rows_read=tally.rows,
        rows_added=tally.added,
        rows_updated=tally.updated,
        rows_unchanged=tally.unchanged,
        rows_repeated=tally.repeated,
        turbines_created=created,
        warnings=warnings,
    )


def conflicts(kind: RecordKind, tally: Tally, *, name_line: Callable[[int], str] | None = None) -> Iterator[Caveat]:
    """Where rows contradict each other, or what was stored. Only the rows of a file have a `name_line`."""
    of_file = name_line is not None

    def warning(code: str, lines: SomeLines, fact: str, advice: str) -> Iterator[Caveat]:
        if lines.count:
            rows, listed = "Lines" if of_file else "Entries (from 0)", list(map(name_line or str, lines.first))
            yield Caveat(code=code, message=f"{rows} that {fact}: {list_some(listed, lines.count)}. {advice}")

    kept = "The latest end stands." if kind is EVENTS else "The last value of each field stands."
    yield from warning("repeats_disagree", tally.disagreeing, f"repeat an earlier {kind.noun} with other values", kept)
    yield from warning(
        "stored_time_removed",
        tally.erasing,
        f"would put a stored {kind.noun}'s `{kind.end}` before its `{kind.start}`",
        "Of the two, the stored time was removed. Send both.",
    )
    yield from warning(
        "longer_event_kept",
        tally.shortening,
        "end an event earlier than it is stored",
        "The longer report stands. If it is wrong, correct the event or undo the import that brought it.",
    )
    # To replace values is what a caller sends a record for; a file may do it unnoticed.
    if of_file:
        advice = "If the stored values are the right ones, undoing the import brings them back."
        yield from warning("values_replaced", tally.overwriting, f"replace values of a stored {kind.noun}", advice)


def list_some(texts: list[str], count: int | None = None) -> str:
    more = (count or len(texts)) - _NAMES_LISTED
    return ", ".join(texts[:_NAMES_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def _count_outside_window(times: pl.Series, fleet: Fleet) -> int:
    outside = times > (fleet.observed_until or datetime.now(UTC))
    return int((outside | (times < fleet.observed_from) if fleet.observed_from else outside).sum())
