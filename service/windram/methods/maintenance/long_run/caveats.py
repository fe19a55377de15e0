"""The warnings of a comparison."""

from collections.abc import Iterable, Sequence

import numpy as np

from windram.methods.maintenance.farm import Component, Farm
from windram.methods.maintenance.long_run.pricing import Price
from windram.methods.maintenance.long_run.study import Study
from windram.methods.maintenance.results import StrategyResult
from windram.methods.maintenance.strategies import STRATEGIES
from windram.model import Caveat


def about_ranking(rows: list[StrategyResult]) -> list[Caveat]:
    best, found = next(row for row in rows if row.is_best), []
    # Strategies that all come down to running to failure are one policy, not a doubt.
    if tied := [row for row in rows if row.tied_with_best and row.cost_rate != best.cost_rate]:
        message = (
            f"{_titles(tied)} cannot be told apart from {_titles([best])}. Choose on other grounds, or ask for a finer "
            "`precision`."
        )
        found.append(Caveat(code="best_not_distinct", message=message))
    if cheaper := [row for row in rows if not (row.competes or row.tied_with_best) and row.cost_rate < best.cost_rate]:
        message = (
            f"{_titles(cheaper)} would cost less than the best, but only by the assumed effect and cost of an "
            "imperfect action. If those hold for your work, set `imperfect_model` to let such strategies compete."
        )
        found.append(Caveat(code="imperfect_strategy_cheaper", message=message))
    if STRATEGIES[best.name].imperfect:
        message = (
            f"{_titles([best])} is best by the assumed effect and cost of an imperfect action, which favour frequent "
            "light work. Try the other `imperfect_model` and another `imperfect_cost_exponent` before relying on it."
        )
        found.append(Caveat(code="imperfect_model_assumed", message=message))
    return found


def about_policy(row: StrategyResult, price: Price, on_edge: Sequence[str], study: Study) -> list[Caveat]:
    title, base, found = _titles([row]), study.run_to_failure_cost_rate, []
    if on_edge:
        message = (
            f"The best {_listed(f'`{name}`' for name in on_edge)} of {title} lies on the edge of the search, so the "
            "cost may fall further beyond it. Check that no cost is missing, and that a crew could work that way."
        )
        found.append(Caveat(code="optimum_on_edge", message=message))
    if price.unsettled:
        message = (
            f"The longest runs of {title} were still drifting from their start, and its bounds are widened by that "
            "drift. Try fewer turbines or parts."
        )
        found.append(Caveat(code="not_settled", message=message))
    if price.half_width > study.options.precision * price.cost_rate:
        message = f"{title} reached the limit on work before `precision`. Its bounds show how well its cost is known."
        found.append(Caveat(code="precision_not_met", message=message))
    if price.activity.downtime > 0 and (study.farm.downtime_cost_rate or 0.0) < base:
        message = (
            f"A stopped turbine is priced below the {base:.4g} that it costs to keep one running, so {title} saves by "
            "leaving turbines stopped. Check `downtime_cost_rate`."
        )
        found.append(Caveat(code="downtime_cheaper_than_running", message=message))
    if price.cost_rate - price.half_width > base * (1 + 1e-9):
        found.append(Caveat(code="dearer_than_run_to_failure", message=f"{title} costs more than running to failure."))
    return found


def about_excluded_parts(study: Study) -> list[Caveat]:
    """The parts that have a preventive cost, and still get no preventive work."""
    return [
        Caveat(
            code="no_preventive_benefit",
            message=f"{part.name!r} runs to failure under every strategy, because {_why_not(study.farm, part)}.",
        )
        for part, age in zip(study.farm.components, study.free_ages, strict=True)
        if part.preventive_cost is not None and np.isinf(age)
    ]


def about_wasted_work(study: Study, maintained: np.ndarray) -> list[Caveat]:
    """The parts that some given policy works on, though no replacement of them can pay."""
    return [
        Caveat(
            code="no_preventive_benefit",
            message=f"Replacing {part.name!r} early cannot pay, because {_why_not(study.farm, part)}. "
            "Name it in `excluded_components`.",
        )
        for part, age, is_maintained in zip(study.farm.components, study.free_ages, maintained, strict=True)
        if is_maintained and np.isinf(age)
    ]


def about_unknown_parts(farm: Farm, named: Iterable[str]) -> list[Caveat]:
    """A plan's policy excludes the parts for which it had no life, and the farm sent with it may lack them."""
    names = [repr(name) for name in dict.fromkeys(named) if name not in farm.names]
    message = f"A policy leaves out {_listed(names)}, which `components` does not list. Check the spelling."
    return [Caveat(code="unknown_component_ignored", message=message)] if names else []


def about_missing_costs(farm: Farm) -> list[Caveat]:
    names = [repr(part.name) for part in farm.components if part.preventive_cost is None]
    message = f"With no `preventive_cost`, every strategy runs {_listed(names)} to failure."
    return [Caveat(code="no_preventive_cost", message=message)] if names else []


def _why_not(farm: Farm, part: Component) -> str:
    if not part.life.hazard_can_rise:
        return "it does not wear out"
    if (part.preventive_cost or 0.0) >= part.failure_cost + farm.mobilisation_cost:
        return "replacing it early costs as much as a failure and its trip"
    return "it wears too little for what an early replacement costs"


def _titles(rows: Iterable[StrategyResult]) -> str:
    return _listed(f"`{row.name}` ({row.label})" if row.label else f"`{row.name}`" for row in rows)


def _listed(words: Iterable[str]) -> str:
    *first, last = list(words) or [""]
    return f"{', '.join(first)} and {last}" if first else last
