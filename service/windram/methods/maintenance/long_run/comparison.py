"""Priced policies side by side: which is best, and which cannot be told apart from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from windram.methods.maintenance.analytic.replacement_age import replacement_lower_bound
from windram.methods.maintenance.long_run import caveats
from windram.methods.maintenance.long_run.plots import Plots
from windram.methods.maintenance.long_run.pricing import Price
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.results import Comparison, ComponentActivity, CostSplit, StrategyResult
from windram.methods.maintenance.strategies import STRATEGIES
from windram.methods.maintenance.strategies.base import PreventiveParameters, Strategy, left_out
from windram.model import HOURS_PER_UNIT, HOURS_PER_YEAR, Bounds, Caveat

# Two formulas that agree this closely, relative to the rate, are equal: the renewal equation is solved no closer.
ROUND_OFF = 1e-6

Compared = TypeVar("Compared", bound=Comparison)


@dataclass(frozen=True)
class Priced:
    policy: Strategy
    price: Price
    plots: Plots = field(default_factory=Plots)
    on_edge: Sequence[str] = ()

    def overlaps(self, other: "Priced") -> bool:
        gap = abs(self.price.cost_rate - other.price.cost_rate)
        return gap <= self.price.half_width + other.price.half_width + ROUND_OFF * self.price.cost_rate


def compare(result_type: type[Compared], study: Study, entries: list[Priced], warnings: list[Caveat]) -> Compared:
    farm, options = study.farm, study.options
    competing = [entry for entry in entries if options.imperfect_model or not entry.policy.imperfect] or entries
    cheapest = min(competing, key=lambda entry: entry.price.cost_rate)
    best = min(
        filter(cheapest.overlaps, competing),
        key=lambda entry: (list(STRATEGIES).index(entry.policy.name), entry.price.cost_rate),
    )
    rows = [
        StrategyResult(
            **_figures(study, entry),
            competes=any(entry is rival for rival in competing),
            is_best=entry is best,
            tied_with_best=entry is not best and entry.overlaps(best),
        )
        for entry in entries
    ]
    for row, entry in zip(rows, entries, strict=True):
        warnings = warnings + caveats.about_policy(row, entry.price, entry.on_edge, study)
    return result_type(
        time_unit=farm.time_unit,
        confidence=options.confidence,
        imperfect_model=options.imperfect_model or "virtual_age",
        best=best.policy.name,
        run_to_failure_cost_rate=study.run_to_failure_cost_rate,
        replacement_lower_bound=replacement_lower_bound(farm),
        strategies=rows,
        warnings=caveats.about_ranking(rows) + warnings,
    )


def _figures(study: Study, entry: Priced) -> dict[str, Any]:
    farm, policy, price = study.farm, entry.policy, entry.price
    activity, cost_rate = price.activity, price.cost_rate
    if isinstance(policy.parameters, PreventiveParameters):
        policy = policy.changed(excluded_components=left_out(farm, policy.rule(farm, study.options).maintained(farm)))
    farm_year = farm.turbines * HOURS_PER_YEAR / HOURS_PER_UNIT[farm.time_unit]
    failures, actions = activity.failures * farm_year, activity.preventive_actions * farm_year
    return {
        "name": policy.name,
        "label": policy.label,
        "parameters": policy.parameters.model_dump(),
        "cost_rate": cost_rate,
        "bounds": Bounds(lower=max(cost_rate - price.half_width, 0.0), upper=cost_rate + price.half_width),
        "method": "simulation" if price.replications else "formula",
        "replications": price.replications,
        "saving_fraction": _saving_fraction(cost_rate, study.run_to_failure_cost_rate),
        "annual_cost": cost_rate * farm_year,
        "cost_split": CostSplit(**activity.cost_split(farm)),
        "failures_per_year": failures.sum(),
        "preventive_actions_per_year": actions.sum(),
        "trips_per_year": activity.trips * farm_year,
        "components": [
            ComponentActivity(name=name, failures_per_year=failed, preventive_actions_per_year=acted)
            for name, failed, acted in zip(farm.names, failures, actions, strict=True)
        ],
        "curves": entry.plots.curves,
        "surface": entry.plots.surface,
    }


def _saving_fraction(cost_rate: float, base: float) -> float | None:
    if math.isclose(cost_rate, base, rel_tol=1e-13):
        return 0.0
    return 1 - cost_rate / base if base and math.isfinite(cost_rate / base) else None
