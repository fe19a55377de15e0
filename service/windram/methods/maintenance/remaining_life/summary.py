"""A schedule in plain sentences, and its warnings."""

from collections.abc import Iterator

from windram.methods.maintenance.remaining_life.farm import AgeingFarm
from windram.methods.maintenance.remaining_life.grid import Grid
from windram.methods.maintenance.remaining_life.results import Schedule
from windram.model import Caveat

_LIMITS = {"max_parts_per_trip": "the limit on parts a trip", "annual_preventive_budget": "the yearly budget"}


def amount(value: float) -> str:
    """Three digits of a figure that is an estimate."""
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def summarise(schedule: Schedule) -> str:
    first = schedule.years[0]
    sentences = [about_work(schedule), about_present_cost(schedule)]
    if schedule.work_list:
        sentences.append(about_first_year(first.cost.mean, first.run_to_failure_cost, schedule.payback_year))
    return " ".join(filter(None, [*sentences, about_limits(schedule)]))


def does_work(schedule: Schedule) -> bool:
    return any(year.preventive_actions for year in schedule.years)


def about_work(schedule: Schedule) -> str:
    if not does_work(schedule):
        cause = "The limits leave room for no work that pays. " * bool(schedule.binding_limits)
        return f"{cause}Replace parts when they fail, and not before."
    planned = sum(job.action == "replace" for job in schedule.work_list)
    waiting = len(schedule.work_list) - planned
    work = [f"{counted(planned, 'part')} on planned trips"] * bool(planned)
    work += [f"{counted(waiting, 'part')} when a failure brings a crew"] * bool(waiting)
    return f"Replace {', and '.join(work)}." if work else "No preventive work is due yet; the schedule has some later."


def about_present_cost(schedule: Schedule) -> str:
    cost = f"The present cost of replacements until retirement is {amount(schedule.present_cost.mean)}"
    if not does_work(schedule):
        return f"{cost}."
    return (
        f"{cost}, against {amount(schedule.run_to_failure_cost)} for running to failure; no schedule can cost less "
        f"than {amount(schedule.lower_bound)}."
    )


def about_first_year(cost: float, left_alone: float, payback_year: int | None) -> str:
    compared = f"The first year should cost about {amount(cost)}, against {amount(left_alone)} with no preventive work"
    return f"{compared}; {about_payback(payback_year)}."


def about_payback(payback_year: int | None, reach: str = "before retirement") -> str:
    if payback_year is None:
        return f"the work is not earned back {reach}"
    return f"the work is earned back {f'by the end of year {payback_year}' if payback_year > 1 else 'within the year'}"


def about_limits(schedule: Schedule) -> str:
    if not (schedule.binding_limits and schedule.cost_of_limits):
        return ""
    limits = " and ".join(_LIMITS[limit] for limit in schedule.binding_limits)
    waiting = f", and leaves {counted(len(schedule.backlog), 'part')} waiting" if schedule.backlog else ""
    return f"Keeping to {limits} adds {amount(schedule.cost_of_limits)} to the present cost{waiting}."


def request_caveats(farm: AgeingFarm) -> Iterator[Caveat]:
    installed = {part.component for part in farm.parts}
    if unused := [component.name for component in farm.components if component.name not in installed]:
        message = f"No installed part is a {', '.join(unused[:10])}, so the schedule holds no cost for such parts."
        yield Caveat(code="components_unused", message=message)
    has_hours = any(own.failure_downtime_hours or own.preventive_downtime_hours for own in farm.components)
    if has_hours and farm.downtime_cost_rate is None:
        message = "Hours of downtime are given, but not what they cost, so they are free. Give `downtime_cost_rate`."
        yield Caveat(code="downtime_not_priced", message=message)
    if farm.downtime_cost_rate and not has_hours:
        message = "No component has hours of downtime, so no lost production is charged beyond the parts' own costs."
        yield Caveat(code="downtime_not_charged", message=message)


def caveats(grid: Grid, schedule: Schedule) -> list[Caveat]:
    problem, found = grid.problem, []
    budget = problem.annual_preventive_budget
    costs = [problem.components[index].preventive_cost for index in set(grid.components.tolist())]
    prices = [cost + problem.access_cost for cost in costs if cost is not None]
    if not prices:
        message = "No installed part has a preventive cost, so all run to failure. Give one to have work planned."
        found.append(Caveat(code="no_preventive_cost", message=message))
    elif budget is not None and budget < min(prices):
        message = (
            f"The yearly preventive budget is {budget:,.10g}, but the cheapest job costs {min(prices):,.10g} with its "
            "access, even on a failure's trip. So no work is planned."
        )
        found.append(Caveat(code="budget_too_small", message=message))
    elif budget is not None and not schedule.work_list and schedule.backlog:
        message = (
            f"No job that pays fits the yearly preventive budget of {budget:,.10g}: a part counts against it with "
            "its access, and with its trip unless a failure brings the crew. The backlog lists the parts."
        )
        if "annual_preventive_budget" in schedule.binding_limits:
            found.append(Caveat(code="budget_too_small", message=message))
    if problem.max_parts_per_trip == 0:
        message = "A trip may take no preventive replacement, so no work is planned."
        found.append(Caveat(code="no_room_on_trips", message=message))
    if budget is not None and grid.ordered_spend.max() > budget:
        message = (
            f"The jobs already ordered cost {grid.ordered_spend.max():,.10g} in one year with their trips and access, "
            "which exceeds the yearly budget. They are kept, and that year gets no other preventive work."
        )
        found.append(Caveat(code="orders_exceed_budget", message=message))
    return found
