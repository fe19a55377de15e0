"""The plan in a few sentences: what to do, what it costs, when that is earned back, and what is missing."""

import math
from collections.abc import Iterator, Sequence

from windram.fleet.plan.fleet_state import FleetState
from windram.fleet.plan.lives.component_lives import ComponentLives
from windram.fleet.plan.long_run.comparison import LongRun
from windram.fleet.plan.planned_work import PlannedWork
from windram.fleet.plan.results import Forecast
from windram.fleet.plan.wording.phrases import date, duration, percent
from windram.fleet.record_warnings import name_some
from windram.methods.maintenance.remaining_life import summary as of_schedule
from windram.methods.maintenance.remaining_life.results import Schedule
from windram.methods.maintenance.remaining_life.summary import amount, counted

_RULES = {
    "run_to_failure": "Replace parts when they fail, and not before.",
    "batched_corrective": "Do no preventive work, and send a crew once {failures} turbines are down.",
    "age_replacement": "Replace each part at its set age, on a trip of its own.",
    "block_replacement": "Renew the parts of every turbine in one campaign, at a fixed interval.",
    "block_imperfect": "Overhaul the parts of every turbine in one campaign, at a fixed interval.",
    "opportunistic": "When a failure brings a crew, also replace the farm's old parts.",
    "opportunistic_imperfect": "When a failure brings a crew, also overhaul the farm's old parts.",
    "opportunistic_two_level": "When a failure brings a crew, also replace the oldest parts and overhaul the next.",
    "opportunistic_grouped": "When a failure brings a crew, enter each turbine that has an old part, and replace "
    "its other ageing parts too.",
    "opportunistic_with_deadline": "When a failure brings a crew, enter each turbine that has an old part, and replace "
    "its other ageing parts too. Plan a trip if no failure brings one in time.",
}


def summarise(
    state: FleetState,
    lives: Sequence[ComponentLives],
    long_run: LongRun,
    work: PlannedWork,
    forecast: Forecast,
    jobs: int,
) -> str:
    schedule = work.schedule
    decision = _about_schedule(state, work, schedule) if schedule else _about_policy(long_run, forecast, jobs)
    sentences = [
        *decision,
        *_about_budget(state, forecast),
        _about_first_year(state, work, forecast) if jobs else "",
        of_schedule.about_limits(schedule) if schedule else "",
        _about_parts(forecast, jobs),
        *_about_records(state, lives, forecast),
    ]
    return " ".join(filter(None, sentences))


def _about_schedule(state: FleetState, work: PlannedWork, schedule: Schedule) -> Iterator[str]:
    yield of_schedule.about_work(schedule)
    if not of_schedule.does_work(schedule):
        return
    cost, left_alone = schedule.present_cost.mean, schedule.run_to_failure_cost
    until = "the farm retires" if work.retires_in.min() == work.retires_in.max() else "the last turbine retires"
    sentence = (
        f"Until {until} on {date(state, work.retires_in.max())}, replacements have a present cost of {amount(cost)}, "
        f"against {amount(left_alone)} for running to failure"
    )
    is_doubtful = work.saving_probability is not None and cost < left_alone and work.saving_probability <= 0.99
    if is_doubtful and work.saving_probability:
        sentence += f"; the chance that the schedule is the cheaper is {percent(work.saving_probability)}"
    yield f"{sentence}."


def _about_policy(long_run: LongRun, forecast: Forecast, jobs: int) -> Iterator[str]:
    policy, saving = long_run.policy, long_run.saving
    yield _RULES.get(policy.name, f"Follow the strategy {policy.name}.").format_map(policy.parameters)
    if saving and saving.fraction:
        yield (
            f"In the long run that {'saves' if saving.fraction > 0 else 'adds'} about {amount(abs(saving.per_year))} "
            f"a year ({abs(saving.fraction):.0%}) against running to failure; the chance that it is the cheaper is "
            f"{percent(saving.probability)}."
        )
    if jobs:
        already = f", {forecast.catch_up_parts:,} of them due already" if forecast.catch_up_parts else ""
        yield f"The work list has {counted(jobs, 'part')}{already}."


def _about_budget(state: FleetState, forecast: Forecast) -> Iterator[str]:
    budget, horizon = forecast.budget, duration(state, state.options.span)
    if budget.p90 > 0:
        yield (
            f"The next {horizon} should cost about {amount(budget.mean)}, and nine times in ten no more than "
            f"{amount(budget.p90)}."
        )
    else:
        yield f"The next {horizon} will most likely bring no cost, but one of {amount(budget.mean)} on average."
    held = [f"{amount(forecast.repair_cost)} for repairs"] * bool(forecast.repair_cost)
    held += [f"{amount(forecast.downtime_cost)} of lost production"] * bool(forecast.downtime_cost)
    if held:
        yield f"That holds {' and '.join(held)}."


def _about_first_year(state: FleetState, work: PlannedWork, forecast: Forecast) -> str:
    first = forecast.years[0]
    reach = "before retirement" if work.schedule else f"within {counted(len(forecast.years), 'year')}"
    compared = f"With no preventive work, the first year would cost about {amount(first.run_to_failure_cost)}"
    if not math.isclose(state.options.span, state.options.year):
        compared += f", not {amount(first.cost)}"
    return f"{compared}; {of_schedule.about_payback(work.payback_year, reach)}."


def _about_parts(forecast: Forecast, jobs: int) -> str:
    to_order = sum(component.parts_to_order for component in forecast.components)
    spares = sum(component.spares_for_failures for component in forecast.components)
    expected = round(sum(component.preventive_actions for component in forecast.components))
    order = f"Order {counted(to_order, 'part')} for the listed work"
    if expected > 1.2 * jobs + 1:
        order += f" (later trips should take about {expected - jobs:,} more)"
    if to_order and spares:
        return f"{order}, and hold {counted(spares, 'spare')} for failures."
    return f"{order}." if to_order else f"Hold {counted(spares, 'spare')} for failures." * bool(spares)


def _about_records(state: FleetState, lives: Sequence[ComponentLives], forecast: Forecast) -> Iterator[str]:
    """What the budget lacks, and which records would allow more."""
    unpriced = {own.name for own in state.components if own.repairs.count and own.repairs.cost is None}
    if repairs := sum(component.repairs for component in forecast.components if component.name in unpriced):
        yield f"The budget leaves out about {float(f'{repairs:.2g}'):,.10g} repairs, for which no cost is known."
    if any(warning.code == "implausible_silence" for own in state.components for warning in own.lifetimes.warnings):
        yield "The logbook falls silent before the plan starts: if later records are missing, this budget is too low."
    bases = {component.name: own.basis for component, own in zip(state.components, lives, strict=True)}
    if unreplaced := [name for name, basis in bases.items() if basis == "prior"]:
        yield (
            f"For {name_some(unreplaced)}, no failure on record ended in a replacement, so that risk is an assumption. "
            "Records that mark which jobs were replacements would allow preventive work to be planned."
        )
    if undated := [name for name, basis in bases.items() if basis == "constant_rate"]:
        yield f"The turbines' commissioning dates would show whether {name_some(undated)} parts wear out."
