"""Energy made and lost, and what it was worth. What could not be measured is null, never zero."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from windram.fleet.energy.metering import ENERGY_FIGURES, LOST_BY_METHOD, LOST_MWH
from windram.fleet.indicators.grouping import Grouping, Row, as_rows, beside, in_order, ratio, sum_by
from windram.fleet.spans import in_hours
from windram.fleet.stop_rules import Categories, StopCategory
from windram.fleet.timeline import COMPONENT, IS_DOWN, IS_KNOWN, IS_SETBACK, Timeline
from windram.model import Caveat, Input

# A thousandth of a watt-hour: far below any meter, and above the noise of long sums.
MWH_DECIMALS = 9

# Logs file curtailment under partial performance, beside the derates of a hot gearbox. Only their words tell.
_CURTAILMENT = (
    r"(?i)curtail|extern|grid (?:operator|constraint)|dispatch|set.?point|noise|shadow|\bbats?\b|\b[dt]so\b"
    r"|abregel|einspeise|netzbetreiber|schall|bridage"
)
_LENGTH, _MEASURED = pl.col("microseconds"), pl.col("measured")
_NOTABLE_UNMETERED_FRACTION = 0.05
# Less than this share of the stopped time is within the error of the estimates.
NOTABLE_UNMEASURED_FRACTION = 0.005


class ExternalRules(Input):
    """Which losses are no fault of the turbine."""

    external_categories: Categories = [
        "ready_standby",
        "out_of_environmental_specification",
        "requested_shutdown",
        "out_of_electrical_specification",
        "force_majeure",
    ]
    """Stops and derates whose cause lies outside the turbine. So does a derate whose text tells of curtailment."""


class EnergyRow(Row):
    """Energy made and lost. The row of a component or a category has its own losses, beside all the production."""

    category: StopCategory | None = None
    """The IEC category, which for derates is `partial_performance`; null unless the report is by category."""
    produced_mwh: float | None
    """Energy made, less what the turbine drew; null if no power is known."""
    lost_mwh: float | None
    """Energy lost to stops and derates of every cause; null if none of them could be measured, or with no log."""
    external_lost_mwh: float | None
    """The part of `lost_mwh` that curtailment, the grid, the weather and other outside causes took."""
    produced_value: float | None
    """`produced_mwh` at the fleet's `price_per_mwh`; null with no price."""
    lost_value: float | None
    """`lost_mwh` at that price; null with no price."""
    energy_availability: float | None
    """Produced / (produced + lost), over the time that a log of events covers; null with none."""
    lost_mwh_by_potential_power: float
    """The part of the loss that rests on the potential power that was imported."""
    lost_mwh_by_power_curve: float
    """The part that rests on the turbine's wind speed and its own power curve."""
    lost_mwh_by_neighbours: float
    """The part that rests on the power of the turbines that ran meanwhile."""
    stopped_hours: float
    """Hours with at least one stop."""
    unmeasured_stopped_hours: float
    """The hours, among those, whose loss could not be measured. It is missing from `lost_mwh`."""
    production_hours: float
    """Hours for which the power is known."""


def tally_energy(timeline: Timeline, metered: pl.DataFrame, grouping: Grouping, rules: ExternalRules) -> pl.DataFrame:
    """Sums spans that have their `ENERGY_FIGURES`, by the grouping's keys, component, condition and category."""
    spans = timeline.described(metered, "code", "message", "component")
    # The timeline files every derate under partial performance, whatever its event says.
    logged_category = timeline.events["category"].gather(spans["event"])
    words = pl.concat_str("code", "message", separator=" ", ignore_nulls=True)
    is_external = pl.col("category").is_in(rules.external_categories) | (
        ~IS_DOWN & (pl.lit(logged_category).is_in(rules.external_categories) | words.str.contains(_CURTAILMENT))
    )
    return sum_by(
        spans.with_columns(
            pl.when(IS_SETBACK).then(COMPONENT), external_lost_mwh=LOST_MWH * is_external.fill_null(False)
        ),
        [*grouping.time_keys, "component", "condition", "category"],
        pl.sum(*ENERGY_FIGURES, "external_lost_mwh"),
    )


@dataclass(frozen=True)
class EnergyTally:
    """The rows of `tally_time` and of `tally_energy`, stacked. Each has zeros for the other's figures."""

    sums: pl.DataFrame
    # Only the losses of this component count.
    component: str | None

    @classmethod
    def of(cls, time: pl.DataFrame, energy: list[pl.DataFrame], component: str | None) -> "EnergyTally":
        """`time` is by component too."""
        figures = dict.fromkeys([*ENERGY_FIGURES, "external_lost_mwh", "microseconds"], pl.Float64)
        sums = pl.concat([time, *energy, pl.DataFrame(schema=figures)], how="diagonal")
        return cls(sums.with_columns(pl.col(*figures).fill_null(0)), component)

    @property
    def setbacks(self) -> pl.DataFrame:
        return self.sums.filter(IS_SETBACK, pl.col("component") == self.component if self.component else True)

    @property
    def has_production(self) -> bool:
        return bool(self.sums["metered"].sum())

    @property
    def potential_hours(self) -> float:
        """The time for which it is known what the turbines could have made."""
        return self._hours(self.sums, pl.when(IS_DOWN).then(_MEASURED).otherwise("metered"))

    def rows(
        self,
        grouping: Grouping,
        price_per_mwh: float | None,
        *,
        by_category: bool = False,
        turbines: list[str] | None = None,
    ) -> list[EnergyRow]:
        """In a report by turbine, each of `turbines` gets a row even if it was not in service."""
        keys = [*grouping.keys, *["category"] * by_category]
        periods = sum_by(
            self.sums,
            grouping.time_keys,
            pl.sum("produced_mwh", "metered"),
            logged=_LENGTH.filter(IS_KNOWN).sum(),
            potential_mwh=(pl.col("produced_mwh") + LOST_MWH).filter(IS_KNOWN).sum(),
        )
        if turbines and grouping.time_keys == ["turbine"]:
            periods = beside(pl.DataFrame({"turbine": turbines}), periods, ["turbine"])
        losses = sum_by(
            self.setbacks,
            keys,
            pl.sum(*LOST_BY_METHOD, "external_lost_mwh", "measured"),
            set_back=_LENGTH.sum(),
            stopped=_LENGTH.filter(IS_DOWN).sum(),
            unmeasured=(_LENGTH - _MEASURED).filter(IS_DOWN).sum(),
        )
        by_cause = keys != grouping.time_keys
        rows = beside(losses, periods, grouping.time_keys) if by_cause else beside(periods, losses, keys)
        is_known = (pl.col("logged") > 0) & pl.when(pl.col("set_back") > 0).then(_MEASURED > 0).otherwise(
            pl.col("metered") > 0
        )
        rows = rows.with_columns(
            produced_mwh=pl.when(pl.col("metered") > 0).then("produced_mwh"),
            lost_mwh=pl.when(is_known).then(LOST_MWH),
            external_lost_mwh=pl.when(is_known).then("external_lost_mwh"),
            energy_availability=pl.when(is_known).then((1 - ratio(LOST_MWH, pl.col("potential_mwh"))).clip(0, 1)),
            stopped_hours=in_hours(pl.col("stopped")),
            unmeasured_stopped_hours=in_hours(pl.col("unmeasured")),
            production_hours=in_hours(pl.col("metered")),
        ).with_columns(pl.selectors.contains("_mwh").round(MWH_DECIMALS))
        rows = rows.with_columns(
            produced_value=value_of(pl.col("produced_mwh"), price_per_mwh),
            lost_value=value_of(pl.col("lost_mwh"), price_per_mwh),
        )
        return as_rows(EnergyRow, in_order(rows, keys))

    def warnings(self) -> Iterator[Caveat]:
        if not self.has_production:
            yield NO_PRODUCTION
            return
        period, unmetered = self._hours(self.sums, _LENGTH), self._hours(self.sums, _LENGTH) - self.potential_hours
        if (
            unmetered - self._hours(self.sums.filter(IS_DOWN), _LENGTH - _MEASURED)
            > _NOTABLE_UNMETERED_FRACTION * period
        ):
            yield Caveat(
                code="production_gaps",
                message=f"The power is known for only {self._hours(self.sums, pl.col('metered')) / period:.1%} of the "
                "window, and the energy is that of this time alone. Import the rest, or set `start` and `end`.",
            )
        yield from unmeasured_losses(self.setbacks)

    @staticmethod
    def _hours(sums: pl.DataFrame, microseconds: pl.Expr) -> float:
        return float(sums.select(in_hours(microseconds.sum())).item())


NO_PRODUCTION = Caveat(
    code="no_production",
    message="No production is stored for these turbines in this window, so no energy is known. Import it with "
    "`kind=production`, or choose another `start` and `end`.",
)


def unmeasured_losses(setbacks: pl.DataFrame) -> Iterator[Caveat]:
    """From rows with a `condition`, their length in `microseconds`, and their `measured` time."""
    unmeasured = in_hours(_LENGTH - _MEASURED)
    stopped, derated = setbacks.select(a=unmeasured.filter(IS_DOWN).sum(), b=unmeasured.filter(~IS_DOWN).sum()).row(0)
    parts = [f"{hours:,.2f} {kind}" for kind, hours in (("stopped", stopped), ("derated", derated)) if hours >= 0.005]
    if parts and stopped + derated >= NOTABLE_UNMEASURED_FRACTION * setbacks.select(in_hours(_LENGTH.sum())).item():
        yield Caveat(
            code="unmeasured_stops",
            message=f"The loss of {' and '.join(parts)} hours could not be measured, so the true loss is higher. It "
            "takes production for that time, with potential power, a sound wind speed, or a neighbour that ran.",
        )


def value_of(energy_mwh: pl.Expr, price_per_mwh: float | None) -> pl.Expr:
    return (energy_mwh * pl.lit(price_per_mwh, pl.Float64)).round(MWH_DECIMALS)
