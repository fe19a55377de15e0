"""Whole fleets for the pure functions. Times are hours after the start of 2024."""

import polars as pl

from tests.support.records import at
from windram.fleet.records import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES, FleetRecords


def turbine(name="T1", commissioned=0, decommissioned=None):
    return {"name": name, "commissioned_at": at(commissioned), "decommissioned_at": at(decommissioned)}


def span(start, end, turbine="T1"):
    return {"turbine": turbine, "started_at": at(start), "ended_at": at(end)}


def fleet(*, turbines=None, events=(), failures=(), coverage=(), observed=(0, 100), counts=None, time_zone="UTC"):
    return FleetRecords(
        observed_from=at(observed[0]),
        observed_until=at(observed[1]),
        time_zone=time_zone,
        component_counts=counts or {},
        turbines=pl.DataFrame([turbine()] if turbines is None else turbines, TURBINES),
        events=pl.DataFrame(list(events), EVENTS),
        failure_records=pl.DataFrame(
            [{"action": "replacement", "planned": False} | row for row in failures], FAILURE_RECORDS
        ),
        coverage=pl.DataFrame(list(coverage), COVERAGE),
    )


def codes_of(warnings):
    return [warning.code for warning in warnings]
