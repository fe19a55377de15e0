"""A fleet's failures and the time in which they could be seen, from failure records or from forced outages."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import time
from typing import Literal, Self

import polars as pl

from windram.errors import LimitError
from windram.fleet import record_warnings
from windram.fleet.calendar import Calendar
from windram.fleet.records import FleetRecords
from windram.fleet.spans import (
    ENDED_AT,
    MICROSECONDS,
    STARTED_AT,
    Window,
    divide,
    earliest,
    hours_between,
    in_hours,
    moment,
    observed_part,
    service_spans,
    total_hours,
)
from windram.fleet.timeline import COMPONENT, IS_KNOWN, Timeline
from windram.methods.rates.estimate import RatePeriod
from windram.methods.rates.histories import RepairableUnit
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR, Caveat, TimeUnit

MAX_COMPONENT_YEARS = 1_000_000

Source = Literal["failure_records", "events"]

_OCCURRED_AT = pl.col("occurred_at")
_HOURS = in_hours(MICROSECONDS.sum())


@dataclass(frozen=True)
class FailureLog:
    source: Source
    # Unplanned repairs and replacements alike: turbine, component, occurred_at, restored_at, downtime_hours, cost.
    failures: pl.DataFrame
    # The spans in which a failure would have been seen. Those of one turbine do not touch.
    observed: pl.DataFrame
    turbines: pl.DataFrame
    # Also those with no failure.
    components: list[str]
    time_zone: str
    warnings: list[Caveat]

    @classmethod
    def joined(cls, logs: Sequence[Self]) -> Self:
        """Logs of different turbines as one."""
        return replace(
            logs[0],
            failures=pl.concat(log.failures for log in logs),
            observed=pl.concat(log.observed for log in logs),
            turbines=pl.concat(log.turbines for log in logs),
            components=sorted({name for log in logs for name in log.components}),
        )

    @property
    def turbine_years(self) -> float:
        return total_hours(self.observed) / HOURS_PER_YEAR

    def by_component(self) -> pl.DataFrame:
        """Rates are per turbine, whatever its number of such parts. A mean is over the failures that state one."""
        sums = self.failures.group_by("component").agg(
            failures=pl.len(), mean_downtime_hours=pl.mean("downtime_hours"), mean_cost=pl.mean("cost")
        )
        names = pl.DataFrame({"component": self.components}, {"component": pl.String})
        rows = names.join(sums, "component", "left", maintain_order="left").with_columns(
            pl.col("failures").fill_null(0)
        )
        return rows.with_columns(failures_per_year=pl.col("failures") / pl.lit(self.turbine_years or None, pl.Float64))

    def periods(self) -> list[RatePeriod]:
        """One for each calendar year that was observed."""
        if self.observed.is_empty():
            return []
        first, last = self.observed.select(STARTED_AT.min(), ENDED_AT.max()).row(0)
        calendar = Calendar.over(first, last, self.time_zone, "year")
        if calendar.labels.len() * len(self.components) > MAX_COMPONENT_YEARS:
            raise LimitError(f"There are more than {MAX_COMPONENT_YEARS:,} component-years. Choose a `component`.")
        counts: dict[str, dict[str, int]] = defaultdict(lambda: dict.fromkeys(self.components, 0))
        dated = self.failures.with_columns(calendar.label(self.counted_at()))
        for year, component, count in dated.group_by("year", "component").len().rows():
            counts[year][component] = count
        years = (
            calendar.cut(self.observed)
            .group_by("year")
            .agg(_HOURS.alias("hours"), length=hours_between(STARTED_AT.min(), ENDED_AT.max()))
        )
        return [
            RatePeriod.model_construct(turbines=hours / length, years=length / HOURS_PER_YEAR, failures=counts[year])
            for year, hours, length in years.sort("year").rows()
        ]

    def histories(self, time_unit: TimeUnit = "hours") -> list[RepairableUnit]:
        """One for each unbroken span of observation. Ages count from commissioning, else from the first such span."""
        origins = self.turbines.select("commissioned_at", turbine="name")
        spans = self.observed.join(origins, "turbine", maintain_order="left").with_row_index("unit")
        spans = spans.with_columns(origin=pl.coalesce("commissioned_at", STARTED_AT.min().over("turbine")))

        def age(at: pl.Expr) -> pl.Expr:
            return divide(hours_between(pl.col("origin"), at), HOURS_PER_UNIT[time_unit])

        placed = self.failures.sort("occurred_at").join_asof(
            spans, left_on="occurred_at", right_on="started_at", by="turbine", check_sortedness=False
        )
        # A failure at age zero tells nothing of a rate, and a power law has no likelihood there.
        ages = placed.filter(age(_OCCURRED_AT) > 0).group_by("unit").agg(failures=age(_OCCURRED_AT))
        units = spans.join(ages, "unit", "left", maintain_order="left").select(
            pl.col("failures").fill_null([]), name="turbine", entry_age=age(STARTED_AT), end_age=age(ENDED_AT)
        )
        return [RepairableUnit.model_construct(**unit) for unit in units.iter_rows(named=True)]

    def counted_at(self) -> pl.Series:
        """Each failure's time; one at the instant of decommissioning belongs to the period that ends there."""
        dated = record_warnings.with_service_dates(self.failures, self.turbines)
        last_instant = pl.col("decommissioned_at") - pl.duration(microseconds=1)
        return dated.select(pl.min_horizontal(_OCCURRED_AT, last_instant)).to_series()


def recorded_failures(
    records: FleetRecords, window: Window | None = None, *, component: str | None = None
) -> FailureLog:
    """A turbine is observed for all its time in service, within the window for which records are complete."""
    window = observed_part(records, window)
    first_record = moment(earliest(records.failure_records["occurred_at"]))
    observed = service_spans(records.turbines, window).with_columns(STARTED_AT.fill_null(first_record))
    observed = observed.filter(STARTED_AT < ENDED_AT)
    chosen = records.failure_records if component is None else records.failure_records.filter(component=component)
    names = [component] if component else sorted({*records.component_counts, *chosen["component"].unique()})
    chosen = chosen.filter(
        window.end > _OCCURRED_AT, (moment(window.start) <= _OCCURRED_AT).fill_null(True), planned=False
    )
    dated = record_warnings.with_service_dates(chosen, records.turbines)
    failures = (
        dated.filter(record_warnings.IN_SERVICE)
        .join(observed, "turbine", "semi", maintain_order="left")
        .select(
            *("turbine", "component", "occurred_at", "restored_at"),
            downtime_hours=_downtime_hours(records.time_zone),
            cost="cost",
        )
    )
    warnings = [
        *record_warnings.unstated_start(records),
        *record_warnings.implausible_silence(records, window),
        *record_warnings.out_of_service(dated),
    ]
    return FailureLog("failure_records", failures, observed, records.turbines, names, records.time_zone, warnings)


def _downtime_hours(time_zone: str) -> pl.Expr:
    """Work that begins and ends at one midnight was dated without a time of day, so its length is not known."""
    at_midnight = pl.any_horizontal(
        _OCCURRED_AT.dt.convert_time_zone(zone).dt.time() == time() for zone in ("UTC", time_zone)
    )
    restored_at = pl.col("restored_at")
    return pl.when(~(at_midnight & (restored_at == _OCCURRED_AT))).then(hours_between(_OCCURRED_AT, restored_at))


def forced_outages(records: FleetRecords, timeline: Timeline, *, component: str | None = None) -> FailureLog:
    """A turbine is observed while its condition is known. A failure is of the component of its first stop."""
    turbine = pl.col("turbine")
    stops = timeline.spans.filter("is_failure").with_columns(failure=pl.col("begins_failure").cum_sum())
    outages = stops.group_by("turbine", "failure", maintain_order=True).agg(
        pl.first("event", "begins_failure"),
        occurred_at=STARTED_AT.first(),
        restored_at=ENDED_AT.last(),
        downtime_hours=_HOURS,
    )
    # One that was under way when the window began is no failure within it.
    failures = timeline.described(outages.filter("begins_failure"), "component").select(
        turbine.cast(pl.String),
        COMPONENT,
        *("occurred_at", "restored_at", "downtime_hours"),
        cost=pl.lit(None, pl.Float64),
    )
    failures = failures if component is None else failures.filter(component=component)
    known = timeline.spans.select("turbine", "started_at", "ended_at", "condition").filter(IS_KNOWN)
    joins_last = (turbine == turbine.shift()) & (ENDED_AT.shift() == STARTED_AT)
    is_first = ~joins_last.fill_null(False)
    observed = known.select(
        turbine.filter(is_first).cast(pl.String),
        STARTED_AT.filter(is_first),
        ENDED_AT.filter(is_first.shift(-1, fill_value=True)),
    )
    names = [component] if component else sorted(failures["component"].unique())
    return FailureLog("events", failures, observed, records.turbines, names, records.time_zone, [])


def unknown_ages(log: FailureLog) -> Iterator[Caveat]:
    """What to say beside `histories`."""
    undated = log.turbines.filter(pl.col("commissioned_at").is_null()).select(turbine="name")
    return record_warnings.about_turbines(
        "commissioning_unknown",
        undated.join(log.observed, "turbine", "semi")["turbine"],
        "There is no `commissioned_at` for {turbines}, so ages there count from the start of observation. The "
        "direction of a trend holds, but not its shape and scale. Post the date to the fleet's `turbines`.",
    )
