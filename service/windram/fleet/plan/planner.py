"""Makes a plan: fits the lives, chooses a policy, and applies it to the parts that are in place."""

from collections.abc import Mapping
from typing import Any

from windram.fleet.plan import reasons
from windram.fleet.plan.caveats import saving_caveats, survey_caveats
from windram.fleet.plan.choice import RUN_TO_FAILURE, check_choice, choose_policy, price_current_policy
from windram.fleet.plan.forecast import bounds_around, forecast_of, saving_of
from windram.fleet.plan.options import PlanOptions
from windram.fleet.plan.results import ComponentPlan, Plan, WorkItem
from windram.fleet.plan.scenarios import run_scenarios, work_in_a_run
from windram.fleet.plan.statuses import WorkStatus
from windram.fleet.plan.survey import Survey, SurveyedComponent, survey_fleet
from windram.fleet.plan.work_list import work_items
from windram.fleet.records import FleetRecords
from windram.methods.chunks import Runner, SerialRunner, Stage
from windram.methods.lifedata.results import bounds_of
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.rules.age import never
from windram.model import Bounds

# The share of the work that is done once the policy is chosen, and once the current one is priced.
_CHOSEN, _COMPARED = 0.5, 0.55


def check_plan(records: FleetRecords, options: PlanOptions) -> Survey:
    """Raises what `make_plan` would refuse, without simulating."""
    survey = survey_fleet(records, options)
    if survey.farm:
        work_in_a_run(survey, survey.farm, never(survey.farm))
        check_choice(survey, survey.farm)
    return survey


def make_plan(
    records: FleetRecords,
    options: PlanOptions,
    runner: Runner | None = None,
    *,
    fleet: str = "",
    statuses: Mapping[str, WorkStatus] | None = None,
    stopped_hour_value: float | None = None,
) -> Plan:
    """`fleet` keeps the ids of parts apart from those of other fleets."""
    survey = check_plan(records, options)
    if survey.farm is None:
        items, maintained, figures = work_items(survey, None, fleet), set[str](), _without_lives(survey)
    else:
        items, maintained, figures = _with_lives(survey, survey.farm, runner or SerialRunner(), fleet)
    horizon_end = survey.after(options.span)
    due, others = list[WorkItem](), list[WorkItem]()
    for item in items:
        is_due = item.due_from and (item.due_from < horizon_end or item.due_from == survey.as_of)
        (due if is_due else others).append(item)
    return Plan(
        as_of=survey.as_of,
        horizon=options.span,
        horizon_end=horizon_end,
        time_unit=options.time_unit,
        confidence=options.confidence,
        turbines=survey.turbines.height,
        summary=reasons.summary(survey, figures["policy"], figures["saving"], figures["forecast"], len(due)),
        components=[_described(survey, component, component.name in maintained) for component in survey.components],
        work_list=due,
        other_parts=sorted(others, key=lambda item: -(item.failure_probability or 0.0)),
        **figures,
    )


def _with_lives(
    survey: Survey, farm: Farm, runner: Runner, fleet: str
) -> tuple[list[WorkItem], set[str], dict[str, Any]]:
    """Every part's work, the components that get any, and the fields of the plan that need a life."""
    found, policy, chosen = choose_policy(survey, farm, Stage(runner, 0.0, _CHOSEN))
    current = price_current_policy(survey, farm, chosen, Stage(runner, _CHOSEN, _COMPARED))
    baselines = [never(farm), *([current.rule] if current else [])]
    scenarios = run_scenarios(survey, farm, chosen.rule, baselines, Stage(runner, _COMPARED, 1.0))
    rates, items = scenarios["cost_rates"], work_items(survey, chosen.rule, fleet)
    saving = saving_of(survey, (chosen.cost_rate, found.run_to_failure_cost_rate), rates[:, (0, 1)])
    over_current = saving_of(survey, (chosen.cost_rate, current.cost_rate), rates[:, (0, 2)]) if current else None
    # The search took the preventive cost from parts that show no wear-out; the survey tells which had none.
    searched = [warning for warning in found.warnings if warning.code != "no_preventive_cost"]
    maintained = {name for name, gets_work in zip(farm.names, chosen.rule.maintained(farm), strict=True) if gets_work}
    figures = {
        "policy": policy,
        "cost_rate": chosen.cost_rate,
        "cost_rate_bounds": bounds_around(chosen.cost_rate, rates[:, 0], survey.options.confidence),
        "saving": saving,
        "saving_over_current": over_current,
        "forecast": forecast_of(survey, scenarios, chosen.rule, chosen.cost_rate, items),
        "strategies": found.strategies,
        "replacement_lower_bound": found.replacement_lower_bound,
        "warnings": [*survey_caveats(survey), *saving_caveats(saving, over_current), *searched],
    }
    return items, maintained, figures


def _without_lives(survey: Survey) -> dict[str, Any]:
    unknown = dict.fromkeys(("cost_rate", "saving", "saving_over_current", "forecast", "replacement_lower_bound"))
    return unknown | {
        "policy": RUN_TO_FAILURE,
        "cost_rate_bounds": Bounds(lower=None, upper=None),
        "strategies": [],
        "warnings": list(survey_caveats(survey)),
    }


def _described(survey: Survey, component: SurveyedComponent, gets_work: bool) -> ComponentPlan:
    chosen = component.chosen
    return ComponentPlan(
        name=component.name,
        count=component.count,
        life=chosen.life,
        life_source=chosen.source,
        failure_count=chosen.data.failure_count,
        suspension_count=chosen.data.suspension_count,
        shape_bounds=bounds_of(chosen.shape_bounds) if chosen.shape_bounds else None,
        mean_life=chosen.life.mean_life if chosen.life else None,
        wear_out=chosen.wears_out,
        preventive_work=gets_work,
        reason=reasons.about_component(survey, component, gets_work),
    )
