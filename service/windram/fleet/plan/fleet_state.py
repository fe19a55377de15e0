"""The fleet on the day that a plan starts: its turbines, the parts in them, and each component's history."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windram.errors import InvalidInputError, LimitError
from windram.fleet.lifetimes import Lifetimes, lifetimes_of
from windram.fleet.names import name_key
from windram.fleet.plan.installed_parts import InstalledPart, installed_parts, with_conditions
from windram.fleet.plan.lives.single_life import SingleLife, single_life
from windram.fleet.plan.options import PlannedComponent, PlanOptions
from windram.fleet.plan.repairs import Repairs, repairs_of
from windram.fleet.plan.statuses import WorkStatus
from windram.fleet.records import FleetRecords
from windram.fleet.spans import Window, earliest, moment, observed_part, spell
from windram.methods.lifedata.data import UNGROUPED
from windram.methods.maintenance.farm import MAX_TURBINES
from windram.model import HOURS_PER_UNIT, FloatArray

Row = TypeVar("Row")

MAX_PLANNED_PARTS = 50_000
# The rarest beyond these count as one.
MAX_MODELS = 8
OTHER_MODELS = "other models"
# A job that is declined until this close to the horizon's end is left out of the plan altogether.
_LAST_SHARE_OF_HORIZON = 0.1


@dataclass(frozen=True)
class ComponentState:
    """One kind of part: its records, and those of its parts that are in place."""

    single: SingleLife
    lifetimes: Lifetimes
    # Also with the original parts of unknown age, as if they had been new when the records begin.
    all_lifetimes: Lifetimes
    repairs: Repairs
    # By turbine, and as many for each.
    parts: list[InstalledPart]

    @property
    def given(self) -> PlannedComponent:
        return self.single.given

    @property
    def name(self) -> str:
        return self.given.name

    @property
    def count(self) -> int:
        return self.lifetimes.parts_per_turbine


@dataclass(frozen=True)
class FleetState:
    """Times that are numbers count from `as_of`, in the request's `time_unit`."""

    options: PlanOptions
    # With the planned components spelt as in the request.
    records: FleetRecords
    as_of: datetime
    # Those in service on `as_of`.
    turbines: pl.DataFrame
    # By name, so that the order of the request changes no result.
    components: list[ComponentState]
    # Money for each hour that a turbine stands still, as its production shows.
    production_hour_value: float | None = None

    @property
    def unit_hours(self) -> float:
        return HOURS_PER_UNIT[self.options.time_unit]

    @property
    def stopped_hour_value(self) -> float | None:
        rate = self.options.downtime_cost_rate
        return self.production_hour_value if rate is None else rate / self.unit_hours

    def downtime_costs(self, component: ComponentState) -> tuple[float, float]:
        """The production that a failure loses, and a preventive replacement, in money."""
        given, value = component.given, self.stopped_hour_value or 0.0
        return given.failure_downtime_hours * value, given.preventive_downtime_hours * value

    @cached_property
    def model_of(self) -> dict[str, str]:
        """By turbine, retired ones included."""
        models = dict(self.records.turbines.select("name", pl.col("model").fill_null(UNGROUPED)).rows())
        sizes = Counter(sorted(models.values()))
        if len(sizes) <= MAX_MODELS:
            return models
        common = {model for model, _ in sizes.most_common(MAX_MODELS - 1)}
        return {turbine: model if model in common else OTHER_MODELS for turbine, model in models.items()}

    @cached_property
    def models(self) -> list[str]:
        return sorted(set(self.model_of.values()))

    def model_numbers(self, turbines: list[str]) -> NDArray[np.int64]:
        """The place in `models` of each turbine's model."""
        numbers = {model: number for number, model in enumerate(self.models)}
        return np.array([numbers[self.model_of[turbine]] for turbine in turbines], dtype=np.int64)

    @cached_property
    def model_shares(self) -> FloatArray:
        """Of the turbines in service."""
        numbers = self.model_numbers(self.turbines["name"].to_list())
        return np.bincount(numbers, minlength=len(self.models)) / numbers.size

    def as_requested(self, by_component: list[Row]) -> list[Row]:
        """Puts a row for each of `components` in the order of the request."""
        by_name = {component.name: row for component, row in zip(self.components, by_component, strict=True)}
        return [by_name[given.name] for given in self.options.components]

    def ages(self, component: ComponentState) -> FloatArray:
        return np.array([part.age_hours / self.unit_hours for part in component.parts])

    def ordered_in(self, part: InstalledPart) -> float | None:
        """When an ordered job is done: when it was due, or at once if that has passed."""
        if part.work.status != "ordered":
            return None
        return max(self.time_until(part.work.due_from or self.as_of), 0.0)

    def held_for(self, part: InstalledPart) -> float:
        """For how long a part whose job is declined or done gets no preventive work."""
        span = self.options.span
        if part.work.status == "declined" and part.work.declined_until:
            declined_for = self.time_until(part.work.declined_until)
            return declined_for if declined_for < (1 - _LAST_SHARE_OF_HORIZON) * span else max(declined_for, span)
        return span if part.work.status == "done" else 0.0

    def after(self, time: float) -> datetime:
        """That long after `as_of`, to the second."""
        return self.as_of + timedelta(seconds=round(time * self.unit_hours * 3600))

    def time_until(self, time: datetime) -> float:
        return (time - self.as_of) / timedelta(hours=self.unit_hours)


def fleet_state(
    records: FleetRecords,
    options: PlanOptions,
    fleet: str = "",
    statuses: Mapping[str, WorkStatus] | None = None,
    production_hour_value: float | None = None,
) -> FleetState:
    """Records count up to `as_of` or the end of observation, whichever comes first."""
    as_of = options.as_of or records.observed_until
    if records.observed_from and as_of <= records.observed_from:
        detail = f"`as_of` must come after the fleet's `observed_from`, {spell(records.observed_from)}."
        raise InvalidInputError("as_of_before_records", detail, pointer="/as_of")
    if options.retires_at and options.retires_at <= as_of:
        detail = f"`retires_at` must come after the plan's start, {spell(as_of)}."
        raise InvalidInputError("retirement_in_past", detail, pointer="/retires_at")
    records = _spelt_as_asked(records, options)
    turbines, dated, window = (
        _in_service(records.turbines, as_of),
        _dated_from_observation(records),
        Window(None, as_of),
    )
    components, part_count, unit = [], 0, options.time_unit
    for given in sorted(options.components, key=lambda component: name_key(component.name)):
        lifetimes = lifetimes_of(records, given.name, window)
        part_count += turbines.height * lifetimes.parts_per_turbine
        if part_count > MAX_PLANNED_PARTS:
            detail = f"A plan covers at most {MAX_PLANNED_PARTS:,} installed parts. Plan for fewer components."
            raise LimitError(detail, pointer="/components")
        all_lifetimes = lifetimes if dated is records else lifetimes_of(dated, given.name, window)
        single = single_life(given, lifetimes.life_data(unit), all_lifetimes.life_data(unit), options)
        repairs = repairs_of(dated, given, observed_part(records, window))
        parts = installed_parts(records, lifetimes, turbines["name"], as_of, fleet, statuses or {})
        components.append(ComponentState(single, lifetimes, all_lifetimes, repairs, parts))
    assessed = with_conditions({component.name: component.parts for component in components}, options.conditions)
    components = [replace(component, parts=assessed[component.name]) for component in components]
    return FleetState(options, records, as_of, turbines, components, production_hour_value)


def _dated_from_observation(records: FleetRecords) -> FleetRecords:
    """As if each turbine with no date of commissioning had been new when the records begin."""
    if not records.turbines["commissioned_at"].has_nulls():
        return records
    start = moment(records.observed_from or earliest(records.failure_records["occurred_at"]))
    return replace(records, turbines=records.turbines.with_columns(pl.col("commissioned_at").fill_null(start)))


def _spelt_as_asked(records: FleetRecords, options: PlanOptions) -> FleetRecords:
    asked = {name_key(component.name): component.name for component in options.components}
    known = [*records.component_counts, *records.failure_records["component"].unique()]
    spellings = {name: asked.get(name_key(name), name) for name in known}
    counts = {component.name: component.count for component in options.components if component.count}
    counts |= {spellings[name]: count for name, count in records.component_counts.items()}
    failure_records = records.failure_records.with_columns(pl.col("component").replace(spellings))
    return replace(records, component_counts=counts, failure_records=failure_records)


def _in_service(turbines: pl.DataFrame, as_of: datetime) -> pl.DataFrame:
    in_service = turbines.filter(
        (pl.col("commissioned_at") <= moment(as_of)).fill_null(True),
        (pl.col("decommissioned_at") > moment(as_of)).fill_null(True),
    )
    if in_service.is_empty():
        raise InvalidInputError(
            "no_turbines",
            f"No turbine of the fleet is in service at {spell(as_of)}. Post its `turbines`, or choose another `as_of`.",
        )
    if in_service.height > MAX_TURBINES:
        raise LimitError(f"A plan covers at most {MAX_TURBINES:,} turbines. Keep each farm as a fleet of its own.")
    return in_service
