"""Sums up the simulated futures as a budget and spares, with the repairs added."""

from collections import Counter

import numpy as np

from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.planned_work import PlannedWork
from windram.fleet.plan.results import Budget, ComponentForecast, Forecast, ForecastYear, WorkItem
from windram.model import Bounds, FloatArray


def forecast_of(state: FleetState, work: PlannedWork, work_list: list[WorkItem], long_run_cost_rate: float) -> Forecast:
    options, runs = state.options, work.planned
    turbine_years = _turbine_years(state, work, 0.0, options.span)
    repair_cost, drawn_repair_costs = (
        _repair_cost(state, turbine_years),
        _drawn_repair_costs(state, work, turbine_years),
    )
    failures = runs.failures.sum(axis=1)
    lower, upper = (_count_at(failures, (1 + side * options.confidence) / 2) for side in (-1, 1))
    overdue = [item for item in work_list if item.due_from == state.as_of]
    to_order = Counter(item.component for item in work_list if "replace" in item.action and item.status != "ordered")
    years = _years(state, work)
    long_run_cost = long_run_cost_rate * state.turbines.height * options.year
    components = [
        ComponentForecast(
            name=component.name,
            failures=failed.mean(),
            preventive_actions=worked_on.mean(),
            spares_for_failures=_count_at(failed, options.service_level),
            spares=_count_at(failed + worked_on, options.service_level),
            parts_to_order=to_order[component.name],
            repairs=component.repairs.expected(turbine_years),
        )
        for component, failed, worked_on in zip(
            state.components, runs.failures.T, runs.preventive_actions.T, strict=True
        )
    ]
    return Forecast(
        failures=failures.mean(),
        failures_bounds=Bounds(lower=lower, upper=upper),
        trips=runs.trips.mean(),
        budget=_budget(runs.cost, repair_cost, drawn_repair_costs),
        run_to_failure_budget=_budget(work.run_to_failure.cost, repair_cost, drawn_repair_costs),
        service_level=options.service_level,
        components=state.as_requested(components),
        catch_up_parts=len(overdue),
        catch_up_cost=_cost_of(overdue, state, work),
        first_year_cost=years[0].cost,
        long_run_cost_per_year=long_run_cost,
        first_year_excess=work.yearly_costs[0] - long_run_cost,
        repair_cost=repair_cost,
        downtime_cost=runs.downtime_cost.mean(),
        years=years,
        payback_year=work.payback_year,
    )


def _turbine_years(state: FleetState, work: PlannedWork, start: float, end: float) -> float:
    return float((np.clip(work.retires_in, start, end) - start).sum() / state.options.year)


def _repair_cost(state: FleetState, turbine_years: float) -> float:
    return sum(component.repairs.expected_cost(turbine_years) for component in state.components)


def _drawn_repair_costs(state: FleetState, work: PlannedWork, turbine_years: float) -> FloatArray:
    rng, runs, years = (
        np.random.default_rng([state.options.seed, 3]),
        work.planned.cost.size,
        state.options.span / state.options.year,
    )
    return np.asarray(sum(own.repairs.draw_costs(turbine_years, years, runs, rng) for own in state.components))


def _years(state: FleetState, work: PlannedWork) -> list[ForecastYear]:
    year, years = state.options.year, []
    for number, (cost, left_alone) in enumerate(zip(work.yearly_costs, work.yearly_run_to_failure_costs, strict=True)):
        repairs = _repair_cost(state, _turbine_years(state, work, number * year, (number + 1) * year))
        years.append(
            ForecastYear(
                year=number + 1, cost=cost + repairs, run_to_failure_cost=left_alone + repairs, repair_cost=repairs
            )
        )
    return years


def _count_at(counts: FloatArray, probability: float) -> int:
    return round(float(np.quantile(counts, probability, method="inverted_cdf")))


def _budget(costs: FloatArray, repair_cost: float, drawn_repair_costs: FloatArray) -> Budget:
    p50, p90 = np.quantile(costs + drawn_repair_costs, [0.5, 0.9], method="inverted_cdf").tolist()
    return Budget(mean=costs.mean() + repair_cost, p50=p50, p90=p90)


def _cost_of(items: list[WorkItem], state: FleetState, work: PlannedWork) -> float:
    """Work that waits for the next trip has it paid for by a failure."""
    trips = int(any(item.action in ("replace", "overhaul") for item in items))
    entered = len({item.turbine for item in items})
    if work.separate_trips:
        trips = entered = len(items)
    parts = sum(item.preventive_cost or 0.0 for item in items)
    return parts + trips * state.options.mobilisation_cost + entered * state.options.access_cost
