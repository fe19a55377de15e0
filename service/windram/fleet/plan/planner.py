"""Makes a plan: finds the lives, decides the work on the parts in place, and says what that will cost."""

from collections.abc import Mapping, Sequence

from windram.errors import LimitError
from windram.fleet.plan.fleet_state import ComponentState, FleetState, fleet_state
from windram.fleet.plan.forecast import forecast_of
from windram.fleet.plan.lives.component_lives import ComponentLives, component_lives, rough_lives
from windram.fleet.plan.long_run.comparison import compare_policies
from windram.fleet.plan.long_run.policy import check_policies, long_run_farm
from windram.fleet.plan.long_run.scenarios import work_in_a_run
from windram.fleet.plan.long_run.work import long_run_work
from windram.fleet.plan.options import PlanOptions
from windram.fleet.plan.results import ComponentPlan, Plan
from windram.fleet.plan.scheduled_work import asks_for_schedule, calls_for_schedule, problem_of, scheduled_work
from windram.fleet.plan.statuses import WorkStatus
from windram.fleet.plan.wording.caveats import plan_caveats
from windram.fleet.plan.wording.evidence import about_component
from windram.fleet.plan.wording.summary import summarise
from windram.fleet.plan.work_list import work_items
from windram.fleet.records import FleetRecords
from windram.methods.chunks import Runner, SerialRunner, Stage
from windram.methods.lifedata.results import bounds_of
from windram.methods.lives import Exponential, Lognormal, Weibull
from windram.methods.maintenance.remaining_life.problem import Problem
from windram.methods.maintenance.rules.age import never

# The share of the work that is done once the lives are found, and once the long-run policy is.
_FITTED, _COMPARED = 0.1, 0.55


def check_plan(records: FleetRecords, options: PlanOptions) -> None:
    """Raises what `make_plan` would refuse, without simulating."""
    _check(fleet_state(records, options))


def make_plan(
    records: FleetRecords,
    options: PlanOptions,
    runner: Runner | None = None,
    *,
    fleet: str = "",
    statuses: Mapping[str, WorkStatus] | None = None,
    stopped_hour_value: float | None = None,
) -> Plan:
    """What to replace, where and when, and what the horizon will cost.

    `fleet` keeps the ids of parts apart from those of other fleets, and `statuses` says by id what has become of
    earlier jobs. `stopped_hour_value`, in money, prices downtime unless the options have a `downtime_cost_rate`.
    """
    state, runner = fleet_state(records, options, fleet, statuses, stopped_hour_value), runner or SerialRunner()
    _check(state)
    lives = component_lives(state, Stage(runner, 0.0, _FITTED))
    problem = _problem_if_scheduled(state, lives)
    long_run = compare_policies(state, lives, Stage(runner, _FITTED, _COMPARED))
    if problem:
        work = scheduled_work(state, lives, problem, Stage(runner, _COMPARED, 1.0))
    else:
        assert long_run.farm and long_run.chosen
        work = long_run_work(state, lives, long_run.farm, long_run.chosen.rule, Stage(runner, _COMPARED, 1.0))
    work_list, other_parts = work_items(state, work)
    forecast = forecast_of(state, work, work_list, long_run.chosen.cost_rate if long_run.chosen else 0.0)
    components = [
        _described(state, component, own, gets_work=component.name in work.maintained)
        for component, own in zip(state.components, lives, strict=True)
    ]
    return Plan(
        as_of=state.as_of,
        horizon=options.span,
        horizon_end=state.after(options.span),
        time_unit=options.time_unit,
        confidence=options.confidence,
        turbines=state.turbines.height,
        summary=summarise(state, lives, long_run, work, forecast, len(work_list)),
        components=state.as_requested(components),
        policy=long_run.policy,
        cost_rate=long_run.cost_rate,
        cost_rate_bounds=long_run.cost_rate_bounds,
        saving=long_run.saving,
        saving_over_current=long_run.saving_over_current,
        forecast=forecast,
        work_list=work_list,
        other_parts=other_parts,
        strategies=long_run.strategies,
        replacement_lower_bound=long_run.replacement_lower_bound,
        schedule=work.schedule,
        warnings=list(plan_caveats(state, lives, long_run, work)),
    )


def _check(state: FleetState) -> None:
    lives = rough_lives(state)
    if farm := long_run_farm(state, [own.long_run_life for own in lives]):
        work_in_a_run(state, farm, never(farm))
        check_policies(state, farm)
    if asks_for_schedule(state):
        problem_of(state, lives)


def _problem_if_scheduled(state: FleetState, lives: Sequence[ComponentLives]) -> Problem | None:
    """A fleet that is too large for a schedule, and did not ask for one, gets the long-run plan with a warning."""
    if not calls_for_schedule(state, lives):
        return None
    try:
        return problem_of(state, lives)
    except LimitError:
        if asks_for_schedule(state):
            raise
        return None


def _described(
    state: FleetState, component: ComponentState, lives: ComponentLives, *, gets_work: bool
) -> ComponentPlan:
    single = component.single
    return ComponentPlan(
        name=component.name,
        count=component.count,
        life=single.life if isinstance(single.life, Weibull | Exponential | Lognormal) else None,
        life_source=single.source,
        failure_count=single.data.failure_count,
        suspension_count=single.data.suspension_count,
        shape_bounds=bounds_of(single.shape_bounds) if single.shape_bounds else None,
        mean_life=single.life.mean_life if single.life and single.life.ends else None,
        wear_out=single.wears_out,
        preventive_work=gets_work,
        reason=about_component(state, component, lives, gets_work=gets_work),
        groups=lives.groups,
        explanations=lives.explanations,
        long_run_life=lives.long_run_life,
    )
