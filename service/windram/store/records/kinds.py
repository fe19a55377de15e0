"""The four kinds of record, and what makes two records of a kind the same one."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import polars as pl
from sqlalchemy import Table

from windram.fleet import records
from windram.schemas.import_options import ImportKind
from windram.store.tables import fleets as tables

MAX_TURBINES = 20_000
MAX_FAILURE_RECORDS = 500_000
MAX_COVERAGE_SPANS = 2_000_000


@dataclass(frozen=True, eq=False)
class Match:
    """A new row is a stored record when they agree in all of `on`, and each passes its own test."""

    on: tuple[str | pl.Expr, ...]
    new: pl.Expr = field(default_factory=lambda: pl.lit(True))
    stored: pl.Expr = field(default_factory=lambda: pl.lit(True))
    # It makes up for a file that is now read better than when it was stored, so it holds for no JSON batch.
    files_only: bool = False


@dataclass(frozen=True, eq=False)
class RecordKind:
    noun: str
    table: Table
    # As the records travel outside the store, with turbines by name.
    frame_schema: pl.Schema
    start: str
    end: str
    # Rows of one batch that agree in these are one record.
    identity: tuple[str | pl.Expr, ...]
    # Tried in order, each on the rows that are left.
    matches: tuple[Match, ...]
    # A new row can only match a stored one that shares the value of one of these indexed columns.
    looked_up_by: tuple[str, ...]
    defaults: dict[str, str | bool] = field(default_factory=dict)
    most_in_a_fleet: int | None = None

    @cached_property
    def schema(self) -> pl.Schema:
        """As the records are stored."""
        fields = dict(
            ("turbine_id", pl.Int64()) if pair[0] == "turbine" else pair for pair in self.frame_schema.items()
        )
        return pl.Schema({"id": pl.Int64(), "import_id": pl.Int64(), **fields})

    @cached_property
    def fields(self) -> list[str]:
        return self.schema.names()[2:]

    @property
    def list_order(self) -> tuple[str, ...]:
        return ("id",) if self is TURBINES else (self.start, "id")


TURBINES = RecordKind(
    "turbine",
    tables.turbines,
    records.TURBINES,
    "commissioned_at",
    "decommissioned_at",
    identity=("name",),
    matches=(Match(("name",)),),
    looked_up_by=("name",),
    most_in_a_fleet=MAX_TURBINES,
)

# To compare long texts as keys would copy them. Their hashes only ever tell apart records of one instant.
_MESSAGE, _DESCRIPTION = pl.col("message").hash(), pl.col("description").hash()

_START = ("turbine_id", "started_at")
_EVENT = (*_START, "condition", "code", _MESSAGE, "category", "component")
_LABEL = pl.coalesce("code", "message")
_ONLY_WORDS = pl.col("code").is_null() & pl.col("message").is_not_null()
# A row with no end, as it is stored: a notice lasts no time.
_INSTANT = (pl.col("ended_at") == pl.col("started_at")).fill_null(False)
IS_NOTICE = _INSTANT & (pl.col("condition") == "up")
_NO_LENGTH = _LABEL.is_null() & (_INSTANT | (pl.col("ended_at").is_null() & ~pl.col("state_change")))

EVENTS = RecordKind(
    "event",
    tables.events,
    records.EVENTS,
    "started_at",
    "ended_at",
    identity=_EVENT,
    matches=(
        Match(_EVENT),
        # The same event under a better mapping, or in other words.
        Match((*_START, _LABEL.hash()), new=_LABEL.is_not_null()),
        # An extract may leave the codes out.
        Match((*_START, _MESSAGE), new=_ONLY_WORDS),
        Match((*_START, _MESSAGE), stored=_ONLY_WORDS),
        Match((*_START, "ended_at", "component"), new=_LABEL.is_null(), stored=_LABEL.is_null()),
        Match(
            (*_START, "ended_at", "state_change"),
            stored=_LABEL.is_null(),
            new=_LABEL.is_not_null() & ~pl.col("state_change") & (pl.col("condition") == "down"),
            files_only=True,
        ),
        Match(_START, new=IS_NOTICE | (pl.col("condition") == "unknown"), stored=_NO_LENGTH, files_only=True),
        Match(_START, new=_LABEL.is_null(), stored=_LABEL.is_null() & IS_NOTICE, files_only=True),
    ),
    looked_up_by=("started_at",),
)

_WORK = ("turbine_id", "component", "position", "occurred_at")
_DESCRIBED_WORK = (*_WORK, _DESCRIPTION)
_OUTCOME = ("restored_at", pl.col("action").fill_null("repair"), pl.col("planned").fill_null(False))
_NO_ID = pl.col("external_id").is_null()
# A row without an id belongs to the same work as a row of its batch that has one.
_WORK_HASH = pl.struct("turbine_id", "component", "position", _DESCRIPTION).hash()
_SHARED_ID = pl.col("external_id").fill_null(pl.col("external_id").min().over("occurred_at", _WORK_HASH))

FAILURE_RECORDS = RecordKind(
    "failure record",
    tables.failure_records,
    records.FAILURE_RECORDS,
    "occurred_at",
    "restored_at",
    identity=(_SHARED_ID, *(pl.when(_SHARED_ID.is_null()).then(key) for key in ("occurred_at", _WORK_HASH))),
    matches=(
        Match(("external_id",), new=~_NO_ID),
        # Records with two different ids are never one.
        *(
            match
            # Of several jobs on one part at one time, each row finds the one that it is most like.
            for on in ((*_DESCRIBED_WORK, "cost", *_OUTCOME), (*_DESCRIBED_WORK, "cost"), _DESCRIBED_WORK, _WORK)
            for match in (Match(on, stored=_NO_ID), Match(on, new=_NO_ID))
        ),
        Match(
            ("turbine_id", "component", "occurred_at", _DESCRIPTION),
            stored=_NO_ID & pl.col("position").is_null(),
            files_only=True,
        ),
    ),
    looked_up_by=("external_id", "occurred_at"),
    defaults={"action": "repair", "planned": False},
    most_in_a_fleet=MAX_FAILURE_RECORDS,
)

# An order that was never carried out is a stored record only beyond doubt: it may be the double of a real one.
CANCELLED_ORDERS = replace(
    FAILURE_RECORDS, matches=(Match(("external_id",), new=~_NO_ID), Match((*_DESCRIBED_WORK, "cost"), stored=_NO_ID))
)

COVERAGE = RecordKind(
    "coverage span",
    tables.coverage,
    records.COVERAGE,
    "started_at",
    "ended_at",
    identity=(*_START, "ended_at"),
    matches=(Match((*_START, "ended_at")),),
    looked_up_by=("started_at",),
    most_in_a_fleet=MAX_COVERAGE_SPANS,
)

# Each before the kinds that it refers to.
ALL_KINDS = (EVENTS, FAILURE_RECORDS, COVERAGE, TURBINES)
RECORD_KINDS: dict[ImportKind, RecordKind] = {"events": EVENTS, "failures": FAILURE_RECORDS, "turbines": TURBINES}
