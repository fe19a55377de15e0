"""What to do with one part, and why. Times count from the plan's start, in the request's unit."""

from datetime import datetime

from windram.fleet.plan.fleet_state import ComponentState, FleetState
from windram.fleet.plan.installed_parts import InstalledPart
from windram.fleet.plan.lives.component_lives import ComponentLives
from windram.fleet.plan.results import CrewAction
from windram.fleet.plan.wording.phrases import date, days, duration, percent
from windram.methods.maintenance.remaining_life.results import PartVerdict

NOT_IN_SIGHT = "No work on it is in sight."
WAITED_TOO_LONG = "Replace it now, on a planned trip: it has waited too long for a failure to bring a crew."
IN_BACKLOG = "It is worth replacing, but waits for room within the limits; later trips take such parts by urgency."
# Of the defective parts, this share has failed at an age that counts as having outlived the defect.
_OUTLIVED = 0.95


def about_part(state: FleetState, part: InstalledPart, risk: float) -> str:
    age = days(part.age_hours)
    said = f"It is {age} old" if part.age_known else f"With no commissioning date, it is taken as {age} old"
    if part.being_fitted:
        said = "It is still being fitted"
    if part.work.status == "done":
        said = "A new part is taken to be in its place"
    chance = f"left alone, its chance of failing within {duration(state, state.options.span)} is {percent(risk)}"
    if part.condition is not None:
        return f"{said}; {chance}, by the condition that you reported and not by its age."
    return f"{said}; {chance}."


def as_scheduled(state: FleetState, verdict: PartVerdict) -> str:
    assert verdict.due_in is not None
    if verdict.action == "replace_on_next_trip":
        return f"Replace it when a failure {_brings_a_crew(state, verdict.due_in)}: it is not worth a trip of its own."
    instruction = f"Replace it {_when(state, verdict.due_in)}, on a planned trip."
    if verdict.next_trip_from is None or date(state, verdict.next_trip_from) >= date(state, verdict.due_in):
        return instruction
    return (
        f"{instruction} Do it sooner if a failure {_brings_a_crew(state, verdict.next_trip_from)}, and there is room."
    )


def as_ordered(state: FleetState, due_in: float) -> str:
    return f"Replace it {_when(state, due_in)}, as ordered."


def as_held(part: InstalledPart) -> str:
    if part.work.status == "done":
        return "Its job is done."
    return f"Its job is declined until {part.work.declined_until:%Y-%m-%d}; its risk stays in the forecast."


def after_decline(state: FleetState, part: InstalledPart, due_in: float) -> str:
    return f"Its job is declined until {part.work.declined_until:%Y-%m-%d}, and is due from {date(state, due_in)}."


def not_yet(state: FleetState, lives: ComponentLives, part: InstalledPart) -> str:
    defect = lives.defect if part.original and part.condition is None else None
    if defect and defect.life.failure_probability(part.age_hours / state.unit_hours) > _OUTLIVED:
        return "Leave it: it has outlived the defect that other original parts had."
    return "Leave it for now: replacing it within the horizon would not pay."


def at_age(state: FleetState, due_in: float, age: float | None) -> str:
    if due_in == 0:
        return f"Replace it now: it is past the replacement age of {duration(state, age)}."
    return f"Replace it on {date(state, due_in)}, when it reaches the replacement age of {duration(state, age)}."


def in_campaign(state: FleetState, verb: CrewAction, due_in: float, interval: float) -> str:
    campaign = f"the campaign that is due {_when(state, due_in)}"
    return f"{verb.title()} it in {campaign}, and comes every {duration(state, interval)}."


def on_next_trip(state: FleetState, verb: CrewAction, due_in: float, age: float | None, companion_in: float) -> str:
    instruction = f"{verb.title()} it when a failure {_brings_a_crew(state, due_in)}"
    if due_in == 0:
        return f"{instruction}: it is past the limit of {duration(state, age)}."
    instruction += f", the day it reaches the limit of {duration(state, age)}."
    if companion_in >= due_in:
        return instruction
    since = f" from {date(state, companion_in)} on" if companion_in else ""
    return f"{instruction} Do it sooner if other preventive work opens this turbine{since}."


def at_the_latest(state: FleetState, latest_in: float) -> str:
    return f"If no crew has come by {date(state, latest_in)}, send one."


def as_companion(state: FleetState, verb: CrewAction, due_in: float, age: float | None) -> str:
    return (
        f"{verb.title()} it when a failure {_brings_a_crew(state, due_in)}: another part is then due in this turbine, "
        f"and past {duration(state, age)} this one is worth doing on the same climb."
    )


def retires_first(retires_at: datetime) -> str:
    return f"The turbine retires on {retires_at:%Y-%m-%d}, too soon for preventive work to pay."


def why_no_work(component: ComponentState, lives: ComponentLives) -> str:
    if lives.basis in ("constant_rate", "prior"):
        return "Run it to failure: the records cannot show how such parts age."
    if not (lives.in_policy or lives.in_schedule):
        return "Run it to failure: nothing shows that such parts wear out."
    if component.given.preventive_cost is None:
        return "Run it to failure: no preventive cost was given."
    if not lives.in_policy:
        return "Run it to failure: the records give too little sign that such parts wear out."
    return "Run it to failure: at these costs, preventive work on such parts does not pay."


def _when(state: FleetState, due_in: float) -> str:
    return "now" if due_in == 0 else f"on {date(state, due_in)}"


def _brings_a_crew(state: FleetState, due_in: float) -> str:
    return "next brings a crew" if due_in == 0 else f"brings a crew from {date(state, due_in)} on"
