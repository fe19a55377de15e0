"""What the records say on the day that a plan starts: each component's life, and the parts that are in place."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
import polars as pl

from windram.errors import InvalidInputError, LimitError
from windram.fleet.lifetimes import Lifetimes, lifetimes_of
from windram.fleet.names import name_key
from windram.fleet.plan.lives import ChosenLife, choose_life
from windram.fleet.plan.options import PlanOptions
from windram.fleet.records import FleetRecords
from windram.fleet.spans import Window, earliest, moment, spell
from windram.methods.maintenance.farm import MAX_TURBINES, Component, Farm, FarmCosts
from windram.model import HOURS_PER_UNIT, FloatArray

MAX_PLANNED_PARTS = 50_000


@dataclass(frozen=True)
class SurveyedComponent:
    chosen: ChosenLife
    lifetimes: Lifetimes
    # As `Lifetimes.installed`, on `as_of`: by turbine, and as many for each.
    parts: pl.DataFrame
    # By turbine and part, in `time_unit`.
    ages: FloatArray

    @property
    def name(self) -> str:
        return self.chosen.given.name

    @property
    def count(self) -> int:
        return self.lifetimes.parts_per_turbine


@dataclass(frozen=True)
class Survey:
    options: PlanOptions
    # With the planned components spelt as in the request.
    records: FleetRecords
    as_of: datetime
    # Those in service on `as_of`.
    turbines: pl.DataFrame
    components: list[SurveyedComponent]

    @cached_property
    def with_lives(self) -> list[SurveyedComponent]:
        """The components of `farm`."""
        return [component for component in self.components if component.chosen.life]

    @cached_property
    def farm_index(self) -> dict[str, int]:
        return {component.name: index for index, component in enumerate(self.with_lives)}

    @cached_property
    def farm(self) -> Farm | None:
        """With the costs as given; None if no component has a life."""
        components = [
            Component(
                **component.chosen.given.model_dump(include={"name", "failure_cost", "preventive_cost"}),
                life=component.chosen.life,
                count=component.count,
            )
            for component in self.components
            if component.chosen.life
        ]
        costs = self.options.model_dump(include=set(FarmCosts.model_fields))
        return Farm(**costs, turbines=self.turbines.height, components=components) if components else None

    @cached_property
    def ages(self) -> FloatArray:
        """By turbine, and by part of `farm`."""
        return np.concatenate([component.ages for component in self.with_lives], axis=1)

    def after(self, time: float) -> datetime:
        """That long after `as_of`, in `time_unit`, to the second."""
        return self.as_of + timedelta(seconds=round(time * HOURS_PER_UNIT[self.options.time_unit] * 3600))

    def time_until(self, time: datetime) -> float:
        return (time - self.as_of) / timedelta(hours=HOURS_PER_UNIT[self.options.time_unit])


def survey_fleet(records: FleetRecords, options: PlanOptions) -> Survey:
    """Lives are fitted up to `as_of` or the end of observation, whichever comes first."""
    as_of = options.as_of or records.observed_until
    if records.observed_from and as_of <= records.observed_from:
        detail = f"`as_of` must come after the fleet's `observed_from`, {spell(records.observed_from)}."
        raise InvalidInputError("as_of_before_records", detail, pointer="/as_of")
    records = _spelt_as_asked(records, options)
    turbines = _in_service(records.turbines, as_of)
    return Survey(options, records, as_of, turbines, list(_components(records, options, as_of, turbines)))


def _components(
    records: FleetRecords, options: PlanOptions, as_of: datetime, turbines: pl.DataFrame
) -> Iterator[SurveyedComponent]:
    part_count, unit, dated = 0, options.time_unit, _dated_from_observation(records)
    for given in options.components:
        lifetimes = lifetimes_of(records, given.name, Window(None, as_of))
        part_count += turbines.height * lifetimes.parts_per_turbine
        if part_count > MAX_PLANNED_PARTS:
            detail = f"A plan covers at most {MAX_PLANNED_PARTS:,} installed parts. Plan for fewer components."
            raise LimitError(detail, pointer="/components")
        installed = lifetimes.installed
        if as_of > records.observed_until:
            installed = lifetimes_of(replace(records, observed_until=as_of), given.name).installed
        # Where records name more positions than a turbine has, the older ones are the likelier to be misspelt twins.
        newest = installed.filter(pl.col("age_hours").rank("ordinal").over("turbine") <= lifetimes.parts_per_turbine)
        parts = turbines.select(turbine="name").join(newest.sort("slot"), "turbine", maintain_order="left_right")
        ages = parts["age_hours"].to_numpy().reshape(turbines.height, -1) / HOURS_PER_UNIT[unit]
        ageless = lifetimes if dated is records else lifetimes_of(dated, given.name, Window(None, as_of))
        chosen = choose_life(given, lifetimes.life_data(unit), ageless.life_data(unit), options)
        yield SurveyedComponent(chosen, lifetimes, parts, ages)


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
