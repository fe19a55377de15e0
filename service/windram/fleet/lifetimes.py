"""The lives of a component's parts, in calendar time.

A life starts at commissioning or when a replacement is restored. It ends as a failure at an unplanned replacement,
and as a suspension at a planned one, at decommissioning or at the end of the window. A repair ends no life.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from windram.fleet import record_warnings
from windram.fleet.positions import positions_of, with_slots
from windram.fleet.records import FleetRecords
from windram.fleet.spans import Window, hours_between, moment, observed_part
from windram.methods.lifedata.data import UNGROUPED, LifeData
from windram.model import HOURS_PER_UNIT, Caveat, TimeUnit

_PART = ("turbine", "slot")
_INSTALLED_AT, _REMOVED_AT, _OCCURRED_AT = pl.col("installed_at"), pl.col("removed_at"), pl.col("occurred_at")
_IS_ORIGINAL = pl.col("replaced_at").is_null()


@dataclass(frozen=True)
class Lifetimes:
    component: str
    parts_per_turbine: int
    # The lives seen in the window: turbine, component, slot, position, installed_at, entry_hours, age_hours, failed,
    # the turbine's model (null if it has none), and original: whether the turbine was built with the part.
    lives: pl.DataFrame
    # The parts in place at its end: turbine, component, slot, position, replaced_at (null for an original),
    # installed_at, age_hours, age_known, model and original. An unknown age is the least that the part can have.
    installed: pl.DataFrame
    # The component's records in the window, repairs included.
    record_count: int
    warnings: list[Caveat]
    # Those of the records that are unplanned replacements, whether or not the part's age is known.
    replacement_failures: int = 0

    def life_data(self, time_unit: TimeUnit = "hours") -> LifeData:
        return life_data_of(self.lives, time_unit)

    def life_data_by_model(self, time_unit: TimeUnit = "hours") -> dict[str, LifeData]:
        """By the name of the turbine model, in alphabetical order. Turbines with none are one more group."""
        named = self.lives.with_columns(pl.col("model").fill_null(UNGROUPED)).sort("model", maintain_order=True)
        return {rows["model"][0]: life_data_of(rows, time_unit) for rows in named.partition_by("model")}


def life_data_of(lives: pl.DataFrame, time_unit: TimeUnit = "hours") -> LifeData:
    """From any rows of `Lifetimes.lives`."""
    entry_ages, ages = (lives[name].to_numpy() / HOURS_PER_UNIT[time_unit] for name in ("entry_hours", "age_hours"))
    return LifeData.from_observations(ages, np.where(lives["failed"].to_numpy(), ages, np.inf), entry_age=entry_ages)


def lifetimes_of(records: FleetRecords, component: str, window: Window | None = None) -> Lifetimes:
    """A part that was installed before the window enters late; earlier replacements still set its age."""
    window = observed_part(records, window)
    own = record_warnings.with_service_dates(records.failure_records.filter(component=component), records.turbines)
    positions = positions_of(own, records.turbines["name"], component, records.component_counts.get(component))
    own = own.filter(window.end > _OCCURRED_AT)
    replacements, unplaced = with_slots(
        own.filter(record_warnings.IN_SERVICE, action="replacement").with_columns(
            installed_at=pl.coalesce("restored_at", "occurred_at")
        ),
        positions,
    )
    parts = _parts(positions.slots, replacements, records.turbines).with_columns(component=pl.lit(component))
    in_window = own.filter(record_warnings.IN_SERVICE, (moment(window.start) <= _OCCURRED_AT).fill_null(True))

    entered_at = pl.max_horizontal(_INSTALLED_AT, moment(window.start))
    left_at = pl.min_horizontal(_REMOVED_AT, "decommissioned_at", moment(window.end))
    seen = parts.filter(
        left_at > _INSTALLED_AT, (entered_at < left_at) | (pl.col("failed") & (entered_at == _REMOVED_AT))
    )
    lives = seen.select(
        *("turbine", "component", "slot", "position", "installed_at"),
        entry_hours=hours_between(_INSTALLED_AT, entered_at),
        age_hours=hours_between(_INSTALLED_AT, left_at),
        failed="failed",
        model="model",
        original=_IS_ORIGINAL,
    )
    warnings = [
        *record_warnings.unstated_start(records),
        *record_warnings.implausible_silence(records, window),
        *record_warnings.out_of_service(own),
        *positions.warnings,
        *unplaced,
        *_caveats(records, parts, lives, in_window),
    ]
    installed = _installed(parts, records, window)
    return Lifetimes(
        component,
        positions.parts_per_turbine,
        lives,
        installed,
        in_window.height,
        warnings,
        in_window.filter(action="replacement", planned=False).height,
    )


def _parts(slots: pl.DataFrame, replacements: pl.DataFrame, turbines: pl.DataFrame) -> pl.DataFrame:
    """Every part that was ever fitted, by turbine, slot and time."""
    dates = turbines.select("commissioned_at", "decommissioned_at", "model", turbine="name").with_row_index("order")
    slots = slots.join(dates, "turbine")
    spares = slots.join(replacements.select(*_PART, "installed_at", "planned", replaced_at="occurred_at"), _PART)
    parts = pl.concat([slots.with_columns(installed_at="commissioned_at"), spares], how="diagonal")
    # Of two records of one job, a failure outranks planned work.
    parts = parts.sort("order", "slot", "replaced_at", "planned")
    # The next row is of the same slot, or else an original, which has neither field.
    return parts.with_columns(
        _INSTALLED_AT.cum_max().over(_PART),
        removed_at=pl.col("replaced_at").shift(-1),
        failed=~pl.col("planned").shift(-1).fill_null(True),
    )


def _installed(parts: pl.DataFrame, records: FleetRecords, window: Window) -> pl.DataFrame:
    end = moment(window.end)
    in_service = (pl.col("commissioned_at") <= end).fill_null(True) & (pl.col("decommissioned_at") > end).fill_null(
        True
    )
    since = pl.coalesce(_INSTALLED_AT, moment(records.observed_from), end)
    return parts.filter(_REMOVED_AT.is_null(), in_service).select(
        *("turbine", "component", "slot", "position", "replaced_at", "installed_at"),
        age_hours=hours_between(since, end).clip(0),
        age_known=_INSTALLED_AT.is_not_null(),
        model="model",
        original=_IS_ORIGINAL,
    )


def _caveats(
    records: FleetRecords, parts: pl.DataFrame, lives: pl.DataFrame, in_window: pl.DataFrame
) -> Iterator[Caveat]:
    yield from record_warnings.about_turbines(
        "commissioning_unknown",
        parts.filter(_INSTALLED_AT.is_null())["turbine"],
        "There is no `commissioned_at` for {turbines}, so the original parts there have no age and their lives were "
        "left out, failed or not. Post the date to the fleet's `turbines`.",
    )
    if late := lives.filter(moment(records.observed_from) > _INSTALLED_AT).height:
        yield Caveat(
            code="late_entry",
            message=f"Parts in service before the fleet's `observed_from`: {late:,}. Each was taken as the original, "
            "or as the last one recorded, and counts only from its age at that time. If some had been replaced "
            "unrecorded, the life comes out too long: add those replacements.",
        )
    yield from record_warnings.about_records(
        "replacements_overlap",
        parts.filter(_REMOVED_AT <= _INSTALLED_AT).select("turbine", occurred_at="removed_at"),
        "Replacements of a part that had not yet been in service",
        "They end no life. Check whether one job was recorded twice.",
    )
    repairs = in_window.filter(action="repair", planned=False).height
    if repairs and not lives["failed"].any():
        yield Caveat(
            code="only_repairs",
            message=f"No life ends in a failure, but {repairs:,} records are repairs, which end none. If parts were "
            "exchanged, give those records the `action` `replacement`; otherwise use /rates/trend.",
        )
