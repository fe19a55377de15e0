"""Finds the parts that the failure records show as replaced, by the ids of their work items."""

from collections.abc import Mapping

import polars as pl

from windram.fleet.names import name_key
from windram.fleet.plan.part_ids import part_id
from windram.fleet.positions import positions_of, with_slots
from windram.fleet.record_warnings import IN_SERVICE, with_service_dates
from windram.fleet.records import FleetRecords


def replaced_part_ids(records: FleetRecords, fleet: str, counts: Mapping[str, int]) -> set[str]:
    """`counts` has the components to look at, with their number in a turbine. Records of any date count."""
    dated = with_service_dates(records.failure_records, records.turbines)
    names, replaced = dated["component"].unique(), set[str]()
    for component, count in counts.items():
        spellings = [name for name in names if name_key(name) == name_key(component)]
        own = dated.filter(pl.col("component").is_in(spellings))
        replacements = own.filter(IN_SERVICE, action="replacement")
        if replacements.is_empty():
            continue
        placed, _ = with_slots(
            replacements.with_columns(installed_at=pl.coalesce("restored_at", "occurred_at")),
            positions_of(own, records.turbines["name"], component, count),
        )
        # Each replacement took out the part that the one before had brought, or else the original.
        taken_out = placed.sort("occurred_at").select(
            "turbine", "component", "slot", replaced_at=pl.col("occurred_at").shift().over("turbine", "slot")
        )
        replaced |= {part_id(fleet, part) for part in taken_out.iter_rows(named=True)}
    return replaced
