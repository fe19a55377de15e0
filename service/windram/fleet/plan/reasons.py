"""The plan in plain sentences. Ages are told in days, whatever the request's unit."""

from datetime import datetime
from typing import Any

from windram.fleet.doubts import name_some
from windram.fleet.plan.results import CrewAction, Forecast, PlanPolicy, Saving
from windram.fleet.plan.survey import Survey, SurveyedComponent
from windram.methods.lifedata.region import region_without_failures
from windram.model import HOURS_PER_UNIT

NOT_IN_SIGHT = "No work on it is in sight."
WAITED_TOO_LONG = "Replace it now, on a planned trip: it has waited too long for a failure to bring a crew."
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


def amount(value: float) -> str:
    """Three digits of a figure that is an estimate."""
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def percent(probability: float) -> str:
    if probability > 0.99 or probability < 0.01:
        return "over 99%" if probability > 0.5 else "under 1%"
    return f"{probability:.0%}"


def _days(hours: float) -> str:
    return counted(round(hours / 24), "day") if hours >= 240 or hours == 0 else f"{hours / 24:.2g} days"


def _age(survey: Survey, age: float | None) -> str:
    assert age is not None
    return _days(age * HOURS_PER_UNIT[survey.options.time_unit])


def state_of(part: dict[str, Any], risk: float | None, survey: Survey) -> str:
    age = _days(part["age_hours"])
    state = f"It is {age} old" if part["age_known"] else f"With no commissioning date, it is taken as {age} old"
    if part["installed_at"] and part["installed_at"] > survey.as_of:
        state = "It is still being fitted"
    if risk is None:
        return f"{state}."
    return f"{state}; left alone, its chance of failing within {_age(survey, survey.options.span)} is {percent(risk)}."


def at_age(survey: Survey, due_from: datetime, age: float | None) -> str:
    if due_from == survey.as_of:
        return f"Replace it now: it is past the replacement age of {_age(survey, age)}."
    return f"Replace it on {due_from:%Y-%m-%d}, when it reaches the replacement age of {_age(survey, age)}."


def in_campaign(survey: Survey, verb: CrewAction, due_from: datetime, interval: float) -> str:
    when = "now" if due_from == survey.as_of else f"on {due_from:%Y-%m-%d}"
    return f"{verb.title()} it in the campaign that is due {when}, and comes every {_age(survey, interval)}."


def on_next_trip(
    survey: Survey, verb: CrewAction, due_from: datetime, age: float | None, sooner: datetime | None
) -> str:
    if due_from == survey.as_of:
        return f"{verb.title()} it when a failure next brings a crew: it is past the limit of {_age(survey, age)}."
    reason = (
        f"{verb.title()} it when a failure brings a crew from {due_from:%Y-%m-%d} on, "
        f"the day it reaches the limit of {_age(survey, age)}."
    )
    if sooner is None:
        return reason
    since = "" if sooner == survey.as_of else f" from {sooner:%Y-%m-%d} on"
    return f"{reason} Do it sooner if other preventive work opens this turbine{since}."


def at_the_latest(deadline: datetime) -> str:
    return f"If no crew has come by {deadline:%Y-%m-%d}, send one."


def as_companion(survey: Survey, verb: CrewAction, due_from: datetime, age: float | None) -> str:
    when = "next brings a crew" if due_from == survey.as_of else f"brings a crew from {due_from:%Y-%m-%d} on"
    return (
        f"{verb.title()} it when a failure {when}: another part is then due in this turbine, "
        f"and past {_age(survey, age)} this one is worth doing on the same climb."
    )


def retires_first(retires_at: datetime) -> str:
    return f"The turbine retires on {retires_at:%Y-%m-%d}, too soon for preventive work to pay."


def why_no_work(component: SurveyedComponent) -> str:
    chosen = component.chosen
    if chosen.source in ("constant_rate", "none"):
        return "Run it to failure: the records cannot show how such parts age."
    if not chosen.wears_out:
        return "Run it to failure: nothing shows that such parts wear out."
    if chosen.given.preventive_cost is None:
        return "Run it to failure: no preventive cost was given."
    return "Run it to failure: at these costs, the policy does no preventive work on such parts."


def about_component(survey: Survey, component: SurveyedComponent, gets_work: bool) -> str:
    outcome = "It gets preventive work." if gets_work else why_no_work(component)
    return f"{evidence(survey, component)} {outcome}"


def evidence(survey: Survey, component: SurveyedComponent) -> str:
    chosen, options = component.chosen, survey.options
    failures = counted(chosen.data.failure_count, "failure")
    if chosen.fit and chosen.shape_bounds:
        lower, upper = chosen.shape_bounds
        shown = "which shows wear-out" if chosen.wears_out else "which does not show wear-out"
        return f"{failures} give a shape of {chosen.fit.life.shape:.3g}, between {lower:.3g} and {upper:.3g}, {shown}."
    if chosen.source == "given_life":
        return f"Your life is used; the records hold {failures}."
    if chosen.source == "given_shape":
        return f"Your shape of {chosen.given.fixed_shape:.3g} is used, with a scale fitted to {failures}."
    if chosen.source == "constant_rate":
        return f"The records hold {failures} and settle no shape, so a constant rate stands in."
    if chosen.data.failure_count or chosen.data.log_ages.oldest == 0:
        return "The records hold no lives that can be fitted."
    shape = chosen.given.fixed_shape or 1.0
    least = region_without_failures(chosen.data, shape=shape, confidence=options.confidence).age_at([1.0])[0, 1]
    return (
        f"No such part has failed. At a shape of {shape:.3g}, that shows only that the scale is above "
        f"{amount(least)} {options.time_unit}."
    )


def summary(survey: Survey, policy: PlanPolicy, saving: Saving | None, forecast: Forecast | None, due: int) -> str:
    rule = _RULES.get(policy.name, f"Follow the strategy {policy.name}.").format_map(policy.parameters)
    if saving is None or forecast is None:
        return f"{rule} The records give no component a life, so there is no forecast."
    sentences = [rule]
    if saving.fraction:
        sentences.append(
            f"In the long run that {'saves' if saving.fraction > 0 else 'adds'} about {amount(abs(saving.per_year))} "
            f"a year ({abs(saving.fraction):.0%}) against running to failure; the chance that it is the cheaper is "
            f"{percent(saving.probability)}."
        )
    horizon = _age(survey, survey.options.span)
    if due:
        already = f", {forecast.catch_up_parts:,} of them due already" if forecast.catch_up_parts else ""
        sentences.append(f"The work list has {counted(due, 'part')}{already}.")
    sentences.append(
        f"The next {horizon} should cost about {amount(forecast.budget.p50)}, and nine times in ten no more than "
        f"{amount(forecast.budget.p90)}."
    )
    if lifeless := [component.name for component in survey.components if component.chosen.life is None]:
        sentences.append(f"That leaves out {name_some(lifeless)}, for which the records give no life.")
    return " ".join(sentences)
