"""Sums up the scenarios as savings, spares and a budget."""

import numpy as np

from windram.fleet.plan.results import Budget, ComponentForecast, Forecast, Saving, WorkItem
from windram.fleet.plan.scenarios import Scenarios
from windram.fleet.plan.survey import Survey
from windram.methods.maintenance.rules import AnyRule
from windram.methods.maintenance.rules.age import AgeRule
from windram.model import Bounds, FloatArray

# Rates closer than this are one policy under two names.
_SAME = 1e-9


def bounds_around(estimate: float, draws: FloatArray, confidence: float) -> Bounds:
    lower, upper = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2], method="hazen").tolist()
    return Bounds(lower=min(lower, estimate), upper=max(upper, estimate))


def saving_of(survey: Survey, rates: tuple[float, float], drawn_rates: FloatArray) -> Saving:
    """From the policy's and the baseline's cost rate: under the fitted lives, and in a row for each draw."""
    own, baseline = np.vstack([rates, drawn_rates]).T
    saved = np.where(np.abs(baseline - own) > _SAME * baseline, baseline - own, 0.0)
    fractions = np.divide(saved, baseline, out=np.zeros_like(saved), where=baseline > 0)
    per_year, confidence = saved * survey.turbines.height * survey.options.year, survey.options.confidence
    return Saving(
        baseline_cost_rate=baseline[0],
        fraction=fractions[0],
        fraction_bounds=bounds_around(fractions[0], fractions[1:], confidence),
        per_year=per_year[0],
        per_year_bounds=bounds_around(per_year[0], per_year[1:], confidence),
        probability=(saved[1:] > 0).mean(),
    )


def forecast_of(
    survey: Survey, scenarios: Scenarios, rule: AnyRule, cost_rate: float, items: list[WorkItem]
) -> Forecast:
    options = survey.options
    failures, actions = scenarios["failures"], scenarios["preventive_actions"]
    all_failures = failures.sum(axis=1)
    lower, upper = (_count_at(all_failures, (1 + side * options.confidence) / 2) for side in (-1, 1))
    overdue = [item for item in items if item.if_crew_goes_today != "leave"]
    first_year_cost = float(scenarios["first_year_costs"].mean())
    long_run_cost = cost_rate * survey.turbines.height * options.year
    return Forecast(
        failures=all_failures.mean(),
        failures_bounds=Bounds(lower=lower, upper=upper),
        trips=scenarios["trips"].mean(),
        budget=_budget(scenarios["costs"]),
        run_to_failure_budget=_budget(scenarios["run_to_failure_costs"]),
        service_level=options.service_level,
        components=[
            ComponentForecast(
                name=component.name,
                failures=failed.mean(),
                preventive_actions=worked_on.mean(),
                spares_for_failures=_count_at(failed, options.service_level),
                spares=_count_at(failed + worked_on, options.service_level),
            )
            for component, failed, worked_on in zip(survey.with_lives, failures.T, actions.T, strict=True)
        ],
        catch_up_parts=len(overdue),
        catch_up_cost=_cost_of(overdue, rule, survey),
        first_year_cost=first_year_cost,
        long_run_cost_per_year=long_run_cost,
        first_year_excess=first_year_cost - long_run_cost,
    )


def _count_at(counts: FloatArray, probability: float) -> int:
    return round(float(np.quantile(counts, probability, method="inverted_cdf")))


def _budget(costs: FloatArray) -> Budget:
    p50, p90 = np.quantile(costs, [0.5, 0.9], method="inverted_cdf").tolist()
    return Budget(mean=costs.mean(), p50=p50, p90=p90)


def _cost_of(work: list[WorkItem], rule: AnyRule, survey: Survey) -> float:
    """Work that waits for the next trip has it paid for by a failure."""
    trips = int(any(item.action in ("replace", "overhaul") for item in work))
    entered = len({item.turbine for item in work})
    if isinstance(rule, AgeRule):
        trips = entered = len(work)
    parts = sum(item.preventive_cost or 0.0 for item in work)
    return parts + trips * survey.options.mobilisation_cost + entered * survey.options.access_cost
