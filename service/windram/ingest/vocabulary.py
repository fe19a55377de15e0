"""The words whose meaning is known without a mapping. Each function gives None for any other."""

import re
from typing import TypeVar, get_args

from windram.fleet.records import Action, Category, EventCondition
from windram.ingest.cells import word_key

Meaning = TypeVar("Meaning")


def _index(words: dict[Meaning, str]) -> dict[str, Meaning]:
    return {word: meaning for meaning, listed in words.items() for word in listed.split()}


_FLAGS = _index(
    {
        True: "true t yes y x 1 wahr ja verdadeiro verdadero vrai vero sim si oui waar sand sant",
        False: "false f no n 0 falsch nein falso faux nao non onwaar nee falsk nej",
    }
)
_FAULT = "fault faulted failure failed error trip tripped breakdown"
_SERVICE = "maintenance service"
_CONDITIONS: dict[str, EventCondition] = _index(
    {
        "down": f"down stop stopped outage offline unavailable shutdown repair emergencystop manualstop {_FAULT} "
        f"{_SERVICE}",
        "up": "up ok run running operating operation operational inoperation production producing generating normal "
        "online available ready idle standby systemok informational information info warning",
        "degraded": "degraded curtailment curtailed derated derating partial",
        "unknown": "unknown communication nocommunication nodata noinformation",
    }
)
_IMPLIED_CATEGORIES: dict[str, Category] = _index({"forced_outage": _FAULT, "scheduled_maintenance": _SERVICE})
_CATEGORIES: dict[str, Category] = {word_key(name): name for name in get_args(Category)} | _index(
    {
        "out_of_environmental_specification": "outofenvironmentalspec iaongen",
        "out_of_electrical_specification": "outofelectricalspec iaongel",
        "planned_corrective_action": "plannedcorrectivemaintenance plannedcorrectiveactions ianopca",
        "scheduled_maintenance": "ianosm",
        "forced_outage": "ianofo",
        "information_unavailable": "iu",
    }
)
_ACTIONS: dict[str, Action] = _index(
    {
        "replacement": "replacement replace replaced exchange exchanged swap swapped renewal renewed",
        "repair": "repair repaired fix fixed reset adjust adjusted adjustment",
    }
)
_PLANNED = _FLAGS | _index(
    {
        True: "planned scheduled preventive preventative preventivemaintenance pm pdm",
        False: "unplanned unscheduled corrective correctivemaintenance emergency breakdown failure cm em",
    }
)
_QUALIFIER = re.compile(r"^((?:un)?(?:planned|scheduled)|preventive|preventative|corrective)[ _-]", re.IGNORECASE)
# Categories in which the turbine is not stopped.
RUNNING: dict[str, EventCondition] = {
    "full_performance": "up",
    "partial_performance": "degraded",
    "information_unavailable": "unknown",
}


def flag(text: str) -> bool | None:
    return _FLAGS.get(word_key(text.removesuffix(".0")))


def condition(status: str) -> EventCondition | None:
    return _CONDITIONS.get(word_key(status))


def stop_condition(stop_category: str) -> EventCondition:
    """Any stop category is a stop, except one that says there is none."""
    return "up" if word_key(stop_category) in ("ok", "nostop") or flag(stop_category) is False else "down"


def category(text: str) -> Category | None:
    return _CATEGORIES.get(word_key(text))


def implied_category(status: str) -> Category | None:
    """A status that starts with `fault` or `maintenance` says why the turbine stopped."""
    return _IMPLIED_CATEGORIES.get(word_key(re.split(r"[\W_]", status, maxsplit=1)[0]))


def action(text: str) -> Action | None:
    return _ACTIONS.get(word_key(_QUALIFIER.sub("", text)))


def planned_in_action(text: str) -> bool | None:
    """What an action such as `Preventive replacement` says of planning."""
    return planned(found[1]) if (found := _QUALIFIER.match(text)) else None


def planned(text: str) -> bool | None:
    return _PLANNED.get(word_key(text.removesuffix(".0")))
