"""Upserts frames of records into one fleet, within the caller's transaction."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl
from sqlalchemy import Connection

from windram.errors import LimitError
from windram.fleet.records import FleetRecords
from windram.schemas.fleets import FleetSettings
from windram.store import fleets
from windram.store.records import bulk, event_blocks, merge, rows
from windram.store.records.kinds import CANCELLED_ORDERS, COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES, RecordKind
from windram.store.records.versions import save_versions

_ROWS_THAT_SHIFT_STATISTICS = 10_000
_LINES_NAMED = 5


@dataclass
class SomeLines:
    """How many lines of a batch something is true of, and the first few."""

    count: int = 0
    first: list[int] = field(default_factory=list)

    def add(self, lines: pl.Series) -> None:
        self.count += lines.len()
        self.first = sorted([*self.first, *lines.bottom_k(_LINES_NAMED)])[:_LINES_NAMED]


@dataclass
class Tally:
    """What became of a batch. Every row is added, updated or unchanged."""

    rows: int
    added: int = 0
    updated: int = 0
    # Among the unchanged: rows that another row of the batch repeats.
    repeated: int = 0
    # Rows that repeat an earlier row with other values.
    disagreeing: SomeLines = field(default_factory=SomeLines)
    # Rows that replaced a stored value, that removed a stored time, and whose earlier end was passed over.
    overwriting: SomeLines = field(default_factory=SomeLines)
    erasing: SomeLines = field(default_factory=SomeLines)
    shortening: SomeLines = field(default_factory=SomeLines)
    # `line` and `id`: the record that each row became, repeats aside.
    ids: list[pl.DataFrame] = field(default_factory=list)

    @property
    def unchanged(self) -> int:
        return self.rows - self.added - self.updated


class FleetWriter:
    """Holds the fleet's lock from its creation on. A dry run takes no lock and writes nothing, but counts alike."""

    def __init__(self, connection: Connection, fleet: str, *, as_import: bool = False, dry_run: bool = False) -> None:
        self._connection = connection
        self._fleet = fleet
        self._dry_run = dry_run
        row = fleets.read_fleet_row(connection, fleet) if dry_run else fleets.lock_fleet(connection, fleet)
        self._last_id: int = row.last_record_id
        self._turbine_ids = rows.turbine_ids(connection, fleet)
        self.import_id: int | None = row.last_import_id + 1 if as_import else None
        # An import vouches for every turbine that it names, so that undoing another import leaves them.
        self._settled_turbines: set[str] = set() if as_import else set(self._turbine_ids["turbine"])
        self.turbines_created: list[str] = []

    def upsert(
        self, kind: RecordKind, records: pl.DataFrame, report: Callable[[float], None] = lambda _: None
    ) -> Tally:
        """`records` has the kind's frame schema, and may have a `line` for the tally. Unknown turbines are created.

        Failure records from files also have their `file` and `digest`, which tell them apart.
        """
        if "line" not in records.columns:
            records = records.with_row_index("line")
        if kind is not TURBINES:
            records = self.with_turbine_ids(records)
        jobs = [merge.number_jobs(kind, records)] if "digest" in records.columns and records.height else []
        records = records.select(*kind.fields, "line", *jobs)
        tally, done = Tally(records.height), 0
        if records.is_empty():
            return tally
        parts = event_blocks.split_by_blocks(self._connection, self._fleet, records) if kind is EVENTS else [records]
        for part in parts:
            self._upsert_part(kind, part, tally)
            done += part.height
            report(done / records.height)
        if not self._dry_run and tally.added + tally.updated:
            fleets.set_counters(self._connection, self._fleet, last_record_id=self._last_id)
            fleets.note_change(self._connection, self._fleet)
            if tally.added >= _ROWS_THAT_SHIFT_STATISTICS:
                bulk.refresh_statistics(self._connection, kind.table)
        return tally

    def withdraw(self, orders: pl.DataFrame, kept_ids: pl.Series) -> pl.DataFrame:
        """Makes the stored records of cancelled orders count for nothing, in a way that can be undone. Gives those.

        They become planned repairs that cost nothing. A record among `kept_ids` is withdrawn only by its order's id.
        """
        kind = FAILURE_RECORDS
        orders = orders.join(self._turbine_ids, "turbine", "left", maintain_order="left").select(kind.fields)
        stored = rows.candidates_for(self._connection, kind, self._fleet, orders)
        stored = stored.filter(pl.col("external_id").is_not_null() | ~pl.col("id").is_in(kept_ids.implode()))
        found = merge.among(stored, merge.identify(CANCELLED_ORDERS, orders, stored, of_file=True).to_frame())
        said = found.with_columns(action=pl.lit("repair"), planned=True, cost=pl.col("cost") * 0)
        changes = merge.overlay(kind, stored, said, self.import_id)
        if not self._dry_run and said.height:
            self._store(kind, stored, said, changes)
            fleets.note_change(self._connection, self._fleet)
        return changes.after

    def with_turbine_ids(self, records: pl.DataFrame) -> pl.DataFrame:
        names = [name for name in records["turbine"].unique(maintain_order=True) if name not in self._settled_turbines]
        self._settled_turbines.update(names)
        bare = pl.DataFrame([{"name": name} for name in names], TURBINES.frame_schema)
        self.upsert(TURBINES, bare)
        ids = self._turbine_ids
        return records.with_columns(
            turbine_id=pl.col("turbine").replace_strict(ids["turbine"], ids["turbine_id"], return_dtype=pl.Int64)
        )

    def _upsert_part(self, kind: RecordKind, part: pl.DataFrame, tally: Tally) -> None:
        said, disagreeing = merge.collapse(kind, part)
        stored = rows.candidates_for(self._connection, kind, self._fleet, said)
        ids = merge.identify(kind, said, stored, of_file=self.import_id is not None)
        said = said.with_columns(self._fill_with_new_ids(ids))
        changes = merge.overlay(kind, stored, said, self.import_id)
        self._require_room(kind, changes.added.height)

        tally.ids.append(said.select("line", "id"))
        tally.added += changes.added.height
        tally.updated += changes.after.height
        tally.repeated += part.height - said.height
        tally.disagreeing.add(disagreeing)
        tally.overwriting.add(merge.among(said, merge.overwritten(kind, changes))["line"])
        tally.erasing.add(merge.among(said, merge.erased(kind, changes))["line"])
        tally.shortening.add(merge.among(said, changes.kept_longer)["line"])
        if kind is TURBINES:
            self.turbines_created += changes.added["name"].to_list()
            self._turbine_ids = pl.concat([self._turbine_ids, changes.added.select(turbine_id="id", turbine="name")])
        if not self._dry_run:
            self._store(kind, stored, said, changes)

    def _store(self, kind: RecordKind, stored: pl.DataFrame, said: pl.DataFrame, changes: merge.Changes) -> None:
        removed, added = [changes.before], [changes.after, changes.added]
        if self.import_id is None:
            # A record that a caller sends is the caller's from now on, even if an import had it right.
            confirmed = merge.without(merge.among(stored, said), changes.before).drop_nulls("import_id")
            removed.append(confirmed)
            added.append(confirmed.with_columns(import_id=pl.lit(None, pl.Int64)))
        else:
            written_directly = changes.before.filter(pl.col("import_id").is_null())
            save_versions(self._connection, kind, self._fleet, written_directly, None)
            save_versions(self._connection, kind, self._fleet, said, self.import_id)
        rows.replace_records(self._connection, kind, self._fleet, pl.concat(removed), pl.concat(added))

    def _fill_with_new_ids(self, ids: pl.Series) -> pl.Series:
        filled = ids.fill_null(ids.is_null().cum_sum().cast(pl.Int64) + self._last_id)
        self._last_id += ids.null_count()
        return filled

    def _require_room(self, kind: RecordKind, added: int) -> None:
        most = kind.most_in_a_fleet
        if added and most and fleets.count_rows(self._connection, kind.table, self._fleet) + added > most:
            raise LimitError(f"A fleet may hold {most:,} {kind.noun}s. Keep each site in a fleet of its own.")


def store_fleet(
    connection: Connection,
    fleet: str,
    records: FleetRecords,
    *,
    label: str | None = None,
    synthetic: bool = False,
    price_per_mwh: float | None = None,
) -> None:
    """Create or extend a fleet from whole records."""
    settings = FleetSettings(
        observed_from=records.observed_from,
        observed_until=records.observed_until,
        time_zone=records.time_zone,
        component_counts=records.component_counts,
        label=label,
        synthetic=synthetic,
        price_per_mwh=price_per_mwh,
    )
    fleets.put_fleet(connection, fleet, settings)
    writer = FleetWriter(connection, fleet)
    writer.upsert(TURBINES, records.turbines)
    writer.upsert(EVENTS, records.events)
    writer.upsert(FAILURE_RECORDS, records.failure_records)
    writer.upsert(COVERAGE, records.coverage)
