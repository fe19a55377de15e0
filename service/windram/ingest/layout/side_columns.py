"""Finds the columns that fill no field, but change what the others mean."""

from typing import Literal

from windram.ingest.layout.fixed_spellings import SITE_SPELLINGS
from windram.ingest.layout.header import Header

Side = Literal["date", "zone", "site", "duration_unit", "order_status", "cancelled", "work_type", "remarks"]

_MOST_OF_A_SIDE = 4
_OF_AN_ORDER = {"order", "work", "system", "user", "notification", "maintenance", "code", "description", "text", "name"}
_OF_A_TEXT = {
    "short",
    "long",
    "order",
    "work",
    "notification",
    "failure",
    "maintenance",
    "repair",
    "taken",
    "completed",
}
_TEXTS = {"description", "text", "remark", "action"}
_TYPES = {"type", "class", "category"}
_OF_WORK = {"order", "work", "maintenance", "pm", "notification", "event", "code", "flag", "failure"}


def side_places(header: Header, side: Side) -> list[int]:
    places = [place for place in header.free_places if _is_side(header, place, side)]
    return sorted(places, key=lambda place: len(header.headings.meanings[place]))[:_MOST_OF_A_SIDE]


def all_side_places(header: Header) -> set[int]:
    sides: list[Side] = ["date", "zone", "site", "duration_unit"]
    if "occurred_at" in header.fields:
        sides += ["order_status", "cancelled", "work_type", "remarks"]
    return {place for side in sides for place in side_places(header, side)}


def _is_side(header: Header, place: int, side: Side) -> bool:
    words, samples = header.headings.meanings[place], header.samples
    match side:
        case "date":
            return words - {"event", "alarm", "stop", "failure"} == {"date"}
        case "zone":
            return header.headings.is_spelt(place, {"timezone", "tz", "zeitzone", "tidszone"})
        case "site":
            return header.headings.is_spelt(place, SITE_SPELLINGS) or words - {"name", "id", "code"} == {"site"}
        case "duration_unit":
            return words - {"duration", "time", "stop", "breakdown"} == {"unit"}
        case "order_status":
            return words - _OF_AN_ORDER == {"status"} or ("status" in words and samples.hold(place, "order_statuses"))
        case "cancelled":
            return words - {"flag", "order"} == {"cancelled"}
        case "remarks":
            return bool(words & _TEXTS) and words <= _TEXTS | _OF_A_TEXT
        case "work_type":
            return _may_tell_planned_work(header, place)


def _may_tell_planned_work(header: Header, place: int) -> bool:
    words, samples = header.headings.meanings[place], header.samples
    known = {word for word in words if not word.startswith("?")}
    if samples.hold(place, "moments", "parts"):
        return False
    if known & _TYPES:
        return known - _TYPES <= _OF_WORK - {"failure"}
    if samples.hold(place, "flags"):
        return known <= _OF_WORK | {"planned", "preventive", "unplanned", "breakdown"}
    if known and known <= {"order", "work", "maintenance", "pm", "code"}:
        return samples.hold(place, "codes", "work_types")
    is_coded = samples.hold(place, "work_types") or (samples.hold(place, "codes") and samples.repeat(place))
    return samples.hold(place, "order_types") or (not known and is_coded)
