"""Finds the component or turbine model that is meant. A misspelt name would look like a part that never fails."""

from windram.errors import InvalidInputError
from windram.fleet.names import name_key
from windram.fleet.record_warnings import name_some
from windram.fleet.timeline import UNASSIGNED


def recorded_component(name: str, known: list[str]) -> str:
    return _among(name, known, "failure records", "Declare one that has not failed in `component_counts`.")


def logged_component(name: str, known: list[str]) -> str:
    return name if name == UNASSIGNED else _among(name, known, "events", "Map codes to components on import.")


def component_of_lives(name: str | None, known: list[str]) -> str:
    if name is not None:
        return recorded_component(name, known)
    if len(known) != 1:
        detail = f"Lives are of one component. Name it in `component`; the fleet has {name_some(known) or 'none'}."
        raise InvalidInputError("component_required", detail)
    return known[0]


def turbine_model(name: str, known: list[str]) -> list[str]:
    """Every spelling of it."""
    if spellings := [other for other in known if name_key(other) == name_key(name)]:
        return spellings
    detail = f"No chosen turbine has the `model` {name!r}; they have {name_some(known) or 'none'}."
    raise InvalidInputError("unknown_model", detail, choices=known)


def _among(name: str, known: list[str], where: str, advice: str) -> str:
    if name in known:
        return name
    for other in known:
        if name_key(other) == name_key(name):
            return other
    detail = f"The fleet's {where} name no component {name!r}; they name {name_some(known) or 'none'}. {advice}"
    raise InvalidInputError("unknown_component", detail)
