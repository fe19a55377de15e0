"""Made-up fleets whose true lives are known, to try the methods on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl

from windram.fleet.records import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES, FleetRecords
from windram.fleet.synthetic_log import status_log
from windram.methods.lives import Life, Weibull

END_OF_RECORDS = datetime(2026, 1, 1, tzinfo=UTC)
# Of the logarithm of a cost and of a downtime.
_COST_SPREAD, _DOWNTIME_SPREAD = 0.15, 0.4


@dataclass(frozen=True)
class SyntheticComponent:
    name: str
    # In days.
    life: Life
    # The means of what a failure costs and of how long it stops the turbine.
    failure_cost: float = 100_000
    downtime_hours: float = 120
    count: int = 1


# The lives that reproduce the example in Ding, "Comparative Study of Maintenance Strategies for Wind Turbine Systems".
EXAMPLE_COMPONENTS = (
    SyntheticComponent("rotor", Weibull(shape=3, scale=3000), 112_000, 190),
    SyntheticComponent("main_bearing", Weibull(shape=2, scale=3750), 60_000, 260),
    SyntheticComponent("gearbox", Weibull(shape=3, scale=2400), 152_000, 330),
    SyntheticComponent("generator", Weibull(shape=2, scale=3300), 100_000, 170),
)


def synthetic_fleet(
    *,
    turbines: int = 50,
    years: float = 12,
    components: Sequence[SyntheticComponent] = EXAMPLE_COMPONENTS,
    event_years: float = 0,
    seed: int = 0,
    end: datetime = END_OF_RECORDS,
) -> FleetRecords:
    """Turbines that were commissioned together, `years` before `end`, and whose parts have run to failure since.

    The last `event_years` also have a status log, which holds those failures among many lesser stops.
    """
    for_failures, for_events = np.random.default_rng(seed).spawn(2)
    start = _years_before(end, years)
    names = [f"T{number:0{max(2, len(str(turbines)))}}" for number in range(1, turbines + 1)]
    rows = [row for name in names for part in components for row in _replacements(name, part, start, end, for_failures)]
    failure_records = pl.DataFrame(rows, FAILURE_RECORDS).sort("occurred_at", maintain_order=True)
    failure_records = failure_records.with_columns(external_id=pl.format("WO-{}", pl.int_range(pl.len()) + 10_001))
    failure_records = failure_records.sort("turbine", maintain_order=True)

    events, coverage = EVENTS.to_frame(), COVERAGE.to_frame()
    if event_years:
        logged_from = max(start, _years_before(end, event_years))
        events = status_log(names, failure_records, logged_from, end, for_events)
        coverage = pl.DataFrame([(name, logged_from, end) for name in names], COVERAGE, orient="row")
    return FleetRecords(
        observed_from=start,
        observed_until=end,
        time_zone="UTC",
        component_counts={part.name: part.count for part in components},
        turbines=pl.DataFrame([(name, start, None, 2.0, "Synthetic 2 MW") for name in names], TURBINES, orient="row"),
        events=events,
        failure_records=failure_records,
        coverage=coverage,
    )


def _years_before(end: datetime, years: float) -> datetime:
    """In whole days, with the leap days that make twelve years before New Year a New Year too."""
    return end - timedelta(days=np.ceil(years * 365.25 - 0.25))


def _replacements(
    turbine: str, part: SyntheticComponent, start: datetime, end: datetime, rng: np.random.Generator
) -> Iterator[dict[str, object]]:
    for position in range(1, part.count + 1):
        installed_at = start
        while (days := float(part.life.age_at_cumulative_hazard(rng.exponential()))) < (end - installed_at) / timedelta(
            days=1
        ):
            occurred_at = installed_at + timedelta(seconds=np.ceil(days * 86_400))
            installed_at = occurred_at + timedelta(
                minutes=round(60 * _around(part.downtime_hours, _DOWNTIME_SPREAD, rng))
            )
            yield {
                "turbine": turbine,
                "component": part.name,
                "position": str(position) if part.count > 1 else None,
                "occurred_at": occurred_at,
                "restored_at": installed_at,
                "action": "replacement",
                "planned": False,
                "cost": float(round(_around(part.failure_cost, _COST_SPREAD, rng))),
                "description": f"Synthetic failure: {part.name} replaced",
            }


def _around(mean: float, spread: float, rng: np.random.Generator) -> float:
    return mean * rng.lognormal(-(spread**2) / 2, spread)
