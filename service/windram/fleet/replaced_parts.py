"""Finds the parts that the failure records show as replaced, by the ids of their work items."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime

import polars as pl

from windram.fleet.lifetimes import lifetimes_of
from windram.fleet.names import name_key
from windram.fleet.plan.part_ids import part_id
from windram.fleet.records import FleetRecords

_AFTER_EVERY_RECORD = datetime(2201, 1, 1, tzinfo=UTC)


def replaced_part_ids(records: FleetRecords, fleet: str, counts: Mapping[str, int]) -> set[str]:
    """Of the components in `counts`, which has their number in a turbine. The fleet's observed window does not matter."""
    planned = {name_key(name): name for name in counts}
    spellings = {name: planned.get(name_key(name), name) for name in records.failure_records["component"].unique()}
    failure_records = records.failure_records.with_columns(pl.col("component").replace(spellings))
    records = replace(
        records, failure_records=failure_records, component_counts=dict(counts), observed_until=_AFTER_EVERY_RECORD
    )
    with_replacements = set(failure_records.filter(action="replacement")["component"]) & counts.keys()
    return {
        part_id(fleet, part)
        for component in with_replacements
        for part in lifetimes_of(records, component).removed.iter_rows(named=True)
    }
