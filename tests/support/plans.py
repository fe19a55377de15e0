"""Small fleets and requests for tests of the plan. Times are days after the start of 2015."""

from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl

from tests.support.schedules import use_short_search
from windram.fleet.plan.lives import posterior
from windram.fleet.plan.long_run import saving, scenarios
from windram.fleet.plan.options import PlanOptions
from windram.fleet.records import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES, FleetRecords

ORIGIN = datetime(2015, 1, 1, tzinfo=UTC)
WORN = {"distribution": "weibull", "shape": 3, "scale": 1000}


def day(number):
    return None if number is None else ORIGIN + timedelta(days=number)


def replaced(turbine, number, component="gearbox", **fields):
    usual = {"action": "replacement", "planned": False}
    return usual | {"turbine": turbine, "component": component, "occurred_at": day(number)} | fields


def fleet_of(turbines, records=(), *, until=1000, counts=None):
    """`turbines` maps each name to its day of commissioning, or to that and its day of retirement."""
    spans = {name: span if isinstance(span, tuple) else (span, None) for name, span in turbines.items()}
    rows = [(name, day(first), day(last), None, None) for name, (first, last) in spans.items()]
    return FleetRecords(
        observed_from=ORIGIN,
        observed_until=day(until),
        time_zone="UTC",
        component_counts=counts or {},
        turbines=pl.DataFrame(rows, TURBINES, orient="row"),
        events=EVENTS.to_frame(),
        failure_records=pl.DataFrame(list(records), FAILURE_RECORDS),
        coverage=COVERAGE.to_frame(),
    )


def part(name="gearbox", **fields):
    return {"name": name, "failure_cost": 100, "preventive_cost": 10} | fields


def options(*components, **fields):
    usual = {"time_unit": "days", "strategies": ["run_to_failure", "age_replacement"]}
    return PlanOptions(**usual | fields, components=components or [part()])


def codes(plan):
    return [warning.code for warning in plan.warnings]


def use_few_draws(monkeypatch):
    """For tests that read no simulated figure."""
    for name in ("_FEWEST_DRAWS", "_MOST_DRAWS"):
        monkeypatch.setattr(scenarios, name, 2)
    monkeypatch.setattr(saving, "_FEWEST_DRAWS", 2)
    monkeypatch.setattr(saving, "_SECONDS_IN_ALL", 0.0)
    monkeypatch.setattr(posterior, "_SAMPLED_POINTS", 300)
    use_short_search(monkeypatch)


def items_of(plan):
    return {item.turbine: item for item in [*plan.work_list, *plan.other_parts]}


def failures_under(lives, days, seed=0):
    """`lives` has, by turbine, the (shape, scale) of its original part and of its spares."""
    rng, records = np.random.default_rng(seed), []
    for turbine, (first, later) in lives.items():
        at = first[1] * rng.weibull(first[0])
        while at < days:
            records.append(replaced(turbine, at))
            at += later[1] * rng.weibull(later[0])
    return records
